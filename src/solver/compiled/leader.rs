//! The leader's cost and constraints.

use super::scale::{Measure, compile, measure};
use super::weights::weights;
use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::Score;
use crate::solver::tolerances::{ROUNDING_ERRORS, leader::ON_CONSTRAINT};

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
            space: game
                .extents(leader.variables.clone())
                .iter()
                .map(Extent::capped)
                .collect(),
            weights: weights(game, &leader.formulas(), 0..game.variables().len()),
            game: game.clone(),
            tape: compile(game, game.graph(), &leader.formulas(), []),
        }
    }

    pub fn cost(&self, scratch: &mut Scratch, point: &[f64]) -> f64 {
        self.tape.evaluate_at(scratch, point);
        self.tape.value(scratch, 0)
    }

    /// Its score at `point`, whose violation is below 1, and the measure of its cost. An equality may be off by `slack`.
    pub fn score(&self, scratch: &mut Scratch, point: &[f64], slack: f64) -> (Score, Measure) {
        let measures = measure(&self.game, &self.tape, scratch, point);
        let mut violation = 0.0;
        for ((row, condition), weight) in measures[1..]
            .iter()
            .zip(&self.game.leader().conditions)
            .zip(&self.weights[1..])
        {
            let excess = if condition.equality {
                row.value.abs() - slack
            } else {
                row.value
            };
            if !row.value.is_finite() {
                return (Score::UNDEFINED, measures[0]);
            }
            if excess > ROUNDING_ERRORS * row.noise + ON_CONSTRAINT * row.scale {
                violation += excess * weight;
            }
        }
        (
            Score::new(violation / (1.0 + violation), measures[0].value),
            measures[0],
        )
    }
}
