//! `ipso study`: the rows and the table go to files or standard output, and progress and a summary to standard error.

use super::interrupt;
use super::progress::Progress;
use super::report::comparison;
use super::setup::{Failure, OrderFlag, Setup, assignment, print, warn};
use crate::export::comparison::{self, Notation};
use crate::export::tables;
use crate::game::{Game, Setting};
use crate::run::{Batch, Knob, Label, Recipe, Study, Table, Wake};
use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub(super) struct Compare {
    /// Game files, presets' names, or - for standard input
    #[arg(value_name = "GAME", required = true)]
    games: Vec<PathBuf>,
    #[command(flatten)]
    setup: Setup,
    #[command(flatten)]
    order: OrderFlag,
    /// How many seeds each combination runs, counting up from --seed
    #[arg(long, value_name = "N")]
    seeds: usize,
    /// Give every run this many leader evaluations, so that contenders are compared at equal cost
    #[arg(long, value_name = "E", value_parser = clap::value_parser!(u32).range(1..))]
    evaluations: Option<u32>,
    /// Values to try for a setting, a constant or `method`
    #[arg(long, value_name = "NAME=V1,V2,...")]
    vary: Vec<String>,
    /// A method and settings to compare, with a name in front if you like: "Plain PSO: refined, Q=0"
    #[arg(long, value_name = "[NAME:]CHANGE,...")]
    contender: Vec<String>,
    /// The contender that the others are tested against, by its name or its number [default: the first]
    #[arg(long, value_name = "CONTENDER")]
    baseline: Option<String>,
    /// Where to write one row a run [default: standard output, unless there is a --table]
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Where to write the table of contenders by games, as .csv, .md or .tex
    #[arg(long, value_name = "FILE")]
    table: Vec<PathBuf>,
}

/// `base` as a `--contender` changes it, and the contender's name.
fn contender(text: &str, base: &Recipe) -> Result<(Recipe, String), Failure> {
    let (name, changes) = text.rsplit_once(':').unwrap_or(("", text));
    let mut recipe = base.clone();
    let mut described = Vec::new();
    for change in changes
        .split(',')
        .filter(|change| !change.trim().is_empty())
    {
        let (knob, value) = if change.contains('=') {
            assignment(change, &base.game.game)?
        } else {
            (Knob::Method, change)
        };
        if let Knob::Constant(name) = knob {
            return Err(format!(
                "`{name}` is a constant of the game, which all contenders share. Use --vary."
            )
            .into());
        }
        let value = knob.parse_value(value)?;
        knob.apply(&mut recipe, value)?;
        described.push(knob.describe(value));
    }
    Ok((
        recipe,
        if name.trim().is_empty() {
            described.join(", ")
        } else {
            name.trim().into()
        },
    ))
}

