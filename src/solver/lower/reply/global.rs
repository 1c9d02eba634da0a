//! The global search for a best response: multistart from a wide sample. Narrow wells are left to the proof.

use super::local::{LocalSearch, Reply};
use crate::game::Extent;
use crate::numeric::{Score, Stream, niches};
use crate::solver::budgets::{CANDIDATES_PER_NICHE, Effort};
use crate::solver::tolerances::reply::EQUALITY_SLACK;

/// Adds to `replies` what a search of the follower's whole range finds.
pub(crate) fn search_globally(
    local: &mut LocalSearch,
    effort: Effort,
    stream: &mut Stream,
    replies: &mut Vec<Reply>,
) {
    let (extents, n) = (&local.follower.extents, local.follower.variables.len());
    let effort = if local.is_convex() {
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
    for (order, sample) in starts.chain(unranked).enumerate() {
        let found = local.descend(
            &at(sample).collect::<Vec<_>>(),
            order < effort.persistent_descents(),
        );
        local.collect(replies, found);
    }
}

/// Moves by column. Of every four, one is drawn at a smaller scale of a vast range and one also at larger
/// ones; of every eight, one has two thirds of its coordinates on a face of the window.
fn sample(extents: &[Extent], count: usize, stream: &mut Stream) -> Vec<f64> {
    let mut columns = vec![0.0; count * extents.len()];
    stream.fill(&mut columns);
    for sample in 0..count {
        let zoom = match sample % 4 {
            1 => stream.uniform(),
            2 => 3.0 * stream.uniform() - 2.0,
            _ => 0.0,
        };
        for (d, extent) in extents.iter().enumerate() {
            let at = &mut columns[d * count + sample];
            *at = extent.zoomed(
                if sample % 8 == 7 {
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
