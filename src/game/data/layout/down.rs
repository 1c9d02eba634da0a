//! Values that run down from a header.

use super::{Layout, remarks};
use crate::game::data::block::{Block, Content, Direction, Record};
use crate::game::data::mark::are_times;
use crate::game::data::names::Heading;
use crate::game::data::sheet::{Cell, Row};
use crate::game::data::{Columns, Decimal, Mark};
use std::collections::{BTreeMap, BTreeSet};

/// With more columns than this a sheet is taken for something else. A row may be longer.
const MOST_COLUMNS: usize = 1_000;
const STRAY_COMMA: &str =
    "If a comma is part of a number, put the number in quotes, or part the cells by semicolons.";

fn lanes_of(headings: &[Heading]) -> BTreeSet<usize> {
    headings.iter().map(|it| it.cell.column).collect()
}

/// The cells of each column that has any.
fn columns<'a>(rows: &[&'a Row]) -> BTreeMap<usize, Vec<&'a Cell>> {
    let mut columns = BTreeMap::<usize, Vec<&Cell>>::new();
    for cell in rows.iter().flat_map(|row| &row.cells) {
        columns.entry(cell.column).or_default().push(cell);
    }
    columns
}

impl<'a> Layout<'a, '_> {
    /// How many of the rows `below` belong to `headings`.
    pub(super) fn length(&self, headings: &[Heading], below: &[Row]) -> usize {
        let lanes = lanes_of(headings);
        let mut has_values = false;
        for (place, row) in below.iter().enumerate().filter(|(_, it)| !it.is_comment) {
            let in_lanes = || row.cells.iter().filter(|it| lanes.contains(&it.column));
            let has_value = in_lanes().any(Cell::is_number);
            let names = |cell| self.names.find(cell);
            let has_name = || row.cells.iter().any(|cell| names(cell).is_some());
            let is_own_row = row.is_after_gap && has_values;
            let begins_another = if has_value {
                is_own_row && self.names.exact(&row.cells[0]).is_some()
            } else {
                let is_wordy =
                    row.cells.len() > 1 && !row.cells.iter().any(Cell::is_meant_as_value);
                in_lanes().any(|cell| names(cell).is_some())
                    || ((row.is_after_gap || !has_values) && has_name())
                    || (is_own_row && is_wordy)
            };
            if begins_another {
                return place;
            }
            has_values |= has_value;
        }
        below.len()
    }

    /// `None` if the header is only a title that happens to be a name.
    pub(super) fn down(
        &mut self,
        header: &'a Row,
        headings: Vec<Heading<'a>>,
        body: &'a [Row],
    ) -> Result<Option<Block<'a>>, String> {
        if let Some(cell) = header.cells.get(MOST_COLUMNS) {
            let limit = format!("A data file may have up to {MOST_COLUMNS} columns.");
            return Err(cell.fault(limit));
        }
        let lanes = lanes_of(&headings);
        let is_value = |cell: &Cell| lanes.contains(&cell.column) && cell.is_meant_as_value();
        if !body.iter().flat_map(|row| &row.cells).any(is_value) {
            self.account.skip(header);
            body.iter().for_each(|row| self.account.skip(row));
            return Ok(None);
        }
        let rows = self.rows_of_values(body, &lanes);
        self.check_widths(header, &rows)?;
        let columns = columns(&rows);
        let headings = self.without_numbering(headings, &columns);
        let headings = self.with_fresh(headings, header, &columns, &rows);
        let label_columns = label_columns(&headings, &columns, rows.len());
        let lanes = lanes_of(&headings);
        // A table's labels are its subscripts.
        let has_table = headings.iter().any(Heading::is_table);
        let subscripts = label_columns.iter().filter(|_| has_table);
        let used = lanes.iter().chain(subscripts).copied().collect();
        self.account_for_columns(header, &used, &label_columns, &columns);
        self.doubt_name_at_foot(&rows);
        let record = |row: &&'a Row| {
            let among = |columns: &BTreeSet<usize>| {
                let cells = row.cells.iter();
                cells.filter(|it| columns.contains(&it.column)).collect()
            };
            Record {
                place: row.number,
                labels: among(&label_columns),
                values: among(&lanes),
                is_after_gap: row.is_after_gap,
            }
        };
        let mut records: Vec<Record> = rows.iter().map(record).collect();
        self.follow_numbering(header, &mut records);
        let is_full = |(column, cells): &(&usize, &Vec<&Cell>)| {
            lanes.contains(column) || 2 * cells.len() > rows.len()
        };
        let is_lone = columns.iter().filter(is_full).count() == 1;
        self.account_for_gaps(&rows, is_lone);
        Ok(Some(Block {
            direction: Direction::Down,
            content: Content::Lists(headings),
            records,
            is_lone,
        }))
    }

    /// `body` without its comments, its row of units and the remarks under it.
    fn rows_of_values(&mut self, body: &'a [Row], lanes: &BTreeSet<usize>) -> Vec<&'a Row> {
        let (comments, mut rows): (Vec<_>, Vec<_>) = body.iter().partition(|row| row.is_comment);
        comments.into_iter().for_each(|row| self.account.skip(row));
        if let [first, _, ..] = rows[..] {
            let is_word = |cell: &Cell| !cell.is_meant_as_value();
            let is_unit = |cell: &Cell| {
                lanes.contains(&cell.column)
                    || cell.text.starts_with(['(', '['])
                    || cell.text.to_lowercase().starts_with("unit")
            };
            // Among units, a dash stands for none.
            let fits = |cell: &Cell| is_unit(cell) && (is_word(cell) || cell.text == "-");
            if first.cells.iter().all(fits) && first.cells.iter().any(is_word) {
                self.account.skip_in_doubt(rows.remove(0));
            }
        }
        remarks::trimmed(rows, |column| lanes.contains(&column), self.account)
    }

    /// A number that is split at its comma pushes the rest of its row to the right.
    fn check_widths(&self, header: &Row, rows: &[&Row]) -> Result<(), String> {
        let mut cells = rows.iter().flat_map(|row| &row.cells);
        let last_column = header.last_column();
        if let Some(cell) = cells.find(|it| it.column > last_column && it.is_number()) {
            return Err(cell.fault(format!("This cell has no heading. {STRAY_COMMA}")));
        }
        let may_be_split = |pair: &[Cell]| {
            let joined = format!("{},{}", pair[0].text, pair[1].text);
            pair[0].column + 1 == pair[1].column && Cell::new(&joined, 0, 0).is_number()
        };
        let is_regular = self.delimiter == b',' && rows.iter().any(|it| it.width == header.width);
        let wider = rows
            .iter()
            .filter(|it| is_regular && it.width > header.width);
        let mut pairs = wider.flat_map(|row| row.cells.windows(2));
        match pairs.find(|pair| may_be_split(pair)) {
            None => Ok(()),
            Some(pair) => Err(pair[0].fault(format!(
                "This row has more cells than the header. {STRAY_COMMA}"
            ))),
        }
    }

    /// Drops a heading such as `T` or `d_2023` whose column cannot be the one number that it names, if others remain.
    fn without_numbering(
        &self,
        headings: Vec<Heading<'a>>,
        columns: &BTreeMap<usize, Vec<&Cell>>,
    ) -> Vec<Heading<'a>> {
        let is_something_else = |heading: &Heading| {
            let cells = columns.get(&heading.cell.column).map_or(&[][..], |it| it);
            let varies = cells.iter().any(|cell| cell.text != cells[0].text);
            let counts = || cells.len() > 2 && are_consecutive(cells);
            let is_unsure = heading.is_loose || !heading.subscripts.is_empty();
            heading.is_one_number() && varies && (is_unsure || counts())
        };
        if headings.iter().all(is_something_else) {
            return headings;
        }
        headings
            .into_iter()
            .filter(|it| !is_something_else(it))
            .collect()
    }

    /// `headings`, and where all columns are taken, each free name above unbroken numbers.
    fn with_fresh(
        &self,
        headings: Vec<Heading<'a>>,
        header: &'a Row,
        columns: &BTreeMap<usize, Vec<&Cell>>,
        rows: &[&Row],
    ) -> Vec<Heading<'a>> {
        let is_list = |cell: &&Cell| {
            let cells = columns.get(&cell.column);
            let is_unbroken =
                |(cell, row): (&&Cell, &&Row)| cell.row == row.number && cell.is_number();
            self.columns == Columns::All
                && cells.is_some_and(|it| it.iter().zip(rows).all(is_unbroken))
        };
        let fresh = header.cells.iter().filter(is_list);
        let mut all: Vec<_> = fresh.filter_map(|cell| self.names.fresh(cell)).collect();
        all.extend(headings.iter().filter(|it| it.depth.is_some()).cloned());
        all.sort_by_key(|heading| heading.cell.column);
        let is_comma_given = matches!(self.decimal, Decimal::Given(Mark::Comma));
        let mut cells = columns.values().flatten();
        // Times such as 8.00 are no list where they would impose their point on other numbers.
        if let [first, _, ..] = &all[..]
            && first.depth.is_none()
            && are_times(&columns[&first.cell.column])
            && (is_comma_given || cells.any(|cell| may_have_decimal_comma(cell)))
        {
            all.remove(0);
        }
        // With none left, the first fault is worth telling.
        if all.is_empty() { headings } else { all }
    }

    fn account_for_columns(
        &mut self,
        header: &'a Row,
        used: &BTreeSet<usize>,
        label_columns: &BTreeSet<usize>,
        columns: &BTreeMap<usize, Vec<&Cell>>,
    ) {
        for (column, cells) in columns.iter().filter(|(it, _)| !used.contains(it)) {
            let is_numbering = label_columns.contains(column) && are_consecutive(cells);
            let has_values = cells.iter().any(|cell| cell.is_number()) && !is_numbering;
            let sentence = format!("Column {column} has no heading, and is not used.");
            match header.at(*column) {
                Some(heading) => self.account.skip_column(heading, has_values),
                None if has_values => self.account.doubt(sentence),
                None => self.account.leave_out(sentence),
            }
        }
    }

    fn account_for_gaps(&mut self, rows: &[&Row], is_lone: bool) {
        let after_gaps = rows.iter().enumerate().filter(|(_, row)| row.is_after_gap);
        for (index, row) in after_gaps {
            let sentence = format!("Row {} is empty, and is left out.", row.number - 1);
            match (is_lone, index) {
                // It may part the heading from the values, or be the first of them.
                (true, 0) => self.account.doubt(sentence),
                (_, 0) | (true, _) => {}
                _ => self.account.leave_out(sentence),
            }
        }
    }

    /// A last row `h,3` may be a value with the label h, or set h.
    fn doubt_name_at_foot(&mut self, rows: &[&Row]) {
        let name = |row: &Row| self.names.exact(&row.cells[0]).map(|it| it.name);
        if let [first, .., last] = rows
            && name(first).is_none()
            && let Some(name) = name(last)
        {
            self.account.doubt(format!(
                "Row {} is read as part of the table. If it is to set `{name}`, put an empty row above it.",
                last.number
            ));
        }
    }

    /// Puts the records in the order of a column such as `t`, and tells of a numbering that is out of step.
    fn follow_numbering(&mut self, header: &Row, records: &mut [Record]) {
        let number = |record: &Record| match record.labels[..] {
            [label] => label.whole(),
            _ => None,
        };
        let numbered: Vec<&Record> = records.iter().filter(|it| number(it).is_some()).collect();
        let numbers: Vec<usize> = records.iter().filter_map(number).collect();
        let Some(step) = numbers.windows(2).position(|it| !follows(it[0], it[1])) else {
            return;
        };
        let cell = numbered[step + 1].labels[0];
        let heading = header.at(cell.column);
        let is_index = heading.is_some_and(|it| self.names.is_index(it));
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        let is_shuffled = sorted.windows(2).all(|it| follows(it[0], it[1]));
        if is_index && is_shuffled && numbers.len() == records.len() {
            records.sort_by_key(number);
            let heading = heading.map(Cell::quoted).unwrap_or_default();
            self.account
                .doubt(format!("The rows are read in the order of {heading}."));
        } else if is_index || is_shuffled || step > 0 {
            self.account.doubt(cell.fault(format!(
                "{} does not follow {}. The values are read in the order of their rows.",
                cell.text, numbers[step]
            )));
        }
    }
}

