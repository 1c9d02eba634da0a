//! From what the leader's swarm found to the exact optima. Every search here starts where the swarm has been.

use super::candidates::Candidates;
use super::direct::direct_search;
use super::hopping::hop_basins;
use super::neighbours::search_neighbours;
use super::patches::search_patches;
use crate::optimiser::Trend;
use crate::solver::budgets::{Effort, MANY_VARIABLES, refine as budget};
use crate::solver::compiled::Point;
use crate::solver::lower::{Followers, Objective, Plan, Response};
use crate::solver::path::Search;
use crate::solver::tolerances::leader::SAME_PEAK;
use crate::solver::upper::{Archive, Upper};
use std::sync::Arc;

pub(super) fn polish(candidates: &mut Candidates, upper: &Upper) {
    let peaks: Vec<&Arc<Response>> = upper.best().into_iter().chain(upper.peaks()).collect();
    let has_several_basins =
        descend_from_niches(candidates, &peaks, &upper.archive, candidates.breadth());
    // The swarm's best is already confirmed, so nothing worse may be reported.
    let first = candidates.ranked.first();
    let fallback = upper
        .best()
        .filter(|best| first.is_none_or(|first| best.beats(first, 1.0)));
    candidates.confirm_and_add(
        fallback
            .map(|best| Response::clone(best))
            .into_iter()
            .collect(),
    );
    // The polish goes by its own descents, so that it is the same after every optimiser.
    let has_many_variables = candidates.compiled.leader.space.len() >= MANY_VARIABLES;
    if has_several_basins && has_many_variables && upper.is_top_rare() {
        descend_from_trend(candidates);
        if candidates.projection.has_constraints() {
            hop_basins(candidates);
        }
    }
    intensify(candidates);
}

/// Polishes one of a game's independent parts, from its `best` in the swarm and its `archive`.
pub(super) fn polish_part(
    candidates: &mut Candidates,
    best: Option<&Arc<Response>>,
    archive: &Archive,
) {
    descend_from_niches(candidates, best.as_slice(), archive, candidates.breadth());
    intensify(candidates);
}

/// Polishes one point that has already been descended from.
pub(super) fn polish_one(candidates: &mut Candidates, start: &Response) {
    candidates.confirm_and_add(vec![start.clone()]);
    intensify(candidates);
}

/// A multistart from the `peaks`, the best first, and from up to `breadth` niches. Where derivatives give out, a direct
/// search goes on. Returns whether the descents ended in several basins.
fn descend_from_niches(
    candidates: &mut Candidates,
    peaks: &[&Arc<Response>],
    archive: &Archive,
    breadth: usize,
) -> bool {
    let niches = archive.niches(breadth);
    let starts = peaks.iter().copied().chain(&niches).map(|start| &**start);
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
        let search = if index == 0 {
            Search::FromBest
        } else {
            Search::FromNiche
        };
        candidates.record(search, start, reached);
    }
    candidates.confirm_and_add(found.iter().map(|(reached, _)| reached.clone()).collect());
    search_patches(candidates, archive);
    let mut reached: Vec<Response> = found.iter().map(|(reached, _)| reached.clone()).collect();
    reached.sort_by(|a, b| a.score.order(b.score));
    search_neighbours(candidates, &reached);

    let mut stuck: Vec<&Response> = found
        .iter()
        .filter(|(reached, is_converged)| !is_converged && reached.score.is_feasible())
        .map(|(reached, _)| reached)
        .collect();
    stuck.sort_by(|a, b| a.score.order(b.score));
    let stuck = candidates.distinct(stuck.into_iter(), budget::dear_starts(breadth));
    let found = candidates.search_from(Search::Direct, &stuck, |followers, start, plan| {
        direct_search(followers, start, budget::NELDER_MEAD_STEPS_FROM_NICHE, plan)
    });
    candidates.confirm_and_add(found);
    let is_lesser = |peak: &Response| {
        peak.score.is_feasible()
            && reached[0]
                .score
                .beats_by(peak.score, SAME_PEAK * peak.scale)
    };
    reached.iter().any(is_lesser)
}

/// Under many small hills, the bottom of the trend is near the best of them.
fn descend_from_trend(candidates: &mut Candidates) {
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
        let response = followers.respond(&x, &[&best.point], plan.with(Effort::MINIMAL));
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
        Some(descend(followers, &x, &best.point, plan.with(Effort::QUICK)).0)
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
fn intensify(candidates: &mut Candidates) {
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
            let found = if searches[index] == Search::Direct {
                direct_search(followers, &best, budget::NELDER_MEAD_STEPS_FROM_BEST, plan)
            } else {
                let found = followers
                    .active_set()
                    .minimise(&best.point, exhaustive, plan);
                found.map(|found| found.response)
            };
            found
                .filter(|found| found.beats(&best, 1.0))
                .map(|gain| (searches[index], gain))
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
