//! The solver as its callers see it: one iteration at a time, then the checked outcome.

use super::leaders::prove_leaders;
use super::particle::Particle;
use super::sharing::share_evenly;
use super::turns::{Turn, Turns};
use crate::certify::Observer;
use crate::game::{Game, GameError, Play, Seat, Settings};
use crate::solver::SolverOutcome;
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
enum Searchers {
    Alone(Box<Nested>),
    InTurns(Box<Turns>),
}

/// One run of the nested swarms. It only steps; the loop is the caller's.
///
/// The same game, settings and seed give the same run on any number of threads.
#[derive(Clone, Debug)]
pub struct Solver {
    search: Searchers,
    particles: Vec<Particle>,
}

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
        let search = match model.game.play() {
            Play::InTurns => {
                let turns = Turns::new(model.game.clone(), settings, seed, executor)?;
                Searchers::InTurns(Box::new(turns))
            }
            _ => Searchers::Alone(Box::new(Nested::new(model, settings, seed, executor)?)),
        };
        Ok(Self {
            search,
            particles: Vec::new(),
        })
    }

    /// The swarm that is searching, or was last.
    fn swarm(&self) -> &Nested {
        match &self.search {
            Searchers::Alone(swarm) => swarm,
            Searchers::InTurns(turns) => &turns.swarm,
        }
    }

    /// Changes the settings from the next iteration on. The method cannot change once the run has begun.
    pub fn set_settings(&mut self, settings: Settings) -> Result<(), GameError> {
        match &mut self.search {
            Searchers::Alone(swarm) => swarm.set_settings(settings),
            Searchers::InTurns(turns) => turns.set_settings(settings),
        }
    }

    /// Takes one iteration of the leader's swarm, unless it has stopped. Returns whether it took one.
    pub fn step(&mut self) -> bool {
        let Some(Iteration { frame, .. }) = self.advance() else {
            return false;
        };
        self.particles = Particle::all(&frame.trace, &self.swarm().model().game);
        true
    }

    /// The leader's M + Q particles in the last step; none before the first.
    ///
    /// ```
    /// # use ipso::{Game, Solver};
    /// let game = Game::preset("example1").unwrap();
    /// let mut solver = Solver::new(&game, game.settings(), 1)?;
    /// solver.step();
    /// solver.step();
    /// let total: f64 = solver.particles().iter().map(|it| it.probability).sum();
    /// assert!(solver.particles().len() == 40 && (total - 1.0).abs() < 1e-9);
    /// # Ok::<(), ipso::GameError>(())
    /// ```
    pub fn particles(&self) -> &[Particle] {
        &self.particles
    }

    /// As `step`, with the iteration's record.
    pub(crate) fn advance(&mut self) -> Option<Iteration> {
        match &mut self.search {
            Searchers::Alone(swarm) => swarm.advance().map(|frame| Iteration {
                frame,
                seat: None,
                turns: Vec::new(),
            }),
            Searchers::InTurns(turns) => turns.advance(),
        }
    }

    /// Why the swarm has stopped, if it has.
    pub fn stop(&self) -> Option<Stop> {
        match &self.search {
            Searchers::Alone(swarm) => swarm.stop(),
            Searchers::InTurns(turns) => turns.is_over().then_some(Stop::TurnsOver),
        }
    }

    /// The iterations taken so far, by all leaders together.
    pub fn iteration(&self) -> usize {
        match &self.search {
            Searchers::Alone(swarm) => swarm.iteration(),
            Searchers::InTurns(turns) => turns.iteration,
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
        self.bounded_outcome().as_written(self.game())
    }

    /// As [`outcome`](Self::outcome), with up to `boxes` for each half of the proof.
    ///
    /// ```
    /// # use ipso::{Game, Proof, Solver};
    /// let game = Game::preset("power").unwrap();
    /// let mut solver = Solver::new(&game, game.settings(), 1)?;
    /// while solver.step() {}
    /// assert_eq!(solver.outcome_proving(0).leader_proof, Some(Proof::Searched));
    /// assert_eq!(solver.outcome_proving(100_000).leader_proof, Some(Proof::Proved));
    /// # Ok::<(), ipso::GameError>(())
    /// ```
    pub fn outcome_proving(&self, boxes: usize) -> Outcome {
        let mut outcome = self.bounded(boxes, boxes);
        if let Searchers::InTurns(turns) = &self.search {
            prove_leaders(
                &turns.game,
                &mut outcome,
                boxes,
                self.swarm().executor(),
                &mut (),
            );
        }
        outcome.as_written(self.game())
    }

    fn game(&self) -> &Game {
        match &self.search {
            Searchers::Alone(swarm) => &swarm.model().game,
            Searchers::InTurns(turns) => &turns.game,
        }
    }

    /// As `outcome`, in the terms of the solver's players.
    pub(crate) fn bounded_outcome(&self) -> SolverOutcome {
        self.bounded(PROOF_BOXES, Bounding::USUAL_BOXES)
    }

    fn bounded(&self, followers_boxes: usize, boxes: usize) -> SolverOutcome {
        let (mut outcome, mut polish) =
            self.finish_proving(followers_boxes, &mut self.swarm().executor());
        if let Searchers::Alone(swarm) = &self.search {
            let bounding = Bounding {
                boxes,
                keeps_boxes: false,
                ..Bounding::by_default(swarm.model(), swarm.executor())
            };
            complete(&bounding, &mut outcome, &mut polish, &mut ());
        }
        outcome
    }

    /// What the swarm has found alone, checked, with no polish and no bound.
    pub(crate) fn swarms_outcome(&self) -> SolverOutcome {
        self.swarm().unpolished()
    }

    /// The outcome before the bound on the leader, with the steps of the polish.
    pub(crate) fn finish(&self) -> (SolverOutcome, Vec<PolishStep>) {
        self.finish_proving(PROOF_BOXES, &mut self.swarm().executor())
    }

    /// As `finish`, with up to `boxes` for each proof of a first solution.
    pub(crate) fn finish_proving(
        &self,
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> (SolverOutcome, Vec<PolishStep>) {
        match &self.search {
            Searchers::Alone(swarm) => {
                let (mut outcome, polish) = swarm.finish(boxes, observer);
                share_evenly(&swarm.model().game, &mut outcome);
                (outcome, polish)
            }
            Searchers::InTurns(turns) => (turns.outcome(), Vec::new()),
        }
    }

    /// The same run, continued by another executor.
    pub(crate) fn handed_to(&self, executor: &Executor) -> Self {
        let mut handed = self.clone();
        let swarm = match &mut handed.search {
            Searchers::Alone(swarm) => &mut **swarm,
            Searchers::InTurns(turns) => &mut turns.swarm,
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
    outcome: &mut SolverOutcome,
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
