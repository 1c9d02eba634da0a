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

use super::action::{Action, Purpose};
use super::stage::Stage;
use crate::app::editor::document::Document;
use crate::app::shell::notice::Notice;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::formula::Missing;
use crate::game::Place;
use eframe::egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui, vec2};
use indexmap::IndexSet;
use std::path::Path;

/// In bytes. More names would not fit on a button.
const LONGEST_LISTING: usize = 28;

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
    is_reshaped |= status_row(ui, document, stage);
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

/// Each name once, though a list may be found short several times.
fn listed(missing: &[Missing]) -> Vec<&str> {
    let names = missing.iter().map(
        |(Missing::Number(name) | Missing::Count(name) | Missing::List(name, _))| name.as_str(),
    );
    names.collect::<IndexSet<_>>().into_iter().collect()
}

/// Whether the game is valid, and the offer to accept all its unknown names. True if that was taken.
fn status_row(ui: &mut Ui, document: &mut Document, stage: &Stage) -> bool {
    let names = listed(&document.missing);
    let offer = match names[..] {
        [] | [_] => None,
        [ref first @ .., last] if names.join(", ").len() <= LONGEST_LISTING => {
            Some(format!("Add sliders for {} and {last}", first.join(", ")))
        }
        _ => Some(format!("Add sliders for all {} unknown names", names.len())),
    };
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y + 4.0);
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.set_min_size(size);
        let is_taken = offer.is_some_and(|text| ui.button(text).clicked());
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            status(ui, document, stage)
        });
        is_taken
    });
    if row.inner {
        for missing in &document.missing {
            document.draft.declare(missing);
        }
    }
    row.inner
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
        Some(_) if listed(&document.missing).len() > 1 => {
            ("Some names are unknown.".into(), Role::Bad)
        }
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
