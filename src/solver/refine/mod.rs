//! The end of a `Refined` run: the polish, the efficient set, and the check's word on them.

mod branching;
mod candidates;
mod direct;
mod efficient;
mod polish;
mod rounding;
mod symmetry;

use super::budgets::{Effort, proof};
use super::check::Checker;
use super::executor::Executor;
use super::infeasibility::Infeasibility;
use super::lower::{Lower, Plan, Response};
use super::outcome::{Conclusion, Solution};
use super::projection::Projection;
use super::upper::Upper;
use crate::numeric::{Key, Score, is_pole};
use candidates::Candidates;

pub(super) fn refine(
    levels: &(Lower, Projection),
    upper: &Upper,
    (checker, prove): (&Checker, &mut dyn FnMut(&mut Conclusion)),
    key: Key,
    executor: &Executor,
) -> Conclusion {
    let lower = &levels.0;
    let game = &levels.0.compiled.game;
    let check = |responses: &[Response]| {
        let points: Vec<&[f64]> = responses
            .iter()
            .map(|response| response.point.variables())
            .collect();
        Solution::checked(checker, &points, executor)
    };
    let nearest = upper
        .archive
        .responses()
        .iter()
        .filter_map(|response| response.infeasibility)
        .max();
    let reason = Some(nearest.unwrap_or(Infeasibility::NoEquilibrium).reason(game));
    let mut conclusion = Conclusion {
        reason,
        ..Conclusion::default()
    };
    let mut refutations = upper.audit.refutations.clone();
    let mut effort = Effort::CONFIRM;
    let mut of_swarm = if upper.audit.is_refuted {
        Score::UNDEFINED
    } else {
        upper.best_score()
    };
    for _ in 0..proof::POLISHES {
        let plan = Plan {
            origin: None,
            effort: Some(effort),
            refutations: &refutations,
            key,
            executor,
        };
        let mut candidates = Candidates::new(levels, plan);
        polish::polish(&mut candidates, upper);
        let ranking = efficient::efficient_set(&mut candidates);
        conclusion.evaluations += candidates.evaluations;
        conclusion.path = candidates.into_path(of_swarm);
        if let Some(how) = ranking
            .efficient
            .first()
            .and_then(|best| unbounded_at(lower, best))
        {
            let reason = Some(format!(
                "The game looks unbounded: the leader keeps gaining {how}."
            ));
            return Conclusion {
                reason,
                checked: Vec::new(),
                ..conclusion
            };
        }
        conclusion.checked = check(&ranking.efficient);
        prove(&mut conclusion);
        // When the check sees what the solver's own searches missed, the polish is redone: from the proof's better
        // moves, or else at the check's effort.
        if conclusion
            .checked
            .iter()
            .any(|(_, report)| !report.refutations.is_empty())
        {
            for (solution, report) in &conclusion.checked {
                for (index, better) in &report.refutations {
                    refutations.learn(&lower.compiled, &solution.point(), *index, better.clone());
                }
            }
            of_swarm = Score::UNDEFINED;
        } else if conclusion.checked.is_empty()
            || conclusion
                .checked
                .iter()
                .any(|(_, report)| report.is_equilibrium())
        {
            let passed = check(&ranking.set_aside)
                .into_iter()
                .filter(|(_, report)| report.is_equilibrium());
            conclusion.set_aside = passed.map(|(solution, _)| solution).collect();
            break;
        } else if std::mem::replace(&mut effort, Effort::CHECK) == Effort::CHECK {
            break;
        }
    }
    conclusion
}

/// In what way the leader's payoff grows without limit at `response`, if it does.
fn unbounded_at(lower: &Lower, response: &Response) -> Option<String> {
    let compiled = &lower.compiled;
    let variables = lower.compiled.game.variables();
    if let Some(variable) = compiled.escaped(&response.point) {
        return Some(format!(
            "as {} runs off to infinity",
            variables[variable].name
        ));
    }
    let point = response.point.variables();
    let mut scratch = Default::default();
    let scale = |axis: usize| variables[axis].bounds().scale(point[axis]);
    let is_at_pole = is_pole(point, scale, |at| compiled.leader.cost(&mut scratch, at));
    is_at_pole.then(|| format!("on the way to a pole at {}", crate::number::tuple(point, 5)))
}
