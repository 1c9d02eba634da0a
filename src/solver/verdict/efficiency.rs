//! Is the answer efficient? That is proved if no equilibrium that ties for the leader gives the followers a total that is
//! 0.1% better.

use super::Proof;
use super::scout::{KEY, Scouting, replies};
use crate::certify::{BestKnown, Scout, Visit, bound_total};
use crate::interval::Interval;
use crate::solver::budgets::Effort;
use crate::solver::lower::{Plan, Refutations};
use crate::solver::{Executor, Model};

/// This proof gets one part in so many of the leader's budget, so that it adds little to a run.
const SHARE_OF_BUDGET: usize = 10;

/// It brings replies, and looks for no better point: that is the efficient set's work.
struct Replier<'a> {
    model: &'a Model,
    plan: Plan<'a>,
    best: BestKnown,
}

impl Scout for Replier<'_> {
    fn best(&self) -> Option<&BestKnown> {
        Some(&self.best)
    }

    fn visit(&mut self, place: &[f64]) -> Visit {
        replies(
            self.model,
            place,
            &Vec::from_iter(0..place.len()),
            self.plan,
        )
        .0
    }

    fn goes_on(&mut self, _: usize) -> bool {
        !self.plan.executor.is_cancelled()
    }

    fn bounded(&mut self, _: f64, _: &mut dyn Iterator<Item = &[Interval]>) {}
}

/// Of the equilibrium at `point`, where the leader's bound has had `boxes`.
pub(in crate::solver) fn efficiency_proof(
    model: &Model,
    point: Vec<f64>,
    boxes: usize,
    executor: &Executor,
) -> Proof {
    let costs = model.lower().compiled.follower_costs(&point);
    let of_leader = Scouting::measured(model, point);
    let best = BestKnown {
        cost: costs.iter().map(|it| it.value).sum(),
        resolution: costs.iter().map(|it| it.tolerance()).sum(),
        tolerance: costs.iter().map(|it| it.gap()).sum(),
        point: of_leader.point,
    };
    let refutations = &Refutations::new(&model.game);
    let plan = Plan {
        origin: None,
        effort: Effort::Quick,
        refutations,
        key: KEY,
        executor,
    };
    let mut scout = Replier { model, plan, best };
    let most = of_leader.cost + of_leader.resolution;
    let bound = bound_total(&model.game, most, boxes / SHARE_OF_BUDGET, &mut scout);
    Proof::of(scout.best.is_proved_by(bound))
}
