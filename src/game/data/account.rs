//! What became of the cells that are no values.

use super::names::{Heading, Names};
use super::sheet::{Cell, Row};
use std::collections::HashSet;

/// A longer list of names is cut short.
const MOST_NAMED: usize = 8;

#[derive(Default)]
pub(super) struct Account<'a> {
    left_out: Vec<String>,
    doubts: Vec<String>,
    /// Rows that belong to no constant, each with whether it may have been meant to.
    strays: Vec<(&'a Row, bool)>,
    /// The headings of columns that are not read, each with whether that holds values.
    unused: Vec<(&'a Cell, bool)>,
}

impl<'a> Account<'a> {
    /// Tells of something that is plainly no value.
    pub fn leave_out(&mut self, sentence: String) {
        self.left_out.push(sentence);
    }

    /// Tells of something that the user should check.
    pub fn doubt(&mut self, sentence: String) {
        self.doubts.push(sentence);
    }

    pub fn skip(&mut self, row: &'a Row) {
        self.strays.push((row, row.has_number()));
    }

    pub fn skip_in_doubt(&mut self, row: &'a Row) {
        self.strays.push((row, true));
    }

    /// For a row that is known to hold labels, be they numbers.
    pub fn skip_labels(&mut self, row: &'a Row) {
        self.strays.push((row, false));
    }

    pub fn skip_column(&mut self, heading: &'a Cell, has_values: bool) {
        self.unused.push((heading, has_values));
    }

    /// Why nothing was read.
    pub fn no_constant(&self, names: &Names) -> String {
        if names.wanted().len() == 0 {
            return "No column can be used. Put a name above each column of numbers, and use it in the game, as in c_i.".into();
        }
        let cells = self.strays.iter().flat_map(|(row, _)| &row.cells);
        if let Some(heading) = cells.clone().find_map(|cell| names.find(cell)) {
            let name = heading.cell.quoted();
            return heading
                .cell
                .fault(format!("{name} has no numbers under or beside it."));
        }
        let advice = suggestion(cells, names, &HashSet::new());
        let wanted = listed(names.wanted().map(|name| format!("`{name}`")));
        format!(
            "No header names a constant of the game.{advice} Put one of {wanted} above its column."
        )
    }

    /// What was left out, and what is in doubt. `set` are the constants that were read.
    pub fn close(mut self, names: &Names, set: &HashSet<&str>) -> (Vec<String>, Vec<String>) {
        let mut strays = std::mem::take(&mut self.strays);
        // A row may turn out to hold labels after it was skipped.
        strays.sort_by_key(|(row, is_doubtful)| (row.number, *is_doubtful));
        strays.dedup_by(|a, b| std::ptr::eq(a.0, b.0));
        for (row, is_doubtful) in &mut strays {
            let mut named = row.cells.iter().filter_map(|cell| names.find(cell));
            let is_lost = |it: Heading| !it.is_guess() && !set.contains(it.name.as_str());
            *is_doubtful |= !row.is_comment && named.any(is_lost);
        }
        for run in strays.chunk_by(|a, b| a.1 == b.1 && a.0.number + 1 == b.0.number) {
            let (first, is_doubtful) = run[0];
            let rows = match run {
                [_, .., (last, _)] => format!("Rows {} to {} are", first.number, last.number),
                _ => format!("Row {} is", first.number),
            };
            let texts = listed(run.iter().map(|(row, _)| row.quoted()));
            let sentence = format!("{rows} left out: {texts}.");
            if is_doubtful {
                let firsts = run.iter().map(|(row, _)| &row.cells[0]);
                self.doubt(sentence + &suggestion(firsts, names, set));
            } else {
                self.leave_out(sentence);
            }
        }
        if !self.unused.is_empty() {
            let headings = listed(self.unused.iter().map(|(cell, _)| cell.quoted()));
            let of_values = self.unused.iter().filter(|(_, has_values)| *has_values);
            let advice = suggestion(of_values.clone().map(|(cell, _)| *cell), names, set);
            let sentence = format!("Not used: {headings}.{advice}");
            match of_values.count() {
                0 => self.leave_out(sentence),
                _ => self.doubt(sentence),
            }
        }
        (self.left_out, self.doubts)
    }
}

pub(super) fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let more = if names.len() > MOST_NAMED {
        ", …"
    } else {
        ""
    };
    names.take(MOST_NAMED).collect::<Vec<_>>().join(", ") + more
}

/// For the first of `cells` that is near a wanted name.
fn suggestion<'a>(
    cells: impl Iterator<Item = &'a Cell>,
    names: &Names,
    set: &HashSet<&str>,
) -> String {
    let words = cells.filter(|cell| !cell.is_number() && names.find(cell).is_none());
    let mut advice = words.take(MOST_NAMED).map(|it| names.suggestion(it, set));
    advice.find(|it| !it.is_empty()).unwrap_or_default()
}
