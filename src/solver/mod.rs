//! The nesting: a leader's swarm in which every particle gets the followers' answer to its own x.

mod archive;
mod branch;
mod climb;
mod conditions;
mod coupled;
mod efficient;
mod finish;
mod frame;
mod joint;
mod model;
mod outcome;
mod particle;
mod polish;
mod respond;
mod survey;
mod swarms;
#[cfg(test)]
mod tests;
mod theta;

pub(crate) use frame::{Answered, Frame, Progress};
pub(crate) use model::{Executor, Model};
pub use outcome::{Deviation, Evaluations, Outcome, Solution, Verdict};
pub(crate) use survey::Reading;
pub(crate) use swarms::{Origin, Replay};

use crate::game::{Game, GameError, Method, Settings};
use crate::numeric::{Key, median};
use crate::swarm::{Swarm, inertia, off_line};
use archive::Archive;
use respond::Answer;
use std::sync::Arc;
use std::time::Instant;

/// Particles × unknowns in one iteration, which is what a run's memory grows with.
const LARGEST_ITERATION: usize = 4_000_000;

/// Why the leader's swarm stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached T2 iterations.
    IterationLimit,
    /// A window of iterations gained less than the precision.
    Stalled,
    /// The leader has no variable.
    NothingToChoose,
}

/// One run of the nested swarms. It only steps; the loop is the caller's.
///
/// The same game, settings and seed give the same run on any number of threads.
#[derive(Clone, Debug)]
pub struct Solver {
    model: Arc<Model>,
    executor: Executor,
    settings: Settings,
    seed: u64,
    swarm: Swarm,
    iteration: usize,
    best: Option<(Arc<Answer>, Origin)>,
    archive: Archive,
    /// The best cost and the iteration at the last gain worth the name.
    last_gain: (Option<f64>, usize),
    /// How widely the first swarm's payoffs were spread.
    payoff_spread: Option<f64>,
    /// The mean of the best so far, and over how many iterations.
    off_line: (f64, usize),
    /// Whether a confirmation has overturned a particle's quick answer.
    was_overturned: bool,
    /// Whether so little is feasible that particles are pulled onto the feasible set.
    is_thin: bool,
    evaluations: Evaluations,
    seconds: f64,
}

impl Solver {
    /// A run that has not yet taken a step. Fails if a setting is out of range.
    pub fn new(game: &Game, settings: Settings, seed: u64) -> Result<Self, GameError> {
        Self::with_model(Model::new(game), settings, seed, Executor::new(true))
    }

    pub(crate) fn with_model(
        model: Arc<Model>,
        settings: Settings,
        seed: u64,
        executor: Executor,
    ) -> Result<Self, GameError> {
        let mut swarm = Swarm::default();
        swarm.restart(&model.space, Key::new(seed).child(0), true);
        let mut solver = Self {
            archive: Archive::new(&model.space),
            model,
            executor,
            settings,
            seed,
            swarm,
            iteration: 0,
            best: None,
            last_gain: (None, 0),
            payoff_spread: None,
            off_line: (0.0, 0),
            was_overturned: false,
            is_thin: false,
            evaluations: Evaluations::default(),
            seconds: 0.0,
        };
        solver.set_settings(settings)?;
        Ok(solver)
    }

