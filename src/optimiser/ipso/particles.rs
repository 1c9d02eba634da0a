//! The M + Q particles, stored so that a whole swarm moves in vector loops.

use crate::numeric::{Score, least_of};
use crate::optimiser::Batch;

/// Coordinate d of particle i is at `d * count + i`. The first `size` are the swarm, and the rest its newcomers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Particles {
    pub dimensions: usize,
    /// M
    pub size: usize,
    /// M + Q
    pub count: usize,
    /// How many of the swarm have a past. The others are yet to be drawn.
    pub moving: usize,
    pub positions: Vec<f64>,
    pub velocities: Vec<f64>,
    /// pbest
    pub own_bests: Vec<f64>,
    pub scores: Vec<Score>,
    /// The [`Score::key`] of each position, and of each pbest.
    pub keys: Vec<f64>,
    pub own_keys: Vec<f64>,
}

impl Particles {
    /// Forgets every particle, and keeps the allocations.
    pub fn clear(&mut self, dimensions: usize) {
        self.dimensions = dimensions;
        self.size = 0;
        self.count = 0;
    }

    pub fn batch(&mut self) -> Batch<'_> {
        Batch {
            positions: &mut self.positions,
            scores: &mut self.scores,
            keys: &mut self.keys,
        }
    }

    /// Follows a change of M or Q, keeping as many particles as fit.
    pub fn resize(&mut self, size: usize, count: usize) {
        if size == self.size && count == self.count {
            return;
        }
        self.moving = self.moving.min(size);
        for columns in [
            &mut self.positions,
            &mut self.velocities,
            &mut self.own_bests,
        ] {
            let old = if self.moving > 0 {
                columns.clone()
            } else {
                Vec::new()
            };
            columns.resize(self.dimensions * count, 0.0);
            for (new, old) in columns
                .chunks_exact_mut(count)
                .zip(old.chunks_exact(self.count.max(1)))
            {
                new[..self.moving].copy_from_slice(&old[..self.moving]);
            }
        }
        self.scores.resize(count, Score::UNDEFINED);
        self.keys.resize(count, 0.0);
        self.own_keys.resize(count, 0.0);
        self.size = size;
        self.count = count;
    }

    pub fn position(&self, particle: usize) -> impl Iterator<Item = f64> {
        self.positions
            .iter()
            .skip(particle)
            .step_by(self.count)
            .copied()
    }

    pub fn own_best(&self, particle: usize) -> impl Iterator<Item = f64> + use<'_> {
        self.own_bests
            .iter()
            .skip(particle)
            .step_by(self.count)
            .copied()
    }

    pub fn place(&mut self, particle: usize, position: &[f64]) {
        self.positions
            .iter_mut()
            .skip(particle)
            .step_by(self.count)
            .zip(position)
            .for_each(|(old, new)| *old = *new);
    }

    /// The first `particles` of `columns`, one particle after another.
    pub fn rows(&self, columns: &[f64], particles: usize) -> Vec<f64> {
        let n = self.dimensions;
        (0..particles * n)
            .map(|at| columns[at % n * self.count + at / n])
            .collect()
    }

    /// Moves each newcomer into its slot of the swarm, at rest and as its own best.
    pub fn admit(&mut self, exchanges: &[(usize, usize)]) {
        let columns = self
            .positions
            .chunks_exact_mut(self.count)
            .zip(self.own_bests.chunks_exact_mut(self.count));
        for ((positions, own_bests), velocities) in
            columns.zip(self.velocities.chunks_exact_mut(self.count))
        {
            for &(slot, newcomer) in exchanges {
                positions[slot] = positions[newcomer];
                own_bests[slot] = positions[newcomer];
                velocities[slot] = 0.0;
            }
        }
        for &(slot, newcomer) in exchanges {
            self.scores[slot] = self.scores[newcomer];
            self.keys[slot] = self.keys[newcomer];
            self.own_keys[slot] = self.keys[newcomer];
        }
    }

    /// The slot of the swarm's worst particle, if `score` beats it.
    pub fn worst_below(&self, score: Score) -> Option<usize> {
        let worst = -least_of(&self.keys[..self.size], |key| -key);
        self.keys
            .iter()
            .position(|&key| key == worst)
            .filter(|_| score.key() < worst)
    }

    /// Puts a particle that has been scored into `slot`, as its own best.
    pub fn replace(&mut self, slot: usize, position: &[f64], score: Score) {
        for (d, &at) in position.iter().enumerate() {
            self.positions[d * self.count + slot] = at;
            self.own_bests[d * self.count + slot] = at;
        }
        self.scores[slot] = score;
        self.keys[slot] = score.key();
        self.own_keys[slot] = score.key();
    }
}
