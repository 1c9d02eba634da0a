//! A player's best reply along its own axis, for each value of the other's: a grid, and a golden-section search
//! in each of its best dips. Where two neighbouring replies lie far apart, bisection tells a jump from a steep slope.

use super::{Chooser, Place, Side};
use crate::numeric::Score;

/// So many dips of the grid are searched.
const DIPS: usize = 3;
/// These narrow a cell of the grid to a ten-millionth of its width.
const GOLDEN_STEPS: usize = 34;
/// Samples on each side of the plane, at distances that double, in case the best reply lies outside it.
const BEYOND: i32 = 10;
/// Costs closer than this share of their spread along the line are a tie.
const TIE: f64 = 1e-9;
/// The same at a jump, which is located only so well.
const TIE_AT_JUMP: f64 = 1e-4;
/// A violation below this share of the largest on the line is what the search leaves of an equality.
const NEGLIGIBLE_VIOLATION: f64 = 1e-6;
/// Neighbouring replies further apart than this share of the axis may have a jump between them.
const STEEP: f64 = 0.03;
const BISECTIONS: usize = 18;
/// A reply that jumps at every line is noise, or a staircase. Only so many gaps are looked into.
const MOST_BISECTED: usize = 40;

/// The best replies to one value of the other's variable.
#[derive(Clone, Copy)]
struct Reply {
    other: f64,
    /// The lowest and the highest of the moves that tie.
    ends: [f64; 2],
    /// Whether all between those tie too.
    is_flat: bool,
    cost: f64,
    /// Of the feasible costs along the line.
    spread: f64,
}

