//! The games that a method does not play. `Refined` plays every one.

use super::swarms;
use crate::game::{Game, Method, Play};
use crate::optimiser::Replies;

/// Why `method` does not play `game`, and what does.
pub(crate) fn refusal(game: &Game, method: Method) -> Option<String> {
    let most = method.profile().most_variables;
    let what = match method.replies() {
        _ if game.leader().variables.len() > most => {
            format!("takes a leader of up to {most} variables")
        }
        Replies::Published if game.play() == Play::InTurns => {
            "does not play games with several leaders: the published method has one".into()
        }
        Replies::Published if game.has_wholes(0..game.variables().len()) => {
            "does not play games with whole numbers: it finds the followers' replies from first-order conditions, \
             which whole numbers do not have"
                .into()
        }
        // A turn is part of a game that has been let through.
        Replies::Swarmed if game.seat().is_none() => {
            format!("does not play this game: {}", swarms::objection(game)?)
        }
        _ => return None,
    };
    Some(format!(
        "{} {what}. Choose the method Refined.",
        method.label()
    ))
}
