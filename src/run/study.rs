//! Many runs: a grid of settings or constants, each over the same seeds, computed in the background.

use super::{Recipe, SharedGame, Wake, guarded, spawn_behind};
use crate::game::{Game, Method, Setting};
use crate::number;
use crate::solver::{Evaluations, Executor, Outcome};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

const MOST_RUNS: usize = 100_000;

/// Something that can be set or varied.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Knob {
    Setting(Setting),
    /// 0 is `Refined`, and 1 `Paper`.
    Method,
    Constant(String),
}

impl Knob {
    /// A game's constant comes before a setting of the same name, which `settings.` in front selects.
    pub fn named(name: &str, game: &Game) -> Result<Self, String> {
        let constants = || game.spec().constants.iter().map(|(constant, _)| constant.as_str());
        let key = name.strip_prefix("settings.").unwrap_or(name);
        match Setting::named(key) {
            _ if constants().any(|constant| constant == name) => Ok(Self::Constant(name.to_owned())),
            Some(setting) => Ok(Self::Setting(setting)),
            None if key == "method" => Ok(Self::Method),
            None => Err(format!(
                "`{name}` is not a setting, nor a constant of this game.{}",
                Setting::suggest(name, constants())
            )),
        }
    }

    pub fn parse_value(&self, text: &str) -> Result<f64, String> {
        match self {
            Self::Method => Ok(f64::from(u8::from(text.parse::<Method>()? == Method::Paper))),
            _ => number::parse(text).map_err(|message| format!("{}: {message}", self.key())),
        }
    }

    fn key(&self) -> &str {
        match self {
            Self::Setting(setting) => setting.info().key,
            Self::Method => "method",
            Self::Constant(name) => name,
        }
    }

    pub fn label(&self) -> String {
        match self {
            Self::Setting(setting) => setting.label(),
            Self::Method => "Method".into(),
            Self::Constant(name) => format!("Constant {name}"),
        }
    }

    pub fn apply(&self, recipe: &mut Recipe, value: f64) -> Result<(), String> {
        match self {
            Self::Setting(setting) => recipe.settings.set(*setting, value)?,
            Self::Method => recipe.settings.method = if value == 0.0 { Method::Refined } else { Method::Paper },
            Self::Constant(name) => {
                recipe.game =
                    SharedGame::new(recipe.game.game.with_constant(name, value).map_err(|error| error.to_string())?);
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Study {
    pub axes: Vec<(Knob, Vec<f64>)>,
    /// One for each combination of values; the last axis changes fastest.
    pub cells: Vec<Recipe>,
    /// Each cell runs this many seeds, counting up from its own.
    pub seeds: usize,
}

impl Study {
    pub fn new(base: Recipe, axes: Vec<(Knob, Vec<f64>)>, seeds: usize) -> Result<Self, String> {
        let runs = axes.iter().fold(seeds, |runs, (_, values)| runs.saturating_mul(values.len()));
        if !(1..=MOST_RUNS).contains(&runs) {
            return Err(format!("A study may have from 1 to {MOST_RUNS} runs, and this one has {runs}."));
        }
        let mut cells = vec![base];
        for (knob, values) in &axes {
            let varied = |cell: &Recipe, value| {
                let mut cell = cell.clone();
                knob.apply(&mut cell, value).map(|()| cell)
            };
            cells = cells
                .iter()
                .flat_map(|cell| values.iter().map(|&value| varied(cell, value)))
                .collect::<Result<_, _>>()?;
        }
        Ok(Self { axes, cells, seeds })
    }
}

/// The swarm's best at an iteration in which it changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gain {
    pub iteration: usize,
    pub evaluations: Evaluations,
    pub best: f64,
}

/// One finished run of a study.
#[derive(Debug)]
pub(crate) struct Trial {
    pub gains: Vec<Gain>,
    /// With only its first solution.
    pub outcome: Outcome,
    pub solution_count: usize,
}

impl Trial {
    pub fn run(recipe: &Recipe, executor: &Executor) -> Result<Self, String> {
        let mut gains: Vec<Gain> = Vec::new();
        let outcome = recipe.solve(executor, |frame| {
            let changed = frame.progress.best.filter(|&best| gains.last().is_none_or(|last| last.best != best));
            gains.extend(changed.map(|best| Gain {
                iteration: frame.iteration,
                evaluations: frame.progress.evaluations,
                best,
            }));
        });
        let mut outcome = outcome.map_err(|error| error.to_string())?;
        let solution_count = outcome.solutions.len();
        outcome.solutions.truncate(1);
        outcome.set_aside.clear();
        Ok(Self { gains, outcome, solution_count })
    }
}

struct Shared {
    study: Study,
    results: Vec<OnceLock<Result<Trial, String>>>,
    taken: AtomicUsize,
    done: AtomicUsize,
    executor: Executor,
}

/// A study under way. Dropping it cancels it.
pub(crate) struct Batch {
    shared: Arc<Shared>,
    started: Instant,
}

impl Batch {
    pub fn start(study: Study, wake: &Wake) -> Self {
        let results = (0..study.cells.len() * study.seeds).map(|_| OnceLock::new()).collect();
        let shared =
            Arc::new(Shared { study, results, taken: 0.into(), done: 0.into(), executor: Executor::new(false) });
        // Threads of its own, so that the run on screen never queues behind a study.
        for _ in 0..rayon::current_num_threads() {
            let (shared, wake) = (shared.clone(), wake.clone());
            spawn_behind(move || shared.work(&wake));
        }
        Self { shared, started: Instant::now() }
    }

    pub fn study(&self) -> &Study {
        &self.shared.study
    }

    /// How many runs are done, and of how many.
    pub fn progress(&self) -> (usize, usize) {
        (self.shared.done.load(Ordering::Acquire), self.shared.results.len())
    }

    pub fn is_running(&self) -> bool {
        self.progress().0 < self.progress().1 && !self.shared.executor.is_cancelled()
    }

    pub fn time_left(&self) -> Option<Duration> {
        let (done, all) = self.progress();
        (done > 0).then(|| self.started.elapsed().mul_f64((all - done) as f64 / done as f64))
    }

    /// Stops, and keeps the runs that are done.
    pub fn cancel(&self) {
        self.shared.executor.cancel();
    }

    /// The finished runs of one cell, by seed.
    pub fn trials(&self, cell: usize) -> Vec<&Trial> {
        let seeds = self.study().seeds;
        self.shared.results[cell * seeds..][..seeds].iter().filter_map(|result| result.get()?.as_ref().ok()).collect()
    }

    pub fn error(&self) -> Option<&String> {
        self.shared.results.iter().find_map(|result| result.get()?.as_ref().err())
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Shared {
    fn work(&self, wake: &Wake) {
        let Study { cells, seeds, .. } = &self.study;
        loop {
            // Seed by seed, so that the whole picture fills in evenly.
            let next = self.taken.fetch_add(1, Ordering::Relaxed);
            let (cell, seed) = (next % cells.len(), next / cells.len());
            if seed >= *seeds || self.executor.is_cancelled() {
                return;
            }
            let recipe = Recipe { seed: cells[cell].seed.wrapping_add(seed as u64), ..cells[cell].clone() };
            let trial = guarded(|| Trial::run(&recipe, &self.executor));
            if !self.executor.is_cancelled() && self.results[cell * seeds + seed].set(trial).is_ok() {
                self.done.fetch_add(1, Ordering::Release);
                wake();
            }
        }
    }
}
