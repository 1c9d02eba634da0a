//! Which clones are made, and what is learned from their scores.

use super::hill_valley::HillValley;
use super::learned::Learned;
use super::magnitudes::Magnitudes;
use super::mutation::{self, Cloned, Mutation};
use super::parameters::*;
use super::shares::Shares;
use crate::numeric::{Score, Stream};
use crate::optimiser::Trend;
use crate::optimiser::ipso::particles::Particles;
use crate::optimiser::{Extent, Settings};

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
    /// The iterations of this start, and how many of the swarm are clones in this one.
    age: usize,
    reborn: usize,
    shares: Shares,
    learned: Learned,
    hill_valley: HillValley,
    trend: Option<Trend>,
    magnitudes: Magnitudes,
    /// Whether a window has moved to another order of magnitude.
    pub has_rescaled: bool,
}

impl Cloner {
    /// Forgets the cells, and keeps what is known of the landscape.
    pub fn restart(&mut self) {
        self.learned.restart();
        self.age = 0;
    }

    /// Says how many of the `moving` particles are to be clones in this iteration.
    ///
    /// A swarm soon gathers, and then spends its M evaluations on one spot. Without a budget the search stops there
    /// and the polish follows. With one it must go on, and clones make better use of them.
    pub fn begin_iteration(&mut self, settings: &Settings, moving: usize) -> usize {
        let share = settings.cloned_share();
        self.age += 1;
        self.learned.is_thorough = settings.leader_budget > 0 && share > 0.0;
        let is_due = self.learned.is_thorough && self.age > SWARMING_ITERATIONS;
        let reborn = (share * moving as f64) as usize;
        self.reborn = if is_due {
            reborn.min(moving.saturating_sub(1))
        } else {
            0
        };
        self.reborn
    }

    /// Whether learned steps are still closing in on something, in a search that has a budget to spend.
    pub fn is_closing_in(&self) -> bool {
        self.learned.is_thorough && self.learned.has_gained
    }

    /// The best score on which CMA-ES has converged.
    pub fn matured(&self) -> Score {
        self.learned.matured
    }

    pub fn has_seen_ridge(&self) -> bool {
        self.hill_valley.has_seen_ridge
    }

    /// Only clones seek them, so a swarm that has just made none is not.
    pub fn is_seeking_magnitudes(&self, parents: Parents) -> bool {
        !self.clones.is_empty() && self.magnitudes.is_seeking(parents)
    }

    /// Moves the windows to `best`, if the `elected` particle was a draw of another magnitude.
    pub fn follow_magnitude(&mut self, elected: usize, best: &[f64], space: &mut [Extent]) {
        let is_it =
            |clone: &&Cloned| clone.particle == elected && clone.mutation == Mutation::Magnitude;
        if let Some(clone) = self.clones.iter().find(is_it)
            && self.magnitudes.adopt(&clone.parent, best, space)
        {
            self.has_rescaled = true;
            self.learned = Learned::default();
            self.trend = None;
        }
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
        let first = particles.size - self.reborn;
        for particle in (first..particles.count).take(self.reborn + count) {
            let mutation = self.choose(parents, stream);
            let parent = match mutation {
                Mutation::Learned => self.learned.started(parents).mean.clone(),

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
        if self.magnitudes.is_seeking(parents) && stream.uniform() < MAGNITUDE_SHARE {
            return Mutation::Magnitude;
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
            Mutation::Magnitude => self.magnitudes.draw(&mut position, parents, stream),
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
            if clone.mutation == Mutation::OneVariable && self.parent_score.is_feasible() {
                let position: Vec<f64> = particles.position(clone.particle).collect();
                let rise = score
                    .feasible_cost()
                    .map_or(f64::INFINITY, |cost| cost - self.parent_score.cost);
                self.magnitudes
                    .note(&clone.parent, &position, rise, enough, parents.space);
            }
            if Mutation::OF_CLONES.contains(&clone.mutation) {
                self.shares.record(clone.mutation, 1.0, success);
            }
        }
        if let Some(has_gained) = self.learned.learn(parents, enough) {
            let success = GENERATION_SUCCESS * f64::from(has_gained);
            self.shares.record(Mutation::Learned, 0.0, success);
            let trend_bottom = || self.trend.as_ref()?.bottom(parents.space);
            self.learned.renew(parents, enough, trend_bottom, stream);
        }
    }

    /// Only particles that were drawn uniformly count: the others would bend the trend to fit gbest's own hill.
    fn sample_trend(&mut self, particles: &Particles, space: &[Extent]) {
        if !Trend::suits(space) {
            return;
        }
        let trend = self.trend.get_or_insert_with(|| Trend::new(space));
        let first = particles.size - self.reborn;
        let cloned = first..first + self.clones.len();
        for particle in
            (self.first_new..particles.count).filter(|particle| !cloned.contains(particle))
        {
            if let Some(cost) = particles.scores[particle].feasible_cost() {
                trend.add(space, particles.position(particle), cost);
            }
        }
    }
}
