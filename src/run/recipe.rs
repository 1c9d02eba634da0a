//! All that decides a run, and the loop that computes one from it.

use super::SharedGame;
use crate::game::{GameError, Order, Settings};
use crate::play::{Iteration, Solver};
use crate::solver::{Executor, Frame, SolverOutcome};
use serde::{Deserialize, Serialize};

/// A change of settings in the middle of a run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edit {
    /// The last iteration under the old settings.
    pub after: usize,
    pub settings: Settings,
}

/// All that decides a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recipe {
    pub game: SharedGame,
    pub settings: Settings,
    pub seed: u64,
    /// In the order of their iterations.
    pub edits: Vec<Edit>,
}

impl Recipe {
    pub fn new(game: SharedGame, settings: Settings, seed: u64) -> Self {
        Self {
            game,
            settings,
            seed,
            edits: Vec::new(),
        }
    }

    /// The same with no edits, in another order of play.
    pub fn in_order(&self, order: Order) -> Result<Self, GameError> {
        let game = SharedGame::new(self.game.game.with_order(order)?);
        Ok(Self::new(game, self.settings, self.seed))
    }

    /// The settings for the iteration that follows `iteration`.
    pub fn settings_after(&self, iteration: usize) -> Settings {
        self.edits
            .iter()
            .rfind(|edit| edit.after <= iteration)
            .map_or(self.settings, |edit| edit.settings)
    }

    /// How many iterations its run has in common with that of `other`.
    pub(super) fn iterations_shared_with(&self, other: &Self) -> usize {
        if (&self.game, self.settings, self.seed) != (&other.game, other.settings, other.seed) {
            return 0;
        }
        let turns = self.edits.iter().chain(&other.edits).map(|edit| edit.after);
        turns
            .filter(|&after| self.settings_after(after) != other.settings_after(after))
            .min()
            .unwrap_or(usize::MAX)
    }

    pub(super) fn solver(&self, executor: &Executor) -> Result<Solver, GameError> {
        Solver::with_model(
            self.game.model().clone(),
            self.settings,
            self.seed,
            executor.clone(),
        )
    }

    pub(super) fn advance(&self, solver: &mut Solver) -> Result<Option<Iteration>, GameError> {
        solver.set_settings(self.settings_after(solver.iteration()))?;
        Ok(solver.advance())
    }

    /// Runs to the end, handing each frame to `watch`.
    pub fn solve(
        &self,
        executor: &Executor,
        mut watch: impl FnMut(Frame),
    ) -> Result<SolverOutcome, GameError> {
        let solver = self.search(executor, |iteration| watch(iteration.frame))?;
        Ok(solver.bounded_outcome())
    }

    /// The solver once its swarm has stopped.
    pub(super) fn search(
        &self,
        executor: &Executor,
        mut watch: impl FnMut(Iteration),
    ) -> Result<Solver, GameError> {
        let mut solver = self.solver(executor)?;
        while let Some(iteration) = self.advance(&mut solver)? {
            watch(iteration);
        }
        Ok(solver)
    }
}
