//! How steep a follower's cost is, where it has an option that it would never take.
//!
//! In `45*x + 1e15*y` with y = 0, the second term is switched off. Beside it, the simplex method and SQP take every
//! other difference for rounding.

use crate::solver::compiled::Follower;

/// A gradient at a move. A variable's steepness is the change along its whole scale, to first order.
pub(super) struct Steepness<'a> {
    follower: &'a Follower,
    gradient: &'a [f64],
    at: &'a [f64],
}

impl<'a> Steepness<'a> {
    pub fn new(follower: &'a Follower, gradient: &'a [f64], at: &'a [f64]) -> Self {
        Self {
            follower,
            gradient,
            at,
        }
    }

    fn of(&self, axis: usize) -> f64 {
        (self.gradient[axis] * self.follower.bounds[axis].scale(self.at[axis])).abs()
    }

    /// The bound that the cost presses a variable against.
    fn pressed(&self, axis: usize) -> Option<f64> {
        let range = self.follower.extents[axis].bounds();
        range.pressed(self.at[axis], self.gradient[axis])
    }

    /// The steepest variable's, or NaN if any is.
    pub fn steepest(&self) -> f64 {
        let steeper = |most: f64, next: f64| {
            if next > most || next.is_nan() {
                next
            } else {
                most
            }
        };
        let all = (0..self.at.len()).map(|axis| self.of(axis));
        all.fold(0.0, steeper)
    }

    /// The steepest of the variables that the cost does not press against a bound, if there are any.
    fn steepest_in_use(&self) -> Option<f64> {
        let in_use = (0..self.at.len()).filter(|&axis| self.pressed(axis).is_none());
        in_use.map(|axis| self.of(axis)).reduce(f64::max)
    }

    fn gentlest_pressed(&self) -> f64 {
        let pressed = (0..self.at.len()).filter(|&axis| self.pressed(axis).is_some());
        let all = pressed.map(|axis| self.of(axis));
        all.fold(f64::INFINITY, f64::min)
    }

    /// The variables that are pressed against a bound `ratio` times more steeply than the cost otherwise changes, each
    /// with that bound. `curvature` is the cost's largest change to second order.
    pub fn dwarfing(&self, ratio: f64, curvature: f64) -> impl Iterator<Item = (usize, f64)> {
        let in_use = self.steepest_in_use().unwrap_or(0.0).max(curvature);
        // The variables in use may be slacks that cost nothing.
        let usual = if in_use > 0.0 {
            in_use
        } else {
            self.gentlest_pressed()
        };
        let least = ratio * usual;
        let steep = (0..self.at.len()).filter(move |&axis| self.of(axis) > least);
        steep.filter_map(|axis| Some((axis, self.pressed(axis)?)))
    }
}
