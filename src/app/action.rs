//! All that panels, menus and keys can ask for. They change nothing themselves: `perform` does it after the frame.

use super::lessons::Bookmark;
use super::lessons::author::Change;
use super::picks::Pick;
use super::tuning::Tune;
use crate::app::shell::notice::Notice;
use crate::app::shell::prefs::Source;
use crate::export::{Subject, tables::Row};
use crate::figure::Figure;
use crate::game::Method;
use crate::game::{Game, Order, Settings};
use crate::run::{Recipe, Statics, StaticsRow, Table};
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

/// A comparison that takes one click.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Match {
    Immune,
    Methods,
    Rivals,
    Race,
    Cmaes,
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
    Restore,
    Close,
    /// One that `loses_edits`, though it does.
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
    /// Redoes (true) or undoes one change: in the editor of the game, and elsewhere of the settings.
    Travel(bool),
    /// A new version of the game on show.
    ReplaceGame(Game),

    // The run.
    /// New settings, from the playhead on.
    Edit(Settings),
    /// The user has chosen this method.
    Method(Method),
    /// Plays from the beginning.
    Play(Recipe),
    /// Computes flat out, and shows the end.
    Rerun(Recipe),
    /// Reruns the game in another order of play.
    Order(Order),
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
    pub fn loses_edits(&self) -> bool {
        match self {
            Self::Load(source) => !source.is_data() && !source.is_lesson(),
            Self::NewGame | Self::Restore | Self::Close => true,
            _ => false,
        }
    }
}
