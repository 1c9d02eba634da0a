//! The solver as its callers see it: one iteration at a time, then the checked outcome.

use super::sharing::share_evenly;
use super::turns::{Turn, Turns};
use crate::certify::Observer;
use crate::game::{Game, GameError, Play, Seat, Settings};
use crate::solver::{
    BoundStep, Bounding, Executor, Frame, Model, Nested, Outcome, PROOF_BOXES, PolishStep, Stop,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// One iteration of a leader's swarm, and what it brought among several leaders.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Iteration {
    pub frame: Frame,
    /// Whose swarm it is, at the first iteration of a turn.
    pub seat: Option<Seat>,
    /// The turns that ended with it.
    pub turns: Vec<Turn>,
}

#[derive(Clone, Debug)]
enum Search {
    Alone(Box<Nested>),
    InTurns(Box<Turns>),
}

/// One run of the nested swarms. It only steps; the loop is the caller's.
///
/// The same game, settings and seed give the same run on any number of threads.
#[derive(Clone, Debug)]
pub struct Solver(Search);

impl Solver {
    /// A run that has not yet taken a step. Fails if a setting is out of range, or the method cannot play the game.
    pub fn new(game: &Game, settings: Settings, seed: u64) -> Result<Self, GameError> {
        Self::with_model(Model::new(game), settings, seed, Executor::new(true))
    }

    pub(crate) fn with_model(
        model: Arc<Model>,
        settings: Settings,
        seed: u64,
        executor: Executor,
    ) -> Result<Self, GameError> {
        Ok(Self(match model.game.play() {
            Play::InTurns => {
                let turns = Turns::new(model.game.clone(), settings, seed, executor)?;
                Search::InTurns(Box::new(turns))
            }
            _ => Search::Alone(Box::new(Nested::new(model, settings, seed, executor)?)),
        }))
    }

    /// The swarm that is searching, or was last.
    fn swarm(&self) -> &Nested {
        match &self.0 {
            Search::Alone(swarm) => swarm,
            Search::InTurns(turns) => &turns.swarm,
        }
    }

    /// Changes the settings from the next iteration on. The method cannot change once the run has begun.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), GameError> {
        match &mut self.0 {
            Search::Alone(swarm) => swarm.set_settings(settings),
            Search::InTurns(turns) => turns.set_settings(settings),
        }
    }

    /// Takes one iteration of the leader's swarm, unless it has stopped. Returns whether it took one.
    pub fn step(&mut self) -> bool {
        self.advance().is_some()
    }

    /// As `step`, with the iteration's record.
    pub(crate) fn advance(&mut self) -> Option<Iteration> {
        match &mut self.0 {
            Search::Alone(swarm) => swarm.advance().map(|frame| Iteration {
                frame,
                seat: None,
                turns: Vec::new(),
            }),
            Search::InTurns(turns) => turns.advance(),
        }
    }

    /// Why the swarm has stopped, if it has.
    pub fn stop(&self) -> Option<Stop> {
        match &self.0 {
            Search::Alone(swarm) => swarm.stop(),
            Search::InTurns(turns) => turns.is_over().then_some(Stop::TurnsOver),
        }
    }

    /// The iterations taken so far, by all leaders together.
    pub fn iteration(&self) -> usize {
        match &self.0 {
            Search::Alone(swarm) => swarm.iteration(),
            Search::InTurns(turns) => turns.iteration,
        }
    }

    /// The leader's payoff at its swarm's best, once a feasible point is known.
    /// Among several leaders it is that of the one whose turn it is, and in cooperative play the sum of all payoffs.
    pub fn best_value(&self) -> Option<f64> {
        self.swarm().best_value()
    }

    /// The result from what the swarm has found so far: checked under any method, and polished unless that is
    /// `Paper`, `Swarms` or `Pso`.
    /// It includes the bound on the leader.
    pub fn outcome(&self) -> Outcome {
        let game = match &self.0 {
            Search::Alone(swarm) => &swarm.model().game,
            Search::InTurns(turns) => &turns.game,
        };
        self.bounded_outcome().as_written(game)
    }

    /// As `outcome`, in the terms of the solver's players.
    pub(crate) fn bounded_outcome(&self) -> Outcome {
        let (mut outcome, mut polish) = self.finish();
        if let Search::Alone(swarm) = &self.0 {
            let bounding = Bounding {
                keeps_boxes: false,
                ..Bounding::by_default(swarm.model(), swarm.executor())
            };
            complete(&bounding, &mut outcome, &mut polish, &mut ());
        }
        outcome
    }

    /// What the swarm has found alone, checked, with no polish and no bound.
    pub(crate) fn swarms_outcome(&self) -> Outcome {
        self.swarm().unpolished()
    }

    /// The outcome before the bound on the leader, with the steps of the polish.
    pub(crate) fn finish(&self) -> (Outcome, Vec<PolishStep>) {
        self.finish_proving(PROOF_BOXES, &mut self.swarm().executor())
    }

    /// As `finish`, with up to `boxes` for each proof of a first solution.
    pub(crate) fn finish_proving(
        &self,
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> (Outcome, Vec<PolishStep>) {
        match &self.0 {
            Search::Alone(swarm) => {
                let (mut outcome, polish) = swarm.finish(boxes, observer);
                share_evenly(&swarm.model().game, &mut outcome);
                (outcome, polish)
            }
            Search::InTurns(turns) => (turns.outcome(), Vec::new()),
        }
    }

    /// The same run, continued by another executor.
    pub(crate) fn handed_to(&self, executor: &Executor) -> Self {
        let mut handed = self.clone();
        let swarm = match &mut handed.0 {
            Search::Alone(swarm) => &mut **swarm,
            Search::InTurns(turns) => &mut turns.swarm,
        };
        swarm.hand_to(executor);
        handed
    }

    /// Roughly how many bytes a copy holds.
    pub(crate) fn bytes(&self) -> usize {
        self.swarm().bytes()
    }
}

/// Adds the leader's half of the verdict to `outcome`, and gives the bound's history. Several leaders have had theirs
/// in their turns.
pub(crate) fn complete(
    bounding: &Bounding,
    outcome: &mut Outcome,
    polish: &mut Vec<PolishStep>,
    observer: &mut dyn Observer,
) -> Vec<BoundStep> {
    let game = &bounding.model.game;
    if game.play() == Play::InTurns {
        return Vec::new();
    }
    let history = bounding.complete(outcome, polish, observer);
    if outcome.found_by_bound {
        share_evenly(game, outcome);
    }
    history
}
