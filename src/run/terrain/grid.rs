//! Even grids of samples, and finer ones made from them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Sample {
    /// NaN where there is none.
    pub payoff: f64,
    pub is_feasible: bool,
}

/// The places of a grid of `side` points a side, as fractions, by rows.
pub(super) fn grid(side: usize, axes: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..side.pow(axes as u32))
        .map(move |index| [index % side, index / side].map(|step| step as f64 / (side - 1) as f64))
}

/// The value at `step` of a line twice as fine as the `count` values of `at`. A cubic keeps contours round.
fn halved(step: usize, count: usize, at: impl Fn(usize) -> f64) -> f64 {
    let left = step / 2;
    if step.is_multiple_of(2) {
        return at(left);
    }
    let mean = at(left).midpoint(at(left + 1));
    let outer = if left > 0 && left + 2 < count {
        at(left - 1).midpoint(at(left + 2))
    } else {
        mean
    };
    if outer.is_finite() && mean.is_finite() {
        // Over a ridge a cubic would show a payoff that nothing gives.
        let ends = [at(left), at(left + 1)];
        (mean + (mean - outer) / 8.0)
            .max(ends[0].min(ends[1]))
            .min(ends[0].max(ends[1]))
    } else {
        mean
    }
}

/// The grid with a new point between each two. With `edges_only`, those away from the edge of the
/// feasible set are interpolated.
pub(super) fn refined(
    coarse: &[Sample],
    side: usize,
    axes: usize,
    edges_only: bool,
    sample: &mut dyn FnMut(&[[f64; 2]]) -> Vec<Sample>,
) -> Vec<Sample> {
    let fine_side = 2 * side - 1;
    let mut fine = Vec::new();
    let mut pending = Vec::new();
    let mut places = Vec::new();
    for (index, fractions) in grid(fine_side, axes).enumerate() {
        let column = index % fine_side;
        let row = index / fine_side;
        let corner = |k: usize| coarse[(row + k / 2) / 2 * side + (column + k % 2) / 2];
        let payoff = halved(row, side, |row| {
            halved(column, side, |column| coarse[row * side + column].payoff)
        });
        fine.push(Sample {
            payoff,
            ..corner(0)
        });
        let is_on_edge = (1..4).any(|k| corner(k).is_feasible != corner(0).is_feasible);
        if (column % 2, row % 2) != (0, 0) && (is_on_edge || !edges_only) {
            pending.push(index);
            places.push(fractions);
        }
    }
    pending
        .into_iter()
        .zip(sample(&places))
        .for_each(|(index, sample)| fine[index] = sample);
    fine
}
