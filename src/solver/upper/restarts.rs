//! When a start of the leader's search is over, and whether another follows.

use crate::solver::budgets::upper as budget;
use crate::solver::lower::Response;
use crate::solver::stall::Stall;
use crate::solver::tolerances::leader::SAME_PEAK;
use std::sync::Arc;

/// What the search knows of itself and of its landscape.
pub(super) struct Signs {
    pub variables: usize,
    pub has_clones: bool,
    /// Whether its best is refined as far as counts, so that only a leap could gain.
    pub is_mature: bool,
    pub has_several_basins: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Restarts {
    pub stall: Stall,
    /// The best of each start that is over.
    pub peaks: Vec<Arc<Response>>,
}

impl Restarts {
    /// Whether the present start has collapsed. Among several basins a leap may still come, and is waited for.
    pub(super) fn has_collapsed(&self, signs: &Signs) -> bool {
        let (short, long) = (
            budget::short_wait(signs.variables),
            budget::long_wait(signs.variables),
        );
        let wait = match (
            signs.has_clones,
            signs.is_mature && !signs.has_several_basins,
        ) {
            (false, _) => long.max(budget::least_wait_without_clones(signs.variables)),
            (true, false) => long.max(short),
            (true, true) => short,
        };
        self.stall.length >= wait
    }

    /// Whether another start may find more than this one's `best` and the earlier ones have.
    pub(super) fn is_worthwhile(&self, best: &Response, signs: &Signs) -> bool {
        let peaks = || self.peaks.iter().map(|peak| &**peak).chain([best]);
        let top = peaks()
            .min_by(|a, b| a.score.order(b.score))
            .unwrap_or(best);
        let finds = peaks()
            .filter(|peak| !top.score.beats_by(peak.score, SAME_PEAK * top.scale))
            .count();
        signs.has_several_basins && finds < budget::FINDS
    }

    pub(super) fn begin_anew(&mut self, best: Arc<Response>) {
        self.peaks.push(best);
        self.stall = Stall::default();
    }
}
