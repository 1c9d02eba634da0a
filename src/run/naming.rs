//! A recipe in words, so that no result passes for another's.

use super::Recipe;
use crate::game::{Game, Order, exact};

/// A title names all the constants of a game that has up to so many.
const MOST_IN_TITLE: usize = 4;
/// A longer name would crowd a legend.
const MOST_PARTS: usize = 2;

/// "n = 5", for each of `game`'s constants that is wanted.
pub(crate) fn constants(game: &Game, is_wanted: impl Fn(&(String, f64)) -> bool) -> Vec<String> {
    let wanted = game
        .spec()
        .constants
        .iter()
        .filter(|constant| is_wanted(constant));
    wanted
        .map(|(name, value)| format!("{name} = {}", exact(*value)))
        .collect()
}

/// What sets `game` apart from any of `others`: its order of play, and its constants.
pub(crate) fn game_differences(game: &Game, others: &[&Game]) -> Vec<String> {
    let order = game.order_in_effect();
    let is_in_other_order = others.iter().any(|other| other.order_in_effect() != order);
    let differs = |constant: &(String, f64)| {
        others
            .iter()
            .any(|other| !other.spec().constants.contains(constant))
    };
    let order = is_in_other_order.then(|| game.order_name(order).to_owned());
    order.into_iter().chain(constants(game, differs)).collect()
}

/// What follows a game's name in a title, among `games` that are shown together: "Together, n = 5".
pub(crate) fn particulars(game: &Game, games: &[&Game]) -> Vec<String> {
    let namesakes: Vec<&Game> = games
        .iter()
        .copied()
        .filter(|other| other.name() == game.name())
        .collect();
    let order = game.order_in_effect();
    let is_in_other_order =
        order != Order::Sequential || namesakes.iter().any(|it| it.order_in_effect() != order);
    let has_few = game.spec().constants.len() <= MOST_IN_TITLE;
    let is_telling = |constant: &(String, f64)| {
        has_few
            || game.is_count(&constant.0)
            || namesakes
                .iter()
                .any(|it| !it.spec().constants.contains(constant))
    };
    let order = is_in_other_order.then(|| game.order_name(order).to_owned());
    order
        .into_iter()
        .chain(constants(game, is_telling))
        .collect()
}

/// "Rastrigin, n = 5".
pub(crate) fn title(game: &Game) -> String {
    [vec![game.name().to_owned()], particulars(game, &[])]
        .concat()
        .join(", ")
}

impl Recipe {
    /// Its value of each setting, constant and seed in which it differs from any of `others`.
    pub fn differences(&self, others: &[Self]) -> Vec<String> {
        let game = &self.game.game;
        let settings: Vec<_> = others.iter().map(|other| other.settings).collect();
        let games: Vec<_> = others.iter().map(|other| &other.game.game).collect();
        let mut parts = self
            .settings
            .differences(&settings, |name| game.has_name(name));
        parts.extend(game_differences(game, &games));
        if others.iter().any(|other| other.seed != self.seed) {
            parts.push(format!("seed {}", self.seed));
        }
        parts.extend(
            self.edits
                .first()
                .map(|edit| format!("edited at {}", edit.after)),
        );
        parts
    }

    /// What to say beside a result of this recipe, if the window has moved on to another: "Computed with n = 2."
    pub fn caveat(&self, now: &Self) -> Option<String> {
        let parts = self.differences(std::slice::from_ref(now));
        match (self == now, parts.is_empty()) {
            (true, _) => None,
            (_, true) => Some("Computed before the last change.".into()),
            _ => Some(format!("Computed with {}.", brief(&parts))),
        }
    }
}

fn brief(parts: &[String]) -> String {
    match parts.len().checked_sub(MOST_PARTS) {
        Some(more @ 1..) => format!("{} and {more} more", parts[..MOST_PARTS].join(", ")),
        _ => parts.join(", "),
    }
}

/// Where little varies, each is named by all that does. Otherwise the first is the standard, and the others are
/// named by how they differ from it. No two names are alike.
pub(crate) fn names(recipes: &[Recipe]) -> Vec<String> {
    let mut parts: Vec<Vec<String>> = recipes
        .iter()
        .map(|recipe| recipe.differences(recipes))
        .collect();
    if parts.iter().any(|parts| parts.len() > MOST_PARTS) {
        parts.splice(
            1..,
            recipes[1..]
                .iter()
                .map(|recipe| recipe.differences(&recipes[..1])),
        );
    }
    let briefs: Vec<String> = parts.iter().map(|parts| brief(parts)).collect();
    let name = |(index, brief): (usize, &String)| match index {
        0 if brief.is_empty() => "this run".into(),
        _ if brief.is_empty() => format!("setting {}", index + 1),
        _ if briefs[..index].contains(brief) => format!("{brief} ({})", index + 1),
        _ => brief.clone(),
    };
    briefs.iter().enumerate().map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Settings;
    use crate::testing::recipe;

    #[test]
    fn names_stay_short_and_distinct_among_six() {
        let usual = Settings::default();
        let many = Settings {
            w_max: 0.9,
            c1: 1.0,
            c2: 1.0,
            ..usual
        };
        let others = [
            Settings { c1: 0.0, ..usual },
            Settings {
                newcomers: 0,
                ..usual
            },
            many,
            Settings { c2: 3.0, ..many },
        ];
        let recipes: Vec<_> = [usual]
            .into_iter()
            .chain(others)
            .chain([usual])
            .map(|settings| recipe("market", settings))
            .collect();
        let expected = [
            "w_max = 0.2, c1 = 2 and 2 more",
            "c1 = 0",
            "swarm's Q = 0",
            "w_max = 0.9, c1 = 1 and 1 more",
            "w_max = 0.9, c1 = 1 and 1 more (5)",
            "setting 6",
        ];
        assert_eq!(names(&recipes), expected);
        assert_eq!(names(&recipes[..2]), ["c1 = 2", "c1 = 0"]);
    }
}
