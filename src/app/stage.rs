//! What every panel may read. Panels get it by shared reference, and return actions.

use super::canvas::Canvas;
use super::model::lesson::Bookmark;
use super::model::lesson::against::{Against, MOST_AGAINST};
use super::model::lesson::caption::{Board, Cue};
use super::model::picks::Picks;
use super::model::playback::session::Session;
use super::model::tuning::Tuning;
use crate::files::FileError;
use crate::game::Settings;
use crate::run::Wake;
use crate::run::{Solving, Task, Yardstick};
use crate::solver::SolverOutcome;

pub(crate) struct Stage {
    pub session: Session,
    /// The user's own, which a lesson leaves alone.
    pub tuning: Tuning,
    pub against: Against,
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
    /// Has `Refined` solve the game off screen, if the run on show will not give the exact answer itself, or the
    /// score needs one that no setting bears on.
    pub fn seek_exact(&mut self) {
        let run = self.session.run();
        let is_needed = !run.recipe.settings.method.is_polished()
            || self.tuning().is_some_and(Tuning::needs_target);
        if is_needed && run.iterations() > 0 {
            self.exact
                .request(Solving(run.recipe.game.clone()), &self.wake);
        }
    }

    /// That answer, if it is of the game on show.
    pub fn solved(&self) -> Option<&SolverOutcome> {
        let (Solving(game), outcome) = self.exact.latest()?;
        (*game == self.session.run().recipe.game).then_some(outcome)
    }

    /// The same, where the run on show has no polish.
    pub fn exact(&self) -> Option<&SolverOutcome> {
        self.solved()
            .filter(|_| !self.session.run().recipe.settings.method.is_polished())
    }

    /// The score and the history, unless a lesson has the stage.
    pub fn tuning(&self) -> Option<&Tuning> {
        self.lesson.is_none().then_some(&self.tuning)
    }

    /// What the sliders' settings are compared with: those that a lesson's step names, or those tried before.
    pub fn other_settings(&self) -> Vec<Settings> {
        let mut others = match &self.lesson {
            Some(place) => place.step().against.clone(),
            None => self.tuning.others(self.session.recipe().settings),
        };
        others.truncate(MOST_AGAINST);
        others
    }

    /// Keeps the score, or in a lesson the runs that its step is against, in step with the run on show.
    pub fn compare(&mut self, is_scored: bool, is_pressing: bool) -> Result<(), FileError> {
        let step = self
            .lesson
            .as_ref()
            .filter(|place| !place.is_asking())
            .map(Bookmark::step);
        let against = step.map_or(&[][..], |step| &step.against);
        self.against
            .follow(against, &self.session.run().recipe, &self.wake);
        if !is_scored || self.lesson.is_some() {
            self.tuning.rest();
            return Ok(());
        }
        let game = self.session.recipe().game;
        let solved = self
            .solved()
            .filter(|_| game == self.session.run().recipe.game);
        let exact = Yardstick::of(&game.game, None, solved);
        self.tuning
            .tick(&self.session, exact, is_pressing, [&self.wake, &self.nudge])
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
