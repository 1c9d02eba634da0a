//! Scoring the leader's particles, and confirming one before it becomes the best.

use super::joint::Aim;
use super::model::Workspace;
use super::respond::{Answer, Plan, SMALL_GAME};
use super::{Origin, Solver};
use crate::game::Method;
use crate::reply::Effort;
use std::sync::Arc;

/// The most particles that are confirmed in one iteration.
const MOST_CONFIRMATIONS: usize = 3;

impl Solver {
    /// Scores all M + Q and updates the bests. Returns their answers, and which were confirmed.
    pub(super) fn score_particles(&mut self) -> (Vec<Arc<Answer>>, Vec<usize>) {
        let scored = self.executor.map(self.swarm.count(), |particle| {
            self.model.with_workspace(|workspace| {
                let (answer, nearest) = self.answer_particle(workspace, particle);
                (Arc::new(answer), nearest, workspace.take_evaluations())
            })
        });
        self.evaluations.leader += scored.len() as u64;
        self.evaluations.followers += scored.iter().map(|(.., evaluations)| evaluations).sum::<u64>();
        let (mut answers, nearest): (Vec<_>, Vec<_>) =
            scored.into_iter().map(|(answer, nearest, _)| (answer, nearest)).unzip();
        for (particle, answer) in answers.iter().enumerate() {
            self.swarm.place(particle, self.model.x(&answer.point));
            self.swarm.scores[particle] = answer.score;
        }
        self.swarm.rank();
        let confirmed = self.update_best(&mut answers);
        self.swarm.remember();
        self.archive.absorb(answers.iter().zip(nearest));
        let feasible = answers.iter().filter(|answer| answer.score.is_feasible()).count();
        let has_hope = self.iteration < 4 || self.best_value().is_some();
        self.is_thin = (self.is_thin || (self.iteration == 1 && 20 * feasible <= answers.len())) && has_hope;
        (answers, confirmed)
    }

    fn origin(&self, particle: usize, patient: bool) -> Origin {
        Origin { key: self.key().child(particle), settings: self.settings, patient }
    }

    /// The quick answer to one particle, and the archive's entry that was nearest to it.
    fn answer_particle(&self, workspace: &mut Workspace, particle: usize) -> (Answer, Option<usize>) {
        let (model, origin) = (&*self.model, self.origin(particle, false));
        let mut x: Vec<f64> = self.swarm.position(particle).collect();
        if self.executor.is_cancelled() {
            return (model.answer(workspace, model.blank_point(&x)), None);
        }
        if self.settings.method == Method::Paper {
            return (model.respond_as_published(workspace, &x, &origin, &self.executor), None);
        }
        model.pull_back(workspace, &mut x);
        let nearest = self.archive.nearest(&x);
        // Once a quick answer has proved wrong, the confirmed best's basin is tried as well.
        let confirmed = self.best.iter().map(|(best, _)| best).filter(|_| self.was_overturned);
        let warm = nearest.map(|entry| &self.archive.answers()[entry]).into_iter().chain(confirmed);
        let warm: Vec<&[f64]> = warm.map(|answer| &answer.point[..]).collect();
        let plan = Plan { origin: Some(&origin), effort: None, key: origin.key, executor: &self.executor };
        let mut answer = model.respond(workspace, &x, &warm, plan);
        if self.is_thin && !answer.score.is_feasible() && model.joint.size() <= SMALL_GAME {
            let bare = Plan { origin: None, ..plan.with(Effort::GLANCE) };
            let pulled = model.climb(workspace, &answer.point, Aim::NEAREST, bare).map(|summit| summit.answer.point);
            if let Some(pulled) = pulled.or_else(|| model.relaxed(workspace, &answer.point, Aim::NEAREST)) {
                answer = model.respond(workspace, model.x(&pulled), &[&pulled], plan.with(Effort::GLANCE));
            }
        }
        (answer, nearest)
    }

    /// Promotes the best particle that beats the swarm's best; under `Refined`, only once it is confirmed.
    fn update_best(&mut self, answers: &mut [Arc<Answer>]) -> Vec<usize> {
        let mut confirmed = Vec::new();
        while let Some(particle) = self.swarm.challenger() {
            let score = answers[particle].score;
            let is_settled = confirmed.contains(&particle);
            if is_settled || self.settings.method == Method::Paper || !score.is_feasible() {
                self.swarm.promote(particle);
                self.best = Some((answers[particle].clone(), self.origin(particle, is_settled)));
                break;
            }
            // A gain that is only rounding is not worth a confirmation.
            if confirmed.len() == MOST_CONFIRMATIONS
                || !score.beats_by(self.swarm.best().1, self.model.leader_tie(score.cost))
            {
                break;
            }
            let answer = self.confirm_particle(particle, &answers[particle]);
            self.was_overturned |= score.beats_by(answer.score, 1e4 * self.model.leader_tie(score.cost));
            self.swarm.scores[particle] = answer.score;
            self.swarm.rank();
            answers[particle] = Arc::new(answer);
            confirmed.push(particle);
        }
        confirmed
    }

    fn confirm_particle(&mut self, particle: usize, quick: &Answer) -> Answer {
        let origin = self.origin(particle, true);
        let plan =
            Plan { origin: Some(&origin), effort: Some(Effort::CONFIRM), key: origin.key, executor: &self.executor };
        let warm: Vec<&[f64]> =
            std::iter::once(&quick.point[..]).chain(self.best.iter().map(|(best, _)| &best.point[..])).collect();
        self.model.with_workspace(|workspace| {
            let answer = self.model.respond(workspace, self.model.x(&quick.point), &warm, plan);
            self.evaluations.followers += workspace.take_evaluations();
            answer
        })
    }
}
