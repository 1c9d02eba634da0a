//! A study's runs, computed in the background.

use super::error::StudyError;
use super::plan::Study;
use crate::game::GameError;
use crate::run::work::{Failure, Job, News, Work, lanes};
use crate::run::{Recipe, Wake};
use crate::solver::{Evaluations, Executor, Outcome};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use web_time::{Duration, Instant};

/// The swarm's best at an iteration in which it changed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Gain {
    pub iteration: usize,
    pub evaluations: Evaluations,
    pub best: f64,
}

/// One finished run of a study.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub gains: Vec<Gain>,
    /// With only its first solution.
    pub outcome: Outcome,
    pub solution_count: usize,
    /// The leader's evaluations before the polish.
    pub spent: u64,
}

impl Trial {
    pub fn run(recipe: &Recipe, executor: &Executor) -> Result<Self, GameError> {
        let mut gains = Vec::<Gain>::new();
        let mut spent = 0;
        let mut outcome = recipe.solve(executor, |frame| {
            spent = frame.progress.evaluations.leader;
            let changed = frame
                .progress
                .best
                .filter(|&best| gains.last().is_none_or(|last| last.best != best));
            gains.extend(changed.map(|best| Gain {
                iteration: frame.iteration,
                evaluations: frame.progress.evaluations,
                best,
            }));
        })?;
        let solution_count = outcome.solutions.len();
        outcome.solutions.truncate(1);
        outcome.set_aside.clear();
        Ok(Self {
            gains,
            outcome,
            solution_count,
            spent,
        })
    }
}

/// The job of one run of a study.
#[derive(Serialize, Deserialize)]
pub(crate) struct Trying(pub Recipe);

impl Job for Trying {
    type Answer = Trial;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Trial)) -> Result<(), Failure> {
        answer(Trial::run(&self.0, executor)?);
        Ok(())
    }
}

struct Shared {
    study: Study,
    results: Vec<OnceLock<Result<Trial, StudyError>>>,
    taken: AtomicUsize,
    done: AtomicUsize,
    /// The runs under way, one in each lane. A cancelled study has no lanes.
    lanes: Mutex<Vec<Option<Work>>>,
    wake: Wake,
}

/// A study under way. Dropping it cancels it.
pub(crate) struct Batch {
    shared: Arc<Shared>,
    started: Instant,
}

impl Batch {
    pub fn start(study: Study, wake: &Wake) -> Self {
        let results = (0..study.cells.len() * study.seeds)
            .map(|_| OnceLock::new())
            .collect();
        // Work of its own, so that the run on screen never queues behind a study.
        let count = lanes();
        let wake = wake.clone();
        let lanes = Mutex::new((0..count).map(|_| None).collect());
        let shared = Arc::new(Shared {
            study,
            results,
            taken: 0.into(),
            done: 0.into(),
            lanes,
            wake,
        });
        (0..count).for_each(|lane| shared.fill(lane));
        Self {
            shared,
            started: Instant::now(),
        }
    }

    pub fn study(&self) -> &Study {
        &self.shared.study
    }

    /// How many runs are done, and of how many.
    pub fn progress(&self) -> (usize, usize) {
        (
            self.shared.done.load(Ordering::Acquire),
            self.shared.results.len(),
        )
    }

    /// Whether every run is done. Only then may a difference be called real or not.
    pub fn is_whole(&self) -> bool {
        self.progress().0 == self.progress().1
    }

    pub fn is_running(&self) -> bool {
        !self.is_whole() && !self.shared.lanes().is_empty()
    }

    pub fn time_left(&self) -> Option<Duration> {
        let (done, all) = self.progress();
        (done > 0).then(|| {
            self.started
                .elapsed()
                .mul_f64((all - done) as f64 / done as f64)
        })
    }

    /// Stops, and keeps the runs that are done.
    pub fn cancel(&self) {
        self.shared.lanes().clear();
    }

    /// The finished runs of one cell, by seed.
    pub fn trials(&self, cell: usize) -> Vec<&Trial> {
        let seeds = self.study().seeds;
        self.shared.results[cell * seeds..][..seeds]
            .iter()
            .filter_map(|result| result.get()?.as_ref().ok())
            .collect()
    }

    pub fn error(&self) -> Option<&StudyError> {
        self.shared
            .results
            .iter()
            .find_map(|result| result.get()?.as_ref().err())
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Shared {
    fn lanes(&self) -> MutexGuard<'_, Vec<Option<Work>>> {
        self.lanes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the next run in `lane`, and at its end the next.
    fn fill(self: &Arc<Self>, lane: usize) {
        let Study { cells, seeds, .. } = &self.study;
        let mut lanes = self.lanes();
        // Seed by seed, so that the whole picture fills in evenly.
        let next = self.taken.fetch_add(1, Ordering::Relaxed);
        let cell = next % cells.len();
        let seed = next / cells.len();
        let Some(work) = lanes.get_mut(lane).filter(|_| seed < *seeds) else {
            return;
        };
        let recipe = Recipe {
            seed: cells[cell].seed.wrapping_add(seed as u64),
            ..cells[cell].clone()
        };
        let shared = self.clone();
        let place = cell * seeds + seed;
        *work = Some(Work::start(Trying(recipe), move |news| match news {
            News::Answer(trial) => shared.record(place, Ok(trial)),
            News::Ended(ending) => {
                ending
                    .unwrap_or_else(|failure| shared.record(place, Err(StudyError::Run(failure))));
                shared.fill(lane);
            }
        }));
    }

    fn record(&self, place: usize, result: Result<Trial, StudyError>) {
        if self.results[place].set(result).is_ok() {
            self.done.fetch_add(1, Ordering::Release);
            (self.wake)();
        }
    }
}
