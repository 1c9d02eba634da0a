//! What a panel showed before a constant's slider was moved.

use crate::app::model::playback::session::ONE_GESTURE;
use crate::run::SharedGame;
use std::sync::Arc;
use web_time::Instant;

pub(super) struct Ghost<T> {
    /// The last thing shown, and the game that it was of.
    latest: Option<(SharedGame, Arc<T>)>,
    before: Option<Arc<T>>,
    /// When the constants last changed.
    moved: Option<Instant>,
}

impl<T> Default for Ghost<T> {
    fn default() -> Self {
        Self {
            latest: None,
            before: None,
            moved: None,
        }
    }
}

impl<T> Ghost<T> {
    /// Takes note that `shown` is of `game`, and gives what was shown before the last drag of a slider.
    pub fn behind(&mut self, game: &SharedGame, shown: &Arc<T>) -> Option<&T> {
        let old = self.latest.replace((game.clone(), shown.clone()));
        if let Some((old, was_shown)) = old.filter(|(old, _)| old != game)
            && old.game.spec().constants != game.game.spec().constants
        {
            let last = self.moved.replace(Instant::now());
            if last.is_none_or(|last| last.elapsed() > ONE_GESTURE) {
                self.before = Some(was_shown);
            }
        }
        self.before.as_deref()
    }
}
