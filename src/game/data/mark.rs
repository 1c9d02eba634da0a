//! Which decimal mark a sheet uses.
//!
//! One sheet has one mark, so a value that can be read only one way settles it. Anything weaker is a guess, and is told.

use super::account::Account;
use super::numbers::Mark;
use super::sheet::{Cell, Row};
use crate::game::exact;
use std::collections::BTreeMap;

/// What there is to go by.
pub(super) struct Evidence<'a> {
    /// The cells that are to be values.
    pub values: Vec<&'a Cell>,
    pub rows: Vec<&'a Row>,
    pub habit: Habit,
}

/// What the delimiter says of the mark.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Habit {
    /// Whoever parts cells by commas mostly writes decimal points.
    Points,
    /// 1.200 is mostly a decimal, but 1,200 could be either.
    LikelyPoints,
    Unknown,
}

impl Habit {
    pub fn of(text: &str, delimiter: u8) -> Self {
        // A lone column has no delimiter, but whoever quotes its commas would part cells by them.
        let quotes_comma = |line: &str| line.starts_with('"') && line.contains(',');
        match delimiter {
            b',' => Self::Points,
            b';' => Self::Unknown,
            _ if !text.contains('\t') && text.lines().any(quotes_comma) => Self::Points,
            _ => Self::LikelyPoints,
        }
    }
}

impl Evidence<'_> {
    /// `advice` says how the user can settle a doubt.
    pub fn mark(&self, advice: &str, account: &mut Account) -> Result<Mark, String> {
        if let Some(mark) = self.shown_by_values()? {
            return Ok(mark);
        }
        let Some(doubtful) = self.values.iter().find(|cell| is_doubtful(cell)) else {
            return Ok(Mark::Point);
        };
        let reading = |mark| doubtful.value(mark).map(exact).unwrap_or_default();
        let [point, comma] = Mark::BOTH.map(reading);
        let doubt = doubtful.fault(format!("{} may be {point} or {comma}.", doubtful.quoted()));
        let (mark, ground) = match self.shown_by_other_cells() {
            Some((mark, cell)) => (mark, format!(", by {} in row {}", cell.quoted(), cell.row)),
            None if self.suits_points() => (Mark::Point, String::new()),
            None => return Err(format!("{doubt} {advice}")),
        };
        let taken = reading(mark);
        account.doubt(format!("{doubt} It is read as {taken}{ground}. {advice}"));
        Ok(mark)
    }

    fn shown_by_values(&self) -> Result<Option<Mark>, String> {
        let mut witnesses = self.values.iter().copied().filter_map(witness);
        let Some((mark, first)) = witnesses.next() else {
            return Ok(None);
        };
        match witnesses.find(|(other, _)| *other != mark) {
            None => Ok(Some(mark)),
            Some((_, cell)) => Err(cell.fault(format!(
                "{} and {} in row {} use different decimal marks. Use one of them throughout.",
                cell.quoted(),
                first.quoted(),
                first.row
            ))),
        }
    }

    /// The mark that the unused cells agree on, and one of them.
    fn shown_by_other_cells(&self) -> Option<(Mark, &Cell)> {
        let mut columns = BTreeMap::<usize, Vec<&Cell>>::new();
        let rows = self.rows.iter().filter(|row| !row.is_comment);
        for cell in rows
            .flat_map(|row| &row.cells)
            .filter(|it| witness(it).is_some())
        {
            columns.entry(cell.column).or_default().push(cell);
        }
        let first_used = self.values.iter().map(|cell| cell.column).min()?;
        columns.retain(|&column, cells| column >= first_used || !are_times(cells));
        let mut witnesses = columns.into_values().flatten().filter_map(witness);
        let first = witnesses.next()?;
        witnesses.all(|(mark, _)| mark == first.0).then_some(first)
    }

    fn suits_points(&self) -> bool {
        let doubtful = || self.values.iter().filter(|cell| is_doubtful(cell));
        // A format that pads 1.2 to 1.200 would not leave 980 bare.
        let is_padded = doubtful().any(|cell| cell.text.ends_with('0'));
        let is_hundreds = |cell: &&Cell| cell.whole().is_some_and(|it| (100..1000).contains(&it));
        let looks_grouped = is_padded && self.values.iter().any(is_hundreds);
        match self.habit {
            Habit::Points => true,
            Habit::LikelyPoints => !looks_grouped && doubtful().all(|it| !it.text.contains(',')),
            Habit::Unknown => false,
        }
    }
}

/// The mark by which alone `cell` is a number.
fn witness(cell: &Cell) -> Option<(Mark, &Cell)> {
    match Mark::BOTH.map(|mark| cell.value(mark)) {
        [Some(_), None] => Some((Mark::Point, cell)),
        [None, Some(_)] => Some((Mark::Comma, cell)),
        _ => None,
    }
}

fn is_doubtful(cell: &Cell) -> bool {
    matches!(Mark::BOTH.map(|mark| cell.value(mark)), [Some(point), Some(comma)] if point != comma)
}

/// Whether they run like the times 8.00, 9.30, or the dates 01.02, 15.02, which say nothing of decimals.
pub(super) fn are_times(cells: &[&Cell]) -> bool {
    let time = |cell: &&Cell| {
        let (hour, minute) = cell.text.split_once('.').filter(|(_, it)| it.len() == 2)?;
        let time: (u8, u8) = (hour.parse().ok()?, minute.parse().ok()?);
        (time.0 <= 31 && time.1 < 60).then_some(time)
    };
    let times: Option<Vec<_>> = cells.iter().map(time).collect();
    times.is_some_and(|times| times.is_sorted() && times.iter().any(|time| time.0 > 0))
}
