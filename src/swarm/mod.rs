//! One immune particle swarm, advanced a phase at a time. It knows nothing of games.
//!
//! An iteration is: [`Swarm::advance`] (inertia, move, newcomers), scoring by the caller,
//! [`Swarm::rank`], [`Swarm::remember`], the caller's [`Swarm::promote`] of a new best, [`Swarm::select`] and
//! [`Swarm::recall`]. Newcomers do not depend on the move, so one batch scores both.

mod selection;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use selection::selection_fitness;
pub(crate) use trace::{Fate, Trace, off_line};

use crate::game::{Extent, Settings};
use crate::numeric::{Key, Score, Stream, least_of};
use selection::Selection;

/// How many past bests the memory library holds.
const MEMORY: usize = 5;

/// w = w_max − t (w_max − w_min) / T
pub(crate) fn inertia(settings: &Settings, iteration: usize, limit: usize) -> f64 {
    settings.w_max - iteration.min(limit) as f64 * (settings.w_max - settings.w_min) / limit as f64
}

/// Coordinates are stored by column: coordinate d of particle i is at `d * count + i`.
/// The first `size` particles are the swarm, and the rest this iteration's newcomers.
#[derive(Clone, Debug)]
pub(crate) struct Swarm {
    space: Vec<Extent>,
    size: usize,
    count: usize,
    /// How many of the swarm have a past. The others are drawn at the next `advance`.
    settled: usize,
    pub positions: Vec<f64>,
    pub scores: Vec<Score>,
    velocities: Vec<f64>,
    own_bests: Vec<f64>,
    /// The scores as [`Score::key`]s, and each particle's own best key.
    keys: Vec<f64>,
    own_keys: Vec<f64>,
    best: Vec<f64>,
    best_score: Score,
    /// Past bests, newest first.
    memory: Vec<f64>,
    memory_scores: Vec<Score>,
    stream: Stream,
    draws: Vec<f64>,
    selection: Selection,
    /// Filled in as the phases pass, when someone is watching.
    pub trace: Option<Trace>,
}

impl Default for Swarm {
    fn default() -> Self {
        Self {
            space: Vec::new(),
            size: 0,
            count: 0,
            settled: 0,
            positions: Vec::new(),
            scores: Vec::new(),
            velocities: Vec::new(),
            own_bests: Vec::new(),
            keys: Vec::new(),
            own_keys: Vec::new(),
            best: Vec::new(),
            best_score: Score::UNDEFINED,
            memory: Vec::new(),
            memory_scores: Vec::new(),
            stream: Key::new(0).stream(),
            draws: Vec::new(),
            selection: Selection::default(),
            trace: None,
        }
    }
}

impl Swarm {
    /// Forgets everything but its allocations.
    pub fn restart(&mut self, space: &[Extent], key: Key, traced: bool) {
        self.space.clear();
        self.space.extend(space);
        (self.size, self.count, self.settled) = (0, 0, 0);
        self.best.clear();
        self.best.extend(space.iter().map(|extent| extent.at(0.5)));
        self.best_score = Score::UNDEFINED;
        self.memory.clear();
        self.memory_scores.clear();
        self.stream = key.stream();
        self.trace = traced.then(Trace::default);
    }

    /// M + Q
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn best(&self) -> (&[f64], Score) {
        (&self.best, self.best_score)
    }

    pub fn position(&self, particle: usize) -> impl Iterator<Item = f64> {
        self.positions.iter().skip(particle).step_by(self.count).copied()
    }

    /// Puts a particle somewhere else, as when it is pulled back onto the feasible set.
    pub fn place(&mut self, particle: usize, at: &[f64]) {
        self.positions.iter_mut().skip(particle).step_by(self.count).zip(at).for_each(|(old, new)| *old = *new);
    }

    /// Follows a change of M or Q, keeping as many particles as fit.
    fn resize(&mut self, size: usize, count: usize) {
        self.settled = self.settled.min(size);
        for columns in [&mut self.positions, &mut self.velocities, &mut self.own_bests] {
            let old = if self.settled > 0 { columns.clone() } else { Vec::new() };
            columns.resize(self.space.len() * count, 0.0);
            for (new, old) in columns.chunks_exact_mut(count).zip(old.chunks_exact(self.count.max(1))) {
                new[..self.settled].copy_from_slice(&old[..self.settled]);
            }
        }
        self.scores.resize(count, Score::UNDEFINED);
        self.keys.resize(count, 0.0);
        self.own_keys.resize(count, 0.0);
        self.draws.resize(2 * count, 0.0);
        (self.size, self.count) = (size, count);
    }

