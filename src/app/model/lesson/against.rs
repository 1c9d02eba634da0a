//! The runs that a lesson's step is against, which are drawn behind its own.

use crate::game::Settings;
use crate::run::{Live, Recipe, Run, Wake};

/// With the run on show, as many as there are colours that all viewers can tell apart.
pub(crate) const MOST_AGAINST: usize = 5;

#[derive(Default)]
pub(crate) struct Against(pub Vec<Live>);

impl Against {
    /// Runs each of `settings` on the game and the seed of `own`, and again if those change.
    pub fn follow(&mut self, settings: &[Settings], own: &Recipe, wake: &Wake) {
        let recipes = settings
            .iter()
            .map(|&settings| Recipe::new(own.game.clone(), settings, own.seed));
        let recipes: Vec<Recipe> = recipes.collect();
        if !self.0.iter().map(|live| &live.run.recipe).eq(&recipes) {
            self.0 = recipes
                .into_iter()
                .map(|recipe| Live::new(Run::new(recipe), wake))
                .collect();
        }
        self.0.iter_mut().for_each(|live| live.want(usize::MAX));
    }
}