    /// Changes the settings from the next iteration on. The method cannot change once the run has begun.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), GameError> {
        settings.validate().map_err(GameError::new)?;
        if self.iteration > 0 && settings.method != self.settings.method {
            return Err(GameError::new("The method cannot change in the middle of a run."));
        }
        let (particles, unknowns) = (settings.swarm_size + settings.newcomers, self.model.joint.point_length);
        if particles * unknowns > LARGEST_ITERATION {
            let most = LARGEST_ITERATION / unknowns;
            return Err(GameError::new(format!(
                "For a game this large, `swarm_size` plus `newcomers` may be up to {most}."
            )));
        }
        if settings != self.settings {
            // New settings get a whole window in which to show a gain.
            self.last_gain.1 = self.iteration;
        }
        self.settings = settings;
        Ok(())
    }

    /// Takes one iteration of the leader's swarm, unless it has stopped. Returns whether it took one.
    pub fn step(&mut self) -> bool {
        self.advance().is_some()
    }

    /// Why the swarm has stopped, if it has.
    pub fn stop(&self) -> Option<Stop> {
        let window = match self.settings.method {
            Method::Refined => (20 + 5 * self.model.space.len()).min(60),
            Method::Paper => 20,
        };
        if self.iteration >= self.settings.leader_iterations {
            Some(Stop::IterationLimit)
        } else if self.iteration > 0 && self.model.space.is_empty() {
            Some(Stop::NothingToChoose)
        } else {
            (self.settings.precision > 0.0 && self.iteration >= self.last_gain.1 + window).then_some(Stop::Stalled)
        }
    }

    /// The iterations taken so far.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// The leader's payoff at its swarm's best, once a feasible point is known.
    pub fn best_value(&self) -> Option<f64> {
        self.swarm.best().1.feasible_cost().map(|cost| self.model.game.leader().payoff(cost))
    }

    /// The same run, continued by another executor.
    pub(crate) fn handed_to(&self, executor: &Executor) -> Self {
        Self { executor: executor.clone(), ..self.clone() }
    }

    /// Roughly how many bytes a copy holds.
    pub(crate) fn bytes(&self) -> usize {
        8 * self.archive.answers().len() * (12 + 2 * self.model.joint.point_length)
            + 8 * self.swarm.count() * (12 + 3 * self.model.space.len())
    }

    fn key(&self) -> Key {
        Key::new(self.seed).child(1).child(self.iteration)
    }

    /// As `step`, with the iteration's record.
    pub(crate) fn advance(&mut self) -> Option<Frame> {
        if self.stop().is_some() || self.executor.is_cancelled() {
            return None;
        }
        let started = Instant::now();
        self.swarm.trace = Some(Default::default());
        self.swarm.advance(&self.settings, inertia(&self.settings, self.iteration, self.settings.leader_iterations));
        self.iteration += 1;
        let (answers, confirmed) = self.score_particles();
        self.swarm.select();
        self.swarm.recall();
        self.note_progress();

        let (own, all) = (self.model.space.len(), self.model.game.variables().len());
        let trace = self.swarm.trace.take()?;
        let best = self.best_value();
        let frame = Frame {
            iteration: self.iteration,
            settings: self.settings,
            key: self.key(),
            replies: answers.iter().flat_map(|answer| &answer.point[own..all]).copied().collect(),
            confirmed,
            best: self
                .best
                .as_ref()
                .map(|(best, origin)| Answered { variables: best.point[..all].to_vec(), origin: *origin }),
            progress: Progress {
                best,
                off_line: best.map(|_| self.off_line.0),
                diversity: trace.diversity,
                evaluations: self.evaluations,
            },
            trace,
        };
        self.seconds += started.elapsed().as_secs_f64();
        Some(frame)
    }

    fn note_progress(&mut self) {
        let (Some(cost), Some(payoff)) = (self.swarm.best().1.feasible_cost(), self.best_value()) else { return };
        self.off_line = (off_line(self.off_line.0, self.off_line.1 + 1, payoff), self.off_line.1 + 1);
        let above_best = self.swarm.scores.iter().filter_map(|score| Some(score.feasible_cost()? - cost));
        self.payoff_spread = self.payoff_spread.or_else(|| median(above_best.filter(|gap| *gap > 0.0)));
        let unit = match self.settings.method {
            Method::Paper => 1.0,
            // No unit of payoff may matter, and a vast range makes the first spread vast too.
            Method::Refined => {
                0.01 * self.payoff_spread.unwrap_or(0.0).min(cost.abs() + 1.0 / self.model.leader_weights[0])
            }
        };
        if self.last_gain.0.is_none_or(|mark| cost < mark - self.settings.precision * unit) {
            self.last_gain = (Some(cost), self.iteration);
        }
    }
}
