//! A comparison's table in words, which the terminal, the window, Markdown and LaTeX each set in their own way.

use crate::game::Settings;
use crate::number;
use crate::run::naming;
use crate::run::{Entry, Section, Table};
use std::collections::HashSet;

pub(crate) struct Wording {
    /// Each game's heading, and a row for each contender.
    pub sections: Vec<(String, Vec<[String; 7]>)>,
    /// What the figures and marks mean, a sentence or two each.
    pub notes: Vec<String>,
}

/// Further digits tell something only near the best value.
fn value(value: Option<f64>, section: &Section) -> String {
    let is_near = |value: f64| {
        section
            .target
            .is_none_or(|best| (value - best.value).abs() < 0.1 * best.value.abs())
    };
    value.map_or("none".into(), |value| {
        number::significant(value, if is_near(value) { 7 } else { 3 })
    })
}

fn heading(section: &Section) -> String {
    let aim = if section.game.leader().sign < 0.0 {
        "maximise"
    } else {
        "minimise"
    };
    let yardstick = section
        .target
        .map_or("no equilibrium found".into(), |best| {
            format!("{} {}", best.yardstick(), number::tuple(&[best.value], 7))
        });
    format!("{} ({aim}; {yardstick})", section.title)
}

fn row(table: &Table, section: &Section, entry: &Entry) -> [String; 7] {
    let Entry {
        summary,
        quartiles: [low, median, high],
        ..
    } = *entry;
    let marked = |text: String, test: usize| match entry.judgements {
        Some(judgements) => format!("{text} {}", judgements[test].finding().mark()),
        None => text,
    };
    let name = table.contenders[entry.contender].clone();
    if summary.runs == 0 || entry.refusal.is_some() {
        let mut cells: [String; 7] = Default::default();
        cells[0] = name;
        cells[1] = if entry.refusal.is_some() {
            "cannot play"
        } else {
            "no run yet"
        }
        .into();
        return cells;
    }
    [
        name,
        format!("{}/{}", summary.by_swarm, summary.runs),
        marked(
            value(median, section) + if entry.unchecked > 0 { "†" } else { "" },
            0,
        ),
        format!("{}, {}", value(low, section), value(high, section)),
        marked(
            summary
                .evaluations
                .map_or("never".into(), |count| format!("{count:.0}")),
            1,
        ),
        format!("{:.0}", entry.spent),
        format!(
            "{}/{}{}",
            summary.successes(),
            summary.runs,
            summary.credit()
        ),
    ]
}

/// The settings that all the runs share and that are not their methods' usual ones, such as a budget.
pub(super) fn shared_settings(table: &Table) -> Vec<String> {
    let mut unusual = table
        .entries()
        .map(|entry| unusual_settings(entry.settings));
    let first = unusual.next().unwrap_or_default();
    unusual.fold(first, |mut shared, own| {
        shared.retain(|setting| own.contains(setting));
        shared
    })
}

pub(super) fn unusual_settings(settings: Settings) -> Vec<String> {
    settings.differences(&[Settings::usual(settings.method)], |_| false)
}

/// What the headings and the contenders' names leave out of the runs' recipes.
fn recipe_notes(table: &Table) -> Vec<String> {
    const MOST_CONSTANTS: usize = 30;
    let mut notes = Vec::new();
    let shared = shared_settings(table);
    if !shared.is_empty() {
        notes.push(format!("Every run has {}.", shared.join(", ")));
    }
    let mut told = HashSet::new();
    for section in table
        .sections
        .iter()
        .filter(|section| told.insert(section.game.name()))
    {
        let is_stated = |(name, _): &(String, f64)| section.title.contains(&format!(", {name} = "));
        let mut others = naming::constants(&section.game, |constant| !is_stated(constant));
        if others.len() > MOST_CONSTANTS {
            let more = others.drain(MOST_CONSTANTS..).len();
            others.push(format!("and {more} more"));
        }
        if !others.is_empty() {
            notes.push(format!("{} has {}.", section.title, others.join(", ")));
        }
    }
    notes
}

impl Wording {
    /// Each column's name, and what it holds.
    pub const COLUMNS: [(&str, &str); 7] = [
        ("Contender", "Only what differs is named."),
        (
            "Alone",
            "Runs whose swarm, before any polish, came within 0.01% of the proved optimum, or where there is none, of the best value found.",
        ),
        ("Median", "Of the swarm's own value, before the polish."),
        ("Quartiles", "Of the swarm's own value, before the polish."),
        (
            "To get there",
            "The median of the leader evaluations until the swarm got that near, where it did.",
        ),
        (
            "Spent",
            "The median of the leader evaluations that the swarm made in all.",
        ),
        (
            "In the end",
            "Runs that ended in a checked equilibrium that near, after the polish. \"By the bound\" counts those that the method \
        missed and the bound's search put right.",
        ),
    ];

    pub fn of(table: &Table) -> Self {
        let section = |section: &Section| {
            (
                heading(section),
                section
                    .entries
                    .iter()
                    .map(|entry| row(table, section, entry))
                    .collect(),
            )
        };
        let mut notes = vec![format!(
            "{} seeds each. Alone: runs whose swarm, before any polish, came within 0.01% of the proved optimum, or where \
             there is none, of the best value found. The median and quartiles are of the swarm's own value. To get there \
             and Spent are medians of leader evaluations, the first over the runs that got there. In the end: runs that \
             ended in a checked equilibrium that near; those \"by the bound\" were missed by the method and put right by \
             the bound's search.",
            table.seeds
        )];
        if !table.is_whole() {
            notes.insert(
                0,
                "Partial: the study was stopped, so some seeds are missing and nothing is tested."
                    .into(),
            );
        }
        notes.extend(recipe_notes(table));
        notes.extend(Self::warnings(table).into_iter().chain(Self::key(table)));
        for (contender, name) in table.contenders.iter().enumerate() {
            let [by_value, by_evaluations] = table
                .tally(contender)
                .map(|[better, worse, same]| format!("{better}/{worse}/{same}"));
            if table.sections.len() > 1 && table.tally(contender) != [[0; 3]; 2] {
                notes.push(format!(
                    "{name}, +/−/≈: {by_value} by value, {by_evaluations} by evaluations."
                ));
            }
        }
        Self {
            sections: table.sections.iter().map(section).collect(),
            notes,
        }
    }

    /// What the dagger means if there is one, and why a contender could not play.
    pub fn warnings(table: &Table) -> Vec<String> {
        let dagger = "† Some runs failed the check. Their values may be impossible, and rank last in the tests.";
        let dagger = table
            .entries()
            .any(|entry| entry.unchecked > 0)
            .then(|| dagger.to_owned());
        let refusals: indexmap::IndexSet<_> = table
            .entries()
            .filter_map(|entry| entry.refusal.clone())
            .collect();
        dagger.into_iter().chain(refusals).collect()
    }

    /// What the marks mean, if there are any.
    pub fn key(table: &Table) -> Option<String> {
        let tests = table.judgements().count();
        (tests > 0).then(|| {
            format!(
                "Against {}: + better, − worse, ≈ no different (Wilcoxon's signed-rank test, paired by seed, at 5% with \
                 Holm's correction for {tests} tests; values within 0.01% of the best tie, and a run that never \
                 gets there ranks last).",
                table.contenders[table.baseline]
            )
        })
    }
}
