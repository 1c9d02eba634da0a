//! The smooth problem that is left when each of a follower's kinks is held to one side, and each jump at one level. The leader's
//! recourse has the same form.

use super::stages::HOLDING_STEEP;
use super::steepness::Steepness;
use crate::formula::{Scratch, Tape};
use crate::numeric::{Bounds, Linearisation, Problem, Sqp, Status};
use crate::solver::budgets::reply::SQP_ITERATIONS;
use crate::solver::compiled::Follower;
use crate::solver::tolerances::reply::DWARFING;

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

    /// Moves `at` to a local optimum. If a steep cost has then pressed some variables against their bounds, the others
    /// were solved to only a few digits, and are solved again with those held.
    pub(super) fn minimise(mut self, follower: &Follower, sqp: &mut Sqp, at: &mut [f64]) -> Status {
        let degree = if follower.is_linear { 1 } else { u32::MAX };
        let status = sqp.solve_of_degree(&mut self, degree, at, SQP_ITERATIONS);
        if matches!(status, Status::Infeasible | Status::Undefined) {
            return status;
        }
        let curvature = if follower.is_linear {
            0.0
        } else {
            sqp.objective_curvature()
        };
        let steepness = Steepness::new(follower, sqp.objective_gradient(), at);
        let mut dwarfing = steepness
            .dwarfing(DWARFING, curvature)
            .filter(|&(axis, _)| !self.bounds[axis].is_fixed())
            .peekable();
        if dwarfing.peek().is_none() {
            return status;
        }
        let mut bounds = self.bounds.to_vec();
        for (axis, bound) in dwarfing {
            bounds[axis] = bounds[axis].fixed(bounds[axis].clamp(bound));
        }
        let with_those_held = SmoothProblem {
            bounds: &bounds,
            ..self
        };
        HOLDING_STEEP
            .run(|| with_those_held.minimise(follower, sqp, at))
            .unwrap_or(status)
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
