//! Finds the blocks of a sheet. Each row goes to a block or into the account, so none is lost in silence.

mod across;
mod down;
mod remarks;
pub(super) mod table;

use super::account::Account;
use super::block::Block;
use super::names::{Heading, Names};
use super::sheet::Row;
use super::{Columns, Decimal};
use std::collections::BTreeSet;

pub(super) struct Layout<'a, 'b> {
    pub names: &'b Names,
    pub columns: Columns,
    pub delimiter: u8,
    pub decimal: Decimal,
    pub account: &'b mut Account<'a>,
}

impl<'a> Layout<'a, '_> {
    /// The blocks of `rows`, from the top.
    pub fn blocks(&mut self, rows: &'a [Row]) -> Result<Vec<Block<'a>>, String> {
        let mut blocks = Vec::new();
        // The row above a run of rows that begin with their names.
        let mut caption = None;
        let mut is_in_run = false;
        let mut rest = rows;
        while let Some((row, below)) = rest.split_first() {
            rest = below;
            let mut headings = self.headings(row);
            let begins_with_name = |row: &Row| self.names.exact(&row.cells[0]).is_some();
            if !row.has_number() && below.first().is_some_and(begins_with_name) {
                // They may be the labels above a named row.
                headings.retain(|it| !it.is_guess());
            }
            let is_named_row = across::is_named_row(row, &headings, below);
            // numpy writes its header as a comment.
            let is_heeded = !row.is_comment || has_value_under(&headings, below.first());
            let first = headings.first().filter(|_| is_heeded);
            match first {
                Some(corner) if headings.len() == 1 && table::is_corner(corner, row) => {
                    let body;
                    (body, rest) = below.split_at(table::length(below, self.names));
                    blocks.push(table::named(corner.clone(), row, body, self.account));
                }
                Some(_) if is_named_row => blocks.extend(self.across(row, headings, caption)),
                Some(_) => {
                    let body;
                    (body, rest) = below.split_at(self.length(&headings, below));
                    blocks.extend(self.down(row, headings, body)?);
                }
                None if is_in_run && let Some(fresh) = self.fresh_row(row) => {
                    blocks.extend(self.across(row, vec![fresh], caption));
                    continue;
                }
                None => {
                    self.account.skip(row);
                    let is_of_run = is_in_run && !row.is_after_gap;
                    if !is_of_run && !row.is_comment {
                        caption = Some(row);
                    }
                    is_in_run = is_of_run;
                    continue;
                }
            }
            is_in_run = is_named_row;
            caption = caption.filter(|_| is_in_run);
        }
        Ok(blocks)
    }

    /// The block under the first row that has free names above numbers, for a sheet that names no constant.
    pub fn fresh_block(&mut self, rows: &'a [Row]) -> Result<Vec<Block<'a>>, String> {
        let seeds = |pair: &'a [Row]| -> Vec<Heading<'a>> {
            let cells = pair[0].cells.iter();
            let headed = cells.filter(|cell| pair[1].has_number_at(cell.column));
            headed.filter_map(|cell| self.names.fresh(cell)).collect()
        };
        let mut headers = rows.windows(2).map(seeds).enumerate();
        let Some((place, headings)) = headers.find(|(_, seeds)| !seeds.is_empty()) else {
            rows.iter().for_each(|row| self.account.skip(row));
            return Ok(Vec::new());
        };
        let below = &rows[place + 1..];
        let (body, after) = below.split_at(self.length(&headings, below));
        for row in rows[..place].iter().chain(after) {
            self.account.skip(row);
        }
        Ok(Vec::from_iter(self.down(&rows[place], headings, body)?))
    }

    /// The cells of `row` that name constants. A loose spelling gives way to an exact one.
    fn headings(&self, row: &'a Row) -> Vec<Heading<'a>> {
        let cells = row.cells.iter();
        let mut headings: Vec<_> = cells.filter_map(|cell| self.names.find(cell)).collect();
        let exact = headings.iter().filter(|it| !it.is_loose);
        let exact: BTreeSet<String> = exact.map(|it| it.name.clone()).collect();
        headings.retain(|it| !it.is_loose || !exact.contains(&it.name));
        headings
    }

    /// The heading of a row that is a free name and its numbers.
    fn fresh_row(&self, row: &'a Row) -> Option<Heading<'a>> {
        let (name, values) = row.cells.split_first()?;
        let is_numeric = !values.is_empty() && values.iter().all(|cell| cell.is_number());
        let is_taken = self.columns == Columns::All && is_numeric && !row.is_comment;
        self.names.fresh(name).filter(|_| is_taken)
    }
}

fn has_value_under(headings: &[Heading], below: Option<&Row>) -> bool {
    let below = below.filter(|row| !row.is_comment);
    below.is_some_and(|row| headings.iter().any(|it| row.has_number_at(it.cell.column)))
}

/// `rows` in one part, or in two where named rows stand beside a table, with an empty column between them.
pub(super) fn side_by_side(rows: Vec<Row>, names: &Names) -> Vec<Vec<Row>> {
    let mut filled = BTreeSet::new();
    let mut of_rows = BTreeSet::new();
    let mut of_columns = BTreeSet::new();
    for (place, row) in rows.iter().enumerate() {
        for cell in &row.cells {
            filled.insert(cell.column);
            if names.exact(cell).is_none() {
                continue;
            }
            if rows
                .get(place + 1)
                .is_some_and(|it| it.has_number_at(cell.column))
            {
                of_columns.insert(cell.column);
            } else if row.has_number_at(cell.column + 1) {
                of_rows.insert(cell.column);
            }
        }
    }
    let between = |left: &BTreeSet<usize>, right: &BTreeSet<usize>| {
        (*left.last()?..*right.first()?).find(|column| !filled.contains(column))
    };
    let Some(border) = between(&of_rows, &of_columns).or(between(&of_columns, &of_rows)) else {
        return vec![rows];
    };
    [true, false]
        .map(|is_left| part(&rows, |column| (column < border) == is_left))
        .into()
}

fn part(rows: &[Row], has_column: impl Fn(usize) -> bool) -> Vec<Row> {
    let mut part = Vec::new();
    let mut is_after_gap = false;
    for row in rows {
        let mut row = row.clone();
        row.cells.retain(|cell| has_column(cell.column));
        row.is_after_gap |= is_after_gap;
        is_after_gap = row.cells.is_empty();
        if !is_after_gap {
            part.push(row);
        }
    }
    part
}
