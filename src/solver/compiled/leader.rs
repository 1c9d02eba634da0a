//! The leader's cost and constraints.

use super::weights::weights;
use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::{Score, largest};

#[derive(Debug)]
pub(crate) struct Leader {
    /// Where it searches.
    pub space: Vec<Extent>,
    /// What brings its cost, then each of its conditions, near 1.
    pub weights: Vec<f64>,
    game: Game,
    tape: Tape,
}

impl Leader {
    pub fn new(game: &Game) -> Self {
        let leader = game.leader();
        Self {
            space: game.extents(leader.variables.clone()).iter().map(Extent::capped).collect(),
            weights: weights(game, &leader.formulas(), 0..game.variables().len()),
            game: game.clone(),
            tape: Tape::new(game.graph(), &leader.formulas(), []),
        }
    }

    /// Its cost at `point`, and a violation below 1 if its constraints are broken. An equality may be off by `slack`.
    pub fn score(&self, scratch: &mut Scratch, point: &[f64], slack: f64) -> Score {
        self.tape.evaluate_at(scratch, point);
        let mut violation = 0.0;
        for (row, condition) in (1..).zip(&self.game.leader().conditions) {
            let (value, weight) = (self.tape.value(scratch, row), self.weights[row]);
            let excess = if condition.equality { value.abs() - slack } else { value };
            if !value.is_finite() {
                return Score::UNDEFINED;
            }
            if excess > (1e-11 / weight).min(1e-7) && excess > 2e-15 * largest(&point[..self.game.variables().len()]) {
                violation += excess * weight;
            }
        }
        Score::new(violation / (1.0 + violation), self.tape.value(scratch, 0))
    }

    /// The difference below which two costs are a tie.
    pub fn tie(&self, cost: f64) -> f64 {
        1e-12 * cost.abs() + 1e-10 / self.weights[0]
    }
}
