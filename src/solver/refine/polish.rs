//! From what the leader's swarm found to the exact optima.

use super::branch::branch_and_bound;
use super::candidates::Candidates;
use crate::numeric::simplex_search;
use crate::solver::budgets::{Effort, refine as budget};
use crate::solver::compiled::{Compiled, Follower};
use crate::solver::lower::{Followers, LocalSearch, Objective, Plan, Response, search_globally};
use crate::solver::projection::Projection;
use crate::solver::tolerances::leader::DIRECT_SEARCH_TIES;
use crate::solver::upper::Upper;
use std::sync::Arc;

pub(super) fn polish(candidates: &mut Candidates, upper: &Upper) {
    let (compiled, projection, breadth) = (candidates.compiled, candidates.projection, candidates.breadth());
    let starts: Vec<Arc<Response>> = upper.best().cloned().into_iter().chain(upper.archive.niches(breadth)).collect();
    let found = candidates.each(1 + starts.len() + breadth, |followers, index, plan| {
        let plan = plan.with(Effort::QUICK);
        match index.checked_sub(1).map(|index| starts.get(index)) {
            None => wells(compiled, plan).iter().flat_map(|start| both_ways(followers, start, true, plan)).collect(),
            Some(Some(start)) => vec![improve(followers, &start.point, plan)],
            Some(None) => from_anywhere(followers, index, plan),
        }
    });
    let mut unconverged: Vec<Response> =
        found.iter().filter(|(_, is_converged)| !is_converged).map(|(response, _)| response.clone()).collect();
    let mut optima: Vec<(f64, f64)> =
        found.iter().filter_map(|(response, _)| Some((response.score.feasible_cost()?, response.tie))).collect();
    optima.sort_by(|a, b| a.0.total_cmp(&b.0));
    optima.dedup_by(|a, b| (a.0 - b.0).abs() <= 1e4 * b.1);
    candidates.confirm_and_add(found.into_iter().map(|(response, _)| response).collect());

    unconverged.sort_by(|a, b| a.score.order(b.score));
    let mut distinct: Vec<Response> = Vec::new();
    for response in unconverged.into_iter().filter(|response| response.score.is_feasible()) {
        if distinct.len() < breadth.div_ceil(4) && !distinct.iter().any(|known| candidates.is_same(known, &response)) {
            distinct.push(response);
        }
    }
    let found = candidates.each(distinct.len(), |followers, index, plan| {
        direct_search(followers, projection, &distinct[index], 40, plan)
    });
    candidates.confirm_and_add(found);
    // The swarm's best is already confirmed, so nothing worse may be reported.
    let fallback = upper.best().filter(|best| candidates.ranked.first().is_none_or(|first| best.beats(first, 1.0)));
    candidates.confirm_and_add(fallback.map(|best| Response::clone(best)).into_iter().collect());
    let (mut rounds, hops) = (0, if optima.len() > 5 { breadth } else { 0 });
    while intensify(candidates, rounds == 0, hops) && rounds < 6 {
        rounds += 1;
    }
}

fn intensify(candidates: &mut Candidates, with_branching: bool, hops: usize) -> bool {
    let (compiled, projection, best) = (candidates.compiled, candidates.projection, candidates.ranked.first().cloned());
    let found = candidates.each(3 + hops, |followers, job, plan| match job {
        0 => Some(
            followers
                .active_set()
                .minimise(&best.as_ref()?.point, Objective { is_exhaustive: true, ..Objective::LEADER }, plan)?
                .response,
        ),
        1 => direct_search(followers, projection, best.as_ref()?, 200, plan),
        2 => with_branching.then(|| branch_and_bound(followers, best.as_ref(), plan.with(Effort::QUICK)))?,
        _ => {
            let (mut start, mut stream) = (best.as_ref()?.point.clone(), plan.key.stream());
            let reach = 0.3 * 0.2f64.powf(stream.uniform());
            for (at, extent) in start.iter_mut().zip(&compiled.leader.space) {
                *at = extent.clamp(*at + reach * extent.width() * (stream.uniform() - stream.uniform()));
            }
            Some(improve(followers, &start, plan.with(Effort::MINIMAL)).0)
        }
    });
    let is_gain = |response: &Response| best.as_ref().is_none_or(|best| response.beats(best, 1.0));
    candidates.confirm_and_add(found.into_iter().filter(is_gain).collect());
    candidates.ranked.first().is_some_and(is_gain)
}

