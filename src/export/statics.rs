//! A constant's effect as a table: one row for each value and order of play.

use super::comparison::{self, Notation};
use super::error::ExportError;
use super::latex;
use super::tables::{self, Row, header, number, text};
use crate::files::write_bytes;
use crate::number::significant;
use crate::run::{Quantity, Statics, StaticsRow};
use crate::solver::Proof;
use indexmap::IndexSet;
use std::path::Path;

/// In a table that is read, and not parsed.
const DIGITS: usize = 6;

/// Moves, then payoffs, then definitions. A count adds players, so the rows need not have the same ones.
fn quantities(rows: &[StaticsRow]) -> Vec<&Quantity> {
    let all = rows.iter().flat_map(|row| row.solved.values.keys());
    let mut all: Vec<&Quantity> = all.collect::<IndexSet<_>>().into_iter().collect();
    all.sort_by_key(|quantity| match quantity {
        Quantity::Move(_) => 0,
        Quantity::Payoff(_) => 1,
        Quantity::Definition(_) => 2,
    });
    all
}

pub(crate) fn csv_rows(statics: &Statics, rows: &[StaticsRow]) -> Vec<Row> {
    const FIXED: [&str; 5] = ["order", "verdict", "proof", "leader_proof", "at_bounds"];
    let quantities = quantities(rows);
    let names = quantities.iter().map(|quantity| quantity.name());
    let mut columns = header(&FIXED, [statics.constant.as_str()].into_iter().chain(names));
    // The constant comes first, as it does in a figure.
    columns[..=FIXED.len()].rotate_right(1);
    let row = |StaticsRow { value, solved }: &StaticsRow| {
        let proof = |proof: Option<Proof>| proof.map_or("", Proof::key).to_owned();
        let fixed = [
            number(*value),
            solved.order.key().into(),
            solved.verdict.key().into(),
            proof(solved.proof),
            proof(solved.leader_proof),
            text(&solved.at_bounds.join(" ")),
        ];
        let values = quantities
            .iter()
            .map(|&it| number(solved.values.get(it).copied()));
        fixed.into_iter().chain(values).collect()
    };
    std::iter::once(columns)
        .chain(rows.iter().map(row))
        .collect()
}

/// The heading and the rows in words, and the notes under them.
fn worded(statics: &Statics, rows: &[StaticsRow]) -> (Vec<Row>, Vec<String>) {
    let game = &statics.recipe.game.game;
    let quantities = quantities(rows);
    let names = quantities.iter().map(|quantity| quantity.name().to_owned());
    let mut table = vec![
        [statics.constant.clone(), "Order".into()]
            .into_iter()
            .chain(names)
            .collect(),
    ];
    let mut notes = IndexSet::new();
    for StaticsRow { value, solved } in rows {
        let mut order = game.order_name(solved.order).to_owned();
        if solved.point.is_empty() {
            notes.insert("A dash: no equilibrium was found, or the quantity has no value there.");
        } else if !solved.is_proved() {
            order.push('*');
            notes.insert("* Found by search, and not wholly proved.");
        }
        let mut row = vec![significant(*value, DIGITS), order];
        for &quantity in &quantities {
            let mut cell = solved
                .values
                .get(quantity)
                .map_or("–".into(), |it| significant(*it, DIGITS));
            if matches!(quantity, Quantity::Move(name) if solved.at_bounds.contains(name)) {
                cell.push('†');
                notes.insert("† The variable rests on a bound.");
            }
            row.push(cell);
        }
        table.push(row);
    }
    let notes = notes.into_iter().map(String::from);
    (
        table,
        statics.shortfall(rows).into_iter().chain(notes).collect(),
    )
}

fn markdown(table: &[Row], notes: &[String]) -> String {
    let line = |row: &Row| {
        let cells: Vec<String> = row.iter().map(|cell| comparison::escaped(cell)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let rule = format!("|--:|---|{}\n", "--:|".repeat(table[0].len() - 2));
    let body: String = table[1..].iter().map(line).collect();
    let notes = notes
        .iter()
        .map(|note| format!("\n{}\n", comparison::escaped(note)));
    line(&table[0]) + &rule + &body + &notes.collect::<String>()
}

/// Writes CSV, Markdown or LaTeX, by the ending of `path`. Gives a warning if something could not be written as it is.
pub(crate) fn write(
    statics: &Statics,
    rows: &[StaticsRow],
    path: &Path,
) -> Result<Option<String>, ExportError> {
    let (table, notes) = worded(statics, rows);
    let caption = format!(
        "{} against {}",
        statics.recipe.game.game.name(),
        statics.constant
    );
    Ok(match Notation::of(path)? {
        Notation::Csv => tables::write(path, csv_rows(statics, rows)).map(|()| None),
        Notation::Markdown => write_bytes(path, markdown(&table, &notes).as_bytes()).map(|()| None),
        Notation::Latex => {
            let floats = latex::grid_floats(&caption, &table, &notes);
            latex::write(path, &latex::document(&floats))
        }
    }?)
}
