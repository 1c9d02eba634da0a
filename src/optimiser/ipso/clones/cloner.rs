//! Which clones are made, and what is learned from their scores.

use super::lineage::Lineage;
use super::mutation::{Cloned, Mutation};
use super::parameters::*;
use super::shares::Shares;
use super::trend::Trend;
use crate::game::Extent;
use crate::numeric::{Score, Stream};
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
    /// This iteration's, and for each blend among them the key of its worse end.
    pub clones: Vec<Cloned>,
    worse_ends: Vec<f64>,
    /// gbest's score when they were made, and the first particle that was then new.
    parent_score: Score,
    first_new: usize,
    pub vaccines: Vec<Vec<f64>>,
    /// Whether a blend has been worse than both its ends, which shows two basins (the hill-valley test).
    pub has_seen_ridge: bool,
    blends: usize,
    shares: Shares,
    lineage: Option<Lineage>,
    lineages: usize,
    /// The best score on which a lineage has converged.
    pub matured: Score,
    trend: Option<Trend>,
}

impl Cloner {
    /// Forgets the cells, and keeps what is known of the landscape.
    pub fn restart(&mut self) {
        (self.lineage, self.lineages, self.matured) = (None, 0, Score::UNDEFINED);
    }

    /// The bottom of the trend, if no lineage of this start has had the time to try it.
    pub fn untried_trend(&self, space: &[Extent]) -> Option<Vec<f64>> {
        self.trend
            .as_ref()
            .filter(|_| self.lineages == 0)?
            .bottom(space)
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
        self.worse_ends.clear();
        (self.parent_score, self.first_new) = (parents.best_score, particles.moving);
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
            let (mutation, parent, mut position) = match self.vaccines.pop() {
                Some(vaccine) => (Mutation::Vaccine, vaccine.clone(), vaccine),
                None => self.mutate(particles, parents, stream),
            };
            position
                .iter_mut()
                .zip(parents.space)
                .for_each(|(at, extent)| *at = extent.clamp(*at));
            particles.place(particle, &position);
            self.clones.push(Cloned {
                particle,
                parent,
                mutation,
            });
        }
    }

    /// One clone: its mutation, its parent and its place.
    fn mutate(
        &mut self,
        particles: &Particles,
        parents: Parents,
        stream: &mut Stream,
    ) -> (Mutation, Vec<f64>, Vec<f64>) {
        let (Parents { space, best, .. }, mut clone) = (parents, parents.best.to_vec());
        let mutation = match self.shares.choose(
            !self.has_seen_ridge && self.blends < SCOUTING_BLENDS,
            stream,
        ) {
            Mutation::Learned if best.len() > MOST_LEARNED => Mutation::Difference,
            chosen => chosen,
        };
        match mutation {
            Mutation::Learned => {
                let lineage = self.lineage.get_or_insert_with(|| {
                    Lineage::new(best, space, STEPS_FROM_BEST[1], GENERATION_FROM_BEST)
                });
                return (mutation, lineage.centre.clone(), lineage.draw(stream));
            }
            Mutation::OneVariable if stream.uniform() < REDRAWN => {
                let d = stream.below(best.len());
                clone[d] = space[d].zoomed(stream.uniform(), stream.uniform());
            }
            Mutation::OneVariable | Mutation::TwoVariables => {
                let (length, first) = (stream.log_uniform(STEPS), stream.below(best.len()));
                let second = (first + 1 + stream.below(best.len() - 1)) % best.len();
                for d in [first, second]
                    .into_iter()
                    .take(1 + usize::from(mutation == Mutation::TwoVariables))
                {
                    clone[d] += length * space[d].span(best[d]) * stream.normal();
                }
            }
            Mutation::Blend => {
                let (other, fraction) = (stream.below(particles.moving), stream.between(BLEND));
                clone
                    .iter_mut()
                    .zip(particles.own_best(other))
                    .for_each(|(at, other)| *at += fraction * (other - *at));
                self.worse_ends
                    .push(particles.own_keys[other].max(parents.best_score.key()));
                self.blends += 1;
            }
            Mutation::Difference | Mutation::Vaccine => {
                let [a, b] = [(); 2].map(|()| particles.own_best(stream.below(particles.moving)));
                let factor = stream.between(DIFFERENCE);
                clone
                    .iter_mut()
                    .zip(a.zip(b))
                    .for_each(|(at, (a, b))| *at += factor * (a - b));
            }
        }
        (mutation, best.to_vec(), clone)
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
        self.shares.fade();
        let blends = self
            .clones
            .iter()
            .filter(|clone| clone.mutation == Mutation::Blend);
        for (blend, &worse_end) in blends
            .zip(&self.worse_ends)
            .filter(|(_, end)| **end <= Score::LARGEST_COST)
        {
            self.has_seen_ridge |=
                particles.keys[blend.particle] > worse_end + RIDGE_HEIGHT * enough;
        }
        for &Cloned {
            particle, mutation, ..
        } in self
            .clones
            .iter()
            .filter(|clone| clone.mutation != Mutation::Vaccine)
        {
            let (score, mut worth) = (particles.scores[particle], 1.0);
            if let (Mutation::Learned, Some(lineage)) = (mutation, &mut self.lineage) {
                lineage.note(&particles.position(particle).collect::<Vec<_>>(), score);
                worth = LEARNED_SUCCESS;
            }
            self.shares.record(
                mutation,
                1.0,
                worth * f64::from(score.beats_by(self.parent_score, enough)),
            );
        }
        if let Some(has_gained) = self
            .lineage
            .as_mut()
            .and_then(|lineage| lineage.learn(enough))
        {
            self.shares.record(
                Mutation::Learned,
                0.0,
                LINEAGE_SUCCESS * f64::from(has_gained),
            );
            self.renew_lineage(parents, enough, stream);
        }
    }

    /// A lineage that has converged or been outrun goes on from gbest, if that is yet to be refined.
    /// Otherwise a new one looks for a better basin.
    fn renew_lineage(
        &mut self,
        Parents {
            space,
            best,
            best_score,
        }: Parents,
        enough: f64,
        stream: &mut Stream,
    ) {
        let Some(lineage) = &mut self.lineage else {
            return;
        };
        let has_converged = lineage.has_converged(enough);
        if !has_converged && !lineage.is_outrun_by(best_score, enough) {
            return;
        }
        if !best_score.beats_by(lineage.best, enough) {
            self.matured = best_score;
        } else if best_score.beats_by(self.matured, enough) {
            return lineage.move_to(
                best,
                best_score,
                if has_converged { REVIVED_STEP } else { 0.0 },
            );
        }
        self.lineages += 1;
        let trend = self
            .trend
            .as_ref()
            .filter(|_| !self.lineages.is_multiple_of(LINEAGES_PER_RETURN));
        *lineage = match trend.and_then(|trend| trend.bottom(space)) {
            Some(bottom) => Lineage::new(
                &bottom,
                space,
                stream.log_uniform(STEPS_FROM_TREND),
                GENERATION_FROM_TREND,
            ),
            None => Lineage::new(
                best,
                space,
                stream.log_uniform(STEPS_FROM_BEST),
                GENERATION_FROM_BEST,
            ),
        };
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
