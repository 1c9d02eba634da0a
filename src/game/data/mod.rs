//! Lists and tables of constants from a spreadsheet: a CSV file, or cells that are pasted.

mod header;
mod numbers;
mod sheet;
#[cfg(test)]
mod tests;

use super::file::decode;
use super::spec::{GameSpec, Value};
use crate::formula::did_you_mean;
use header::Names;
use numbers::{Habit, is_number};
use sheet::{Cell, Row};

/// In bytes.
pub(crate) const LARGEST_FILE: usize = 4_000_000;
/// With more columns than this a sheet is taken for something else. A pasted row may be longer.
const MOST_COLUMNS: usize = 1_000;
/// A longer list of names is cut short.
const MOST_NAMED: usize = 8;

/// Which columns of a file are taken.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Columns {
    /// Those that name a constant of the game, or a list that its formulas lack.
    Named,
    /// Those, and any other column of numbers under a name that is free.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    All,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Data {
    /// Each constant's name and its new value.
    pub lists: Vec<(String, Value)>,
    /// What the user may not expect, a sentence each.
    pub notes: Vec<String>,
}

/// A name, and the cells that are to be its values.
struct Column {
    name: String,
    heading: Cell,
    cells: Row,
}

/// What the CSV file `bytes` holds for the game `spec`, or why it cannot be used.
pub(crate) fn read(bytes: &[u8], spec: &GameSpec, which: Columns) -> Result<Data, String> {
    let text = text_of(bytes)?;
    let names = Names::of(spec);
    let layout = header::layout(&text, &names).ok_or_else(|| no_column(&names, &[]))?;
    let mut rows: Vec<Row> = sheet::rows(&text, layout.delimiter)
        .skip(layout.header)
        .collect();
    let mut data = Data::default();
    data.notes.extend(take_total(&mut rows));
    let mut columns: Vec<Column> = Vec::new();
    let mut unused = Vec::new();
    for (heading, cells) in headed(&rows, &names)? {
        let is_numeric = || !cells.is_empty() && cells.iter().all(is_number);
        let fresh = || {
            names
                .fresh(&heading)
                .filter(|_| which == Columns::All && is_numeric())
        };
        let Some(name) = names.find(&heading).map(str::to_owned).or_else(fresh) else {
            let is_data = !heading.is_empty() && cells.iter().any(is_number);
            unused.extend(is_data.then_some(heading));
            continue;
        };
        if let Some(earlier) = columns.iter().find(|column| column.name == name) {
            let Cell { row, column, .. } = earlier.heading;
            return Err(heading.fault(format!(
                "`{name}` is named twice, first in row {row}, column {column}. Remove one."
            )));
        }
        columns.push(Column {
            name,
            heading,
            cells,
        });
    }
    if columns.is_empty() {
        return Err(no_column(&names, &unused));
    }
    let cells = columns.iter().flat_map(|column| &column.cells);
    let mark = numbers::mark_of(cells, rows.iter().flatten(), habit(&text, layout.delimiter))?;
    for column in columns {
        let values = column
            .cells
            .iter()
            .map(|cell| numbers::value(cell, mark))
            .collect();
        let value = constant(&column, values, spec)?;
        data.lists.push((column.name, value));
    }
    data.notes.extend(stale_count(spec, &data.lists));
    if !unused.is_empty() {
        data.notes.push(format!(
            "Not used: {}.{}",
            listed(unused.iter().map(Cell::quoted)),
            suggestion(&names, &unused, &data.lists)
        ));
    }
    Ok(data)
}

fn text_of(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > LARGEST_FILE {
        return Err(format!(
            "A data file may take up to {} MB.",
            LARGEST_FILE / 1_000_000
        ));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("This is a workbook or an archive. Save the sheet as CSV.".into());
    }
    let text = decode(bytes).map_err(|error| error.to_string())?;
    if text.trim().is_empty() {
        return Err("The file is empty.".into());
    }
    Ok(text)
}

/// Takes off a last row that is labelled as the sum of the others.
fn take_total(rows: &mut Vec<Row>) -> Option<String> {
    let is_label = |cell: &Cell| {
        ["total", "totals", "sum", "grand total"]
            .contains(&cell.text.to_lowercase().trim_end_matches(':'))
    };
    let has_values = rows.len() > 2;
    let last = rows.pop_if(|row| has_values && is_label(&row[0]))?;
    Some(format!("Row {} is a total, and is left out.", last[0].row))
}

/// Each heading with its cells: those under it, or those beside it if the names run down the first column.
fn headed(rows: &[Row], names: &Names) -> Result<Vec<(Cell, Row)>, String> {
    let header = &rows[0];
    let is_name_below = rows.get(1).is_none_or(|row| !is_number(&row[0]));
    if header.len() > 1
        && names.find(&header[0]).is_some()
        && header[1..].iter().all(is_number)
        && is_name_below
    {
        return Ok(rows
            .iter()
            .map(|row| (row[0].clone(), row[1..].to_vec()))
            .collect());
    }
    if let Some(cell) = header.get(MOST_COLUMNS) {
        return Err(cell.fault(format!(
            "A data file may have up to {MOST_COLUMNS} columns."
        )));
    }
    if let Some(cell) = rows.iter().find_map(|row| row.get(header.len())) {
        return Err(cell.fault(
            "This cell has no heading. If a comma is part of a number, put the number in quotes, or part the cells by semicolons.",
        ));
    }
    let columns = (0..header.len()).map(|place| sheet::column(&rows[1..], place));
    Ok(header.iter().cloned().zip(columns).collect())
}

