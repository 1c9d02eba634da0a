//! The polish of a patchwork landscape, whose best points are corners that no particle lands on.

use super::candidates::Candidates;
use super::polish::descend;
use crate::solver::budgets::{Effort, refine::patch_starts};
use crate::solver::path::Search;
use crate::solver::upper::Archive;

/// Steps from patch to patch, from the best point so far and from the swarm's niches.
pub(super) fn search_patches(candidates: &mut Candidates, archive: &Archive) {
    let most = patch_starts(candidates.compiled.mpec.size());
    let best = candidates.ranked.first().cloned();
    let niches = archive.niches(most);
    let starts = best.iter().chain(niches.iter().map(|niche| &**niche));
    let starts = candidates.distinct(starts, most);
    let mut found = candidates.search_from(Search::Patches, &starts, |followers, start, plan| {
        followers
            .active_set()
            .search_patches(&start.point, plan.with(Effort::QUICK))
    });
    if let Some(relaxation) = candidates.lower.relaxation() {
        let suggested =
            candidates.search_from(Search::Patches, &starts, |followers, start, plan| {
                let plan = plan.with(Effort::QUICK);
                let point = followers.suggested_by(&relaxation, &start.point, plan)?;
                Some(descend(followers, point.x(), &point, plan).0)
            });
        found.extend(suggested);
    }
    candidates.confirm_and_add(found);
}
