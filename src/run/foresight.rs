//! The swarm's curve alone, with no frames and no polish, so that it can follow a slider.

use super::Recipe;
use super::work::{Failure, Job};
use crate::solver::{Executor, Progress};
use serde::{Deserialize, Serialize};
use web_time::{Duration, Instant};

/// After this long the curve is given as far as it has come, since the slider will have moved on.
const PATIENCE: Duration = Duration::from_millis(1500);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Foreseeing(pub Recipe);

#[derive(Serialize, Deserialize)]
pub(crate) struct Foresight {
    pub curve: Vec<Progress>,
    pub seconds: f64,
}

impl Job for Foreseeing {
    type Answer = Foresight;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Foresight)) -> Result<(), Failure> {
        let started = Instant::now();
        let mut solver = self.0.solver(executor)?;
        let mut curve = Vec::new();
        while started.elapsed() < PATIENCE
            && let Some(iteration) = self.0.advance(&mut solver)?
        {
            curve.push(iteration.frame.progress);
        }
        let seconds = started.elapsed().as_secs_f64();
        answer(Foresight { curve, seconds });
        Ok(())
    }
}