    /// Moves the swarm and draws the newcomers. The caller then fills `scores` for all `positions`.
    pub fn advance(&mut self, settings: &Settings, inertia: f64) {
        let (size, count) = (settings.swarm_size, settings.swarm_size + settings.newcomers);
        if (size, count) != (self.size, self.count) {
            self.resize(size, count);
        }
        self.trace_start(settings, inertia);
        fly(self, settings, inertia);
    }

    #[inline(always)]
    fn move_all(&mut self, settings: &Settings, inertia: f64) {
        let (moving, count) = (self.settled, self.count);
        // Until something has a score, there is no best to be drawn to.
        let c2 = if self.best_score.is_defined() { settings.c2 } else { 0.0 };
        // A local copy of the generator stays in registers.
        let mut stream = self.stream.clone();
        for (d, extent) in self.space.iter().enumerate() {
            stream.fill_coarsely(&mut self.draws[..2 * moving]);
            let (r1, r2) = self.draws[..2 * moving].split_at(moving);
            let column = d * count..d * count + moving;
            let pulls = Pulls { inertia, c1: settings.c1, c2, best: self.best[d], extent: *extent };
            let inputs = [&self.own_bests[column.clone()], r1, r2];
            let (positions, velocities) = (&mut self.positions[column.clone()], &mut self.velocities[column]);
            let done = pulls.apply::<4>(positions, velocities, inputs);
            pulls.apply::<1>(&mut positions[done..], &mut velocities[done..], inputs.map(|input| &input[done..]));
            if let Some(trace) = &mut self.trace {
                trace.record_draws(d, r1, r2);
            }
        }
        self.stream = stream;
    }

    #[inline(always)]
    fn draw_from(&mut self, first: usize) {
        let (count, drawn) = (self.count, self.count - first);
        let (zooms, fractions) = self.draws[..2 * drawn].split_at_mut(drawn);
        let is_vast = self.space.iter().any(Extent::is_vast);
        if is_vast {
            self.stream.fill(zooms);
        }
        for (d, extent) in self.space.iter().enumerate() {
            self.stream.fill(fractions);
            let column = d * count + first..(d + 1) * count;
            let places = self.positions[column.clone()].iter_mut().zip(&*fractions);
            if is_vast {
                // Half are drawn evenly, and half at every scale.
                places.zip(&*zooms).for_each(|((at, &u), zoom)| *at = extent.zoomed(u, (2.0 * zoom - 1.0).max(0.0)));
            } else {
                places.for_each(|(at, &u)| *at = extent.from + u * extent.width());
            }
            if first < self.size {
                self.velocities[column].fill(0.0);
            }
        }
    }

    /// Takes note of `scores`, once they are filled or changed.
    pub fn rank(&mut self) {
        keys_of(&self.scores, &mut self.keys);
    }

    /// Updates each particle's own best.
    pub fn remember(&mut self) {
        keep_improvements(self);
        self.settled = self.size;
    }

    /// The best particle, if it beats the swarm's best.
    pub fn challenger(&self) -> Option<usize> {
        let least = least_of(&self.keys, |key| key);
        if least < self.best_score.key() { self.keys.iter().position(|&key| key == least) } else { None }
    }

    /// Makes `particle` the swarm's best, and puts it in the memory library.
    pub fn promote(&mut self, particle: usize) {
        for (d, best) in self.best.iter_mut().enumerate() {
            *best = self.positions[d * self.count + particle];
        }
        self.best_score = self.scores[particle];
        self.memory.truncate((MEMORY - 1) * self.space.len());
        self.memory.extend(&self.best);
        self.memory.rotate_right(self.space.len());
        self.memory_scores.truncate(MEMORY - 1);
        self.memory_scores.insert(0, self.best_score);
    }

    /// Keeps M of the M + Q, favouring those whose fitness is rare. A kept newcomer takes a dropped particle's slot.
    pub fn select(&mut self) {
        let has_newcomers = self.count > self.size;
        if has_newcomers || self.trace.is_some() {
            self.selection.choose(&self.keys, self.size, &mut self.stream);
        }
        self.trace_selection();
        if !has_newcomers {
            return;
        }
        let exchanges = self.selection.exchanges(self.size);
        let columns = self.positions.chunks_exact_mut(self.count).zip(self.own_bests.chunks_exact_mut(self.count));
        for ((positions, own_bests), velocities) in columns.zip(self.velocities.chunks_exact_mut(self.count)) {
            for &(slot, newcomer) in exchanges {
                (positions[slot], own_bests[slot], velocities[slot]) = (positions[newcomer], positions[newcomer], 0.0);
            }
        }
        for &(slot, newcomer) in exchanges {
            self.scores[slot] = self.scores[newcomer];
            (self.keys[slot], self.own_keys[slot]) = (self.keys[newcomer], self.keys[newcomer]);
            if let Some(trace) = &mut self.trace {
                trace.slots[slot] = newcomer as u32;
            }
        }
    }

