//! What the score, the history and a suggestion say alike.

use crate::game::Settings;
use crate::number;
use crate::run::{Difference, Recipe};

pub(super) const TEXT: f32 = 12.0;

/// What a difference is in, for the better setting: "ends nearer the best".
pub(super) fn advantage(difference: Difference) -> String {
    let how = if difference.is_in_nearness {
        "ends nearer the best"
    } else {
        "gets there sooner"
    };
    format!("{how} (p = {})", number::significant(difference.p, 2))
}

/// "w_max = 0.4, c1 = 2", as far as `settings` differ from `other`.
pub(super) fn changes(settings: Settings, other: Settings, recipe: &Recipe) -> String {
    settings
        .differences(&[other], |name| recipe.game.game.has_name(name))
        .join(", ")
}
