//! Text → rows of cells, each of which knows where it stood.

use std::fmt;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub text: String,
    /// Both count from 1, as a spreadsheet shows them.
    pub row: usize,
    pub column: usize,
}

pub(super) type Row = Vec<Cell>;

/// Longer than any number or name.
const LONGEST_SHOWN: usize = 40;

impl Cell {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// A message about this cell.
    pub fn fault(&self, message: impl fmt::Display) -> String {
        format!("Row {}, column {}: {message}", self.row, self.column)
    }

    /// Its text for a message.
    pub fn quoted(&self) -> String {
        let cut = if self.text.chars().count() > LONGEST_SHOWN {
            "…"
        } else {
            ""
        };
        format!(
            "`{:.LONGEST_SHOWN$}{cut}`",
            self.text.replace(char::is_control, " ")
        )
    }
}

/// The rows of `text` that hold something, without the empty cells at their ends. A row that begins with # is a comment.
pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // Text that is valid and in memory gives no errors.
    let records = reader.into_records().map_while(Result::ok);
    records.filter_map(move |record| {
        let position = record.position()?;
        // The reader counts a record from the empty lines before it.
        let start = &text[position.byte() as usize..];
        let line = position.line() as usize + start.len() - start.trim_start_matches('\n').len();
        let cell = |(text, column): (&str, usize)| Cell {
            text: tidied(text).to_owned(),
            row: line,
            column,
        };
        let mut row: Row = record.iter().zip(1..).map(cell).collect();
        while row.pop_if(|cell| cell.is_empty()).is_some() {}
        let first = &row.first()?.text;
        let is_comment = first.starts_with("# ") || first.starts_with("##");
        (!is_comment).then_some(row)
    })
}

/// Without the spaces around it, and without the marks by which spreadsheets keep a cell as text.
fn tidied(cell: &str) -> &str {
    let is_blank = |c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{200e}' | '\u{200f}')
    };
    let cell = cell.trim_matches(is_blank);
    let cell = cell
        .strip_prefix('=')
        .filter(|rest| rest.starts_with('"'))
        .unwrap_or(cell);
    cell.trim_matches(['"', '\'']).trim_matches(is_blank)
}

/// The cells at `place` in each row, down to the last that holds something.
pub(super) fn column(rows: &[Row], place: usize) -> Row {
    let is_filled = |row: &Row| row.get(place).is_some_and(|cell| !cell.is_empty());
    let length = rows.iter().rposition(is_filled).map_or(0, |last| last + 1);
    let cell = |row: &Row| match row.get(place) {
        Some(cell) => cell.clone(),
        None => Cell {
            text: String::new(),
            row: row[0].row,
            column: place + 1,
        },
    };
    rows[..length].iter().map(cell).collect()
}
