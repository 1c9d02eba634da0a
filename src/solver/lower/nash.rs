//! Nash equilibria of one group of followers, at one x.
//!
//! Best responses may cycle or diverge, so for followers who name each other Newton's method on the KKT conditions
//! proposes points, unstable ones too. Each follower's own search then confirms the point or moves away from it.

use super::newton::{Newton, NewtonBuffers};
use super::plan::Plan;
use super::reply::Reply;
use super::response::{Failure, Response};
use super::responses::{BestResponses, Deviation, ResponseBuffers};
use crate::formula::Scratch;
use crate::numeric::{Score, Stream};
use crate::solver::budgets::nash as budget;
use crate::solver::compiled::Compiled;
use crate::solver::tolerances::{SAME_OPTIMUM, nash::*};

/// A group's unknowns, in the order of its pairs.
pub(super) type Equilibrium = Vec<f64>;

#[derive(Debug, Default)]
pub(super) struct NashBuffers {
    responses: ResponseBuffers,
    newton: NewtonBuffers,
    leader: Scratch,
}

impl NashBuffers {
    pub fn take_evaluations(&mut self) -> u64 {
        self.responses.take_evaluations() + std::mem::take(&mut self.newton.evaluations)
    }
}

pub(crate) struct Nash<'a> {
    compiled: &'a Compiled,
    buffers: &'a mut NashBuffers,
}

impl<'a> Nash<'a> {
    pub(super) fn new(compiled: &'a Compiled, buffers: &'a mut NashBuffers) -> Self {
        Self { compiled, buffers }
    }

