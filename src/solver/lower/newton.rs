//! Semismooth Newton (Levenberg–Marquardt) on the Fischer–Burmeister form of a group's KKT conditions.

use crate::formula::Scratch;
use crate::numeric::{Bounds, cholesky, cholesky_solve, dot, is_singular, largest};
use crate::solver::budgets::newton::*;
use crate::solver::compiled::{Kkt, Pair, Role, multiplier_unit};
use crate::solver::tolerances::newton::*;

#[derive(Debug, Default)]
pub(super) struct NewtonBuffers {
    pub evaluations: u64,
    at: Vec<f64>,
    scales: Vec<f64>,
    row_sizes: Vec<f64>,
    residuals: Vec<f64>,
    /// Stored by column, so that the normal equations are dot products.
    jacobian: Vec<f64>,
    normal: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
}

pub(super) struct Newton<'a> {
    kkt: &'a Kkt,
    scratch: &'a mut Scratch,
    work: &'a mut NewtonBuffers,
}

/// FB(a, b) = a + b − √(a² + b²), with its two slopes. It is zero just when a, b ≥ 0 and ab = 0.
fn fischer_burmeister(a: f64, b: f64) -> (f64, f64, f64) {
    if a > NO_BOUND {
        return (b, 0.0, 1.0);
    }
    let length = (a * a + b * b).sqrt();
    match (length > 0.0, a + b > 0.0) {
        (false, _) => (0.0, SLOPE_AT_ORIGIN, SLOPE_AT_ORIGIN),
        // The same value, without the cancellation.
        (true, true) => (2.0 * a * b / (a + b + length), 1.0 - a / length, 1.0 - b / length),
        (true, false) => (a + b - length, 1.0 - a / length, 1.0 - b / length),
    }
}

/// A pair's residual, with its slopes in the scaled unknown and in the scaled formula.
fn residual(at: f64, bounds: Bounds, scale: f64, formula: f64) -> (f64, f64, f64) {
    if bounds.is_fixed() {
        return (0.0, 1.0, 0.0);
    }
    let (inner, inner_by_room, inner_by_formula) = fischer_burmeister((bounds.high - at) / scale, -formula);
    let (outer, by_room, by_inner) = fischer_burmeister((at - bounds.low) / scale, -inner);
    (outer, by_room + by_inner * inner_by_room, by_inner * inner_by_formula)
}

impl<'a> Newton<'a> {
    pub fn at(kkt: &'a Kkt, scratch: &'a mut Scratch, work: &'a mut NewtonBuffers, point: &[f64]) -> Self {
        kkt.tape.bind(scratch, point);
        work.at.clear();
        work.at.extend(kkt.pairs.iter().map(|pair| pair.bounds.clamp(point[pair.slot])));
        Self { kkt, scratch, work }
    }

    /// Moves the group in `point`. True if it now meets the conditions.
    pub fn solve(mut self, point: &mut [f64]) -> bool {
        let (mut damping, mut slow_steps, mut error) = (FIRST_DAMPING, 0, f64::INFINITY);
        for _ in 0..ITERATIONS {
            let merit = self.build();
            error = largest(&self.work.residuals);
            if error.is_nan() || error <= EXACT || slow_steps > MOST_SLOW_STEPS {
                break;
            }
            let Some(found) = self.improve(merit, &mut damping) else { break };
            slow_steps += usize::from(found > SLOW * merit);
        }
        self.kkt.pairs.iter().zip(&self.work.at).for_each(|(pair, at)| point[pair.slot] = *at);
        error <= SOLVED
    }

    /// Differentiates, and finds what brings each unknown and each formula near 1.
    fn linearise(&mut self) {
        let Self { kkt, scratch, work } = self;
        work.evaluations += kkt.lagrangians.len() as u64;
        kkt.tape.evaluate(scratch, &work.at);
        kkt.tape.differentiate(scratch);
        work.scales.clear();
        let scale = |(index, pair): (usize, &Pair)| match pair.role {
            Role::Multiplier => {
                work.at[index].abs().max(multiplier_unit(&kkt.pairs, index, (&kkt.tape, scratch, [0, 0]), &work.at))
            }
            Role::Move | Role::Side => pair.bounds.scale(work.at[index]),
        };
        work.scales.extend(kkt.pairs.iter().enumerate().map(scale));
        work.row_sizes.clear();
        for row in 0..kkt.pairs.len() {
            let slopes =
                kkt.tape.gradient(scratch, row).iter().zip(&work.scales).map(|(slope, scale)| (slope * scale).abs());
            work.row_sizes.push(slopes.fold(kkt.tape.value(scratch, row).abs().max(1e-200), f64::max));
        }
    }

