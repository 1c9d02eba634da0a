//! A followers' swarm, run again for a watcher. Such swarms are far too many to store.

use super::budgets::REPLAY_BYTES;
use crate::numeric::Score;
use crate::optimiser::{Swarm, Trace};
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
    /// Adds the iteration that `swarm` has just taken.
    pub(super) fn record(&mut self, swarm: &mut Swarm) {
        swarm.trace = swarm
            .trace
            .take()
            .filter(|trace| self.bests.len() * trace.bytes() < REPLAY_BYTES);
        self.traces.extend(swarm.trace.clone());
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
