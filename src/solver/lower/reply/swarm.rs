//! A follower's swarm on its own payoff. It only has to find the basin, so it stops as soon as it stalls.

use super::local::LocalSearch;
use crate::game::Settings;
use crate::numeric::Score;
use crate::optimiser::{Fitness, Swarm};
use crate::solver::budgets::follower_swarm::*;
use crate::solver::executor::Executor;
use crate::solver::origin::Origin;
use crate::solver::replay::Replay;
use crate::solver::tolerances::reply::EQUALITY_SLACK;

struct Payoff<'a, 'b> {
    local: &'a mut LocalSearch<'b>,
    executor: &'a Executor,
    /// A gain counts if it is this share of all that was gained since the first feasible cost.
    share: f64,
    first_cost: Option<f64>,
    /// The best at the last such gain, and the iterations since.
    mark: Score,
    stalled: usize,
    patience: usize,
    iterations_left: usize,
}

impl Fitness for Payoff<'_, '_> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let follower = self.local.follower;
        for &own in &follower.wholes {
            let column = &mut positions[own * scores.len()..][..scores.len()];
            column
                .iter_mut()
                .for_each(|at| *at = follower.bounds[own].clamp(at.round()));
        }
        self.local.score_batch(positions, EQUALITY_SLACK, scores);
    }

    fn is_finished(&mut self, best: Score) -> bool {
        self.first_cost = self.first_cost.or(best.feasible_cost());
        let enough = self.share * self.first_cost.map_or(0.0, |first| first - best.cost);
        let has_gained = best.beats_by(self.mark, enough)
            || best.violation < VIOLATION_GAIN * self.mark.violation;
        if has_gained {
            self.mark = best;
            self.stalled = 0;
        } else {
            self.stalled += 1;
        }
        self.iterations_left -= 1;
        self.stalled >= self.patience || self.iterations_left == 0 || self.executor.is_cancelled()
    }
}

/// A quick swarm gains little from being large, so it is no larger than the published one. That keeps
/// the cost of the leader's iteration in step with M, and not with M².
fn swarm_settings(origin: &Origin) -> Settings {
    let settings = origin.settings;
    let most = if origin.patient {
        settings
    } else {
        Settings::default()
    };
    let swarm_size = settings.swarm_size.min(most.swarm_size);
    let newcomers = settings.newcomers.min(most.newcomers);
    Settings {
        swarm_size,
        newcomers,
        cloning: 0.0,
        ..settings
    }
}

/// Runs the swarm of the `index`-th follower. Its best is left in `swarm`.
pub(super) fn run_swarm(
    local: &mut LocalSearch,
    index: usize,
    swarm: &mut Swarm,
    origin: &Origin,
    executor: &Executor,
    replay: Option<&mut Replay>,
) {
    let mut origin = *origin;
    origin.settings = swarm_settings(&origin);
    let space = &local.follower.extents;
    let mut payoff = Payoff {
        share: origin.settings.precision
            * if origin.patient {
                CONFIRMING_GAIN
            } else {
                QUICK_GAIN
            },
        first_cost: None,
        mark: Score::UNDEFINED,
        stalled: 0,
        patience: if origin.patient {
            CONFIRMING_PATIENCE
        } else {
            QUICK_PATIENCE
        },
        iterations_left: if local.is_convex() && !origin.patient {
            ONE_BASIN_ITERATIONS
        } else {
            usize::MAX
        },
        local,
        executor,
    };
    let spent = origin.run_swarm(index, swarm, space, &mut payoff, replay);
    local.count(spent);
}
