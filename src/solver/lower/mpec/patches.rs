//! A local search over patches. A patch is the set of x at which given constraints of the followers bind, and the
//! best x on it solves one branch of the MPEC. A step changes what binds for one or two followers, whether or not the
//! two patches touch, and is kept if the leader gains.
//!
//! Two kinds of game need it. A linear follower jumps from vertex to vertex of its feasible set. And where followers
//! share a constraint, the leader may choose who is left out, which no move of x shows.

use super::active_set::{ActiveSet, LocalOptimum};
use super::branch::Activity;
use super::objective::Objective;
use crate::solver::budgets::active_set::patches;
use crate::solver::compiled::{Follower, Point, Role};
use crate::solver::lower::plan::Plan;
use crate::solver::lower::reply::Push;
use crate::solver::lower::response::Response;
use crate::solver::tolerances::active_set::ACTIVE;
use std::collections::HashSet;

#[derive(Clone, Copy)]
enum Step {
    /// A linear follower goes to another vertex.
    Push {
        follower: usize,
        push: Push,
    },
    /// A follower takes on the move and the binding constraints of another of its shape, or the two exchange them.
    Imitate {
        follower: usize,
        other: usize,
    },
    Exchange {
        follower: usize,
        other: usize,
    },
}

/// A patch, and a point from which to solve it.
struct Trial {
    patch: Vec<Activity>,
    start: Point,
}

impl ActiveSet<'_> {
    /// The best confirmed point that steps reach from `start`. `None` in a game of neither kind.
    pub fn search_patches(&mut self, start: &Point, plan: Plan) -> Option<Response> {
        self.is_affordable(start).then_some(())?;
        let steps = Some(self.steps()).filter(|steps| !steps.is_empty())?;
        let mut best = self.minimise(start, Objective::LEADER, plan)?;
        let mut patch = self.patch_of(&best.response.point);
        let mut tried = HashSet::new();
        let mut steps_without_gain = 0;
        for &step in steps.iter().cycle() {
            let is_spent =
                tried.len() >= patches(self.compiled.mpec.size(), self.compiled.mpec.work());
            if steps_without_gain == steps.len() || is_spent || plan.executor.is_cancelled() {
                break;
            }
            steps_without_gain += 1;
            if let Some(trial) = self.take(step, &best.response.point, &patch)
                && tried.insert(trial.patch.clone())
                && let Some(better) = self.gain_on(&trial, &best, plan)
            {
                best = better;
                patch = self.patch_of(&best.response.point);
                steps_without_gain = 0;
            }
        }
        Some(best.response)
    }

    fn steps(&self) -> Vec<Step> {
        let followers = &self.compiled.followers;
        let mut steps = Vec::new();
        for follower in (0..followers.len()).filter(|&follower| followers[follower].is_linear) {
            steps.extend(pushes(&followers[follower]).map(|push| Step::Push { follower, push }));
        }
        let shape = |follower: usize| {
            (
                followers[follower].variables.len(),
                &followers[follower].equalities,
                followers[follower].sides.len(),
            )
        };
        let mut pairs = Vec::new();
        for group in self.compiled.game.groups() {
            for &follower in group
                .iter()
                .filter(|&&follower| !followers[follower].equalities.is_empty())
            {
                let alike = group
                    .iter()
                    .filter(|&&other| other != follower && shape(other) == shape(follower));
                pairs.extend(alike.map(|&other| (follower, other)));
            }
        }
        steps.extend(
            pairs
                .iter()
                .map(|&(follower, other)| Step::Imitate { follower, other }),
        );
        pairs.retain(|(follower, other)| follower < other);
        steps.extend(
            pairs
                .iter()
                .map(|&(follower, other)| Step::Exchange { follower, other }),
        );
        steps
    }

    /// Where `step` leads from `point`, which is on `patch`, if anywhere.
    fn take(&mut self, step: Step, point: &Point, patch: &[Activity]) -> Option<Trial> {
        match step {
            Step::Push { follower, push } => {
                let start = self.pushed(point, follower, push)?;
                Some(Trial {
                    patch: self.patch_of(&start),
                    start,
                })
            }
            Step::Imitate { follower, other } => self.copied(point, patch, &[(other, follower)]),
            Step::Exchange { follower, other } => {
                self.copied(point, patch, &[(other, follower), (follower, other)])
            }
        }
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

    /// The patch of `point` with the unknowns and cases of some followers copied (from, to), if that is another.
    fn copied(
        &self,
        point: &Point,
        patch: &[Activity],
        copies: &[(usize, usize)],
    ) -> Option<Trial> {
        let mpec = &self.compiled.mpec;
        let mut trial = Trial {
            patch: patch.to_vec(),
            start: point.clone(),
        };
        for &(from, to) in copies {
            for (source, target) in mpec.of_follower[from]
                .clone()
                .zip(mpec.of_follower[to].clone())
            {
                let unknown = &mpec.complementarities[target];
                Activity::cases(unknown).find(|&case| case == patch[source])?;
                trial.patch[target] = patch[source];
                trial.start[unknown.slot] = unknown
                    .bounds
                    .clamp(point[mpec.complementarities[source].slot]);
            }
        }
        (trial.patch != patch).then_some(trial)
    }

    /// The branch that holds `point`. A constraint that binds is kept binding, and its multiplier may grow from zero.
    /// For a linear follower the same goes for its bounds: that is every x at which the move is its best.
    fn patch_of(&mut self, point: &Point) -> Vec<Activity> {
        let all = self
            .compiled
            .mpec
            .complementarities
            .iter()
            .zip(self.slacks_at(point));
        all.map(|(complementarity, slacks)| match complementarity.role {
            Role::Multiplier if slacks.formula <= ACTIVE => Activity::Inside,
            _ if !complementarity.is_linear => slacks.activity(),
            Role::Move if slacks.below <= ACTIVE => Activity::Low,
            Role::Move if slacks.above <= ACTIVE => Activity::High,
            Role::Multiplier => Activity::Low,
            _ => Activity::Inside,
        })
        .collect()
    }

    /// If the optimum of the trial's patch beats `best`: the local optimum that it leads to.
    fn gain_on(&mut self, trial: &Trial, best: &LocalOptimum, plan: Plan) -> Option<LocalOptimum> {
        let bar = best.value - best.response.tie * self.compiled.leader.weights[0];
        let found = self.minimise_on(&trial.start, Objective::LEADER, &trial.patch, bar, plan)?;
        let descended = self.minimise(&found.response.point, Objective::LEADER, plan);
        Some(
            descended
                .filter(|descended| descended.value < found.value)
                .unwrap_or(found),
        )
    }
}

/// Each variable up and down, and then off each inequality.
fn pushes(follower: &Follower) -> impl Iterator<Item = Push> {
    let of_variables = (0..follower.variables.len())
        .flat_map(|variable| [Push::Up(variable), Push::Down(variable)]);
    let inequalities =
        (0..follower.equalities.len()).filter(|&condition| !follower.equalities[condition]);
    of_variables.chain(inequalities.map(Push::Off))
}
