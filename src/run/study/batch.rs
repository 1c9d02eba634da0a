//! A study's runs, computed in the background.

use super::error::StudyError;
use super::plan::Study;
use super::summary::Target;
use crate::game::GameError;
use crate::play::Iteration;
use crate::run::work::{Failure, Job, News, Work, lanes};
use crate::run::{Recipe, Wake};
use crate::solver::Progress;
use crate::solver::{Evaluations, Executor, SolverOutcome};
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

/// How far a study takes each run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Depth {
    /// Through the polish and the bound.
    Whole,
    /// To the end of the swarm, whose best is checked. It may end as soon as that reaches a proved optimum.
    Swarm(Option<Target>),
}

/// One finished run of a study.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub gains: Vec<Gain>,
    /// With only its first solution.
    pub outcome: SolverOutcome,
    pub solution_count: usize,
    /// The leader's evaluations before the polish.
    pub spent: u64,
}

impl Trial {
    pub fn run(recipe: &Recipe, depth: Depth, executor: &Executor) -> Result<Self, GameError> {
        let mut gains = Vec::<Gain>::new();
        let mut spent = 0;
        let mut solver = recipe.solver(executor)?;
        let mut optimum = match depth {
            Depth::Swarm(target) => target.filter(|it| it.is_proved),
            Depth::Whole => None,
        };
        let mut outcome = loop {
            let Some(Iteration { frame, .. }) = recipe.advance(&mut solver)? else {
                break if depth == Depth::Whole {
                    solver.bounded_outcome()
                } else {
                    solver.swarms_outcome()
                };
            };
            let Progress {
                best, evaluations, ..
            } = frame.progress;
            spent = evaluations.leader;
            let Some(best) = best.filter(|&best| gains.last().is_none_or(|last| last.best != best))
            else {
                continue;
            };
            gains.push(Gain {
                iteration: frame.iteration,
                evaluations,
                best,
            });
            if optimum
                .take_if(|optimum| optimum.is_reached_by(best))
                .is_some()
            {
                let outcome = solver.swarms_outcome();
                if outcome.checked_value().is_some() {
                    break outcome;
                }
            }
        };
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
pub(crate) struct Trying(pub Recipe, pub Depth);

impl Job for Trying {
    type Answer = Trial;
    const CAN_WAIT: bool = true;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Trial)) -> Result<(), Failure> {
        answer(Trial::run(&self.0, self.1, executor)?);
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

    /// Why the runs of one cell could not be made, if they could not.
    pub fn error_of(&self, cell: usize) -> Option<&StudyError> {
        let seeds = self.study().seeds;
        let mut results = self.shared.results[cell * seeds..][..seeds].iter();
        results.find_map(|result| result.get()?.as_ref().err())
    }

    pub fn error(&self) -> Option<&StudyError> {
        (0..self.study().cells.len()).find_map(|cell| self.error_of(cell))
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
        let Study {
            cells,
            seeds,
            depth,
            ..
        } = &self.study;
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
        *work = Some(Work::start(
            Trying(recipe, *depth),
            move |news| match news {
                News::Answer(trial) => shared.record(place, Ok(trial)),
                News::Ended(ending) => {
                    ending.unwrap_or_else(|failure| {
                        shared.record(place, Err(StudyError::Run(failure)))
                    });
                    shared.fill(lane);
                }
            },
        ));
    }

    fn record(&self, place: usize, result: Result<Trial, StudyError>) {
        if self.results[place].set(result).is_ok() {
            self.done.fetch_add(1, Ordering::Release);
            (self.wake)();
        }
    }
}
