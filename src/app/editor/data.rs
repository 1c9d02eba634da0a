//! Lists and tables that come from a spreadsheet: pasted cells, and CSV files.

use super::quantities::{ENTRY_LINE, name_field, value_field};
use crate::app::model::document::Document;
use crate::app::model::document::draft::Draft;
use crate::app::model::notice::Notice;
use crate::files::read_at_most;
use crate::game::data::{self, Columns, Data};
use eframe::egui::{Event, Id, Ui};
use std::path::Path;

/// A notice names so many of the lists that were set.
const MOST_NAMED: usize = 8;

/// Stores `data` in the draft, and says what was set.
fn store(draft: &mut Draft, data: Data) -> String {
    let described = data
        .lists
        .iter()
        .take(MOST_NAMED)
        .map(|(name, value)| match value.count() {
            1 => format!("{name} = {value}"),
            count => format!("{name} ({count} values)"),
        });
    let mut set = described.collect::<Vec<_>>().join(", ");
    if data.lists.len() > MOST_NAMED {
        set += &format!(", and {} more", data.lists.len() - MOST_NAMED);
    }

    for (name, value) in data.lists {
        let constants = &mut draft.constants;
        match constants.iter_mut().find(|[known, _]| known.trim() == name) {
            Some([_, text]) => *text = value.to_string(),
            None => constants.push([name, value.to_string()]),
        }
    }

    let sentences = std::iter::once(format!("Set {set}.")).chain(data.notes);
    sentences.collect::<Vec<_>>().join(" ")
}

/// Sets the lists that the headers of the CSV file at `path` name. On a fault nothing changes.
pub(crate) fn import(document: &mut Document, path: &Path) -> Result<Notice, String> {
    let file = path.file_name().unwrap_or_default().display();
    let bytes =
        read_at_most(path, data::LARGEST_FILE).map_err(|error| format!("{file}: {error}"))?;
    let data = data::read(&bytes, &document.draft.spec(), Columns::All)
        .map_err(|reason| format!("{file}: {reason}"))?;
    let before = document.draft.clone();
    let told = store(&mut document.draft, data);
    document.note_change(before, None);
    Ok(Notice::lasting(format!("{file}: {told}")))
}

/// Where pasted cells go.
enum Target {
    Constant(usize),
    EntryLine,
    /// No field has the keyboard, so they are new constants.
    Form,
}

/// `None` if a field has the keyboard that takes no list.
fn target(ui: &Ui, constants: usize) -> Option<Target> {
    if !ui.ctx().text_edit_focused() {
        return Some(Target::Form);
    }
    let focused = ui.memory(|memory| memory.focused())?;
    let has_focus = |name: &str| Id::unique(name) == focused;
    let constant = (0..constants)
        .find(|&index| has_focus(&value_field(index)) || has_focus(&name_field(index)));
    constant
        .map(Target::Constant)
        .or(has_focus(ENTRY_LINE).then_some(Target::EntryLine))
}

/// Turns a row, a column or a block that is being pasted into a list or a table, before a field sees it as text.
pub(super) fn take_paste(ui: &Ui, document: &mut Document) -> Option<Notice> {
    let (place, text) = ui.input(|input| {
        input
            .events
            .iter()
            .enumerate()
            .find_map(|(place, event)| match event {
                Event::Paste(text) => Some((place, text.clone())),
                _ => None,
            })
    })?;
    let target = target(ui, document.draft.constants.len())?;
    let cells = data::pasted(&text)?;
    ui.input_mut(|input| input.events.remove(place));
    // Cells under headers name themselves, unless the user has begun to name them.
    let is_unnamed = match target {
        Target::Form => true,
        Target::EntryLine => ui
            .data(|data| data.get_temp::<String>(Id::unique(ENTRY_LINE)))
            .is_none_or(|line| line.trim().is_empty()),
        Target::Constant(_) => false,
    };
    if is_unnamed
        && let Ok(data) = data::read(text.as_bytes(), &document.draft.spec(), Columns::All)
    {
        return Some(Notice::lasting(store(&mut document.draft, data)));
    }
    let list = match cells {
        Ok(list) => list.to_string(),
        Err(reason) => return Some(Notice::error(format!("Not pasted. {reason}"))),
    };
    match target {
        Target::Constant(index) => document.draft.constants[index][1] = list,
        Target::EntryLine if !is_unnamed => {
            ui.input_mut(|input| input.events.insert(place, Event::Paste(list)))
        }
        Target::EntryLine | Target::Form => document.draft.add_constant(list),
    }
    None
}
