//! Finds what parts a file's cells, by the names that the game knows.

use super::names::{Names, is_name};
use super::numbers::Mark;
use super::sheet::{Row, rows};

/// With a tie the first wins, so a lone column is not split at its decimal commas.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// More than a long title takes, so that a header is among them.
const ROWS_TRIED: usize = 200;

/// How well a delimiter explains a file. The first field counts most.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Merit {
    /// Names of the game with a number under or beside them.
    with_values: usize,
    wanted: usize,
    /// Whether a line with a name has the delimiter at all, be it only before empty cells.
    is_used: bool,
    /// Any names with a number under them.
    headings: usize,
    /// As `is_used`, of the lines with those.
    parts_headings: bool,
}

impl Merit {
    fn of(rows: &[Row], names: &Names) -> Self {
        let mut merit = Self::default();
        for (place, row) in rows.iter().enumerate() {
            let below = rows.get(place + 1);
            for cell in row.cells.iter().filter(|cell| is_name(cell)) {
                let is_heading = below.is_some_and(|below| below.has_number_at(cell.column));
                let wanted = names.find(cell);
                let is_wanted = wanted.is_some();
                // A table's name may stand alone above it.
                let is_table = wanted.is_some_and(|it| it.is_table());
                let width = below.filter(|_| is_table).map_or(0, |it| it.width);
                let has_values = is_heading || row.has_number_at(cell.column + 1);
                merit.with_values += usize::from(is_wanted && has_values);
                merit.wanted += usize::from(is_wanted);
                merit.headings += usize::from(is_heading);
                merit.parts_headings |= is_heading && row.width > 1;
                merit.is_used |= is_wanted && row.width.max(width) > 1;
            }
        }
        merit
    }
}

pub(super) fn of(text: &str, names: &Names) -> u8 {
    let merit = |delimiter| Merit::of(&rows(text, delimiter, ROWS_TRIED), names);
    let mut best = (DELIMITERS[0], Merit::default());
    for delimiter in DELIMITERS {
        let merit = merit(delimiter);
        if merit > best.1 {
            best = (delimiter, merit);
        }
    }
    // Spaces part words and thousands too, so they are the last resort.
    let is_one_number = |line: &str| Mark::BOTH.iter().any(|mark| mark.read(line).is_some());
    let mut spaced = text.lines().filter(|line| line.trim().contains(' '));
    let is_spaced = best.1.with_values == 0 && merit(b' ').with_values > 0;
    if is_spaced && !spaced.any(is_one_number) {
        return b' ';
    }
    best.0
}
