//! Step 21: of two points that pay the leader alike, the efficient one has the better total for the followers, and then
//! the smaller gap between them.

use crate::game::{Game, Play};
use crate::solver::criteria::VERDICT;

#[derive(Clone, Copy, Debug)]
pub(super) struct Efficiency {
    total: f64,
    gap: f64,
    /// A difference that is too small to count.
    slack: f64,
}

impl Efficiency {
    pub fn at(game: &Game, point: &[f64]) -> Self {
        // Players who cooperate tie on their total, and the evenest split is the efficient one.
        let first = match game.play() {
            Play::Together => 0,
            play => game.cast().first_follower(play),
        };
        let utilities = &game.utilities(point)[first..];
        let highest = utilities.iter().copied().fold(f64::MIN, f64::max);
        let lowest = utilities.iter().copied().fold(f64::MAX, f64::min);
        Self {
            total: utilities.iter().sum(),
            gap: (highest - lowest).max(0.0),
            slack: VERDICT * utilities.iter().map(|it| it.abs()).sum::<f64>(),
        }
    }

    pub fn beats(self, other: Self) -> bool {
        if (self.total - other.total).abs() > self.slack {
            self.total > other.total
        } else {
            self.gap < other.gap - self.slack
        }
    }
}
