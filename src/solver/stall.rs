//! When a search has stopped gaining.

/// Why the leader's swarm stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached T2 iterations.
    IterationLimit,
    /// A window of iterations gained less than the precision.
    Stalled,
    /// The leader has no variable.
    NothingToChoose,
    /// Several leaders have taken their last turn.
    TurnsOver,
}

/// The iterations since the best cost last fell by enough.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stall {
    mark: Option<f64>,
    pub length: usize,
}

impl Stall {
    /// Takes note of one iteration's best cost, which is `None` while nothing is feasible.
    pub fn note(&mut self, cost: Option<f64>, enough: f64) {
        let has_gained = cost.is_some_and(|cost| self.mark.is_none_or(|mark| cost < mark - enough));
        *self = if has_gained {
            Self {
                mark: cost,
                length: 0,
            }
        } else {
            Self {
                length: self.length + 1,
                ..*self
            }
        };
    }
}
