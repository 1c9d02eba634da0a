//! Tells the remarks under a table from its last rows.

use crate::game::data::account::Account;
use crate::game::data::sheet::{Cell, Row};
use crate::game::data::totals::is_sum_label;

/// How a remark begins, in lower case.
const OPENINGS: [&str; 9] = [
    "source",
    "sources",
    "note",
    "notes",
    "quelle",
    "stand",
    "fuente",
    "fonte",
    "copyright",
];
/// A label or a faulty value is shorter.
const FEWEST_WORDS: usize = 3;

/// Whether `cell` begins as a remark does, and so is one even with a year beside it.
fn opens_remark(cell: &Cell) -> bool {
    let text = cell.text.to_lowercase();
    let first_word = text.split([' ', ':']).next().unwrap_or_default();
    let has_colon = text.contains(": ") || text.ends_with(':');
    has_colon || OPENINGS.contains(&first_word) || text.starts_with(['*', '†', '©'])
}

/// `rows` without the remarks at their end, which go into the account. `is_lane` tells the columns of values.
pub(super) fn trimmed<'a>(
    mut rows: Vec<&'a Row>,
    is_lane: impl Fn(usize) -> bool,
    account: &mut Account<'a>,
) -> Vec<&'a Row> {
    // Labels such as "Plant: North" are no remarks.
    let are_labels_alike = rows.first().is_some_and(|row| opens_remark(&row.cells[0]));
    while let [_, .., row] = rows[..] {
        let first = &row.cells[0];
        let values = || row.cells.iter().filter(|cell| is_lane(cell.column));
        let is_sentence = first.text.split_whitespace().count() >= FEWEST_WORDS;
        let is_marked = opens_remark(first) && !are_labels_alike;
        let is_total = is_sum_label(&first.text) && row.has_number();
        let is_prose = (is_sentence || row.is_after_gap) && !values().any(Cell::is_meant_as_value);
        if (is_marked && !is_total) || is_prose {
            match is_marked || values().next().is_none() && is_sentence {
                true => account.skip(row),
                false => account.skip_in_doubt(row),
            }
        } else if values().next().is_none() {
            // A label whose value is missing, perhaps.
            account.skip_in_doubt(row);
        } else {
            break;
        }
        rows.pop();
    }
    rows
}
