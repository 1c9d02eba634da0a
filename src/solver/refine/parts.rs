//! The polish of a game that falls into independent parts: each part is polished as a game of its own, from what the
//! swarm saw of it, and the best of each are put together.

use super::candidates::Candidates;
use super::efficient::{Ranking, efficient_set, rank};
use crate::solver::budgets::parts::{MOST_STEPS, MOST_TIES};
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Part, Plan, Response};
use crate::solver::path::Search;

/// `polish` is given each part's own candidates, with its number. The path starts from `start`.
pub(super) fn polish_parts(
    candidates: &mut Candidates,
    start: &Response,
    polish: impl Fn(&mut Candidates, usize) + Sync + Send,
) -> Ranking {
    let parts = &candidates.lower.parts;
    let polished: Vec<(Vec<Response>, Evaluations)> =
        candidates.each(parts.len(), |_, index, plan| {
            let refutations = plan.refutations.within(&parts[index]);
            let mut own = Candidates::new(
                &parts[index].lower,
                Plan {
                    refutations: &refutations,
                    ..plan
                },
            );
            polish(&mut own, index);
            [(efficient_set(&mut own).efficient, own.evaluations)]
        });
    let mut efficient = Vec::new();
    for (responses, evaluations) in polished {
        candidates.evaluations += evaluations;
        efficient.push(responses);
    }
    if efficient.len() < parts.len() || efficient.iter().any(Vec::is_empty) {
        return Ranking::default();
    }
    let answers: Vec<(&Part, &Response)> = parts
        .iter()
        .zip(efficient.iter().map(|own| &own[0]))
        .collect();
    let mut best = start.clone();
    for step in answers.chunks(parts.len().div_ceil(MOST_STEPS)) {
        let next = replaced(candidates, &best, step);
        candidates.record(Search::Parts, &best, &next);
        best = next;
    }
    // The combinations of the parts' ties are too many to list, so each differs from the first in one part.
    let ties = parts
        .iter()
        .zip(&efficient)
        .flat_map(|(part, own)| own[1..].iter().map(move |tie| (part, tie)));
    for tie in ties.take(MOST_TIES) {
        candidates.add(replaced(candidates, &best, &[tie]));
    }
    candidates.add(best);
    rank(candidates)
}

/// `whole` with other answers in some parts.
fn replaced(candidates: &Candidates, whole: &Response, answers: &[(&Part, &Response)]) -> Response {
    let mut point = whole.point.clone();
    for (part, answer) in answers {
        part.put_into(&mut point, &answer.point);
    }
    candidates
        .lower
        .with(|followers| followers.nash().scored(point))
        .0
}
