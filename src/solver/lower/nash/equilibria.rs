//! The search for a group's equilibria.
//!
//! Best responses may cycle or diverge, so for followers who name each other Newton's method on the KKT conditions
//! proposes points, unstable ones too. Each follower's own search then confirms the point or moves away from it.

use super::newton::{Newton, NewtonBuffers};
use super::stages::{NEWTON, SWEEPS, Settling};
use super::starts::ColdStart;
use crate::formula::Scratch;
use crate::numeric::Score;
use crate::solver::budgets::nash as budget;
use crate::solver::compiled::{Compiled, Follower, Point};
use crate::solver::frame::Evaluations;
use crate::solver::lower::plan::Plan;
use crate::solver::lower::reply::{BestResponses, Deviation, Reply, ResponseBuffers};
use crate::solver::lower::response::{Failure, Response};
use crate::solver::tolerances::{SAME_OPTIMUM, nash::*};
use std::borrow::Cow;

/// A group's unknowns, in the order of its complementarities.
pub(crate) type Equilibrium = Vec<f64>;

#[derive(Debug, Default)]
pub(crate) struct NashBuffers {
    responses: ResponseBuffers,
    newton: NewtonBuffers,
    leader: Scratch,
}

impl NashBuffers {
    pub fn take_evaluations(&mut self) -> Evaluations {
        let of_newton = std::mem::take(&mut self.newton.evaluations);
        self.responses.take_evaluations() + Evaluations::of_followers(of_newton)
    }
}

pub(crate) struct Nash<'a> {
    pub(super) compiled: &'a Compiled,
    buffers: &'a mut NashBuffers,
}

impl<'a> Nash<'a> {
    pub fn new(compiled: &'a Compiled, buffers: &'a mut NashBuffers) -> Self {
        Self { compiled, buffers }
    }

