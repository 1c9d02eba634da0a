//! Everything that one iteration did, for whoever watches or replays it.

use super::Cloned;
use super::ipso::particles::Particles;
use super::ipso::selection::Selection;
use crate::game::Extent;
use crate::numeric::Score;
use serde::{Deserialize, Serialize};

/// Coordinates are stored by row: one particle after another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trace {
    pub dimensions: usize,
    /// Whether it is a rival's generation. Its particles are children, which move from a parent and have no pulls,
    /// and what it recalls are the parents that stay.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_bred: bool,
    pub inertia: f64,
    pub c1: f64,
    pub c2: f64,
    /// For the particles that moved, which come first: their state before the move, and their draws.
    pub from: Vec<f64>,
    pub velocities: Vec<f64>,
    pub own_bests: Vec<f64>,
    pub r1: Vec<f64>,
    pub r2: Vec<f64>,
    /// The swarm's best before the move; empty if it had none.
    pub pulled_to: Vec<f64>,
    /// For all M + Q: where they were scored, their scores, and their chances P.
    pub positions: Vec<f64>,
    pub scores: Vec<Score>,
    pub chances: Vec<f64>,
    pub kept: Vec<bool>,
    /// The newcomers that were not drawn uniformly.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clones: Vec<Cloned>,
    /// Which of the M + Q fills each of the M slots after selection.
    pub slots: Vec<u32>,
    pub recalls: Vec<Recall>,
    pub best: Vec<f64>,
    /// `None` while no particle has had a score.
    pub best_score: Option<Score>,
    /// The swarm's mean distance from its centre, as a share of the window's diagonal.
    pub diversity: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recall {
    /// Which of the M + Q gave way.
    pub replaced: usize,
    pub position: Vec<f64>,
    pub score: Score,
}

/// What became of a particle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    /// A newcomer that was kept.
    New,
    Dropped,
    /// Kept, then replaced from the memory library.
    Recalled,
}

impl Fate {
    pub const ALL: [Self; 4] = [Self::Kept, Self::New, Self::Dropped, Self::Recalled];

    pub fn word(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::New => "new",
            Self::Dropped => "dropped",
            Self::Recalled => "recalled",
        }
    }
}

/// Off-line performance: the mean of the best so far, after its `count`-th value.
pub(crate) fn off_line(mean: f64, count: usize, best: f64) -> f64 {
    mean + (best / count as f64 - mean / count as f64)
}

impl Trace {
    /// M + Q
    pub fn count(&self) -> usize {
        self.scores.len()
    }

    /// M
    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// How many particles moved; the rest were drawn at random.
    pub fn moved(&self) -> usize {
        self.from.len().checked_div(self.dimensions).unwrap_or(0)
    }

