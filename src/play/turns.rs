//! Several leaders take turns (Gauss–Seidel diagonalisation). A turn is a whole one-leader run, with the others held still.
//!
//! After each round of swarms, local turns try to settle the moves exactly. The point is an equilibrium once every
//! leader's swarm in a row has found nothing to gain, and no bound's search has either.

use super::budgets::ROUNDS_OF_SWARMS_ALONE;
use super::budgets::{DAMPING_BY_START, ROUNDS, SAME_MOVES};
use super::leaders::{gain, judge_leaders, seated};
use super::settling::{distance, settle};
use super::solver::Iteration;
use super::ties::indifferent_tie;
use crate::game::{Game, GameError, Method, Seat, Settings};
use crate::number;
use crate::numeric::Key;
use crate::optimiser::Replies;
use crate::solver::refusal;
use crate::solver::{
    Bounding, Evaluations, Executor, Judgement, Nested, PROOF_BOXES, Projection, SolverOutcome,
};
use serde::{Deserialize, Serialize};
use web_time::Instant;

const NOT_A_PROOF: &str = "That shows neither that there is an equilibrium nor that there is none.";
/// A cycle with more numbers than this is not spelled out in a sentence.
const MOST_SPELLED_OUT: usize = 16;

/// What moved the leaders.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum TurnKind {
    /// All are put somewhere to begin.
    Start,
    /// One leader's swarm and its polish.
    Swarm,
    /// One leader's local search, or an extrapolation from a round of them.
    Local,
    /// A better move that one leader's swarm missed, and the bound's search found.
    Bound,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Turn {
    pub kind: TurnKind,
    /// `None` where all moved.
    pub leader: Option<usize>,
    /// The iteration that it came after.
    pub after: usize,
    /// Every leader's variables once it was over.
    pub moves: Vec<f64>,
}

impl Turn {
    pub fn is_start(&self) -> bool {
        self.kind == TurnKind::Start
    }
}

/// What the leaders have been through since they were last put somewhere to begin.
#[derive(Clone, Debug, Default)]
struct Start {
    number: usize,
    swarms: usize,
    /// The moves after each swarm's turn, since anything else last moved them.
    trail: Vec<Vec<f64>>,
    /// Whether local turns have failed to settle, or have only led back to a place that a swarm left.
    is_past_settling: bool,
}

#[derive(Clone, Debug)]
enum Ending {
    Judged(Box<Judgement>),
    GaveUp,
}

#[derive(Clone, Debug)]
pub(super) struct Turns {
    pub game: Game,
    settings: Settings,
    seed: u64,
    /// The mover's.
    pub swarm: Nested,
    mover: usize,
    /// Every variable of the game.
    point: Vec<f64>,
    /// Whether the followers in `point` have replied to its moves.
    is_answered: bool,
    /// What each leader's last swarm found to gain, where that was too little to move for.
    regrets: Vec<f64>,
    /// How many leaders in a row are known to be at their best, and how many have found no move at all.
    content: usize,
    stranded: usize,
    start: Start,
    /// Where local turns have settled before.
    settled: Vec<Vec<f64>>,
    /// The first cycle seen, and the last reason why a leader found no move.
    cycle: Vec<Vec<f64>>,
    trouble: Option<String>,
    ending: Option<Ending>,
    /// The turns that no iteration has yet reported.
    news: Vec<Turn>,
    pub iteration: usize,
    /// Of the swarms that are over.
    swarms: usize,
    restarts: usize,
    evaluations: Evaluations,
    seconds: f64,
}

fn accept(game: &Game, method: Method) -> Result<(), GameError> {
    refusal(game, method).map_or(Ok(()), |refusal| Err(GameError::new(refusal)))
}

/// The point of `game` at these shares of the variables' windows, brought within the leaders' constraints.
fn point_at(game: &Game, mut share: impl FnMut() -> f64) -> Vec<f64> {
    let extents = game.variables().iter().map(|variable| variable.extent);
    let mut point: Vec<f64> = extents.map(|extent| extent.zoomed(share(), 1.0)).collect();
    let own = game.leader().variables.clone();
    game.round_wholes(&mut point);
    Projection::new(game, &game.extents(own.clone())).project(&mut point[own]);
    point
}

impl Turns {
    pub fn new(
        game: Game,
        settings: Settings,
        seed: u64,
        executor: Executor,
    ) -> Result<Self, GameError> {
        accept(&game, settings.method)?;
        let point = point_at(&game, || 0.5);
        let mut turns = Self {
            swarm: Nested::new(seated(&game, 0, &point), settings, seed, executor)?,
            regrets: vec![0.0; game.cast().leaders],
            game,
            settings,
            seed,
            mover: 0,
            point,
            is_answered: false,
            content: 0,
            stranded: 0,
            start: Start::default(),
            settled: Vec::new(),
            cycle: Vec::new(),
            trouble: None,
            ending: None,
            news: Vec::new(),
            iteration: 0,
            swarms: 0,
            restarts: 0,
            evaluations: Evaluations::default(),
            seconds: 0.0,
        };
        turns.record(TurnKind::Start, None);
        Ok(turns)
    }

