//! One iteration of the immune particle swarm (IPSO), with the step and equation numbers of Liu and Jia's section 4.
//!
//! The followers' swarms take steps 2–11 and the leader's steps 13–20. They are the same steps, so each has two
//! numbers here. `solver/paper` has the steps that join the levels: 1, 12 and 21.

use super::clones::{Cloner, Parents};
use super::kernels;
use super::memory::Memory;
use super::particles::Particles;
use super::recorder::Recorder;
use super::ring;
use super::selection::Selection;
use crate::numeric::{Key, Score, Stream};
use crate::optimiser::{Batch, Extent, Optimiser, Scored, Settings, Signs, Trace, Turn};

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
    /// Whether the first particles get random velocities, as step 2 says, or none.
    pub draws_velocities: bool,
    /// Whether it is plain PSO whatever Q is, which then counts only for the followers.
    shuns_newcomers: bool,
    stream: Stream,
    draws: Vec<f64>,
    recorder: Option<Box<Recorder>>,
}

#[derive(Clone, Copy)]
pub(super) struct Weights {
    pub w: f64,
    pub c1: f64,
    pub c2: f64,
}

/// One coordinate of a particle that is about to move, with its two random factors.
#[derive(Clone, Copy)]
pub(super) struct Coordinate {
    pub x: f64,
    pub v: f64,
    pub pbest: f64,
    pub r1: f64,
    pub r2: f64,
}

/// Equation (15): w = w_max − t (w_max − w_min) / T
pub(super) fn inertia(settings: &Settings, iteration: usize, limit: usize) -> f64 {
    settings.w_max - iteration.min(limit) as f64 * (settings.w_max - settings.w_min) / limit as f64
}

/// Equations (13) and (14): where one coordinate lands. It stops at a bound, and its velocity is the step it took.
#[inline(always)]
pub(super) fn moved(weights: Weights, at: Coordinate, gbest: f64, extent: &Extent) -> f64 {
    let Weights { w, c1, c2 } = weights;
    let aim = at.x + w * at.v + c1 * at.r1 * (at.pbest - at.x) + c2 * at.r2 * (gbest - at.x);
    kernels::clamp(aim, extent.low, extent.high)
}

impl Optimiser for Swarm {
    fn ask(&mut self, turn: Turn) -> Batch<'_> {
        let settings = turn.settings;
        let newcomers = if self.shuns_newcomers {
            0
        } else {
            settings.newcomers
        };
        let count = settings.swarm_size + newcomers;
        self.particles.resize(settings.swarm_size, count);

        // Not in the paper: on a budget, most of a swarm that has had its time gives way to more clones.
        let reborn = self.cloner.begin_iteration(settings, self.particles.moving);
        self.particles.moving -= reborn;

        // Step 4: the inertia weight.
        let weights = Weights {
            w: inertia(settings, turn.index, turn.limit),
            c1: settings.c1,
            c2: settings.c2,
        };

        // Steps 5 and 14: every particle moves.
        self.move_particles(weights, turn);

        // Steps 2 and 14 draw the first M positions and velocities at random, and steps 6 and 15 draw Q newcomers.
        self.draw_particles();

        // Not in the paper: a share of the newcomers become mutated clones of the best cells.
        self.clone_cells(settings.cloned_share());

        // Steps 3 and 13: the fitness of all M + Q. Newcomers do not depend on the move, so one batch scores both.
        self.particles.batch()
    }

    fn tell(&mut self, turn: Turn, scored: Scored) -> Option<Trace> {
        // Steps 10 and 19: gbest, which the memory library keeps (step 5).
        if let Some(particle) = scored.elected {
            self.best.clear();
            self.best.extend(self.particles.position(particle));
            self.best_score = self.particles.scores[particle];
            self.memory.store(&self.best, self.best_score);
        }

        // Steps 9 and 18: each particle's pbest.
        kernels::keep_own_bests(&mut self.particles, &mut self.draws);

        // Not in the paper: the clones' scores teach the next clones.
        if turn.settings.cloned_share() > 0.0 {
            self.learn_from_clones(scored.enough);
            if let Some(particle) = scored.elected {
                self.cloner
                    .follow_magnitude(particle, &self.best, &mut self.space);
            }
        }

        // Steps 11 and 20: the stopping condition. What follows cannot change gbest, so at the end only a watcher needs it.
        if scored.is_last && !turn.is_watched {
            return None;
        }

        // Steps 7 and 16: concentration selection keeps M of the M + Q.
        self.select();

        // Steps 8 and 17: the memory library replaces the worst.
        self.recall();

        let recorder = self.recorder.take()?;
        Some(recorder.finish(&self.particles, &self.space, self.best()))
    }

    fn best(&self) -> (&[f64], Score) {
        (&self.best, self.best_score)
    }

    fn restart(&mut self) {
        self.best.clear();
        self.best
            .extend(self.space.iter().map(|extent| extent.at(0.5)));
        self.best_score = Score::UNDEFINED;
        self.particles.moving = 0;
        self.memory.clear();
        self.cloner.restart();
    }

    fn signs(&self, enough: f64) -> Signs {
        Signs {
            is_mature: !self.best_score.beats_by(self.cloner.matured(), enough),
            has_several_basins: self.cloner.has_seen_ridge(),
            is_busy: self.cloner.is_seeking_magnitudes(self.parents())
                || self.cloner.is_closing_in(),
            has_converged: None,
        }
    }

    fn rescaled_space(&self) -> Option<&[Extent]> {
        self.cloner.has_rescaled.then_some(&self.space)
    }
}

