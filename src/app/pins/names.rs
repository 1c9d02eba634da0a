//! Short names for runs that are shown together, which say only how each differs.

use crate::number;
use crate::run::Recipe;

/// A longer name would crowd a legend.
const MOST_PARTS: usize = 2;

/// Its value of each setting, constant and seed in which `recipe` differs from any of `others`.
pub(crate) fn differences(recipe: &Recipe, others: &[Recipe]) -> Vec<String> {
    let settings: Vec<_> = others.iter().map(|other| other.settings).collect();
    let mut parts = recipe
        .settings
        .differences(&settings, |name| recipe.game.game.has_name(name));
    for constant in &recipe.game.game.spec().constants {
        if others
            .iter()
            .any(|other| !other.game.game.spec().constants.contains(constant))
        {
            parts.push(format!("{} = {}", constant.0, number::short(constant.1)));
        }
    }
    parts.extend(
        others
            .iter()
            .any(|other| other.seed != recipe.seed)
            .then(|| format!("seed {}", recipe.seed)),
    );
    parts.extend(
        recipe
            .edits
            .first()
            .map(|edit| format!("edited at {}", edit.after)),
    );
    parts
}

/// Where little varies, each is named by all that does. Otherwise the first is the standard, and the others are
/// named by how they differ from it. No two names are alike.
pub(crate) fn names(recipes: &[Recipe]) -> Vec<String> {
    let mut parts: Vec<Vec<String>> = recipes
        .iter()
        .map(|recipe| differences(recipe, recipes))
        .collect();
    if parts.iter().any(|parts| parts.len() > MOST_PARTS) {
        parts.splice(
            1..,
            recipes[1..]
                .iter()
                .map(|recipe| differences(recipe, &recipes[..1])),
        );
    }
    let brief = |parts: &Vec<String>| match parts.len().checked_sub(MOST_PARTS) {
        Some(more @ 1..) => format!("{} and {more} more", parts[..MOST_PARTS].join(", ")),
        _ => parts.join(", "),
    };
    let briefs: Vec<String> = parts.iter().map(brief).collect();
    let name = |(index, brief): (usize, &String)| match index {
        0 if brief.is_empty() => "this run".into(),
        _ if brief.is_empty() => format!("pin {index}"),
        _ if briefs[..index].contains(brief) => format!("{brief} (pin {index})"),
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
    fn names_stay_short_and_distinct_with_five_pins() {
        let usual = Settings::default();
        let many = Settings {
            w_max: 0.9,
            c1: 1.0,
            c2: 1.0,
            ..usual
        };
        let pins = [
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
            .chain(pins)
            .chain([usual])
            .map(|settings| recipe("market", settings))
            .collect();
        let expected = [
            "w_max = 0.2, c1 = 2 and 2 more",
            "c1 = 0",
            "swarm's Q = 0",
            "w_max = 0.9, c1 = 1 and 1 more",
            "w_max = 0.9, c1 = 1 and 1 more (pin 4)",
            "pin 5",
        ];
        assert_eq!(names(&recipes), expected);
        assert_eq!(names(&recipes[..2]), ["c1 = 2", "c1 = 0"]);
    }
}
