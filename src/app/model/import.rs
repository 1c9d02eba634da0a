//! Lists and tables that come from a spreadsheet: pasted cells, and CSV files.

use super::document::draft::Draft;
use crate::files::read_at_most;
use crate::game::GameSpec;
use crate::game::data::{self, Columns, Data, Decimal, Mark};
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

pub(crate) enum Cells {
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

    pub fn can_be_read(&self) -> bool {
        let with = |mark| self.read(Decimal::Given(mark));
        Mark::BOTH.into_iter().any(|mark| with(mark).is_ok())
    }
}

impl Import {
    pub fn new(title: String, cells: Cells) -> Self {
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

    pub fn refusal(&self) -> Option<&String> {
        let fault = self.reading.as_ref().err();
        fault.filter(|_| !self.cells.can_be_read())
    }

    pub fn choose(&mut self, mark: Mark) {
        self.chosen = Some(mark);
        self.reading = self.cells.read(Decimal::Given(mark));
    }

    /// Whether every cell is a value or a name, so that the form shows all that there is to see.
    pub fn is_plain(&self) -> bool {
        let is_plain = |data: &Data| data.left_out.is_empty() && data.doubts.is_empty();
        self.reading.as_ref().is_ok_and(is_plain)
    }

    /// Whether it sets the constant `name`.
    pub fn sets(&self, name: &str) -> bool {
        let mut lists = self.reading.iter().flat_map(|data| &data.lists);
        lists.any(|(known, _)| known == name)
    }

    pub fn store_in(self, draft: &mut Draft) {
        for (name, value) in self.reading.into_iter().flat_map(|data| data.lists) {
            let constants = &mut draft.constants;
            let row = match self.cells {
                Cells::Bare(_, _, Some(row)) => constants.get_mut(row),
                _ => constants.iter_mut().find(|[known, _]| known.trim() == name),
            };
            match row {
                Some([_, text]) => *text = value.to_string(),
                None => constants.push([name, value.to_string()]),
            }
        }
    }
}
