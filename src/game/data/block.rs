//! A part of a sheet that holds values. It is the same whether they run down or across.

use super::names::Heading;
use super::numbers::Mark;
use super::sheet::{Cell, fault_at};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    /// A record is a row, and a lane a column.
    Down,
    /// A record is a column, and a lane a row.
    Across,
}

/// One value from each lane, such as a month's.
pub(super) struct Record<'a> {
    /// The number of its row or column.
    pub place: usize,
    pub labels: Vec<&'a Cell>,
    pub values: Vec<&'a Cell>,
    pub is_after_gap: bool,
}

pub(super) enum Content<'a> {
    /// One in each heading's lane.
    Lists(Vec<Heading<'a>>),
    /// Of these lanes. Pasted cells have no heading.
    Table(Option<Heading<'a>>, Vec<usize>),
}

pub(super) struct Block<'a> {
    pub direction: Direction,
    pub content: Content<'a>,
    pub records: Vec<Record<'a>>,
    /// Whether it is a single column, so that an empty row is an empty cell.
    pub is_lone: bool,
}

impl<'a> Block<'a> {
    pub fn lane(&self, cell: &Cell) -> usize {
        match self.direction {
            Direction::Down => cell.column,
            Direction::Across => cell.row,
        }
    }

    /// "Row 4" or "Column 4".
    pub fn describe(&self, record: &Record) -> String {
        match self.direction {
            Direction::Down => format!("Row {}", record.place),
            Direction::Across => format!("Column {}", record.place),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &'a Cell> {
        self.records.iter().flat_map(|it| it.values.iter().copied())
    }

    /// The numbers of each lane. One may end before the others, but may have no gap.
    pub fn lanes(&self, mark: Mark) -> Result<HashMap<usize, Vec<f64>>, String> {
        let mut lanes = HashMap::<usize, Vec<f64>>::new();
        for (index, record) in self.records.iter().enumerate() {
            for cell in &record.values {
                let lane = self.lane(cell);
                let values = lanes.entry(lane).or_default();
                if values.len() < index {
                    return Err(self.gap(self.records[values.len()].place, lane));
                }
                if self.is_lone && record.is_after_gap && index > 0 {
                    return Err(self.gap(record.place - 1, lane));
                }
                values.push(number(cell, mark)?);
            }
        }
        Ok(lanes)
    }

    pub fn gap(&self, place: usize, lane: usize) -> String {
        let (row, column, record) = match self.direction {
            Direction::Down => (place, lane, "row"),
            Direction::Across => (lane, place, "column"),
        };
        let advice = format!("The cell is empty. Fill it in, or remove its {record}.");
        fault_at(row, column, advice)
    }
}

fn number(cell: &Cell, mark: Mark) -> Result<f64, String> {
    cell.value(mark).ok_or_else(|| {
        let ending = if cell.is_number() {
            format!(" with a decimal {}.", mark.name())
        } else if cell.text.chars().all(|c| c == '#') {
            ". Widen its column in the spreadsheet, and save again.".into()
        } else if matches!(cell.text.as_str(), "-" | "–" | "—") {
            ". If it stands for zero, write 0.".into()
        } else {
            ".".into()
        };
        cell.fault(format!("{} is not a number{ending}", cell.quoted()))
    })
}