    pub fn responses(&mut self) -> BestResponses<'_> {
        BestResponses::new(self.compiled, &mut self.buffers.responses)
    }

    /// `point`, scored for the leader.
    pub fn scored(&mut self, point: Vec<f64>) -> Response {
        Response::new(&self.compiled.leader, &mut self.buffers.leader, point)
    }

    /// The equilibria found for one group: at least one, the first of which is left in `point`.
    pub(super) fn equilibria(
        &mut self,
        group: usize,
        point: &mut [f64],
        warm: &[&[f64]],
        plan: Plan,
    ) -> Result<Vec<Equilibrium>, Failure> {
        let kkt = &self.compiled.groups[group];
        let &[index] = self.members(group) else {
            let found = self.coupled_equilibria(group, point, warm, plan)?;
            kkt.install(&found[0], point);
            return Ok(found);
        };
        let replies = self.responses().find(index, point, warm, plan);
        let best = replies.first().map_or(Score::UNDEFINED, |best| best.score);
        let is_tied = |other: &&Reply| !best.beats_by(other.score, replies[0].tie.max(other.tie));
        let mut found = Vec::new();
        for reply in replies.iter().filter(is_tied).rev() {
            reply.install(&self.compiled.followers[index], point);
            found.insert(0, kkt.unknowns(point));
        }
        Failure::of(index, replies.first()).map_or(Ok(found), Err)
    }

    /// Settles the followers where `point` has them, and lists who would then deviate.
    /// `None` if they cannot settle there.
    pub fn confirm(&mut self, point: &mut [f64], plan: Plan) -> Option<Vec<Deviation>> {
        let mut deviations = Vec::new();
        for group in 0..self.compiled.groups.len() {
            match *self.members(group) {
                [index] => drop(self.responses().settle(index, point)),
                _ => self.converge(group, point, false).ok()?,
            }
            for &index in self.members(group) {
                deviations.extend(self.responses().deviation(index, point, plan).ok()?);
            }
        }
        Some(deviations)
    }

    /// Whether the equilibrium at `point` may be one of a continuum.
    pub(super) fn may_be_continuum(&mut self, point: &[f64]) -> bool {
        (0..self.compiled.groups.len()).any(|group| match *self.members(group) {
            [index] if self.compiled.followers[index].is_strictly_convex() => false,
            _ => self.newton(group, point).may_be_continuum(),
        })
    }

    fn members(&self, group: usize) -> &'a [usize] {
        &self.compiled.game.groups()[group]
    }

    fn newton(&mut self, group: usize, point: &[f64]) -> Newton<'_> {
        Newton::at(self.compiled, group, &mut self.buffers.newton, point)
    }

    /// The group's distinct equilibria: those that a thorough plan finds, or else the first.
    fn coupled_equilibria(
        &mut self,
        group: usize,
        point: &[f64],
        warm: &[&[f64]],
        plan: Plan,
    ) -> Result<Vec<Equilibrium>, Failure> {
        let search =
            budget::Search::new(self.compiled.groups[group].pairs.len(), plan.is_thorough());
        let mut failure = Failure::NO_EQUILIBRIUM;
        let proposals = self.proposals(group, point, warm, (plan, &search), &mut failure);
        let mut found: Vec<Vec<f64>> = Vec::new();
        for mut proposal in proposals.into_iter().take(search.proposals) {
            for _ in 0..search.deviations {
                if plan.executor.is_cancelled()
                    || found
                        .iter()
                        .any(|known| self.is_same(group, known, &proposal))
                {
                    break;
                }
                let first = self.members(group).iter().find_map(|&index| {
                    self.responses()
                        .deviation(index, &proposal, plan)
                        .transpose()
                });
                match first {
                    None => found.push(proposal.clone()),
                    Some(Ok(deviation)) if self.follow(group, &mut proposal, &deviation, plan) => {
                        failure = Failure::NO_EQUILIBRIUM
                    }
                    Some(Ok(_)) => break,
                    Some(Err(why)) => {
                        failure = why;
                        break;
                    }
                }
            }
            if !found.is_empty() && !plan.is_thorough() {
                break;
            }
        }
        let kkt = &self.compiled.groups[group];
        if found.is_empty() {
            Err(failure)
        } else {
            Ok(found.iter().map(|point| kkt.unknowns(point)).collect())
        }
    }

    /// Distinct points that meet the KKT conditions, the leader's favourite first.
    fn proposals(
        &mut self,
        group: usize,
        point: &[f64],
        warm: &[&[f64]],
        (plan, search): (Plan, &budget::Search),
        failure: &mut Failure,
    ) -> Vec<Vec<f64>> {
        let mut stream = plan
            .key
            .child(2 * self.compiled.followers.len() + group)
            .stream();
        let mut proposals: Vec<Vec<f64>> = Vec::new();
        for index in 0..warm.len() + search.starts + search.spare_starts {
            if plan.executor.is_cancelled()
                || (index >= warm.len() + search.starts && !proposals.is_empty())
            {
                break;
            }
            let (mut start, cold) = (point.to_vec(), index.checked_sub(warm.len()));
            match cold {
                Some(cold) => {
                    self.scatter(group, &mut start, cold, plan.is_thorough(), &mut stream)
                }
                None => self.compiled.groups[group]
                    .pairs
                    .iter()
                    .for_each(|pair| start[pair.slot] = warm[index][pair.slot]),
            }
            match self.converge(group, &mut start, cold.is_some_and(|cold| cold % 2 == 1)) {
                Ok(())
                    if proposals
                        .iter()
                        .any(|known| self.is_same(group, known, &start)) => {}
                Ok(()) => proposals.push(start),
                Err(why) => *failure = why,
            }
        }
        let mut scored: Vec<Response> = proposals
            .into_iter()
            .map(|point| self.scored(point))
            .collect();
        scored.sort_by(|a, b| a.score.order(b.score));
        scored.into_iter().map(|response| response.point).collect()
    }

    /// Puts the group at its `index`-th start: anywhere, on the window's diagonal, or at a corner. The extremes
    /// matter: with complements, the least and greatest equilibria lie towards two opposite corners.
    fn scatter(
        &self,
        group: usize,
        point: &mut [f64],
        index: usize,
        with_extremes: bool,
        stream: &mut Stream,
    ) {
        let (common, zoom) = (
            stream.uniform(),
            if index % 4 < 2 { stream.uniform() } else { 0.0 },
        );
        for follower in self
            .members(group)
            .iter()
            .map(|&index| &self.compiled.followers[index])
        {
            for (at, extent) in point[follower.variables.clone()]
                .iter_mut()
                .zip(&follower.extents)
            {
                let fraction = match index {
                    1 if with_extremes => 1.0,
                    2 if with_extremes => 0.0,
                    1 | 4 | 8 => common,
                    5 | 9 => stream.uniform().round(),
                    _ => stream.uniform(),
                };
                *at = extent.zoomed(fraction, zoom);
            }
            point[follower.duals()].fill(0.0);
        }
    }

    /// The most by which any member's move differs between two points.
    fn distance(&self, group: usize, a: &[f64], b: &[f64]) -> f64 {
        let members = self
            .members(group)
            .iter()
            .map(|&index| &self.compiled.followers[index]);
        members
            .map(|member| {
                member.distance(&a[member.variables.clone()], &b[member.variables.clone()])
            })
            .fold(0.0, f64::max)
    }

    fn is_same(&self, group: usize, a: &[f64], b: &[f64]) -> bool {
        self.distance(group, a, b) <= SAME_OPTIMUM
    }

    /// Moves the group to where no member has a local gain: by Newton, and by Gauss–Seidel sweeps of local replies.
    fn converge(
        &mut self,
        group: usize,
        point: &mut [f64],
        sweeps_first: bool,
    ) -> Result<(), Failure> {
        if !sweeps_first && self.newton(group, point).solve(point) {
            return Ok(());
        }
        let (mut failure, mut marked_change) = (None, f64::INFINITY);
        for sweep in 1..=budget::SWEEPS {
            let before = point.to_vec();
            failure = None;
            for &index in self.members(group) {
                failure = failure.or(Failure::of(
                    index,
                    Some(&self.responses().settle(index, point)),
                ));
            }
            let change = self.distance(group, point, &before);
            if change <= SETTLED {
                return failure.map_or(Ok(()), Err);
            }
            if budget::NEWTON_AFTER.contains(&sweep) {
                let mut trial = point.to_vec();
                if self.newton(group, point).solve(&mut trial) {
                    point.copy_from_slice(&trial);
                    return Ok(());
                }
            }
            let is_reviewed = sweep % budget::SWEEPS_PER_REVIEW == 0;
            if is_reviewed && (failure.is_some() || change > CONTRACTING * marked_change) {
                break;
            }
            if is_reviewed || sweep == 1 {
                marked_change = change;
            }
        }
        Err(failure.unwrap_or(Failure::NO_EQUILIBRIUM))
    }

    /// Lets one member deviate, and then each later one, and settles again. False if that leads nowhere.
    fn follow(
        &mut self,
        group: usize,
        point: &mut [f64],
        (first, reply): &Deviation,
        plan: Plan,
    ) -> bool {
        let followers = &self.compiled.followers;
        reply.install(&followers[*first], point);
        for &index in self.members(group).iter().filter(|&index| index > first) {
            if let Ok(Some((_, better))) = self.responses().deviation(index, point, plan) {
                better.install(&followers[index], point);
            }
        }
        self.converge(group, point, true).is_ok()
    }
}
