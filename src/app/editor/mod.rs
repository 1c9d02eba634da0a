//! The Edit game view: a form that is checked as it is typed, while the last valid game keeps running.

pub(crate) mod data;
mod fields;
mod form;
pub(crate) mod preview;
mod quantities;
mod reshape;
mod status;

use super::action::Changed;
use super::action::{Action, Purpose};
use super::model::document::Document;
use super::stage::Stage;
use eframe::egui::Id;
use eframe::egui::{Button, ScrollArea, Ui};

/// What the form's longest row needs.
pub(crate) const LEAST_WIDTH: f32 = 450.0;

pub(crate) fn ui(ui: &mut Ui, document: &mut Document, stage: &Stage) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.horizontal_wrapped(|ui| toolbar(ui, document, &mut actions));
    let before = document.draft.clone();
    actions.extend(data::take_paste(ui, &mut document.draft));
    let mut is_reshaped = document.draft != before;
    is_reshaped |= status::ui(ui, document, stage);
    ui.separator();
    let form = ScrollArea::vertical().auto_shrink(false);
    is_reshaped |= form
        .show(ui, |ui| form::ui(ui, document, &stage.session))
        .inner;
    if document.draft != before {
        // Adding or removing something is a step of its own, however quickly it follows typing.
        let source = ui
            .ctx()
            .dragged_id()
            .or(ui.memory(|memory| memory.focused()));
        document.note_change(before, source.filter(|_| !is_reshaped));
        actions.push(Action::Edited);
    }
    actions
}

/// Whether the field with the keyboard takes its text only when it is left.
pub(crate) fn holds_typing(focused: Id) -> bool {
    focused == Id::unique(quantities::ENTRY_LINE)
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
        let is_possible = document.undo.can_travel(forwards);
        if ui.add_enabled(is_possible, Button::new(label)).clicked() {
            actions.push(Action::Travel(Some(Changed::Game), forwards));
        }
    }
}
