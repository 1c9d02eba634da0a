//! The polish's local searches over (x, y, λ).

use super::candidates::Candidates;
use super::direct::direct_search;
use super::stages::{ACTIVE_SETS, DIRECT_SEARCH};
use crate::optimiser::Trend;
use crate::solver::budgets::{Effort, refine as budget};
use crate::solver::compiled::Point;
use crate::solver::lower::{Followers, Objective, Plan, Response};
use crate::solver::path::Search;
use crate::solver::upper::Archive;

/// A multistart from the `peaks`, the best first, and from the archive's niches. Gives where each ended, the best
/// first, and whether that is a local optimum.
pub(super) fn descend_from_niches(
    candidates: &mut Candidates,
    peaks: &[&Response],
    archive: &Archive,
) -> Vec<(Response, bool)> {
    let niches = archive.niches(candidates.breadth());
    let starts = peaks
        .iter()
        .copied()
        .chain(niches.iter().map(|niche| &**niche));
    let starts = candidates.distinct(starts, usize::MAX);
    let mut found = candidates.each(starts.len(), |followers, index, plan| {
        let start = &starts[index].point;
        [descend(
            followers,
            start.x(),
            start,
            plan.with(Effort::Quick),
        )]
    });
    for (index, (start, (reached, _))) in starts.iter().zip(&found).enumerate() {
        let search = if index == 0 {
            Search::FromBest
        } else {
            Search::FromNiche
        };
        candidates.record(search, start, reached);
    }
    candidates.confirm_and_add(found.iter().map(|(reached, _)| reached.clone()).collect());
    found.sort_by(|a, b| a.0.score.order(b.0.score));
    found
}

/// The *trend* is the bowl that best fits moves drawn at random. Under many small hills, its bottom is near the best.
pub(super) fn descend_from_trend(candidates: &mut Candidates) {
    let space = &candidates.compiled.leader.space;
    let Some(best) = candidates
        .ranked
        .first()
        .filter(|_| Trend::suits(space))
        .cloned()
    else {
        return;
    };
    let mut trend = Trend::new(space);
    let projection = candidates.projection;
    let count = budget::trend_samples(trend.terms(), candidates.compiled.mpec.size());
    let samples = candidates.each(count, |followers, _, plan| {
        let mut stream = plan.key.stream();
        let mut x: Vec<f64> = space
            .iter()
            .map(|extent| extent.at(stream.uniform()))
            .collect();
        projection.project(&mut x);
        let response = followers.respond(&x, &[&best.point], plan.with(Effort::Minimal));
        response.score.feasible_cost().map(|cost| (x, cost))
    });
    for (x, cost) in samples {
        trend.add(space, x.into_iter(), cost);
    }
    let Some(mut x) = trend.bottom(space) else {
        return;
    };
    projection.project(&mut x);
    let found = candidates.search_from(Search::FromTrend, &[&best], |followers, best, plan| {
        Some(descend(followers, &x, &best.point, plan.with(Effort::Quick)).0)
    });
    candidates.confirm_and_add(found);
}

/// The better of the true response at `x` and a local search from there, and whether that is a local optimum.
pub(in crate::solver) fn descend(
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

/// Searches harder from the best point, for as long as that gains: over every neighbouring active set, and directly.
pub(super) fn intensify(candidates: &mut Candidates) {
    let exhaustive = Objective {
        is_exhaustive: true,
        ..Objective::LEADER
    };
    let searches = [Search::ActiveSets, Search::Direct];
    for _ in 0..budget::INTENSIFYING_ROUNDS {
        let Some(best) = candidates.ranked.first().cloned() else {
            return;
        };
        let gains = candidates.each(searches.len(), |followers, index, plan| {
            let found = match searches[index] {
                Search::Direct => DIRECT_SEARCH.run(|| {
                    direct_search(followers, &best, budget::NELDER_MEAD_STEPS_FROM_BEST, plan)
                }),
                _ => ACTIVE_SETS.run(|| {
                    Some(
                        followers
                            .active_set()
                            .minimise(&best.point, exhaustive, plan)?
                            .response,
                    )
                }),
            };
            let gain = found.flatten().filter(|found| found.beats(&best, 1.0));
            gain.map(|gain| (searches[index], gain))
        });
        for (search, gain) in &gains {
            candidates.record(*search, &best, gain);
        }
        candidates.confirm_and_add(gains.into_iter().map(|(_, gain)| gain).collect());
        if !candidates.ranked[0].beats(&best, 1.0) {
            return;
        }
    }
}
