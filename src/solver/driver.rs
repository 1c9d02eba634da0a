//! One leader's run: one iteration at a time, then the polish and the check.

use super::budgets::LARGEST_ITERATION;
use super::ending::Ending;
use super::executor::Executor;
use super::frame::{Evaluations, Frame, Progress, Round};
use super::infeasibility::no_solution;
use super::model::Model;
use super::paper::LeaderSwarm;
use super::path::PolishStep;
use super::refusal::refusal;
use super::stall::Stop;
use super::swarms;
use super::upper::Upper;
use super::verdict::check::Checker;
use super::verdict::outcome::{Conclusion, Solution, SolverOutcome};
use crate::certify::Observer;
use crate::game::{GameError, Method, Settings};
use crate::numeric::Key;
use crate::optimiser::Replies;
use crate::optimiser::off_line;
use std::sync::Arc;
use web_time::Instant;

const UNDEFINED_BEST: &str = "A formula is undefined at the best point that the swarm found.";

#[derive(Clone, Debug)]
enum LeadersSearch {
    Paper(Box<LeaderSwarm>),
    Swarms(Box<swarms::LeaderSwarm>),
    Refined(Box<Upper>),
}

impl LeadersSearch {
    fn new(model: &Model, method: Method, seed: u64) -> Result<Self, GameError> {
        if let Some(refusal) = refusal(&model.game, method) {
            return Err(GameError::new(refusal));
        }
        let key = Key::new(seed).child(0);
        Ok(match method.replies() {
            Replies::Published => Self::Paper(Box::new(LeaderSwarm::new(&model.game, key))),
            Replies::Swarmed => Self::Swarms(Box::new(swarms::LeaderSwarm::new(&model.game, key))),
            Replies::Exact => Self::Refined(Box::new(Upper::new(model.lower(), method, key))),
        })
    }
}

/// The nested swarms of one leader and its followers.
#[derive(Clone, Debug)]
pub(crate) struct Nested {
    model: Arc<Model>,
    executor: Executor,
    settings: Settings,
    seed: u64,
    search: LeadersSearch,
    iteration: usize,
    /// The mean of the best so far, over the iterations that had one.
    off_line: f64,
    feasible_iterations: usize,
    evaluations: Evaluations,
    seconds: f64,
}

impl Nested {
    pub const METHOD_IS_FIXED: &str = "The method cannot change in the middle of a run.";

    pub fn new(
        model: Arc<Model>,
        settings: Settings,
        seed: u64,
        executor: Executor,
    ) -> Result<Self, GameError> {
        let search = LeadersSearch::new(&model, settings.method, seed)?;
        let mut solver = Self {
            model,
            executor,
            settings,
            seed,
            search,
            iteration: 0,
            off_line: 0.0,
            feasible_iterations: 0,
            evaluations: Evaluations::default(),
            seconds: 0.0,
        };
        solver.set_settings(settings)?;
        Ok(solver)
    }

