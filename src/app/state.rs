//! All that the window holds.

use super::action::{Action, View};
use super::compare::Compare;
use super::dialogs::Dialog;
use super::document::Document;
use super::host::Picker;
use super::notice::Notice;
use super::picks::Picks;
use super::pins::Pins;
use super::prefs::Prefs;
use super::recovery::Recovery;
use super::session::Session;
use super::stage::Stage;
use super::watch::Watch;
use super::writing::Writes;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What was on show when a lesson began.
pub(super) struct Shelved {
    pub session: Session,
    pub pins: Pins,
    pub picks: Picks,
    pub watch: Watch,
    pub compare: Compare,
    pub view: View,
}

pub(crate) struct App {
    pub(super) stage: Stage,
    /// What has been asked for, and is not yet done.
    pub(super) actions: VecDeque<Action>,
    pub(super) view: View,
    pub(super) watch: Watch,
    pub(super) compare: Compare,
    pub(super) document: Document,
    pub(super) recovery: Recovery,
    pub(super) shelved: Option<Shelved>,
    pub(super) dialog: Option<Dialog>,
    pub(super) prefs: Prefs,
    pub(super) notice: Option<Notice>,
    pub(super) writes: Writes,
    pub(super) picker: Picker,
    pub(super) is_presenting: bool,
    /// Whether the sidebar is open while presenting.
    pub(super) keeps_sidebar: bool,
    pub(super) may_close: bool,
    pub(super) is_woken: Arc<AtomicBool>,
}
