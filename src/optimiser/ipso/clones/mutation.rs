//! The ways in which a clone differs from its parent.

use super::parameters::{BLEND, DIFFERENCE, STEPS};
use crate::numeric::Stream;
use crate::optimiser::Extent;
use crate::optimiser::ipso::particles::Particles;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Mutation {
    /// A step of the size and shape that earlier clones have taught, by CMA-ES.
    Learned,
    OneVariable,
    TwoVariables,
    /// Part of the way to another particle's own best.
    Blend,
    /// Along the difference of two particles' own bests.
    Difference,
    /// With a variable on which the payoff is flat drawn at another order of magnitude.
    Magnitude,
    /// A newcomer placed by reading the formula. Only runs that earlier releases saved have them.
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
                "a clone, moved by a CMA-ES step, whose size and shape earlier clones have taught"
            }
            Self::OneVariable => "a clone of the best, with one variable changed",
            Self::TwoVariables => "a clone of the best, with two variables changed",
            Self::Blend => {
                "a clone of the best, moved part of the way to another particle's own best"
            }
            Self::Difference => {
                "a clone of the best, moved along the difference of two particles' own bests"
            }
            Self::Magnitude => {
                "a clone of the best at another order of magnitude, since the payoff is flat at this one"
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

/// One variable is drawn anew from its whole window.
pub(super) fn redraw_one(position: &mut [f64], space: &[Extent], stream: &mut Stream) {
    let d = stream.below(position.len());
    position[d] = space[d].zoomed(stream.uniform(), stream.uniform());
}

/// A normal step of a random length in `count` variables, which is 1 or 2.
pub(super) fn step(position: &mut [f64], count: usize, space: &[Extent], stream: &mut Stream) {
    let n = position.len();
    let length = stream.log_uniform(STEPS);
    let first = stream.below(n);
    let second = (first + 1 + stream.below(n - 1)) % n;
    let axes = [first, second].map(|d| (d, space[d].span(position[d])));
    for &(d, span) in &axes[..count] {
        position[d] += length * span * stream.normal();
    }
}

/// x ← x + u (other − x)
pub(super) fn blend(position: &mut [f64], other: impl Iterator<Item = f64>, stream: &mut Stream) {
    let fraction = stream.between(BLEND);
    for (at, other) in position.iter_mut().zip(other) {
        *at += fraction * (other - *at);
    }
}

/// x ← x + F (a − b) for two particles' own bests, as in differential evolution's DE/best/1.
pub(super) fn add_difference(position: &mut [f64], particles: &Particles, stream: &mut Stream) {
    let a = particles.own_best(stream.below(particles.moving));
    let b = particles.own_best(stream.below(particles.moving));
    let factor = stream.between(DIFFERENCE);
    for (at, (a, b)) in position.iter_mut().zip(a.zip(b)) {
        *at += factor * (a - b);
    }
}
