//! All that decides what a followers' swarm does, so that it can be run again and need never be stored.

use super::frame::Evaluations;
use super::replay::Replay;
use crate::numeric::Key;
use crate::optimiser::{Extent, Fitness, Settings, Swarm, Turn, iterate};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub key: Key,
    pub settings: Settings,
    /// Whether the particle stood to become the best, which earns longer swarms.
    pub patient: bool,
    /// A saved run that does not say is from a release whose first particles had no velocity, and is replayed so.
    #[serde(default = "yes")]
    starts_at_rest: bool,
}

fn yes() -> bool {
    true
}

impl Origin {
    /// The key of the swarms that answer a move which the viewer plays.
    pub const BY_HAND: Key = Key::new(0);

    pub fn new(key: Key, settings: Settings, patient: bool) -> Self {
        Self {
            key,
            settings,
            patient,
            starts_at_rest: false,
        }
    }

    /// The same, for a run made by the release that made `other`.
    pub(super) fn as_old_as(self, other: &Self) -> Self {
        Self {
            starts_at_rest: other.starts_at_rest,
            ..self
        }
    }

    /// Runs the `index`-th followers' swarm to its end. Its best is left in `swarm`. The result counts the swarm
    /// and its iterations, and `fitness` counts the points.
    pub(super) fn run_swarm(
        &self,
        index: usize,
        swarm: &mut Swarm,
        space: &[Extent],
        fitness: &mut impl Fitness,
        mut replay: Option<&mut Replay>,
    ) -> Evaluations {
        swarm.start(space, self.key.child(index));
        swarm.draws_velocities = !self.starts_at_rest;
        let mut spent = Evaluations {
            follower_swarms: 1,
            ..Evaluations::default()
        };
        for t in 0.. {
            spent.follower_swarm_iterations += 1;
            let turn = Turn {
                settings: &self.settings,
                index: t,
                limit: self.settings.follower_iterations,
                is_watched: replay.as_deref().is_some_and(Replay::has_room),
            };
            let iterated = iterate(swarm, turn, fitness);
            if let Some(replay) = &mut replay {
                replay.record(iterated.trace, swarm);
            }
            if iterated.is_last {
                break;
            }
        }
        spent
    }
}
