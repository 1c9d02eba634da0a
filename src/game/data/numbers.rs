//! Numbers as spreadsheets write them: 1,234.5 or 1.234,5, with a currency sign or a per cent sign.
//!
//! One file uses one decimal mark, so any cell that can be read only one way settles it for all the others.

use super::sheet::Cell;
use crate::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// Which way to read a cell such as 1,200 or 1.200 when no other cell tells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Habit {
    /// Whoever parts cells by commas writes decimal points.
    Points,
    /// 1.200 is a decimal, but 1,200 could be either.
    LikelyPoints,
    Unknown,
}

impl Mark {
    fn read(self, cell: &str) -> Option<f64> {
        let decimal = if self == Self::Point { '.' } else { ',' };
        let thousands = if self == Self::Point { ',' } else { '.' };
        // Accountants put a negative number in brackets.
        let bracketed = cell
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let plain = bracketed
            .unwrap_or(cell)
            .replace(['$', '€', '£', '¥', '₹'], "")
            .replace(['−', '–'], "-");
        let plain = plain.trim();
        let percentage = plain.strip_suffix('%').map(str::trim_end);
        let plain = percentage.unwrap_or(plain);
        let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(plain).trim_start();
        let (whole, rest) =
            unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
        let digits = ungrouped(whole, thousands)?;
        if rest.contains(thousands) {
            return None;
        }
        let text = digits + &rest.replace(decimal, ".");
        let size = match percentage {
            // Dividing by 100 would not give the float nearest to the decimal.
            Some(_) => number::parse(&format!("{text}e-2")),
            None => number::parse(&text),
        };
        let is_negative = plain.starts_with('-') || bracketed.is_some();
        size.ok()
            .filter(|size| size.is_finite())
            .map(|size| if is_negative { -size } else { size })
    }
}

/// The digits of a whole number, if any separators in it stand where those of thousands do: 12,345,678 or 1,23,45,678.
fn ungrouped(whole: &str, thousands: char) -> Option<String> {
    let is_separator = |c: char| c == thousands || c.is_whitespace() || matches!(c, '\'' | '’');
    let groups: Vec<&str> = whole.split(is_separator).collect();
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        _ => true,
    };
    let digits = groups.concat();
    (is_grouped && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

pub(super) fn is_number(cell: &Cell) -> bool {
    [Mark::Point, Mark::Comma]
        .iter()
        .any(|mark| mark.read(&cell.text).is_some())
}

/// The decimal mark of `cells`, which must all be numbers. `others` are the file's other cells, which may settle a doubt.
pub(super) fn mark_of<'a>(
    cells: impl Iterator<Item = &'a Cell>,
    others: impl Iterator<Item = &'a Cell>,
    habit: Habit,
) -> Result<Mark, String> {
    let mut settled: Option<(Mark, &Cell)> = None;
    let mut doubtful = None;
    for cell in cells {
        match (only_mark(cell), settled) {
            _ if cell.is_empty() => {
                return Err(cell.fault("The cell is empty. Fill it in, or remove its row."));
            }
            _ if !is_number(cell) => {
                return Err(cell.fault(format!("{} is not a number.", cell.quoted())));
            }
            (Some(mark), Some((earlier, witness))) if mark != earlier => {
                return Err(cell.fault(format!(
                    "{} and {} in row {} use different decimal marks. Use one of them throughout.",
                    cell.quoted(),
                    witness.quoted(),
                    witness.row
                )));
            }
            (Some(mark), _) => settled = settled.or(Some((mark, cell))),
            (None, _) if Mark::Point.read(&cell.text) == Mark::Comma.read(&cell.text) => {}
            (None, _)
                if habit == Habit::Points
                    || (habit == Habit::LikelyPoints && !cell.text.contains(',')) => {}
            (None, _) => doubtful = doubtful.or(Some(cell)),
        }
    }
    match (settled, doubtful) {
        (Some((mark, _)), _) => Ok(mark),
        (None, None) => Ok(Mark::Point),
        (None, Some(cell)) => agreed_mark(others).ok_or_else(|| ambiguity(cell)),
    }
}

/// The mark by which alone `cell` is a number.
fn only_mark(cell: &Cell) -> Option<Mark> {
    match [Mark::Point, Mark::Comma].map(|mark| mark.read(&cell.text)) {
        [Some(_), None] => Some(Mark::Point),
        [None, Some(_)] => Some(Mark::Comma),
        _ => None,
    }
}

fn agreed_mark<'a>(cells: impl Iterator<Item = &'a Cell>) -> Option<Mark> {
    let mut marks = cells.filter_map(only_mark);
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}

fn ambiguity(cell: &Cell) -> String {
    let [point, comma] =
        [Mark::Point, Mark::Comma].map(|mark| crate::game::exact(value(cell, mark)));
    cell.fault(format!(
        "{} may be {point} or {comma}. Save the numbers without thousands separators, or with a fourth decimal.",
        cell.quoted()
    ))
}

/// A cell that `mark_of` has passed.
pub(super) fn value(cell: &Cell, mark: Mark) -> f64 {
    mark.read(&cell.text).unwrap_or(f64::NAN)
}
