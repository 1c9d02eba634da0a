//! The polish of a patchwork landscape, whose best points are corners that no particle lands on.

use super::candidates::Candidates;
use super::descents::descend;
use crate::solver::budgets::{Effort, refine::patch_starts};
use crate::solver::lower::{Followers, Plan, Response};
use crate::solver::path::Search;
use crate::solver::upper::Archive;

/// Steps from patch to patch.
pub(super) fn search_patches(candidates: &mut Candidates, archive: &Archive) {
    search(candidates, archive, |followers, start, plan| {
        followers.active_set().search_patches(&start.point, plan)
    });
}

/// The same in the game whose followers' whole numbers may take any value, which only suggests a move.
pub(super) fn search_relaxed_patches(candidates: &mut Candidates, archive: &Archive) {
    let Some(relaxation) = candidates.lower.relaxation() else {
        return;
    };
    search(candidates, archive, |followers, start, plan| {
        let point = followers.suggested_by(&relaxation, &start.point, plan)?;
        Some(descend(followers, point.x(), &point, plan).0)
    });
}

/// Runs `job` from the best point so far and from the swarm's niches.
fn search(
    candidates: &mut Candidates,
    archive: &Archive,
    job: impl Fn(&mut Followers, &Response, Plan) -> Option<Response> + Sync + Send,
) {
    let most = patch_starts(candidates.compiled.mpec.size());
    let best = candidates.ranked.first().cloned();
    let niches = archive.niches(most);
    let starts = best.iter().chain(niches.iter().map(|niche| &**niche));
    let starts = candidates.distinct(starts, most);
    let found = candidates.search_from(Search::Patches, &starts, |followers, start, plan| {
        job(followers, start, plan.with(Effort::Quick))
    });
    candidates.confirm_and_add(found);
}
