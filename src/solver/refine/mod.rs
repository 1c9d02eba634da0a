//! The end of a `Refined` run: the polish, the efficient set, and the check's word on them.

mod candidates;
mod direct;
mod efficient;
mod hopping;
mod neighbours;
mod parts;
mod patches;
mod polish;
mod rounding;
mod symmetry;
mod unbounded;

use super::budgets::{Effort, proof};
use super::executor::Executor;
use super::infeasibility::no_solution;
use super::lower::{Lower, Plan, Refutations, Response};
use super::path::Search;

use super::upper::Upper;
use super::verdict::check::{Checker, Report};
use super::verdict::outcome::{Conclusion, Solution};
use crate::numeric::{Key, Score};
use candidates::Candidates;
use efficient::{Ranking, efficient_set};
use parts::polish_parts;
pub(super) use polish::descend;

/// What every refinement works with.
pub(super) struct Refinement<'a> {
    pub lower: &'a Lower,
    pub checker: &'a Checker,
    /// Spends the verdict's budget on the first point.
    pub prove: &'a mut dyn FnMut(&mut Conclusion),
    pub key: Key,
    pub executor: &'a Executor,
}

/// The answer that a run had before a better point was found.
pub(super) struct Answer {
    pub point: Vec<f64>,
    /// The leader's payoff, if it passed the check.
    pub value: Option<f64>,
}

/// Refines what the leader's swarm has found.
pub(super) fn refine(refinement: Refinement, upper: &Upper) -> Conclusion {
    let game = &refinement.lower.compiled.game;
    let reason = Some(no_solution(game, upper.archive.responses(), upper.tried));
    let of_swarm = if upper.audit.is_refuted {
        Score::UNDEFINED
    } else {
        upper.best_score()
    };
    let refutations = upper.audit.refutations.clone();
    let mut conclusion = conclude(refinement, refutations, of_swarm, |candidates| {
        if upper.parts.is_empty() {
            polish::polish(candidates, upper);
            return efficient_set(candidates);
        }
        let Some(start) = upper.best().or(upper.archive.responses().first()) else {
            return Ranking::default();
        };
        polish_parts(candidates, start, |own, index| {
            let part = &upper.parts[index];
            polish::polish_part(own, part.best(), &part.archive);
        })
    });
    conclusion.reason = conclusion.reason.or(reason);
    conclusion
}

/// Refines a point from the bound's search, which beats the answer `before`.
pub(super) fn refine_better_point(
    refinement: Refinement,
    before: Option<Answer>,
    better: &Response,
    refutations: &Refutations,
) -> Conclusion {
    let sign = refinement.lower.compiled.game.leader().sign;
    let value = before.as_ref().and_then(|answer| answer.value);
    let so_far = value.map_or(Score::UNDEFINED, |value| Score::new(0.0, sign * value));
    conclude(refinement, refutations.clone(), so_far, |candidates| {
        let mut from = better.clone();
        if let Some(answer) = &before {
            from.point = candidates.compiled.point_at(&answer.point);
        }
        candidates.record(Search::Bound, &from, better);
        if better.parts.is_empty() {
            polish::polish_one(candidates, better);
            return efficient_set(candidates);
        }
        polish_parts(candidates, better, |own, index| {
            polish::polish_one(own, &better.parts[index])
        })
    })
}

/// Has `polish` find the efficient points, and checks them. `of_swarm` is the best before it.
fn conclude(
    refinement: Refinement,
    mut refutations: Refutations,
    mut of_swarm: Score,
    polish: impl Fn(&mut Candidates) -> Ranking,
) -> Conclusion {
    let Refinement {
        lower,
        checker,
        prove,
        key,
        executor,
    } = refinement;

    let check = |responses: &[Response]| {
        let points: Vec<&[f64]> = responses
            .iter()
            .map(|response| response.point.variables())
            .collect();
        Solution::checked(checker, &points, executor)
    };
    let mut conclusion = Conclusion::default();
    let mut effort = Effort::CONFIRM;
    for _ in 0..proof::POLISHES {
        let plan = Plan {
            origin: None,
            effort: Some(effort),
            refutations: &refutations,
            key,
            executor,
        };
        let mut candidates = Candidates::new(lower, plan);
        let ranking = polish(&mut candidates);
        let unbounded = ranking
            .efficient
            .first()
            .and_then(|best| unbounded::evidence(&candidates, best));
        conclusion.evaluations += candidates.evaluations;
        conclusion.path = candidates.into_path(of_swarm);
        if unbounded.is_some() {
            return Conclusion {
                reason: unbounded,
                checked: Vec::new(),
                ..conclusion
            };
        }
        conclusion.checked = check(&ranking.efficient);
        prove(&mut conclusion);
        let is_refuted = |(_, report): &(Solution, Report)| !report.refutations.is_empty();
        if conclusion.checked.iter().any(is_refuted) {
            // The proof found better replies than the solver did, so the polish is redone from those.
            for (solution, report) in &conclusion.checked {
                for (index, better) in &report.refutations {
                    refutations.learn(&lower.compiled, &solution.point(), *index, better.clone());
                }
            }
            // The swarm's best may rest on the same wrong reply.
            of_swarm = Score::UNDEFINED;
            continue;
        }
        let has_failed = !conclusion.checked.is_empty() && !conclusion.has_equilibrium();
        if has_failed && effort != Effort::CHECK {
            // The check searches harder than the polish did, so the polish is redone at the check's effort.
            effort = Effort::CHECK;
            continue;
        }
        let mut passed = check(&ranking.set_aside);
        passed.retain(|(_, report)| report.is_equilibrium());
        // A point that fails the check sets no other aside, however efficient it looked.
        if !conclusion.has_equilibrium() && !passed.is_empty() {
            conclusion.checked = vec![passed.remove(0)];
            prove(&mut conclusion);
        }
        conclusion.set_aside = passed.into_iter().map(|(solution, _)| solution).collect();
        break;
    }
    conclusion
}
