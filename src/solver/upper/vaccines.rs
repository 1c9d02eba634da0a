//! Newcomers for wells of the leader's formula that are too narrow for any particle to hit.
//!
//! Such a well still lowers the interval bound of every box around it. No point is evaluated here: the swarm does that.

use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};
use crate::interval::Interval;
use crate::numeric::{Key, Stream};
use crate::optimiser::{Optimiser, Trace};
use crate::solver::budgets::upper::{VACCINE_CUTS, VACCINE_SPLITS, VACCINES};
use crate::solver::compiled::Compiled;
use crate::solver::lower::Response;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(super) struct Vaccination {
    is_given: bool,
    /// The vaccine at the bottom of the trend, and then the followers' answer to it.
    trend_vaccine: Option<Vec<f64>>,
    pub trend_niche: Option<Arc<Response>>,
}

impl Vaccination {
    /// Gives the vaccines, once in a run, and says how many came from the formula.
    pub fn give(
        &mut self,
        optimiser: &mut dyn Optimiser,
        compiled: &Compiled,
        key: Key,
        with_trend: bool,
    ) -> usize {
        if std::mem::replace(&mut self.is_given, true) {
            return 0;
        }
        let stream = &mut key.child(usize::MAX - 1).stream();
        let places = vaccines(&compiled.game, &compiled.leader.space, stream);
        let count = places.len();
        self.trend_vaccine = optimiser.untried_trend().filter(|_| with_trend);
        for place in places.into_iter().chain(self.trend_vaccine.clone()) {
            optimiser.suggest(place);
        }
        count
    }

    pub fn note(&mut self, trace: &Trace, responses: &[Arc<Response>]) {
        let mut clones = trace.clones.iter();
        if let Some(vaccine) =
            clones.find(|clone| Some(&clone.parent) == self.trend_vaccine.as_ref())
        {
            self.trend_niche = Some(responses[vaccine.particle].clone());
        }
    }
}

/// Places to try; none if the cost is a polynomial in x, which has no narrow wells.
fn vaccines(game: &Game, space: &[Extent], stream: &mut Stream) -> Vec<Vec<f64>> {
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
