//! A followers' swarm, run again for a watcher. Such swarms are far too many to store.

use super::budgets::REPLAY_BYTES;
use crate::numeric::Score;
use crate::optimiser::{Optimiser, Swarm, Trace};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Replay {
    /// Its iterations; only the first of a very long run.
    pub traces: Vec<Trace>,
    /// The best so far at every iteration, in the payoff's own units or as F.
    pub bests: Vec<Score>,
    /// Where the follower's move starts among a particle's coordinates.
    pub offset: usize,
}

impl Replay {
    /// Whether another iteration's trace may be kept.
    pub(super) fn has_room(&self) -> bool {
        self.traces
            .last()
            .is_none_or(|trace| self.traces.len() * trace.bytes() < REPLAY_BYTES)
    }

    /// Adds the iteration that `swarm` has just taken.
    pub(super) fn record(&mut self, trace: Option<Trace>, swarm: &Swarm) {
        self.traces.extend(trace);
        self.bests.push(swarm.best().1);
    }

    pub(super) fn divide_costs(&mut self, weight: f64) {
        let traced = self.traces.iter_mut().flat_map(|trace| {
            let recalled = trace.recalls.iter_mut().map(|recall| &mut recall.score);
            trace
                .scores
                .iter_mut()
                .chain(&mut trace.best_score)
                .chain(recalled)
        });
        traced
            .chain(&mut self.bests)
            .for_each(|score| score.cost /= weight);
    }
}
