//! What plots call things. A plain function has no leader, and its values are no one's payoff.

use crate::game::Game;

/// What a player's objective is called.
pub(crate) fn measure(game: &Game, player: usize) -> &'static str {
    match game.players()[player].sign < 0.0 {
        _ if game.followers().is_empty() => "value",
        true => "payoff",
        false => "cost",
    }
}

/// "the leader's `thing`", or for a plain function "the `thing`".
pub(crate) fn leaders(game: &Game, thing: &str) -> String {
    if game.followers().is_empty() {
        format!("the {thing}")
    } else {
        format!("the leader's {thing}")
    }
}
