//! The stages of a run's end, in order: the polish, the test for an unbounded payoff, the check, and the bound on the
//! leader. This file joins `refine` and `verdict`, which know nothing of each other.

use super::budgets::{Effort, proof};
use super::executor::Executor;
use super::infeasibility::{Infeasibility, no_solution};
use super::lower::{Lower, Plan, Refutations, Response};
use super::path::{PolishStep, Search};
use super::refine::{Candidates, Ranking, polish_point, polish_swarm, unbounded};
use super::stage::Switch;
use super::upper::Upper;
use super::verdict::check::{Checker, Report};
use super::verdict::outcome::{Conclusion, Solution, SolverOutcome, Verdict};
use super::verdict::{
    BoundStep, Bounding, Proof, SCOUTS_KEY, Scouting, efficiency_proof, proof_of,
};
use crate::certify::Observer;
use crate::numeric::{Key, Score};
use web_time::Instant;

/// Before the end, when the swarm has come to rest: the proof is tried on its best, and it starts anew if that is refuted.
pub(super) const AUDIT: Switch = Switch("audit");
/// Where the polish's best has run off, or nears a pole.
const UNBOUNDED: Switch = Switch("unbounded payoff");
/// Where the proof refutes a reply: the polish is redone from the better one.
const REPOLISH: Switch = Switch("polish after a refutation");
const NO_EQUILIBRIUM: &str = "Bounds on every possible move show that there is no solution.";

pub(super) struct Ending<'a> {
    pub lower: &'a Lower,
    pub checker: &'a Checker,
    /// Spends the verdict's budget on the first point.
    pub prove: &'a mut dyn FnMut(&mut Conclusion),
    pub key: Key,
    pub executor: &'a Executor,
}

impl Ending<'_> {
    /// Polishes and checks what the leader's swarm has found.
    pub fn of_swarm(self, upper: &Upper) -> Conclusion {
        let mut reason = no_solution(
            &self.lower.compiled.game,
            upper.archive.responses(),
            upper.tried,
        );
        let mut tried = upper.archive.responses().iter();
        if let Some(unsettled) = tried
            .find(|it| it.infeasibility == Some(Infeasibility::NoEquilibrium))
            .filter(|_| !upper.best_score().is_feasible())
        {
            let refutations = &upper.audit.refutations;
            let plan = Plan {
                origin: None,
                effort: Effort::Quick,
                refutations,
                key: self.key,
                executor: self.executor,
            };
            reason.extend(
                self.lower
                    .what_replies_do(&unsettled.point, plan)
                    .map(|seen| format!(" {seen}")),
            );
        }
        let of_swarm = if upper.audit.is_refuted {
            Score::UNDEFINED
        } else {
            upper.best_score()
        };
        let refutations = upper.audit.refutations.clone();
        let mut conclusion = self.conclude(refutations, of_swarm, |candidates| {
            polish_swarm(candidates, upper)
        });
        conclusion.reason.get_or_insert(reason);
        conclusion
    }

    fn check(&self, responses: &[Response]) -> Vec<(Solution, Report)> {
        let points: Vec<&[f64]> = responses.iter().map(|it| it.point.variables()).collect();
        Solution::checked(self.checker, &points, self.executor)
    }

    /// Has `polish` find the efficient points, and checks them. `of_swarm` is the best before it.
    fn conclude(
        self,
        mut refutations: Refutations,
        mut of_swarm: Score,
        polish: impl Fn(&mut Candidates) -> Ranking,
    ) -> Conclusion {
        let Self {
            lower,
            key,
            executor,
            ..
        } = self;
        let mut conclusion = Conclusion::default();
        for _ in 0..proof::POLISHES {
            let plan = Plan {
                origin: None,
                effort: Effort::Confirm,
                refutations: &refutations,
                key,
                executor,
            };
            let mut candidates = Candidates::new(lower, plan);
            let ranking = polish(&mut candidates);
            let evidence = || unbounded::evidence(&candidates, ranking.efficient.first()?);
            conclusion.reason = UNBOUNDED.run(evidence).flatten();
            conclusion.evaluations += candidates.evaluations;
            conclusion.path = candidates.into_path(of_swarm);
            if conclusion.reason.is_some() {
                conclusion.checked.clear();
                break;
            }
            conclusion.checked = self.check(&ranking.efficient);
            (self.prove)(&mut conclusion);

            let is_refuted = conclusion
                .checked
                .iter()
                .any(|(_, report)| !report.refutations.is_empty());
            let learn = || {
                for (solution, report) in &conclusion.checked {
                    for (index, better) in &report.refutations {
                        refutations.learn(
                            &lower.compiled,
                            &solution.point(),
                            *index,
                            better.clone(),
                        );
                    }
                }
                // The swarm's best may rest on the same wrong reply.
                of_swarm = Score::UNDEFINED;
            };
            if is_refuted && REPOLISH.run(learn).is_some() {
                continue;
            }
            let mut passed = self.check(&ranking.set_aside);
            passed.retain(|(_, report)| report.is_equilibrium());
            conclusion.set_aside = passed.into_iter().map(|(solution, _)| solution).collect();
            break;
        }
        conclusion
    }
}

impl Bounding<'_> {
    /// Adds the leader's half to `outcome`, and gives the bound's history. Where the method has a polish, a better point
    /// becomes the answer, and the way to it is added to `polish`.
    pub fn complete(
        &self,
        outcome: &mut SolverOutcome,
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
        outcome.is_bound_stalled = finding.is_stalled;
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
        let is_ranked = outcome.method.is_polished() && !self.model.game.followers().is_empty();
        let answer = outcome
            .solutions
            .first()
            .filter(|_| is_ranked && outcome.proof.is_some());
        outcome.efficiency_proof = answer.map(|answer| match outcome.leader_proof {
            Some(Proof::Proved) => {
                efficiency_proof(self.model, answer.point(), self.boxes, self.executor)
            }
            _ => Proof::Searched,
        });
        outcome.seconds += started.elapsed().as_secs_f64();
        finding.history
    }

    /// Polishes a better point, and makes what comes of it the answer. False if nothing does.
    fn adopt(
        &self,
        better: &Response,
        refutations: &Refutations,
        outcome: &mut SolverOutcome,
        polish: &mut Vec<PolishStep>,
    ) -> bool {
        let game = &self.model.game;
        let checker = Checker::new(game);
        let before = outcome.checked_value();
        let ending = Ending {
            lower: self.model.lower(),
            checker: &checker,
            prove: &mut |conclusion| {
                conclusion.prove(&checker, proof::VERDICT, &mut &*self.executor)
            },
            key: SCOUTS_KEY,
            executor: self.executor,
        };
        let so_far = before.map_or(Score::UNDEFINED, |value| {
            Score::new(0.0, game.leader().sign * value)
        });
        let mut conclusion = ending.conclude(refutations.clone(), so_far, |candidates| {
            let mut from = better.clone();
            if let Some(first) = outcome.solutions.first() {
                from.point = candidates.compiled.point_at(&first.point());
            }
            candidates.record(Search::Bound, &from, better);
            polish_point(candidates, better)
        });
        let path = std::mem::take(&mut conclusion.path);
        let mut redone = SolverOutcome {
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
