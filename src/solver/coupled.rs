//! Equilibria among followers who name each other.
//!
//! Best replies may cycle or diverge, so Newton's method on the KKT conditions proposes points,
//! unstable ones too. Each follower's own search then confirms the point or moves away from it.

use super::model::{Model, Workspace};
use super::respond::{Failure, Infeasibility, Plan, Settlement, failure_of};
use crate::numeric::Stream;
use crate::reply::Optimum;

/// Groups with more unknowns than this get fewer starts.
const SMALL_GROUP: usize = 14;

/// A follower, and the move it would rather make.
pub(super) type Rival = (usize, Optimum);

impl Model {
    /// The group's distinct equilibria at the x of `point`: those that a thorough plan finds, or else the first.
    pub(super) fn coupled_equilibria(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &[f64],
        warm: &[&[f64]],
        plan: Plan,
    ) -> Result<Vec<Settlement>, Failure> {
        let mut failure = (Infeasibility::NoEquilibrium, 0.0);
        let mut proposals = self.proposals(workspace, group, point, warm, plan, &mut failure);
        proposals.truncate(if plan.is_thorough() { 10 } else { 3 });
        let mut found: Vec<Vec<f64>> = Vec::new();
        for mut proposal in proposals {
            for _ in 0..if plan.is_thorough() { 6 } else { 3 } {
                if plan.executor.is_cancelled() || found.iter().any(|known| self.is_same_for(group, known, &proposal)) {
                    break;
                }
                match self.first_rival(workspace, group, &proposal, plan) {
                    Ok(None) => found.push(proposal.clone()),
                    Ok(Some(rival)) if self.follow(workspace, group, &mut proposal, &rival, plan) => {
                        failure.0 = Infeasibility::NoEquilibrium
                    }
                    Ok(Some(_)) => break,
                    Err(why) => {
                        failure = why;
                        break;
                    }
                }
            }
            if !found.is_empty() && !plan.is_thorough() {
                break;
            }
        }
        if found.is_empty() {
            Err(failure)
        } else {
            Ok(found.iter().map(|point| self.settlement(group, point)).collect())
        }
    }

    /// Distinct points that meet the KKT conditions, the leader's favourite first.
    fn proposals(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &[f64],
        warm: &[&[f64]],
        plan: Plan,
        failure: &mut Failure,
    ) -> Vec<Vec<f64>> {
        let pairs = &self.groups[group].pairs;
        let (wanted, spare) = match (pairs.len() <= SMALL_GROUP, plan.is_thorough()) {
            (true, true) => (14, 0),
            (true, false) => (2, 1),
            (false, true) => (3, 2),
            (false, false) => (0, 2),
        };
        let mut stream = plan.key.child(2 * self.responders.len() + group).stream();
        let mut proposals: Vec<Vec<f64>> = Vec::new();
        for index in 0..warm.len() + wanted + spare {
            if plan.executor.is_cancelled() || (index >= warm.len() + wanted && !proposals.is_empty()) {
                break;
            }
            let mut start = point.to_vec();
            match warm.get(index) {
                Some(warm) => pairs.iter().for_each(|pair| start[pair.slot] = warm[pair.slot]),
                None => self.scatter(group, &mut start, index - warm.len(), plan.is_thorough(), &mut stream),
            }
            let by_replies = index >= warm.len() && (index - warm.len()) % 2 == 1;
            match self.converge(workspace, group, &mut start, by_replies) {
                Ok(()) if proposals.iter().any(|known| self.is_same_for(group, known, &start)) => {}
                Ok(()) => proposals.push(start),
                Err(why) => *failure = why,
            }
        }
        let mut scored: Vec<_> =
            proposals.into_iter().map(|point| (self.leader_score(workspace, &point, 0.0), point)).collect();
        scored.sort_by(|a, b| a.0.order(b.0));
        scored.into_iter().map(|(_, point)| point).collect()
    }

    /// Puts the group at its `index`-th start. The extremes matter: with complements, the least and
    /// greatest equilibria lie towards the two opposite corners.
    fn scatter(&self, group: usize, point: &mut [f64], index: usize, with_corners: bool, stream: &mut Stream) {
        let (common, zoom) = (stream.uniform(), if index % 4 < 2 { stream.uniform() } else { 0.0 });
        for &follower in &self.game.groups()[group] {
            let responder = &self.responders[follower];
            for (at, extent) in point[responder.variables.clone()].iter_mut().zip(&responder.extents) {
                let fraction = match index {
                    1 if with_corners => 1.0,
                    2 if with_corners => 0.0,
                    1 | 4 | 8 => common,
                    5 | 9 => stream.uniform().round(),
                    _ => stream.uniform(),
                };
                *at = extent.zoomed(fraction, zoom);
            }
            point[responder.multipliers.start..responder.sides.end].fill(0.0);
        }
    }

