//! Cholesky's factorisation A = L Lᵀ of a symmetric positive definite matrix, stored by row:
//!
//! ```text
//! L_ij = (A_ij − Σ_{k<j} L_ik L_jk) / L_jj        L_ii = √(A_ii − Σ_{k<i} L_ik²)
//! ```
//!
//! The zeros with which a row of A starts stay zeros in L, so only the rest, the envelope, is worked on.

use super::dense::{add_scaled, dot};
use super::tolerances::CANCELLED_PIVOT;

/// Overwrites the lower triangle with L. Fails at a pivot not above `floor`.
pub(crate) fn cholesky(matrix: &mut [f64], n: usize, floor: f64) -> bool {
    factor_within(matrix, n, floor, |i, row| envelope_start(&row[..i]))
}

/// Solves L Lᵀ x = b in place.
pub(crate) fn cholesky_solve(factor: &[f64], b: &mut [f64]) {
    solve_within(factor, b, |_| 0);
}

/// How many zeros `row` starts with.
pub(super) fn envelope_start(row: &[f64]) -> usize {
    let first = row.iter().position(|entry| *entry != 0.0);
    first.unwrap_or(row.len())
}

/// As `cholesky`, where `start` gives the number of zeros with which the i-th row is known to start.
#[inline]
pub(super) fn factor_within(
    matrix: &mut [f64],
    n: usize,
    floor: f64,
    start: impl Fn(usize, &[f64]) -> usize,
) -> bool {
    for i in 0..n {
        let (done, row) = matrix.split_at_mut(i * n);
        let first = start(i, row);
        for j in first..i {
            let known = dot(&row[first..j], &done[j * n..][first..j]);
            row[j] = (row[j] - known) / done[j * n + j];
        }
        let pivot = row[i] - dot(&row[first..i], &row[first..i]);
        if pivot.is_nan() || pivot <= floor.max(CANCELLED_PIVOT * row[i]) {
            return false;
        }
        row[i] = pivot.sqrt();
    }
    true
}

/// As `cholesky_solve`, by forward and then back substitution inside the envelope.
#[inline]
pub(super) fn solve_within(factor: &[f64], b: &mut [f64], start: impl Fn(usize) -> usize) {
    let n = b.len();
    for i in 0..n {
        let row = &factor[i * n..][..n];
        b[i] = (b[i] - dot(&row[start(i)..i], &b[start(i)..i])) / row[i];
    }
    for i in (0..n).rev() {
        let row = &factor[i * n..][..n];
        b[i] /= row[i];
        let solved = b[i];
        add_scaled(&mut b[start(i)..i], -solved, &row[start(i)..i]);
    }
}
