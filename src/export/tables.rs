//! Runs and studies as rows, and rows as CSV.

use crate::files::{FileError, write_atomically};
use crate::game::Setting;
use crate::run::{Batch, Run, Runs, Target, Trial};
use crate::solver::{Outcome, Solution};
use indexmap::IndexSet;
use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

pub(crate) type Row = Vec<String>;

/// Excel reads UTF-8 only after a byte-order mark, which a script would take for part of the first column's name.
/// So only a file with this ending gets one.
pub(crate) const EXCEL_ENDING: &str = ".excel.csv";
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Text that a spreadsheet would run as a formula gets an apostrophe in front. One that splits on `;` or tabs
/// does not see a comma-separated cell's quotes, so it starts a cell after each of those and each line break too.
pub(super) fn text(value: &str) -> String {
    let guarded = |(index, cell): (usize, &str)| {
        let start = cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
            || (index == 0 && cell.starts_with(['\t', '\r']));
        if is_formula {
            format!("'{cell}")
        } else {
            cell.to_owned()
        }
    };
    value
        .split_inclusive([';', '\t', '\r', '\n'])
        .enumerate()
        .map(guarded)
        .collect()
}

/// Exact, and empty where there is none.
pub(super) fn number(value: impl Into<Option<f64>>) -> String {
    value.into().map(crate::game::exact).unwrap_or_default()
}

/// `fixed`, then the game's own names, each with a prefix if another column has that name.
pub(super) fn header<'a>(fixed: &[&str], names: impl Iterator<Item = &'a str>) -> Row {
    let own = names.map(|name| {
        if fixed.contains(&name) {
            format!("game.{name}")
        } else {
            text(name)
        }
    });
    fixed
        .iter()
        .map(|&column| column.to_owned())
        .chain(own)
        .collect()
}

/// Adds a column for each definition, with a prefix if another column has its name.
fn add_definitions<'a>(columns: &mut Row, names: impl Iterator<Item = &'a str>) {
    let taken: HashSet<String> = columns.iter().cloned().collect();
    columns.extend(names.map(|name| match taken.contains(name) {
        true => format!("definition.{name}"),
        false => text(name),
    }));
}

fn variable_names(run: &Run) -> impl Iterator<Item = &str> {
    run.game()
        .variables()
        .iter()
        .map(|variable| variable.name.as_str())
}

pub(crate) fn write_to(
    writer: &mut dyn Write,
    rows: impl IntoIterator<Item = Row>,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(writer);
    rows.into_iter()
        .try_for_each(|row| writer.write_record(row))?;
    writer.flush()
}

pub(crate) fn write(path: &Path, rows: impl IntoIterator<Item = Row>) -> Result<(), FileError> {
    write_atomically(path, |writer| {
        if is_for_excel(path) {
            writer.write_all(BYTE_ORDER_MARK)?;
        }
        write_to(writer, rows)
    })
}

pub(crate) fn is_for_excel(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.ends_with(EXCEL_ENDING)
}

pub(super) fn curves(run: &Run) -> impl Iterator<Item = Row> {
    let columns = [
        "iteration",
        "best",
        "off_line",
        "diversity",
        "leader_evaluations",
        "follower_evaluations",
    ];
    let rows = run.curve.iter().enumerate().map(|(index, progress)| {
        let counts = [progress.evaluations.leader, progress.evaluations.followers]
            .map(|count| count.to_string());
        [
            (index + 1).to_string(),
            number(progress.best),
            number(progress.off_line),
            number(progress.diversity),
        ]
        .into_iter()
        .chain(counts)
        .collect()
    });
    std::iter::once(header(&columns, std::iter::empty())).chain(rows)
}

pub(super) fn particles(run: &Run) -> impl Iterator<Item = Row> {
    let columns = [
        "iteration",
        "particle",
        "newcomer",
        "fate",
        "chance",
        "leader_value",
    ];
    let rows = run.frames().iter().flat_map(move |frame| {
        (0..frame.trace.count()).map(move |particle| {
            let trace = &frame.trace;
            let mover = run.game_at(frame.iteration).game.leader();
            let facts = [
                frame.iteration.to_string(),
                (particle + 1).to_string(),
                (particle >= trace.size()).to_string(),
                trace.fate(particle).word().to_owned(),
                number(trace.chances[particle]),
                number(
                    trace.scores[particle]
                        .feasible_cost()
                        .map(|cost| mover.payoff(cost)),
                ),
            ];
            let point = frame.particle(particle).variables;
            let is_feasible = trace.scores[particle].is_feasible();
            let defined = run.game().definition_values(&point).into_iter();
            let defined = defined.map(|value| number(value.filter(|_| is_feasible)));
            facts
                .into_iter()
                .chain(point.into_iter().map(number))
                .chain(defined)
                .collect()
        })
    });
    let mut columns = header(&columns, variable_names(run));
    let definitions = run.game().definitions().iter();
    add_definitions(
        &mut columns,
        definitions.map(|definition| &*definition.name),
    );
    std::iter::once(columns).chain(rows)
}

