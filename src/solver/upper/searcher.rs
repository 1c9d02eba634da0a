//! What proposes the leader's moves: the immune swarm, or one of its rivals.

use crate::game::{Extent, Method};
use crate::numeric::{Key, Score};
use crate::optimiser::Population;
use crate::optimiser::{Fitness, Swarm, Trace};
use crate::solver::frame::Round;

#[derive(Clone, Debug)]
pub(super) enum Searcher {
    Swarm(Box<Swarm>),
    Rival(Box<Population>),
}

impl Searcher {
    pub fn new(method: Method, space: &[Extent], key: Key) -> Self {
        if method.is_rival() {
            return Self::Rival(Box::new(Population::new(space, key)));
        }
        let mut swarm = Box::<Swarm>::default();
        swarm.start(space, key, true);
        Self::Swarm(swarm)
    }

    pub fn iterate(
        &mut self,
        Round {
            settings, index, ..
        }: Round,
        fitness: &mut impl Fitness,
    ) -> Trace {
        match self {
            Self::Swarm(swarm) => {
                swarm.iterate(settings, index, settings.leader_limit(), fitness);
                swarm.trace.replace(Trace::default()).unwrap_or_default()
            }
            Self::Rival(population) => population.iterate(settings, fitness),
        }
    }

    pub fn restart(&mut self) {
        match self {
            Self::Swarm(swarm) => swarm.restart(),
            Self::Rival(population) => population.restart(),
        }
    }

    /// The present start's best, and its score.
    pub fn best(&self) -> (&[f64], Score) {
        match self {
            Self::Swarm(swarm) => swarm.best(),
            Self::Rival(population) => population.best(),
        }
    }

    /// Whether the last iteration was progress though its best may have stood still.
    pub fn is_catching_up(&self) -> bool {
        matches!(self, Self::Rival(population) if population.is_catching_up)
    }

    /// Only a swarm has clones, and what they teach.
    pub fn swarm(&self) -> Option<&Swarm> {
        if let Self::Swarm(swarm) = self {
            Some(swarm)
        } else {
            None
        }
    }

    pub fn vaccinate(&mut self, position: Vec<f64>) {
        if let Self::Swarm(swarm) = self {
            swarm.vaccinate(position);
        }
    }
}
