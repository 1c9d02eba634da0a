//! Text → rows of cells, each of which knows where it stood.

use super::numbers::Mark;
use std::fmt;

/// Longer than any number or name.
const LONGEST_SHOWN: usize = 40;
/// What programs and people write where a number is missing, in lower case.
const MISSING: [&str; 14] = [
    "na", "n/a", "n.a.", "nan", "null", "none", "nil", "missing", "tbd", "inf", "-inf", "x",
    "true", "false",
];

/// One that holds something.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub text: String,
    /// Both count from 1, as a spreadsheet shows them.
    pub row: usize,
    pub column: usize,
    /// Its number with a decimal point, and with a decimal comma.
    readings: [Option<f64>; 2],
}

impl Cell {
    pub fn new(text: &str, row: usize, column: usize) -> Self {
        Self {
            text: text.to_owned(),
            row,
            column,
            readings: Mark::BOTH.map(|mark| mark.read(text)),
        }
    }

    pub fn value(&self, mark: Mark) -> Option<f64> {
        self.readings[mark as usize]
    }

    pub fn is_number(&self) -> bool {
        self.readings != [None; 2]
    }

    /// Its number, if that is whole and written in digits alone.
    pub fn whole(&self) -> Option<usize> {
        self.text.parse().ok()
    }

    /// Whether it stands for a number that is not there, as `n/a`, `?` and `#DIV/0!` do.
    pub fn is_placeholder(&self) -> bool {
        let is_sign = |c: char| matches!(c, '-' | '–' | '—' | '?' | '.' | '…');
        self.text.starts_with('#')
            || self.text.chars().all(is_sign)
            || MISSING.iter().any(|it| it.eq_ignore_ascii_case(&self.text))
    }

    /// Whether it was meant as a value, be it one that cannot be read, such as `12 kg`.
    pub fn is_meant_as_value(&self) -> bool {
        let first = self.text.chars().find(|c| c.is_alphanumeric());
        let begins_with_digit = first.is_some_and(|c| c.is_ascii_digit());
        self.is_number() || self.is_placeholder() || begins_with_digit
    }

    /// A message about this cell.
    pub fn fault(&self, message: impl fmt::Display) -> String {
        fault_at(self.row, self.column, message)
    }

    /// Its text for a message.
    pub fn quoted(&self) -> String {
        quoted(&self.text)
    }
}

pub(super) fn fault_at(row: usize, column: usize, message: impl fmt::Display) -> String {
    format!("Row {row}, column {column}: {message}")
}

fn quoted(text: &str) -> String {
    let is_cut = text.chars().nth(LONGEST_SHOWN).is_some();
    let cut = if is_cut { "…" } else { "" };
    let text = text.replace(char::is_control, " ");
    format!("`{text:.LONGEST_SHOWN$}{cut}`")
}

/// One that holds something.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub number: usize,
    /// From left to right.
    pub cells: Vec<Cell>,
    /// How many cells its line has, the empty ones too.
    pub width: usize,
    /// Whether the row above it is empty.
    pub is_after_gap: bool,
    /// Whether it began with #, which its first cell no longer does.
    pub is_comment: bool,
}

impl Row {
    pub fn at(&self, column: usize) -> Option<&Cell> {
        let place = self.cells.binary_search_by_key(&column, |cell| cell.column);
        place.ok().map(|place| &self.cells[place])
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(Cell::is_number)
    }

    pub fn has_number_at(&self, column: usize) -> bool {
        self.at(column).is_some_and(Cell::is_number)
    }

    pub fn last_column(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.column)
    }

    /// Its start for a message.
    pub fn quoted(&self) -> String {
        let start = self.cells.iter().take(LONGEST_SHOWN);
        let texts: Vec<&str> = start.map(|cell| cell.text.as_str()).collect();
        quoted(&texts.join(" | "))
    }

    fn of<'a>(texts: impl Iterator<Item = &'a str>, number: usize) -> Option<Self> {
        let mut texts: Vec<&str> = texts.map(tidied).collect();
        let comment = texts.first().and_then(|first| after_comment_sign(first));
        if let Some(rest) = comment {
            texts[0] = rest;
        }
        let filled = texts.iter().zip(1..).filter(|(text, _)| !text.is_empty());
        let cells = filled.map(|(text, column)| Cell::new(text, number, column));
        let mut cells: Vec<Cell> = cells.collect();
        if let [only] = &cells[..]
            && let Some(pair) = equation(only)
        {
            cells = pair.into();
        }
        (!cells.is_empty()).then_some(Self {
            number,
            cells,
            width: texts.len(),
            is_after_gap: false,
            is_comment: comment.is_some(),
        })
    }

    /// Whether it is a line drawn across the table.
    fn is_rule(&self) -> bool {
        let is_dashes = |text: &str| text.len() > 2 && text.chars().all(|c| "-=:+".contains(c));
        self.cells.iter().all(|cell| is_dashes(&cell.text))
    }
}

/// What follows the # of a comment. `#1`, `#N/A` and a date shown as `####` are none.
fn after_comment_sign(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches('#');
    let is_comment = text.starts_with("# ") || (text.starts_with("##") && !rest.is_empty());
    is_comment.then(|| rest.trim_start())
}

/// `h = 3` as two cells.
fn equation(cell: &Cell) -> Option<[Cell; 2]> {
    let (name, value) = cell.text.split_once('=')?;
    let name = Cell::new(name.trim(), cell.row, cell.column);
    let value = Cell::new(value.trim(), cell.row, cell.column + 1);
    (!name.text.is_empty() && !name.is_number() && value.is_number()).then_some([name, value])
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

/// The first `most` rows of `text` that hold something. A space as the delimiter stands for any run of spaces.
pub(super) fn rows(text: &str, delimiter: u8, most: usize) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut rows: Vec<Row> = Vec::new();
    let mut number = 0;
    let mut last_filled = 0;
    // One record serves all rows: the reader's copies are each as wide as the widest row so far.
    let mut record = csv::StringRecord::new();
    // Text that is valid and in memory gives no errors.
    while reader.read_record(&mut record).unwrap_or(false) {
        // The reader skips empty lines, and counts a record from the first of them.
        let start = record.position().map_or(0, |it| it.byte() as usize);
        let empty_lines = text[start..].bytes().take_while(|&byte| byte == b'\n');
        number += 1 + empty_lines.count();
        let row = match delimiter {
            b' ' => spaced_row(&record, number),
            _ => Row::of(record.iter(), number),
        };
        let Some(mut row) = row else { continue };
        row.is_after_gap = !rows.is_empty() && number > last_filled + 1;
        last_filled = number;
        if !row.is_rule() {
            rows.push(row);
        }
        if rows.len() == most {
            break;
        }
    }
    close_double_spacing(&mut rows);
    rows
}

fn spaced_row(record: &csv::StringRecord, number: usize) -> Option<Row> {
    let mut words = record.iter().filter(|word| !word.is_empty()).peekable();
    let is_comment = words.next_if_eq(&"#").is_some();
    let row = Row::of(words, number)?;
    Some(Row { is_comment, ..row })
}

/// Some programs end each line twice. Then only a longer gap is one.
fn close_double_spacing(rows: &mut [Row]) {
    if rows.len() > 2 && rows[1..].iter().all(|row| row.is_after_gap) {
        for place in 1..rows.len() {
            rows[place].is_after_gap = rows[place].number > rows[place - 1].number + 2;
        }
    }
}
