//! The polish where derivatives mislead: at jumps, cusps and the edge of a domain.

use crate::game::Extent;
use crate::numeric::nelder_mead;
use crate::solver::budgets::{Effort, refine as budget};
use crate::solver::lower::{Followers, Objective, Plan, Response};

use crate::solver::tolerances::leader::DIRECT_SEARCH_TIES;

/// A Nelder–Mead search over x, if a small step along some axis shows that there is a gain.
pub(super) fn direct_search(
    followers: &mut Followers,
    start: &Response,
    steps_an_axis: usize,
    plan: Plan,
) -> Option<Response> {
    let compiled = followers.compiled();
    let projection = followers.projection();
    // A whole number has no small step, and a recourse is chosen anew after every one.
    let scale = |(axis, extent): (usize, &Extent)| {
        let is_recourse = compiled.recourse.as_ref().is_some_and(|it| it.holds(axis));
        match is_recourse || compiled.game.variables()[axis].is_whole {
            true => 0.0,
            false => extent.bounds().scale(start.point[axis]),
        }
    };
    let scales: Vec<f64> = compiled
        .leader
        .space
        .iter()
        .enumerate()
        .map(scale)
        .collect();
    let quick = plan.with(Effort::Minimal);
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
    let movable = (0..scales.len()).filter(|&axis| scales[axis] > 0.0);
    let axes = movable.take(budget::POLLED_AXES);
    let mut polls = budget::POLL_STEPS
        .into_iter()
        .flat_map(|step| axes.clone().map(move |axis| (step, axis)));
    let mut x = polls.find_map(|(step, axis)| {
        let mut x = start.point.x().to_vec();
        x[axis] += step * scales[axis];
        visit(&mut x).beats_by(start.score, bar).then_some(x)
    })?;
    let steps: Vec<f64> = scales
        .iter()
        .map(|scale| budget::NELDER_MEAD_SPREAD * scale)
        .collect();
    nelder_mead(
        &mut x,
        &steps,
        budget::nelder_mead_steps(steps_an_axis * scales.len(), compiled.mpec.size()),
        visit,
    );
    let found = followers
        .active_set()
        .minimise(&best.point, Objective::LEADER, plan)
        .map(|found| found.response);
    Some(
        found
            .filter(|found| !best.score.beats_by(found.score, bar))
            .unwrap_or(best),
    )
}
