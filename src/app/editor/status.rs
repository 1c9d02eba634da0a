//! The line above the form: whether the game is valid, and one offer to mend it. Its height never changes.

use crate::app::model::document::Document;
use crate::app::model::document::draft::{Draft, has_first_bounds};
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::formula::Missing;
use crate::game::Place;
use crate::run::Run;
use eframe::egui::{Align, Color32, Label, Layout, RichText, Ui, vec2};
use indexmap::IndexSet;

/// In bytes. More names would not fit on the line.
const LONGEST_LISTING: usize = 28;

enum Status {
    Valid,
    /// The answer sits on the upper bounds of these variables, which are still those that the form suggested.
    Held(Vec<String>),
    /// The formulas have several names that nothing declares.
    Unknown(Vec<String>),
    /// A fault that belongs to no field.
    Refused(String),
    /// So many fields have a fault.
    Faulty(usize),
}

/// Draws the line, and says whether its offer was taken.
pub(super) fn ui(ui: &mut Ui, document: &mut Document, stage: &Stage) -> bool {
    let status = Status::of(document, stage.session.run());
    let words = RichText::new(status.words(document)).color(status.colour(ui, stage));
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y + 4.0);
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.set_min_size(size);
        let is_taken = status.offer().is_some_and(|text| ui.button(text).clicked());
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(words).truncate())
        });
        is_taken
    });
    if row.inner {
        status.mend(document);
    }
    row.inner
}

impl Status {
    fn of(document: &Document, run: &Run) -> Self {
        let unknown = unknown_names(&document.missing);
        match document.faults.first() {
            Some(_) if unknown.len() > 1 => Self::Unknown(unknown),
            Some(fault) if fault.place == Place::Whole => Self::Refused(fault.message.clone()),
            Some(_) => Self::Faulty(document.faults.len()),
            None => match held_variables(&document.draft, run) {
                held if held.is_empty() => Self::Valid,
                held => Self::Held(held),
            },
        }
    }

    fn words(&self, document: &Document) -> String {
        let meanwhile = if document.has_been_valid() {
            " Meanwhile its last valid version runs."
        } else {
            ""
        };
        match self {
            Self::Valid => format!("✓ Valid, and running. {}", file_words(document)),
            Self::Held(names) => {
                let whose = listing(names).unwrap_or_else(|| format!("{} variables", names.len()));
                format!("The answer sits on the upper bound of {whose}.")
            }
            Self::Unknown(_) => "Some names are unknown.".into(),
            Self::Refused(message) => message.clone(),
            Self::Faulty(1) => format!("One field to fill in or mend.{meanwhile}"),
            Self::Faulty(count) => format!("{count} fields to fill in or mend.{meanwhile}"),
        }
    }

    fn colour(&self, ui: &Ui, stage: &Stage) -> Color32 {
        match self {
            Self::Valid => theme::colour(stage.canvas.palette(), Role::Good),
            Self::Held(_) => ui.visuals().warn_fg_color,
            _ => theme::colour(stage.canvas.palette(), Role::Bad),
        }
    }

    fn offer(&self) -> Option<String> {
        match self {
            Self::Held(_) => Some("Remove the bound".into()),
            Self::Unknown(names) => {
                let all = || format!("all {} unknown names", names.len());
                let which = listing(names).unwrap_or_else(all);
                Some(format!("Add sliders for {which}"))
            }
            _ => None,
        }
    }

    /// Does what `offer` says.
    fn mend(&self, document: &mut Document) {
        match self {
            Self::Held(names) => {
                let players = document.draft.players.iter_mut();
                for [name, _, high] in players.flat_map(|player| &mut player.variables) {
                    if names.contains(name) {
                        high.clear();
                    }
                }
            }
            Self::Unknown(_) => {
                for missing in &document.missing {
                    document.draft.declare(missing);
                }
            }
            _ => {}
        }
    }
}

fn file_words(document: &Document) -> String {
    match document.path() {
        None => "Not saved to a file yet".into(),
        Some(path) if document.is_edited() => format!("{} (edited)", path.display()),
        Some(path) => path.display().to_string(),
    }
}

/// "a, b and c", if that is short enough.
fn listing(names: &[String]) -> Option<String> {
    let text = match names.split_last()? {
        (only, []) => only.clone(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    };
    (text.len() <= LONGEST_LISTING).then_some(text)
}

/// Each name once, though a list may be found short several times.
fn unknown_names(missing: &[Missing]) -> Vec<String> {
    let names = missing.iter().map(
        |(Missing::Number(name) | Missing::Count(name) | Missing::List(name, _))| name.clone(),
    );
    names.collect::<IndexSet<_>>().into_iter().collect()
}

/// A name without its subscripts, which the members of a family share.
fn stem(name: &str) -> &str {
    name.trim().split('_').next().unwrap_or_default()
}

/// The draft's variables that the answer has at a suggested upper bound, which their author may not have noticed.
fn held_variables(draft: &Draft, run: &Run) -> Vec<String> {
    let outcome = run.outcome.as_deref();
    let Some(answer) = outcome.and_then(|outcome| outcome.solutions.first()) else {
        return Vec::new();
    };
    let values = run.game().variables().iter().zip(answer.point());
    let held: Vec<&str> = values
        .filter(|(variable, value)| *value == variable.high)
        .map(|(variable, _)| stem(&variable.name))
        .collect();
    let entries = draft.players.iter().flat_map(|player| &player.variables);
    entries
        .filter(|entry| has_first_bounds(entry) && held.contains(&stem(&entry[0])))
        .map(|[name, ..]| name.clone())
        .collect()
}
