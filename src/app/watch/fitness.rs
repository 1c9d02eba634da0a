//! How one level's scores are spoken of.

use crate::game::Game;
use crate::number;
use crate::numeric::Score;
use crate::run::{FollowerView, Inside};

#[derive(Clone, Copy)]
pub(super) struct Fitness {
    word: &'static str,
    sign: f64,
}

impl Fitness {
    pub fn of_leader(game: &Game) -> Self {
        let fitness = Self::of(game.leader().sign);
        if game.followers().is_empty() {
            Self {
                word: "value",
                ..fitness
            }
        } else {
            fitness
        }
    }

    fn of(sign: f64) -> Self {
        Self {
            word: if sign < 0.0 { "payoff" } else { "cost" },
            sign,
        }
    }

    pub fn of_follower(game: &Game, inside: &Inside, view: &FollowerView) -> Self {
        if inside.is_published() {
            Self {
                word: "F",
                sign: 1.0,
            }
        } else {
            Self::of(game.players()[view.terrain.slice.player].sign)
        }
    }

    pub fn words(self, score: Score) -> String {
        score.feasible_cost().map_or("infeasible".into(), |cost| {
            format!("{} {}", self.word, number::significant(self.sign * cost, 6))
        })
    }
}
