//! What every panel may read. Panels get it by shared reference, and return actions.

use super::canvas::Canvas;
use super::lessons::Bookmark;
use super::picks::Picks;
use super::pins::Pins;
use crate::app::lessons::caption::{Board, Cue};
use crate::app::playback::session::Session;
use crate::run::Wake;

pub(crate) struct Stage {
    pub session: Session,
    pub pins: Pins,
    pub picks: Picks,
    pub lesson: Option<Bookmark>,
    pub canvas: Canvas,
    pub wake: Wake,
    /// For news that comes often and can wait, such as one more run of a study.
    pub nudge: Wake,
}

impl Stage {
    /// The numbered sign with which a lesson's caption points at `cue`.
    pub fn badge(&self, cue: Cue) -> Option<char> {
        self.lesson.as_ref()?.step().text.badge(cue)
    }

    /// Whether a lesson's caption chooses the Compare view's panels.
    pub fn directs_compare(&self) -> bool {
        self.shown_by_lesson()
            .any(|cue| matches!(cue, Cue::Board(_)))
    }

    fn shown_by_lesson(&self) -> impl Iterator<Item = Cue> {
        self.lesson.iter().flat_map(|place| place.step().shown())
    }

    pub fn shows(&self, board: Board) -> bool {
        !self.directs_compare() || self.shown_by_lesson().any(|cue| cue == Cue::Board(board))
    }
}
