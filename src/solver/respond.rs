//! The followers' answer to one x: an equilibrium among them, and of several the leader's best.

use super::joint::Aim;
use super::model::{Executor, Model, Workspace};
use super::swarms::Origin;
use crate::numeric::{Key, Score};
use crate::reply::{Effort, Optimum};

/// The most combinations of tied replies that are compared one by one.
const MOST_COMBINATIONS: usize = 256;
/// Above this many unknowns, only candidates for the best are moved along a continuum.
pub(super) const SMALL_GAME: usize = 24;

/// Why an x is not open to the leader. Followers count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Infeasibility {
    Undefined(usize),
    NoMove(usize),
    Unbounded(usize),
    NoEquilibrium,
    LeaderUndefined,
    LeaderBroken,
}

#[derive(Clone, Debug)]
pub(super) struct Answer {
    pub point: Vec<f64>,
    pub score: Score,
    pub trouble: Option<Infeasibility>,
}

/// How to search for the followers' replies.
#[derive(Clone, Copy)]
pub(super) struct Plan<'a> {
    /// The swarms to run, if any.
    pub origin: Option<&'a Origin>,
    /// The global search to add to them, if any.
    pub effort: Option<Effort>,
    pub key: Key,
    pub executor: &'a Executor,
}

impl Plan<'_> {
    pub fn is_thorough(&self) -> bool {
        self.effort.is_some_and(|effort| [Effort::CONFIRM, Effort::CHECK].contains(&effort))
    }

    pub fn with(self, effort: Effort) -> Self {
        Self { effort: Some(effort), ..self }
    }
}

/// A group's unknowns, in the order of its pairs.
pub(super) type Settlement = Vec<f64>;

/// Why a group has no equilibrium, and how far it is from having one.
pub(super) type Failure = (Infeasibility, f64);

pub(super) fn failure_of(follower: usize, best: Option<&Optimum>) -> Option<Failure> {
    match best.filter(|best| best.score.is_defined()) {
        None => Some((Infeasibility::Undefined(follower), 0.0)),
        Some(best) if !best.score.is_feasible() => Some((Infeasibility::NoMove(follower), best.score.violation)),
        Some(best) => best.ran_away.then_some((Infeasibility::Unbounded(follower), 0.0)),
    }
}

impl Model {
    /// A follower's local optima against the rest of `point`, best first.
    /// Moves in `warm` are tried first and win ties, but are never all that is tried.
    pub(super) fn best_replies(
        &self,
        workspace: &mut Workspace,
        follower: usize,
        point: &[f64],
        warm: &[&[f64]],
        plan: Plan,
    ) -> Vec<Optimum> {
        let responder = &self.responders[follower];
        let mut optima = Vec::new();
        let searcher = &mut workspace.searchers[follower];
        responder.bind(searcher, point);
        // With one basin, the swarm's own start is as good as any.
        if plan.effort.is_some() || !responder.is_convex(searcher) {
            for warm in warm {
                responder.collect(&mut optima, responder.descend(searcher, &warm[responder.variables.clone()], true));
            }
        }
        if let Some(origin) = plan.origin {
            self.fly_on_payoff(workspace, follower, (origin, plan.executor), None);
            let found = responder.descend(&mut workspace.searchers[follower], workspace.swarm.best().0, true);
            responder.collect(&mut optima, found);
        }
        if let Some(effort) = plan.effort.filter(|_| !plan.executor.is_cancelled()) {
            let mut stream = plan.key.child(self.responders.len() + follower).stream();
            responder.search(&mut workspace.searchers[follower], effort, &mut stream, &mut optima);
        }
        optima
    }

    pub(super) fn adopt(&self, follower: usize, optimum: &Optimum, point: &mut [f64]) {
        let responder = &self.responders[follower];
        point[responder.variables.clone()].copy_from_slice(&optimum.at);
        point[responder.multipliers.start..responder.sides.end].copy_from_slice(&optimum.duals);
    }

    pub(super) fn settlement(&self, group: usize, point: &[f64]) -> Settlement {
        self.groups[group].pairs.iter().map(|pair| point[pair.slot]).collect()
    }

    fn install(&self, group: usize, settlement: &[f64], point: &mut [f64]) {
        self.groups[group].pairs.iter().zip(settlement).for_each(|(pair, value)| point[pair.slot] = *value);
    }

    /// The equilibria found for one group: at least one, which is left in `point`.
    fn settle(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &mut [f64],
        warm: &[&[f64]],
        plan: Plan,
    ) -> Result<Vec<Settlement>, Failure> {
        let &[follower] = &self.game.groups()[group][..] else {
            let found = self.coupled_equilibria(workspace, group, point, warm, plan)?;
            self.install(group, &found[0], point);
            return Ok(found);
        };
        let optima = self.best_replies(workspace, follower, point, warm, plan);
        let failure = failure_of(follower, optima.first());
        let best = optima.first().map_or(Score::UNDEFINED, |best| best.score);
        let is_tied = |other: &&Optimum| !best.beats_by(other.score, optima[0].tie.max(other.tie));
        let mut found = Vec::new();
        for optimum in optima.iter().filter(is_tied).rev() {
            self.adopt(follower, optimum, point);
            found.insert(0, self.settlement(group, point));
        }
        failure.map_or(Ok(found), Err)
    }

