//! The leader's fitness: its cost at the followers' answer, confirmed before a particle becomes gbest.

use super::archive::Archive;
use super::lattice::{self, Site, Solved, site};
use crate::game::Settings;
use crate::numeric::Score;
use crate::optimiser::{Fitness, Vetting};
use crate::solver::budgets::{Effort, SMALL_GAME, upper::*};
use crate::solver::compiled::Point;
use crate::solver::criteria::TIE;
use crate::solver::frame::{Evaluations, Round};
use crate::solver::lower::RESTORATION;
use crate::solver::lower::{Followers, Lower, Objective, Plan, Refutations, Response};
use crate::solver::origin::Origin;

use crate::solver::tolerances::leader::{OVERTURNED_TIES, PLAIN_GAIN, PROGRESS, WORTH_ELECTING};
use std::collections::HashMap;
use std::sync::Arc;

/// A gbest, and how its followers' swarms were run.
#[derive(Clone, Debug)]
pub(super) struct Elected {
    pub response: Arc<Response>,
    pub origin: Origin,
}

/// What the run has learned of its game, which decides how particles are answered.
#[derive(Clone, Debug, Default)]
pub(super) struct Experience {
    /// The present start's gbest.
    pub best: Option<Elected>,
    /// Whether a confirmation has overturned a particle's quick answer.
    was_overturned: bool,
    /// Whether so little is feasible that particles are restored to the feasible set.
    is_thin: bool,
    /// Empty unless the leader chooses whole numbers.
    pub solved: Solved,
}

/// The least gain near `response` that counts as progress.
fn least_progress(response: &Response, settings: &Settings) -> f64 {
    (PROGRESS * settings.precision * response.scale).max(response.tie)
}

impl Experience {
    pub fn best_response(&self) -> Option<&Arc<Response>> {
        self.best.as_ref().map(|best| &best.response)
    }

    /// The least gain on gbest that counts as progress.
    pub fn enough(&self, settings: &Settings) -> f64 {
        self.best_response()
            .map_or(0.0, |best| least_progress(best, settings))
    }

    pub fn judge_thinness(
        &mut self,
        responses: &[Arc<Response>],
        iteration: usize,
        has_feasible: bool,
    ) {
        let feasible = responses
            .iter()
            .filter(|response| response.score.is_feasible())
            .count();
        let starts_thin = iteration == 0 && THIN * feasible <= responses.len();
        self.is_thin =
            (self.is_thin || starts_thin) && (has_feasible || iteration + 1 < RESTORING_ITERATIONS);
    }
}

/// The followers' answers to one iteration's particles.
#[derive(Default)]
pub(super) struct Answers {
    pub responses: Vec<Arc<Response>>,
    /// For each particle, the archive's entry that was nearest to it.
    pub nearest: Vec<Option<usize>>,
    pub confirmed: Vec<usize>,
    pub restored: Vec<usize>,
    pub evaluations: Evaluations,
}

/// One of them, before any confirmation.
#[derive(Clone)]
struct QuickAnswer {
    response: Arc<Response>,
    nearest: Option<usize>,
    is_restored: bool,
}

/// One iteration's scoring.
pub(super) struct LeaderFitness<'a> {
    pub lower: &'a Lower,

    pub archive: &'a Archive,
    pub refutations: &'a Refutations,
    pub experience: &'a mut Experience,
    pub round: Round<'a>,
    pub answers: Answers,
}

