//! Cells that are pasted into the form.

use super::quantities::{ENTRY_LINE, name_field, value_field};
use crate::app::action::Action;
use crate::app::model::document::draft::Draft;
use crate::app::model::import::{Cells, Import};
use crate::app::model::notice::Notice;
use crate::game::data;
use eframe::egui::{Context, Event, Id, Ui};

/// Sets the constants of `import`, and clears the entry line if the user had begun to name one of them there.
pub(crate) fn store(import: Import, draft: &mut Draft, context: &Context) {
    if begun_name(context).is_some_and(|begun| import.sets(&begun)) {
        context.data_mut(|data| data.insert_temp(Id::unique(ENTRY_LINE), String::new()));
    }
    import.store_in(draft);
}

/// The name that the user has typed in the entry line.
fn begun_name(context: &Context) -> Option<String> {
    let line: String = context.data(|data| data.get_temp(Id::unique(ENTRY_LINE)))?;
    let name = line.split('=').next()?.trim();
    (!name.is_empty()).then(|| name.to_owned())
}

/// Where pasted cells go.
enum Target {
    Constant(usize),
    /// The entry line, in which the user has begun to name them.
    Named(String),
    /// They are new constants, or name themselves.
    Form,
}

/// `None` if a field has the keyboard that takes no list.
fn target(ui: &Ui, constants: usize) -> Option<Target> {
    if !ui.ctx().text_edit_focused() {
        return Some(Target::Form);
    }
    let focused = ui.memory(|memory| memory.focused())?;
    let has_focus = |name: &str| Id::unique(name) == focused;
    if has_focus(ENTRY_LINE) {
        return Some(begun_name(ui.ctx()).map_or(Target::Form, Target::Named));
    }
    let is_in_row =
        |&index: &usize| has_focus(&value_field(index)) || has_focus(&name_field(index));
    (0..constants).find(is_in_row).map(Target::Constant)
}

/// Turns a row, a column or a block that is being pasted into a list or a table, before a field sees it as text.
pub(super) fn take_paste(ui: &Ui, draft: &mut Draft) -> Option<Action> {
    let (place, text) = ui.input(|input| {
        let mut events = input.events.iter().enumerate();
        events.find_map(|(place, event)| match event {
            Event::Paste(text) if data::is_cells(text) => Some((place, text.clone())),
            _ => None,
        })
    })?;
    let target = target(ui, draft.constants.len())?;
    ui.input_mut(|input| input.events.remove(place));
    let cells = match target {
        Target::Constant(row) => Cells::Bare(text, draft.constants[row][0].clone(), Some(row)),
        Target::Named(name) => Cells::Bare(text, name, None),
        Target::Form => match Cells::Headed(text.clone().into(), Box::new(draft.spec())) {
            headed if headed.can_be_read() => headed,
            _ => Cells::Bare(text, draft.fresh_constant(), None),
        },
    };
    let import = Import::new("Pasted cells".into(), cells);
    if let Some(reason) = import.refusal() {
        return Some(Action::Tell(Notice::error(format!("Not pasted. {reason}"))));
    }
    if !import.is_plain() {
        return Some(Action::Preview(Box::new(import)));
    }
    store(import, draft, ui.ctx());
    None
}
