//! Lists and tables that come from a spreadsheet: pasted cells, and CSV files.

use super::quantities::{ENTRY_LINE, name_field, value_field};
use crate::app::action::Action;
use crate::app::model::document::Document;
use crate::app::model::document::draft::Draft;
use crate::app::model::notice::Notice;
use crate::files::read_at_most;
use crate::game::GameSpec;
use crate::game::data::{self, Columns, Data, Decimal, Mark};
use eframe::egui::{Context, Event, Id, Ui};
use std::path::Path;

const OPEN: Decimal = Decimal::Open("Choose the decimal mark above.");

/// Cells on their way into the game.
pub(crate) struct Import {
    pub title: String,
    cells: Cells,
    /// The decimal mark that the user has chosen.
    pub chosen: Option<Mark>,
    pub reading: Result<Data, String>,
}

enum Cells {
    /// Under headers that name them, for this game.
    Headed(Vec<u8>, Box<GameSpec>),
    /// With the name that they are to have, and the row of the form that they replace.
    Bare(String, String, Option<usize>),
}

impl Cells {
    fn read(&self, decimal: Decimal) -> Result<Data, String> {
        match self {
            Self::Headed(bytes, spec) => data::read(bytes, spec, Columns::All, decimal),
            Self::Bare(text, name, _) => data::pasted(text, name, decimal),
        }
    }

    fn can_be_read(&self) -> bool {
        let with = |mark| self.read(Decimal::Given(mark));
        Mark::BOTH.into_iter().any(|mark| with(mark).is_ok())
    }
}

impl Import {
    fn new(title: String, cells: Cells) -> Self {
        Self {
            title,
            chosen: None,
            reading: cells.read(OPEN),
            cells,
        }
    }

    /// Of the CSV file at `path`, unless no decimal mark makes sense of it.
    pub fn of_file(path: &Path, draft: &Draft) -> Result<Self, String> {
        let file = path.file_name().unwrap_or_default().display();
        let bytes =
            read_at_most(path, data::LARGEST_FILE).map_err(|error| format!("{file}: {error}"))?;
        let cells = Cells::Headed(bytes, Box::new(draft.spec()));
        let import = Self::new(file.to_string(), cells);
        match import.refusal() {
            Some(reason) => Err(format!("{file}: {reason}")),
            None => Ok(import),
        }
    }

    fn refusal(&self) -> Option<&String> {
        let fault = self.reading.as_ref().err();
        fault.filter(|_| !self.cells.can_be_read())
    }

    pub fn choose(&mut self, mark: Mark) {
        self.chosen = Some(mark);
        self.reading = self.cells.read(Decimal::Given(mark));
    }

    /// Whether every cell is a value or a name, so that the form shows all that there is to see.
    fn is_plain(&self) -> bool {
        let is_plain = |data: &Data| data.left_out.is_empty() && data.doubts.is_empty();
        self.reading.as_ref().is_ok_and(is_plain)
    }

    fn store_in(self, draft: &mut Draft, context: &Context) {
        for (name, value) in self.reading.into_iter().flat_map(|data| data.lists) {
            let constants = &mut draft.constants;
            let row = match self.cells {
                Cells::Bare(_, _, Some(row)) => constants.get_mut(row),
                _ => constants.iter_mut().find(|[known, _]| known.trim() == name),
            };
            if begun_name(context).is_some_and(|begun| begun == name) {
                context.data_mut(|data| data.insert_temp(Id::unique(ENTRY_LINE), String::new()));
            }
            match row {
                Some([_, text]) => *text = value.to_string(),
                None => constants.push([name, value.to_string()]),
            }
        }
    }

    /// Sets its constants, as one step for Undo.
    pub fn store(self, document: &mut Document, context: &Context) {
        let before = document.draft.clone();
        self.store_in(&mut document.draft, context);
        document.note_change(before, None);
    }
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
    import.store_in(draft, ui.ctx());
    None
}
