//! How hard to look for the followers' replies.

use super::refutations::Refutations;
use crate::numeric::Key;
use crate::solver::budgets::Effort;
use crate::solver::executor::Executor;
use crate::solver::origin::Origin;

#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    /// The swarms to run, if any.
    pub origin: Option<&'a Origin>,
    pub effort: Effort,
    pub refutations: &'a Refutations,
    pub key: Key,
    pub executor: &'a Executor,
}

impl Plan<'_> {
    /// Whether its answers count as confirmed.
    pub fn is_thorough(&self) -> bool {
        self.effort >= Effort::Confirm
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }
}
