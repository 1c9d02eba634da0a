//! What plots call things. A plain function has no leader, and its values are no one's payoff.

use crate::game::{Game, Play};

/// What a player's objective is called.
pub(crate) fn measure(game: &Game, player: usize) -> &'static str {
    match game.players()[player].sign < 0.0 {
        _ if game.play() == Play::Together => "total",
        _ if game.followers().is_empty() => "value",
        true => "payoff",
        false => "cost",
    }
}

/// "the leader's `thing`", or for a plain function "the `thing`".
pub(crate) fn leaders(game: &Game, thing: &str) -> String {
    if game.followers().is_empty() {
        format!("the {thing}")
    } else if game.seat().is_some() {
        format!("the {thing} of {}", game.leader().name)
    } else {
        format!("the leader's {thing}")
    }
}
