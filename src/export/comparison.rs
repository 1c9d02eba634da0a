//! A comparison's table as CSV, Markdown or LaTeX.

use super::error::ExportError;
use super::latex::{self, latex};
use super::tables::{self, Row, number, text};
use super::wording::Wording;
use super::wording::unusual_settings;
use crate::files::{ending, write_bytes};
use crate::run::naming;
use crate::run::{Entry, Judgement, Section, Table};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Notation {
    Csv,
    Markdown,
    Latex,
}

impl Notation {
    /// The one that the ending of `path` names. With none, as a device has, it is Markdown.
    pub fn of(path: &Path) -> Result<Self, ExportError> {
        match ending(path).as_str() {
            "csv" => Ok(Self::Csv),
            "md" | "markdown" | "" => Ok(Self::Markdown),
            "tex" => Ok(Self::Latex),
            _ => Err(ExportError::UnknownEnding {
                path: path.into(),
                endings: ".csv, .md or .tex",
            }),
        }
    }
}

/// Gives a warning if something could not be written as it is.
pub(crate) fn write(table: &Table, path: &Path) -> Result<Option<String>, ExportError> {
    Ok(match Notation::of(path)? {
        Notation::Csv => tables::write(path, rows(table)).map(|()| None),
        Notation::Markdown => {
            write_bytes(path, markdown(&Wording::of(table)).as_bytes()).map(|()| None)
        }
        Notation::Latex => latex::write(path, &latex(&Wording::of(table))),
    }?)
}

const COLUMNS: [&str; 28] = [
    "game",
    "contender",
    "baseline",
    "best",
    "runs",
    "success_share",
    "success_low",
    "success_high",
    "swarm_success_share",
    "swarm_success_low",
    "swarm_success_high",
    "unchecked",
    "swarm_q1",
    "swarm_median",
    "swarm_q3",
    "evaluations_to_best",
    "evaluations_spent",
    "value_mark",
    "value_p",
    "value_p_holm",
    "evaluations_mark",
    "evaluations_p",
    "evaluations_p_holm",
    "yardstick",
    "successes_by_bound",
    "order",
    "constants",
    "settings",
];

fn rows(table: &Table) -> impl Iterator<Item = Row> {
    let row = |section: &Section, entry: &Entry| {
        let summary = entry.summary;
        let mut row = [
            &section.name,
            &table.contenders[entry.contender],
            &table.contenders[table.baseline],
        ]
        .map(|name| text(name))
        .to_vec();
        row.extend([
            number(section.target.map(|target| target.value)),
            summary.runs.to_string(),
        ]);
        for successes in [summary.successes(), summary.by_swarm] {
            row.push(number(
                (summary.runs > 0).then(|| successes as f64 / summary.runs as f64),
            ));
            row.extend(summary.interval(successes).map(number));
        }
        row.push(entry.unchecked.to_string());
        row.extend(
            entry
                .quartiles
                .into_iter()
                .chain([summary.evaluations, Some(entry.spent)])
                .map(number),
        );
        let judged = |judgement: Judgement| {
            [
                judgement.finding().words().into(),
                number(judgement.p),
                number(judgement.adjusted),
            ]
        };
        row.extend(
            entry
                .judgements
                .map(|judgements| judgements.map(judged))
                .unwrap_or_default()
                .into_iter()
                .flatten(),
        );
        row.push(
            section
                .target
                .map_or("", |target| target.yardstick())
                .into(),
        );
        row.push(summary.by_bound.to_string());
        row.push(section.game.order_in_effect().key().into());
        row.push(text(&naming::constants(&section.game, |_| true).join("; ")));
        let method = entry.settings.method.label().to_owned();
        row.push(text(
            &[vec![method], unusual_settings(entry.settings)]
                .concat()
                .join("; "),
        ));
        row
    };
    let entries = table
        .sections
        .iter()
        .flat_map(move |section| section.entries.iter().map(move |entry| row(section, entry)));
    std::iter::once(COLUMNS.map(String::from).to_vec()).chain(entries)
}

/// Text that shows as typed, and stays in its cell.
pub(super) fn escaped(text: &str) -> String {
    // Leading spaces would make a note a block of code.
    let is_blank = |c: char| c.is_whitespace() || c.is_control();
    let letters: Vec<char> = text.trim_start_matches(is_blank).chars().collect();
    // An underscore inside a word, as in w_max, means nothing.
    let is_in_word = |at: usize| {
        [at.wrapping_sub(1), at + 1]
            .iter()
            .all(|&beside| letters.get(beside).is_some_and(|c| c.is_alphanumeric()))
    };
    // At the start of a note, `1.`, `1)`, `-` and `+` would open a list inside it.
    let digits = letters.iter().take_while(|c| c.is_ascii_digit()).count();
    let ends_word = |at: usize| letters.get(at + 1).is_none_or(|c| c.is_whitespace());
    let escape = |(at, &c): (usize, &char)| match c {
        '.' | ')' if at > 0 && at == digits && ends_word(at) => format!("\\{c}"),
        '-' | '+' if at == 0 && ends_word(at) => format!("\\{c}"),
        '_' if is_in_word(at) => c.to_string(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '~' | '$' | '#' => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ => c.to_string(),
    };
    letters.iter().enumerate().map(escape).collect()
}

fn markdown(wording: &Wording) -> String {
    let line = |first: &str, cells: [String; 7]| format!("| {first} | {} |\n", cells.join(" | "));
    let mut text = line("Game", Wording::COLUMNS.map(|(name, _)| name.into()))
        + "|---|---|--:|--:|--:|--:|--:|--:|\n";
    for (heading, rows) in &wording.sections {
        for (index, row) in rows.iter().enumerate() {
            text += &line(
                &escaped(if index == 0 { heading } else { "" }),
                row.each_ref().map(|cell| escaped(cell)),
            );
        }
    }
    text + "\n"
        + &wording
            .notes
            .iter()
            .map(|note| format!("- {}\n", escaped(note)))
            .collect::<String>()
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_name_opens_a_list_or_a_block_of_code() {
        let names = ["1. x", "12) x", "- x", "+ x", "    x", "1.5", "-2"];
        let expected = [r"1\. x", r"12\) x", r"\- x", r"\+ x", "x", "1.5", "-2"];
        assert_eq!(names.map(super::escaped), expected);
    }
}
