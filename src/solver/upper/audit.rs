//! The proof, tried on the leader's best while the search can still learn from a reply that it shows to be wrong.

use super::archive::Archive;
use crate::game::Game;
use crate::solver::budgets::proof::PROBES;
use crate::solver::executor::Executor;
use crate::solver::lower::{Lower, Refutations, Response};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Audit {
    pub refutations: Refutations,
    /// Whether it has just shown a reply to be wrong.
    pub is_refuted: bool,
    /// The last best that it was tried on.
    audited: Option<Arc<Response>>,
}

impl Audit {
    pub(super) fn new(game: &Game) -> Self {
        Self {
            refutations: Refutations::new(game),
            is_refuted: false,
            audited: None,
        }
    }

    /// Tries a feasible `best` once. The first audit also probes a few other places, since a missed reply may hide a
    /// better x.
    pub(super) fn examine(
        &mut self,
        best: &Arc<Response>,
        archive: &Archive,
        lower: &Lower,
        executor: &Executor,
    ) {
        let is_known = (self.audited.as_ref()).is_some_and(|audited| Arc::ptr_eq(audited, best));
        if is_known || !best.score.is_feasible() {
            return;
        }
        self.is_refuted = lower.audit(&best.point, &mut self.refutations, executor);
        if self.audited.is_none() && !self.is_refuted {
            let places = archive.responses().iter();
            self.is_refuted = places
                .filter(|place| place.score.is_feasible())
                .take(PROBES)
                .any(|place| lower.probe(&place.point, &mut self.refutations, executor));
        }
        self.audited = Some(best.clone());
    }
}
