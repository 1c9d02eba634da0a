//! The ways in which a clone differs from its parent.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Mutation {
    /// A step of the size and shape that earlier clones have taught.
    Learned,
    OneVariable,
    TwoVariables,
    /// Part of the way to another particle's own best.
    Blend,
    /// Along the difference of two particles' own bests.
    Difference,
    /// No clone, but a newcomer made from what is known of the problem.
    Vaccine,
}

impl Mutation {
    /// Those among which the clones are shared.
    pub(super) const OF_CLONES: [Self; 5] = [
        Self::Learned,
        Self::OneVariable,
        Self::TwoVariables,
        Self::Blend,
        Self::Difference,
    ];

    /// Completes "This newcomer is …".
    pub fn words(self) -> &'static str {
        match self {
            Self::Learned => {
                "a clone, moved by a step whose size and shape earlier clones have taught"
            }
            Self::OneVariable => "a clone of the best, with one variable changed",
            Self::TwoVariables => "a clone of the best, with two variables changed",
            Self::Blend => {
                "a clone of the best, moved part of the way to another particle's own best"
            }
            Self::Difference => {
                "a clone of the best, moved along the difference of two particles' own bests"
            }
            Self::Vaccine => {
                "a vaccine, placed where the formula's bounds or the landscape's trend hint at a better basin"
            }
        }
    }
}

/// A newcomer that was not drawn uniformly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cloned {
    /// Which of the M + Q it is.
    pub particle: usize,
    /// Where it was copied from. A vaccine is its own parent.
    pub parent: Vec<f64>,
    pub mutation: Mutation,
}