    pub fn set_settings(&mut self, settings: Settings) -> Result<(), GameError> {
        if settings.method != self.settings.method {
            accept(&self.game, settings.method)?;
            if self.iteration > 0 {
                return Err(GameError::new(Nested::METHOD_IS_FIXED));
            }
        }
        self.swarm.set_settings(settings)?;
        self.settings = settings;
        Ok(())
    }

    pub fn is_over(&self) -> bool {
        self.ending.is_some()
    }

    fn leaders(&self) -> usize {
        self.regrets.len()
    }

    /// Whether anything but a swarm may move a leader.
    fn has_local_turns(&self) -> bool {
        self.settings.method.replies() == Replies::Exact
    }

    fn is_start_spent(&self) -> bool {
        let rounds = match self.has_local_turns() {
            true => ROUNDS,
            false => ROUNDS_OF_SWARMS_ALONE,
        };
        self.start.swarms >= rounds * self.leaders()
    }

    fn moves(&self) -> &[f64] {
        &self.point[self.game.leader().variables.clone()]
    }

    fn is_same(&self, a: &[f64], b: &[f64]) -> bool {
        distance(&self.game, a, b) <= SAME_MOVES
    }

    fn record(&mut self, kind: TurnKind, leader: Option<usize>) {
        self.news.push(Turn {
            kind,
            leader,
            after: self.iteration,
            moves: self.moves().to_vec(),
        });
    }

    /// One iteration of the mover's swarm. If that was its last, all that follows up to the next swarm.
    pub fn advance(&mut self) -> Option<Iteration> {
        let started = Instant::now();
        // New settings may have stopped the swarm.
        self.pass_on_if_stopped();
        if self.is_over() {
            return None;
        }
        let seat: Option<Seat> = self.swarm.model().game.seat().cloned();
        let mut frame = self.swarm.advance()?;
        let is_first = frame.iteration == 1;
        self.iteration += 1;
        frame.iteration = self.iteration;
        frame.progress.evaluations += self.evaluations;
        frame.progress.restarts += self.restarts;
        self.pass_on_if_stopped();
        self.seconds += started.elapsed().as_secs_f64();
        Some(Iteration {
            frame,
            seat: seat.filter(|_| is_first),
            turns: std::mem::take(&mut self.news),
        })
    }

    fn pass_on_if_stopped(&mut self) {
        let executor = self.swarm.executor().clone();
        if self.is_over() || self.swarm.stop().is_none() || executor.is_cancelled() {
            return;
        }
        self.end_turn(&executor);
        self.mover = (self.mover + 1) % self.leaders();
        if self.content == self.leaders() {
            self.judge(&executor);
        } else if self.stranded == self.leaders() || self.is_start_spent() {
            self.start_anew(&executor);
        } else if let Some(cycle) = self.closed_cycle() {
            if self.cycle.is_empty() {
                self.cycle = cycle;
            }
            self.start_anew(&executor);
        } else if self.mover == 0 && self.is_answered {
            self.try_to_settle(&executor);
        }
        if !self.is_over() {
            self.open_turn(executor);
        }
    }

    fn open_turn(&mut self, executor: Executor) {
        let model = seated(&self.game, self.mover, &self.point);
        let seed = Key::new(self.seed).child(self.swarms).seed();
        // The first turn's game was as large, and took these settings.
        match Nested::new(model, self.settings, seed, executor) {
            Ok(swarm) => self.swarm = swarm,
            Err(_) => self.ending = Some(Ending::GaveUp),
        }
    }

    /// Polishes what the mover's swarm has found, and moves there if that gains.
    fn end_turn(&mut self, executor: &Executor) {
        let (outcome, _) = self.swarm.finish(PROOF_BOXES, &mut &*executor);
        self.evaluations += outcome.evaluations;
        self.restarts += self.swarm.restarts();
        self.swarms += 1;
        self.start.swarms += 1;
        match outcome.checked_value() {
            Some(_) => self.consider(outcome.solutions[0].point()),
            None => {
                let name = &self.game.cast().players[self.mover].name;
                let reason = outcome.reason.unwrap_or_default();
                self.trouble = Some(format!("In the turn of {name}: {reason}"));
                self.content = 0;
                self.stranded += 1;
            }
        }
        self.start.trail.push(self.moves().to_vec());
        self.record(TurnKind::Swarm, Some(self.mover));
    }

    fn consider(&mut self, reply: Vec<f64>) {
        let gain = gain(self.swarm.model(), &self.point, &reply);
        self.stranded = 0;
        if self.is_answered && !gain.counts {
            self.regrets[self.mover] = gain.amount;
            self.content += 1;
        } else {
            self.point = reply;
            self.is_answered = true;
            self.regrets[self.mover] = 0.0;
            self.content = 1;
        }
    }

    /// The moves of a cycle, if the last turn has closed one: the same leader is to move from the same place.
    fn closed_cycle(&self) -> Option<Vec<Vec<f64>>> {
        let trail = &self.start.trail;
        let last = trail.len().checked_sub(1)?;
        let mut earlier = (0..=last).rev().step_by(self.leaders()).skip(1);
        let first = earlier.find(|&turn| self.is_same(&trail[turn], &trail[last]))?;
        let mut cycle = trail[first..last].to_vec();
        cycle.dedup_by(|a, b| self.is_same(a, b));
        (cycle.len() > 1).then_some(cycle)
    }

