//! One iteration of the immune particle swarm (IPSO), with the step and equation numbers of Liu and Jia's section 4.
//!
//! The followers' swarms take steps 2–11 and the leader's steps 13–20. They are the same steps, so each has two
//! numbers here. `solver/paper` has the steps that join the levels: 1, 12 and 21.

use super::clones::{Cloner, Parents};
use super::kernels;
use super::memory::Memory;
use super::particles::Particles;
use super::selection::Selection;
use crate::game::{Extent, Settings};
use crate::numeric::{Key, Score, Stream};
use crate::optimiser::Trace;
use crate::optimiser::{Fitness, elect};

/// Recall replaces at most one particle in this many, so that the library cannot crowd out the search.
const PARTICLES_PER_RECALL: usize = 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Swarm {
    space: Vec<Extent>,
    particles: Particles,
    /// gbest
    best: Vec<f64>,
    best_score: Score,
    memory: Memory,
    selection: Selection,
    cloner: Cloner,
    /// For replaying a stored run whose first particles had no velocity.
    pub starts_at_rest: bool,
    stream: Stream,
    draws: Vec<f64>,
    /// The last iteration, when someone is watching.
    pub trace: Option<Trace>,
}

/// Equation (15): w = w_max − t (w_max − w_min) / T
pub(super) fn inertia(settings: &Settings, iteration: usize, limit: usize) -> f64 {
    settings.w_max - iteration.min(limit) as f64 * (settings.w_max - settings.w_min) / limit as f64
}

/// Equations (13) and (14) for one coordinate. A particle stops at a bound, and its velocity is the step it took.
#[inline(always)]
pub(super) fn moved(
    [w, c1, c2]: [f64; 3],
    [x, v, pbest, r1, r2]: [f64; 5],
    gbest: f64,
    extent: &Extent,
) -> [f64; 2] {
    let aim = x + w * v + c1 * r1 * (pbest - x) + c2 * r2 * (gbest - x);
    let landed = kernels::clamp(aim, extent.low, extent.high);
    [landed, landed - x]
}

impl Swarm {
    /// Iteration `t` of at most `limit`, counted from 0. Returns whether `fitness` says that it was the last.
    pub fn iterate(
        &mut self,
        settings: &Settings,
        t: usize,
        limit: usize,
        fitness: &mut impl Fitness,
    ) -> bool {
        self.particles.resize(
            settings.swarm_size,
            settings.swarm_size + settings.newcomers,
        );

        // Step 4: the inertia weight.
        let w = inertia(settings, t, limit);

        // Steps 5 and 14: every particle moves.
        self.move_particles([w, settings.c1, settings.c2]);

        // Steps 2 and 14 draw the first M positions and velocities at random, and steps 6 and 15 draw Q newcomers.
        self.draw_particles();

        // Not in the paper: a share of the newcomers become mutated clones of the best cells.
        let share = settings.cloned_share();
        let parents = Parents {
            space: &self.space,
            best: &self.best,
            best_score: self.best_score,
        };
        self.cloner
            .clone_cells(&mut self.particles, parents, share, &mut self.stream);

        // Steps 3 and 13: the fitness of all M + Q. Newcomers do not depend on the move, so one batch scores both.
        let Particles {
            positions,
            scores,
            keys,
            ..
        } = &mut self.particles;
        fitness.evaluate(positions, scores);
        kernels::keys_of(scores, keys);

        // Steps 10 and 19: gbest, which the memory library keeps (step 5).
        if let Some(particle) = elect(fitness, scores, keys, self.best_score) {
            self.best
                .iter_mut()
                .zip(self.particles.position(particle))
                .for_each(|(best, at)| *best = at);
            self.best_score = self.particles.scores[particle];
            self.memory.store(&self.best, self.best_score);
        }

        // Steps 9 and 18: each particle's pbest.
        kernels::keep_own_bests(&mut self.particles, &mut self.draws);

        // Not in the paper: the clones' scores teach the next clones.
        if share > 0.0 {
            let parents = Parents {
                space: &self.space,
                best: &self.best,
                best_score: self.best_score,
            };
            self.cloner
                .learn(&self.particles, parents, fitness.enough(), &mut self.stream);
        }

        // Steps 11 and 20: the stopping condition. What follows cannot change gbest, so at the end only a watcher needs it.
        let is_last = fitness.is_finished(self.best_score) || t + 1 >= limit;
        if is_last && self.trace.is_none() {
            return true;
        }

        // Steps 7 and 16: concentration selection keeps M of the M + Q.
        self.select();

        // Steps 8 and 17: the memory library replaces the worst.
        self.recall();

        if let Some(trace) = &mut self.trace {
            trace.clones.clone_from(&self.cloner.clones);
            trace.record_end(&self.particles, &self.space, &self.best, self.best_score);
        }
        is_last
    }