const LEADER_COLUMNS: [&str; 2] = ["leader_bound", "leader_proof"];

fn leader_cells<Players>(outcome: &Outcome<Players>) -> [String; 2] {
    [
        number(outcome.leader_bound),
        outcome
            .leader_proof
            .map_or("", |proof| proof.key())
            .to_owned(),
    ]
}

pub(super) fn solutions(run: &Run) -> Vec<Row> {
    let mut columns = header(
        &[
            "game",
            "verdict",
            "set",
            "leader_value",
            "followers_total",
            "followers_gap",
            "welfare",
        ],
        variable_names(run),
    );
    let cast = run.game().cast();
    let (leaders, followers) = cast.players.split_at(cast.leaders);
    // One leader's value has its column, and scripts count on there being no more.
    let leaders = if leaders.len() > 1 { leaders } else { &[] };
    for player in followers.iter().chain(leaders) {
        columns.extend(["value", "regret"].map(|what| text(&format!("{} {what}", player.name))));
    }
    for column in LEADER_COLUMNS {
        // The game's names were there first, so they keep theirs.
        let is_taken = columns.iter().any(|known| known == column);
        columns.push(if is_taken {
            format!("run.{column}")
        } else {
            column.into()
        });
    }
    let definitions = run.game().definitions().iter();
    add_definitions(
        &mut columns,
        definitions.map(|definition| &*definition.name),
    );
    let mut rows = vec![columns];
    let Some(outcome) = &run.outcome else {
        return rows;
    };
    let outcome = &outcome.as_written(run.game());
    for (index, solution) in outcome.rows().enumerate() {
        let Solution {
            leader_value,
            followers_total,
            followers_gap,
            welfare,
            ..
        } = *solution;
        let set = if index >= outcome.solutions.len() {
            "set aside"
        } else {
            outcome.checked_value().map_or("failed", |_| "efficient")
        };
        let of_leaders = solution.leader_values.iter().zip(&solution.leader_regrets);
        let players = solution.follower_values.iter().zip(&solution.regrets);
        let players = players.chain(of_leaders.take(leaders.len()));
        let players = players.flat_map(|(value, regret)| [*value, *regret]);
        let numbers = [leader_value, followers_total, followers_gap, welfare]
            .into_iter()
            .chain(solution.point())
            .chain(players);
        rows.push(
            [
                text(&outcome.game),
                outcome.verdict.key().into(),
                set.into(),
            ]
            .into_iter()
            .chain(numbers.map(number))
            .chain(leader_cells(outcome))
            .chain(solution.definitions.values().copied().map(number))
            .collect(),
        );
    }
    rows
}

/// The settings whose columns come before the result's. Scripts count on their places, so all others come last.
const FIRST_SETTINGS: [Setting; 9] = [
    Setting::WMax,
    Setting::WMin,
    Setting::C1,
    Setting::C2,
    Setting::Newcomers,
    Setting::SwarmSize,
    Setting::FollowerIterations,
    Setting::LeaderIterations,
    Setting::Precision,
];

/// The settings whose columns follow the variables'.
const MIDDLE_SETTINGS: [Setting; 8] = [
    Setting::Cloning,
    Setting::LeaderBudget,
    Setting::CrossoverChance,
    Setting::CrossoverIndex,
    Setting::MutationIndex,
    Setting::Mutations,
    Setting::DifferentialWeight,
    Setting::CrossoverRate,
];

fn last_settings() -> impl Iterator<Item = Setting> {
    Setting::ALL
        .into_iter()
        .filter(|setting| !FIRST_SETTINGS.contains(setting) && !MIDDLE_SETTINGS.contains(setting))
}

