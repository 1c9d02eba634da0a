//! Steps 12–21: the leader's swarm, whose fitness ψ is its payoff at the followers' answer.

use super::followers::Followers;
use crate::formula::Scratch;
use crate::game::{Game, Settings};
use crate::numeric::{Key, Score};
use crate::optimiser::{Fitness, Optimiser, Swarm, Vetting};
use crate::solver::budgets::paper::STALL_WINDOW;
use crate::solver::compiled::Leader;
use crate::solver::frame::{Answered, Evaluations, Record, Round};
use crate::solver::stall::Stall;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct LeaderSwarm {
    leader: Arc<Leader>,
    swarm: Swarm,
    best: Option<Answered>,
    pub stall: Stall,
}

struct Psi<'a> {
    leader: &'a Leader,
    followers: &'a Followers,
    round: Round<'a>,
    /// Each particle's (x, y*).
    points: Vec<Vec<f64>>,
    best: &'a mut Option<Answered>,
    evaluations: Evaluations,
}

impl Fitness for Psi<'_> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        let round = self.round;
        let mut scratch = Scratch::default();
        // Step 12. The paper solves the followers for one x only, but each particle needs the answer to its own.
        let answers = round.executor.map(count, |particle| {
            let x: Vec<f64> = positions
                .iter()
                .skip(particle)
                .step_by(count)
                .copied()
                .collect();
            self.followers
                .respond(&x, &round.origin(particle, false), round.executor)
        });
        // Step 13.
        for (score, (point, evaluations)) in scores.iter_mut().zip(answers) {
            *score = self
                .leader
                .score(&mut scratch, &point, round.settings.precision)
                .0;
            self.evaluations += Evaluations::of_leader(1) + evaluations;
            self.points.push(point);
        }
    }

    /// Step 19 believes any particle, so the swarm feeds on the followers' errors.
    fn vet(&mut self, particle: usize, _: Score) -> Vetting {
        let origin = self.round.origin(particle, false);
        *self.best = Some(Answered {
            variables: self.points[particle].clone(),
            origin,
        });
        Vetting::Accept
    }
}

impl LeaderSwarm {
    pub fn new(game: &Game, key: Key) -> Self {
        let leader = Arc::new(Leader::new(game));
        Self {
            swarm: Swarm::new(&leader.space, key),
            leader,
            best: None,
            stall: Stall::default(),
        }
    }

    /// Steps 14–19.
    pub fn iterate(&mut self, followers: &Followers, round: Round) -> Record {
        let leader = &*self.leader;
        let mut psi = Psi {
            leader,
            followers,
            round,
            points: Vec::new(),
            best: &mut self.best,
            evaluations: Evaluations::default(),
        };
        let trace = round.iterate(&mut self.swarm, &mut psi);
        self.stall.note(
            self.swarm.best().1.feasible_cost(),
            round.settings.precision,
        );
        Record {
            trace,
            replies: psi
                .points
                .iter()
                .flat_map(|point| &point[leader.space.len()..])
                .copied()
                .collect(),
            confirmed: Vec::new(),
            restored: Vec::new(),
            restarts: 0,
            is_refuted: false,
            evaluations: psi.evaluations,
            best: self.best.clone(),
        }
    }

    /// Step 20, read as a whole window of iterations that gains less than ε. The caller counts up to T2.
    pub fn has_stalled(&self, settings: &Settings) -> bool {
        settings.precision > 0.0 && self.stall.length >= STALL_WINDOW
    }

    pub fn best_score(&self) -> Score {
        self.swarm.best().1
    }

    /// Step 21: (x*, y*), which the caller checks against the definition of an equilibrium.
    pub fn answer(&self) -> Option<&[f64]> {
        self.best.as_ref().map(|best| &best.variables[..])
    }
}
