//! The Edit game view: a form that is checked as it is typed, while the last valid game keeps running.

pub(crate) mod document;
pub(crate) mod draft;
mod fields;
mod form;
pub(crate) mod recovery;
mod reshape;

use super::action::{Action, Purpose};
use super::stage::Stage;
use crate::app::editor::document::Document;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::game::Place;
use eframe::egui::{Button, Label, RichText, ScrollArea, Ui};

/// Hands the draft's game to the session, if it is valid.
fn apply(document: &mut Document, stage: &Stage) -> Option<Action> {
    document
        .check()
        .filter(|game| game.spec() != stage.session.original.spec())
        .map(Action::ReplaceGame)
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

pub(crate) fn ui(ui: &mut Ui, document: &mut Document, stage: &Stage) -> Vec<Action> {
    let mut actions = Vec::new();
    ui.horizontal(|ui| toolbar(ui, document, &mut actions));
    status(ui, document, stage);
    ui.separator();
    let before = document.draft.clone();
    let settings = stage.session.recipe().settings;
    let form = ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        form::ui(ui, document, &stage.session.original, settings)
    });
    if document.draft != before {
        // Adding or removing something is a step of its own, however quickly it follows typing.
        if form.inner {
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

fn status(ui: &mut Ui, document: &Document, stage: &Stage) {
    let (text, role) = match document.faults.first() {
        None => {
            let file = document
                .path()
                .map_or("Not saved to a file yet".into(), |path| {
                    path.display().to_string()
                });
            (
                format!(
                    "✓ Valid, and running. {file}{}",
                    if document.is_edited() && document.path().is_some() {
                        " (edited)"
                    } else {
                        ""
                    }
                ),
                Role::Good,
            )
        }
        Some(fault) if fault.place == Place::Whole => (fault.message.clone(), Role::Bad),
        Some(_) => {
            let fields = if document.faults.len() == 1 {
                "One field".into()
            } else {
                format!("{} fields", document.faults.len())
            };
            (
                format!(
                    "{fields} to fill in or mend. Meanwhile the last valid game keeps running."
                ),
                Role::Bad,
            )
        }
    };
    ui.add(
        Label::new(RichText::new(text).color(theme::colour(stage.canvas.palette(), role)))
            .truncate(),
    );
}