impl<'a> LeaderFitness<'a> {
    fn plan<'b>(&self, origin: &'b Origin, effort: Effort) -> Plan<'b>
    where
        'a: 'b,
    {
        Plan {
            origin: Some(origin),
            effort,
            refutations: self.refutations,
            key: origin.key,
            executor: self.round.executor,
        }
    }

    /// Brings a particle within the leader's own constraints, and to a whole point.
    fn place(&self, particle: usize, x: &mut [f64]) {
        let projection = &self.lower.projection;
        let key = self.round.origin(particle, false).key;
        match self.experience.best_response() {
            Some(best) => projection.repair(x, best.point.x(), &mut key.stream()),
            None => projection.project(x),
        }
    }

    fn answer_all(
        &self,
        moves: &[(usize, Vec<f64>)],
        is_placed: bool,
    ) -> Vec<(QuickAnswer, Evaluations)> {
        self.round.executor.map(moves.len(), |index| {
            let (particle, mut x) = moves[index].clone();
            if !is_placed && !self.round.executor.is_cancelled() {
                self.place(particle, &mut x);
            }
            self.lower
                .with(|followers| self.answer_quickly(followers, particle, x))
        })
    }

    /// With nothing to choose, all `count` particles ask the same. They try in turn until one has an equilibrium.
    fn answer_the_only_move(&self, count: usize) -> Vec<(QuickAnswer, Evaluations)> {
        let mut answers: Vec<(QuickAnswer, Evaluations)> = Vec::new();
        for particle in 0..count {
            match answers
                .last()
                .filter(|(last, _)| last.response.score.is_feasible())
            {
                Some((found, _)) => answers.push((found.clone(), Evaluations::default())),
                None => answers.extend(self.answer_all(&[(particle, Vec::new())], true)),
            }
        }
        answers
    }

    /// As `answer_all`, solving each point once. A newcomer that lands on a known point moves on to a neighbour.
    fn answer_on_lattice(
        &mut self,
        moves: Vec<(usize, Vec<f64>)>,
        wholes: &[usize],
    ) -> Vec<(QuickAnswer, Evaluations)> {
        let solved = &self.experience.solved;
        let mut firsts: HashMap<Site, usize> = HashMap::new();
        let mut unsolved = Vec::new();
        let mut placed = Vec::new();
        for (particle, mut x) in moves {
            self.place(particle, &mut x);
            let is_new = |x: &[f64]| solved.get(x).is_none() && !firsts.contains_key(&site(x));
            if particle >= self.round.settings.swarm_size {
                let mut stream = self.round.key.child(usize::MAX - particle).stream();
                lattice::move_on(self.lower, wholes, &mut x, &mut stream, is_new);
            }
            if is_new(&x) {
                firsts.insert(site(&x), unsolved.len());
                unsolved.push((particle, x.clone()));
            }
            placed.push(x);
        }
        let mut fresh = self.answer_all(&unsolved, true);
        let answer = |x: Vec<f64>| match solved.get(&x) {
            Some(known) => {
                let answer = QuickAnswer {
                    response: known.clone(),
                    nearest: self.archive.nearest(&x),
                    is_restored: false,
                };
                (answer, Evaluations::default())
            }
            None => {
                let (answer, spent) = &mut fresh[firsts[&site(&x)]];
                (answer.clone(), std::mem::take(spent))
            }
        };
        let answers: Vec<_> = placed.into_iter().map(answer).collect();
        for (answer, _) in &fresh {
            self.experience.solved.remember(&answer.response);
        }
        answers
    }

    fn answer_quickly(
        &self,
        followers: &mut Followers,
        particle: usize,
        x: Vec<f64>,
    ) -> QuickAnswer {
        let compiled = &self.lower.compiled;
        if self.round.executor.is_cancelled() {
            return QuickAnswer {
                response: Arc::new(followers.nash().scored(compiled.blank_point(&x))),
                nearest: None,
                is_restored: false,
            };
        }
        let origin = self.round.origin(particle, false);
        let nearest = self.archive.nearest(&x);
        let neighbour = nearest.map(|entry| &self.archive.responses()[entry]);
        // Once a quick answer has proved wrong, the confirmed best's basin is tried as well.
        let best = self
            .experience
            .best_response()
            .filter(|_| self.experience.was_overturned);
        let warm: Vec<&Point> = neighbour
            .into_iter()
            .chain(best)
            .map(|it| &it.point)
            .collect();
        let plan = self.plan(&origin, Effort::Local);
        let response = followers.respond(&x, &warm, plan);
        let needs_restoring = self.experience.is_thin
            && !response.score.is_feasible()
            && compiled.mpec.size() <= SMALL_GAME;
        let restored = needs_restoring
            .then(|| {
                RESTORATION.run(|| restore(followers, &response.point, plan.with(Effort::Quick)))?
            })
            .flatten();
        QuickAnswer {
            is_restored: restored.is_some(),
            response: Arc::new(restored.unwrap_or(response)),
            nearest,
        }
    }

    /// The least gain on `best` for which `quick` is confirmed and elected.
    fn worth_electing(&self, quick: &Response, best: Score) -> f64 {
        let compiled = &self.lower.compiled;
        let mut least = quick.tie;
        // With no followers a confirmation costs nothing, and no gain has to wait.
        if !compiled.followers.is_empty() {
            // A best on a far plateau may have a scale that dwarfs every real gain.
            let enough = self
                .enough()
                .min(least_progress(quick, self.round.settings));
            least = least.max(WORTH_ELECTING * enough);
        } else if self.round.settings.leader_budget > 0 {
            // Nor is a tie's share of the scale held back from a search that is judged by how near it gets.
            least = (least - TIE * quick.scale).max(0.0);
        }
        // Scales are measured with moves of about a unit, which say nothing of a point that is far smaller.
        let mut x = compiled.leader.space.iter().zip(quick.point.x());
        if x.any(|(extent, &at)| extent.is_vast() && !extent.suits(at)) {
            least = least.min(PLAIN_GAIN * best.cost.abs().max(quick.score.cost.abs()));
        }
        least
    }

    fn confirm(&mut self, particle: usize) -> Response {
        let origin = self.round.origin(particle, true);
        let plan = self.plan(&origin, Effort::Confirm);
        let quick = &self.answers.responses[particle];
        let warm: Vec<&Point> = std::iter::once(quick)
            .chain(self.experience.best_response())
            .map(|response| &response.point)
            .collect();
        let (response, evaluations) = self
            .lower
            .with(|followers| followers.respond(quick.point.x(), &warm, plan));
        self.answers.evaluations += evaluations;
        response
    }
}