const RESULT_COLUMNS: [&str; 11] = [
    "verdict",
    "leader_value",
    "swarm_value",
    "success",
    "swarm_success",
    "evaluations_to_best",
    "solutions",
    "iterations",
    "leader_evaluations",
    "follower_evaluations",
    "seconds",
];

fn trial_row(
    trial: &Trial,
    target: Option<Target>,
    contender: &str,
    names: &IndexSet<&str>,
) -> Row {
    let outcome = &trial.outcome;
    let reached = target.and_then(|target| target.evaluations_to_reach(trial));
    let solution = outcome.solutions.first();
    let mut row = vec![
        text(&outcome.game),
        outcome.seed.to_string(),
        outcome.method.key(),
    ];
    row.extend(FIRST_SETTINGS.map(|setting| number(outcome.settings.get(setting))));
    row.extend([
        outcome.verdict.key().to_owned(),
        number(solution.map(|solution| solution.leader_value)),
        number(outcome.swarm_value),
        target
            .is_some_and(|target| target.is_met_by(trial))
            .to_string(),
        reached.is_some().to_string(),
        number(reached.map(|count| count as f64)),
        trial.solution_count.to_string(),
        outcome.iterations.to_string(),
        outcome.evaluations.leader.to_string(),
        outcome.evaluations.followers.to_string(),
        number(outcome.seconds),
    ]);
    let value = |name: &str| {
        outcome
            .constants
            .get(name)
            .or_else(|| solution?.variables.get(name))
            .copied()
    };
    row.extend(names.iter().map(|name| number(value(name))));
    row.extend(MIDDLE_SETTINGS.map(|setting| number(outcome.settings.get(setting))));
    row.extend([
        text(contender),
        outcome.proof.map_or("", |proof| proof.key()).to_owned(),
    ]);
    row.extend(leader_cells(outcome));
    row.extend([
        outcome.found_by_bound.to_string(),
        target.map_or("", |target| target.yardstick()).to_owned(),
        number(target.map(|target| target.value)),
    ]);
    row
}

/// One row for each finished run of `batch`.
pub(crate) fn trials_of(batch: &Batch) -> Vec<Row> {
    trials(&Runs::of(batch))
}

/// One row for each run. Every constant, variable and definition of their games has a column.
pub(crate) fn trials(runs: &[Runs]) -> Vec<Row> {
    let mut names = IndexSet::new();
    for Runs { game, .. } in runs {
        names.extend(game.spec().constants.iter().map(|(name, _)| name.as_str()));
        names.extend(
            game.variables()
                .iter()
                .map(|variable| variable.name.as_str()),
        );
    }
    let settings = FIRST_SETTINGS.map(|setting| setting.info().key);
    let mut columns = header(
        &[&["game", "seed", "method"][..], &settings, &RESULT_COLUMNS].concat(),
        names.iter().copied(),
    );
    // Here the game's names were first, so they keep theirs.
    let unique = |column: &str| {
        if names.contains(column) {
            format!("run.{column}")
        } else {
            column.into()
        }
    };
    let last = MIDDLE_SETTINGS
        .into_iter()
        .map(|setting| setting.info().key)
        .chain(["contender", "proof"])
        .chain(LEADER_COLUMNS)
        .chain(["found_by_bound", "yardstick", "best"]);
    columns.extend(last.map(unique));
    let definitions = runs.iter().flat_map(|runs| runs.game.definitions());
    let definitions: IndexSet<&str> = definitions.map(|definition| &*definition.name).collect();
    add_definitions(&mut columns, definitions.iter().copied());
    // The setting T1 has the first column of this name.
    let keys = last_settings().map(|setting| setting.info().key);
    for key in keys.chain(["follower_iterations"]) {
        let is_taken = columns.iter().any(|column| column == key);
        columns.push(if is_taken {
            format!("run.{key}")
        } else {
            key.into()
        });
    }
    let mut rows = vec![columns];
    for Runs {
        contender,
        target,
        trials,
        ..
    } in runs
    {
        for trial in trials {
            let mut row = trial_row(trial, *target, contender, &names);
            let solution = trial.outcome.solutions.first();
            let value = |name: &&str| *solution?.definitions.get(*name)?;
            row.extend(definitions.iter().map(value).map(number));
            let settings = trial.outcome.settings;
            row.extend(last_settings().map(|setting| number(settings.get(setting))));
            row.push(number(trial.outcome.follower_iterations));
            rows.push(row);
        }
    }
    rows
}