    fn try_to_settle(&mut self, executor: &Executor) {
        if self.start.is_past_settling || !self.has_local_turns() {
            return;
        }
        let damping = DAMPING_BY_START[self.start.number];
        let settling = settle(&self.game, &self.point, damping, executor);
        self.evaluations += settling.evaluations;
        let local = |(leader, moves)| Turn {
            kind: TurnKind::Local,
            leader,
            after: self.iteration,
            moves,
        };
        self.news.extend(settling.path.into_iter().map(local));
        let is_new = |point: &Vec<f64>| !self.settled.iter().any(|old| self.is_same(old, point));
        let Some(point) = settling.point.filter(is_new) else {
            // The swarms go on from where they were.
            self.start.is_past_settling = true;
            return self.record(TurnKind::Local, None);
        };
        self.settled.push(point.clone());
        self.jump_to(point, true);
    }

    fn jump_to(&mut self, point: Vec<f64>, is_answered: bool) {
        self.point = point;
        self.is_answered = is_answered;
        self.content = 0;
        self.stranded = 0;
        self.start.trail.clear();
    }

    /// Begins again: at a tie if the leaders undercut each other, from the middle of the cycle if there is one, and otherwise anywhere.
    fn start_anew(&mut self, executor: &Executor) {
        let number = self.start.number + 1;
        if number == DAMPING_BY_START.len() {
            self.ending = Some(Ending::GaveUp);
            return;
        }
        let mut stream = Key::new(self.seed).child(usize::MAX - number).stream();
        let mut point = point_at(&self.game, || stream.uniform());
        if number == 1 && !self.cycle.is_empty() {
            for variable in self.game.leader().variables.clone() {
                let sum: f64 = self.cycle.iter().map(|moves| moves[variable]).sum();
                point[variable] = sum / self.cycle.len() as f64;
            }
        }
        self.game.round_wholes(&mut point);
        self.start = Start {
            number,
            ..Start::default()
        };
        self.mover = 0;
        let is_first_retry = number == 1 && self.has_local_turns();
        if let Some(tie) = is_first_retry
            .then(|| indifferent_tie(&self.game, &self.point, executor))
            .flatten()
        {
            self.jump_to(tie, true);
            return self.record(TurnKind::Start, None);
        }
        self.jump_to(point, false);
        self.record(TurnKind::Start, None);
        self.try_to_settle(executor);
        self.start.is_past_settling = false;
    }

    /// Every swarm is content: the check and the bounds have the last word, unless they find a better move.
    fn judge(&mut self, executor: &Executor) {
        let budget = [PROOF_BOXES, Bounding::USUAL_BOXES];
        let judged = judge_leaders(
            &self.game,
            &self.point,
            &self.regrets,
            budget,
            executor,
            &mut &*executor,
        );
        let may_go_on = self.has_local_turns() && !self.is_start_spent();
        match judged {
            Some((_, Some((leader, better)))) if may_go_on => {
                self.jump_to(better, true);
                self.record(TurnKind::Bound, Some(leader));
                self.try_to_settle(executor);
            }
            Some((judgement, _)) => self.ending = Some(Ending::Judged(Box::new(judgement))),
            None => self.start_anew(executor),
        }
    }

    fn why_none(&self) -> String {
        if !self.is_over() {
            return "The leaders have not finished their turns.".into();
        }
        if self.cycle.is_empty() {
            let starts = DAMPING_BY_START.len();
            let trouble = self.trouble.iter().map(|trouble| format!(" {trouble}"));
            let trouble: String = trouble.collect();
            return format!(
                "The leaders' turns did not settle from any of {starts} starts. {NOT_A_PROOF}{trouble}"
            );
        }
        let places = self.cycle.iter().chain(self.cycle.first());
        let places: Vec<String> = places.map(|moves| number::tuple(moves, 4)).collect();
        let way = match self.cycle.len() * self.moves().len() {
            ..=MOST_SPELLED_OUT => format!(" (through {})", places.join(" → ")),
            _ => format!(" of {} moves", self.cycle.len()),
        };
        format!("The leaders' turns go round in a cycle{way}. {NOT_A_PROOF}")
    }

    pub fn outcome(&self) -> SolverOutcome {
        let mut outcome = SolverOutcome {
            iterations: self.iteration,
            follower_iterations: self.evaluations.mean_follower_iterations(),
            evaluations: self.evaluations,
            seconds: self.seconds,
            ..SolverOutcome::blank(&self.game, self.settings, self.seed)
        };
        if let Some(Ending::Judged(judgement)) = &self.ending {
            outcome.leader_proof = judgement.leader_proof;
            outcome.solutions = vec![judgement.solution.clone()];
            outcome.adopt(Judgement::clone(judgement));
        } else {
            outcome.reason = Some(self.why_none());
            outcome.cycle.clone_from(&self.cycle);
        }
        outcome
    }
}
