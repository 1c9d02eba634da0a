//! A follower's exact reply in whole numbers: branch and bound (Land and Doig, 1960), which enumerates a small box whole.
//!
//! A box is dropped if its relaxation, in which whole numbers take any value, is infeasible or worse than the best
//! move. That is exact where the relaxation is convex. Elsewhere it is a guess, and the proof corrects it.

use super::local::{LocalSearch, Reply};
use crate::numeric::{Bounds, Score};
use crate::solver::budgets::lattice as budget;
use crate::solver::tolerances::lattice::*;

/// How many points `bounds` hold along the `wholes`.
pub(crate) fn count(bounds: &[Bounds], wholes: &[usize]) -> f64 {
    let values = |&own: &usize| bounds[own].high - bounds[own].low + 1.0;
    wholes.iter().map(values).product()
}

/// Every point of a box whose other variables are fixed, by column.
fn all_points(bounds: &[Bounds], count: usize) -> Vec<f64> {
    let mut columns = Vec::with_capacity(count * bounds.len());
    let mut run = 1;
    for range in bounds {
        let values = (range.high - range.low) as usize + 1;
        let first = columns.len();
        for value in 0..values {
            columns.resize(columns.len() + run, range.low + value as f64);
        }
        run *= values;
        while columns.len() < first + count {
            columns.extend_from_within(first..first + run);
        }
    }
    columns
}

struct BranchAndBound<'a, 'b> {
    local: &'a mut LocalSearch<'b>,
    replies: &'a mut Vec<Reply>,
    /// Boxes to examine, the next last, each with a move to start from.
    open: Vec<(Vec<Bounds>, Vec<f64>)>,
}

/// Adds the follower's best moves to `replies`, which may already hold some to beat.
pub(super) fn search_lattice(local: &mut LocalSearch, replies: &mut Vec<Reply>) {
    let follower = local.follower;
    if !follower.has_wholes() {
        return;
    }
    let bounds = follower.extents.iter().map(|it| it.bounds()).collect();
    let middle = follower.extents.iter().map(|it| it.zoomed(0.5, 1.0));
    let start = replies
        .first()
        .map_or(middle.collect(), |best| best.at.clone());
    let mut search = BranchAndBound {
        local,
        replies,
        open: vec![(bounds, start)],
    };
    for _ in 0..budget::NODES {
        let Some((bounds, start)) = search.open.pop() else {
            break;
        };
        search.examine(bounds, start);
    }
    replies.truncate(budget::TIES);
}

impl BranchAndBound<'_, '_> {
    fn examine(&mut self, bounds: Vec<Bounds>, mut start: Vec<f64>) {
        let follower = self.local.follower;
        let count = count(&bounds, &follower.wholes);
        start
            .iter_mut()
            .zip(&bounds)
            .for_each(|(at, it)| *at = it.clamp(*at));
        if follower.is_discrete() && count <= budget::ENUMERATED {
            return self.enumerate(&bounds, count as usize);
        }
        if count == 1.0 {
            return self.try_move(&start);
        }
        if count > budget::DESCENDED {
            let (relaxed, is_solved) = self.local.relax(&start, &bounds);
            let mut axes = follower.extents.iter().zip(&relaxed.at);
            if relaxed.score.is_feasible() && axes.any(|(extent, &at)| extent.has_escaped(at)) {
                return self.try_move(&relaxed.at);
            }
            if relaxed.score.is_defined() {
                self.try_move(&relaxed.at);
                if is_solved && self.is_hopeless(&relaxed, count) {
                    return;
                }
                start = relaxed.at;
            }
        }
        self.branch(bounds, start);
    }

    /// Whether no move of a box of `count`, whose relaxation ends at `relaxed`, can tie with the best.
    fn is_hopeless(&mut self, relaxed: &Reply, count: f64) -> bool {
        // A local optimum bounds nothing, so such a box is searched on for as long as that is affordable.
        if count <= budget::ENUMERATED * budget::DESCENDED && !self.local.has_convex_relaxation() {
            return false;
        }
        let Some(cost) = relaxed.score.feasible_cost() else {
            let is_any_feasible = self
                .replies
                .first()
                .is_some_and(|it| it.score.is_feasible());
            return is_any_feasible || relaxed.score.violation > PLAINLY_INFEASIBLE;
        };
        let is_full = self.replies.get(budget::TIES - 1);
        let bar = |best: &Reply| {
            let slack = best.tie + RELAXATION_ERROR * (1.0 + best.score.cost.abs());
            // With enough ties in hand, only a better move is of use.
            let has_enough = is_full.is_some_and(|last| last.score.cost <= best.score.cost + slack);
            best.score.cost + if has_enough { -slack } else { slack }
        };
        let best = self.replies.first().filter(|best| best.score.is_feasible());
        best.is_some_and(|best| cost > bar(best))
    }

    fn try_move(&mut self, start: &[f64]) {
        let found = self.local.descend(start);
        self.local.collect(self.replies, found);
    }

    /// Divides the box at the whole number whose value in `at` is furthest from being one.
    fn branch(&mut self, bounds: Vec<Bounds>, at: Vec<f64>) {
        let fraction = |own: usize| (at[own] - at[own].round()).abs();
        let open = self.local.follower.wholes.iter().copied();
        let open = open.filter(|&own| !bounds[own].is_fixed());
        let Some(own) = open.max_by(|&a, &b| fraction(a).total_cmp(&fraction(b))) else {
            return;
        };
        let last_below = at[own]
            .floor()
            .min(bounds[own].high - 1.0)
            .max(bounds[own].low);
        let mut halves = [bounds.clone(), bounds];
        halves[0][own].high = last_below;
        halves[1][own].low = last_below + 1.0;
        if at[own] < last_below + 0.5 {
            halves.reverse();
        }
        self.open.extend(halves.map(|half| (half, at.clone())));
    }

    fn enumerate(&mut self, bounds: &[Bounds], count: usize) {
        let columns = all_points(bounds, count);
        let mut scores = vec![Score::UNDEFINED; count];
        self.local.score_batch(&columns, 0.0, &mut scores);
        let point = |index: usize| columns.iter().skip(index).step_by(count).copied().collect();
        // A batch allows nothing for rounding, so what is nearly feasible and nearly best is scored again with care.
        let best = scores
            .iter()
            .copied()
            .min_by(|a, b| a.order(*b))
            .unwrap_or_default();
        let bar = best
            .feasible_cost()
            .map_or(f64::MAX, |cost| cost + NEAR * (1.0 + cost.abs()));
        let contends =
            |score: &Score| *score == best || (score.violation <= NEAR && score.cost <= bar);
        let mut contenders: Vec<usize> = (0..count).filter(|&it| contends(&scores[it])).collect();
        contenders.sort_by(|&a, &b| scores[a].cost.total_cmp(&scores[b].cost));
        let most = if best.violation <= NEAR {
            budget::TIES
        } else {
            1
        };
        for index in contenders.into_iter().take(most) {
            let found = self.local.assess(point(index));
            self.local.collect(self.replies, found);
        }
    }
}
