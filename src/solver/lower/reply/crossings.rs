//! A follower's search from piece to piece, where its formulas jump: a neighbourhood search over the levels.
//!
//! A descent never climbs a jump, and a piece may be too thin for any sample, as "do not enter" at q = 0 is. So from the
//! best reply each jump is crossed either way, and the piece beyond is solved, until none of them is better.

use super::local::{LocalSearch, Reply};

use crate::solver::budgets::jumps::reply_rounds;
use crate::solver::compiled::Crossing;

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
    let found = local.descend(&start);
    let is_gain = found.score.beats_by(best.score, best.tie) && !found.is_unbounded;
    local.collect(replies, found);
    is_gain
}
