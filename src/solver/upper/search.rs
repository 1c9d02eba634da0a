//! The leader's swarm, one iteration at a time, and when it is over.

use super::archive::Archive;
use super::fitness::{Experience, LeaderFitness};
use crate::game::Settings;
use crate::numeric::{Key, Score};
use crate::solver::budgets::upper as budget;
use crate::solver::compiled::Compiled;
use crate::solver::frame::{Answered, Record, Round};
use crate::solver::lower::{Lower, Response};
use crate::solver::projection::Projection;
use crate::solver::stall::Stall;
use crate::swarm::Swarm;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Upper {
    swarm: Swarm,
    experience: Experience,
    pub archive: Archive,
    pub stall: Stall,
}

impl Upper {
    pub fn new(compiled: &Compiled, key: Key) -> Self {
        let (space, mut swarm) = (&compiled.leader.space, Swarm::default());
        swarm.start(space, key, true);
        Self { swarm, experience: Experience::default(), archive: Archive::new(space), stall: Stall::default() }
    }

    pub fn iterate(&mut self, levels: &(Lower, Projection), round: Round) -> Record {
        let compiled = &levels.0.compiled;
        let mut fitness = LeaderFitness::new(levels, &self.archive, &mut self.experience, round);
        self.swarm.iterate(round.settings, round.index, round.settings.leader_iterations, &mut fitness);
        let LeaderFitness { responses, nearest, confirmed, evaluations, .. } = fitness;
        self.archive.absorb(responses.iter().zip(nearest));

        let cost = self.best_score().feasible_cost();
        let feasible = responses.iter().filter(|response| response.score.is_feasible()).count();
        let starts_thin = round.index == 0 && budget::THIN * feasible <= responses.len();
        let has_hope = round.index + 1 < budget::RESTORING_ITERATIONS || cost.is_some();
        self.experience.is_thin = (self.experience.is_thin || starts_thin) && has_hope;

        let scale = self.best().map_or(0.0, |best| best.scale);
        self.stall.note(cost, 0.1 * round.settings.precision * scale);

        let own = compiled.leader.space.len();
        let answered = |(best, origin): &(Arc<Response>, _)| Answered {
            variables: compiled.variables(&best.point).to_vec(),
            origin: *origin,
        };
        Record {
            trace: self.swarm.trace.replace(Default::default()).unwrap_or_default(),
            replies: responses
                .iter()
                .flat_map(|response| &compiled.variables(&response.point)[own..])
                .copied()
                .collect(),
            confirmed,
            best: self.experience.best.as_ref().map(answered),
            evaluations,
        }
    }

    pub fn has_stalled(&self, settings: &Settings) -> bool {
        settings.precision > 0.0 && self.stall.length >= (20 + 5 * self.swarm.best().0.len()).min(60)
    }

    pub fn best_score(&self) -> Score {
        self.swarm.best().1
    }

    pub fn best(&self) -> Option<&Arc<Response>> {
        self.experience.best.as_ref().map(|(best, _)| best)
    }
}
