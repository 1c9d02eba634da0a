//! The stages that find the equilibria of followers who name each other.

use super::equilibria::{Equilibrium, Nash};
use super::starts::ColdStart;
use crate::solver::budgets::nash::starts_without_leader;
use crate::solver::compiled::{Follower, Point};
use crate::solver::lower::plan::Plan;
use crate::solver::lower::response::Failure;
use crate::solver::stage::{Stage, Switch, run_all};

/// From each start, first.
pub(super) const NEWTON: Switch = Switch("Newton's method");
/// Where that fails.
pub(super) const SWEEPS: Switch = Switch("sweeps of replies");
/// Where a follower would leave the point that they reach.
pub(super) const FOLLOWING: Switch = Switch("following a deviation");
/// After the stages, where the equilibrium may be one of a continuum.
pub(in crate::solver::lower) const CONTINUUM: Switch = Switch("along a continuum");
/// Within that search and the polish's, which both move along equilibria, where a formula jumps.
pub(in crate::solver::lower) const LEADERS_JUMPS: Switch = Switch("leader's jumps");
/// After that, where the leader has variables that no follower names.
pub(in crate::solver::lower) const RECOURSE: Switch = Switch("recourse");
/// Last, for a particle that is infeasible where nearly all are.
pub(crate) const RESTORATION: Switch = Switch("restoration");

pub(super) struct Settling<'a, 'b> {
    pub nash: &'a mut Nash<'b>,
    pub group: usize,
    pub point: &'a Point,
    pub warm: &'a [&'a Point],
    pub plan: Plan<'a>,
    pub found: Vec<Point>,
    /// Why there is none, so far.
    pub failure: Failure,
    /// Whether every candidate has been tried.
    pub is_exhausted: bool,
}

impl Settling<'_, '_> {
    const STAGES: [Stage<Self>; 5] = [
        Stage {
            name: "all joint choices",
            applies: |it| {
                it.nash
                    .followers(it.group)
                    .any(|member| member.has_wholes())
            },
            run: Self::try_joint_choices,
        },
        Stage {
            name: "pivoting",
            applies: |it| it.wants_more() && it.nash.followers(it.group).all(Follower::may_mix),
            run: Self::pivot,
        },
        Stage {
            name: "along ties",
            applies: |it| it.wants_more() && !it.ties().0.is_empty(),
            run: Self::search_ties,
        },
        Stage {
            name: "starts",
            applies: |it| it.wants_more(),
            run: Self::try_starts,
        },
        Stage {
            name: "further starts",
            applies: |it| it.wants_more() && it.plan.is_thorough() && it.point.x().is_empty(),
            run: Self::try_further_starts,
        },
    ];

    /// The group's distinct equilibria: all that a thorough plan finds, or else the first.
    pub fn run(mut self) -> Result<Vec<Equilibrium>, Failure> {
        run_all(&Self::STAGES, &mut self);
        if self.found.is_empty() {
            return Err(self.failure);
        }
        let kkt = &self.nash.compiled.groups[self.group];
        Ok(self.found.iter().map(|point| kkt.unknowns(point)).collect())
    }

    pub(super) fn wants_more(&self) -> bool {
        !self.is_exhausted
            && !self.plan.executor.is_cancelled()
            && (self.found.is_empty() || self.plan.is_thorough())
    }

    /// Asks each member whether it would leave `proposal`, and keeps it if none would. Up to `deviations` are followed.
    pub(super) fn put_to_members(&mut self, mut proposal: Point, deviations: usize) {
        let Self { group, plan, .. } = *self;
        for followed in 0..=deviations {
            let is_known = self
                .found
                .iter()
                .any(|known| self.nash.is_same(group, known, &proposal));
            if is_known || !self.wants_more() {
                return;
            }
            match self.nash.first_deviation(group, &proposal, plan) {
                Ok(None) => return self.found.push(proposal),
                Ok(Some(deviation)) => {
                    let follow = || self.nash.follow(group, &mut proposal, &deviation, plan);
                    if followed == deviations || FOLLOWING.run(follow) != Some(true) {
                        return;
                    }
                    self.failure = Failure::NO_EQUILIBRIUM;
                }
                Err(why) => return self.failure = why,
            }
        }
    }

    /// Some members start at their lower bounds, since equilibria often differ in who stays out.
    fn try_further_starts(&mut self) {
        let unknowns = self.nash.compiled.groups[self.group]
            .complementarities
            .len();
        let mut stream = self.plan.key.child(usize::MAX - self.group).stream();
        let mut refuted: Vec<Point> = Vec::new();
        let mut count = 0;
        while count < starts_without_leader(unknowns, self.found.len() + refuted.len())
            && self.wants_more()
        {
            let cold = ColdStart::on_face(count);
            count += 1;
            let mut start = self.point.clone();
            cold.install(self.nash.followers(self.group), &mut start, &mut stream);
            self.nash.settle_wholes(self.group, &mut start, self.plan);
            let is_settled = self
                .nash
                .converge(self.group, &mut start, cold.sweeps_first)
                .is_ok();
            if is_settled
                && !self
                    .found
                    .iter()
                    .chain(&refuted)
                    .any(|known| self.nash.is_same(self.group, known, &start))
            {
                let before = self.found.len();
                self.put_to_members(start.clone(), 1);
                refuted.extend((self.found.len() == before).then_some(start));
            }
        }
    }

    fn try_starts(&mut self) {
        let Self {
            group,
            point,
            warm,
            plan,
            ..
        } = *self;
        let tries = self.nash.budget(group, plan);
        let proposals = self
            .nash
            .proposals(group, point, warm, plan, &mut self.failure);
        for proposal in proposals.into_iter().take(tries.proposals) {
            self.put_to_members(proposal, tries.deviations - 1);
        }
    }
}
