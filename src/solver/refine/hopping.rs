//! Basin hopping along the leader's constraints (monotonic: only a gain is kept).
//!
//! A hop draws one or two variables anew, lets others absorb the change, and descends from there. Where a constraint ties
//! rugged variables together, a better basin needs several of them to land on their own optima at once. A particle
//! seldom does, and a descent always does.

use super::candidates::Candidates;
use super::descents::descend;
use crate::solver::budgets::{Effort, FEW_CHANGES, hopping as budget};
use crate::solver::lower::Response;
use crate::solver::path::Search;

pub(super) fn hop_basins(candidates: &mut Candidates) {
    let compiled = candidates.compiled;
    let projection = candidates.projection;
    let space = &compiled.leader.space;
    let mut fruitless = 0;
    for _ in 0..budget::most_hops(compiled.mpec.size(), compiled.followers.len()) / budget::AT_ONCE
    {
        let Some(best) = candidates.ranked.first().cloned() else {
            return;
        };
        if fruitless >= budget::patience(compiled.leader.free_variables()) {
            // It is not local, so it is shown even when it finds nothing.
            return candidates.record(Search::Hopping, &best, &best);
        }
        let reached = candidates.each(budget::AT_ONCE, |followers, _, plan| {
            let mut stream = plan.key.stream();
            let mut x = best.point.x().to_vec();
            for _ in 0..=stream.below(FEW_CHANGES) {
                let d = stream.below(x.len());
                x[d] = space[d].zoomed(stream.uniform(), stream.uniform());
            }
            projection.repair(&mut x, best.point.x(), &mut stream);
            let (reached, _) = descend(followers, &x, &best.point, plan.with(Effort::Minimal));
            Some(reached).filter(|reached| reached.beats(&best, 1.0))
        });
        candidates.confirm_and_add(reached);
        fruitless += budget::AT_ONCE;
        let is_gain = |first: &&Response| first.beats(&best, 1.0);
        if let Some(gain) = candidates.ranked.first().filter(is_gain).cloned() {
            candidates.record(Search::Hopping, &best, &gain);
            fruitless = 0;
        }
    }
}
