//! The leader's search from piece to piece, where some player's formulas jump: a neighbourhood search over the levels.

use super::active_set::{ActiveSet, LocalOptimum};
use super::objective::Objective;
use crate::solver::budgets::jumps::leader_crossings;
use crate::solver::compiled::{Crossing, Point};
use crate::solver::lower::nash::stages::LEADERS_JUMPS;
use crate::solver::lower::plan::Plan;

/// The levels of the pieces that have been solved.
type Solved = Vec<Vec<f64>>;

impl ActiveSet<'_> {
    /// Goes on from `best`, the optimum of its piece, to any better piece beside it. That is one across a jump that it
    /// lies on; or for an exhaustive search across any one jump, or any two.
    pub(super) fn cross_jumps(
        &mut self,
        mut best: LocalOptimum,
        target: &[f64],
        objective: Objective,
        plan: Plan,
    ) -> LocalOptimum {
        let compiled = self.compiled;
        let Some(jumps) = compiled.mpec.jumps.as_ref().filter(|_| !objective.holds_x) else {
            return best;
        };
        let most = leader_crossings(
            compiled.mpec.size() + jumps.steps.len(),
            objective.is_exhaustive,
        );
        let on_piece = Objective {
            is_exhaustive: false,
            ..objective
        };
        let mut solved = Solved::new();
        'search: loop {
            for path in self.paths(&best.response.point, objective.is_exhaustive) {
                if solved.len() > most || plan.executor.is_cancelled() {
                    return best;
                }
                let Some(mut start) = self.start_beyond(&best.response.point, &path, &mut solved)
                else {
                    continue;
                };
                start.set_target(target);
                let bar = best.value - self.resolution(objective, &best.response, best.value);
                let found = LEADERS_JUMPS
                    .run(|| self.minimise_on_piece(&start, on_piece, plan))
                    .flatten();
                if let Some(found) = found.filter(|found| found.value < bar) {
                    best = found;
                    continue 'search;
                }
            }
            return best;
        }
    }

    /// The crossings to try from `point`, alone and then in pairs.
    fn paths(&self, point: &Point, is_exhaustive: bool) -> Vec<Vec<Crossing>> {
        let singles = self.compiled.with_stairs(|jumps, stairs| {
            let is_open = |&crossing: &Crossing| {
                (is_exhaustive || stairs.touches(point.variables(), crossing))
                    && stairs.crossed(point.variables(), crossing).is_some()
            };
            jumps.crossings().filter(is_open).collect::<Vec<_>>()
        });
        let singles = singles.unwrap_or_default();
        let mut paths: Vec<Vec<Crossing>> =
            singles.iter().map(|&crossing| vec![crossing]).collect();
        // Neighbours in a family, such as two periods, are the likeliest to trade places.
        for apart in (1..singles.len()).filter(|_| is_exhaustive) {
            let pairs = singles
                .iter()
                .zip(&singles[apart..])
                .filter(|(a, b)| a.jump != b.jump);
            paths.extend(pairs.map(|(&a, &b)| vec![a, b]));
        }
        paths
    }

    /// `from` moved across each jump of `path`, unless that piece has been solved.
    fn start_beyond(
        &mut self,
        from: &Point,
        path: &[Crossing],
        solved: &mut Solved,
    ) -> Option<Point> {
        let compiled = self.compiled;
        let crossed = compiled.with_stairs(|_, stairs| {
            let here = from.variables().to_vec();
            let beyond = path
                .iter()
                .try_fold(here, |at, &crossing| stairs.crossed(&at, crossing))?;
            let levels = stairs.levels(&beyond);
            (!solved.contains(&levels)).then(|| solved.push(levels))?;
            Some(beyond)
        })??;
        let mut start = from.clone();
        start.variables_mut().copy_from_slice(&crossed);
        let wanted = self.prepared(&start);
        // The followers' replies on the new piece show which of their constraints bind there.
        for follower in 0..compiled.followers.len() {
            self.nash.responses().settle(follower, &mut start);
        }
        let mut start = self.prepared(&start);
        for &(_, slot) in compiled.mpec.jumps.iter().flat_map(|jumps| &jumps.steps) {
            start[slot] = wanted[slot];
        }
        Some(start)
    }
}
