//! Finds a CSV file's delimiter and its header, by the names that the game knows.

use super::numbers::is_number;
use super::sheet::{Cell, Row, rows};
use crate::formula::{self, canonical_name};
use crate::game::spec::GameSpec;
use std::collections::HashSet;

/// With a tie the first wins, so a lone column is not split at its decimal commas.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// The header is among this many rows that hold something.
const MOST_TITLE_ROWS: usize = 100;

/// The names that a column can set.
pub(super) struct Names {
    /// The game's constants, and the lists that its formulas use and nothing declares.
    pub wanted: Vec<String>,
    /// Those that the game declares, up to their first subscript.
    taken: HashSet<String>,
}

impl Names {
    pub fn of(spec: &GameSpec) -> Self {
        let stem = |word: &str| word.split('_').next().unwrap_or_default().to_owned();
        let mut taken: HashSet<String> = spec
            .declared_words()
            .iter()
            .map(|word| stem(word))
            .collect();
        let mut wanted: Vec<String> = spec
            .constants
            .written()
            .iter()
            .map(|(name, _)| name.clone())
            .collect();
        let subscripted = spec
            .texts()
            .flat_map(formula::words)
            .filter(|word| word.contains('_'));
        wanted.extend(
            subscripted
                .map(|word| stem(&word))
                .filter(|stem| !stem.is_empty() && taken.insert(stem.clone())),
        );
        Self { wanted, taken }
    }

    /// The wanted name that `heading` stands for. Case counts only where it tells two names apart.
    pub fn find(&self, heading: &Cell) -> Option<&str> {
        let name = plain_name(heading)?;
        let exact = self
            .wanted
            .iter()
            .find(|wanted| canonical_name(wanted) == name);
        let alike = || {
            let mut alike = self
                .wanted
                .iter()
                .filter(|wanted| wanted.eq_ignore_ascii_case(&name));
            alike
                .next()
                .filter(|_| alike.next().is_none() && !self.taken.contains(&name))
        };
        exact.or_else(alike).map(String::as_str)
    }

    /// The name that a new list under `heading` would have, if it is free.
    pub fn fresh(&self, heading: &Cell) -> Option<String> {
        plain_name(heading).filter(|name| !self.taken.contains(name) && !formula::is_reserved(name))
    }
}

/// "Peak load (MW)" is `Peak_load`.
fn plain_name(heading: &Cell) -> Option<String> {
    let words = heading.text.split(['(', '[']).next()?.split_whitespace();
    let name = canonical_name(&words.collect::<Vec<_>>().join("_"));
    formula::is_name(&name).then_some(name)
}

/// How a file is laid out.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub delimiter: u8,
    /// Its place among the rows that hold something.
    pub header: usize,
}

/// The delimiter and row that give the most wanted names; then the most names with numbers under them.
pub(super) fn layout(text: &str, names: &Names) -> Option<Layout> {
    let mut best = None;
    let mut best_merit = [0; 3];
    for delimiter in DELIMITERS {
        let first: Vec<Row> = rows(text, delimiter).take(MOST_TITLE_ROWS + 1).collect();
        for (header, row) in first.iter().enumerate().take(MOST_TITLE_ROWS) {
            let below = first.get(header + 1).into_iter().flatten();
            let is_heading = |(heading, below): &(&Cell, &Cell)| {
                plain_name(heading).is_some() && is_number(below)
            };
            let wanted = row.iter().filter(|cell| names.find(cell).is_some()).count();
            let headings = row.iter().zip(below).filter(is_heading).count();
            let merit = [
                wanted,
                headings,
                usize::from(has_delimiter(text, row, delimiter)),
            ];
            if wanted + headings > 0 && merit > best_merit {
                best_merit = merit;
                best = Some(Layout { delimiter, header });
            }
        }
    }
    best
}

/// Whether the line of `row` has the delimiter at all, be it only before empty cells.
fn has_delimiter(text: &str, row: &Row, delimiter: u8) -> bool {
    let line = text.lines().nth(row[0].row - 1).unwrap_or_default();
    line.as_bytes().contains(&delimiter)
}
