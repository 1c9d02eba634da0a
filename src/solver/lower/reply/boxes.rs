//! Branch and bound over intervals. A well too narrow for any sample to hit still lowers the bound
//! of the box around it, so splitting the most promising box leads straight there.

use super::local::{LocalSearch, Reply};
use crate::formula::Interval;
use crate::solver::budgets::boxes::*;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Cell {
    /// No feasible move in the cell costs less.
    bound: f64,
    /// Where its ranges start in the shared list.
    first: usize,
}

impl Ord for Cell {
    /// The heap's top has the least bound, and among equals is the oldest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.first.cmp(&self.first))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Cell {}

/// Where a range is split: a little off centre, and towards zero if it spans many scales.
fn split_point(range: Interval, unit: f64) -> f64 {
    let (low, high) = if range.high - range.low > WIDE * unit {
        ((range.low / unit).asinh(), (range.high / unit).asinh())
    } else {
        (0.0, 0.0)
    };
    if high - low > MANY_SCALES {
        unit * (low + SPLIT * (high - low)).sinh()
    } else {
        range.low + SPLIT * (range.high - range.low)
    }
}

/// Splits up to `budget` boxes, descending from any centre that beats the best of `replies`.
pub(super) fn search_boxes(local: &mut LocalSearch, budget: usize, replies: &mut Vec<Reply>) {
    let follower = local.follower;
    let n = follower.variables.len();
    let mut ranges: Vec<Interval> = follower
        .extents
        .iter()
        .map(|e| Interval::new(e.low.max(e.from - REACH * e.unit), e.high.min(e.to + REACH * e.unit)))
        .collect();
    let mut cells = BinaryHeap::from([Cell { bound: f64::NEG_INFINITY, first: 0 }]);
    let mut centre = vec![0.0; n];
    let mut descents = descents(budget);
    for left in (0..budget).rev() {
        let to_beat =
            replies.first().and_then(|best| Some(best.score.feasible_cost()? - best.tie)).unwrap_or(f64::INFINITY);
        let Some(cell) = cells.pop().filter(|cell| cell.bound < to_beat) else { return };
        let own = cell.first..cell.first + n;
        for ((at, &range), extent) in centre.iter_mut().zip(&ranges[own.clone()]).zip(&follower.extents) {
            *at = split_point(range, extent.unit);
        }
        // No centre meets an equality, so the leading box is also tried now and then regardless.
        if left % BOXES_PER_BLIND_DESCENT == 0 || (descents > 0 && local.is_cheaper(&centre, to_beat)) {
            descents = descents.saturating_sub(1);
            let found = local.descend(&centre, left > 0);
            local.collect(replies, found);
        }
        let span = |d: &usize| {
            let range = ranges[cell.first + d];
            (range.high - range.low) / follower.extents[*d].width().clamp(1e-300, WIDEST * follower.extents[*d].unit)
        };
        let widest = (0..n).max_by(|a, b| span(a).total_cmp(&span(b))).unwrap_or(0);
        let whole = ranges[cell.first + widest];
        for half in [Interval::new(whole.low, centre[widest]), Interval::new(centre[widest], whole.high)] {
            let first = ranges.len();
            ranges.extend_from_within(own.clone());
            ranges[first + widest] = half;
            let bound = local.lower_bound(&ranges[first..]);
            if bound < to_beat && half != whole {
                cells.push(Cell { bound, first });
            }
        }
    }
}
