//! Nelder and Mead's search, for where derivatives mislead: cusps, jumps and the edge of a domain.

use super::score::Score;
use super::tolerances::simplex::*;

/// Improves `point` within about `budget` evaluations. `steps` sizes the first simplex.
/// `evaluate` may move the point it is given, to pull it inside its bounds.
pub(crate) fn simplex_search(
    point: &mut [f64],
    steps: &[f64],
    budget: usize,
    mut evaluate: impl FnMut(&mut [f64]) -> Score,
) -> Score {
    let mut best = (evaluate(point), point.to_vec());
    let mut left = budget;
    // A collapsed simplex can stop short, so it is rebuilt, smaller and mirrored, while that helps.
    for size in SIZES {
        let found = descend(&best, steps, size, &mut left, &mut evaluate);
        let improved = found.0.beats(best.0);
        if improved {
            best = found;
        }
        if left == 0 || (!improved && size != 1.0) {
            break;
        }
    }
    point.copy_from_slice(&best.1);
    best.0
}

type Vertex = (Score, Vec<f64>);

fn descend(
    start: &Vertex,
    steps: &[f64],
    size: f64,
    left: &mut usize,
    evaluate: &mut impl FnMut(&mut [f64]) -> Score,
) -> Vertex {
    let mut vertex = |mut at: Vec<f64>, left: &mut usize| {
        *left = left.saturating_sub(1);
        (evaluate(&mut at), at)
    };
    let between = |from: &[f64], to: &[f64], t: f64| {
        from.iter().zip(to).map(|(a, b)| a + t * (b - a)).collect()
    };
    let mut simplex = vec![start.clone()];
    for axis in (0..steps.len()).filter(|&axis| steps[axis] > 0.0) {
        let moved = [size, -size].into_iter().find_map(|size| {
            let mut at = start.1.clone();
            at[axis] += size * steps[axis];
            Some(vertex(at, left)).filter(|moved| moved.1 != start.1)
        });
        simplex.extend(moved);
    }
    let last = simplex.len() - 1;
    loop {
        simplex.sort_by(|a, b| a.0.order(b.0));
        let is_near = |other: &Vertex| {
            let gaps = other.1.iter().zip(&simplex[0].1).zip(steps);
            gaps.into_iter()
                .all(|((a, b), step)| (a - b).abs() <= COLLAPSED * step + TWO_ULPS * b.abs())
        };
        if *left == 0 || simplex.iter().all(is_near) {
            return simplex.swap_remove(0);
        }
        let mean =
            |axis: usize| simplex[..last].iter().map(|v| v.1[axis]).sum::<f64>() / last as f64;
        let centre: Vec<f64> = (0..steps.len()).map(mean).collect();
        let worst = simplex[last].clone();
        let reflected = vertex(between(&centre, &worst.1, -1.0), left);
        if reflected.0.beats(simplex[0].0) {
            let expanded = vertex(between(&centre, &worst.1, -2.0), left);
            simplex[last] = if expanded.0.beats(reflected.0) {
                expanded
            } else {
                reflected
            };
        } else if reflected.0.beats(simplex[last - 1].0) {
            simplex[last] = reflected;
        } else {
            let outer = if reflected.0.beats(worst.0) {
                &reflected
            } else {
                &worst
            };
            let contracted = vertex(between(&centre, &outer.1, 0.5), left);
            if contracted.0.beats(outer.0) && contracted.1 != simplex[0].1 {
                simplex[last] = contracted;
            } else {
                for index in 1..=last {
                    simplex[index] = vertex(between(&simplex[0].1, &simplex[index].1, 0.5), left);
                }
            }
        }
    }
}
