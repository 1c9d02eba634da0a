//! The paper's Tables 1 to 4 with our runs under its rows, in words that the window and the files share.

use super::tables::{self, number as cell, text};
use super::{ExportError, Page, comparison, latex, save_picture};
use crate::figure::{Palette, off_line_of_both};
use crate::files::write_bytes;
use crate::game::{Game, Method};
use crate::number::{significant, tuple};
use crate::run::{Attempt, Example, PAPER, Reproduction};
use crate::solver::Verdict;
use std::path::Path;

/// Two payoffs that differ by a smaller share are the same in print.
const PRINTED: f64 = 1e-4;

/// One of the paper's tables.
pub(crate) struct Sheet<'a> {
    pub title: String,
    pub example: &'a Example,
    pub header: Vec<&'static str>,
    pub lines: Vec<Line<'a>>,
    /// How it is to be read, and what each method makes of it.
    pub notes: Vec<String>,
}

pub(crate) struct Line<'a> {
    pub attempt: &'a Attempt,
    pub cells: Vec<String>,
    /// How a published row differs from what ipso computes, or why a run fails the check.
    pub remark: String,
}

/// A heading, and how its cells are written.
type Column = (&'static str, fn(&Game, &Attempt) -> String);

const SOURCE: Column = ("Source", |_, it| source(it.method).into());
const NUMBER: Column = ("Run", |_, it| it.number.to_string());
const LEADERS_ITERATIONS: Column = ("Iterations", |_, it| {
    count(it.stated.iterations.map(|it| it.0))
});
const FOLLOWERS_ITERATIONS: Column = ("Followers' iterations", |_, it| {
    count(it.stated.iterations.map(|it| it.1))
});
const X: Column = ("x", |game, it| {
    tuple(&it.stated.point[game.leader().variables.clone()], 5)
});
const Y: Column = ("y", |game, it| {
    tuple(&it.stated.point[game.leader().variables.end..], 4)
});
const F: Column = ("F", |_, it| {
    it.stated
        .residual
        .map_or(String::new(), |f| significant(f, 3))
});
const LEADER: Column = ("Leader", |_, it| significant(it.stated.value, 6));
const FOLLOWERS: Column = ("Followers", |_, it| tuple(&it.stated.followers, 5));
const CHECK: Column = ("Check", |_, it| {
    if it.verdict == Verdict::Equilibrium {
        "passes"
    } else {
        "fails"
    }
    .into()
});

const WHOLE_GAME: &[Column] = &[
    SOURCE,
    NUMBER,
    LEADERS_ITERATIONS,
    FOLLOWERS_ITERATIONS,
    X,
    Y,
    LEADER,
    FOLLOWERS,
    CHECK,
];

/// Each table's example, what it is of, and its columns.
const TABLES: [(usize, &str, &[Column]); 4] = [
    (
        0,
        ", the followers",
        &[SOURCE, NUMBER, FOLLOWERS_ITERATIONS, Y, F, CHECK],
    ),
    (
        0,
        ", the leader",
        &[SOURCE, NUMBER, LEADERS_ITERATIONS, X, LEADER, CHECK],
    ),
    (1, "", WHOLE_GAME),
    (2, "", WHOLE_GAME),
];

fn source(method: Option<Method>) -> &'static str {
    method.map_or("Published", Method::label)
}

fn count(iterations: Option<f64>) -> String {
    iterations.map_or(String::new(), |count| format!("{count:.0}"))
}

/// The paper first, then the ladder.
fn sources() -> impl Iterator<Item = Option<Method>> {
    [None].into_iter().chain(Method::LADDER.map(Some))
}

fn differs(value: f64, other: f64) -> bool {
    (value - other).abs() > PRINTED * other.abs()
}

/// What sets a row's payoff apart from the formulas', or from the best that passes the check.
fn remark_on_payoff(example: &Example, attempt: &Attempt) -> Option<String> {
    let stated = attempt.stated.value;
    if differs(stated, attempt.computed) {
        return Some(format!(
            "At this point the formulas give {}.",
            significant(attempt.computed, 6)
        ));
    }
    let best = example.best().filter(|&best| differs(stated, best))?;
    let way = if stated > best { "above" } else { "below" };
    let by = significant((stated - best).abs(), 2);
    Some(format!("That is {by} {way} the best checked payoff."))
}

fn remark(example: &Example, attempt: &Attempt) -> String {
    let sentences = attempt
        .objection
        .clone()
        .into_iter()
        .chain(remark_on_payoff(example, attempt));
    sentences.collect::<Vec<_>>().join(" ")
}

/// One source's rows in a sentence.
fn summary(example: &Example, method: Option<Method>) -> Option<String> {
    let rows = example.by(method);
    let values = rows.clone().map(|it| it.stated.value);
    let [least, most] =
        [values.clone().reduce(f64::min)?, values.reduce(f64::max)?].map(|it| significant(it, 6));
    let payoffs = if least == most {
        least
    } else {
        format!("{least} to {most}")
    };
    let passed = rows
        .clone()
        .filter(|it| it.verdict == Verdict::Equilibrium)
        .count();
    let counts: Vec<(f64, f64)> = rows.clone().filter_map(|it| it.stated.iterations).collect();
    let mean =
        |of: fn(&(f64, f64)) -> f64| counts.iter().map(of).sum::<f64>() / counts.len() as f64;
    Some(format!(
        "{}: the leader gets {payoffs}, and {passed} of {} pass the check. The leader takes {:.0} iterations, and a follower's swarm {:.0}.",
        source(method),
        rows.count(),
        mean(|it| it.0),
        mean(|it| it.1),
    ))
}

