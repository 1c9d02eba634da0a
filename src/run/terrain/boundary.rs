//! Where a constraint is just met on a slice.

use super::slice::Slice;

/// Where `values` cross zero, by marching squares. On a curve, each crossing is a segment of no length.
pub(in crate::run) fn zero_line(slice: &Slice, side: usize, values: &[f64]) -> Vec<[[f64; 2]; 2]> {
    let crossing = |from: usize, to: usize| {
        let share = values[from] / (values[from] - values[to]);
        let along = |axis: usize, a: usize, b: usize| {
            slice.axes.get(axis).map_or(0.0, |_| {
                slice.along(
                    axis,
                    (a as f64 + share * (b as f64 - a as f64)) / (side - 1) as f64,
                )
            })
        };
        let crosses = (values[from] > 0.0) != (values[to] > 0.0) && share.is_finite();
        crosses.then(|| {
            [
                along(0, from % side, to % side),
                along(1, from / side, to / side),
            ]
        })
    };
    if slice.axes.len() == 1 {
        return (1..side)
            .filter_map(|index| crossing(index - 1, index))
            .map(|at| [at, at])
            .collect();
    }
    let segment = |cell: usize| {
        let edges = [(0, 1), (1, side + 1), (side + 1, side), (side, 0)];
        let mut crossings = edges
            .into_iter()
            .filter_map(|(from, to)| crossing(cell + from, cell + to));
        Some([crossings.next()?, crossings.next()?])
    };
    straightened(
        slice,
        side,
        (0..side * (side - 1))
            .filter(|cell| cell % side < side - 1)
            .filter_map(segment)
            .take(4000)
            .collect(),
    )
}

/// Most constraints are straight, and then one segment draws what hundreds would.
fn straightened(slice: &Slice, side: usize, segments: Vec<[[f64; 2]; 2]>) -> Vec<[[f64; 2]; 2]> {
    let cells = |from: &[f64; 2], to: &[f64; 2]| {
        [0, 1].map(|axis| {
            (to[axis] - from[axis]) / (slice.along(axis, 1.0) - slice.along(axis, 0.0))
                * (side - 1) as f64
        })
    };
    let span = |from: &[f64; 2], to: &[f64; 2]| cells(from, to).map(f64::abs).iter().sum::<f64>();
    let ends = segments.as_flattened();
    let farthest = |from: &[f64; 2]| {
        ends.iter()
            .max_by(|a, b| span(from, a).total_cmp(&span(from, b)))
    };
    let Some((first, last)) = ends
        .first()
        .and_then(farthest)
        .and_then(|first| Some((first, farthest(first)?)))
    else {
        return segments;
    };
    let [run, rise] = cells(first, last);
    let is_straight = ends
        .iter()
        .map(|at| cells(first, at))
        .all(|[x, y]| (x * rise - y * run).abs() < 1e-3);
    let is_unbroken = segments
        .iter()
        .map(|[from, to]| span(from, to))
        .sum::<f64>()
        > span(first, last) - 1.0;
    if is_straight && is_unbroken {
        vec![[*first, *last]]
    } else {
        segments
    }
}
