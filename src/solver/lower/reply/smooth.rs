//! The smooth problem that is left when each of a follower's kinks is held to one side.

use crate::formula::{Scratch, Tape};
use crate::numeric::{Bounds, Linearisation, Problem};
use crate::solver::compiled::Follower;

pub(super) struct SmoothProblem<'a> {
    pub follower: &'a Follower,
    pub tape: &'a Tape,
    pub scratch: &'a mut Scratch,
    pub sides: &'a [f64],
}

impl SmoothProblem<'_> {
    fn sign(&self, row: usize) -> f64 {
        row.checked_sub(1 + self.follower.equalities.len())
            .map_or(1.0, |kink| -self.sides[kink])
    }
}

impl Problem for SmoothProblem<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.follower.bounds[variable]
    }

    fn row_count(&self) -> usize {
        self.tape.output_count()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.follower.equalities.get(row - 1) == Some(&true)
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        self.tape.evaluate(self.scratch, at);
        for (row, value) in values.iter_mut().enumerate() {
            *value = self.sign(row) * self.tape.value(self.scratch, row);
        }
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let tape = self.tape;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        for row in 0..tape.output_count() {
            out.copy(row, self.sign(row), tape, self.scratch, row);
        }
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        let (conditions, kinks) = weights.split_at(1 + self.follower.equalities.len());
        let signed = conditions.iter().copied().chain(
            kinks
                .iter()
                .zip(self.sides)
                .map(|(weight, side)| -weight * side),
        );
        self.tape.hessian(self.scratch, signed.enumerate(), hessian);
    }

    fn is_linear(&self) -> bool {
        self.follower.has_linear_constraints && self.sides.is_empty()
    }
}