pub(crate) fn sheets(reproduction: &Reproduction) -> Vec<Sheet<'_>> {
    let sheet = |(number, (index, part, columns)): (usize, (usize, &str, &[Column]))| {
        let example = &reproduction.examples[index];
        let game = &example.game.game;
        let line = |attempt| Line {
            attempt,
            cells: columns
                .iter()
                .map(|(_, cell)| cell(game, attempt))
                .collect(),
            remark: remark(example, attempt),
        };
        let summaries = sources().filter_map(|method| summary(example, method));
        Sheet {
            title: format!("Table {number}: {}{part}", game.name()),
            example,
            header: columns.iter().map(|(name, _)| *name).collect(),
            lines: sources()
                .flat_map(|method| example.by(method))
                .map(line)
                .collect(),
            notes: summaries.chain([example.note.clone()]).collect(),
        }
    };
    (1..).zip(TABLES).map(sheet).collect()
}

/// What stands over the tables.
pub(crate) fn preface() -> String {
    format!(
        "The published rows are from {PAPER}. The others are computed afresh with its settings, and a run's number is \
         its seed. A row passes the check if no constraint is broken and no follower gains by moving. F is the paper's \
         measure of the followers' error, and the followers' iterations are a mean over their swarms."
    )
}

fn markdown(sheets: &[Sheet]) -> String {
    let row = |cells: Vec<&str>| {
        let cells: Vec<String> = cells.into_iter().map(comparison::escaped).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut page = format!("# The paper, side by side\n\n{}\n", preface());
    for sheet in sheets {
        page += &format!("\n## {}\n\n", sheet.title);
        page += &row([&sheet.header[..], &["Remark"]].concat());
        page += &format!("{}|\n", "|---".repeat(sheet.header.len() + 1));
        for line in &sheet.lines {
            page += &row(line
                .cells
                .iter()
                .chain([&line.remark])
                .map(String::as_str)
                .collect());
        }
        page += "\n";
        page.extend(
            sheet
                .notes
                .iter()
                .map(|note| format!("- {}\n", comparison::escaped(note))),
        );
    }
    page
}

fn tex(sheets: &[Sheet]) -> String {
    let floats = |sheet: &Sheet| {
        let header = sheet.header.iter().map(|name| name.to_string()).collect();
        let rows = sheet.lines.iter().map(|line| line.cells.clone());
        let table: Vec<Vec<String>> = [header].into_iter().chain(rows).collect();
        let remarked = sheet
            .lines
            .iter()
            .filter(|it| it.attempt.method.is_none() && !it.remark.is_empty());
        let remarks =
            remarked.map(|line| format!("Published row {}: {}", line.attempt.number, line.remark));
        let notes = sheet.notes.iter().cloned().chain(remarks);
        let notes: Vec<String> = notes.chain([format!("Published rows: {PAPER}.")]).collect();
        // LaTeX numbers its tables itself.
        let caption = sheet.title.replacen("Table", "The paper's Table", 1);
        latex::grid_floats(&caption, &table, 2, &notes) + "\\clearpage\n"
    };
    latex::document(&sheets.iter().map(floats).collect::<String>())
}

/// One row for each published row and each run, with every number whole.
fn csv(reproduction: &Reproduction) -> Vec<tables::Row> {
    let list = |values: &[f64]| {
        values
            .iter()
            .map(|&it| cell(it))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let header = "game,source,run,iterations,follower_iterations,x,y,leader_value,follower_values,F,verdict,remark";
    let mut rows = vec![header.split(',').map(String::from).collect()];
    for example in &reproduction.examples {
        let game = &example.game.game;
        for attempt in sources().flat_map(|method| example.by(method)) {
            let stated = &attempt.stated;
            let (x, y) = stated.point.split_at(game.leader().variables.len());
            rows.push(vec![
                text(game.name()),
                source(attempt.method).to_lowercase(),
                attempt.number.to_string(),
                cell(stated.iterations.map(|it| it.0)),
                cell(stated.iterations.map(|it| it.1)),
                list(x),
                list(y),
                cell(stated.value),
                list(&stated.followers),
                cell(stated.residual),
                attempt.verdict.key().into(),
                text(&remark(example, attempt)),
            ]);
        }
    }
    rows
}

pub(crate) const FILES: [&str; 4] = ["tables.md", "tables.tex", "tables.csv", "figure3.pdf"];

pub(crate) fn write(reproduction: &Reproduction, folder: &Path) -> Result<(), ExportError> {
    let [md, latex, rows, figure] = FILES.map(|name| folder.join(name));
    let sheets = sheets(reproduction);
    write_bytes(&md, markdown(&sheets).as_bytes())?;
    write_bytes(&latex, tex(&sheets).as_bytes())?;
    tables::write(&rows, csv(reproduction))?;
    let page = Page::slide(Palette { is_dark: false });
    save_picture(&off_line_of_both(&reproduction.examples[0]), &figure, page)
}
