//! What is being compared.

use crate::app::pins;
use crate::app::stage::Stage;
use crate::run::Recipe;

/// The settings being compared, the sliders' first and then each pin's, all on the present game and seed.
pub(super) fn contenders(stage: &Stage) -> Vec<(String, Recipe)> {
    let own = stage.session.recipe();
    let pinned = stage
        .pins
        .runs
        .iter()
        .map(|pinned| Recipe { settings: pinned.run.recipe.settings_after(usize::MAX), ..own.clone() });
    let recipes: Vec<Recipe> = std::iter::once(own.clone()).chain(pinned).collect();
    pins::names(&recipes).into_iter().zip(recipes).collect()
}
