//! A followers' swarm, run again for a watcher. Such swarms are far too many to store.

use super::budgets::REPLAY_BYTES;
use super::compiled::Follower;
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
    /// What followed the swarm. The published method has nothing.
    pub descent: Option<Descent>,
}

/// The local search that starts from a swarm's best.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Descent {
    pub method: LocalMethod,
    /// The follower's move at its start and at its end, each with its score in the payoff's own units.
    pub from: Vec<f64>,
    pub from_score: Score,
    pub to: Vec<f64>,
    pub to_score: Score,
    /// What found the move that the follower has in the end.
    pub finder: Finder,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum LocalMethod {
    Sqp,
    Simplex,
    /// Where all is whole there is nothing to descend along.
    Rounding,
}

impl LocalMethod {
    pub(super) fn of(follower: &Follower) -> Self {
        if follower.is_discrete() {
            Self::Rounding
        } else if follower.is_linear {
            Self::Simplex
        } else {
            Self::Sqp
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Sqp => "SQP",
            Self::Simplex => "the simplex method",
            Self::Rounding => "no descent",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Finder {
    /// The descent ends on it.
    Descent,
    /// Followers who name each other are solved together. Their swarms and descents only test the point.
    Newton,
    /// The same where the search along ties, or pivoting, may have come before Newton's method.
    Joint,
    /// The descent ends on a move that is as good, and the active-set search took the one that suits the leader.
    ActiveSet,
    /// A descent from some other start did better.
    Multistart,
    /// Enumeration, or branch and bound, with the swarm's best as the move to beat.
    Lattice,
    /// Nothing, as the descent ends on a better move than the follower has.
    Nothing,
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

    pub(super) fn map_costs(&mut self, change: impl Fn(f64) -> f64) {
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
            .chain(
                self.descent
                    .iter_mut()
                    .flat_map(|descent| [&mut descent.from_score, &mut descent.to_score]),
            )
            .for_each(|score| score.cost = change(score.cost));
    }
}
