//! What a search over (x, y, λ) minimises.

use crate::formula::Scratch;
use crate::solver::compiled::Mpec;

/// A weighted sum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub leader: f64,
    /// The followers' summed cost, and the spread of their costs.
    pub total: f64,
    pub gap: f64,
    /// From the x at which the search started.
    pub distance: f64,
    /// Whether x stays as it is, but for the leader's recourse.
    pub holds_x: bool,
    /// Also tries every active set that differs in one complementarity, not only those that promise a gain.
    pub is_exhaustive: bool,
}

impl Objective {
    pub const LEADER: Self = Self {
        leader: 1.0,
        total: 0.0,
        gap: 0.0,
        distance: 0.0,
        holds_x: false,
        is_exhaustive: false,
    };
    pub const NEAREST: Self = Self {
        leader: 0.0,
        distance: 1.0,
        ..Self::LEADER
    };

    /// Each output of the tape that counts, with its weight.
    pub(super) fn weights(self) -> impl Iterator<Item = (usize, f64)> {
        let outputs = [Mpec::LEADER, Mpec::TOTAL, Mpec::GAP, Mpec::DISTANCE];
        outputs
            .into_iter()
            .zip([self.leader, self.total, self.gap, self.distance])
            .filter(|(_, weight)| *weight != 0.0)
    }

    /// Its value at the point last evaluated.
    pub(super) fn value(self, mpec: &Mpec, scratch: &Scratch) -> f64 {
        self.weights()
            .map(|(output, weight)| weight * mpec.tape.value(scratch, output))
            .sum()
    }
}
