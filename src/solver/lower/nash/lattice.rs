//! Equilibria among coupled followers who choose whole numbers. There may be several, or none.
//!
//! Where their joint choices are few, each is tried, the leader's favourite first. Where they are many, exact best
//! replies are swept from each start until they stand still.

use super::equilibria::Nash;
use super::stages::Settling;
use crate::numeric::Bounds;
use crate::solver::budgets::Effort;
use crate::solver::budgets::lattice as budget;
use crate::solver::compiled::{Follower, Point};
use crate::solver::lower::plan::Plan;
use crate::solver::lower::reply::count;
use crate::solver::lower::response::{Failure, Response};

/// The exact replies alone, with no swarm and no sampling.
fn plain(plan: Plan) -> Plan {
    Plan {
        origin: None,
        effort: Effort::Local,
        ..plan
    }
}

impl Settling<'_, '_> {
    /// Tries each joint choice of the group's whole numbers, if they are few enough.
    pub(super) fn try_joint_choices(&mut self) {
        let Self {
            group, point, plan, ..
        } = *self;
        let Some(choices) = self.nash.joint_choices(group, point, plan) else {
            return;
        };
        let mut settled: Vec<Response> = Vec::new();
        for mut choice in choices.take_while(|_| !plan.executor.is_cancelled()) {
            let sweeps_first = false;
            if self.nash.converge(group, &mut choice, sweeps_first).is_ok() {
                settled.push(self.nash.scored(choice));
            }
        }
        settled.sort_by(|a, b| a.score.order(b.score));
        let mut is_any_refuted = false;
        for Response { point, .. } in settled {
            if !self.wants_more() || self.found.len() == budget::EQUILIBRIA {
                break;
            }
            // The dear searches only confirm what the exact replies have let through.
            match self.nash.first_deviation(group, &point, plain(plan)) {
                Ok(None) => self.put_to_members(point, 0),
                Ok(Some(_)) => is_any_refuted = true,
                Err(why) => self.failure = why,
            }
        }
        if is_any_refuted {
            self.failure = Failure::NO_EQUILIBRIUM;
        }
        self.is_exhausted = true;
    }
}

impl Nash<'_> {
    /// `point` with each joint choice of the group's whole numbers, if it has some and they are few enough.
    fn joint_choices(
        &self,
        group: usize,
        point: &Point,
        plan: Plan,
    ) -> Option<impl Iterator<Item = Point> + use<>> {
        let wholes_of = |member: &Follower| {
            let range = |&own: &usize| (member.variables.start + own, member.extents[own].bounds());
            member.wholes.iter().map(range).collect::<Vec<_>>()
        };
        let (slots, ranges): (Vec<usize>, Vec<Bounds>) =
            self.followers(group).flat_map(wholes_of).unzip();
        let limits = match self.followers(group).all(Follower::is_discrete) {
            true => budget::JOINT,
            false => budget::JOINT_MIXED,
        };
        let count = count(&ranges, &Vec::from_iter(0..ranges.len()));
        if slots.is_empty() || count > limits[usize::from(plan.is_thorough())] {
            return None;
        }
        let point = point.clone();
        Some((0..count as usize).map(move |mut index| {
            let mut choice = point.clone();
            for (&slot, range) in slots.iter().zip(&ranges) {
                let values = (range.high - range.low) as usize + 1;
                choice[slot] = range.low + (index % values) as f64;
                index /= values;
            }
            choice
        }))
    }

    /// Sweeps exact best replies until no whole number of the group changes.
    pub(super) fn settle_wholes(&mut self, group: usize, point: &mut Point, plan: Plan) {
        if !self.followers(group).any(Follower::has_wholes) {
            return;
        }
        self.compiled.game.round_wholes(point.variables_mut());
        for _ in 0..budget::SWEEPS {
            let mut is_changed = false;
            for (&index, member) in self.members(group).iter().zip(self.followers(group)) {
                if let Ok(Some(better)) = self.responses().deviation(index, point, plain(plan)) {
                    let before = point.move_of(member);
                    is_changed |= member
                        .wholes
                        .iter()
                        .any(|&own| better.reply.at[own] != before[own]);
                    better.reply.install(member, point);
                }
            }
            if !is_changed {
                return;
            }
        }
    }
}
