//! What both rivals breed from, and what they breed.

use crate::numeric::{Score, Stream};

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub position: Vec<f64>,
    pub score: Score,
}

/// A position that has no score yet.
pub(super) struct Child {
    /// The member that it is drawn as coming from.
    pub parent: usize,
    pub position: Vec<f64>,
}

/// One of `0..count`, evenly.
pub(super) fn any_of(count: usize, stream: &mut Stream) -> usize {
    ((stream.uniform() * count as f64) as usize).min(count - 1)
}
