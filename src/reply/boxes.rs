//! Branch and bound over intervals. A well too narrow for any sample to hit still lowers the bound
//! of the box around it, so splitting the most promising box leads straight there.

use super::{Optimum, Responder, Searcher};
use crate::formula::Interval;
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
fn split_point(range: Interval) -> f64 {
    let (low, high) = if range.high - range.low > 100.0 { (range.low.asinh(), range.high.asinh()) } else { (0.0, 0.0) };
    if high - low > 8.0 { (low + 0.49 * (high - low)).sinh() } else { range.low + 0.49 * (range.high - range.low) }
}

impl Responder {
    /// Splits up to `budget` boxes, descending from any centre that beats the best of `optima`.
    pub(super) fn search_boxes(&self, searcher: &mut Searcher, budget: usize, optima: &mut Vec<Optimum>) {
        let n = self.variables.len();
        let mut ranges: Vec<Interval> =
            self.extents.iter().map(|e| Interval::new(e.low.max(e.from - 1e6), e.high.min(e.to + 1e6))).collect();
        let mut cells = BinaryHeap::from([Cell { bound: f64::NEG_INFINITY, first: 0 }]);
        let mut centre = vec![0.0; n];
        let mut descents = 2 + budget / 100;
        for left in (0..budget).rev() {
            let to_beat =
                optima.first().and_then(|best| Some(best.score.feasible_cost()? - best.tie)).unwrap_or(f64::INFINITY);
            let Some(cell) = cells.pop().filter(|cell| cell.bound < to_beat) else { return };
            let own = cell.first..cell.first + n;
            centre.iter_mut().zip(&ranges[own.clone()]).for_each(|(at, &range)| *at = split_point(range));
            // No centre meets an equality, so the leading box is also tried now and then regardless.
            if left % 200 == 0 || (descents > 0 && self.is_cheaper(searcher, &centre, to_beat)) {
                descents = descents.saturating_sub(1);
                let found = self.descend(searcher, &centre, left > 0);
                self.collect(optima, found);
            }
            let span = |d: &usize| {
                let range = ranges[cell.first + d];
                (range.high - range.low) / self.extents[*d].width().clamp(1e-300, 1e4)
            };
            let widest = (0..n).max_by(|a, b| span(a).total_cmp(&span(b))).unwrap_or(0);
            let whole = ranges[cell.first + widest];
            for half in [Interval::new(whole.low, centre[widest]), Interval::new(centre[widest], whole.high)] {
                let first = ranges.len();
                ranges.extend_from_within(own.clone());
                ranges[first + widest] = half;
                let bound = self.lower_bound(searcher, &ranges[first..]);
                if bound < to_beat && half != whole {
                    cells.push(Cell { bound, first });
                }
            }
        }
    }

    fn is_cheaper(&self, searcher: &mut Searcher, at: &[f64], to_beat: f64) -> bool {
        searcher.evaluations += 1;
        self.exact.evaluate(&mut searcher.exact, at);
        let value = |row| self.exact.value(&searcher.exact, row);
        value(0) < to_beat && (1..).zip(&self.equalities).all(|(row, &equality)| !equality && value(row) <= 0.0)
    }

    fn lower_bound(&self, searcher: &mut Searcher, ranges: &[Interval]) -> f64 {
        self.exact.enclose(&mut searcher.exact, ranges);
        let range = |row| self.exact.enclosure(&searcher.exact, row);
        let is_infeasible = (1..).zip(&self.equalities).any(|(row, &equality)| range(row).rules_out(equality));
        if is_infeasible { f64::INFINITY } else { range(0).low }
    }
}
