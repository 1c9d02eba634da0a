//! The leader's half of the verdict: the bound, and what becomes of a better point that turns up on the way.

use super::check::Checker;
use super::firmness::proof_of;
use super::history::{BoundStep, History};
use super::outcome::{Conclusion, Outcome, Solution, Verdict};
use super::proof::Proof;
use super::scout::{KEY, Scouting};
use crate::certify::{Observer, bound_leader};
use crate::solver::budgets::proof as budget;
use crate::solver::executor::Executor;
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Refutations, Response};
use crate::solver::model::Model;
use crate::solver::path::PolishStep;
use crate::solver::refine::{Answer, Refinement, refine_better_point};
use web_time::Instant;

const NO_EQUILIBRIUM: &str = "Bounds on every possible move show that there is no solution.";

/// One search for the leader's bound.
pub(crate) struct Bounding<'a> {
    pub model: &'a Model,
    pub boxes: usize,
    pub executor: &'a Executor,
    /// Whether the history is to hold the boxes that are still open, for drawing.
    pub keeps_boxes: bool,
}

/// What such a search found. Payoffs are in the leader's own sense.
pub(super) struct Finding {
    pub bound: Option<f64>,
    /// Of the answer, if there is one.
    pub proof: Option<Proof>,
    /// A checked equilibrium that beats the answer.
    pub better: Option<(Solution, Response)>,
    /// Whether that is by so much that the answer is stuck.
    is_far_better: bool,
    is_game_empty: bool,
    refutations: Refutations,
    evaluations: Evaluations,
    history: Vec<BoundStep>,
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
    pub(super) fn search(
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
            is_game_empty: bound == f64::INFINITY,
            history: scout.history.ended(scout.spent, bound, scout.best.as_ref()),
            better: scout.better,
            refutations: scout.refutations,
            evaluations: scout.evaluations,
        }
    }

    /// Adds the leader's half to `outcome`, and gives the bound's history. Where the method has a polish, a better point
    /// becomes the answer, and the way to it is added to `polish`.
    pub fn complete(
        &self,
        outcome: &mut Outcome,
        polish: &mut Vec<PolishStep>,
        observer: &mut dyn Observer,
    ) -> Vec<BoundStep> {
        // Feasible points and no answer mean that the game looks unbounded, and any optimum would be a local one.
        let was_feasible =
            outcome.swarm_value.is_some() || polish.iter().any(|step| step.value.is_some());
        if outcome.verdict == Verdict::NoneFound && was_feasible {
            return Vec::new();
        }
        let started = Instant::now();
        let answer = outcome.solutions.first().zip(outcome.proof);
        let finding = self.search(answer, outcome.leader_bound, observer);
        outcome.evaluations += finding.evaluations;
        outcome.leader_bound = finding.bound;
        outcome.leader_proof = finding.proof;
        let better = finding
            .better
            .as_ref()
            .filter(|_| outcome.method.is_polished());
        if !better
            .is_some_and(|(_, better)| self.adopt(better, &finding.refutations, outcome, polish))
        {
            outcome.best_known = finding.best_known().or(outcome.best_known.take());
        }
        if let Some(reason) = &mut outcome.reason
            && finding.is_game_empty
            && !reason.ends_with(NO_EQUILIBRIUM)
        {
            *reason = format!("{reason} {NO_EQUILIBRIUM}");
        }
        outcome.seconds += started.elapsed().as_secs_f64();
        finding.history
    }

    /// Polishes a better point, and makes what comes of it the answer. False if nothing does.
    fn adopt(
        &self,
        better: &Response,
        refutations: &Refutations,
        outcome: &mut Outcome,
        polish: &mut Vec<PolishStep>,
    ) -> bool {
        let game = &self.model.game;
        let checker = Checker::new(game);
        let mut prove = |conclusion: &mut Conclusion| {
            conclusion.prove(&checker, budget::VERDICT, &mut &*self.executor)
        };

        let before = outcome.checked_value();
        let from = outcome.solutions.first().map(|first| Answer {
            point: first.point(),
            value: before,
        });
        let refinement = Refinement {
            lower: self.model.lower(),
            checker: &checker,
            prove: &mut prove,
            key: KEY,
            executor: self.executor,
        };
        let mut conclusion = refine_better_point(refinement, from, better, refutations);
        let path = std::mem::take(&mut conclusion.path);
        let mut redone = Outcome {
            reason: None,
            ..outcome.clone()
        };
        redone.conclude(game, conclusion);
        let is_gain =
            |value: f64| before.is_none_or(|before| game.leader().sign * (value - before) < 0.0);
        let is_unbounded =
            redone.verdict == Verdict::NoneFound && path.iter().any(|step| step.best.is_some());
        if self.executor.is_cancelled()
            || !(redone.checked_value().is_some_and(is_gain) || is_unbounded)
        {
            return false;
        }
        *outcome = redone;
        outcome.found_by_bound = true;
        outcome.best_known = None;
        outcome.leader_proof = None;
        polish.extend(path);
        if let Some(first) = outcome.solutions.first() {
            let best = Scouting::measured(self.model, first.point());
            let bound = outcome
                .leader_bound
                .map(|bound| (game.leader().sign * bound).min(best.cost));
            outcome.leader_bound = bound.map(|bound| game.leader().payoff(bound));
            outcome.leader_proof =
                Some(bound.map_or(Proof::Searched, |bound| proof_of(self.model, &best, bound)));
        }
        true
    }
}