/// The better of the true response at `start`'s x and a local search from there, and whether that is a local optimum.
fn improve(followers: &mut Followers, start: &[f64], plan: Plan) -> (Response, bool) {
    let here = followers.respond(followers.compiled().x(start), &[start], plan);
    match followers.active_set().minimise(&here.point, Objective::LEADER, plan) {
        Some(found) if !here.beats(&found.response, 1.0) => (found.response, found.is_converged),
        _ => (here, false),
    }
}

fn wells(compiled: &Compiled, plan: Plan) -> Vec<Vec<f64>> {
    let game = &compiled.game;
    if game.variables().len() > 8 || game.graph().degree(game.leader().cost, |_| true) < u32::MAX {
        return Vec::new();
    }
    let (relaxation, mut buffers, mut optima) = (Follower::high_point(game), Default::default(), Vec::new());
    search_globally(
        &mut LocalSearch::at(&relaxation, &mut buffers, &[]),
        Effort::CHECK,
        &mut plan.key.stream(),
        &mut optima,
    );
    let inside =
        |at: &[f64]| at.iter().zip(game.variables()).map(|(&at, v)| v.extent.capped().clamp(at)).collect::<Vec<_>>();
    optima.iter().take(4).map(|optimum| compiled.blank_point(&inside(&optimum.at))).collect()
}

fn from_anywhere(followers: &mut Followers, index: usize, plan: Plan) -> Vec<(Response, bool)> {
    let (compiled, mut stream) = (followers.compiled(), plan.key.stream());
    let zoom = stream.uniform();
    let mut start = compiled.blank_point(&[]);
    start.iter_mut().zip(compiled.game.variables()).for_each(|(at, v)| *at = v.extent.zoomed(stream.uniform(), zoom));
    let objective = if index.is_multiple_of(3) { Objective::LEADER } else { Objective::NEAREST };
    let start = followers.active_set().relaxed(&start, objective).unwrap_or(start);
    both_ways(followers, &start, index.is_multiple_of(3), plan)
}

fn both_ways(followers: &mut Followers, start: &[f64], always: bool, plan: Plan) -> Vec<(Response, bool)> {
    let direct = followers
        .active_set()
        .minimise(start, Objective::LEADER, plan)
        .map(|found| (found.response, found.is_converged));
    let answered = (always || direct.is_none()).then(|| improve(followers, start, plan));
    direct.into_iter().chain(answered).collect()
}

/// A search over x without derivatives, if a small step along some axis shows that there is a gain.
fn direct_search(
    followers: &mut Followers,
    projection: &Projection,
    start: &Response,
    steps_an_axis: usize,
    plan: Plan,
) -> Option<Response> {
    let compiled = followers.compiled();
    let scales: Vec<f64> =
        compiled.leader.space.iter().zip(&start.point).map(|(e, &at)| e.bounds().scale(at)).collect();
    // Only the strictest plan pays for its full search at every step.
    let quick = plan.with(if plan.effort == Some(Effort::CHECK) { Effort::CONFIRM } else { Effort::MINIMAL });
    let mut best = start.clone();
    let mut visit = |x: &mut [f64]| {
        if plan.executor.is_cancelled() {
            return best.score;
        }
        projection.project(x);
        let response = followers.respond(x, &[&best.point], quick);
        let score = response.score;
        if score.beats(best.score) {
            best = response;
        }
        score
    };
    let bar = DIRECT_SEARCH_TIES * start.tie;
    let axes = scales.len().min(budget::POLLED_AXES);
    let mut polls = budget::POLL_STEPS.into_iter().flat_map(|step| (0..axes).map(move |axis| (step, axis)));
    let mut x = polls.find_map(|(step, axis)| {
        let mut x = compiled.x(&start.point).to_vec();
        x[axis] += step * scales[axis];
        visit(&mut x).beats_by(start.score, bar).then_some(x)
    })?;
    let steps: Vec<f64> = scales.iter().map(|scale| budget::SIMPLEX_SIZE * scale).collect();
    simplex_search(&mut x, &steps, budget::simplex_steps(steps_an_axis * scales.len(), compiled.joint.size()), visit);
    let found = followers.active_set().minimise(&best.point, Objective::LEADER, plan).map(|found| found.response);
    Some(found.filter(|found| !best.score.beats_by(found.score, bar)).unwrap_or(best))
}
