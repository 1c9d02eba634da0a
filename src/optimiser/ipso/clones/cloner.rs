//! Which clones are made, and what is learned from their scores.

use super::hill_valley::HillValley;
use super::learned::Learned;
use super::mutation::{self, Cloned, Mutation};
use super::parameters::*;
use super::shares::Shares;
use super::trend::Trend;
use crate::numeric::{Score, Stream};
use crate::optimiser::Extent;
use crate::optimiser::ipso::particles::Particles;

/// gbest, and the space it is in.
#[derive(Clone, Copy)]
pub(crate) struct Parents<'a> {
    pub space: &'a [Extent],
    pub best: &'a [f64],
    pub best_score: Score,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cloner {
    /// This iteration's.
    pub clones: Vec<Cloned>,
    /// gbest's score when they were made, and the first particle that was then new.
    parent_score: Score,
    first_new: usize,
    pub vaccines: Vec<Vec<f64>>,
    shares: Shares,
    learned: Learned,
    hill_valley: HillValley,
    trend: Option<Trend>,
}

impl Cloner {
    /// Forgets the cells, and keeps what is known of the landscape.
    pub fn restart(&mut self) {
        self.learned = Learned::default();
    }

    /// The best score on which CMA-ES has converged.
    pub fn matured(&self) -> Score {
        self.learned.matured
    }

    pub fn has_seen_ridge(&self) -> bool {
        self.hill_valley.has_seen_ridge
    }

    /// The bottom of the trend, if no run of CMA-ES in this start has had the time to try it.
    pub fn untried_trend(&self, space: &[Extent]) -> Option<Vec<f64>> {
        let trend = self.trend.as_ref().filter(|_| self.learned.ended == 0)?;
        trend.bottom(space)
    }

    /// Turns a `share` of the newcomers, which have been drawn uniformly, into clones.
    pub fn clone_cells(
        &mut self,
        particles: &mut Particles,
        parents: Parents,
        share: f64,
        stream: &mut Stream,
    ) {
        self.clones.clear();
        self.parent_score = parents.best_score;
        self.first_new = particles.moving;
        if share == 0.0
            || particles.moving == 0
            || parents.best.is_empty()
            || !parents.best_score.is_defined()
        {
            return;
        }
        // Rounded at random, so that the share holds on average for any Q.
        let count = (share * (particles.count - particles.size) as f64 + stream.uniform()) as usize;
        for particle in (particles.size..particles.count).take(count) {
            let mutation = self.choose(parents, stream);
            let parent = match mutation {
                Mutation::Learned => self.learned.started(parents).mean.clone(),
                Mutation::Vaccine => self.vaccines.pop().unwrap_or_default(),
                _ => parents.best.to_vec(),
            };
            let clone = Cloned {
                particle,
                parent,
                mutation,
            };
            let mut position = self.mutated(&clone, particles, parents, stream);
            for (at, extent) in position.iter_mut().zip(parents.space) {
                *at = extent.clamp(*at);
            }
            particles.place(particle, &position);
            self.clones.push(clone);
        }
    }

    fn choose(&self, parents: Parents, stream: &mut Stream) -> Mutation {
        if !self.vaccines.is_empty() {
            return Mutation::Vaccine;
        }
        match self.shares.choose(self.hill_valley.is_undecided(), stream) {
            Mutation::Learned if parents.best.len() > MOST_LEARNED => Mutation::Difference,
            chosen => chosen,
        }
    }

    /// Where `clone`'s mutation takes it.
    fn mutated(
        &mut self,
        clone: &Cloned,
        particles: &Particles,
        parents: Parents,
        stream: &mut Stream,
    ) -> Vec<f64> {
        let mut position = clone.parent.clone();
        match clone.mutation {
            Mutation::Learned => position = self.learned.started(parents).draw(stream),
            Mutation::OneVariable if stream.uniform() < REDRAWN => {
                mutation::redraw_one(&mut position, parents.space, stream);
            }
            Mutation::OneVariable => mutation::step(&mut position, 1, parents.space, stream),
            Mutation::TwoVariables => mutation::step(&mut position, 2, parents.space, stream),
            Mutation::Blend => {
                let other = stream.below(particles.moving);
                mutation::blend(&mut position, particles.own_best(other), stream);
                let ends = [particles.own_keys[other], parents.best_score.key()];
                self.hill_valley.expect(clone.particle, ends);
            }
            Mutation::Difference => mutation::add_difference(&mut position, particles, stream),
            Mutation::Vaccine => {}
        }
        position
    }

    /// Learns from this iteration's scores. A gain counts if it is more than `enough`.
    pub fn learn(
        &mut self,
        particles: &Particles,
        parents: Parents,
        enough: f64,
        stream: &mut Stream,
    ) {
        self.sample_trend(particles, parents.space);
        self.hill_valley.judge(&particles.keys, enough);
        self.shares.fade();
        for clone in &self.clones {
            let score = particles.scores[clone.particle];
            let mut success = f64::from(score.beats_by(self.parent_score, enough));
            if let (Mutation::Learned, Some(run)) = (clone.mutation, &mut self.learned.run) {
                run.note(particles.position(clone.particle), score);
                success *= LEARNED_SUCCESS;
            }
            if clone.mutation != Mutation::Vaccine {
                self.shares.record(clone.mutation, 1.0, success);
            }
        }
        let run = self.learned.run.as_mut();
        if let Some(has_gained) = run.and_then(|run| run.learn(enough)) {
            let success = GENERATION_SUCCESS * f64::from(has_gained);
            self.shares.record(Mutation::Learned, 0.0, success);
            let trend_bottom = || self.trend.as_ref()?.bottom(parents.space);
            self.learned.renew(parents, enough, trend_bottom, stream);
        }
    }

    /// Only particles that were drawn uniformly count: the others would bend the trend to fit gbest's own hill.
    fn sample_trend(&mut self, particles: &Particles, space: &[Extent]) {
        if space.len() > MOST_LEARNED || space.iter().any(Extent::is_vast) {
            return;
        }
        let trend = self.trend.get_or_insert_with(|| Trend::new(space));
        let cloned = particles.size..particles.size + self.clones.len();
        for particle in
            (self.first_new..particles.count).filter(|particle| !cloned.contains(particle))
        {
            if let Some(cost) = particles.scores[particle].feasible_cost() {
                trend.add(space, particles.position(particle), cost);
            }
        }
    }
}
