//! Sequential quadratic programming with exact Hessians.
//!
//! It stops on the size of its step, not of its gain, so a flat optimum is found as exactly as a
//! sharp one. Variables and rows are rescaled at every iterate, so no tolerance assumes a unit.

mod line;
mod model;

use super::dense::{add_scaled, largest};
use crate::formula::{Scratch, Tape};
use model::Model;

/// Minimise row 0, with every other row `≤ 0` or `= 0` and the variables inside their bounds.
pub(crate) trait Problem {
    fn bounds(&self, variable: usize) -> (f64, f64);
    fn row_count(&self) -> usize;
    fn is_equality(&self, row: usize) -> bool;
    fn values(&mut self, at: &[f64], values: &mut [f64]);
    fn linearise(&mut self, at: &[f64], out: &mut Linearisation);
    /// The Hessian of Σ weight · row at the point last linearised.
    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]);
    /// Whether all constraints are linear, so that one inconsistent step proves them infeasible.
    fn is_linear(&self) -> bool {
        false
    }
}

/// Each row's value, gradient and rounding error.
#[derive(Debug, Default)]
pub(crate) struct Linearisation {
    pub values: Vec<f64>,
    pub gradients: Vec<f64>,
    pub noise: Vec<f64>,
}

impl Linearisation {
    /// Makes `row` `sign` times an output of a tape that has just been differentiated.
    #[inline]
    pub fn copy(&mut self, row: usize, sign: f64, tape: &Tape, scratch: &Scratch, output: usize) {
        let gradient = tape.gradient(scratch, output);
        self.values[row] = sign * tape.value(scratch, output);
        self.noise[row] = sign.abs() * tape.noise(scratch, output);
        self.gradients[row * gradient.len()..].iter_mut().zip(gradient).for_each(|(out, slope)| *out = sign * slope);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Converged,
    /// No step helped, or the iterations ran out. The point may still be good.
    Stalled,
    Infeasible,
    Undefined,
}

/// What counts as a step of 1 for a variable.
#[inline]
pub(crate) fn scale_of(value: f64, (low, high): (f64, f64)) -> f64 {
    value.abs().max(1.0).min(high - low)
}

const STEP_TOLERANCE: f64 = 1e-11;
const FIRST_DAMPING: f64 = 1e-2;
const LEAST_DAMPING: f64 = 1e-9;
/// A point this large has left for infinity.
const ESCAPED: f64 = 1e16;

/// The solver's working memory, reusable across problems.
#[derive(Debug, Default)]
pub(crate) struct Sqp {
    /// Row 0's is 1.
    pub multipliers: Vec<f64>,
    pub evaluations: u64,
    here: Linearisation,
    model: Model,
    line: line::Line,
    nudged: Vec<f64>,
}

impl Sqp {
    /// Moves `at` to a local minimum of `problem`.
    pub fn solve(&mut self, problem: &mut impl Problem, at: &mut [f64], most_iterations: usize) -> Status {
        self.prepare(problem, at);
        let (mut damping, mut trusts_newton) = (FIRST_DAMPING, true);
        let (mut relaxed, mut idle, mut last_step) = (0, 0, f64::INFINITY);
        let escaped = ESCAPED * largest(at).max(1.0);
        for _ in 0..most_iterations {
            if !self.linearise(problem, at) {
                return if largest(&self.here.values).is_finite() { Status::Stalled } else { Status::Undefined };
            }
            if !self.model.build(problem, at, &self.here, &self.multipliers) {
                return Status::Infeasible;
            }
            if self.model.is_indifferent() {
                self.multipliers[1..].fill(0.0);
                return Status::Converged;
            }
            let Some(share) = self.model.solve(damping, trusts_newton, problem.is_linear()) else {
                return Status::Infeasible;
            };
            relaxed += usize::from(share < 1.0);
            if relaxed > 12 {
                return Status::Infeasible;
            }
            self.model.multipliers(&mut self.multipliers);
            let step = self.model.step_length();
            if self.model.is_stationary() {
                return Status::Converged;
            }
            if step <= STEP_TOLERANCE {
                if step > 1e-15 {
                    self.line.take_last_step(problem, &self.model, at);
                }
                return if damping <= 1.0 { Status::Converged } else { Status::Stalled };
            }
            let found = self.line.search(problem, &mut self.model, &self.here, &self.multipliers, at, share);
            self.evaluations += found.evaluations;
            let Some(length) = found.length else {
                return if step < 1e-7 && self.model.violation < 1e-11 { Status::Converged } else { Status::Stalled };
            };
            // Steps that neither shrink nor gain are rounding error.
            let is_undamped = !self.model.is_damped || damping <= LEAST_DAMPING;
            idle += usize::from(!found.gained && step > 0.95 * last_step && is_undamped);
            if idle >= 3 {
                return if self.model.violation < 1e-11 { Status::Converged } else { Status::Stalled };
            }
            if largest(at) > escaped {
                return Status::Stalled;
            }
            last_step = step;
            trusts_newton = length >= 0.1;
            damping =
                if found.backtracked { (damping * 2.0 / length).min(1e4) } else { (damping * 0.03).max(LEAST_DAMPING) };
        }
        Status::Stalled
    }

    /// The gradient of Σ multiplier · row at the last iterate, in fixed variables too.
    pub fn lagrangian_gradient(&self) -> Vec<f64> {
        let mut gradient = vec![0.0; self.here.gradients.len() / self.multipliers.len()];
        for (row, &multiplier) in self.here.gradients.chunks_exact(gradient.len()).zip(&self.multipliers) {
            add_scaled(&mut gradient, multiplier, row);
        }
        gradient
    }

    fn prepare(&mut self, problem: &impl Problem, at: &mut [f64]) {
        let (n, m) = (at.len(), problem.row_count());
        for (variable, value) in at.iter_mut().enumerate() {
            let (low, high) = problem.bounds(variable);
            *value = value.max(low).min(high);
        }
        self.here.values.resize(m, 0.0);
        self.here.noise.resize(m, 0.0);
        self.here.gradients.resize(m * n, 0.0);
        self.multipliers.clear();
        self.multipliers.resize(m, 0.0);
        self.multipliers[0] = 1.0;
        self.model.reset(problem, n);
        self.line.reset(n, m);
    }

    /// False if there are no finite derivatives at `at`, nor a hair inside its bounds.
    fn linearise(&mut self, problem: &mut impl Problem, at: &[f64]) -> bool {
        self.evaluations += 1;
        problem.linearise(at, &mut self.here);
        if !largest(&self.here.values).is_finite() {
            return false;
        }
        if largest(&self.here.gradients).is_finite() {
            return true;
        }
        // As with sqrt(y) at y = 0.
        self.nudged.clear();
        self.nudged.extend(at.iter().enumerate().map(|(variable, &value)| {
            let (low, high) = problem.bounds(variable);
            let hair = 1e-9 * scale_of(value, (low, high));
            value.max(low + hair).min(high - hair)
        }));
        let values = self.here.values.clone();
        problem.linearise(&self.nudged, &mut self.here);
        self.here.values = values;
        largest(&self.here.gradients).is_finite()
    }
}
