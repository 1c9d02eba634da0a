//! The stages of the polish, from what the leader's swarm found to the exact optima. It is the same after every optimiser.

use super::candidates::Candidates;
use super::descents::{descend_from_niches, descend_from_trend, intensify};
use super::direct::direct_search;
use super::hopping::hop_basins;
use super::neighbours::search_neighbours;
use super::patches::{search_patches, search_relaxed_patches};
use crate::game::Play;
use crate::solver::budgets::{MANY_VARIABLES, refine as budget};
use crate::solver::lower::Response;
use crate::solver::path::Search;
use crate::solver::stage::{Stage, Switch, run_all};
use crate::solver::tolerances::leader::SAME_PEAK;
use crate::solver::upper::{Archive, wholes};

/// After the stages, these two take turns from the best point until neither gains.
pub(super) const ACTIVE_SETS: Switch = Switch("every active set");
pub(super) const DIRECT_SEARCH: Switch = Switch("direct search");
/// Then these three extend the points that tie for the leader, and the efficient ones are kept.
pub(super) const TIED_REPLIES: Switch = Switch("tied replies");
pub(super) const ALONG_TIES: Switch = Switch("along the leader's ties");
pub(super) const SYMMETRY: Switch = Switch("symmetry");

/// What the polish of a game, or of one of its parts, starts from.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    /// The swarm's best, and then that of each of its starts.
    pub peaks: &'a [&'a Response],
    /// `None` for one point that has already been descended from.
    pub archive: Option<&'a Archive>,
    /// Whether so few starts found the best that there may be a better.
    pub is_top_rare: bool,
}

struct Polishing<'a, 'b> {
    candidates: &'a mut Candidates<'b>,
    start: Start<'a>,
    /// Where the descents ended, the best first, and whether each is a local optimum.
    reached: Vec<(Response, bool)>,
}

impl Polishing<'_, '_> {
    const STAGES: [Stage<Self>; 7] = [
        Stage {
            name: "descents from niches",
            applies: |it| it.start.archive.is_some(),
            run: |it| {
                if let Some(archive) = it.start.archive {
                    it.reached = descend_from_niches(it.candidates, it.start.peaks, archive);
                }
            },
        },
        Stage {
            name: "patches",
            // With no leader, no patch is better than another.
            applies: |it| {
                it.start.archive.is_some() && it.candidates.compiled.game.play() != Play::AtOnce
            },
            run: |it| {
                it.start
                    .archive
                    .into_iter()
                    .for_each(|archive| search_patches(it.candidates, archive))
            },
        },
        Stage {
            name: "relaxed patches",
            applies: |it| {
                it.candidates
                    .compiled
                    .followers
                    .iter()
                    .any(|follower| follower.has_wholes())
            },
            run: |it| {
                it.start
                    .archive
                    .into_iter()
                    .for_each(|archive| search_relaxed_patches(it.candidates, archive))
            },
        },
        Stage {
            name: "whole neighbours",
            applies: |it| !wholes(&it.candidates.compiled.game).is_empty(),
            run: |it| {
                search_neighbours(it.candidates, it.reached.iter().map(|(reached, _)| reached))
            },
        },
        Stage {
            name: "direct search from niches",
            applies: |it| {
                it.reached
                    .iter()
                    .any(|(reached, is_converged)| !is_converged && reached.score.is_feasible())
            },
            run: Self::search_on_where_stuck,
        },
        Stage {
            name: "the trend",
            applies: |it| it.is_rugged(),
            run: |it| descend_from_trend(it.candidates),
        },
        Stage {
            name: "basin hopping",
            applies: |it| it.is_rugged() && it.candidates.projection.has_constraints(),
            run: |it| hop_basins(it.candidates),
        },
    ];

    /// Whether the leader has many variables, and the descents ended in several basins.
    fn is_rugged(&self) -> bool {
        let is_lesser = |(peak, _): &(Response, bool)| {
            peak.score.is_feasible()
                && self.reached[0]
                    .0
                    .score
                    .beats_by(peak.score, SAME_PEAK * peak.scale)
        };
        self.start.is_top_rare
            && self.candidates.compiled.leader.free_variables() >= MANY_VARIABLES
            && self.reached.iter().any(is_lesser)
    }

    fn search_on_where_stuck(&mut self) {
        let stuck = self
            .reached
            .iter()
            .filter(|(reached, is_converged)| !is_converged && reached.score.is_feasible());
        let most = budget::dear_starts(self.candidates.breadth());
        let stuck = self
            .candidates
            .distinct(stuck.map(|(reached, _)| reached), most);
        let found =
            self.candidates
                .search_from(Search::Direct, &stuck, |followers, start, plan| {
                    direct_search(followers, start, budget::NELDER_MEAD_STEPS_FROM_NICHE, plan)
                });
        self.candidates.confirm_and_add(found);
    }
}

pub(super) fn polish(candidates: &mut Candidates, start: Start) {
    let mut polishing = Polishing {
        candidates,
        start,
        reached: Vec::new(),
    };
    run_all(&Polishing::STAGES, &mut polishing);
    // The swarm's best is already confirmed, so nothing worse may be reported.
    let first = candidates.ranked.first();
    let best = start
        .peaks
        .first()
        .filter(|best| first.is_none_or(|first| best.beats(first, 1.0)));
    candidates.confirm_and_add(best.map(|&best| best.clone()).into_iter().collect());
    intensify(candidates);
}
