//! The Nelder–Mead search (1965), for where derivatives mislead: cusps, jumps and the edge of a domain.
//!
//! It keeps n + 1 vertices. With w the worst and c the centroid of the others, a step tries c + t (w − c) for a
//! reflection (t = −1), an expansion (t = −2) or a contraction (t = ±½), and if none helps shrinks all to the best.

use super::score::Score;
use super::tolerances::nelder_mead::*;

const REFLECTION: f64 = -1.0;
const EXPANSION: f64 = -2.0;
const CONTRACTION: f64 = 0.5;

#[derive(Clone)]
struct Vertex {
    score: Score,
    at: Vec<f64>,
}

struct Simplex<'a, F> {
    steps: &'a [f64],
    evaluations_left: usize,
    evaluate: F,
}

/// Improves `point` within about `budget` evaluations. `steps` gives the first vertices' distance along each axis.
/// `evaluate` may move the point it is given, to pull it inside its bounds.
pub(crate) fn nelder_mead(
    point: &mut [f64],
    steps: &[f64],
    budget: usize,
    mut evaluate: impl FnMut(&mut [f64]) -> Score,
) -> Score {
    let mut best = Vertex {
        score: evaluate(point),
        at: point.to_vec(),
    };
    let mut search = Simplex {
        steps,
        evaluations_left: budget,
        evaluate,
    };
    // Vertices can collapse short of the optimum, so they are spread again, less far and mirrored, while that helps.
    for size in SIZES {
        let found = search.descend(&best, size);
        let improved = found.score.beats(best.score);
        if improved {
            best = found;
        }
        if search.evaluations_left == 0 || (!improved && size != 1.0) {
            break;
        }
    }
    point.copy_from_slice(&best.at);
    best.score
}

impl<F: FnMut(&mut [f64]) -> Score> Simplex<'_, F> {
    fn vertex(&mut self, mut at: Vec<f64>) -> Vertex {
        self.evaluations_left = self.evaluations_left.saturating_sub(1);
        let score = (self.evaluate)(&mut at);
        Vertex { score, at }
    }

    /// The vertex at from + t (to − from).
    fn between(&mut self, from: &[f64], to: &[f64], t: f64) -> Vertex {
        self.vertex(from.iter().zip(to).map(|(a, b)| a + t * (b - a)).collect())
    }

    /// `start`, and a vertex along each axis on which it can move.
    fn spread(&mut self, start: &Vertex, size: f64) -> Vec<Vertex> {
        let steps = self.steps;
        let mut vertices = vec![start.clone()];
        for axis in (0..steps.len()).filter(|&axis| steps[axis] > 0.0) {
            let moved = [size, -size].into_iter().find_map(|size| {
                let mut at = start.at.clone();
                at[axis] += size * steps[axis];
                Some(self.vertex(at)).filter(|moved| moved.at != start.at)
            });
            vertices.extend(moved);
        }
        vertices
    }

    fn has_collapsed(&self, vertices: &[Vertex]) -> bool {
        vertices.iter().all(|other| {
            let mut axes = other.at.iter().zip(&vertices[0].at).zip(self.steps);
            axes.all(|((a, b), step)| (a - b).abs() <= COLLAPSED * step + TWO_ULPS * b.abs())
        })
    }

    fn descend(&mut self, start: &Vertex, size: f64) -> Vertex {
        let mut vertices = self.spread(start, size);
        loop {
            vertices.sort_by(|a, b| a.score.order(b.score));
            if self.evaluations_left == 0 || self.has_collapsed(&vertices) {
                return vertices.swap_remove(0);
            }
            let last = vertices.len() - 1;
            match self.replacement(&vertices[..last], &vertices[last]) {
                Some(better) => vertices[last] = better,
                None => {
                    for index in 1..=last {
                        vertices[index] =
                            self.between(&vertices[0].at, &vertices[index].at, CONTRACTION);
                    }
                }
            }
        }
    }

    /// A vertex to take the place of `worst`. The `others` are ranked best first.
    fn replacement(&mut self, others: &[Vertex], worst: &Vertex) -> Option<Vertex> {
        let mean = |axis: usize| {
            others.iter().map(|other| other.at[axis]).sum::<f64>() / others.len() as f64
        };
        let centroid: Vec<f64> = (0..worst.at.len()).map(mean).collect();
        let reflected = self.between(&centroid, &worst.at, REFLECTION);
        if reflected.score.beats(others[0].score) {
            let expanded = self.between(&centroid, &worst.at, EXPANSION);
            return Some(if expanded.score.beats(reflected.score) {
                expanded
            } else {
                reflected
            });
        }
        if reflected.score.beats(others[others.len() - 1].score) {
            return Some(reflected);
        }
        let outer = if reflected.score.beats(worst.score) {
            &reflected
        } else {
            worst
        };
        let contracted = self.between(&centroid, &outer.at, CONTRACTION);
        (contracted.score.beats(outer.score) && contracted.at != others[0].at).then_some(contracted)
    }
}