fn habit(text: &str, delimiter: u8) -> Habit {
    // A lone column has no delimiter, but whoever quotes its commas would part cells by them.
    let quotes_commas = || {
        !text.contains('\t')
            && text
                .lines()
                .any(|line| line.starts_with('"') && line.contains(','))
    };
    match delimiter {
        b',' => Habit::Points,
        b';' => Habit::Unknown,
        _ if quotes_commas() => Habit::Points,
        _ => Habit::LikelyPoints,
    }
}

/// The column's `values` in the shape that the game has for its name.
fn constant(column: &Column, values: Vec<f64>, spec: &GameSpec) -> Result<Value, String> {
    let Column { name, heading, .. } = column;
    let Some(&first) = values.first() else {
        return Err(heading.fault(format!("`{name}` has no values.")));
    };
    match spec.constants.get(name).map(Value::depth) {
        Some(0) if values.iter().all(|&value| value == first) => Ok(Value::Number(first)),
        Some(0) => Err(heading.fault(format!(
            "`{name}` is one number in the game, but has {} values here. Rename the column, or make `{name}` a list.",
            values.len()
        ))),
        Some(2..) => Err(heading.fault(format!(
            "`{name}` is a table, which one column cannot set. Paste its cells into the editor."
        ))),
        _ => Ok(Value::List(values.into_iter().map(Value::Number).collect())),
    }
}

/// A note if a list changes its length, and the constant that ends a range at the old length does not.
fn stale_count(spec: &GameSpec, lists: &[(String, Value)]) -> Option<String> {
    let ends_range = |name: &str| {
        let ends = [format!("..{name}"), format!("^{{{name}}}")];
        spec.texts()
            .any(|text| ends.iter().any(|end| text.replace(' ', "").contains(end)))
    };
    lists.iter().filter(|(_, list)| list.depth() == 1).find_map(|(name, list)| {
        let old = spec.constants.get(name).map(Value::count).filter(|&old| old != list.count())?;
        let is_stale = |(count, value): &&(String, Value)| {
            value.as_number() == Some(old as f64) && lists.iter().all(|(set, _)| set != count) && ends_range(count)
        };
        let (count, _) = spec.constants.written().iter().find(is_stale)?;
        let new = list.count();
        Some(format!("`{name}` now has {new} values, but `{count}` is still {old}. Set {count} to {new} to use just those."))
    })
}

fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = if names.len() > MOST_NAMED {
        ", …"
    } else {
        ""
    };
    names.take(MOST_NAMED).collect::<Vec<_>>().join(", ") + more
}

/// " Did you mean `cost`?" for the first of `headings` that is near a wanted name which no column sets.
fn suggestion(names: &Names, headings: &[Cell], set: &[(String, Value)]) -> String {
    let unset = || {
        names
            .wanted
            .iter()
            .filter(|name| set.iter().all(|(known, _)| known != *name))
    };
    let nearest = |heading: &Cell| did_you_mean(&heading.text, unset().map(String::as_str));
    headings
        .iter()
        .take(MOST_NAMED)
        .map(nearest)
        .find(|advice| !advice.is_empty())
        .unwrap_or_default()
}

fn no_column(names: &Names, unused: &[Cell]) -> String {
    let advice = suggestion(names, unused, &[]);
    if names.wanted.is_empty() {
        return "No column can be used. Put a name above each column of numbers, and use it in the game, as in c_i.".into();
    }
    let wanted = listed(names.wanted.iter().map(|name| format!("`{name}`")));
    format!("No header names a constant of the game.{advice} Put one of {wanted} above its column.")
}

/// The list that a pasted row or column is, or the table that a block is; `None` if `text` is not several cells.
/// Labels above or beside the numbers are left out.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn pasted(text: &str) -> Option<Result<Value, String>> {
    let is_cells = text.trim().contains(['\t', '\n', '\r']) && !text.trim_start().starts_with('[');
    is_cells.then(|| block(&text.replace("\r\n", "\n").replace('\r', "\n")))
}

fn block(text: &str) -> Result<Value, String> {
    if text.len() > LARGEST_FILE {
        return Err(format!(
            "Up to {} MB can be pasted.",
            LARGEST_FILE / 1_000_000
        ));
    }
    let mut rows: Vec<Row> = sheet::rows(text, b'\t').collect();
    if rows.len() > 1 && !rows[0].iter().any(is_number) {
        rows.remove(0);
    }
    if rows.iter().all(|row| row.len() > 1 && !is_number(&row[0])) {
        rows.iter_mut().for_each(|row| drop(row.remove(0)));
    }
    let width = rows
        .iter()
        .map(Vec::len)
        .max()
        .ok_or("The pasted cells are empty.")?;
    if let Some(last) = rows
        .iter()
        .find(|row| row.len() < width)
        .and_then(|row| row.last())
    {
        let missing = Cell {
            column: last.column + 1,
            ..last.clone()
        };
        return Err(missing.fault("The cell is empty, and a table needs all of its cells."));
    }
    let mark = numbers::mark_of(
        rows.iter().flatten(),
        std::iter::empty(),
        Habit::LikelyPoints,
    )?;
    let number = |cell| Value::Number(numbers::value(cell, mark));
    Ok(Value::List(if rows.len() == 1 || width == 1 {
        rows.iter().flatten().map(number).collect()
    } else {
        rows.iter()
            .map(|row| Value::List(row.iter().map(number).collect()))
            .collect()
    }))
}
