//! All that the window holds.

use super::action::{Action, View};
use super::compare::Compare;
use super::host::Picker;
use super::lessons::author::Author;
use super::picks::Picks;
use super::stage::Stage;
use super::watch::Watch;
use crate::app::editor::document::Document;
use crate::app::editor::recovery::Recovery;
use crate::app::playback::session::Session;
use crate::app::shell::dialogs::Dialog;
use crate::app::shell::notice::Notice;
use crate::app::shell::prefs::Prefs;
use crate::app::shell::writing::Writes;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What was on show when a lesson began.
pub(crate) struct Shelved {
    pub session: Session,
    pub picks: Picks,
    pub watch: Watch,
    pub compare: Compare,
    pub view: View,
}

pub(crate) struct App {
    pub(crate) stage: Stage,
    /// What has been asked for, and is not yet done.
    pub(crate) actions: VecDeque<Action>,
    pub(crate) view: View,
    pub(crate) watch: Watch,
    pub(crate) compare: Compare,
    pub(crate) paper: super::paper::PaperPage,
    pub(crate) document: Document,
    pub(crate) recovery: Recovery,
    pub(crate) author: Author,
    pub(crate) shelved: Option<Shelved>,
    pub(crate) dialog: Option<Dialog>,
    pub(crate) prefs: Prefs,
    pub(crate) notice: Option<Notice>,
    pub(crate) writes: Writes,
    pub(crate) picker: Picker,
    pub(crate) is_presenting: bool,
    /// Whether the sidebar is open while presenting.
    pub(crate) keeps_sidebar: bool,
    pub(crate) may_close: bool,
    pub(crate) is_woken: Arc<AtomicBool>,
}
