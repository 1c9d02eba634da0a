//! Pinned runs, and names that say only how each differs.

use super::session::Session;
use crate::figure::{Overlay, Role};
use crate::number;
use crate::run::{Live, Recipe, Run, Wake};

const MOST_PINS: usize = 5;

#[derive(Default)]
pub(super) struct Pins {
    pub runs: Vec<Live>,
}

/// For each recipe, the settings, constants and seed in which it differs from any other.
pub(super) fn names(recipes: &[Recipe]) -> Vec<String> {
    let settings: Vec<_> = recipes.iter().map(|recipe| recipe.settings).collect();
    let name = |recipe: &Recipe| {
        let mut parts = recipe.settings.differences(&settings);
        for constant in &recipe.game.game.spec().constants {
            if recipes.iter().any(|other| !other.game.game.spec().constants.contains(constant)) {
                parts.push(format!("{} = {}", constant.0, number::short(constant.1)));
            }
        }
        parts.extend(recipes.iter().any(|other| other.seed != recipe.seed).then(|| format!("seed {}", recipe.seed)));
        parts.extend(recipe.edits.first().map(|edit| format!("edited mid-run ({})", edit.after)));
        parts.join(", ")
    };
    let fallback = |index: usize| if index == 0 { "this run".to_owned() } else { format!("pin {index}") };
    recipes
        .iter()
        .map(name)
        .enumerate()
        .map(|(index, name)| if name.is_empty() { fallback(index) } else { name })
        .collect()
}

impl Pins {
    /// The oldest pin gives way when there are too many.
    pub fn pin(&mut self, run: Run, wake: &Wake) {
        self.runs.retain(|pinned| pinned.run.recipe != run.recipe);
        self.runs.push(Live::new(run, wake));
        self.runs.drain(..self.runs.len().saturating_sub(MOST_PINS));
    }

    /// Lets pinned runs finish, and drops those of another game.
    pub fn tick(&mut self, session: &Session) {
        self.runs.retain(|pinned| pinned.run.game().spec().players == session.run().game().spec().players);
        self.runs.iter_mut().for_each(|pinned| pinned.want(usize::MAX));
    }

    /// The name of the session's run, and the curves to draw behind it.
    pub fn overlays<'a>(&'a self, session: &'a Session) -> (String, Vec<Overlay<'a>>) {
        let pinned = || self.runs.iter().map(|pinned| &pinned.run);
        let mut names =
            names(&std::iter::once(session.run()).chain(pinned()).map(|run| run.recipe.clone()).collect::<Vec<_>>());
        let own = Some(names.remove(0)).filter(|_| !self.runs.is_empty()).unwrap_or_default();
        let pins = (1..).zip(pinned().zip(names)).map(|(index, (run, name))| Overlay {
            name,
            curve: &run.curve,
            until: usize::MAX,
            role: Role::Series(index),
        });
        let ghost = session.ghost.iter().map(|curve| Overlay {
            name: "before the edit".into(),
            curve,
            until: usize::MAX,
            role: Role::Faint,
        });
        (own, ghost.chain(pins).collect())
    }
}
