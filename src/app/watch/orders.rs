//! The game's outcome in each order of play. Each of the other orders is a run of its own, from the same settings and seed.

use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::run::{OtherOrders, Recipe, Solved, Task};

#[derive(Default)]
pub(super) struct Orders {
    pub task: Task<OtherOrders>,
}

impl Orders {
    /// Those that are known, in the usual order, and whether that is all. None are until the run on show has ended.
    pub fn outcomes(&mut self, stage: &Stage, snapshot: &Snapshot) -> (Vec<Solved>, bool) {
        let run = snapshot.run;
        let game = run.game();
        let Some(outcome) = run.outcome.as_deref() else {
            return (Vec::new(), false);
        };
        let recipe = Recipe::new(run.recipe.game.clone(), outcome.settings, run.recipe.seed);
        let others = self.task.request(OtherOrders(recipe), &stage.wake);
        // While a slider moves, the last answer stands in for the next, if it has the same variables.
        let answered = self.task.answered().map(|job| &job.0.game);
        let fits = answered.is_some_and(|old| old.game.has_variables_of(game));
        let others = others
            .iter()
            .filter(|_| fits)
            .flat_map(|others| others.iter());
        let own = Solved::of(game, outcome);
        let known = |&order| {
            let mut all = std::iter::once(&own).chain(others.clone());
            all.find(|solved| solved.order == order).cloned()
        };
        let outcomes: Vec<Solved> = game.orders().iter().filter_map(known).collect();
        let is_whole = outcomes.len() == game.orders().len() && answered == Some(&run.recipe.game);
        (outcomes, is_whole)
    }
}
