//! Values that stand to the right of their name.

use super::down::are_consecutive;
use super::{Layout, has_value_under};
use crate::game::data::block::{Block, Content, Direction, Record};
use crate::game::data::names::Heading;
use crate::game::data::sheet::{Cell, Row};

/// What the column of values is called in a list of parameters, in lower case.
const VALUE_HEADINGS: [&str; 6] = ["value", "values", "wert", "valeur", "valor", "valore"];

/// Whether `row` is a name and its values, and no header.
pub(super) fn is_named_row(row: &Row, headings: &[Heading], below: &[Row]) -> bool {
    let Some(first) = headings.first().filter(|_| !row.is_comment) else {
        return false;
    };
    let mut beside = row.cells.iter().filter(|it| it.column > first.cell.column);
    let is_value = |cell: &Cell| {
        cell.is_number() || cell.column == first.cell.column + 1 && cell.is_meant_as_value()
    };
    // Across an empty row, the number beside a name is nearer than the one under it.
    let next = below
        .first()
        .filter(|next| !next.is_after_gap || !row.has_number());
    let is_header = has_value_under(&headings[..1], next);
    beside.any(is_value) && !is_header
}

impl<'a> Layout<'a, '_> {
    /// A block for each name of `row`. `caption` may label its columns.
    pub(super) fn across(
        &mut self,
        row: &'a Row,
        headings: Vec<Heading<'a>>,
        caption: Option<&'a Row>,
    ) -> Vec<Block<'a>> {
        let mut blocks = Vec::new();
        for (heading, cells) in owners(row, headings) {
            let values = self.values_among(&heading, cells, caption);
            let labels = caption.filter(|it| values.len() > 1 && labels_all(it, values));
            if let Some(caption) = labels {
                let cells: Vec<&Cell> = values
                    .iter()
                    .filter_map(|it| caption.at(it.column))
                    .collect();
                if are_consecutive(&cells) {
                    self.account.skip_labels(caption);
                }
            }
            // An empty cell after a list's name may be its first value.
            let first = match values {
                [first, ..] if heading.is_one_number() => first.column,
                [first, ..] if cells[0].column < first.column => first.column,
                _ => heading.cell.column + 1,
            };
            let last = values.last().map_or(0, |cell| cell.column);
            let record = |column| Record {
                place: column,
                labels: Vec::from_iter(labels.and_then(|it| it.at(column))),
                values: Vec::from_iter(row.at(column)),
                is_after_gap: false,
            };
            blocks.push(Block {
                direction: Direction::Across,
                records: (first..=last).map(record).collect(),
                content: Content::Lists(vec![heading]),
                is_lone: false,
            });
        }
        blocks
    }

    /// `cells` without the units before the values and the notes after them.
    fn values_among(
        &mut self,
        heading: &Heading,
        cells: &'a [Cell],
        caption: Option<&Row>,
    ) -> &'a [Cell] {
        let label = |cell: &Cell| caption.and_then(|it| it.at(cell.column));
        let is_headed = |cell: &Cell| {
            label(cell).is_some_and(|it| VALUE_HEADINGS.contains(&it.text.to_lowercase().as_str()))
        };
        let headed = cells.iter().position(is_headed);
        let start = cells.iter().position(Cell::is_meant_as_value).unwrap_or(0);
        // A number with no heading of its own may be the rest of one that was split at its comma.
        let is_explained = |cell: &Cell| !cell.is_number() || label(cell).is_some();
        let headed = headed.filter(|_| heading.is_one_number() && cells.iter().all(is_explained));
        let range = match headed {
            Some(place) => place..place + 1,
            _ if heading.is_one_number() => {
                let numbers = cells[start + 1..].iter().take_while(|it| it.is_number());
                start..start + 1 + numbers.count()
            }
            _ => {
                start
                    ..1 + cells
                        .iter()
                        .rposition(Cell::is_meant_as_value)
                        .unwrap_or(start)
            }
        };
        let others = cells[..range.start].iter().chain(&cells[range.end..]);
        for cell in others {
            let sentence = cell.fault(format!("{} is left out.", cell.quoted()));
            // Beside a list, a word may stand in for one of its values.
            match heading.is_one_number() && (headed.is_some() || !cell.is_number()) {
                true => self.account.leave_out(sentence),
                false => self.account.doubt(sentence),
            }
        }
        &cells[range]
    }
}

/// Each name with the cells up to the next one. A name that has no value yet owns the next too, which is its unit.
fn owners<'a>(row: &'a Row, headings: Vec<Heading<'a>>) -> Vec<(Heading<'a>, &'a [Cell])> {
    let place = |heading: &Heading| {
        row.cells
            .partition_point(|it| it.column < heading.cell.column)
    };
    let mut owners: Vec<(Heading, &[Cell])> = Vec::new();
    let mut start = 0;
    for heading in headings {
        let own = place(&heading);
        let has_value = row.cells.get(own + 1).is_some_and(Cell::is_number);
        match owners.last_mut() {
            None => {}
            Some((_, cells)) if has_value && row.cells[start..own].iter().any(Cell::is_number) => {
                *cells = &row.cells[start..own];
            }
            Some(_) => continue,
        }
        start = own + 1;
        owners.push((heading, &row.cells[start..]));
    }
    owners
}

/// Whether `caption` has a label above each of `values`, or all but the last, which may be a total.
fn labels_all(caption: &Row, values: &[Cell]) -> bool {
    let others = &values[..values.len() - 1];
    others.iter().all(|cell| caption.at(cell.column).is_some())
}