fn may_have_decimal_comma(cell: &Cell) -> bool {
    let comma = cell.value(Mark::Comma);
    comma.is_some() && comma != cell.value(Mark::Point)
}

fn follows(earlier: usize, later: usize) -> bool {
    earlier.checked_add(1) == Some(later)
}

/// Whether the whole numbers among `cells` count up by one, and are most of them.
pub(super) fn are_consecutive(cells: &[&Cell]) -> bool {
    let numbers: Vec<usize> = cells.iter().filter_map(|cell| cell.whole()).collect();
    2 * numbers.len() > cells.len() && numbers.windows(2).all(|it| follows(it[0], it[1]))
}

/// Those left of the values, or else the first column of words that most rows fill.
fn label_columns(
    headings: &[Heading],
    columns: &BTreeMap<usize, Vec<&Cell>>,
    rows: usize,
) -> BTreeSet<usize> {
    // A new list of years or times labels the others too.
    let is_label = |heading: &&Heading| {
        let cells = columns.get(&heading.cell.column);
        heading.depth.is_none() && cells.is_some_and(|it| are_consecutive(it) || are_times(it))
    };
    let declared = headings.iter().find(|it| it.depth.is_some());
    let first = declared.or(headings.iter().find(|it| !is_label(it)));
    let first_lane = first.or(headings.first()).map_or(0, |it| it.cell.column);
    let left: BTreeSet<usize> = columns.range(..first_lane).map(|(it, _)| *it).collect();
    if !left.is_empty() {
        return left;
    }
    let are_labels =
        |cells: &[&Cell]| 2 * cells.len() > rows && !cells.iter().any(|it| it.is_number());
    let labels = columns.iter().find(|(_, cells)| are_labels(cells));
    labels.map(|(column, _)| *column).into_iter().collect()
}
