//! A follower's search from piece to piece, where its formulas jump: a neighbourhood search over the levels.
//!
//! A descent never climbs a jump, and a piece may be too thin for any sample, as "do not enter" at q = 0 is. So from the
//! best reply each jump is crossed either way, and the piece beyond is solved, until none of them is better.

use super::local::{LocalSearch, Reply};
use super::stages::STEPPING_DOWN;
use crate::solver::budgets::jumps::reply_rounds;
use crate::solver::compiled::Crossing;

/// The optimum of a piece is no local optimum if it lies on an edge beyond which the cost goes on falling, as between
/// two tiers of a tariff. This follows it over such edges.
pub(super) fn step_down_jumps(local: &mut LocalSearch, mut found: Reply) -> Reply {
    let Some(jumps) = &local.follower.jumps else {
        return found;
    };
    for _ in 0..reply_rounds(jumps.steps.len()) {
        let beyond = || {
            jumps
                .crossings()
                .find_map(|crossing| beyond_edge(local, &found, crossing))
        };
        match STEPPING_DOWN.run(beyond).flatten() {
            Some(better) => found = better,
            None => break,
        }
    }
    found
}

/// The optimum of the piece that `from` touches by `crossing`, if the way there is no step up and it is better.
fn beyond_edge(local: &mut LocalSearch, from: &Reply, crossing: Crossing) -> Option<Reply> {
    let mut stairs = local.stairs().filter(|_| from.score.is_feasible())?;
    stairs.touches(&from.at, crossing).then_some(())?;
    let start = stairs.crossed(&from.at, crossing)?;
    let start = local.assess(start);
    let is_step_up = from.score.beats_by(start.score, from.tie.max(start.tie));
    let found = (!is_step_up).then(|| local.descend_on_piece(&start.at, false))?;
    found.score.beats_by(from.score, 0.0).then_some(found)
}

/// Adds to `replies` the optima of the pieces around their best.
pub(super) fn cross_jumps(local: &mut LocalSearch, replies: &mut Vec<Reply>) {
    let Some(jumps) = &local.follower.jumps else {
        return;
    };
    let mut solved = Vec::new();
    for _ in 0..reply_rounds(jumps.steps.len()) {
        let mut has_gained = false;
        for mut crossing in jumps.crossings() {
            // Doubling the stride gets along a long staircase quickly.
            while gains_by(local, crossing, &mut solved, replies) {
                has_gained = true;
                crossing.stride *= 2.0;
            }
        }
        if !has_gained {
            return;
        }
    }
}

/// Solves the piece that `crossing` leads to from the best reply, unless its levels are among those `solved`.
fn gains_by(
    local: &mut LocalSearch,
    crossing: Crossing,
    solved: &mut Vec<Vec<f64>>,
    replies: &mut Vec<Reply>,
) -> bool {
    let Some((best, mut stairs)) = replies.first().zip(local.stairs()) else {
        return false;
    };
    let Some(start) = stairs.crossed(&best.at, crossing) else {
        return false;
    };
    let levels = stairs.levels(&start);
    if solved.contains(&levels) {
        return false;
    }
    solved.extend([stairs.levels(&best.at), levels]);
    let found = local.descend(&start, false);
    let is_gain = found.score.beats_by(best.score, best.tie) && !found.is_unbounded;
    local.collect(replies, found);
    is_gain
}
