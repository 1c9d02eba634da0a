//! A rectangle of values with labels around it: a constant of two subscripts, or pasted cells.

use super::remarks;
use crate::game::data::account::Account;
use crate::game::data::block::{Block, Content, Direction, Record};
use crate::game::data::names::{Heading, Names};
use crate::game::data::sheet::{Cell, Row};
use crate::game::data::totals::is_sum_label;
use std::ops::RangeInclusive;

/// Whole numbers that rise within this range, beside values that do not, are labels.
const YEARS: RangeInclusive<usize> = 1900..=2100;

/// Whether `heading` names the table that begins in its row.
pub(super) fn is_corner(heading: &Heading, row: &Row) -> bool {
    heading.is_table() && heading.cell.column == row.cells[0].column
}

/// How many of the rows `below` its name belong to a table.
pub(super) fn length(below: &[Row], names: &Names) -> usize {
    let ends_at = |pair: &[Row]| {
        let [above, row] = pair else { return false };
        let is_apart = row.is_after_gap || row.last_column() != above.last_column();
        let has_name = row.cells.iter().any(|it| names.exact(it).is_some());
        (is_apart && has_name) || (row.is_after_gap && !row.has_number())
    };
    below
        .windows(2)
        .position(ends_at)
        .map_or(below.len(), |last| last + 1)
}

/// The table whose name `corner` begins the row `top`.
pub(super) fn named<'a>(
    corner: Heading<'a>,
    top: &'a Row,
    body: &'a [Row],
    account: &mut Account<'a>,
) -> Block<'a> {
    let column = corner.cell.column;
    let mut table = Table::of(body, account);
    if top.cells.len() == 1 {
        table.take_labels(account);
        return table.block(Some(corner), account);
    }
    let is_label = |row: &&Row| row.at(column).is_some_and(|it| it.text != corner.cell.text);
    let beside: Vec<&Cell> = top.cells[1..].iter().collect();
    let has_words = beside.iter().any(|cell| !cell.is_number());
    if has_words || table.rows.iter().any(is_label) || are_years(&beside) {
        account.skip_labels(top);
        table.caption = Some(top);
    } else {
        table.rows.insert(0, top);
    }
    table.first_column = column + 1;
    table.block(Some(corner), account)
}

pub(in crate::game::data) fn pasted<'a>(rows: &'a [Row], account: &mut Account<'a>) -> Block<'a> {
    let mut table = Table::of(rows, account);
    table.take_labels(account);
    table.block(None, account)
}

struct Table<'a> {
    rows: Vec<&'a Row>,
    /// The labels above the values.
    caption: Option<&'a Row>,
    /// Those before it hold labels.
    first_column: usize,
}

impl<'a> Table<'a> {
    fn of(rows: &'a [Row], account: &mut Account<'a>) -> Self {
        let (comments, rows): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.is_comment);
        comments.into_iter().for_each(|row| account.skip(row));
        Self {
            rows,
            caption: None,
            first_column: 1,
        }
    }

    fn column(&self, column: usize) -> Vec<&'a Cell> {
        self.rows.iter().filter_map(|row| row.at(column)).collect()
    }

    /// Finds the labels above and to the left, be they words or numbers.
    fn take_labels(&mut self, account: &mut Account<'a>) {
        let has_value = |row: &&Row| row.has_number() || row.cells.iter().all(Cell::is_placeholder);
        let titles = self.rows.iter().position(has_value).unwrap_or(0);
        for row in self.rows.drain(..titles) {
            account.skip(row);
            self.caption = Some(row);
        }
        let [top, second, ..] = self.rows[..] else {
            return;
        };
        let left = second.cells[0].column;
        let is_corner_empty = top.cells[0].column > left && self.caption.is_none();
        let numbers = |row: &'a Row| -> Vec<&Cell> {
            row.cells.iter().filter(|cell| cell.is_number()).collect()
        };
        let is_calendar = are_years(&numbers(top)) && !are_years(&numbers(second));
        let has_labels_beside = !second.cells[0].is_number();
        let counts = |cells: &[&Cell]| cells.len() > 1 && super::down::are_consecutive(cells);
        let is_numbered = counts(&numbers(top)) && counts(&self.column(left));
        if is_calendar || (is_corner_empty && (has_labels_beside || is_numbered)) {
            account.skip_labels(self.rows.remove(0));
            self.caption = Some(top);
        }
        let is_beside_years = are_years(&self.column(left)) && !are_years(&self.column(left + 1));
        let is_under_corner = self.caption.is_some_and(|it| {
            it.cells[0].column == left + 1 && it.last_column() == second.last_column()
        });
        if second.cells.len() > 1 && (is_beside_years || is_under_corner) {
            self.first_column = left + 1;
        }
    }

    fn block(self, corner: Option<Heading<'a>>, account: &mut Account<'a>) -> Block<'a> {
        let is_inside = |column: usize| column >= self.first_column;
        let rows = remarks::trimmed(self.rows.clone(), is_inside, account);
        let cells = || rows.iter().flat_map(|row| &row.cells);
        let values =
            cells().filter(|it| is_inside(it.column) && (it.is_number() || it.is_placeholder()));
        let first = values.clone().map(|cell| cell.column).min().unwrap_or(1);
        let last = values.map(|cell| cell.column).max().unwrap_or(usize::MAX);
        let widest = rows.iter().map(|row| row.last_column()).max().unwrap_or(0);
        let is_total = |column: usize| {
            let label = self.caption.and_then(|it| it.at(column));
            first < last && label.is_some_and(|it| is_sum_label(&it.text))
        };
        let is_lane = |column: &usize| (first..=last).contains(column) && !is_total(*column);
        let others = cells().filter(|cell| !is_lane(&cell.column));
        let mut others: Vec<&Cell> = others.collect();
        others.sort_by_key(|cell| cell.column);
        others.dedup_by_key(|cell| cell.column);
        for cell in others {
            let label = self.caption.and_then(|it| it.at(cell.column));
            let start = label
                .filter(|_| is_total(cell.column))
                .unwrap_or(cell)
                .quoted();
            account.leave_out(format!("Column {} is left out: {start}, ….", cell.column));
        }
        let lanes: Vec<usize> = (1..=widest).filter(is_lane).collect();
        let record = |row: &&'a Row| Record {
            place: row.number,
            labels: row.cells.iter().filter(|it| it.column < first).collect(),
            values: row.cells.iter().filter(|it| is_lane(&it.column)).collect(),
            is_after_gap: row.is_after_gap,
        };
        Block {
            direction: Direction::Down,
            records: rows.iter().map(record).collect(),
            is_lone: rows.iter().all(|row| row.cells.len() == 1),
            content: Content::Table(corner, lanes),
        }
    }
}

fn are_years(cells: &[&Cell]) -> bool {
    let numbers = cells.iter().filter(|cell| cell.is_number());
    let year = |cell: &&Cell| cell.whole().filter(|it| YEARS.contains(it));
    let years: Option<Vec<usize>> = numbers.map(year).collect();
    years.is_some_and(|it| {
        it.len() > 1 && (it.is_sorted_by(|a, b| a < b) || it.is_sorted_by(|a, b| a > b))
    })
}