impl Compare {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        self.check_outputs()?;
        self.setup.start_threads()?;
        let study = self.study()?;
        let baseline = self
            .baseline
            .as_deref()
            .map_or(Ok(0), |name| study.contender_named(name))?;
        let batch = run_with_progress(study);
        if let Some(error) = batch.error() {
            return Err(error.clone().into());
        }
        let table = Table::of(&batch, baseline);
        let rows = || tables::trials_of(&batch);
        // One file that cannot be written does not cost the others.
        let mut written: Vec<Result<(), Failure>> = Vec::new();
        match &self.csv {
            Some(path) => written.push(tables::write(path, rows()).map_err(Failure::from)),
            None if self.table.is_empty() => {
                written.push(print(|out| tables::write_to(out, rows())))
            }
            None => {}
        }
        written.extend(
            self.table
                .iter()
                .map(|path| Ok(comparison::write(&table, path).map(warn)?)),
        );
        eprint!("{}", comparison(&table));
        written.into_iter().collect::<Result<(), _>>()?;
        Ok(match batch.progress() {
            (done, all) if done < all => {
                interrupt::stopped(&format!("The results are partial: {done} of {all} runs."))
            }
            _ => ExitCode::SUCCESS,
        })
    }

    /// Better found out now than after the runs.
    fn check_outputs(&self) -> Result<(), Failure> {
        let outputs = self.csv.iter().chain(&self.table);
        self.setup.check_outputs(&self.games, outputs)?;
        let is_file = |path: &&PathBuf| path.is_file() || !path.exists();
        if let Some(both) = self
            .csv
            .iter()
            .filter(is_file)
            .find(|rows| self.table.contains(rows))
        {
            return Err(format!(
                "{} cannot hold both the rows and the table.",
                both.display()
            )
            .into());
        }
        Ok(self
            .table
            .iter()
            .try_for_each(|path| Notation::of(path).map(drop))?)
    }

    fn study(&self) -> Result<Study, Failure> {
        let mut seen = HashSet::new();
        if let Some(path) = self.games.iter().find(|path| !seen.insert(*path)) {
            return Err(format!("{} is given twice.", path.display()).into());
        }
        let games: Vec<Game> = self
            .games
            .iter()
            .map(|name| self.order.apply(self.setup.load(name)?))
            .collect::<Result<_, _>>()?;
        let mut cells = Vec::new();
        for (path, game) in self.games.iter().zip(&games) {
            let is_unique = games
                .iter()
                .filter(|other| other.name() == game.name())
                .count()
                == 1;
            let name = if is_unique {
                game.name().into()
            } else {
                format!("{}, {}", game.name(), path.display())
            };
            let named = |failure| {
                if games.len() > 1 {
                    format!("{}: {failure}", path.display()).into()
                } else {
                    failure
                }
            };
            cells.extend(self.cells(game, &name).map_err(named)?);
            // Too many are refused before more are made.
            Study::allow(cells.len().saturating_mul(self.seeds))?;
        }
        Ok(Study::of(cells, self.seeds)?)
    }

    /// Each contender with each combination of values, on one game.
    fn cells(&self, game: &Game, name: &str) -> Result<Vec<(Recipe, Label)>, Failure> {
        let mut base = self.setup.recipe(game.clone())?;
        let mut axes = Vec::<(Knob, Vec<f64>)>::new();
        if let Some(evaluations) = self.evaluations {
            Knob::Setting(Setting::LeaderBudget).apply(&mut base, f64::from(evaluations))?;
        }
        for text in &self.vary {
            let (knob, values) = assignment(text, game)?;
            if axes.iter().any(|(known, _)| *known == knob) {
                return Err(format!(
                    "`{text}` varies what an earlier --vary does. Give all its values in one."
                )
                .into());
            }
            let values = values
                .split(',')
                .map(|value| knob.parse_value(value))
                .collect::<Result<_, _>>()?;
            axes.push((knob, values));
        }
        let mut cells: Vec<(Recipe, Label)> = Vec::new();
        for text in self
            .contender
            .iter()
            .map(String::as_str)
            .chain(self.contender.is_empty().then_some(""))
        {
            let (recipe, contender) = contender(text, &base)?;
            let grid = Study::around(
                recipe,
                Label {
                    game: name.into(),
                    contender,
                },
                axes.clone(),
                self.seeds,
            )?;
            if cells.iter().any(|(_, label)| *label == grid.labels[0]) {
                return Err(
                    format!("Two contenders are called `{}`.", grid.labels[0].contender).into(),
                );
            }
            cells.extend(grid.cells.into_iter().zip(grid.labels));
        }
        Ok(cells)
    }
}

/// After Ctrl-C the batch holds the runs that were done.
fn run_with_progress(study: Study) -> Batch {
    interrupt::listen();
    let waiter = std::thread::current();
    let batch = Batch::start(study, &(Arc::new(move || waiter.unpark()) as Wake));
    let progress = Progress::counting(batch.progress().1, "runs");
    while batch.is_running() && !interrupt::has_come() {
        let (done, all) = batch.progress();
        progress.set(done, all);
        std::thread::park_timeout(interrupt::POLL);
    }
    batch.cancel();
    batch
}