    fn is_same_for(&self, group: usize, a: &[f64], b: &[f64]) -> bool {
        let mut members = self.game.groups()[group].iter().map(|&follower| &self.responders[follower]);
        members.all(|member| member.is_same(&a[member.variables.clone()], &b[member.variables.clone()], 1e-7))
    }

    fn newton(&self, workspace: &mut Workspace, group: usize, point: &mut [f64]) -> bool {
        self.groups[group].solve(&mut workspace.newton, &mut workspace.groups[group], point)
    }

    /// Moves the group to where no member has a local gain: by Newton, and by local replies in turn where it fails.
    pub(super) fn converge(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &mut [f64],
        by_replies: bool,
    ) -> Result<(), Failure> {
        if !by_replies && self.newton(workspace, group, point) {
            return Ok(());
        }
        let (mut failure, mut marked_change) = (None, f64::INFINITY);
        for sweep in 1..=40 {
            let before = point.to_vec();
            let mut change = 0f64;
            failure = None;
            for &follower in &self.game.groups()[group] {
                let (responder, searcher) = (&self.responders[follower], &mut workspace.searchers[follower]);
                responder.bind(searcher, point);
                let reply = responder.descend(searcher, &before[responder.variables.clone()], true);
                failure = failure.or(failure_of(follower, Some(&reply)));
                change = change.max(responder.distance(&reply.at, &before[responder.variables.clone()]));
                self.adopt(follower, &reply, point);
            }
            if change <= 1e-11 {
                return failure.map_or(Ok(()), Err);
            }
            if [1, 4, 12].contains(&sweep) {
                let mut trial = point.to_vec();
                if self.newton(workspace, group, &mut trial) {
                    point.copy_from_slice(&trial);
                    return Ok(());
                }
            }
            // Replies that cycle or diverge will go on doing so.
            if sweep % 4 == 0 && (failure.is_some() || change > 0.8 * marked_change) {
                break;
            }
            if sweep % 4 == 0 || sweep == 1 {
                marked_change = change;
            }
        }
        Err(failure.unwrap_or((Infeasibility::NoEquilibrium, 0.0)))
    }

    /// The follower's best reply to `point`, if it is better than the move it has there.
    pub(super) fn rival(
        &self,
        workspace: &mut Workspace,
        follower: usize,
        point: &[f64],
        plan: Plan,
    ) -> Result<Option<Rival>, Failure> {
        let optima = self.best_replies(workspace, follower, point, &[point], plan);
        let responder = &self.responders[follower];
        let now = responder.assess(&mut workspace.searchers[follower], point[responder.variables.clone()].to_vec());
        let best = optima.into_iter().next();
        // A search that finds nothing feasible is no objection to a move that is.
        if let Some(failure) = failure_of(follower, best.as_ref())
            .filter(|f| !now.score.is_feasible() || f.0 == Infeasibility::Unbounded(follower))
        {
            return Err(failure);
        }
        let is_better = |best: &Optimum| {
            best.score.beats_by(now.score, 10.0 * now.tie.max(best.tie)) && !responder.is_same(&best.at, &now.at, 1e-9)
        };
        Ok(best.filter(is_better).map(|best| (follower, best)))
    }

    fn first_rival(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &[f64],
        plan: Plan,
    ) -> Result<Option<Rival>, Failure> {
        self.game.groups()[group]
            .iter()
            .find_map(|&follower| self.rival(workspace, follower, point, plan).transpose())
            .transpose()
    }

    /// Lets `rival` move, and then each later member, and settles again. False if that leads nowhere.
    fn follow(&self, workspace: &mut Workspace, group: usize, point: &mut [f64], rival: &Rival, plan: Plan) -> bool {
        self.adopt(rival.0, &rival.1, point);
        for &follower in self.game.groups()[group].iter().filter(|&&follower| follower > rival.0) {
            if let Ok(Some((_, better))) = self.rival(workspace, follower, point, plan) {
                self.adopt(follower, &better, point);
            }
        }
        self.converge(workspace, group, point, true).is_ok()
    }
}
