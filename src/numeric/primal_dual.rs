//! A large quadratic programme by the primal-dual active-set method: guess every active row at once, solve, and guess again.
//!
//! A bound only takes a variable out, and a banded Hessian stays banded, so a guess costs about as much as the Hessian
//! has entries. It may cycle, which `qp.rs` cannot; that one adds a row at a time, each at the square of the size.

use super::cholesky::{cholesky, cholesky_solve, envelope_start, factor_within, solve_within};
use super::dense::{add_scaled, dot, largest};
use super::qp::Rows;
use super::tolerances::primal_dual::*;

/// Minimise ½ dᵀ (H + shift I) d + g·d over the rows.
#[derive(Clone, Copy)]
pub(super) struct Programme<'a> {
    pub hessian: &'a [f64],
    pub shift: f64,
    pub gradient: &'a [f64],
    pub rows: Rows<'a>,
    /// The variable of each of the last rows, which are bounds.
    pub bounded: &'a [usize],
}

#[derive(Debug, Default)]
pub(super) struct PrimalDual {
    pub step: Vec<f64>,
    /// For every row; 0 if it is not active.
    pub multipliers: Vec<f64>,
    pub is_active: Vec<bool>,
    /// Where each row of the Hessian starts, and its Cholesky factor with the held variables left out.
    firsts: Vec<usize>,
    factor: Vec<f64>,
    /// The active rows that are no bounds, how the step answers to the multiplier of each, and their Schur complement's factor.
    general: Vec<usize>,
    responses: Vec<Vec<f64>>,
    schur: Vec<f64>,
}

impl PrimalDual {
    /// Starts from the guess in `is_active`. False if no guess proves right.
    pub fn solve(&mut self, programme: Programme) -> bool {
        let n = programme.gradient.len();
        let Programme {
            hessian,
            rows,
            bounded,
            ..
        } = programme;
        let first_bound = rows.constants.len() - bounded.len();
        self.firsts = (0..n)
            .map(|i| envelope_start(&hessian[i * n..][..i]))
            .collect();
        self.factor.clear();
        self.factor.resize(n * n, 0.0);
        for _ in 0..GUESSES {
            if !self.solve_guess(programme, first_bound) {
                return false;
            }
            let mut is_right = true;
            let rounding = BROKEN * largest(&self.step).min(1.0);
            for (k, is_active) in self.is_active.iter_mut().enumerate() {
                let excess = rows.constants[k]
                    + match k.checked_sub(first_bound).map(|bound| bounded[bound]) {
                        Some(variable) => rows.normals[k * n + variable] * self.step[variable],
                        None => dot(&rows.normals[k * n..][..n], &self.step),
                    };
                let should_be = rows.equality[k]
                    || if *is_active {
                        self.multipliers[k] >= 0.0
                    } else {
                        excess > rounding
                    };
                is_right &= should_be == *is_active && (!should_be || excess.abs() <= MET);
                *is_active = should_be;
            }
            if is_right {
                return true;
            }
        }
        false
    }

    /// Changes `step` as little as will take away each active row's `excess`, and returns the multipliers that do it.
    pub fn correct(&self, step: &mut [f64], excess: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut multipliers: Vec<f64> = self.general.iter().map(|&k| excess(k)).collect();
        cholesky_solve(&self.schur, &mut multipliers);
        self.responses
            .iter()
            .zip(&multipliers)
            .for_each(|(response, multiplier)| add_scaled(step, -multiplier, response));
        multipliers
    }

    /// The step and the multipliers if just the rows in `is_active` hold, as equalities.
    fn solve_guess(&mut self, programme: Programme, first_bound: usize) -> bool {
        let n = programme.gradient.len();
        let rows = programme.rows;
        let normal = |k: usize| &rows.normals[k * n..][..n];
        let held: Vec<(usize, usize)> = (first_bound..)
            .zip(programme.bounded.iter().copied())
            .filter(|(k, _)| self.is_active[*k])
            .collect();
        let mut step = vec![0.0; n];
        let mut is_held = vec![false; n];
        for &(k, variable) in &held {
            step[variable] = -rows.constants[k] * normal(k)[variable];
            is_held[variable] = true;
        }
        self.general = (0..first_bound).filter(|&k| self.is_active[k]).collect();
        if self.general.len() > n || !self.factorise(programme, &is_held) {
            return false;
        }
        let newton = self.divided(&self.slopes(programme, &step), &is_held);
        add_scaled(&mut step, -1.0, &newton);
        self.responses = self
            .general
            .iter()
            .map(|&k| self.divided(normal(k), &is_held))
            .collect();
        let count = self.general.len();
        self.schur = (0..count * count)
            .map(|at| {
                dot(
                    normal(self.general[at / count]),
                    &self.responses[at % count],
                )
            })
            .collect();
        // A row whose variables are all held gets a vast multiplier, which frees them for the next guess.
        self.schur
            .iter_mut()
            .step_by(count + 1)
            .for_each(|diagonal| *diagonal += REGULARISED * (*diagonal + 1.0));
        if !cholesky(&mut self.schur, count, 0.0) {
            return false;
        }
        self.multipliers = vec![0.0; rows.constants.len()];
        // The second pass takes away what the regularisation left.
        for _ in 0..2 {
            let before = step.clone();
            let found = self.correct(&mut step, |k| dot(normal(k), &before) + rows.constants[k]);
            self.general
                .iter()
                .zip(found)
                .for_each(|(&k, multiplier)| self.multipliers[k] += multiplier);
        }
        let mut slopes = self.slopes(programme, &step);
        self.general
            .iter()
            .for_each(|&k| add_scaled(&mut slopes, self.multipliers[k], normal(k)));
        held.iter().for_each(|&(k, variable)| {
            self.multipliers[k] = -slopes[variable] * normal(k)[variable]
        });
        self.step = step;
        largest(&self.step).is_finite()
    }

    /// The objective's gradient at `step`.
    fn slopes(&self, programme: Programme, step: &[f64]) -> Vec<f64> {
        let Programme {
            hessian,
            shift,
            gradient,
            ..
        } = programme;
        let n = step.len();
        let mut slopes = gradient.to_vec();
        for (i, &first) in self.firsts.iter().enumerate() {
            let row = &hessian[i * n + first..i * n + i];
            slopes[i] += dot(row, &step[first..i]) + (hessian[i * n + i] + shift) * step[i];
            add_scaled(&mut slopes[first..i], step[i], row);
        }
        slopes
    }

    /// Factors the Hessian, in which a held variable has a row of the identity.
    fn factorise(&mut self, programme: Programme, is_held: &[bool]) -> bool {
        let n = is_held.len();
        for (i, &first) in self.firsts.iter().enumerate() {
            let source = &programme.hessian[i * n..][..n];
            let row = &mut self.factor[i * n..][..n];
            for j in first..i {
                row[j] = if is_held[i] || is_held[j] {
                    0.0
                } else {
                    source[j]
                };
            }
            row[i] = if is_held[i] {
                1.0
            } else {
                source[i] + programme.shift
            };
        }
        factor_within(&mut self.factor, n, 0.0, |i, _| self.firsts[i])
    }

    /// The inverse of the free variables' Hessian, times `vector`.
    fn divided(&self, vector: &[f64], is_held: &[bool]) -> Vec<f64> {
        let mut solved: Vec<f64> = vector
            .iter()
            .zip(is_held)
            .map(|(&entry, &is_held)| if is_held { 0.0 } else { entry })
            .collect();
        solve_within(&self.factor, &mut solved, |i| self.firsts[i]);
        solved
    }
}
