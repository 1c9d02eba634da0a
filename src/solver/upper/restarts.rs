//! When a start of the leader's search is over, and whether another follows.

use crate::optimiser::Signs;
use crate::solver::budgets::upper as budget;
use crate::solver::lower::Response;
use crate::solver::stall::Stall;
use crate::solver::tolerances::leader::SAME_PEAK;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Restarts {
    pub stall: Stall,
    /// The best of each start that is over, as far as it can be trusted.
    pub peaks: Vec<Arc<Response>>,
    /// How many starts are over.
    pub count: usize,
}

/// The iterations without a gain that end a start. Among several basins a leap may still come, and is waited for.
pub(super) fn patience(variables: usize, has_clones: bool, signs: Signs) -> usize {
    let short = budget::short_wait(variables);
    let long = budget::long_wait(variables);
    if !has_clones {
        long.max(budget::least_wait_without_clones(variables))
    } else if signs.is_mature && !signs.has_several_basins {
        short
    } else {
        long.max(short)
    }
}

impl Restarts {
    /// Whether so few starts have found the top payoff that there may be a higher. `best` is the present start's.
    pub(super) fn is_top_rare(&self, best: &Response) -> bool {
        let peaks = || self.peaks.iter().map(|peak| &**peak).chain([best]);
        let top = peaks()
            .min_by(|a, b| a.score.order(b.score))
            .unwrap_or(best);
        let finds = peaks()
            .filter(|peak| !top.score.beats_by(peak.score, SAME_PEAK * top.scale))
            .count();
        finds < budget::FINDS
    }

    /// Ends a start whose best was `peak`.
    pub(super) fn begin_anew(&mut self, peak: Option<Arc<Response>>) {
        self.peaks.extend(peak);
        self.stall = Stall::default();
        self.count += 1;
    }
}
