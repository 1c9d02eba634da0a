//! The global search for a best response: multistart from a wide sample. Narrow wells are left to the proof.

use super::crossings::cross_jumps;
use super::lattice::search_lattice;
use super::local::{LocalSearch, Reply};
use crate::game::Extent;
use crate::numeric::{Score, Stream, niches};
use crate::solver::budgets::{CANDIDATES_PER_NICHE, Effort, Multistart};
use crate::solver::tolerances::reply::EQUALITY_SLACK;

/// Adds to `replies` what the check's search of the follower's whole range finds.
pub(crate) fn search_globally(
    local: &mut LocalSearch,
    stream: &mut Stream,
    replies: &mut Vec<Reply>,
) {
    search_lattice(local, replies);
    if !local.follower.is_discrete() {
        multistart(local, Effort::Check, stream, replies);
        cross_jumps(local, replies);
    }
}

/// Descends from the best of a sample in each of its niches.
pub(super) fn multistart(
    local: &mut LocalSearch,
    effort: Effort,
    stream: &mut Stream,
    replies: &mut Vec<Reply>,
) {
    let effort = Multistart::of(effort);
    let extents = &local.follower.extents;
    let n = local.follower.variables.len();
    let effort = if local.has_convex_relaxation() {
        effort.for_one_basin()
    } else {
        effort
    };
    let columns = sample(extents, effort.samples, stream);
    let mut scores = vec![Score::UNDEFINED; effort.samples];
    local.score_batch(&columns, EQUALITY_SLACK, &mut scores);

    let mut ranked: Vec<usize> = (0..effort.samples)
        .filter(|&sample| scores[sample].is_defined())
        .collect();
    let unranked: Vec<usize> = ranked
        .iter()
        .copied()
        .take(effort.unranked_descents(n))
        .collect();
    ranked.sort_unstable_by(|&a, &b| scores[a].order(scores[b]).then(a.cmp(&b)));
    ranked.truncate(CANDIDATES_PER_NICHE * effort.descents);
    let at = |sample: usize| columns.iter().skip(sample).step_by(effort.samples).copied();
    let shares = |sample| {
        at(sample)
            .zip(extents)
            .map(|(at, extent)| extent.warped(at))
    };
    let places: Vec<f64> = ranked.iter().flat_map(|&sample| shares(sample)).collect();
    let distance = |a: usize, b: usize| {
        (0..n)
            .map(|d| (places[a * n + d] - places[b * n + d]).powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let starts = niches(ranked.len(), effort.descents, distance)
        .into_iter()
        .map(|rank| ranked[rank]);
    for sample in starts.chain(unranked) {
        let found = local.descend(&at(sample).collect::<Vec<_>>());
        local.collect(replies, found);
    }
}

/// How a sample is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Draw {
    InWindow,
    /// At a smaller scale of a vast range.
    Nearer,
    /// At a smaller scale or a larger one.
    AnyScale,
    /// With two thirds of its coordinates on a face of the window.
    OnFaces,
}

/// The samples take these in turn.
const DRAWS: [Draw; 8] = {
    use Draw::*;
    [
        InWindow, Nearer, AnyScale, InWindow, InWindow, Nearer, AnyScale, OnFaces,
    ]
};

/// Random moves, by column.
fn sample(extents: &[Extent], count: usize, stream: &mut Stream) -> Vec<f64> {
    let mut columns = vec![0.0; count * extents.len()];
    stream.fill(&mut columns);
    for (sample, &draw) in (0..count).zip(DRAWS.iter().cycle()) {
        let zoom = match draw {
            Draw::Nearer => stream.uniform(),
            Draw::AnyScale => 3.0 * stream.uniform() - 2.0,
            Draw::InWindow | Draw::OnFaces => 0.0,
        };
        for (d, extent) in extents.iter().enumerate() {
            let at = &mut columns[d * count + sample];
            *at = extent.zoomed(
                if draw == Draw::OnFaces {
                    (3.0 * *at - 1.0).clamp(0.0, 1.0)
                } else {
                    *at
                },
                zoom,
            );
        }
    }
    columns
}