    /// Replaces up to a tenth of the swarm, the worst first, by better particles from the memory library.
    pub fn recall(&mut self) {
        let dimensions = self.space.len();
        let quota = if self.count > self.size { self.size.div_ceil(10) } else { 0 };
        for (entry, &score) in self.memory_scores.iter().enumerate().take(quota) {
            let worst_key = -least_of(&self.keys[..self.size], |key| -key);
            let Some(worst) = self.keys.iter().position(|&key| key == worst_key).filter(|_| score.key() < worst_key)
            else {
                break;
            };
            let remembered = &self.memory[entry * dimensions..][..dimensions];
            for (d, &at) in remembered.iter().enumerate() {
                (self.positions[d * self.count + worst], self.own_bests[d * self.count + worst]) = (at, at);
            }
            (self.scores[worst], self.keys[worst], self.own_keys[worst]) = (score, score.key(), score.key());
            if let Some(trace) = &mut self.trace {
                trace.record_recall(worst, remembered, score);
            }
        }
        self.trace_end();
    }
}

// The three loops over the whole swarm, compiled again for wider vectors and chosen at run time.

#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn fly(swarm: &mut Swarm, settings: &Settings, inertia: f64) {
    swarm.move_all(settings, inertia);
    swarm.draw_from(swarm.settled);
}

#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn keys_of(scores: &[Score], keys: &mut [f64]) {
    for (key, score) in keys.iter_mut().zip(scores) {
        *key = score.key();
    }
}

#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn keep_improvements(swarm: &mut Swarm) {
    let Swarm { keys, own_keys, own_bests, positions, draws, count, size, settled, .. } = swarm;
    // Bit masks in place of branches, which a random swarm would mispredict half the time.
    let masks = &mut draws[..*size];
    for (particle, ((mask, own), key)) in masks.iter_mut().zip(own_keys).zip(&*keys).enumerate() {
        let is_better = (particle >= *settled) | (*key < *own);
        (*mask, *own) = (f64::from_bits(u64::from(is_better).wrapping_neg()), if is_better { *key } else { *own });
    }
    for (own, at) in own_bests.chunks_exact_mut(*count).zip(positions.chunks_exact(*count)) {
        for ((own, at), mask) in own.iter_mut().zip(at).zip(&*masks) {
            *own = f64::from_bits(at.to_bits() & mask.to_bits() | own.to_bits() & !mask.to_bits());
        }
    }
}

/// The move along one coordinate.
struct Pulls {
    inertia: f64,
    c1: f64,
    c2: f64,
    best: f64,
    extent: Extent,
}

impl Pulls {
    /// v ← w v + c1 r1 (pbest − p) + c2 r2 (gbest − p); p ← p + v, stopping at a bound. Gives p and v.
    #[inline(always)]
    fn step(&self, at: f64, velocity: f64, own_best: f64, r1: f64, r2: f64) -> (f64, f64) {
        let aim = at + self.inertia * velocity + self.c1 * r1 * (own_best - at) + self.c2 * r2 * (self.best - at);
        let above = if aim > self.extent.low { aim } else { self.extent.low };
        let landed = if above < self.extent.high { above } else { self.extent.high };
        (landed, landed - at)
    }

    /// Moves `N` particles at a time, as long as there are that many, and says how many it moved.
    #[inline(always)]
    fn apply<const N: usize>(&self, positions: &mut [f64], velocities: &mut [f64], inputs: [&[f64]; 3]) -> usize {
        let [own_bests, r1, r2] = inputs.map(|input| input.as_chunks::<N>().0);
        let state = positions.as_chunks_mut::<N>().0.iter_mut().zip(velocities.as_chunks_mut::<N>().0);
        for ((at, velocity), ((&own_best, &r1), &r2)) in state.zip(own_bests.iter().zip(r1).zip(r2)) {
            let (mut new_at, mut new_velocity) = (*at, *velocity);
            for lane in 0..N {
                (new_at[lane], new_velocity[lane]) =
                    self.step(new_at[lane], new_velocity[lane], own_best[lane], r1[lane], r2[lane]);
            }
            (*at, *velocity) = (new_at, new_velocity);
        }
        N * own_bests.len()
    }
}
