//! The memory library: the swarm's latest gbests.

use crate::numeric::Score;

/// The paper leaves the size open. Older bests than these are seldom better than the worst particles.
const CAPACITY: usize = 5;

/// Newest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    positions: Vec<f64>,
    scores: Vec<Score>,
}

impl Memory {
    pub fn clear(&mut self) {
        self.positions.clear();
        self.scores.clear();
    }

    pub fn store(&mut self, position: &[f64], score: Score) {
        self.positions.truncate((CAPACITY - 1) * position.len());
        self.positions.extend(position);
        self.positions.rotate_right(position.len());
        self.scores.truncate(CAPACITY - 1);
        self.scores.insert(0, score);
    }

    pub fn entries(&self) -> impl Iterator<Item = (&[f64], Score)> {
        let dimensions = self.positions.len() / self.scores.len().max(1);
        self.scores.iter().enumerate().map(move |(entry, &score)| {
            (&self.positions[entry * dimensions..][..dimensions], score)
        })
    }
}
