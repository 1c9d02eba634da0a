//! What every panel may read. Panels get it by shared reference, and return actions.

use super::canvas::Canvas;
use super::lessons::Bookmark;
use super::picks::Picks;
use super::pins::Pins;
use crate::app::lessons::caption::{Board, Cue};
use crate::app::playback::session::Session;
use crate::run::Wake;
use crate::run::{Solving, Task, Yardstick};
use crate::solver::Outcome;

pub(crate) struct Stage {
    pub session: Session,
    pub pins: Pins,
    pub picks: Picks,
    pub lesson: Option<Bookmark>,
    /// `Refined`'s answer, where the run on show has no polish.
    pub exact: Task<Solving>,
    pub canvas: Canvas,
    pub wake: Wake,
    /// For news that comes often and can wait, such as one more run of a study.
    pub nudge: Wake,
}

impl Stage {
    /// Has `Refined` solve the game off screen, if the run on show will not give the exact answer itself.
    pub fn seek_exact(&mut self) {
        let run = self.session.run();
        if !run.recipe.settings.method.is_polished() && run.iterations() > 0 {
            self.exact
                .request(Solving(run.recipe.game.clone()), &self.wake);
        }
    }

    /// That answer, if it is of the game on show.
    pub fn exact(&self) -> Option<&Outcome> {
        let run = self.session.run();
        let (Solving(game), outcome) = self.exact.latest()?;
        (*game == run.recipe.game && !run.recipe.settings.method.is_polished()).then_some(outcome)
    }

    /// The best that the leader is known to be able to get.
    pub fn yardstick(&self) -> Option<Yardstick> {
        let run = self.session.run();
        Yardstick::of(run.game(), run.outcome.as_deref(), self.exact())
            .filter(|_| run.game().has_one_goal())
    }

    /// The numbered sign with which a lesson's caption points at `cue`.
    pub fn badge(&self, cue: Cue) -> Option<char> {
        let place = self.lesson.as_ref().filter(|place| !place.is_asking())?;
        place.step().text.badge(cue)
    }

    /// Whether a lesson's question is open, so that nothing may give the result away.
    pub fn is_asking(&self) -> bool {
        self.lesson.as_ref().is_some_and(Bookmark::is_asking)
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
