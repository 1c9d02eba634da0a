//! Why an x is not open to the leader.

use crate::game::Game;
use serde::{Deserialize, Serialize};

/// In the order of how near the x came to being open. Followers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Infeasibility {
    Undefined(usize),
    NoMove(usize),
    NoEquilibrium,
    Unbounded(usize),
    LeaderUndefined,
    LeaderBroken,
}

impl Infeasibility {
    /// What is wrong at one x.
    pub(crate) fn words(self, game: &Game) -> String {
        let name = |follower: usize| &game.followers()[follower].name;
        match self {
            Self::Undefined(follower) => format!("a formula of {} is undefined", name(follower)),
            Self::NoMove(follower) => format!("{} has no feasible move", name(follower)),
            Self::Unbounded(follower) => {
                format!(
                    "the payoff of {} is unbounded, so it has no best reply",
                    name(follower)
                )
            }
            Self::NoEquilibrium => {
                "the followers have no pure equilibrium: one of them always gains by moving".into()
            }
            Self::LeaderUndefined => "a formula of the leader is undefined".into(),
            Self::LeaderBroken => {
                "the leader's constraints are broken once the followers have replied".into()
            }
        }
    }

    /// Why a game has no solution, when this is the nearest that any x came to one.
    pub(super) fn reason(self, game: &Game) -> String {
        let kind = match self {
            Self::Undefined(_) | Self::LeaderUndefined => "The game looks undefined",
            Self::NoMove(_) | Self::LeaderBroken => "The game looks infeasible",
            Self::Unbounded(_) => "The game looks unbounded",
            Self::NoEquilibrium => "No equilibrium was found",
        };
        format!("{kind}: wherever the leader tried, {}.", self.words(game))
    }
}
