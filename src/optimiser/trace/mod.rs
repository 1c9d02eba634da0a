//! Everything that one iteration did, for whoever watches or replays it.

mod flight;

use super::{Cloned, Extent};
use crate::numeric::Score;
pub(crate) use flight::Flight;
use serde::{Deserialize, Serialize};

/// The points that any optimiser scored, where they came from and which it kept. They are called particles, though a
/// rival's are children. Coordinates are stored by row: one particle after another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trace {
    pub dimensions: usize,
    /// `None` unless it is a swarm's.
    #[serde(flatten, with = "flight::stored")]
    pub flight: Option<Flight>,
    /// For the particles that came from somewhere, which come first: the place before the move, or the parent's.
    pub from: Vec<f64>,
    /// The best before this iteration; empty if there was none.
    pub pulled_to: Vec<f64>,
    /// For all M + Q: where they were scored, their scores, and their chances P.
    pub positions: Vec<f64>,
    pub scores: Vec<Score>,
    pub chances: Vec<f64>,
    pub kept: Vec<bool>,
    /// Those that the lottery kept, in the order in which it drew them. Runs before format 4 do not say.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub draws: Vec<u32>,
    /// The newcomers that were not drawn uniformly.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clones: Vec<Cloned>,
    /// Which of the M + Q fills each of the M slots after selection.
    pub slots: Vec<u32>,
    /// Older points that take a slot: from a swarm's memory library, or the parents that outlive their children.
    pub recalls: Vec<Recall>,
    pub best: Vec<f64>,
    /// `None` while no particle has had a score.
    pub best_score: Option<Score>,
    /// The swarm's mean distance from its centre, as a share of the window's diagonal.
    pub diversity: f64,
    /// The mean length of a step, in the same measure. `None` if nothing moved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed: Option<f64>,
    /// What the points were drawn from, under CMA-ES.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ellipsoid: Option<Ellipsoid>,
}

/// A normal distribution: the mean plus each of the `axes` times a standard normal number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ellipsoid {
    pub mean: Vec<f64>,
    /// By row. Empty where there are too many variables to keep them for every iteration.
    pub axes: Vec<f64>,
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
    /// Points that came from nowhere, and are all kept with equal chances. An optimiser adds what else it did.
    pub(super) fn of_points(dimensions: usize, positions: Vec<f64>, scores: &[Score]) -> Self {
        let count = scores.len();
        Self {
            dimensions,
            positions,
            scores: scores.to_vec(),
            chances: vec![1.0 / count as f64; count],
            kept: vec![true; count],
            slots: (0..count as u32).collect(),
            ..Self::default()
        }
    }

    /// Completes it with the points that go on to the next iteration, by row, and the best so far.
    pub(super) fn ending_with(self, rows: &[f64], space: &[Extent], best: (&[f64], Score)) -> Self {
        let (position, score) = best;
        Self {
            best: position.to_vec(),
            best_score: score.is_defined().then_some(score),
            diversity: diversity(rows, space),
            speed: self.mean_step(space),
            ..self
        }
    }

    fn mean_step(&self, space: &[Extent]) -> Option<f64> {
        let free = || (0..space.len()).filter(|&d| space[d].width() > 0.0);
        let length = |particle: usize| {
            let from = self.row(&self.from, particle);
            let to = self.position(particle);
            let squares = free().map(|d| ((to[d] - from[d]) / space[d].width()).powi(2));
            (squares.sum::<f64>() / free().count().max(1) as f64).sqrt()
        };
        let mean = (0..self.moved()).map(length).sum::<f64>() / self.moved() as f64;
        mean.is_finite().then_some(mean)
    }

    /// The place that a moved particle was pulled to: gbest, or on a ring the best of its neighbours. Empty if none.
    pub fn followed(&self, particle: usize) -> &[f64] {
        let on_ring = self.flight.as_ref().and_then(|flight| {
            let guide = *flight.guides.get(particle)?;
            Some(self.row(&flight.own_bests, guide as usize))
        });
        on_ring
            .filter(|_| !self.pulled_to.is_empty())
            .unwrap_or(&self.pulled_to)
    }

    /// Whether its particles are children, which no pulls have moved.
    pub fn is_bred(&self) -> bool {
        self.flight.is_none()
    }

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

    /// In which draw of the lottery a particle came up, counted from 1.
    pub fn draw_of(&self, particle: usize) -> Option<usize> {
        Some(1 + self.draws.iter().position(|&it| it as usize == particle)?)
    }

    /// The particle with the best score.
    pub fn leading(&self) -> Option<usize> {
        (0..self.count()).min_by(|&a, &b| self.scores[a].order(self.scores[b]))
    }

    /// The dropped particle that had the best chance. A feasible one comes first, since it has a place on the landscape.
    pub fn unluckiest(&self) -> Option<usize> {
        let dropped = (0..self.count()).filter(|&particle| !self.kept[particle]);
        let is_feasible = |particle: usize| self.scores[particle].is_feasible();
        dropped.max_by(|&a, &b| {
            let by_chance = self.chances[a].total_cmp(&self.chances[b]);
            is_feasible(a).cmp(&is_feasible(b)).then(by_chance)
        })
    }

    /// Of those with the other fate in the lottery, the one whose chance was most like that of `particle`.
    pub fn twin_of(&self, particle: usize) -> Option<usize> {
        let others = (0..self.count()).filter(|&other| self.kept[other] != self.kept[particle]);
        let distance = |other: usize| (self.chances[other] - self.chances[particle]).abs();
        others.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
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
        let Some(flight) = &self.flight else {
            return [0.0; 3];
        };
        let at = particle * self.dimensions + d;
        let towards_best = self
            .followed(particle)
            .get(d)
            .map_or(0.0, |best| best - self.from[at]);
        [
            flight.inertia * flight.velocities[at],
            flight.c1 * flight.r1[at] * (flight.own_bests[at] - self.from[at]),
            flight.c2 * flight.r2[at] * towards_best,
        ]
    }

    /// Whether its lists fit one another, as they may not in a damaged file.
    pub fn is_consistent(&self, dimensions: usize) -> bool {
        let count = self.count();
        let moving = self.moved() * dimensions;
        self.dimensions == dimensions
            && (self.moved()..=count).contains(&self.size())
            && self.size() > 0
            && self.from.len() == moving
            && self.flight.iter().all(|flight| flight.has_length(moving))
            && self
                .flight
                .iter()
                .all(|flight| flight.has_guides_among(self.moved()))
            && self.ellipsoid.iter().all(|ellipsoid| {
                ellipsoid.mean.len() == dimensions
                    && [0, dimensions * dimensions].contains(&ellipsoid.axes.len())
            })
            && [0, dimensions].contains(&self.pulled_to.len())
            && self.positions.len() == count * dimensions
            && self.best.len() == dimensions
            && self.chances.len() == count
            && self.kept.len() == count
            && self
                .slots
                .iter()
                .chain(&self.draws)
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
                + self.ellipsoid.as_ref().map_or(0, |it| it.axes.len())
                + (5 + self.dimensions) * self.clones.len())
    }
}

/// The mean distance of particles, given by row, from their centre, as a share of the window's diagonal.
fn diversity(rows: &[f64], space: &[Extent]) -> f64 {
    let count = rows.len().checked_div(space.len()).unwrap_or(1);
    let mut squares = vec![0.0; count];
    let mut axes = 0;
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
