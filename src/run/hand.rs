//! What a move that is played by hand pays.

use super::SharedGame;
use super::work::{Failure, Job};
use crate::solver::{Executor, Reading};
use serde::{Deserialize, Serialize};

/// The job that finds the followers' answer to the leader's move `x`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Answering {
    pub game: SharedGame,
    pub x: Vec<f64>,
}

impl Job for Answering {
    type Answer = Reading;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Reading)) -> Result<(), Failure> {
        self.game
            .model()
            .survey(std::slice::from_ref(&self.x), executor)
            .into_iter()
            .for_each(answer);
        Ok(())
    }
}
