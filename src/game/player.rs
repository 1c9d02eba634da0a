//! The players and variables of a game that is spelled out.

use crate::formula::{Condition, Expr};
use crate::numeric::Bounds;
use crate::optimiser::Extent;
use std::ops::Range;

/// Followers that were written once, with `for`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    /// What one member is called, such as "Firm".
    pub name: String,
    /// Its members among the game's followers: one at least.
    pub followers: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    /// The bounds as declared. Those of a whole number are rounded inward.
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
    /// Where to search for it.
    pub extent: Extent,
}

/// A name for a formula.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: String,
    pub expr: Expr,
    /// Its place among the definitions as they were written, where a family is one.
    pub entry: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Player {
    pub name: String,
    /// Its variables among the game's; the leader's come first.
    pub variables: Range<usize>,
    /// −1 for a maximiser, so that `sign` · payoff is a cost.
    pub sign: f64,
    /// What the player minimises.
    pub cost: Expr,
    pub conditions: Vec<Condition>,
}

/// A value this near to a bound, as a share of the variable's scale, differs from it by rounding.
const ON_BOUND: f64 = 1e-9;

impl Variable {
    /// Whether it is a yes-or-no choice.
    pub fn is_binary(&self) -> bool {
        self.is_whole && self.low >= 0.0 && self.high <= 1.0
    }

    /// The nearest value that it can take, if it is a whole number; any other is left as it is.
    pub fn rounded(&self, value: f64) -> f64 {
        match self.is_whole {
            // Adding zero turns −0 into 0.
            true => value.round().max(self.low).min(self.high) + 0.0,
            false => value,
        }
    }

    /// Whether a bound holds it at `value`, though it is free to move.
    pub fn rests_on_bound(&self, value: f64) -> bool {
        let is_near = |bound: f64| (value - bound).abs() <= ON_BOUND * self.bounds().scale(value);
        self.low < self.high && !self.is_binary() && (is_near(self.low) || is_near(self.high))
    }

    /// As declared, which is what a follower's KKT conditions speak of.
    pub fn bounds(&self) -> Bounds {
        Bounds {
            low: self.low,
            high: self.high,
            ..self.extent.bounds()
        }
    }
}

impl Player {
    /// The cost, then each condition.
    pub fn formulas(&self) -> Vec<Expr> {
        std::iter::once(self.cost)
            .chain(self.conditions.iter().map(|condition| condition.expr))
            .collect()
    }

    /// A cost in the player's own sense.
    pub fn payoff(&self, cost: f64) -> f64 {
        // Adding zero turns −0 into 0.
        self.sign * cost + 0.0
    }
}
