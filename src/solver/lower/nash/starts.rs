//! Where the search for a group's equilibria starts when no solved point is near: a multistart design.

use crate::numeric::Stream;
use crate::solver::compiled::{Follower, Point};

/// A place in the box that the followers' windows span.
#[derive(Clone, Copy)]
enum Place {
    Anywhere,
    /// Every variable at the same share of its window, where the equilibria of like followers lie.
    OnDiagonal,
    AnyCorner,
    /// Each variable anywhere, or as likely at the low end of its window.
    OnFace,
    /// Where moves are complements, the greatest and the least equilibrium lie towards these two corners.
    TopCorner,
    BottomCorner,
}

use Place::*;

/// The first starts of each kind of search. Any later one is anywhere.
const QUICK: &[Place] = &[Anywhere, OnDiagonal];
const THOROUGH: &[Place] = &[
    Anywhere,
    TopCorner,
    BottomCorner,
    Anywhere,
    OnDiagonal,
    AnyCorner,
    Anywhere,
    Anywhere,
    OnDiagonal,
    AnyCorner,
];

#[derive(Clone, Copy)]
pub(super) struct ColdStart {
    place: Place,
    /// Whether a vast window is first shrunk towards its anchor, by a random power.
    is_zoomed: bool,
    /// Whether best responses are swept before Newton's method is tried. They lead to the stable equilibria.
    pub sweeps_first: bool,
}

impl ColdStart {
    /// The `index`-th start. Any four in a row have each mix of zoom and sweeps.
    pub fn new(index: usize, is_thorough: bool) -> Self {
        let places = if is_thorough { THOROUGH } else { QUICK };
        Self {
            place: places.get(index).copied().unwrap_or(Anywhere),
            is_zoomed: (index / 2).is_multiple_of(2),
            sweeps_first: !index.is_multiple_of(2),
        }
    }

    pub fn on_face(index: usize) -> Self {
        Self {
            place: OnFace,
            ..Self::new(index, true)
        }
    }

    /// Puts the `members` of a group there, with no multipliers.
    pub fn install<'a>(
        self,
        members: impl Iterator<Item = &'a Follower>,
        point: &mut Point,
        stream: &mut Stream,
    ) {
        let common = stream.uniform();
        let zoom = if self.is_zoomed {
            stream.uniform()
        } else {
            0.0
        };
        for follower in members {
            for (at, extent) in point
                .move_of_mut(follower)
                .iter_mut()
                .zip(&follower.extents)
            {
                let fraction = match self.place {
                    Anywhere => stream.uniform(),
                    OnDiagonal => common,
                    AnyCorner => stream.uniform().round(),
                    OnFace => (2.0 * stream.uniform() - 1.0).max(0.0),
                    TopCorner => 1.0,
                    BottomCorner => 0.0,
                };
                *at = extent.zoomed(fraction, zoom);
            }
            point.duals_of_mut(follower).fill(0.0);
        }
    }
}
