//! Ways in for the benchmarks. Not part of the library's interface.
#![allow(missing_docs)]

use crate::formula::Scratch;
use crate::game::Game;
use crate::solver::Model;
use std::sync::Arc;

/// The paper's fitness F of a game's first follower, at one x.
pub struct Fitness {
    model: Arc<Model>,
    scratch: Scratch,
}

impl Fitness {
    pub fn new(game: &Game, x: &[f64]) -> Self {
        let (model, mut scratch) = (Model::new(game), Scratch::default());
        model.paper().thetas[0].tape.bind(&mut scratch, x);
        Self { model, scratch }
    }

    /// F for `count` particles given by column.
    pub fn evaluate(&mut self, columns: &[f64], count: usize, results: &mut Vec<f64>) {
        self.model.paper().thetas[0].tape.evaluate_batch(
            &mut self.scratch,
            columns,
            count,
            results,
        );
    }
}

#[cfg(feature = "gui")]
pub use crate::app::headless::Window;
