//! A leader's particle, as the library shows it.

use crate::game::Game;
use crate::optimiser::Trace;

/// One of the leader's particles in one iteration.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The leader's variables, in the file's order.
    pub position: Vec<f64>,
    /// The leader's payoff there once the followers have replied; `None` if the move is not open to it.
    pub value: Option<f64>,
    /// Its concentration probability P. They are all equal under a method that draws no lottery.
    pub probability: f64,
    /// Whether the selection kept it.
    pub is_kept: bool,
}

impl Particle {
    pub(super) fn all(trace: &Trace, game: &Game) -> Vec<Self> {
        let particle = |index: usize| Self {
            position: trace.position(index).to_vec(),
            value: trace.scores[index]
                .feasible_cost()
                .map(|cost| game.leader().payoff(cost)),
            probability: trace.chances[index],
            is_kept: trace.kept[index],
        };
        (0..trace.count()).map(particle).collect()
    }
}
