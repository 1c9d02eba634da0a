//! The polish of a `Refined` run, and its efficient set. `stages.rs` lists the searches.

mod candidates;
mod descents;
mod direct;
mod efficient;
mod hopping;
mod neighbours;
mod parts;
mod patches;
mod rounding;
mod stages;
mod symmetry;
pub(super) mod unbounded;

pub(super) use candidates::Candidates;
pub(super) use descents::descend;
pub(super) use efficient::Ranking;

use super::lower::Response;
use super::upper::Upper;
use efficient::efficient_set;
use parts::polish_parts;
use stages::{Start, polish};

/// Polishes what the leader's swarm has found.
pub(super) fn polish_swarm(candidates: &mut Candidates, upper: &Upper) -> Ranking {
    if upper.parts.is_empty() {
        let peaks: Vec<&Response> = upper
            .best()
            .into_iter()
            .chain(upper.peaks())
            .map(|it| &**it)
            .collect();
        let start = Start {
            peaks: &peaks,
            archive: Some(&upper.archive),
            is_top_rare: upper.is_top_rare(),
        };
        polish(candidates, start);
        return efficient_set(candidates);
    }
    let Some(best) = upper.best().or(upper.archive.responses().first()) else {
        return Ranking::default();
    };
    polish_parts(candidates, best, |own, index| {
        let part = &upper.parts[index];
        let best = part.best().map(|it| &**it);
        polish(
            own,
            Start {
                peaks: best.as_slice(),
                archive: Some(&part.archive),
                is_top_rare: false,
            },
        );
    })
}

/// Polishes one point that has already been descended from.
pub(super) fn polish_point(candidates: &mut Candidates, point: &Response) -> Ranking {
    let polish_one = |candidates: &mut Candidates, point: &Response| {
        polish(
            candidates,
            Start {
                peaks: &[point],
                archive: None,
                is_top_rare: false,
            },
        );
    };
    if point.parts.is_empty() {
        polish_one(candidates, point);
        return efficient_set(candidates);
    }
    polish_parts(candidates, point, |own, index| {
        polish_one(own, &point.parts[index])
    })
}