impl Swarm {
    pub fn new(space: &[Extent], key: Key) -> Self {
        let mut swarm = Self::default();
        swarm.start(space, key);
        swarm
    }

    pub(super) fn without_newcomers(space: &[Extent], key: Key) -> Self {
        Self {
            shuns_newcomers: true,
            ..Self::new(space, key)
        }
    }

    /// Begins a search of `space`, forgetting everything but its allocations.
    pub fn start(&mut self, space: &[Extent], key: Key) {
        self.space.clear();
        self.space.extend(space);
        self.particles.clear(space.len());
        self.stream = key.stream();
        self.cloner = Cloner::default();
        self.draws_velocities = true;
        self.restart();
    }

    fn move_particles(&mut self, mut weights: Weights, turn: Turn) {
        let has_best = self.best_score.is_defined();
        let best: &[f64] = if has_best { &self.best } else { &[] };
        self.recorder = turn
            .is_watched
            .then(|| Box::new(Recorder::before_move(&self.particles, weights, best)));
        if !has_best {
            // Until something has a score, there is no gbest to be drawn to.
            weights.c2 = 0.0;
        }
        self.draws.resize(2 * self.particles.count, 0.0);
        if turn.settings.neighbours > 0 || turn.settings.speed_limit > 0.0 {
            return self.move_with_restraint(weights, turn.settings);
        }
        let draws = &mut self.draws[..2 * self.particles.moving];
        for (d, (extent, &gbest)) in self.space.iter().zip(&self.best).enumerate() {
            let step = |coordinate| moved(weights, coordinate, gbest, extent);
            kernels::move_along(&mut self.particles, d, &mut self.stream, draws, step);
            if let Some(recorder) = &mut self.recorder {
                recorder.draws(d, draws);
            }
        }
    }

    /// Not in the paper: the same move, with the best of its neighbours in place of gbest, and no step longer than the limit.
    fn move_with_restraint(&mut self, weights: Weights, settings: &Settings) {
        let particles = &mut self.particles;
        let moving = particles.moving;
        let guides = ring::guides(&particles.own_keys[..moving], settings.neighbours);
        let draws = &mut self.draws[..2 * moving];
        for (d, extent) in self.space.iter().enumerate() {
            self.stream.fill_coarsely(draws);
            let column = d * particles.count;
            for particle in 0..moving {
                let at = Coordinate {
                    x: particles.positions[column + particle],
                    v: particles.velocities[column + particle],
                    pbest: particles.own_bests[column + particle],
                    r1: draws[particle],
                    r2: draws[moving + particle],
                };
                let followed = match guides.get(particle) {
                    Some(&guide) => particles.own_bests[column + guide as usize],
                    None => self.best[d],
                };
                let mut landed = moved(weights, at, followed, extent);
                if settings.speed_limit > 0.0 {
                    let longest = settings.speed_limit * extent.span(at.x);
                    landed = kernels::clamp(landed, at.x - longest, at.x + longest);
                }
                particles.positions[column + particle] = landed;
                particles.velocities[column + particle] = landed - at.x;
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.draws(d, draws);
            }
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.guides(guides);
        }
    }

    fn draw_particles(&mut self) {
        let Self {
            particles,
            space,
            stream,
            draws,
            ..
        } = self;
        kernels::draw_uniformly(particles, space, stream, draws);
        if self.draws_velocities {
            kernels::draw_velocities(particles, space, stream, draws);
        }
    }

    fn parents(&self) -> Parents<'_> {
        Parents {
            space: &self.space,
            best: &self.best,
            best_score: self.best_score,
        }
    }

    fn clone_cells(&mut self, share: f64) {
        let parents = Parents {
            space: &self.space,
            best: &self.best,
            best_score: self.best_score,
        };
        self.cloner
            .clone_cells(&mut self.particles, parents, share, &mut self.stream);
    }

    fn learn_from_clones(&mut self, enough: f64) {
        let parents = Parents {
            space: &self.space,
            best: &self.best,
            best_score: self.best_score,
        };
        self.cloner
            .learn(&self.particles, parents, enough, &mut self.stream);
    }

    /// A kept newcomer takes a dropped particle's slot. With Q = 0 there is nothing to choose: plain PSO.
    fn select(&mut self) {
        let Particles { size, count, .. } = self.particles;
        if count == size && self.recorder.is_none() {
            return;
        }
        self.selection
            .choose(&self.particles.keys, size, &mut self.stream);
        if let Some(recorder) = &mut self.recorder {
            recorder.selection(&self.particles, &self.selection, &self.cloner.clones);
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
            if let Some(recorder) = &mut self.recorder {
                recorder.recall(worst, position, score);
            }
        }
    }
}
