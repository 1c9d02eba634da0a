//! The search for a variable's order of magnitude, where its range is vast and its window may be the wrong one.
//!
//! A payoff that is flat across the window has not been searched: all that matters may lie at 10⁻⁹ or at 10¹². Such a
//! variable is drawn uniformly in the logarithm, and when a draw becomes gbest the window moves there.

use super::cloner::Parents;
use super::parameters::{DECADES, MAGNITUDE_DRAWS};
use crate::numeric::Stream;
use crate::optimiser::Extent;

/// What a change of one variable within its window has done to gbest's score.
#[derive(Clone, Copy, Debug)]
enum Relief {
    Unknown,
    /// It has changed by this much, once, on leaving a bound. That may be a step onto a plateau.
    Stepped(f64),
    /// It always changes by this much.
    Flat(f64),
    Sloped,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Magnitudes {
    relief: Vec<Relief>,
    /// The draws since a window last moved.
    drawn: usize,
    /// In [0, 1): the last draw's place among the decades.
    phase: f64,
    /// Each variable's unit before any window moved. Empty until one has.
    first_units: Vec<f64>,
}

impl Magnitudes {
    /// The variables whose magnitude is in doubt: the flat ones, or all vast ones while nothing is feasible.
    /// Once one window has proved wrong, every variable is in doubt until it shows a slope.
    fn doubted(&self, parents: Parents) -> impl Iterator<Item = usize> {
        (0..parents.space.len()).filter(move |&d| {
            let is_flat = match self.relief.get(d) {
                Some(Relief::Flat(_)) => true,
                Some(Relief::Sloped) => false,
                _ => !self.first_units.is_empty(),
            };
            parents.space[d].is_vast() && (is_flat || !parents.best_score.is_feasible())
        })
    }

    pub fn is_seeking(&self, parents: Parents) -> bool {
        self.drawn < MAGNITUDE_DRAWS && self.doubted(parents).next().is_some()
    }

    /// Takes note of a clone at `position`, if it differs from `parent` in one variable alone. Its cost differs by `rise`,
    /// which is infinite if it is not feasible.
    pub fn note(
        &mut self,
        parent: &[f64],
        position: &[f64],
        rise: f64,
        enough: f64,
        space: &[Extent],
    ) {
        let mut changed = (0..space.len()).filter(|&d| parent[d] != position[d]);
        let (Some(d), None) = (changed.next(), changed.next()) else {
            return;
        };
        self.relief.resize(space.len(), Relief::Unknown);
        let is_far = (parent[d] - position[d]).abs() > space[d].unit;
        let is_like = |known: f64| (rise - known).abs() <= enough;
        self.relief[d] = match self.relief[d] {
            Relief::Unknown if is_like(0.0) && is_far => Relief::Flat(0.0),
            Relief::Unknown if is_like(0.0) => Relief::Unknown,
            Relief::Unknown if parent[d] == space[d].anchor() => Relief::Stepped(rise),
            Relief::Stepped(known) | Relief::Flat(known) if is_like(known) => Relief::Flat(known),
            _ => Relief::Sloped,
        };
    }

    /// Gives one of the doubted variables, or all of them, a new order of magnitude. Steps of the golden ratio cover
    /// the decades more evenly than chance would.
    pub fn draw(&mut self, position: &mut [f64], parents: Parents, stream: &mut Stream) {
        let mut doubted: Vec<usize> = self.doubted(parents).collect();
        if stream.uniform() < 0.5 {
            doubted = vec![doubted[stream.below(doubted.len())]];
        }
        if self.drawn == 0 {
            self.phase = stream.uniform();
        }
        self.drawn += 1;
        self.phase = (self.phase + std::f64::consts::GOLDEN_RATIO).fract();
        let factor = libm::pow(10.0, DECADES * (2.0 * self.phase - 1.0));
        for d in doubted {
            let extent = &parents.space[d];
            // A window may have been carried along by another variable's gain, so the first one stays in reach.
            let first = self.first_units.get(d).copied().unwrap_or(extent.unit);
            let least = first.min(extent.unit);
            let unit = least * libm::pow(first.max(extent.unit) / least, self.phase);
            let anchor = extent.anchor();
            let goes_down =
                extent.low < anchor && (extent.high == anchor || stream.uniform() < 0.5);
            position[d] = anchor + factor * if goes_down { -unit } else { unit };
        }
    }

    /// Moves the window of each variable in which the new gbest differs from its `parent`. True if any moved.
    pub fn adopt(&mut self, parent: &[f64], best: &[f64], space: &mut [Extent]) -> bool {
        let first_units = match self.first_units.is_empty() {
            true => space.iter().map(|extent| extent.unit).collect(),
            false => self.first_units.clone(),
        };
        let mut has_moved = false;
        for (d, extent) in space.iter_mut().enumerate() {
            if parent[d] != best[d] && extent.is_vast() && !extent.suits(best[d]) {
                *extent = extent.at_scale_of(best[d]);
                has_moved = true;
            }
        }
        if has_moved {
            *self = Self {
                first_units,
                ..Self::default()
            };
        }
        has_moved
    }
}