    pub fn responses(&mut self) -> BestResponses<'_> {
        BestResponses::new(self.compiled, &mut self.buffers.responses)
    }

    /// `point`, scored for the leader.
    pub fn scored(&mut self, mut point: Point) -> Response {
        self.compiled.snap(&mut point);
        Response::new(&self.compiled.leader, &mut self.buffers.leader, point)
    }

    /// The equilibria found for one group: at least one, the first of which is left in `point`.
    pub fn equilibria(
        &mut self,
        group: usize,
        point: &mut Point,
        warm: &[&Point],
        plan: Plan,
    ) -> Result<Vec<Equilibrium>, Failure> {
        let kkt = &self.compiled.groups[group];
        let &[index] = self.members(group) else {
            let settling = Settling {
                nash: self,
                group,
                point,
                warm,
                plan,
                found: Vec::new(),
                failure: Failure::NO_EQUILIBRIUM,
                is_exhausted: false,
            };
            let found = settling.run()?;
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
    pub fn confirm(&mut self, point: &mut Point, plan: Plan) -> Option<Vec<Deviation>> {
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
    pub fn may_be_continuum(&mut self, point: &Point) -> bool {
        (0..self.compiled.groups.len()).any(|group| match *self.members(group) {
            [index] if self.compiled.followers[index].is_strictly_convex() => false,
            _ if self.followers(group).all(Follower::is_discrete) => false,
            _ => self.newton(group, point).may_be_continuum(),
        })
    }

    pub(super) fn members(&self, group: usize) -> &'a [usize] {
        &self.compiled.game.groups()[group]
    }

    pub(super) fn followers(&self, group: usize) -> impl Iterator<Item = &'a Follower> + use<'a> {
        let followers = &self.compiled.followers;
        self.members(group).iter().map(|&index| &followers[index])
    }

    pub(super) fn budget(&self, group: usize, plan: Plan) -> budget::Tries {
        let unknowns = self.compiled.groups[group].complementarities.len();
        budget::Tries::new(unknowns, plan.is_thorough())
    }

    fn newton(&mut self, group: usize, point: &Point) -> Newton<'_> {
        let mut point = Cow::Borrowed(point);
        if self
            .followers(group)
            .any(|follower| follower.jumps.is_some())
        {
            self.compiled.read_levels(point.to_mut());
        }
        Newton::at(self.compiled, group, &mut self.buffers.newton, &point)
    }

    /// Moves the group in `point`, on the piece that it is on. True if it now meets its KKT conditions.
    fn solve_by_newton(&mut self, group: usize, point: &mut Point) -> bool {
        self.compiled.read_levels(point);
        let is_solved = NEWTON.run(|| self.newton(group, point).solve(point)) == Some(true);
        for &index in self.members(group) {
            self.responses().land(index, point);
        }
        is_solved
    }

    /// The first member who would leave `point`, with its better move.
    pub(super) fn first_deviation(
        &mut self,
        group: usize,
        point: &Point,
        plan: Plan,
    ) -> Result<Option<Deviation>, Failure> {
        let mut members = self.members(group).iter();
        members
            .find_map(|&index| self.responses().deviation(index, point, plan).transpose())
            .transpose()
    }

    /// Distinct points that meet the KKT conditions, the leader's favourite first.
    pub(super) fn proposals(
        &mut self,
        group: usize,
        point: &Point,
        warm: &[&Point],
        plan: Plan,
        failure: &mut Failure,
    ) -> Vec<Point> {
        let search = self.budget(group, plan);
        let mut stream = plan
            .key
            .child(2 * self.compiled.followers.len() + group)
            .stream();
        let mut proposals: Vec<Point> = Vec::new();
        for index in 0..warm.len() + search.starts + search.spare_starts {
            if plan.executor.is_cancelled()
                || (index >= warm.len() + search.starts && !proposals.is_empty())
            {
                break;
            }
            let mut start = point.clone();
            let cold = index
                .checked_sub(warm.len())
                .map(|index| ColdStart::new(index, plan.is_thorough()));
            match cold {
                Some(cold) => cold.install(self.followers(group), &mut start, &mut stream),
                None => self.compiled.groups[group]
                    .complementarities
                    .iter()
                    .for_each(|complementarity| {
                        start[complementarity.slot] = warm[index][complementarity.slot]
                    }),
            }
            self.settle_wholes(group, &mut start, plan);
            match self.converge(
                group,
                &mut start,
                cold.is_some_and(|cold| cold.sweeps_first),
            ) {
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

    /// The most by which any member's move differs between two points.
    fn distance(&self, group: usize, a: &Point, b: &Point) -> f64 {
        self.followers(group)
            .map(|member| member.distance(a.move_of(member), b.move_of(member)))
            .fold(0.0, f64::max)
    }

    pub(super) fn is_same(&self, group: usize, a: &Point, b: &Point) -> bool {
        self.distance(group, a, b) <= SAME_OPTIMUM
    }

    /// Moves the group to where no member has a local gain: by Newton, and by Gauss–Seidel sweeps of local replies.
    pub(super) fn converge(
        &mut self,
        group: usize,
        point: &mut Point,
        sweeps_first: bool,
    ) -> Result<(), Failure> {
        if self.followers(group).all(Follower::is_discrete) {
            return Ok(());
        }
        if !sweeps_first && self.solve_by_newton(group, point) {
            return Ok(());
        }
        SWEEPS
            .run(|| self.sweep(group, point))
            .unwrap_or(Err(Failure::NO_EQUILIBRIUM))
    }

    /// Gauss–Seidel: each member in turn moves to its local optimum, until nobody moves or Newton's method takes over.
    fn sweep(&mut self, group: usize, point: &mut Point) -> Result<(), Failure> {
        let mut failure = None;
        let mut marked_change = f64::INFINITY;
        for sweep in 1..=budget::SWEEPS {
            let before = point.clone();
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
                let mut trial = point.clone();
                if self.solve_by_newton(group, &mut trial) {
                    *point = trial;
                    return Ok(());
                }
            }
            // Replies that cycle or diverge show it within a few sweeps.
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
    pub(super) fn follow(
        &mut self,
        group: usize,
        point: &mut Point,
        deviation: &Deviation,
        plan: Plan,
    ) -> bool {
        let followers = &self.compiled.followers;
        deviation
            .reply
            .install(&followers[deviation.follower], point);
        for &index in self
            .members(group)
            .iter()
            .filter(|&&index| index > deviation.follower)
        {
            if let Ok(Some(better)) = self.responses().deviation(index, point, plan) {
                better.reply.install(&followers[index], point);
            }
        }
        self.settle_wholes(group, point, plan);
        self.converge(group, point, true).is_ok()
    }
}
