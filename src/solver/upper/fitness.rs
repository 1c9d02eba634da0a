//! The leader's fitness: its cost at the followers' answer, confirmed before a particle becomes gbest.

use super::archive::Archive;
use crate::game::Settings;
use crate::numeric::Score;
use crate::optimiser::{Fitness, Vetting};
use crate::solver::budgets::{Effort, SMALL_GAME, upper::*};
use crate::solver::compiled::Point;
use crate::solver::frame::{Evaluations, Origin, Round};
use crate::solver::lower::{Followers, Lower, Objective, Plan, Refutations, Response};
use crate::solver::projection::Projection;
use crate::solver::tolerances::leader::{OVERTURNED_TIES, PROGRESS, WORTH_ELECTING};
use std::sync::Arc;

/// A gbest, and how its followers' swarms were run.
pub(super) type Elected = (Arc<Response>, Origin);

/// What the run has learned of its game, which decides how particles are answered.
#[derive(Clone, Debug, Default)]
pub(super) struct Experience {
    /// The present start's gbest.
    pub best: Option<Elected>,
    /// Whether a confirmation has overturned a particle's quick answer.
    was_overturned: bool,
    /// Whether so little is feasible that particles are restored to the feasible set.
    is_thin: bool,
}

impl Experience {
    /// The least gain on gbest that counts as progress.
    pub fn enough(&self, settings: &Settings) -> f64 {
        self.best.as_ref().map_or(0.0, |(best, _)| {
            (PROGRESS * settings.precision * best.scale).max(best.tie)
        })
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

/// One iteration's scoring.
pub(super) struct LeaderFitness<'a> {
    lower: &'a Lower,
    projection: &'a Projection,
    archive: &'a Archive,
    refutations: &'a Refutations,
    experience: &'a mut Experience,
    round: Round<'a>,
    pub responses: Vec<Arc<Response>>,
    /// For each particle, the archive's entry that was nearest to it.
    pub nearest: Vec<Option<usize>>,
    pub confirmed: Vec<usize>,
    pub restored: Vec<usize>,
    pub evaluations: Evaluations,
}

impl<'a> LeaderFitness<'a> {
    pub fn new(
        (lower, projection): &'a (Lower, Projection),
        archive: &'a Archive,
        refutations: &'a Refutations,
        experience: &'a mut Experience,
        round: Round<'a>,
    ) -> Self {
        let (responses, nearest, confirmed, restored, evaluations) = Default::default();
        Self {
            lower,
            projection,
            archive,
            refutations,
            experience,
            round,
            responses,
            nearest,
            confirmed,
            restored,
            evaluations,
        }
    }

    /// With it come the archive's nearest entry, and whether the particle was restored.
    fn quick_response(
        &self,
        followers: &mut Followers,
        particle: usize,
        mut x: Vec<f64>,
    ) -> (Response, Option<usize>, bool) {
        let (compiled, origin, executor) = (
            &self.lower.compiled,
            self.round.origin(particle, false),
            self.round.executor,
        );
        if executor.is_cancelled() {
            return (
                followers.nash().scored(compiled.blank_point(&x)),
                None,
                false,
            );
        }
        self.projection.project(&mut x);
        let nearest = self.archive.nearest(&x);
        // Once a quick answer has proved wrong, the confirmed best's basin is tried as well.
        let confirmed = self
            .experience
            .best
            .iter()
            .map(|(best, _)| best)
            .filter(|_| self.experience.was_overturned);
        let warm = nearest
            .map(|entry| &self.archive.responses()[entry])
            .into_iter()
            .chain(confirmed);
        let warm: Vec<&Point> = warm.map(|response| &response.point).collect();
        let plan = Plan {
            origin: Some(&origin),
            effort: None,
            refutations: self.refutations,
            key: origin.key,
            executor,
        };
        let response = followers.respond(&x, &warm, plan);
        let needs_restoring = self.experience.is_thin
            && !response.score.is_feasible()
            && compiled.mpec.size() <= SMALL_GAME;
        let restored = needs_restoring
            .then(|| restore(followers, &response.point, plan.with(Effort::QUICK)))
            .flatten();
        let is_restored = restored.is_some();
        (restored.unwrap_or(response), nearest, is_restored)
    }

    fn confirm(&mut self, particle: usize) -> Response {
        let (origin, quick) = (self.round.origin(particle, true), &self.responses[particle]);
        let plan = Plan {
            origin: Some(&origin),
            effort: Some(Effort::CONFIRM),
            refutations: self.refutations,
            key: origin.key,
            executor: self.round.executor,
        };
        let best = self.experience.best.iter().map(|(best, _)| best);
        let warm: Vec<&Point> = std::iter::once(quick)
            .chain(best)
            .map(|response| &response.point)
            .collect();
        let (response, evaluations) = self
            .lower
            .with(|followers| followers.respond(quick.point.x(), &warm, plan));
        self.evaluations.followers += evaluations;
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
        let answered = self.round.executor.map(count, |particle| {
            let x = positions
                .iter()
                .skip(particle)
                .step_by(count)
                .copied()
                .collect();
            self.lower
                .with(|followers| self.quick_response(followers, particle, x))
        });
        for (particle, ((response, nearest, is_restored), evaluations)) in
            answered.into_iter().enumerate()
        {
            positions
                .iter_mut()
                .skip(particle)
                .step_by(count)
                .zip(response.point.x())
                .for_each(|(old, new)| *old = *new);
            scores[particle] = response.score;
            self.evaluations += Evaluations {
                leader: 1,
                followers: evaluations,
            };
            self.responses.push(Arc::new(response));
            self.nearest.push(nearest);
            self.restored.extend(is_restored.then_some(particle));
        }
    }

    fn enough(&self) -> f64 {
        self.experience.enough(self.round.settings)
    }

    /// A feasible particle becomes gbest only once longer swarms and a global search have confirmed its followers.
    fn vet(&mut self, particle: usize, best: Score) -> Vetting {
        let (quick, is_confirmed) = (
            self.responses[particle].clone(),
            self.confirmed.contains(&particle),
        );
        if is_confirmed || !quick.score.is_feasible() {
            self.experience.best = Some((quick, self.round.origin(particle, is_confirmed)));
            return Vetting::Accept;
        }
        // With no followers a confirmation costs nothing, and no gain has to wait.
        let is_dear = !self.lower.compiled.game.followers().is_empty();
        let least_gain = if is_dear {
            quick.tie.max(WORTH_ELECTING * self.enough())
        } else {
            quick.tie
        };
        if self.confirmed.len() == CONFIRMATIONS || !quick.score.beats_by(best, least_gain) {
            return Vetting::Decline;
        }
        let response = self.confirm(particle);
        self.experience.was_overturned |= quick.beats(&response, OVERTURNED_TIES);
        self.responses[particle] = Arc::new(response);
        self.confirmed.push(particle);
        Vetting::Rescore(self.responses[particle].score)
    }
}
