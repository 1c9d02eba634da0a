//! The end of a `Refined` run: the polish, the efficient set, and the check's word on them.

mod branch;
mod candidates;
mod direct;
mod efficient;
mod polish;
mod rounding;
mod symmetry;

use super::budgets::Effort;
use super::check::Checker;
use super::executor::Executor;
use super::infeasibility::Infeasibility;
use super::lower::{Lower, Plan, Response};
use super::outcome::{Conclusion, Solution};
use super::projection::Projection;
use super::upper::Upper;
use crate::numeric::{Key, is_pole};
use candidates::Candidates;

pub(super) fn refine(
    levels: &(Lower, Projection),
    upper: &Upper,
    checker: &Checker,
    key: Key,
    executor: &Executor,
) -> Conclusion {
    let (lower, game) = (&levels.0, &levels.0.compiled.game);
    let check = |responses: &[Response]| {
        let points: Vec<&[f64]> = responses.iter().map(|response| lower.compiled.variables(&response.point)).collect();
        Solution::checked(checker, &points, executor)
    };
    let nearest = upper.archive.responses().iter().filter_map(|response| response.infeasibility).max();
    let reason = Some(nearest.unwrap_or(Infeasibility::NoEquilibrium).reason(game));
    let mut conclusion = Conclusion { reason, ..Conclusion::default() };
    // When the check sees what the solver's own searches missed, the polish is redone at the check's effort.
    for effort in [Effort::CONFIRM, Effort::CHECK] {
        let mut candidates = Candidates::new(levels, Plan { origin: None, effort: Some(effort), key, executor });
        polish::polish(&mut candidates, upper);
        let ranking = efficient::efficient_set(&mut candidates);
        conclusion.evaluations += candidates.evaluations;
        conclusion.path = candidates.into_path(upper.best_score());
        if let Some(how) = ranking.efficient.first().and_then(|best| unbounded_at(lower, best)) {
            let reason = Some(format!("The game looks unbounded: the leader keeps gaining {how}."));
            return Conclusion { reason, checked: Vec::new(), ..conclusion };
        }
        conclusion.checked = check(&ranking.efficient);
        if conclusion.checked.is_empty() || conclusion.checked.iter().any(|(_, report)| report.is_equilibrium()) {
            let passed = check(&ranking.set_aside).into_iter().filter(|(_, report)| report.is_equilibrium());
            conclusion.set_aside = passed.map(|(solution, _)| solution).collect();
            break;
        }
    }
    conclusion
}

/// In what way the leader's payoff grows without limit at `response`, if it does.
fn unbounded_at(lower: &Lower, response: &Response) -> Option<String> {
    let (compiled, variables) = (&lower.compiled, lower.compiled.game.variables());
    if let Some(variable) = compiled.escaped(&response.point) {
        return Some(format!("as {} runs off to infinity", variables[variable].name));
    }
    let (point, mut scratch) = (compiled.variables(&response.point), Default::default());
    let scale = |axis: usize| variables[axis].bounds().scale(point[axis]);
    let is_at_pole = is_pole(point, scale, |at| compiled.leader.cost(&mut scratch, at));
    is_at_pole.then(|| format!("on the way to a pole at {}", crate::number::tuple(point, 5)))
}