    pub fn row<'a>(&self, rows: &'a [f64], particle: usize) -> &'a [f64] {
        &rows[particle * self.dimensions..][..self.dimensions]
    }

    pub fn position(&self, particle: usize) -> &[f64] {
        self.row(&self.positions, particle)
    }

    /// How a newcomer was made, unless it was drawn uniformly.
    pub fn cloned(&self, particle: usize) -> Option<&Cloned> {
        self.clones.iter().find(|clone| clone.particle == particle)
    }

    pub fn fate(&self, particle: usize) -> Fate {
        match self.kept[particle] {
            false => Fate::Dropped,
            true if self
                .recalls
                .iter()
                .any(|recall| recall.replaced == particle) =>
            {
                Fate::Recalled
            }
            true if particle >= self.size() => Fate::New,
            true => Fate::Kept,
        }
    }

    /// The three parts of a moved particle's step along `d`: inertia, own best, swarm's best.
    pub fn pulls(&self, particle: usize, d: usize) -> [f64; 3] {
        if self.is_bred {
            return [0.0; 3];
        }
        let at = particle * self.dimensions + d;
        let towards_best = self
            .pulled_to
            .get(d)
            .map_or(0.0, |best| best - self.from[at]);
        [
            self.inertia * self.velocities[at],
            self.c1 * self.r1[at] * (self.own_bests[at] - self.from[at]),
            self.c2 * self.r2[at] * towards_best,
        ]
    }

    /// Whether its lists fit one another, as they may not in a damaged file.
    pub fn is_consistent(&self, dimensions: usize) -> bool {
        let (count, moving) = (self.count(), self.moved() * dimensions);
        self.dimensions == dimensions
            && (self.moved()..=count).contains(&self.size())
            && self.size() > 0
            && self.from.len() == moving
            && [&self.velocities, &self.own_bests, &self.r1, &self.r2]
                .iter()
                .all(|rows| rows.len() == if self.is_bred { 0 } else { moving })
            && [0, dimensions].contains(&self.pulled_to.len())
            && (self.positions.len(), self.best.len()) == (count * dimensions, dimensions)
            && (self.chances.len(), self.kept.len()) == (count, count)
            && self
                .slots
                .iter()
                .all(|&particle| (particle as usize) < count)
            && self
                .clones
                .iter()
                .all(|clone| clone.particle < count && clone.parent.len() == dimensions)
            && self
                .recalls
                .iter()
                .all(|recall| recall.replaced < count && recall.position.len() == dimensions)
    }

    /// Roughly how many bytes it holds.
    pub fn bytes(&self) -> usize {
        600 + 8
            * (5 * self.from.len()
                + self.positions.len()
                + 4 * self.count()
                + (5 + self.dimensions) * self.clones.len())
    }

    pub(super) fn before_move(
        particles: &Particles,
        [inertia, c1, c2]: [f64; 3],
        best: &[f64],
    ) -> Self {
        let rows = |columns| particles.rows(columns, particles.moving);
        let blank = vec![0.0; particles.moving * particles.dimensions];
        Self {
            dimensions: particles.dimensions,
            inertia,
            c1,
            c2,
            from: rows(&particles.positions),
            velocities: rows(&particles.velocities),
            own_bests: rows(&particles.own_bests),
            r1: blank.clone(),
            r2: blank,
            pulled_to: best.to_vec(),
            ..Self::default()
        }
    }

    /// `draws` holds every r1 along `d`, and then every r2.
    pub(super) fn record_draws(&mut self, d: usize, draws: &[f64]) {
        let (r1, r2) = draws.split_at(draws.len() / 2);
        for (particle, (r1, r2)) in r1.iter().zip(r2).enumerate() {
            self.r1[particle * self.dimensions + d] = *r1;
            self.r2[particle * self.dimensions + d] = *r2;
        }
    }

    pub(super) fn record_selection(&mut self, particles: &Particles, selection: &Selection) {
        self.positions = particles.rows(&particles.positions, particles.count);
        self.scores.clone_from(&particles.scores);
        self.chances = selection.chances();
        self.kept.clone_from(&selection.kept);
        self.slots = (0..particles.size as u32).collect();
        selection
            .exchanges()
            .iter()
            .for_each(|&(slot, newcomer)| self.slots[slot] = newcomer as u32);
    }

    pub(super) fn record_recall(&mut self, slot: usize, position: &[f64], score: Score) {
        self.recalls.push(Recall {
            replaced: self.slots[slot] as usize,
            position: position.to_vec(),
            score,
        });
    }

    pub(super) fn record_end(
        &mut self,
        particles: &Particles,
        space: &[Extent],
        best: &[f64],
        score: Score,
    ) {
        self.best = best.to_vec();
        self.best_score = score.is_defined().then_some(score);
        self.diversity = diversity(&particles.rows(&particles.positions, particles.size), space);
    }
}

/// The mean distance of particles, given by row, from their centre, as a share of the window's diagonal.
pub(crate) fn diversity(rows: &[f64], space: &[Extent]) -> f64 {
    let count = rows.len().checked_div(space.len()).unwrap_or(1);
    let (mut squares, mut axes) = (vec![0.0; count], 0);
    for (d, extent) in space
        .iter()
        .enumerate()
        .filter(|(_, extent)| extent.width() > 0.0)
    {
        let column = || rows.iter().skip(d).step_by(space.len());
        let centre = column().sum::<f64>() / count as f64;
        squares
            .iter_mut()
            .zip(column())
            .for_each(|(sum, at)| *sum += ((at - centre) / extent.width()).powi(2));
        axes += 1;
    }
    let mean = squares
        .iter()
        .map(|sum| (sum / f64::from(axes.max(1))).sqrt())
        .sum::<f64>()
        / count as f64;
    mean.min(f64::MAX)
}