    pub(super) fn answer(&self, workspace: &mut Workspace, point: Vec<f64>) -> Answer {
        let score = self.leader_score(workspace, &point, 0.0);
        let trouble = if score.is_defined() { Infeasibility::LeaderBroken } else { Infeasibility::LeaderUndefined };
        Answer { point, score, trouble: (!score.is_feasible()).then_some(trouble) }
    }

    /// The followers' equilibria at `x`, the leader's best first; or one answer that says why there are none.
    pub(super) fn answers(&self, workspace: &mut Workspace, x: &[f64], warm: &[&[f64]], plan: Plan) -> Vec<Answer> {
        let mut point = warm.first().map_or_else(|| self.blank_point(x), |warm| warm.to_vec());
        point[..x.len()].copy_from_slice(x);
        let (mut choices, mut failure) = (Vec::new(), None);
        // The leader's swarm waits for a confirmation, so its groups are shared among the threads.
        let is_shared = plan.origin.is_some_and(|origin| origin.patient) && self.groups.len() > 1;
        let mut shared = plan
            .executor
            .map(if is_shared { self.groups.len() } else { 0 }, |group| {
                let mut point = point.clone();
                self.with_workspace(|own| {
                    (
                        self.settle(own, group, &mut point, warm, plan),
                        self.settlement(group, &point),
                        own.take_evaluations(),
                    )
                })
            })
            .into_iter();
        for group in 0..self.groups.len() {
            let settled = match shared.next() {
                Some((settled, settlement, evaluations)) => {
                    self.install(group, &settlement, &mut point);
                    workspace.evaluations += evaluations;
                    settled
                }
                None => self.settle(workspace, group, &mut point, warm, plan),
            };
            match settled {
                Ok(found) if found.len() > 1 => choices.push((group, found)),
                Ok(_) => {}
                Err(found) => failure = failure.or(Some(found)),
            }
        }
        if let Some((trouble, distance)) = failure {
            let violation = match trouble {
                Infeasibility::Undefined(_) => f64::INFINITY,
                Infeasibility::NoMove(_) => 1.0 + distance / (1.0 + distance),
                _ => 2.0,
            };
            return vec![Answer { point, score: Score::new(violation, 0.0), trouble: Some(trouble) }];
        }
        let mut answers = self.combine(workspace, point, &choices);
        if let Some(better) = self.along_continuum(workspace, &answers[0], plan) {
            answers.insert(0, better);
        }
        answers
    }

    pub(super) fn respond(&self, workspace: &mut Workspace, x: &[f64], warm: &[&[f64]], plan: Plan) -> Answer {
        self.answers(workspace, x, warm, plan).swap_remove(0)
    }

    /// Combinations of the groups' tied equilibria, best first: all of them, or a beam where they are too many.
    fn combine(&self, workspace: &mut Workspace, point: Vec<f64>, choices: &[(usize, Vec<Settlement>)]) -> Vec<Answer> {
        let mut answers = vec![self.answer(workspace, point)];
        for (group, settlements) in choices {
            answers.truncate((MOST_COMBINATIONS / settlements.len() / choices.len().div_ceil(8)).max(1));
            for index in 0..answers.len() {
                for settlement in &settlements[1..] {
                    let mut point = answers[index].point.clone();
                    self.install(*group, settlement, &mut point);
                    answers.push(self.answer(workspace, point));
                }
            }
            answers.sort_by(|a, b| a.score.order(b.score));
        }
        answers
    }

    /// A better answer at the same x, where the followers' equilibria form a continuum.
    fn along_continuum(&self, workspace: &mut Workspace, answer: &Answer, plan: Plan) -> Option<Answer> {
        if !plan.is_thorough() && self.joint.size() > SMALL_GAME {
            return None;
        }
        let Workspace { groups, newton, .. } = workspace;
        let is_single =
            |members: &[usize]| matches!(*members, [follower] if self.responders[follower].is_strictly_convex());
        let mut doubtful =
            self.groups.iter().zip(groups).zip(self.game.groups()).filter(|(_, members)| !is_single(members));
        if !doubtful.any(|((conditions, scratch), _)| conditions.may_be_continuum(newton, scratch, &answer.point)) {
            return None;
        }
        let plan = Plan { origin: None, ..plan.with(plan.effort.unwrap_or(Effort::GLANCE)) };
        let found = self.climb(workspace, &answer.point, Aim { holds_x: true, ..Aim::LEADER }, plan)?;
        found.answer.score.beats_by(answer.score, 0.0).then_some(found.answer)
    }

    /// Paper: one swarm on F for each group, taken at its word.
    pub(super) fn respond_as_published(
        &self,
        workspace: &mut Workspace,
        x: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> Answer {
        let mut point = self.blank_point(x);
        for group in 0..self.groups.len() {
            self.fly_on_theta(workspace, group, &mut point, (origin, executor), None);
        }
        let score = self.leader_score(workspace, &point, origin.settings.precision);
        Answer { point, score, trouble: (!score.is_defined()).then_some(Infeasibility::LeaderUndefined) }
    }
}
