//! What sequential quadratic programming asks of a problem.

use crate::formula::{Scratch, Tape};
use crate::numeric::bounds::Bounds;

/// Minimise row 0, with every other row `≤ 0` or `= 0` and the variables inside their bounds.
pub(crate) trait Problem {
    fn bounds(&self, variable: usize) -> Bounds;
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
    /// A row's value, which is zero if it is only rounding.
    #[inline]
    pub(super) fn significant_value(&self, row: usize) -> f64 {
        if self.values[row].abs() <= self.noise[row] {
            0.0
        } else {
            self.values[row]
        }
    }

    /// By how much a row is broken; negative if it has room.
    #[inline]
    pub(super) fn excess(&self, problem: &impl Problem, row: usize) -> f64 {
        let value = self.significant_value(row);
        if problem.is_equality(row) {
            value.abs()
        } else {
            value
        }
    }

    /// A row's rounding error, with what the last place of each variable adds.
    pub(super) fn noise_with_inputs(&self, problem: &impl Problem, row: usize, at: &[f64]) -> f64 {
        let slopes = &self.gradients[row * at.len()..][..at.len()];
        let change = |variable: usize| {
            (slopes[variable] * at[variable].abs().max(problem.bounds(variable).unit)).abs()
        };
        self.noise[row] + f64::EPSILON * (0..at.len()).map(change).sum::<f64>()
    }

    /// Makes `row` `sign` times an output of a tape that has just been differentiated.
    #[inline]
    pub fn copy(&mut self, row: usize, sign: f64, tape: &Tape, scratch: &Scratch, output: usize) {
        let gradient = tape.gradient(scratch, output);
        self.values[row] = sign * tape.value(scratch, output);
        self.noise[row] = sign.abs() * tape.noise(scratch, output);
        self.gradients[row * gradient.len()..]
            .iter_mut()
            .zip(gradient)
            .for_each(|(out, slope)| *out = sign * slope);
    }
}
