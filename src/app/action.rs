//! All that panels, menus and keys can ask for. They change nothing themselves: `perform` does it after the frame.

use super::model::import::Import;
use super::model::lesson::Bookmark;
use super::model::lesson::Match;
use super::model::lesson::author::Change;
use super::model::notice::Notice;
use super::model::picks::Pick;
use super::model::prefs::Source;
use super::model::tuning::Tune;
use crate::export::{Subject, tables::Row};
use crate::figure::Figure;
use crate::game::Method;
use crate::game::{Game, Order, Settings};
use crate::run::{Statics, StaticsRow, Table};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum View {
    #[default]
    Watch,
    Compare,
    Edit,
    /// The paper's tables beside ours.
    Paper,
}

/// What Undo can take back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Changed {
    Game,
    Settings,
    Lesson,
}

/// Which games in hand an action puts away.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Leaves {
    /// That of the lesson's step on show, if there is one.
    Step,
    /// That, and the user's own.
    All,
}

/// What a path is wanted for.
pub(crate) enum Purpose {
    Open,
    /// With what to do once the game is saved.
    SaveGame(Option<Box<Action>>),
    SaveRun,
    SaveLesson,
    /// With the file's ending.
    Export(Subject, &'static str),
    Picture(Vec<Figure>),
    Table(Vec<Row>),
    Comparison(Box<Table>),
    Statics(Box<Statics>, Arc<Vec<StaticsRow>>),
}

pub(crate) enum Action {
    // The game and its file.
    Load(Source),
    NewGame,
    /// A new game that begins as a copy of this preset.
    NewGameFrom(&'static str),
    Restore,
    Close,
    /// One that `leaves` the game in hand, though that has unsaved edits.
    Anyway(Box<Action>),
    /// Saves the game, and then does the next thing.
    Save(Option<Box<Action>>),
    /// Asks for a path.
    Ask(Purpose),
    Use(Purpose, PathBuf),
    /// Asks for a link to open.
    AskLink,
    /// Copies a link to the run on show, after asking where it should lead if that is not known.
    Share,
    /// With the address of a page that serves ipso.
    CopyLink(String),
    DiscardRecovered,
    /// Settles a conflict with the file on disk.
    KeepEdits(bool),
    /// Redoes (true) or undoes one change: of what is named, or else of whatever was changed last.
    Travel(Option<Changed>, bool),
    /// The form has changed the game in hand.
    Edited,
    /// Shows what a file or a paste would set, and asks.
    Preview(Box<Import>),
    Import(Box<Import>),
    /// The game in hand with a constant moved.
    Slide(Game),
    Order(Order),

    // The run.
    /// New settings, from the playhead on.
    Edit(Settings),
    /// The user has chosen this method.
    Method(Method),
    /// Shows the end of a whole run with these settings.
    Try(Settings),
    /// Plays from the beginning, with this seed.
    Seed(u64),
    StartAgain,
    /// Spends more on the proof of a result that is only searched.
    ProveFurther,
    /// Stops computing, and keeps what there is.
    Cancel,
    Tune(Tune),
    Compare(Match),

    // The playhead.
    PlayOrPause,
    Restart,
    /// On (true) or back: one iteration, or in a walk one phase.
    Step(bool),
    /// A clicker's button: as `Step`, but in a lesson as `Turn`.
    Click(bool),
    Seek(usize),
    SkipToEnd,
    Speed(f64),

    // What is on show.
    Show(View),
    Pick(Pick),
    Teach(Bookmark),
    /// To a lesson's next step (true), or the one before.
    Turn(bool),
    CloseLesson,
    /// Something done to the user's own lesson.
    Author(Change),
    /// Closes the innermost thing that is open.
    Escape,
    TogglePresenting,
    /// Brings the sidebar back while presenting, or folds it away.
    ToggleSidebar,
    ToggleTheme,
    /// So many steps larger, or with 0 the actual size.
    Zoom(i8),
    ShowKeys,
    Tell(Notice),
}

impl Action {
    pub fn leaves(&self) -> Option<Leaves> {
        match self {
            Self::Load(source) if source.is_data() => None,
            Self::Load(source) if source.is_lesson() => Some(Leaves::Step),
            Self::Teach(_) | Self::CloseLesson | Self::Author(Change::Share) => Some(Leaves::Step),
            Self::Load(_) | Self::NewGame | Self::NewGameFrom(_) | Self::Restore | Self::Close => {
                Some(Leaves::All)
            }
            _ => None,
        }
    }

    /// Whether it hands on the run on show, which must then be of the game in hand.
    pub fn passes_on_the_run(&self) -> bool {
        matches!(
            self,
            Self::Share
                | Self::CopyLink(_)
                | Self::Ask(Purpose::SaveRun | Purpose::Export(..) | Purpose::Picture(_))
                | Self::Author(Change::Add | Change::Retake(_))
        )
    }
}