    /// Changes the settings from the next iteration on. The method cannot change once the run has begun.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), GameError> {
        settings
            .validate()
            .map_err(|error| GameError::new(error.to_string()))?;
        let most = LARGEST_ITERATION / self.unknowns().max(1);
        if settings.swarm_size + settings.newcomers > most {
            return Err(GameError::new(format!(
                "For a game this large, `swarm_size` plus `newcomers` may be up to {most}."
            )));
        }
        if settings.method != self.settings.method {
            if self.iteration > 0 {
                return Err(GameError::new(Self::METHOD_IS_FIXED));
            }
            self.search = LeadersSearch::new(&self.model, settings.method, self.seed)?;
        }
        if settings != self.settings {
            // New settings get a whole window in which to show a gain.
            match &mut self.search {
                LeadersSearch::Paper(swarm) => swarm.stall.length = 0,
                LeadersSearch::Swarms(swarm) => swarm.stall.length = 0,
                LeadersSearch::Refined(upper) => upper.restarts.stall.length = 0,
            }
        }
        self.settings = settings;
        Ok(())
    }

    /// Why the swarm has stopped, if it has.
    pub fn stop(&self) -> Option<Stop> {
        let is_spent = match self.settings.leader_budget as u64 {
            0 => self.iteration >= self.settings.leader_iterations,
            budget => {
                let next = match &self.search {
                    LeadersSearch::Paper(_) | LeadersSearch::Swarms(_) => {
                        self.settings.leader_count()
                    }
                    LeadersSearch::Refined(upper) => upper.next_count(&self.settings),
                };
                self.iteration > 0 && self.evaluations.leader + next as u64 > budget
            }
        };
        if is_spent {
            return Some(Stop::IterationLimit);
        }
        if self.iteration > 0 && self.model.game.leader().variables.is_empty() {
            return Some(Stop::NothingToChoose);
        }
        let has_stalled = match &self.search {
            LeadersSearch::Paper(swarm) => swarm.has_stalled(&self.settings),
            LeadersSearch::Swarms(swarm) => swarm.has_stalled(&self.settings),
            LeadersSearch::Refined(upper) => upper.has_stalled(&self.settings),
        };
        (has_stalled && self.settings.leader_budget == 0).then_some(Stop::Stalled)
    }

    /// The iterations taken so far.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// The leader's payoff at its swarm's best, once a feasible point is known.
    pub fn best_value(&self) -> Option<f64> {
        let best = match &self.search {
            LeadersSearch::Paper(swarm) => swarm.best_score(),
            LeadersSearch::Swarms(swarm) => swarm.best_score(),
            LeadersSearch::Refined(upper) => upper.best_score(),
        };
        best.feasible_cost()
            .map(|cost| self.model.game.leader().payoff(cost))
    }

    /// The outcome before the bound on the leader, with the steps of the polish. The proof of a first solution may
    /// spend `boxes`.
    pub fn finish(
        &self,
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> (SolverOutcome, Vec<PolishStep>) {
        self.conclude(self.settings.method.is_polished(), boxes, observer)
    }

    /// The swarm's own best, checked as lightly as a second solution is.
    pub fn unpolished(&self) -> SolverOutcome {
        self.conclude(false, 0, &mut &self.executor).0
    }

    fn conclude(
        &self,
        is_polished: bool,
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> (SolverOutcome, Vec<PolishStep>) {
        let started = Instant::now();
        let game = &self.model.game;
        let mut outcome = SolverOutcome {
            swarm_value: self.best_value(),
            iterations: self.iteration,
            follower_iterations: self.evaluations.mean_follower_iterations(),
            evaluations: self.evaluations,
            ..SolverOutcome::blank(game, self.settings, self.seed)
        };
        let checker = Checker::new(game);
        let mut prove = |conclusion: &mut Conclusion| conclusion.prove(&checker, boxes, observer);
        let mut as_it_is = |point: Option<&[f64]>, reason: String| {
            let mut conclusion = Conclusion {
                checked: Solution::checked(&checker, point.as_slice(), &self.executor),
                reason: Some(reason),
                ..Conclusion::default()
            };
            prove(&mut conclusion);
            conclusion
        };
        let mut conclusion = match &self.search {
            LeadersSearch::Paper(swarm) => as_it_is(swarm.answer(), UNDEFINED_BEST.into()),
            LeadersSearch::Swarms(swarm) => match swarm.answer() {
                Ok(point) => as_it_is(Some(point), UNDEFINED_BEST.into()),
                Err(reason) => as_it_is(None, reason),
            },
            LeadersSearch::Refined(upper) if !is_polished => {
                let best = upper.best().filter(|best| best.score.is_feasible());
                let reason = no_solution(game, upper.archive.responses(), upper.tried);
                as_it_is(best.map(|best| best.point.variables()), reason)
            }
            LeadersSearch::Refined(upper) => {
                let model = self.model_for_polish(upper);
                let ending = Ending {
                    lower: model.lower(),
                    checker: &checker,
                    prove: &mut prove,
                    key: self.key().child(usize::MAX),
                    executor: &self.executor,
                };
                ending.of_swarm(upper)
            }
        };
        let path = std::mem::take(&mut conclusion.path);
        outcome.conclude(game, conclusion);
        outcome.polished_value = outcome.checked_value();
        outcome.seconds = self.seconds + started.elapsed().as_secs_f64();
        (outcome, path)
    }

    /// Steps and ties are measured in units, so the polish takes those that the search has found, if they are finer.
    fn model_for_polish(&self, upper: &Upper) -> Arc<Model> {
        let finer = upper
            .rescaled_space()
            .and_then(|space| self.model.game.at_finer_scale(space));
        finer.map_or_else(|| self.model.clone(), |game| Model::new(&game))
    }

    /// How often the swarm has been drawn anew.
    pub fn restarts(&self) -> usize {
        match &self.search {
            LeadersSearch::Paper(_) | LeadersSearch::Swarms(_) => 0,
            LeadersSearch::Refined(upper) => upper.restarts.count,
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn executor(&self) -> &Executor {
        &self.executor
    }

    pub fn hand_to(&mut self, executor: &Executor) {
        self.executor = executor.clone();
    }

    /// Roughly how many bytes a copy holds.
    pub fn bytes(&self) -> usize {
        let archived = if let LeadersSearch::Refined(upper) = &self.search {
            upper.responses_held()
        } else {
            0
        };
        8 * (archived + self.settings.swarm_size + self.settings.newcomers)
            * (12 + 3 * self.unknowns())
    }

    /// The variables and the multipliers.
    fn unknowns(&self) -> usize {
        let game = &self.model.game;
        game.variables().len()
            + game
                .followers()
                .iter()
                .map(|follower| follower.conditions.len())
                .sum::<usize>()
    }

    fn key(&self) -> Key {
        Key::new(self.seed).child(1).child(self.iteration)
    }

    /// Takes one iteration of the leader's swarm, unless it has stopped.
    pub fn advance(&mut self) -> Option<Frame> {
        if self.stop().is_some() || self.executor.is_cancelled() {
            return None;
        }
        let started = Instant::now();
        self.iteration += 1;
        let round = Round {
            index: self.iteration - 1,
            settings: &self.settings,
            key: self.key(),
            executor: &self.executor,
        };
        let record = match &mut self.search {
            LeadersSearch::Paper(swarm) => swarm.iterate(self.model.paper(), round),
            LeadersSearch::Swarms(swarm) => swarm.iterate(self.model.swarms(), round),
            LeadersSearch::Refined(upper) => upper.iterate(self.model.lower(), round),
        };
        self.evaluations += record.evaluations;
        let best = self.best_value();
        if let Some(best) = best {
            self.feasible_iterations += 1;
            self.off_line = off_line(self.off_line, self.feasible_iterations, best);
        }
        let off_line = best.map(|_| self.off_line);
        let diversity = record.trace.diversity;
        let speed = record.trace.speed;
        self.seconds += started.elapsed().as_secs_f64();
        Some(Frame {
            iteration: self.iteration,
            settings: self.settings,
            key: self.key(),
            trace: record.trace,
            replies: record.replies,
            confirmed: record.confirmed,
            restored: record.restored,
            best: record.best,
            progress: Progress {
                best,
                off_line,
                diversity,
                speed,
                restarts: record.restarts,
                is_refuted: record.is_refuted,
                evaluations: self.evaluations,
            },
        })
    }
}
