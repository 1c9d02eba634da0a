//! A linear follower's problem with a term added to its cost, which drives it to another vertex.

use super::smooth::SmoothProblem;
use crate::numeric::{Bounds, Linearisation, Problem, dot};

/// How many times the cost's steepest slope the term has: enough to come first, and little enough that the cost
/// still decides the rest.
const STRENGTH: f64 = 1e4;

#[derive(Clone, Copy)]
pub(crate) enum Push {
    /// A variable, as far as it will go.
    Up(usize),
    Down(usize),
    /// Away from a constraint.
    Off(usize),
}

pub(super) struct Pushed<'a> {
    problem: SmoothProblem<'a>,
    /// The added term's slope in each variable.
    slopes: Vec<f64>,
}

impl<'a> Pushed<'a> {
    pub fn new(problem: SmoothProblem<'a>, push: Push, at: &[f64]) -> Self {
        let tape = problem.tape;
        tape.evaluate(problem.scratch, at);
        tape.differentiate(problem.scratch);
        let mut slopes = vec![0.0; at.len()];
        match push {
            Push::Up(variable) => slopes[variable] = -1.0,
            Push::Down(variable) => slopes[variable] = 1.0,
            Push::Off(condition) => {
                slopes.copy_from_slice(tape.gradient(problem.scratch, 1 + condition))
            }
        }
        let steepest = |slopes: &[f64]| {
            let changes = slopes.iter().zip(problem.bounds).zip(at);
            let changes = changes.map(|((slope, bounds), &at)| (slope * bounds.scale(at)).abs());
            Some(changes.fold(0.0, f64::max))
                .filter(|most| most.is_normal())
                .unwrap_or(1.0)
        };
        let factor = STRENGTH * steepest(tape.gradient(problem.scratch, 0)) / steepest(&slopes);
        slopes.iter_mut().for_each(|slope| *slope *= factor);
        Self { problem, slopes }
    }
}

impl Problem for Pushed<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.problem.bounds(variable)
    }

    fn row_count(&self) -> usize {
        self.problem.row_count()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.problem.is_equality(row)
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        self.problem.values(at, values);
        values[0] += dot(&self.slopes, at);
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        self.problem.linearise(at, out);
        out.values[0] += dot(&self.slopes, at);
        for (slope, added) in out.gradients.iter_mut().zip(&self.slopes) {
            *slope += added;
        }
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        self.problem.hessian(weights, hessian);
    }

    fn is_linear(&self) -> bool {
        self.problem.is_linear()
    }
}
