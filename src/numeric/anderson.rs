//! Anderson's acceleration (1965) of a fixed-point iteration x ← G(x), in the form of Walker and Ni (2011).
//!
//! With the residuals f = G(x) − x, and ΔX and ΔF the differences between the last few x and f:
//!
//! ```text
//! γ = argmin ‖f − ΔF γ‖        x ← x + β f − (ΔX + β ΔF) γ
//! ```
//!
//! On a linear map of n variables it ends after n + 1 steps, even where the plain iteration diverges.

use super::cholesky::{cholesky, cholesky_solve};
use super::dense::{add_scaled, dot};

/// Older steps say little of a map that is not linear.
const LONGEST_MEMORY: usize = 10;

struct Step {
    at: Vec<f64>,
    residual: Vec<f64>,
}

pub(crate) struct Anderson {
    /// β, the share of the residual that a step takes.
    damping: f64,
    /// The oldest first.
    steps: Vec<Step>,
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The weights that bring a sum of `columns` nearest to `target`, by the normal equations. `None` if the columns are
/// dependent.
fn least_squares(columns: &[Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let products = |a| columns.iter().map(move |b| dot(a, b));
    let mut normal: Vec<f64> = columns.iter().flat_map(|a| products(a)).collect();
    let mut weights: Vec<f64> = products(target).collect();
    cholesky(&mut normal, columns.len(), 0.0).then(|| {
        cholesky_solve(&normal, &mut weights);
        weights
    })
}

impl Anderson {
    pub fn new(damping: f64) -> Self {
        Self {
            damping,
            steps: Vec::new(),
        }
    }

    /// Where to go next, now that `at` was mapped to `image`.
    pub fn next(&mut self, at: &[f64], image: &[f64]) -> Vec<f64> {
        let residual = difference(image, at);
        let mut next = at.to_vec();
        add_scaled(&mut next, self.damping, &residual);
        if self.steps.len() > at.len().min(LONGEST_MEMORY) {
            self.steps.remove(0);
        }
        while !self.steps.is_empty() {
            let changes = self.steps.iter();
            let changes: Vec<_> = changes
                .map(|step| difference(&residual, &step.residual))
                .collect();
            if let Some(weights) = least_squares(&changes, &residual) {
                for ((step, change), weight) in self.steps.iter().zip(&changes).zip(weights) {
                    add_scaled(&mut next, -weight, &difference(at, &step.at));
                    add_scaled(&mut next, -weight * self.damping, change);
                }
                break;
            }
            self.steps.remove(0);
        }
        let at = at.to_vec();
        self.steps.push(Step { at, residual });
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_map_that_spirals_outwards_is_solved_in_one_step_more_than_it_has_variables() {
        let map = |x: &[f64]| vec![5.0 - 2.0 * x[1], 3.0 * x[0] - 1.0];
        let mut anderson = Anderson::new(1.0);
        let end = (0..3).fold(vec![0.0, 0.0], |at, _| anderson.next(&at, &map(&at)));
        assert!(
            (end[0] - 1.0).abs() + (end[1] - 2.0).abs() < 1e-10,
            "{end:?}"
        );
    }
}
