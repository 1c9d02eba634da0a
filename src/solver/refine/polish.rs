//! From what the leader's swarm found to the exact optima. Every search here starts where the swarm has been.

use super::branching::branch_and_bound;
use super::candidates::Candidates;
use super::direct::direct_search;
use super::hopping::hop_basins;
use super::patches::search_patches;
use crate::solver::budgets::{Effort, MANY_VARIABLES, refine as budget};
use crate::solver::compiled::Point;
use crate::solver::lower::{Followers, Objective, Plan, Response};
use crate::solver::path::Search;
use crate::solver::upper::Upper;

pub(super) fn polish(candidates: &mut Candidates, upper: &Upper) {
    let projection = candidates.projection;
    let breadth = candidates.breadth();
    let niches = upper.archive.niches(breadth);
    let starts = upper
        .best()
        .into_iter()
        .chain(upper.peaks())
        .chain(&niches)
        .map(|start| &**start);
    let starts = candidates.distinct(starts, usize::MAX);
    let found = candidates.each(starts.len(), |followers, index, plan| {
        let start = &starts[index].point;
        [descend(
            followers,
            start.x(),
            start,
            plan.with(Effort::QUICK),
        )]
    });
    for (index, (start, (reached, _))) in starts.iter().zip(&found).enumerate() {
        candidates.record(
            if index == 0 {
                Search::FromBest
            } else {
                Search::FromNiche
            },
            start,
            reached,
        );
    }
    candidates.confirm_and_add(found.iter().map(|(reached, _)| reached.clone()).collect());

    search_patches(candidates, &upper.archive);

    let mut stuck: Vec<&Response> = found
        .iter()
        .filter(|(reached, is_converged)| !is_converged && reached.score.is_feasible())
        .map(|(reached, _)| reached)
        .collect();
    stuck.sort_by(|a, b| a.score.order(b.score));
    let stuck = candidates.distinct(stuck.into_iter(), budget::dear_starts(breadth));
    let found = candidates.search_from(Search::Direct, &stuck, |followers, start, plan| {
        direct_search(
            followers,
            projection,
            start,
            budget::NELDER_MEAD_STEPS_FROM_NICHE,
            plan,
        )
    });
    candidates.confirm_and_add(found);

    // The swarm's best is already confirmed, so nothing worse may be reported.
    let fallback = upper.best().filter(|best| {
        candidates
            .ranked
            .first()
            .is_none_or(|first| best.beats(first, 1.0))
    });
    candidates.confirm_and_add(
        fallback
            .map(|best| Response::clone(best))
            .into_iter()
            .collect(),
    );
    if upper.is_unsettled() {
        descend_from_trend(candidates, upper);
        if projection.has_constraints() && candidates.compiled.leader.space.len() >= MANY_VARIABLES
        {
            hop_basins(candidates);
        }
    }
    for round in 0..budget::INTENSIFYING_ROUNDS {
        if !intensify(candidates, upper.best().map(|best| &**best), round == 0) {
            break;
        }
    }
}

/// Polishes one point that has already been descended from.
pub(super) fn polish_one(candidates: &mut Candidates, start: &Response) {
    candidates.confirm_and_add(vec![start.clone()]);
    for _ in 0..budget::INTENSIFYING_ROUNDS {
        if !intensify(candidates, None, false) {
            break;
        }
    }
}

/// Under many small hills, the bottom of the trend is near the best of them.
fn descend_from_trend(candidates: &mut Candidates, upper: &Upper) {
    let Some((mut x, best)) = upper.trend_bottom().zip(upper.best()) else {
        return;
    };
    candidates.projection.project(&mut x);
    let found = candidates.search_from(Search::FromTrend, &[best], |followers, best, plan| {
        Some(descend(followers, &x, &best.point, plan.with(Effort::QUICK)).0)
    });
    candidates.confirm_and_add(found);
}

/// The better of the true response at `x` and a local search from there, and whether that is a local optimum.
pub(super) fn descend(
    followers: &mut Followers,
    x: &[f64],
    warm: &Point,
    plan: Plan,
) -> (Response, bool) {
    let here = followers.respond(x, &[warm], plan);
    match followers
        .active_set()
        .minimise(&here.point, Objective::LEADER, plan)
    {
        Some(found) if !here.beats(&found.response, 1.0) => (found.response, found.is_converged),
        _ => (here, false),
    }
}

/// Searches harder from the best point, or else from the swarm's least infeasible. True if that gained.
fn intensify(
    candidates: &mut Candidates,
    of_swarm: Option<&Response>,
    with_branching: bool,
) -> bool {
    let projection = candidates.projection;
    let best = candidates.ranked.first().cloned();
    let can_branch = with_branching
        && !candidates.compiled.followers.is_empty()
        && budget::branching_nodes(candidates.compiled.mpec.size()) > 0;
    let searches = [Search::ActiveSets, Search::Direct, Search::Branching];
    let found = candidates.each(
        searches.len() - usize::from(!can_branch),
        |followers, index, plan| {
            let exhaustive = Objective {
                is_exhaustive: true,
                ..Objective::LEADER
            };
            [match (searches[index], &best) {
                (Search::ActiveSets, Some(best)) => followers
                    .active_set()
                    .minimise(&best.point, exhaustive, plan)
                    .map(|found| found.response),
                (Search::Direct, Some(best)) => direct_search(
                    followers,
                    projection,
                    best,
                    budget::NELDER_MEAD_STEPS_FROM_BEST,
                    plan,
                ),
                (Search::Branching, _) => {
                    branch_and_bound(followers, best.as_ref(), plan.with(Effort::QUICK))
                }
                _ => None,
            }]
        },
    );
    let is_gain = |response: &Response| best.as_ref().is_none_or(|best| response.beats(best, 1.0));
    let mut gains = Vec::new();
    for (search, gain) in searches
        .into_iter()
        .zip(found.into_iter().map(|found| found.filter(is_gain)))
    {
        // Branching is not local, so it is shown even when it finds nothing.
        if let Some(from) = best
            .as_ref()
            .or(of_swarm)
            .filter(|_| gain.is_some() || search == Search::Branching)
        {
            candidates.record(search, from, gain.as_ref().unwrap_or(from));
        }
        gains.extend(gain);
    }
    candidates.confirm_and_add(gains);
    candidates.ranked.first().is_some_and(is_gain)
}
