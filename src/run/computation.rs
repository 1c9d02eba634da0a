//! The job that computes a run, an iteration to a step.

use super::work::{Failure, Steps};
use super::{Ending, Recipe};
use crate::play::{Iteration, Solver};
use crate::solver::{Executor, PolishStep, SolverOutcome};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

const CHECKPOINT_BYTES: usize = 30_000_000;

/// Copies of the solver from which a branch can start, in order.
#[derive(Clone, Default)]
struct Copies {
    /// What they are copies of.
    recipe: Option<Recipe>,
    solvers: Vec<Arc<Solver>>,
    /// Beside the newest, those at multiples of two to this power are kept.
    thinnings: u32,
}

impl Copies {
    fn keep(&mut self, solver: Solver) {
        let is_spaced =
            |solver: &Solver, thinnings: u32| solver.iteration().trailing_zeros() >= thinnings;
        self.solvers.pop_if(|last| !is_spaced(last, self.thinnings));
        if self.solvers.len() * solver.bytes() > CHECKPOINT_BYTES {
            self.thinnings += 1;
            self.solvers.retain(|kept| is_spaced(kept, self.thinnings));
        }
        self.solvers.push(Arc::new(solver));
    }

    /// Keeps those that `recipe` passes through by iteration `known`, and gives the last.
    fn turn_to(&mut self, recipe: &Recipe, known: usize) -> Option<Arc<Solver>> {
        let shared = self
            .recipe
            .replace(recipe.clone())
            .map_or(0, |old| old.iterations_shared_with(recipe));
        self.solvers
            .retain(|solver| solver.iteration() <= shared.min(known));
        if self.solvers.is_empty() {
            self.thinnings = 0;
        }
        self.solvers.last().cloned()
    }
}

/// The job makes and frees them, so they cost the window nothing.
#[derive(Clone, Default)]
pub(super) struct Checkpoints(Arc<Mutex<Copies>>);

impl Checkpoints {
    fn lock(&self) -> MutexGuard<'_, Copies> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The same copies in a list of their own, since a cancelled job may still be adding to its.
    pub fn fork(&self) -> Self {
        Self(Arc::new(Mutex::new(self.lock().clone())))
    }

    /// Solvers do not travel, so a worker goes by those of its last run.
    fn of_this_worker() -> Self {
        static KEPT: LazyLock<Checkpoints> = LazyLock::new(Checkpoints::default);
        KEPT.clone()
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Computed {
    Iteration(Box<Iteration>),
    /// The answer, which does not wait for the bound on the leader.
    Finished(Box<SolverOutcome>, Vec<PolishStep>),
    Bounded(Ending),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Computation {
    recipe: Recipe,
    /// Iterations up to this one are already known, and are not sent again.
    known: usize,
    #[serde(skip, default = "Checkpoints::of_this_worker")]
    checkpoints: Checkpoints,
    #[serde(skip)]
    solver: Option<Solver>,
}

impl Computation {
    pub(super) fn new(recipe: Recipe, known: usize, checkpoints: Checkpoints) -> Self {
        Self {
            recipe,
            known,
            checkpoints,
            solver: None,
        }
    }
}

impl Steps for Computation {
    type Answer = Computed;
    const IS_PARALLEL: bool = true;

    fn step(
        &mut self,
        executor: &Executor,
        answer: &mut dyn FnMut(Computed),
    ) -> Result<bool, Failure> {
        let Self {
            recipe,
            known,
            checkpoints,
            solver,
        } = self;
        let solver = match solver {
            Some(solver) => solver,
            None => {
                let newest = checkpoints.lock().turn_to(recipe, *known);
                solver.insert(newest.map_or_else(
                    || recipe.solver(executor),
                    |copy| Ok(copy.handed_to(executor)),
                )?)
            }
        };
        while let Some(iteration) = recipe.advance(solver)? {
            let number = iteration.frame.iteration;
            if number >= *known && !executor.is_cancelled() {
                let copy = solver.clone();
                checkpoints.lock().keep(copy);
            }
            if number > *known {
                answer(Computed::Iteration(Box::new(iteration)));
                if solver.stop().is_none() {
                    return Ok(true);
                }
            }
        }
        let (outcome, polish) = solver.finish();
        answer(Computed::Finished(
            Box::new(outcome.clone()),
            polish.clone(),
        ));
        answer(Computed::Bounded(Ending::bounded(
            recipe, outcome, polish, executor,
        )));
        Ok(false)
    }
}
