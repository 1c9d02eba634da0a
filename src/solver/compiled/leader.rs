//! The leader's cost and constraints.

use super::weights::weights;
use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::Score;
use crate::solver::criteria::{Measure, Rows, compile, measure, step_back, still_hold};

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

    /// How many variables it can move. In one leader's turn, the other leaders' are fixed.
    pub fn free_variables(&self) -> usize {
        self.space.iter().filter(|it| it.width() > 0.0).count()
    }

    pub fn cost(&self, scratch: &mut Scratch, point: &[f64]) -> f64 {
        self.tape.evaluate_at(scratch, point);
        self.tape.value(scratch, 0)
    }

    fn rows(&self) -> [Rows<'_>; 1] {
        [Rows {
            player: self.game.leader(),
            first_output: 1,
        }]
    }

    /// The point beside `point` that meets its constraints, if `point` does not.
    pub fn stepped_back(&self, point: &[f64]) -> Option<Vec<f64>> {
        step_back(&self.game, &self.tape, &self.rows(), point, false)
    }

    /// Whether `point`, where its formulas have these `measures`, stands for no feasible point of the same cost.
    fn buys_a_jump(&self, scratch: &mut Scratch, point: &[f64], measures: &[Measure]) -> bool {
        let cost = measures[0];
        self.stepped_back(point).is_some_and(|beside| {
            !cost.agrees_with(self.cost(scratch, &beside))
                || !still_hold(&self.tape, scratch, &self.rows(), measures)
        })
    }

    /// Its score at `point`, whose violation is below 1, and the measure of its cost. An equality may be off by `slack`.
    pub fn score(&self, scratch: &mut Scratch, point: &[f64], slack: f64) -> (Score, Measure) {
        let measures = measure(&self.game, &self.tape, scratch, point);
        let mut violation = 0.0;
        // What the constraints that are within their slack would add.
        let mut excused = 0.0;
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
            if excess > row.solvers_slack() {
                violation += excess * weight;
            } else if excess > row.noise {
                excused += excess * weight;
            }
        }
        if violation == 0.0 && excused > 0.0 && self.buys_a_jump(scratch, point, &measures) {
            violation = excused;
        }
        (
            Score::new(violation / (1.0 + violation), measures[0].value),
            measures[0],
        )
    }
}
