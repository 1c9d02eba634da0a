//! The smooth problem that is left when each of a follower's kinks is held to one side, and each jump at one level. The leader's
//! recourse has the same form.

use crate::formula::{Scratch, Tape};
use crate::numeric::{Bounds, Linearisation, Problem};
use crate::solver::compiled::Follower;

pub(crate) struct SmoothProblem<'a> {
    pub bounds: &'a [Bounds],
    pub equalities: &'a [bool],
    pub has_linear_constraints: bool,
    /// The cost, the conditions and the kinks' switches.
    pub tape: &'a Tape,
    pub scratch: &'a mut Scratch,
    pub sides: &'a [f64],
}

impl<'a> SmoothProblem<'a> {
    pub fn of(
        follower: &'a Follower,
        tape: &'a Tape,
        scratch: &'a mut Scratch,
        sides: &'a [f64],
    ) -> Self {
        Self {
            bounds: &follower.bounds,
            equalities: &follower.smooth_equalities,
            has_linear_constraints: follower.has_linear_constraints,
            tape,
            scratch,
            sides,
        }
    }

    fn sign(&self, row: usize) -> f64 {
        row.checked_sub(1 + self.equalities.len())
            .map_or(1.0, |kink| -self.sides[kink])
    }
}

impl Problem for SmoothProblem<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.bounds[variable]
    }

    fn row_count(&self) -> usize {
        self.tape.output_count()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.equalities.get(row - 1) == Some(&true)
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
        let (conditions, kinks) = weights.split_at(1 + self.equalities.len());
        let signed = conditions.iter().copied().chain(
            kinks
                .iter()
                .zip(self.sides)
                .map(|(weight, side)| -weight * side),
        );
        self.tape.hessian(self.scratch, signed.enumerate(), hessian);
    }

    fn is_linear(&self) -> bool {
        self.has_linear_constraints && self.sides.is_empty()
    }
}
