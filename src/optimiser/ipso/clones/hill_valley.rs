//! The hill-valley test: a point between two others that is worse than both shows that they lie in different basins.

use super::parameters::{RIDGE_HEIGHT, SCOUTING_BLENDS};
use crate::numeric::Score;

#[derive(Clone, Debug, Default)]
pub(super) struct HillValley {
    pub has_seen_ridge: bool,
    blends: usize,
    unscored: Vec<Blend>,
}

#[derive(Clone, Debug)]
struct Blend {
    particle: usize,
    /// The [`Score::key`] of the worse of the two points that it lies between.
    worse_end: f64,
}

impl HillValley {
    /// Whether it is too early to say that there is only one basin.
    pub fn is_undecided(&self) -> bool {
        !self.has_seen_ridge && self.blends < SCOUTING_BLENDS
    }

    /// Takes note that `particle` lies between two points with the keys `ends`.
    pub fn expect(&mut self, particle: usize, ends: [f64; 2]) {
        self.blends += 1;
        self.unscored.push(Blend {
            particle,
            worse_end: ends[0].max(ends[1]),
        });
    }

    /// Looks for a ridge among the particles' `keys`. Only feasible ends can show one.
    pub fn judge(&mut self, keys: &[f64], enough: f64) {
        for blend in self.unscored.drain(..) {
            self.has_seen_ridge |= blend.worse_end <= Score::LARGEST_COST
                && keys[blend.particle] > blend.worse_end + RIDGE_HEIGHT * enough;
        }
    }
}
