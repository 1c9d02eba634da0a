//! The stages of one follower's reply. Each adds local optima to one list, whose best is the reply.

use super::crossings::cross_jumps;
use super::global::multistart;
use super::lattice::search_lattice;
use super::local::{LocalSearch, Reply};
use super::swarm::run_swarm;
use crate::optimiser::{Optimiser, Swarm};
use crate::solver::budgets::Effort;
use crate::solver::compiled::{Compiled, Point};
use crate::solver::lower::plan::Plan;
use crate::solver::stage::{Stage, Switch, run_all};

/// In place of SQP, for one variable with many kinks.
pub(super) const BISECTION: Switch = Switch("bisection");
/// Within each descent, where SQP ends on a kink.
pub(super) const CROSSING_KINKS: Switch = Switch("crossing kinks");
/// Where a steep term presses a variable against its bound.
pub(super) const HOLDING_STEEP: Switch = Switch("holding steep variables");
pub(super) struct Replying<'a> {
    pub compiled: &'a Compiled,
    pub index: usize,
    pub point: &'a Point,
    pub warm: &'a [&'a Point],
    pub plan: Plan<'a>,
    pub local: LocalSearch<'a>,
    pub swarm: &'a mut Swarm,
    pub replies: Vec<Reply>,
}

impl Replying<'_> {
    const STAGES: [Stage<Self>; 6] = [
        Stage {
            name: "warm starts",
            // With one basin, the swarm's own start is as good as any.
            applies: |it| {
                it.plan.origin.is_none() || it.plan.effort > Effort::Local || !it.local.is_convex()
            },
            run: Self::descend_from_warm_starts,
        },
        Stage {
            name: "follower's swarm",
            applies: |it| it.plan.origin.is_some(),
            run: Self::descend_from_swarm,
        },
        Stage {
            name: "branch and bound",
            applies: |it| it.local.follower.has_wholes(),
            run: |it| search_lattice(&mut it.local, &mut it.replies),
        },
        Stage {
            name: "multistart",
            applies: |it| {
                it.plan.effort > Effort::Local
                    && !it.local.follower.is_discrete()
                    && !it.plan.executor.is_cancelled()
            },
            run: |it| {
                let key = it.plan.key.child(it.compiled.followers.len() + it.index);
                multistart(
                    &mut it.local,
                    it.plan.effort,
                    &mut key.stream(),
                    &mut it.replies,
                );
            },
        },
        Stage {
            name: "follower's jumps",
            applies: |it| it.local.follower.jumps.is_some() && !it.local.follower.is_discrete(),
            run: |it| cross_jumps(&mut it.local, &mut it.replies),
        },
        Stage {
            name: "missed moves",
            applies: |it| it.plan.refutations.of(it.index).is_some(),
            run: Self::try_missed_moves,
        },
    ];

    /// The follower's local optima, best first.
    pub fn run(mut self) -> Vec<Reply> {
        run_all(&Self::STAGES, &mut self);
        self.replies
    }

    fn descend_from_warm_starts(&mut self) {
        for warm in self.warm {
            let start = warm.move_of(self.local.follower);
            // A point that is being confirmed may hold the leader's choice among ties, which must not drift.
            let found = match self.plan.effort {
                Effort::Local => self.local.descend(start),
                _ => self.local.descend_unless_indifferent(start),
            };
            self.local.collect(&mut self.replies, found);
        }
    }

    fn descend_from_swarm(&mut self) {
        let Some(origin) = self.plan.origin else {
            return;
        };
        run_swarm(
            &mut self.local,
            self.index,
            self.swarm,
            origin,
            self.plan.executor,
            None,
        );
        let found = self.local.descend(self.swarm.best().0);
        self.local.collect(&mut self.replies, found);
    }

    /// Starts from the moves with which the proof has refuted this follower, and asks the proof again.
    fn try_missed_moves(&mut self) {
        let Some(missed) = self.plan.refutations.of(self.index) else {
            return;
        };
        missed.descend(&mut self.local, &mut self.replies);
        let best = self.replies.first();
        if let Some(better) =
            best.and_then(|best| missed.refute(self.compiled, self.point, best, self.plan))
        {
            // A descent can climb out of a needle, so the move itself is kept too.
            for found in [self.local.descend(&better), self.local.assess(better)] {
                self.local.collect(&mut self.replies, found);
            }
        }
    }
}
