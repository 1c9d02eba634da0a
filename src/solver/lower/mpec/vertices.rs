//! A local search over the vertices of linear followers.
//!
//! A linear follower sits at a vertex of its feasible set, so the leader's landscape is a patchwork: one patch for
//! each choice of every follower's vertex. The best x on a patch solves one branch of the MPEC. A step moves one
//! follower to another vertex, whether or not the two patches touch, and is kept if the leader gains.

use super::active_set::{ActiveSet, LocalOptimum};
use super::branch::Activity;
use super::objective::Objective;
use crate::solver::budgets::active_set::patches;
use crate::solver::compiled::{Point, Role};
use crate::solver::lower::plan::Plan;
use crate::solver::lower::reply::Push;
use crate::solver::lower::response::Response;
use crate::solver::tolerances::active_set::ACTIVE;
use std::collections::HashSet;

impl ActiveSet<'_> {
    /// The best confirmed point that steps from vertex to vertex reach from `start`.
    pub fn search_vertices(&mut self, start: &Point, plan: Plan) -> Option<Response> {
        let mut best = self.minimise(start, Objective::LEADER, plan)?;
        let steps = self.steps();
        let mut tried = HashSet::new();
        let mut steps_without_gain = 0;
        for &(follower, push) in steps.iter().cycle() {
            let is_spent = tried.len() >= patches(self.compiled.mpec.size());
            if steps_without_gain == steps.len() || is_spent || plan.executor.is_cancelled() {
                break;
            }
            steps_without_gain += 1;
            let Some(moved) = self.pushed(&best.response.point, follower, push) else {
                continue;
            };
            let patch = self.patch_of(&moved);
            if tried.insert(patch.clone())
                && let Some(better) = self.gain_on(&patch, &moved, &best, plan)
            {
                best = better;
                steps_without_gain = 0;
            }
        }
        Some(best.response)
    }

    /// Every push of every linear follower.
    fn steps(&self) -> Vec<(usize, Push)> {
        let mut steps = Vec::new();
        let followers = self.compiled.followers.iter().enumerate();
        for (index, follower) in followers.filter(|(_, follower)| follower.is_linear) {
            let of_variables = (0..follower.variables.len())
                .flat_map(|variable| [Push::Up(variable), Push::Down(variable)]);
            let inequalities =
                (0..follower.equalities.len()).filter(|&condition| !follower.equalities[condition]);
            let pushes = of_variables.chain(inequalities.map(Push::Off));
            steps.extend(pushes.map(|push| (index, push)));
        }
        steps
    }

    /// `point` with one follower pushed, if that moves it.
    fn pushed(&mut self, point: &Point, index: usize, push: Push) -> Option<Point> {
        let follower = &self.compiled.followers[index];
        let start = point.move_of(follower);
        let reply = self
            .nash
            .responses()
            .local(index, point)
            .pushed(start, push)?;
        (follower.distance(start, &reply.at) > ACTIVE).then(|| {
            let mut moved = point.clone();
            moved.move_of_mut(follower).copy_from_slice(&reply.at);
            moved
        })
    }

    /// The branch on which each linear follower's move in `point` is its best: what binds there stays binding.
    fn patch_of(&mut self, point: &Point) -> Vec<Activity> {
        let all = self
            .compiled
            .mpec
            .complementarities
            .iter()
            .zip(self.slacks_at(point));
        all.map(|(complementarity, slacks)| match complementarity.role {
            _ if !complementarity.is_linear => slacks.activity(),
            Role::Move if slacks.below <= ACTIVE => Activity::Low,
            Role::Move if slacks.above <= ACTIVE => Activity::High,
            Role::Multiplier if slacks.formula > ACTIVE => Activity::Low,
            _ => Activity::Inside,
        })
        .collect()
    }

    /// If the optimum of `patch` beats `best`: the local optimum that it leads to.
    fn gain_on(
        &mut self,
        patch: &[Activity],
        from: &Point,
        best: &LocalOptimum,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        let bar = best.value - best.response.tie * self.compiled.leader.weights[0];
        let found = self.minimise_on(from, Objective::LEADER, patch, bar, plan)?;
        let descended = self.minimise(&found.response.point, Objective::LEADER, plan);
        Some(
            descended
                .filter(|descended| descended.value < found.value)
                .unwrap_or(found),
        )
    }
}
