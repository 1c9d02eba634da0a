//! Damped least squares with a square matrix that is sparse plus low rank: A = S + U W.

use super::cholesky::{cholesky, cholesky_solve};
use super::dense::{add_scaled, dot};
use super::tolerances::structured::*;

/// (row, column, value). Entries in one place add up.
type Entries = Vec<(usize, usize, f64)>;

#[derive(Debug, Default)]
pub(crate) struct Structured {
    size: usize,
    pub sparse: Entries,
    /// U and W. A column of U, and a row of W, is a number below `rank`.
    pub left: Entries,
    pub right: Entries,
    rank: usize,
    /// A by column, and its normal equations, where they are formed.
    columns: Vec<f64>,
    normal: Vec<f64>,
}

impl Structured {
    pub fn reset(&mut self, size: usize, rank: usize) {
        self.size = size;
        self.rank = rank;
        [&mut self.sparse, &mut self.left, &mut self.right]
            .into_iter()
            .for_each(Vec::clear);
    }

    /// The whole matrix, by column.
    pub fn dense(&mut self) -> &[f64] {
        let n = self.size;
        self.columns.clear();
        self.columns.resize(n * n, 0.0);
        self.sparse
            .iter()
            .for_each(|&(row, column, value)| self.columns[column * n + row] += value);
        let mut left = vec![0.0; self.rank * n];
        self.left
            .iter()
            .for_each(|&(row, inner, value)| left[inner * n + row] += value);
        for &(inner, column, value) in &self.right {
            add_scaled(
                &mut self.columns[column * n..][..n],
                value,
                &left[inner * n..][..n],
            );
        }
        &self.columns
    }

    /// The `step` that minimises ‖A step + residuals‖² + shift ‖step‖². False if there is none.
    pub fn least_squares(&mut self, residuals: &[f64], shift: f64, step: &mut Vec<f64>) -> bool {
        let n = self.size;
        if n > ALWAYS_DENSE && FILLED * (self.sparse.len() + self.right.len()) < n * n {
            // A follower's term in a sum names few of its unknowns, so most entries are zeros.
            for entries in [&mut self.sparse, &mut self.left, &mut self.right] {
                entries.retain(|&(_, _, value)| value != 0.0);
            }
            *step = self.conjugate_gradients(residuals, shift);
            return dot(step, step).is_finite();
        }
        self.dense();
        self.normal.resize(n * n, 0.0);
        let columns = || self.columns.chunks_exact(n);
        for (i, column) in columns().enumerate() {
            columns()
                .take(i + 1)
                .enumerate()
                .for_each(|(j, other)| self.normal[i * n + j] = dot(column, other));
            self.normal[i * n + i] += shift;
        }
        step.clear();
        step.extend(columns().map(|column| -dot(column, residuals)));
        cholesky(&mut self.normal, n, 0.0)
            .then(|| cholesky_solve(&self.normal, step))
            .is_some()
    }

    /// A v, or Aᵀ v.
    fn times(&self, vector: &[f64], is_transposed: bool) -> Vec<f64> {
        let add = |entries: &Entries, from: &[f64], to: &mut [f64]| {
            for &(row, column, value) in entries {
                let (source, target) = if is_transposed {
                    (row, column)
                } else {
                    (column, row)
                };
                to[target] += value * from[source];
            }
        };
        let (first, second) = if is_transposed {
            (&self.left, &self.right)
        } else {
            (&self.right, &self.left)
        };
        let mut inner = vec![0.0; self.rank];
        let mut product = vec![0.0; self.size];
        add(first, vector, &mut inner);
        add(second, &inner, &mut product);
        add(&self.sparse, vector, &mut product);
        product
    }

    /// Preconditioned conjugate gradients on the normal equations (AᵀA + shift I) step = −Aᵀ residuals.
    /// The preconditioner is the diagonal of SᵀS, and the low rank then costs only a few more steps.
    fn conjugate_gradients(&self, residuals: &[f64], shift: f64) -> Vec<f64> {
        let mut diagonal = vec![shift + LEAST_DIAGONAL; self.size];
        self.sparse
            .iter()
            .for_each(|&(_, column, value)| diagonal[column] += value * value);
        let scaled = |rest: &[f64]| {
            rest.iter()
                .zip(&diagonal)
                .map(|(rest, diagonal)| rest / diagonal)
                .collect::<Vec<_>>()
        };
        let mut rest: Vec<f64> = self
            .times(residuals, true)
            .iter()
            .map(|slope| -slope)
            .collect();
        let mut step = vec![0.0; self.size];
        let mut direction = scaled(&rest);
        let mut error = dot(&rest, &direction);
        let enough = REDUCTION * error;
        for _ in 0..MOST_STEPS.min(2 * self.size) {
            if error.is_nan() || error <= enough {
                break;
            }
            let mut image = self.times(&self.times(&direction, false), true);
            add_scaled(&mut image, shift, &direction);
            let length = error / dot(&direction, &image);
            add_scaled(&mut step, length, &direction);
            add_scaled(&mut rest, -length, &image);
            let mut next = scaled(&rest);
            let next_error = dot(&rest, &next);
            add_scaled(&mut next, next_error / error, &direction);
            direction = next;
            error = next_error;
        }
        step
    }
}
