//! What the leader's swarm has seen of each independent part of a game.
//!
//! A particle is a sample of every part at once, and a poor particle may hold one part's best. So each part keeps an
//! archive of its own, and the swarm's work is done once it has found every part's basin.

use super::archive::Archive;
use crate::solver::budgets::upper::{long_wait, short_wait};
use crate::solver::lower::{Part, Response};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct PartRecord {
    pub archive: Archive,
    best: Option<Arc<Response>>,
    /// The iterations since its best last went to another hill, and how many settle it.
    unmoved: usize,
    patience: usize,
}

impl PartRecord {
    pub(super) fn new(part: &Part) -> Self {
        let space = &part.lower.compiled.leader.space;
        Self {
            archive: Archive::new(space),
            best: None,
            unmoved: 0,
            patience: short_wait(space.len()).max(long_wait(space.len())),
        }
    }

    pub fn best(&self) -> Option<&Arc<Response>> {
        self.best.as_ref()
    }

    /// Once it is, a later gain is left to the polish. Otherwise a game would search longer the more parts it has.
    pub(super) fn is_settled(&self) -> bool {
        self.unmoved >= self.patience
    }

    /// Begins its wait anew.
    pub(super) fn unsettle(&mut self) {
        self.unmoved = 0;
    }

    /// Takes in the part's responses of one iteration.
    pub(super) fn absorb<'a>(
        &mut self,
        responses: impl Iterator<Item = &'a Arc<Response>> + Clone,
    ) {
        let nearest: Vec<Option<usize>> = responses
            .clone()
            .map(|response| self.archive.nearest(response.point.x()))
            .collect();
        self.archive.absorb(responses.clone().zip(nearest));
        self.unmoved += 1;
        for response in responses {
            let old = self.best.as_ref();
            if old.is_none_or(|old| response.score.beats(old.score)) {
                let has_moved =
                    old.is_none_or(|old| self.archive.is_on_another_hill(old, response));
                if has_moved && !self.is_settled() {
                    self.unmoved = 0;
                }
                self.best = Some(response.clone());
            }
        }
    }
}
