//! Work behind the window's back: on a thread, or in a browser in a worker. Workers share no memory with the page, so
//! jobs and their answers are plain data.

#[cfg(not(target_family = "wasm"))]
mod thread;
#[cfg(any(test, target_family = "wasm"))]
pub(crate) mod wire;
#[cfg(target_family = "wasm")]
mod worker;

#[cfg(not(target_family = "wasm"))]
pub(crate) use thread::{Work, discard, give_way, lanes};
#[cfg(target_family = "wasm")]
pub(crate) use worker::{Work, discard, lanes};

use crate::solver::Executor;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Why a job ended early. Only its words are passed on.
pub(crate) type Failure = Box<dyn std::error::Error>;

/// Work that is done in one go. `app::host::jobs` lists every kind, for the browser's workers.
pub(crate) trait Job: Serialize + DeserializeOwned + Send + 'static {
    type Answer: Serialize + DeserializeOwned + Send + 'static;

    /// Whether it gives way to other work too, as a study does to the run on screen.
    const CAN_WAIT: bool = false;

    /// It may answer many times, coarse first.
    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Self::Answer))
    -> Result<(), Failure>;
}

/// Work that takes only as many steps as it is allowed, and then rests.
pub(crate) trait Steps: Serialize + DeserializeOwned + Send + 'static {
    type Answer: Serialize + DeserializeOwned + Send + 'static;
    /// Whether it may use every core.
    const IS_PARALLEL: bool = false;
    /// See [`Job::CAN_WAIT`].
    #[cfg_attr(
        target_family = "wasm",
        expect(dead_code, reason = "workers have no priorities")
    )]
    const CAN_WAIT: bool = false;

    /// Takes one step, and says whether there is another.
    fn step(
        &mut self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<bool, Failure>;
}

impl<J: Job> Steps for J {
    type Answer = J::Answer;
    const CAN_WAIT: bool = <J as Job>::CAN_WAIT;

    fn step(
        &mut self,
        executor: &Executor,
        answer: &mut dyn FnMut(J::Answer),
    ) -> Result<bool, Failure> {
        self.run(executor, answer).map(|()| false)
    }
}

/// What work tells whoever started it, until that drops it.
pub(crate) enum News<A> {
    Answer(A),
    /// The last news, with the words of a failure.
    Ended(Result<(), String>),
}

fn internal_error(cause: &str) -> String {
    format!("The work stopped on an internal error: {cause}.")
}