/// Feasibility restoration: the followers' answer at the nearest x that looks open to the leader.
fn restore(followers: &mut Followers, point: &Point, plan: Plan) -> Option<Response> {
    let mut search = followers.active_set();
    let nearest = search.minimise(
        point,
        Objective::NEAREST,
        Plan {
            origin: None,
            ..plan
        },
    );
    let nearest = nearest
        .map(|found| found.response.point)
        .or_else(|| search.relaxed(point, Objective::NEAREST))?;
    Some(followers.respond(nearest.x(), &[&nearest], plan))
}

impl Fitness for LeaderFitness<'_> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        let x = |particle| {
            positions
                .iter()
                .skip(particle)
                .step_by(count)
                .copied()
                .collect()
        };
        let moves: Vec<(usize, Vec<f64>)> =
            (0..count).map(|particle| (particle, x(particle))).collect();
        let answered = match &lattice::wholes(&self.lower.compiled.game)[..] {
            [] if positions.is_empty() => self.answer_the_only_move(count),
            [] => self.answer_all(&moves, false),
            wholes => self.answer_on_lattice(moves, wholes),
        };
        let answers = &mut self.answers;
        for (particle, (answer, evaluations)) in answered.into_iter().enumerate() {
            for (d, at) in answer.response.point.x().iter().enumerate() {
                positions[d * count + particle] = *at;
            }
            scores[particle] = answer.response.score;
            answers.evaluations += Evaluations::of_leader(1) + evaluations;
            answers.responses.push(answer.response);
            answers.nearest.push(answer.nearest);
            answers
                .restored
                .extend(answer.is_restored.then_some(particle));
        }
    }

    fn enough(&self) -> f64 {
        self.experience.enough(self.round.settings)
    }

    /// A feasible particle becomes gbest only once longer swarms and a global search have confirmed its followers.
    fn vet(&mut self, particle: usize, best: Score) -> Vetting {
        let quick = self.answers.responses[particle].clone();
        let is_confirmed = self.answers.confirmed.contains(&particle);
        if is_confirmed || !quick.score.is_feasible() {
            self.experience.best = Some(Elected {
                response: quick,
                origin: self.round.origin(particle, is_confirmed),
            });
            return Vetting::Accept;
        }
        let least_gain = self.worth_electing(&quick, best);
        if self.answers.confirmed.len() == CONFIRMATIONS || !quick.score.beats_by(best, least_gain)
        {
            return Vetting::Decline;
        }
        let response = self.confirm(particle);
        self.experience.was_overturned |= quick.beats(&response, OVERTURNED_TIES);
        self.answers.responses[particle] = Arc::new(response);
        if self.experience.solved.get(quick.point.x()).is_some() {
            self.experience
                .solved
                .remember(&self.answers.responses[particle]);
        }
        self.answers.confirmed.push(particle);
        Vetting::Rescore(self.answers.responses[particle].score)
    }
}
