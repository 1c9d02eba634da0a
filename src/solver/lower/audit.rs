//! Tries the proof on the followers' answers, to learn what their searches miss.

use super::optimistic::Lower;
use super::plan::Plan;
use super::refutations::Refutations;
use crate::numeric::Key;
use crate::solver::budgets::Effort;
use crate::solver::compiled::Point;
use crate::solver::executor::Executor;

impl Lower {
    /// Whether the proof refutes a follower at `point`, in which case `refutations` has learned from it.
    pub fn audit(&self, point: &[f64], refutations: &mut Refutations, executor: &Executor) -> bool {
        refutations.audit(&self.compiled, point, &self.suspects(point), executor)
    }

    /// The same for the confirmed answer at the x of `start`.
    pub fn probe(&self, start: &Point, refutations: &mut Refutations, executor: &Executor) -> bool {
        if self.suspects(start).is_empty() {
            return false;
        }
        let plan = Plan {
            origin: None,
            effort: Effort::Confirm,
            refutations,
            key: Key::new(0),
            executor,
        };
        let (response, _) = self.with(|followers| followers.respond(start.x(), &[start], plan));
        response.infeasibility.is_none() && self.audit(&response.point, refutations, executor)
    }

    fn suspects(&self, point: &[f64]) -> Vec<usize> {
        self.with(|followers| followers.nash().responses().suspects(point))
            .0
    }
}
