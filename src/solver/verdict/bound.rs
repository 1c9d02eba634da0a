//! The leader's half of the verdict: the bound, and what becomes of a better point that turns up on the way.

use super::firmness::proof_of;
use super::history::{BoundStep, History};
use super::outcome::Solution;
use super::proof::Proof;
use super::scout::Scouting;
use crate::certify::{Observer, bound_leader};
use crate::solver::budgets::proof as budget;
use crate::solver::executor::Executor;
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Refutations, Response};
use crate::solver::model::Model;

/// One search for the leader's bound.
pub(crate) struct Bounding<'a> {
    pub model: &'a Model,
    pub boxes: usize,
    pub executor: &'a Executor,
    /// Whether the history is to hold the boxes that are still open, for drawing.
    pub keeps_boxes: bool,
}

/// What such a search found. Payoffs are in the leader's own sense.
pub(in crate::solver) struct Finding {
    pub bound: Option<f64>,
    /// Of the answer, if there is one.
    pub proof: Option<Proof>,
    /// A checked equilibrium that beats the answer.
    pub better: Option<(Solution, Response)>,
    /// Whether more boxes are unlikely to prove it.
    pub is_stalled: bool,
    /// Whether that is by so much that the answer is stuck.
    is_far_better: bool,
    pub is_game_empty: bool,
    pub refutations: Refutations,
    pub evaluations: Evaluations,
    pub history: Vec<BoundStep>,
}

impl Finding {
    /// The better point to show beside an answer that stands. One that gains only in the last digits would call an
    /// unproved answer stuck for nothing.
    pub fn best_known(&self) -> Option<Solution> {
        let is_worth_showing = self.is_far_better || self.proof == Some(Proof::Proved);
        self.better
            .as_ref()
            .filter(|_| is_worth_showing)
            .map(|(solution, _)| solution.clone())
    }
}

impl Bounding<'_> {
    pub const USUAL_BOXES: usize = budget::LEADER;

    /// The search with the budget that every run spends.
    pub fn by_default<'a>(model: &'a Model, executor: &'a Executor) -> Bounding<'a> {
        Bounding {
            model,
            boxes: budget::LEADER,
            executor,
            keeps_boxes: true,
        }
    }

    /// Searches against an `answer` that has passed the check with this proof. A bound is already `known`, perhaps.
    pub(in crate::solver) fn search(
        &self,
        answer: Option<(&Solution, Proof)>,
        known: Option<f64>,
        observer: &mut dyn Observer,
    ) -> Finding {
        let leader = self.model.game.leader();
        let history = History::new(&self.model.game, self.keeps_boxes);
        let mut scout = Scouting::new(self.model, answer, history, self.executor, observer);
        let of_answer = scout.best.clone();
        let known = known.map_or(f64::NEG_INFINITY, |payoff| leader.sign * payoff);
        let bound = bound_leader(&self.model.game, self.boxes, &mut scout).max(known);
        // A point that is right only up to rounding may pass a bound on the exact ones.
        let bound = scout
            .best
            .as_ref()
            .map_or(bound, |best| bound.min(best.cost));
        let costs = of_answer.as_ref().zip(scout.best.as_ref());
        Finding {
            bound: bound.is_finite().then(|| leader.payoff(bound)),
            proof: of_answer
                .as_ref()
                .map(|answer| proof_of(self.model, answer, bound)),
            is_far_better: costs.is_none_or(|(answer, best)| !answer.is_proved_by(best.cost)),
            is_stalled: scout.best.as_ref().is_some_and(|best| {
                scout
                    .history
                    .is_stalled(scout.spent, self.boxes, bound, best)
            }),
            is_game_empty: bound == f64::INFINITY,
            history: scout.history.ended(scout.spent, bound, scout.best.as_ref()),
            better: scout.better,
            refutations: scout.refutations,
            evaluations: scout.evaluations,
        }
    }
}
