//! A strictly convex quadratic programme, by Goldfarb and Idnani's dual active-set method (1983):
//!
//! ```text
//! minimise ½ dᵀ H d + g·d   subject to   a_k·d + c_k ≤ 0 (or = 0)
//! ```
//!
//! It starts at the unconstrained minimum −H⁻¹ g and adds the most broken row until none is broken. The multipliers
//! stay feasible throughout: a row whose multiplier falls to zero on the way is dropped.

use super::dense::{add_scaled, dot, largest};
use super::tolerances::qp::*;

/// The rows `a·d + c ≤ 0` (or `= 0`), each scaled so that its largest coefficient is 1.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub normals: &'a [f64],
    pub constants: &'a [f64],
    pub equality: &'a [bool],
}

#[derive(Debug, Default)]
pub(super) struct Qp {
    pub step: Vec<f64>,
    /// The rows that hold with equality, and their multipliers.
    pub active: Vec<usize>,
    pub multipliers: Vec<f64>,
    /// Row k is column k of J, where J Jᵀ inverts the Hessian and the first rows span the active normals.
    basis: Vec<f64>,
    /// Row k is column k of the triangle R = Jᵀ Aᵀ.
    triangle: Vec<f64>,
    projected: Vec<f64>,
    dual: Vec<f64>,
    settled: Vec<bool>,
}

impl Qp {
    /// Minimises ½ dᵀ L Lᵀ d + g·d over the rows, where `factor` holds L. False if they cannot all hold.
    pub fn solve(&mut self, factor: &[f64], gradient: &[f64], rows: Rows) -> bool {
        let n = gradient.len();
        let m = rows.constants.len();
        self.start(factor, gradient, m);
        let slack = |k: usize| {
            if rows.equality[k] {
                rows.constants[k].abs()
            } else {
                rows.constants[k]
            }
        };
        // Nearly dependent equalities disagree by a little while the point is still off them.
        let allowed_mismatch =
            EQUALITY_MISMATCH + MISMATCH_SHARE * (0..m).map(slack).fold(0.0, f64::max);
        if !(0..m)
            .filter(|&k| rows.equality[k])
            .all(|k| self.add(k, rows, allowed_mismatch))
        {
            return false;
        }
        for _ in 0..most_additions(m) {
            let mut worst = (BROKEN * largest(&self.step).min(1.0), None);
            for k in (0..m).filter(|&k| !self.settled[k]) {
                let excess = dot(&rows.normals[k * n..][..n], &self.step) + rows.constants[k];
                if excess > worst.0 {
                    worst = (excess, Some(k));
                }
            }
            let Some(k) = worst.1 else {
                return largest(&self.step).is_finite();
            };
            if !self.add(k, rows, INEQUALITY_MISMATCH) {
                return false;
            }
        }
        false
    }

    fn start(&mut self, factor: &[f64], gradient: &[f64], m: usize) {
        let n = gradient.len();
        for (buffer, length) in [
            (&mut self.step, n),
            (&mut self.basis, n * n),
            (&mut self.projected, n),
        ] {
            buffer.clear();
            buffer.resize(length, 0.0);
        }
        self.triangle.resize(n * n, 0.0);
        self.dual.resize(n, 0.0);
        self.settled.clear();
        self.settled.resize(m, false);
        self.active.clear();
        self.multipliers.clear();
        for i in 0..n {
            let (done, row) = self.basis.split_at_mut(i * n);
            let row = &mut row[..=i];
            let inverse = 1.0 / factor[i * n + i];
            row[i] = inverse;
            for j in (0..i).filter(|&j| factor[i * n + j] != 0.0) {
                add_scaled(row, -factor[i * n + j] * inverse, &done[j * n..][..=j]);
            }
            add_scaled(&mut self.step, -dot(row, gradient), row);
        }
    }

