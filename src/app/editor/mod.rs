//! The Edit game view: a form that is checked as it is typed, while the last valid game keeps running.

mod data;
pub(crate) mod document;
pub(crate) mod draft;
mod fields;
mod form;
mod quantities;
pub(crate) mod recovery;
mod reshape;
mod statements;
mod status;

use super::action::{Action, Purpose};
use super::stage::Stage;
use crate::app::editor::document::Document;
use crate::app::playback::session::Session;
use crate::app::shell::notice::Notice;
use crate::game::Value;
use eframe::egui::{Button, ScrollArea, Ui};
use std::path::Path;

/// Hands the draft's game to the session, if it is valid.
fn apply(document: &mut Document, stage: &Stage) -> Option<Action> {
    document
        .check()
        .filter(|game| game.spec() != stage.session.original.spec())
        .map(Action::ReplaceGame)
}

/// Brings into the form each constant that a slider has moved, so that it describes the game on screen.
pub(crate) fn take_sliders(document: &mut Document, session: &mut Session) {
    let on_screen = session.recipe().game;
    let written = session.original.spec().constants.written();
    let moved = written
        .iter()
        .zip(on_screen.game.spec().constants.written());
    let before = document.draft.clone();
    for ((name, old), (_, new)) in moved.filter(|(old, new)| old != new) {
        let mut rows = document.draft.constants.iter_mut();
        let row = rows.find(|[known, text]| known.trim() == name && Value::read(text) == *old);
        if let Some([_, text]) = row {
            *text = new.to_string();
        }
    }
    if document.draft != before {
        document.history.add_undo(&before);
        if let Some(game) = document.check() {
            session.original = game;
        }
    }
}

/// Redoes or undoes one change.
pub(crate) fn travel(document: &mut Document, stage: &Stage, forwards: bool) -> Option<Action> {
    let history = &mut document.history;
    let draft = &document.draft;
    document.draft = if forwards {
        history.redo(draft)
    } else {
        history.undo(draft)
    }?
    .clone();
    apply(document, stage)
}

/// Stores the lists of a CSV file in the game, and says what came of it.
pub(crate) fn import(document: &mut Document, stage: &Stage, path: &Path) -> Vec<Action> {
    match document.import(path) {
        Ok(notice) => apply(document, stage)
            .into_iter()
            .chain([Action::Tell(notice)])
            .collect(),
        Err(reason) => vec![Action::Tell(Notice::error(reason))],
    }
}

pub(crate) fn ui(ui: &mut Ui, document: &mut Document, stage: &Stage) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.horizontal(|ui| toolbar(ui, document, &mut actions));
    let before = document.draft.clone();
    actions.extend(data::take_paste(ui, document).map(Action::Tell));
    let mut is_reshaped = document.draft != before;
    is_reshaped |= status::ui(ui, document, stage);
    ui.separator();
    let form = ScrollArea::vertical().auto_shrink(false);
    is_reshaped |= form
        .show(ui, |ui| form::ui(ui, document, &stage.session))
        .inner;
    if document.draft != before {
        // Adding or removing something is a step of its own, however quickly it follows typing.
        if is_reshaped {
            document.history.add_undo(&before);
            document.history.add_undo(&document.draft);
        }
        actions.extend(apply(document, stage));
        ui.ctx().request_repaint();
    }
    document
        .history
        .feed_state(ui.input(|input| input.time), &document.draft);
    if document.history.is_in_flux() {
        ui.ctx().request_repaint_after_secs(0.3);
    }
    actions
}

fn toolbar(ui: &mut Ui, document: &Document, actions: &mut Vec<Action>) {
    for (label, action) in [
        ("Blank game", Action::NewGame),
        ("Open…", Action::Ask(Purpose::Open)),
        ("Save", Action::Save(None)),
        ("Save as…", Action::Ask(Purpose::SaveGame(None))),
    ] {
        if ui.button(label).clicked() {
            actions.push(action);
        }
    }
    ui.separator();
    for (label, forwards) in [("Undo", false), ("Redo", true)] {
        let is_possible = if forwards {
            document.history.has_redo(&document.draft)
        } else {
            document.history.has_undo(&document.draft)
        };
        if ui.add_enabled(is_possible, Button::new(label)).clicked() {
            actions.push(Action::Travel(forwards));
        }
    }
}
