//! The leader's swarm, whose fitness is its payoff at the followers' answer.
//!
//! A reply that is a little wrong may favour the leader, and a swarm seeks out such errors. So the followers are asked
//! again, with more swarms, before a particle becomes gbest.

use super::efficiency::Efficiency;
use super::followers::Followers;
use super::pull_back::{Constraints, PullBack};
use crate::formula::{Condition, Scratch};
use crate::game::{Game, Settings};
use crate::numeric::{Key, Score};
use crate::optimiser::{Fitness, Optimiser, Swarm, Vetting};
use crate::solver::budgets::swarms::{ASKED_AGAIN, PATIENCE};
use crate::solver::compiled::Leader;
use crate::solver::criteria::Measure;
use crate::solver::frame::{Answered, Evaluations, Record, Round};
use crate::solver::infeasibility::Infeasibility;
use crate::solver::stall::Stall;
use crate::solver::tolerances::leader::PROGRESS;
use std::sync::Arc;

/// Each favoured particle puts gbest's rank a last place ahead, and a run favours fewer than this many.
const NUDGES: f64 = 1e4;

#[derive(Clone, Debug)]
pub(crate) struct LeaderSwarm {
    problem: Arc<Problem>,
    swarm: Swarm,
    pull_back: PullBack,
    best: Option<Particle>,
    pub stall: Stall,
}

#[derive(Debug)]
struct Problem {
    game: Game,
    leader: Leader,
    /// Those on x alone. One that names y can only be ranked, once the followers have answered.
    constraints: Constraints,
}

/// One x, with the followers' answer and what that is worth to the leader.
#[derive(Clone, Debug)]
struct Particle {
    answered: Answered,
    score: Score,
    cost: Measure,
    efficiency: Efficiency,
    failure: Option<Infeasibility>,
}

impl Particle {
    fn ties_with(&self, other: &Self) -> bool {
        let is_level = (self.cost.value - other.cost.value).abs() <= self.cost.tolerance();
        is_level && self.score.is_feasible() && other.score.is_feasible()
    }
}

/// The fitness in one iteration.
struct Payoff<'a> {
    problem: &'a Problem,
    followers: &'a Followers,
    pull_back: &'a mut PullBack,
    round: Round<'a>,
    best: &'a mut Option<Particle>,
    /// The score under which the swarm holds gbest.
    best_rank: Score,
    particles: Vec<Particle>,
    /// The particle that was put ahead of those that it ties with, and the score that does it.
    favoured: Option<(usize, Score)>,
    evaluations: Evaluations,
}

impl Payoff<'_> {
    fn ask(&self, particle: usize, x: &[f64], is_again: bool) -> (Particle, Evaluations) {
        let origin = self.round.origin(particle, is_again);
        let answer = self.followers.respond(x, &origin, self.round.executor);
        let Problem { game, leader, .. } = self.problem;
        let (own, cost) = leader.score(&mut Scratch::default(), &answer.point, 0.0);
        let (score, failure) = match answer.failure {
            // The leader's own violations are below 1, and are nearer to being feasible.
            Some((why, miss)) => (Score::new(1.0 + miss / (1.0 + miss), 0.0), Some(why)),
            None if own.is_feasible() => (own, None),
            None if own.is_defined() => (own, Some(Infeasibility::LeaderBroken)),
            None => (own, Some(Infeasibility::LeaderUndefined)),
        };
        let particle = Particle {
            efficiency: Efficiency::at(game, &answer.point),
            answered: Answered {
                variables: answer.point,
                origin,
            },
            score,
            cost,
            failure,
        };
        (particle, answer.spent)
    }

    fn asked_again(&self) -> Vec<usize> {
        let was_asked_again = |&index: &usize| self.particles[index].answered.origin.patient;
        (0..self.particles.len()).filter(was_asked_again).collect()
    }

    /// Of the particles that tie for first place, gbest among them, the most efficient gets a score just ahead.
    fn favour_efficient(&self) -> Option<(usize, Score)> {
        let all = || self.best.iter().chain(&self.particles);
        let first = all().min_by(|a, b| a.score.order(b.score))?;
        let mut winner = self.best.as_ref().filter(|best| best.ties_with(first));
        let mut favoured = None;
        for (index, particle) in self.particles.iter().enumerate() {
            let is_more_efficient =
                winner.is_none_or(|it| particle.efficiency.beats(it.efficiency));
            // Measured from gbest's rank, so that a chain of ties cannot lead downhill.
            let nudges = NUDGES * f64::EPSILON * particle.score.cost.abs();
            let reach = particle.cost.tolerance() + nudges.max(f64::MIN_POSITIVE);
            let is_near = !self.best_rank.beats_by(particle.score, reach);
            if particle.ties_with(first) && is_more_efficient && is_near {
                winner = Some(particle);
                favoured = Some(index);
            }
        }
        let ranks = [self.best_rank, first.score].into_iter();
        let ahead = ranks.filter_map(Score::feasible_cost).reduce(f64::min)?;
        Some((favoured?, Score::new(0.0, ahead.next_down())))
    }
}

