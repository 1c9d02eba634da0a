//! The effect of one or two constants as a table: one row for each value or pair, and order of play.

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

fn constants(statics: &Statics) -> impl Iterator<Item = &str> {
    statics.varied().map(|it| it.constant.as_str())
}

pub(crate) fn csv_rows(statics: &Statics, rows: &[StaticsRow]) -> Vec<Row> {
    const FIXED: [&str; 5] = ["order", "verdict", "proof", "leader_proof", "at_bounds"];
    let quantities = quantities(rows);
    let names = quantities.iter().map(|quantity| quantity.name());
    let mut columns = header(&FIXED, constants(statics).chain(names));
    // The constants come first, as they do in a figure.
    let varied = statics.varied().count();
    columns[..FIXED.len() + varied].rotate_right(varied);
    let row = |StaticsRow { at, solved }: &StaticsRow| {
        let proof = |proof: Option<Proof>| proof.map_or("", Proof::key).to_owned();
        let fixed = [
            solved.order.key().into(),
            solved.verdict.key().into(),
            proof(solved.proof),
            proof(solved.leader_proof),
            text(&solved.at_bounds.join(" ")),
        ];
        let values = quantities
            .iter()
            .map(|&it| number(solved.values.get(it).copied()));
        let at = at.iter().map(|&value| number(value));
        at.chain(fixed).chain(values).collect()
    };
    std::iter::once(columns)
        .chain(rows.iter().map(row))
        .collect()
}

/// The heading and the rows in words, and the notes under them.
fn worded(statics: &Statics, rows: &[StaticsRow]) -> (Vec<Row>, Vec<String>) {
    let game = &statics.recipe.game.game;
    let quantities = quantities(rows);
    let names = quantities.iter().map(|quantity| quantity.name());
    let heading = constants(statics).chain(["Order"]).chain(names);
    let mut table = vec![heading.map(String::from).collect()];
    let mut notes = IndexSet::new();
    for StaticsRow { at, solved } in rows {
        let mut order = game.order_name(solved.order).to_owned();
        if solved.point.is_empty() {
            notes.insert("A dash: no equilibrium was found, or the quantity has no value there.");
        } else if !solved.is_proved() {
            order.push('*');
            notes.insert("* Found by search, and not wholly proved.");
        }
        let mut row: Row = at.iter().map(|it| significant(*it, DIGITS)).collect();
        row.push(order);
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

/// The first `varied` columns are the constants'.
fn markdown(table: &[Row], varied: usize, notes: &[String]) -> String {
    let line = |row: &Row| {
        let cells: Vec<String> = row.iter().map(|cell| comparison::escaped(cell)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let rule = format!(
        "|{}---|{}\n",
        "--:|".repeat(varied),
        "--:|".repeat(table[0].len() - varied - 1)
    );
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
    let varied: Vec<&str> = constants(statics).collect();
    let caption = format!(
        "{} against {}",
        statics.recipe.game.game.name(),
        varied.join(" and ")
    );
    Ok(match Notation::of(path)? {
        Notation::Csv => tables::write(path, csv_rows(statics, rows)).map(|()| None),
        Notation::Markdown => {
            write_bytes(path, markdown(&table, varied.len(), &notes).as_bytes()).map(|()| None)
        }
        Notation::Latex => {
            let floats = latex::grid_floats(&caption, &table, varied.len() + 1, &notes);
            latex::write(path, &latex::document(&floats))
        }
    }?)
}
