//! All that the window holds.

use crate::app::action::Changed;
use crate::app::action::{Action, View};
use crate::app::compare::Compare;
use crate::app::host::Picker;
use crate::app::model::document::Document;
use crate::app::model::document::recovery::Recovery;
use crate::app::model::lesson::author::Author;
use crate::app::model::link::Link;
use crate::app::model::notice::Notice;
use crate::app::model::picks::Picks;
use crate::app::model::playback::session::Session;
use crate::app::model::prefs::Prefs;
use crate::app::shell::dialogs::Dialog;
use crate::app::shell::writing::Writes;
use crate::app::stage::Stage;
use crate::app::watch::Watch;
use crate::run::work::Failure;
use eframe::egui::Context;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// What was on show when a lesson began.
pub(crate) struct Shelved {
    pub document: Document,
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
    pub(crate) paper: crate::app::paper::PaperPage,
    /// The game in hand: the user's own, or that of the lesson's step on show.
    pub(crate) document: Document,
    pub(crate) last_changed: Changed,
    /// What the link in a page's address bar opens, if one is there.
    pub(crate) linked: Option<Link>,
    /// Shortcuts that wait for a field to hand over what was typed in it.
    pub(crate) waiting_keys: Vec<Action>,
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

impl App {
    /// Brings the backups of the games in hand up to date: soon, or with no `context` at once.
    pub(crate) fn back_up_games(&mut self, context: Option<&Context>) -> Result<(), Failure> {
        let documents = match &self.shelved {
            Some(shelved) => [Some(&shelved.document), Some(&self.document)],
            None => [Some(&self.document), None],
        };
        self.recovery.keep(documents, context)
    }

    pub(crate) fn has_work_at_risk(&self) -> bool {
        self.document.is_at_risk()
            || self
                .shelved
                .as_ref()
                .is_some_and(|it| it.document.is_at_risk())
    }
}
