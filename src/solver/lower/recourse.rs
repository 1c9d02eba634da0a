//! Chooses the leader's recourse, once the followers have replied.

use super::reply::SmoothProblem;
use crate::formula::Scratch;
use crate::numeric::Sqp;
use crate::solver::budgets::RECOURSE_ITERATIONS;
use crate::solver::compiled::{Point, Recourse};

#[derive(Debug, Default)]
pub(super) struct RecourseSearch {
    sqp: Sqp,
    scratch: Scratch,
}

impl RecourseSearch {
    /// Moves the recourse in `point` to a local optimum for the leader: by the simplex method, or else by SQP.
    pub fn settle(&mut self, recourse: &Recourse, point: &mut Point) {
        recourse.tape.bind(&mut self.scratch, point);
        let mut problem = SmoothProblem {
            bounds: &recourse.bounds,
            equalities: &recourse.equalities,
            has_linear_constraints: recourse.has_linear_constraints,
            tape: &recourse.tape,
            scratch: &mut self.scratch,
            sides: &[],
        };
        let mut at: Vec<f64> = recourse.variables.iter().map(|&slot| point[slot]).collect();
        self.sqp
            .solve_of_degree(&mut problem, recourse.degree, &mut at, RECOURSE_ITERATIONS);
        for (&slot, value) in recourse.variables.iter().zip(at) {
            point[slot] = value;
        }
    }
}
