//! Newcomers for wells of the leader's formula that are too narrow for any particle to hit.
//!
//! Such a well still lowers the interval bound of every box around it. No point is evaluated here: the swarm does that.

use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};
use crate::interval::Interval;
use crate::numeric::Stream;
use crate::solver::budgets::upper::{VACCINE_CUTS, VACCINE_SPLITS, VACCINES};

/// Places to try; none if the cost is a polynomial in x, which has no narrow wells.
pub(super) fn vaccines(game: &Game, space: &[Extent], stream: &mut Stream) -> Vec<Vec<f64>> {
    let (cost, own) = (game.leader().cost, space.len());
    if game.graph().degree(cost, |variable| variable < own) < u32::MAX {
        return Vec::new();
    }
    let (tape, mut scratch) = (
        Tape::new(game.graph(), &[cost], 0..game.variables().len()),
        Scratch::default(),
    );
    tape.bind(&mut scratch, &[]);
    let whole: Vec<Interval> = game
        .variables()
        .iter()
        .map(|v| Interval::new(v.extent.from, v.extent.to))
        .collect();
    let mut descend = |_| {
        let mut ranges = whole.clone();
        for axis in (0..own).cycle().take(VACCINE_CUTS) {
            let Interval { low, high } = ranges[axis];
            let cut = low + stream.between(VACCINE_SPLITS) * (high - low);
            let [left, right] = [Interval::new(low, cut), Interval::new(cut, high)].map(|half| {
                ranges[axis] = half;
                tape.enclose(&mut scratch, &ranges);
                (
                    tape.enclosure(&scratch, 0)
                        .map_or(f64::INFINITY, |cost| cost.low),
                    half,
                )
            });
            let goes_left = if left.0 == right.0 {
                stream.uniform() < 0.5
            } else {
                left.0 < right.0
            };
            ranges[axis] = if goes_left { left.1 } else { right.1 };
        }
        ranges[..own]
            .iter()
            .map(|range| range.low.midpoint(range.high))
            .collect()
    };
    (0..VACCINES).map(&mut descend).collect()
}