impl Fitness for Payoff<'_> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        let first_newcomer = self.round.settings.swarm_size;
        (self.pull_back).apply(&self.problem.constraints, positions, count, first_newcomer);
        let asked = self.round.executor.map(count, |particle| {
            let x: Vec<f64> = positions
                .chunks_exact(count)
                .map(|it| it[particle])
                .collect();
            self.ask(particle, &x, false)
        });
        for (score, (particle, spent)) in scores.iter_mut().zip(asked) {
            *score = particle.score;
            self.particles.push(particle);
            self.evaluations += Evaluations::of_leader(1) + spent;
        }
        self.favoured = self.favour_efficient();
        if let Some((particle, score)) = self.favoured {
            scores[particle] = score;
        }
    }

    fn vet(&mut self, index: usize, best: Score) -> Vetting {
        let particle = &self.particles[index];
        if particle.answered.origin.patient || !particle.score.is_feasible() {
            *self.best = Some(particle.clone());
            return Vetting::Accept;
        }
        let favour = self.favoured.filter(|(favoured, _)| *favoured == index);
        let is_gain = particle.score.beats_by(best, particle.cost.tolerance());
        let is_too_many = best.is_feasible() && self.asked_again().len() >= ASKED_AGAIN;
        if is_too_many || !(is_gain || favour.is_some()) {
            return Vetting::Decline;
        }
        let x = &particle.answered.variables[..self.problem.leader.space.len()];
        let (again, spent) = self.ask(index, x, true);
        let favour = favour.filter(|_| again.ties_with(particle));
        let score = favour.map_or(again.score, |(_, score)| score);
        self.particles[index] = again;
        self.evaluations += spent;
        Vetting::Rescore(score)
    }
}

impl LeaderSwarm {
    pub fn new(game: &Game, key: Key) -> Self {
        let own = game.leader().variables.clone();
        let is_on_x = |condition: &Condition| {
            let named = game.graph().variables_in(&[condition.expr]);
            named.iter().all(|variable| own.contains(variable))
        };
        let on_x: Vec<Condition> = game
            .leader()
            .conditions
            .iter()
            .copied()
            .filter(is_on_x)
            .collect();
        let problem = Problem {
            game: game.clone(),
            leader: Leader::new(game),
            constraints: Constraints::new(game, &on_x, own),
        };
        let mut pull_back = PullBack::default();
        pull_back.start(&problem.constraints, &[]);
        Self {
            swarm: Swarm::new(&problem.leader.space, key),
            problem: Arc::new(problem),
            pull_back,
            best: None,
            stall: Stall::default(),
        }
    }

    pub fn iterate(&mut self, followers: &Followers, round: Round) -> Record {
        let mut payoff = Payoff {
            problem: &self.problem,
            followers,
            pull_back: &mut self.pull_back,
            round,
            best: &mut self.best,
            best_rank: self.swarm.best().1,
            particles: Vec::new(),
            favoured: None,
            evaluations: Evaluations::default(),
        };
        let trace = round.iterate(&mut self.swarm, &mut payoff);
        let own = self.problem.leader.space.len();
        let replies = payoff
            .particles
            .iter()
            .flat_map(|it| &it.answered.variables[own..]);
        let record = Record {
            trace,
            replies: replies.copied().collect(),
            confirmed: payoff.asked_again(),
            restored: Vec::new(),
            restarts: 0,
            is_refuted: false,
            evaluations: payoff.evaluations,
            best: self.best.as_ref().map(|best| best.answered.clone()),
        };
        // ε is a share of the payoff's scale, so that its units do not matter.
        let scale = self.best.as_ref().map_or(0.0, |best| best.cost.scale);
        let enough = PROGRESS * round.settings.precision * scale;
        self.stall.note(self.best_score().feasible_cost(), enough);
        record
    }

    pub fn has_stalled(&self, settings: &Settings) -> bool {
        settings.precision > 0.0 && self.stall.length >= PATIENCE
    }

    pub fn best_score(&self) -> Score {
        self.best
            .as_ref()
            .map_or(Score::UNDEFINED, |best| best.score)
    }

    /// gbest with the followers' answer, or why there is no feasible one.
    pub fn answer(&self) -> Result<&[f64], String> {
        let failure = match &self.best {
            Some(best) if best.failure.is_none() => return Ok(&best.answered.variables),
            best => best.as_ref().and_then(|best| best.failure),
        };
        let why = match failure.unwrap_or(Infeasibility::LeaderUndefined) {
            Infeasibility::NoEquilibrium => "the rounds of best replies did not settle".into(),
            failure => failure.words(&self.problem.game),
        };
        Err(format!(
            "The swarms found no point to offer: at the nearest, {why}. `Refined` has other ways to look for one."
        ))
    }
}