impl Chooser<'_> {
    fn place(&self, own: f64, other: f64) -> Place {
        if self.own == 0 {
            [own, other]
        } else {
            [other, own]
        }
    }

    fn at(&mut self, own: f64, other: f64) -> (f64, Score) {
        let place = self.place(own, other);
        (own, (self.score)(place))
    }

    fn is_whole(&self) -> bool {
        self.wholes[self.own].is_some()
    }

    /// Replies further apart than this may have a jump between them, as any two whole numbers have.
    fn steep(&self) -> f64 {
        let [from, to] = self.plane.ranges[self.own];
        if self.is_whole() {
            0.5
        } else {
            STEEP * (to - from)
        }
    }

    /// Where an axis is sampled.
    fn samples(&self, axis: usize) -> Vec<f64> {
        let even = || {
            (0..self.lines)
                .map(|step| self.plane.along(axis, step, self.lines))
                .collect()
        };
        self.wholes[axis].clone().unwrap_or_else(even)
    }

    /// Its own moves to try first, in order.
    fn grid(&self) -> Vec<f64> {
        let [from, to] = self.plane.ranges[self.own];
        let distances = (0..BEYOND).map(|step| self.steep() * 2f64.powi(step));
        let beyond = distances.flat_map(|by| [from - by, to + by]);
        let beyond = beyond.map(|at| at.max(self.window[0].min(from)).min(self.window[1].max(to)));
        let mut moves = self.samples(self.own);
        moves.extend(beyond.map(|at| if self.is_whole() { at.round() } else { at }));
        moves.sort_by(f64::total_cmp);
        moves.dedup();
        moves
    }

    /// The best between `low` and `high`, which is no worse than `known`.
    fn golden_section(
        &mut self,
        [mut low, mut high]: [f64; 2],
        mut known: (f64, Score),
        other: f64,
    ) -> (f64, Score) {
        let share = (3.0 - 5f64.sqrt()) / 2.0;
        for _ in 0..GOLDEN_STEPS {
            let is_above = high - known.0 > known.0 - low;
            let far = if is_above { high } else { low };
            let tried = self.at(known.0 + share * (far - known.0), other);
            match (tried.1.beats(known.1), is_above) {
                (true, true) => low = std::mem::replace(&mut known, tried).0,
                (true, false) => high = std::mem::replace(&mut known, tried).0,
                (false, true) => high = tried.0,
                (false, false) => low = tried.0,
            }
        }
        known
    }

    fn reply(&mut self, grid: &[f64], other: f64) -> Option<Reply> {
        let mut tried: Vec<(f64, Score)> = grid.iter().map(|&own| self.at(own, other)).collect();
        let around = |index: usize| [index.saturating_sub(1), (index + 1).min(grid.len() - 1)];
        let is_dip = |&index: &usize| {
            let own = tried[index].1;
            own.is_defined() && around(index).iter().all(|&near| !tried[near].1.beats(own))
        };
        let mut dips: Vec<usize> = (0..grid.len()).filter(is_dip).collect();
        dips.sort_by(|&a, &b| tried[a].1.order(tried[b].1));
        let searched = if self.is_whole() { 0 } else { DIPS };
        for &dip in dips.iter().take(searched) {
            tried[dip] = self.golden_section(around(dip).map(|near| grid[near]), tried[dip], other);
        }
        let defined = tried.iter().filter(|(_, score)| score.is_defined());
        let worst = defined
            .clone()
            .map(|(_, score)| score.violation)
            .fold(0.0, f64::max);
        let open = defined.filter(|(_, score)| score.violation <= NEGLIGIBLE_VIOLATION * worst);
        let costs = open.clone().map(|(_, score)| score.cost);
        let cost = costs.clone().reduce(f64::min)?;
        let [from, to] = self.plane.ranges[self.own];
        let in_view = open.clone().filter(|(own, _)| (from..=to).contains(own));
        let spread = in_view
            .map(|(_, score)| score.cost - cost)
            .fold(0.0, f64::max);
        let limit = cost + TIE * spread + 4.0 * f64::EPSILON * cost.abs();
        let tied = open.filter(|(_, score)| score.cost <= limit);
        let tied: Vec<f64> = tied.map(|(own, _)| *own).collect();
        let ends = [*tied.first()?, *tied.last()?];
        let between = tried
            .iter()
            .filter(|(own, _)| (ends[0]..=ends[1]).contains(own));
        Some(Reply {
            other,
            ends,
            is_flat: !self.is_whole() && between.count() == tied.len(),
            cost,
            spread,
        })
    }

    /// The last reply like `before` and the first like `after`, going by one `end` of their ties.
    fn bisect(
        &mut self,
        grid: &[f64],
        [mut before, mut after]: [Reply; 2],
        end: usize,
    ) -> [Reply; 2] {
        for _ in 0..BISECTIONS {
            let Some(middle) = self.reply(grid, before.other.midpoint(after.other)) else {
                break;
            };
            let off = |from: Reply| (middle.ends[end] - from.ends[end]).abs();
            if off(before) < off(after) {
                before = middle;
            } else {
                after = middle;
            }
        }
        [before, after]
    }

    /// Adds the line through one `end` of each of `replies`.
    fn trace(&mut self, grid: &[f64], replies: &[Option<Reply>], end: usize, side: &mut Side) {
        let mut stretch: Vec<Place> = Vec::new();
        let mut last: Option<Reply> = None;
        let mut bisected = 0;
        for &reply in replies {
            let Some(reply) = reply else {
                side.replies.push(std::mem::take(&mut stretch));
                last = None;
                continue;
            };
            let apart = |[a, b]: [Reply; 2]| (a.ends[end] - b.ends[end]).abs();
            let pair = last.replace(reply).map(|last| [last, reply]);
            if let Some(mut pair) = pair.filter(|&pair| apart(pair) > self.steep()) {
                if bisected < MOST_BISECTED {
                    pair = self.bisect(grid, pair, end);
                    bisected += 1;
                }
                let ends = pair.map(|it| self.place(it.ends[end], it.other));
                stretch.push(ends[0]);
                if apart(pair) > self.steep() / 2.0 {
                    side.replies.push(std::mem::take(&mut stretch));
                    let [before, after] = pair;
                    let (_, halfway) =
                        self.at(before.ends[end].midpoint(after.ends[end]), before.other);
                    let spread = replies
                        .iter()
                        .flatten()
                        .map(|it| it.spread)
                        .fold(0.0, f64::max);
                    let is_tie = halfway
                        .feasible_cost()
                        .is_some_and(|cost| cost <= before.cost + TIE_AT_JUMP * spread);
                    if is_tie && !self.is_whole() {
                        &mut side.ties
                    } else {
                        &mut side.jumps
                    }
                    .push(ends);
                }
                stretch.push(ends[1]);
            }
            stretch.push(self.place(reply.ends[end], reply.other));
        }
        side.replies.push(stretch);
    }

    pub(super) fn replies(&mut self) -> Side {
        let grid = self.grid();
        let others = self.samples(1 - self.own);
        let replies: Vec<_> = others
            .iter()
            .map(|&other| self.reply(&grid, other))
            .collect();
        let mut side = Side::default();
        let wide = replies.iter().flatten();
        let wide: Vec<&Reply> = wide
            .filter(|it| it.ends[1] - it.ends[0] > self.steep())
            .collect();
        if self.wholes[1 - self.own].is_some() {
            let lowest = replies.iter().flatten().map(|it| (it.ends[0], it.other));
            let highest = wide.iter().map(|it| (it.ends[1], it.other));
            let points = lowest.chain(highest);
            side.points = points.map(|(own, other)| self.place(own, other)).collect();
        } else {
            self.trace(&grid, &replies, 0, &mut side);
            // A tie at one value alone is a jump, which the first line has drawn.
            if wide.len() > 1 && !self.is_whole() {
                self.trace(&grid, &replies, 1, &mut side);
            }
        }
        let flat = wide.iter().filter(|reply| reply.is_flat);
        side.ties
            .extend(flat.map(|reply| reply.ends.map(|own| self.place(own, reply.other))));
        side.replies.retain(|stretch| !stretch.is_empty());
        side
    }
}
