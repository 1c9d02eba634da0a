//! Jobs and answers as the bytes that pass between a page and its workers. MessagePack, unlike JSON, holds NaN.

use super::{Failure, Steps};
use crate::solver::Executor;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// With the fields' names, since some are left out when they are empty.
pub(crate) fn pack(value: &impl Serialize) -> Result<Vec<u8>, Failure> {
    Ok(rmp_serde::to_vec_named(value)?)
}

pub(crate) fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Failure> {
    Ok(rmp_serde::from_slice(bytes)?)
}

/// Takes one step of a job of any kind, and hands over its answers packed.
pub(crate) type Stepper = Box<dyn FnMut(&mut dyn FnMut(&[u8])) -> Result<bool, Failure>>;

/// One kind of job, as a worker knows it.
pub(crate) struct Kind {
    #[cfg_attr(test, expect(dead_code, reason = "only a worker looks a kind up"))]
    pub name: &'static str,
    pub begin: fn(&[u8]) -> Result<Stepper, Failure>,
}

impl Kind {
    pub fn of<J: Steps>() -> Self {
        Self {
            name: std::any::type_name::<J>(),
            begin: begin::<J>,
        }
    }
}

fn begin<J: Steps>(bytes: &[u8]) -> Result<Stepper, Failure> {
    let mut job: J = unpack(bytes)?;
    Ok(Box::new(move |send| {
        let mut failure = None;
        let goes_on = job.step(&Executor::new(false), &mut |answer| match pack(&answer) {
            Ok(bytes) => send(&bytes),
            Err(error) => failure = Some(error),
        });
        failure.map_or(goes_on, Err)
    }))
}