    /// Makes row `k` hold, dropping the rows whose multipliers reach zero on the way.
    fn add(&mut self, k: usize, rows: Rows, allowed_mismatch: f64) -> bool {
        let n = self.step.len();
        let normal = &rows.normals[k * n..][..n];
        let mut multiplier = 0.0;
        self.settled[k] = true;
        loop {
            let q = self.active.len();
            let excess = dot(normal, &self.step) + rows.constants[k];
            for (projected, column) in self.projected.iter_mut().zip(self.basis.chunks_exact(n)) {
                *projected = dot(column, normal);
            }
            let free = dot(&self.projected[q..], &self.projected[q..]);
            let independent = free > DEPENDENT * dot(&self.projected, &self.projected);
            if !independent && excess.abs() <= allowed_mismatch && multiplier == 0.0 {
                return true;
            }
            self.dual[..q].copy_from_slice(&self.projected[..q]);
            for i in (0..q).rev() {
                self.dual[i] /= self.triangle[i * n + i];
                let solved = self.dual[i];
                add_scaled(&mut self.dual[..i], -solved, &self.triangle[i * n..][..i]);
            }
            let floor = ZERO_DUAL * largest(&self.dual[..q]);
            let droppable =
                (0..q).filter(|&i| !rows.equality[self.active[i]] && self.dual[i] > floor);
            let blocking = droppable
                .map(|i| (self.multipliers[i] / self.dual[i], i))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let full = if independent {
                excess / free
            } else {
                f64::INFINITY
            };
            let length = blocking.map_or(full, |(length, _)| length.min(full));
            if !length.is_finite() {
                return false;
            }
            if independent {
                for i in q..n {
                    add_scaled(
                        &mut self.step,
                        -length * self.projected[i],
                        &self.basis[i * n..][..n],
                    );
                }
            }
            add_scaled(&mut self.multipliers, -length, &self.dual[..q]);
            multiplier += length;
            match blocking {
                Some((_, i)) if length < full => self.drop_row(i, rows),
                _ => break,
            }
        }
        self.append(k, multiplier);
        // The unconstrained step can be huge, and what cancelled on the way back is restored here.
        let mut step = std::mem::take(&mut self.step);
        for i in 0..self.active.len() {
            self.dual[i] = dot(&rows.normals[self.active[i] * n..][..n], &step)
                + rows.constants[self.active[i]];
        }
        self.cancel(&mut step);
        self.step = step;
        true
    }

    fn append(&mut self, k: usize, multiplier: f64) {
        let n = self.step.len();
        let q = self.active.len();
        for i in (q + 1..n).rev() {
            if let Some(rotation) = Givens::new(self.projected[i - 1], self.projected[i]) {
                self.projected[i - 1] = rotation.length;
                rotation.turn_rows(&mut self.basis, n, i - 1);
            }
        }
        self.triangle[q * n..][..=q].copy_from_slice(&self.projected[..=q]);
        self.active.push(k);
        self.multipliers.push(multiplier);
    }

    fn drop_row(&mut self, position: usize, rows: Rows) {
        let n = self.step.len();
        let q = self.active.len() - 1;
        self.active.remove(position);
        self.multipliers.remove(position);
        // Rows that were skipped as dependent may no longer be.
        let entering = (0..self.settled.len()).filter(|&k| !rows.equality[k]);
        entering.for_each(|k| self.settled[k] = self.active.contains(&k));
        self.triangle
            .copy_within((position + 1) * n..(q + 1) * n, position * n);
        for i in position..q {
            let Some(rotation) =
                Givens::new(self.triangle[i * n + i], self.triangle[i * n + i + 1])
            else {
                continue;
            };
            for column in self.triangle[i * n..q * n].chunks_exact_mut(n) {
                let (upper, lower) = column.split_at_mut(i + 1);
                rotation.turn(&mut upper[i], &mut lower[0]);
            }
            rotation.turn_rows(&mut self.basis, n, i);
        }
    }

    /// Changes `step` as little as will take away each active row's `excess`.
    pub fn correct(&mut self, step: &mut [f64], excess: impl Fn(usize) -> f64) {
        self.dual
            .iter_mut()
            .zip(&self.active)
            .for_each(|(dual, &k)| *dual = excess(k));
        self.cancel(step);
    }

    /// As `correct`, with the excesses in `dual`.
    fn cancel(&mut self, step: &mut [f64]) {
        let n = step.len();
        for i in 0..self.active.len() {
            self.dual[i] = (self.dual[i] - dot(&self.triangle[i * n..][..i], &self.dual[..i]))
                / self.triangle[i * n + i];
            add_scaled(step, -self.dual[i], &self.basis[i * n..][..n]);
        }
    }
}

/// The Givens rotation that turns some (a, b) into (length, 0).
#[derive(Clone, Copy)]
struct Givens {
    cos: f64,
    sin: f64,
    length: f64,
}

impl Givens {
    /// `None` if b is zero already.
    fn new(a: f64, b: f64) -> Option<Self> {
        let length = (a * a + b * b).sqrt();
        (b != 0.0 && length > 0.0).then(|| Self {
            cos: a / length,
            sin: b / length,
            length,
        })
    }

    #[inline]
    fn turn(self, a: &mut f64, b: &mut f64) {
        let turned = self.cos * *a + self.sin * *b;
        *b = self.cos * *b - self.sin * *a;
        *a = turned;
    }

    /// Turns row `first` and the next.
    fn turn_rows(self, matrix: &mut [f64], n: usize, first: usize) {
        let (upper, lower) = matrix[first * n..][..2 * n].split_at_mut(n);
        for (a, b) in upper.iter_mut().zip(lower) {
            self.turn(a, b);
        }
    }
}
