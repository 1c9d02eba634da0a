//! How good a point is.

use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// Lower is better, and any feasible point beats any infeasible one. Both fields are always finite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Score {
    pub violation: f64,
    pub cost: f64,
}

impl Default for Score {
    fn default() -> Self {
        Self::UNDEFINED
    }
}

impl Score {
    /// A key tells costs apart up to this size, which keeps their sums finite. Greater keys are infeasible.
    pub const LARGEST_COST: f64 = 1e150;

    /// A point at which some formula has no value.
    pub const UNDEFINED: Self = Self {
        violation: f64::MAX,
        cost: 0.0,
    };

    #[inline]
    pub fn new(violation: f64, cost: f64) -> Self {
        if violation.is_finite() & cost.is_finite() {
            Self { violation, cost }
        } else {
            Self::UNDEFINED
        }
    }

    #[inline]
    pub fn is_feasible(self) -> bool {
        self.violation == 0.0
    }

    pub fn is_defined(self) -> bool {
        self.violation < f64::MAX
    }

    /// The cost, if the point is feasible.
    pub fn feasible_cost(self) -> Option<f64> {
        self.is_feasible().then_some(self.cost)
    }

    #[inline]
    pub fn beats(self, other: Self) -> bool {
        (self.violation < other.violation)
            | ((self.violation == other.violation) & (self.cost < other.cost))
    }

    /// Whether it is feasible where `other` is not, or cheaper by more than `margin`.
    pub fn beats_by(self, other: Self, margin: f64) -> bool {
        self.is_feasible() && (!other.is_feasible() || self.cost < other.cost - margin)
    }

    /// One number that orders scores as `beats` does, so that whole swarms compare in vector loops.
    #[inline(always)]
    pub fn key(self) -> f64 {
        let cost = if self.cost < -Self::LARGEST_COST {
            -Self::LARGEST_COST
        } else {
            self.cost
        };
        let feasible = if cost > Self::LARGEST_COST {
            Self::LARGEST_COST
        } else {
            cost
        };
        let infeasible = 2.0 * Self::LARGEST_COST + self.violation * 1e170;
        if self.violation == 0.0 {
            feasible
        } else {
            infeasible
        }
    }

    pub fn order(self, other: Self) -> Ordering {
        self.violation
            .total_cmp(&other.violation)
            .then(self.cost.total_cmp(&other.cost))
    }
}