    fn move_particles(&mut self, weights @ [w, c1, c2]: [f64; 3]) {
        // Until something has a score, there is no gbest to be drawn to.
        let has_best = self.best_score.is_defined();
        if let Some(trace) = &mut self.trace {
            *trace = Trace::before_move(
                &self.particles,
                weights,
                if has_best { &self.best } else { &[] },
            );
        }
        let weights = [w, c1, if has_best { c2 } else { 0.0 }];
        self.draws.resize(2 * self.particles.count, 0.0);
        let draws = &mut self.draws[..2 * self.particles.moving];
        for (d, (extent, &gbest)) in self.space.iter().zip(&self.best).enumerate() {
            let step = |particle| moved(weights, particle, gbest, extent);
            kernels::move_along(&mut self.particles, d, &mut self.stream, draws, step);
            if let Some(trace) = &mut self.trace {
                trace.record_draws(d, draws);
            }
        }
    }

    fn draw_particles(&mut self) {
        kernels::draw_uniformly(
            &mut self.particles,
            &self.space,
            &mut self.stream,
            &mut self.draws,
        );
        if !self.starts_at_rest {
            kernels::draw_velocities(
                &mut self.particles,
                &self.space,
                &mut self.stream,
                &mut self.draws,
            );
        }
    }

    /// A kept newcomer takes a dropped particle's slot. With Q = 0 there is nothing to choose: plain PSO.
    fn select(&mut self) {
        let Particles { size, count, .. } = self.particles;
        if count == size && self.trace.is_none() {
            return;
        }
        self.selection
            .choose(&self.particles.keys, size, &mut self.stream);
        if let Some(trace) = &mut self.trace {
            trace.record_selection(&self.particles, &self.selection);
        }
        self.particles.admit(self.selection.exchanges());
    }

    fn recall(&mut self) {
        let Particles { size, count, .. } = self.particles;
        let quota = if count > size {
            size.div_ceil(PARTICLES_PER_RECALL)
        } else {
            0
        };
        for (position, score) in self.memory.entries().take(quota) {
            let Some(worst) = self.particles.worst_below(score) else {
                break;
            };
            self.particles.replace(worst, position, score);
            if let Some(trace) = &mut self.trace {
                trace.record_recall(worst, position, score);
            }
        }
    }

    /// Begins a search of `space`, forgetting everything but its allocations.
    pub fn start(&mut self, space: &[Extent], key: Key, is_watched: bool) {
        self.space.clear();
        self.space.extend(space);
        (
            self.particles.dimensions,
            self.particles.size,
            self.particles.count,
        ) = (space.len(), 0, 0);
        (self.stream, self.cloner, self.starts_at_rest) = (key.stream(), Cloner::default(), false);
        self.trace = is_watched.then(Trace::default);
        self.restart();
    }

    /// Forgets gbest and the memory library, and draws every particle anew at the next iteration.
    pub fn restart(&mut self) {
        self.best.clear();
        self.best
            .extend(self.space.iter().map(|extent| extent.at(0.5)));
        (self.best_score, self.particles.moving) = (Score::UNDEFINED, 0);
        self.memory.clear();
        self.cloner.restart();
    }

    /// Makes `position` one of the next newcomers, in place of a clone.
    pub fn vaccinate(&mut self, position: Vec<f64>) {
        self.cloner.vaccines.push(position);
    }

    /// Whether a lineage of clones has converged on gbest, to within `enough`.
    pub fn is_mature(&self, enough: f64) -> bool {
        !self.best_score.beats_by(self.cloner.matured, enough)
    }

    /// Where the landscape's trend points, if no clone has been there.
    pub fn untried_trend(&self) -> Option<Vec<f64>> {
        self.cloner.untried_trend(&self.space)
    }

    /// Whether its clones have shown the landscape to have more than one basin.
    pub fn has_seen_several_basins(&self) -> bool {
        self.cloner.has_seen_ridge
    }

    /// gbest and its score.
    pub fn best(&self) -> (&[f64], Score) {
        (&self.best, self.best_score)
    }
}
