//! Picking starts in different basins.

use super::dense::median;
use super::tolerances::ISOLATED;

/// Up to `wanted` of the points `0..count`, which are ranked best first.
///
/// A point far from every better one probably heads a basin of its own (nearest-better clustering).
/// The first third are the best points that stand at all apart, and the rest the most isolated.
pub(crate) fn niches(
    count: usize,
    wanted: usize,
    distance: impl Fn(usize, usize) -> f64,
) -> Vec<usize> {
    let isolation: Vec<f64> = (0..count)
        .map(|i| {
            (0..i)
                .map(|better| distance(i, better))
                .fold(f64::INFINITY, f64::min)
        })
        .collect();
    let typical = median(isolation.iter().copied()).unwrap_or(0.0);
    let mut chosen: Vec<usize> = (0..count)
        .filter(|&i| isolation[i] > ISOLATED * typical)
        .take(wanted.div_ceil(3))
        .collect();
    let mut rest: Vec<usize> = (0..count)
        .filter(|i| isolation[*i] > 0.0 && !chosen.contains(i))
        .collect();
    rest.sort_by(|&a, &b| isolation[b].total_cmp(&isolation[a]));
    chosen.extend(rest);
    chosen.truncate(wanted);
    chosen
}