    /// A formula at the point last evaluated, scaled, and zero when it is only rounding.
    fn formula(&self, row: usize) -> f64 {
        let value = self.kkt.tape.value(self.scratch, row);
        if value.abs() <= self.kkt.tape.noise(self.scratch, row) { 0.0 } else { value / self.work.row_sizes[row] }
    }

    /// Fills the residuals and their Jacobian, and returns their sum of squares.
    fn build(&mut self) -> f64 {
        let (kkt, n) = (self.kkt, self.kkt.pairs.len());
        self.linearise();
        self.work.residuals.resize(n, 0.0);
        self.work.jacobian.resize(n * n, 0.0);
        for (row, pair) in kkt.pairs.iter().enumerate() {
            let (formula, work) = (self.formula(row), &mut *self.work);
            let (value, by_unknown, by_formula) = residual(work.at[row], pair.bounds, work.scales[row], formula);
            work.residuals[row] = value;
            let factor = by_formula / work.row_sizes[row];
            for (column, (slope, scale)) in kkt.tape.gradient(self.scratch, row).iter().zip(&work.scales).enumerate() {
                work.jacobian[column * n + row] = factor * slope * scale;
            }
            work.jacobian[row * n + row] += by_unknown;
        }
        dot(&self.work.residuals, &self.work.residuals)
    }

    /// Takes one step that lowers `merit`, damping it as much as that needs, and returns the new merit.
    fn improve(&mut self, merit: f64, damping: &mut f64) -> Option<f64> {
        for _ in 0..DAMPINGS_TRIED {
            if self.find_step(*damping * merit.sqrt() + LEAST_SHIFT)
                && let Some(found) =
                    STEP_LENGTHS.iter().map(|&length| self.try_step(length)).find(|found| *found < merit)
            {
                std::mem::swap(&mut self.work.at, &mut self.work.trial);
                *damping = (*damping * DAMPING_DECAY).max(LEAST_DAMPING);
                return Some(found);
            }
            *damping *= DAMPING_GROWTH;
        }
        None
    }

    /// Solves the normal equations, with `shift` added to their diagonal.
    fn find_step(&mut self, shift: f64) -> bool {
        let (n, work) = (self.kkt.pairs.len(), &mut *self.work);
        work.normal.resize(n * n, 0.0);
        let columns = || work.jacobian.chunks_exact(n);
        for (i, column) in columns().enumerate() {
            columns().take(i + 1).enumerate().for_each(|(j, other)| work.normal[i * n + j] = dot(column, other));
            work.normal[i * n + i] += shift;
        }
        work.step.clear();
        work.step.extend(columns().map(|column| -dot(column, &work.residuals)));
        let is_definite = cholesky(&mut work.normal, n, 0.0);
        if is_definite {
            cholesky_solve(&work.normal, &mut work.step);
        }
        is_definite
    }

    fn try_step(&mut self, length: f64) -> f64 {
        let Self { kkt, scratch, work } = self;
        work.trial.clear();
        for (index, pair) in kkt.pairs.iter().enumerate() {
            work.trial.push(pair.bounds.clamp(work.at[index] + length * work.step[index] * work.scales[index]));
        }
        work.evaluations += kkt.lagrangians.len() as u64;
        kkt.tape.evaluate(scratch, &work.trial);
        let square = |(row, pair): (usize, &Pair)| {
            residual(self.work.trial[row], pair.bounds, self.work.scales[row], self.formula(row)).0.powi(2)
        };
        self.kkt.pairs.iter().enumerate().map(square).sum()
    }

    /// Whether the solution here may be one of a continuum, among which the leader chooses.
    pub fn may_be_continuum(mut self) -> bool {
        self.linearise();
        let Self { kkt, scratch, work } = self;
        // A move's formula is a slope, and times its scale is a change in the weighted cost.
        let length = |row: usize| if kkt.pairs[row].role == Role::Move { work.scales[row] } else { 1.0 };
        let is_free = |&row: &usize| {
            let (pair, at) = (kkt.pairs[row], work.at[row]);
            let is_inside = (at - pair.bounds.low).min(pair.bounds.high - at) > ON_BOUND * work.scales[row];
            let is_degenerate = kkt.tape.value(scratch, row).abs()
                <= (FLAT / length(row)).max(FLAT_ROUNDING_ERRORS * kkt.tape.noise(scratch, row))
                && !pair.bounds.is_fixed();
            is_inside || (pair.role == Role::Move && is_degenerate)
        };
        let free: Vec<usize> = (0..kkt.pairs.len()).filter(is_free).collect();
        work.normal.clear();
        for &row in &free {
            let (slopes, size) =
                (kkt.tape.gradient(scratch, row), work.row_sizes[row].max(VANISHING_ROW / length(row)));
            work.normal.extend(free.iter().map(|&column| slopes[column] * work.scales[column] / size));
        }
        is_singular(&mut work.normal, free.len(), SINGULAR)
    }
}
