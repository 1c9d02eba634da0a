//! The quadratic model of a problem at one point, in scaled variables, and its solution.

use super::problem::{Linearisation, Problem};
use crate::numeric::bounds::Bounds;
use crate::numeric::cholesky::cholesky;
use crate::numeric::dense::{add_scaled, dot, largest};
use crate::numeric::primal_dual::{PrimalDual, Programme};
use crate::numeric::qp::{Qp, Rows};
use crate::numeric::tolerances::{
    model::*,
    primal_dual::{LARGE, VARIABLES_PER_ROW},
};

/// What a row of the model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Row(usize),
    Low(usize),
    High(usize),
}

#[derive(Debug, Default)]
pub(super) struct Model {
    /// The variables that can move, and their scales.
    pub free: Vec<usize>,
    pub scales: Vec<f64>,
    /// The largest distance by which a row is broken.
    pub violation: f64,
    pub is_damped: bool,
    pub gradient_size: f64,
    /// By how much each row of the problem was divided.
    pub row_sizes: Vec<f64>,
    pub sources: Vec<Source>,
    /// Holds the solution, whichever method found it.
    pub qp: Qp,
    primal_dual: PrimalDual,
    is_by_primal_dual: bool,
    /// The position of each bound's variable.
    bounded: Vec<usize>,
    /// What was added to the diagonal of the factor.
    shift: f64,
    /// By how much the objective was divided.
    unit: f64,
    objective_noise: f64,
    pub curvature_size: f64,
    gradient: Vec<f64>,
    hessian: Vec<f64>,
    full_hessian: Vec<f64>,
    factor: Vec<f64>,
    shifted_gradient: Vec<f64>,
    normals: Vec<f64>,
    constants: Vec<f64>,
    equality: Vec<bool>,
    was_active: Vec<Source>,
}

impl Model {
    pub fn reset(&mut self, problem: &impl Problem, n: usize) {
        self.free.clear();
        self.free
            .extend((0..n).filter(|&variable| !problem.bounds(variable).is_fixed()));
        self.full_hessian.resize(n * n, 0.0);
        self.row_sizes.resize(problem.row_count(), 0.0);
        self.was_active.clear();
    }

    /// False if a row is broken and no variable affects it.
    pub fn build(
        &mut self,
        problem: &mut impl Problem,
        at: &[f64],
        here: &Linearisation,
        multipliers: &[f64],
    ) -> bool {
        self.scales.clear();
        self.scales.extend(
            self.free
                .iter()
                .map(|&variable| problem.bounds(variable).scale(at[variable])),
        );
        self.build_objective(problem, here, multipliers, at.len());
        self.normals.clear();
        self.constants.clear();
        self.equality.clear();
        self.sources.clear();
        self.bounded.clear();
        self.violation = 0.0;
        if !(1..problem.row_count()).all(|row| self.push_row(problem, row, here, at)) {
            return false;
        }
        for position in 0..self.free.len() {
            let variable = self.free[position];
            let Bounds { low, high, .. } = problem.bounds(variable);
            for (source, sign, bound) in [
                (Source::Low(variable), -1.0, low),
                (Source::High(variable), 1.0, high),
            ] {
                if bound.is_finite() {
                    let start = self.normals.len();
                    self.normals.resize(start + self.free.len(), 0.0);
                    self.normals[start + position] = sign;
                    self.constants
                        .push(sign * (at[variable] - bound) / self.scales[position]);
                    self.equality.push(false);
                    self.sources.push(source);
                    self.bounded.push(position);
                }
            }
        }
        true
    }

    fn build_objective(
        &mut self,
        problem: &mut impl Problem,
        here: &Linearisation,
        multipliers: &[f64],
        n: usize,
    ) {
        let scaled = || self.free.iter().zip(&self.scales);
        self.gradient.clear();
        self.gradient
            .extend(scaled().map(|(&variable, scale)| here.gradients[variable] * scale));
        problem.hessian(multipliers, &mut self.full_hessian);
        self.hessian.clear();
        for (&row, row_scale) in scaled() {
            self.hessian.extend(
                scaled().map(|(&column, scale)| {
                    self.full_hessian[row * n + column] * row_scale * scale
                }),
            );
        }
        if !largest(&self.hessian).is_finite() {
            self.hessian
                .iter_mut()
                .filter(|entry| !entry.is_finite())
                .for_each(|entry| *entry = 0.0);
        }
        self.gradient_size = largest(&self.gradient);
        self.curvature_size = largest(&self.hessian);
        self.objective_noise = here.noise[0];
        let size = self.gradient_size.max(self.curvature_size);
        self.unit = if size > UNDERFLOW { size } else { 1.0 };
        let inverse = 1.0 / self.unit;
        self.gradient
            .iter_mut()
            .chain(&mut self.hessian)
            .for_each(|entry| *entry *= inverse);
    }

    fn push_row(
        &mut self,
        problem: &impl Problem,
        row: usize,
        here: &Linearisation,
        at: &[f64],
    ) -> bool {
        let equality = problem.is_equality(row);
        let n = at.len();
        let value = here.significant_value(row);
        let excess = here.excess(problem, row);
        let start = self.normals.len();
        let slopes = self
            .free
            .iter()
            .zip(&self.scales)
            .map(|(&variable, scale)| here.gradients[row * n + variable] * scale);
        self.normals.extend(slopes);
        let size = largest(&self.normals[start..]);
        if size <= UNDERFLOW || size <= FLAT_ROW * here.noise[row] || size < -UNREACHABLE * excess {
            self.normals.truncate(start);
            self.row_sizes[row] = 0.0;
            return excess <= CONSTANT_ROW * here.noise_with_inputs(problem, row, at);
        }
        self.normals[start..]
            .iter_mut()
            .for_each(|entry| *entry /= size);
        self.row_sizes[row] = size;
        self.constants.push(value / size);
        self.equality.push(equality);
        self.sources.push(Source::Row(row));
        self.violation = self.violation.max(excess / size);
        true
    }

    /// Whether the point is feasible and the objective flat to within rounding, as `0*y` is.
    pub fn is_indifferent(&self) -> bool {
        let is_flat = self.curvature_size <= self.gradient_size
            && self.gradient_size <= FLAT_OBJECTIVE * self.objective_noise;
        self.violation <= ON_ROW && (is_flat || self.free.is_empty())
    }

    /// Finds the step. Returns the share of the violation that it is able to remove.
    pub fn solve(&mut self, damping: f64, trusts_newton: bool, is_linear: bool) -> Option<f64> {
        self.convexify(damping, trusts_newton)?;
        let mut share = 1.0;
        loop {
            if self.solve_programme() {
                self.was_active.clear();
                self.was_active
                    .extend(self.qp.active.iter().map(|&k| self.sources[k]));
                self.was_active.sort_unstable();
                return Some(share);
            }
            if is_linear || share < LEAST_SHARE {
                return None;
            }
            share *= RELAXATION;
            for (constant, &equality) in self.constants.iter_mut().zip(&self.equality) {
                if equality || *constant > 0.0 {
                    *constant *= RELAXATION;
                }
            }
        }
    }

    fn solve_programme(&mut self) -> bool {
        let rows = Rows {
            normals: &self.normals,
            constants: &self.constants,
            equality: &self.equality,
        };
        let Self {
            hessian,
            shifted_gradient: gradient,
            bounded,
            primal_dual: large,
            qp,
            ..
        } = self;
        let is_mostly_bounds =
            VARIABLES_PER_ROW * (self.sources.len() - bounded.len()) <= gradient.len();
        self.is_by_primal_dual = gradient.len() >= LARGE && is_mostly_bounds && {
            let is_likely = |k: usize| {
                rows.equality[k] || self.was_active.binary_search(&self.sources[k]).is_ok()
            };
            large.is_active = (0..self.sources.len()).map(is_likely).collect();
            large.solve(Programme {
                hessian,
                shift: self.shift,
                gradient,
                rows,
                bounded,
            })
        };
        if !self.is_by_primal_dual {
            return qp.solve(&self.factor, gradient, rows);
        }
        qp.step.clone_from(&large.step);
        qp.active = (0..self.sources.len())
            .filter(|&k| large.is_active[k])
            .collect();
        qp.multipliers = qp.active.iter().map(|&k| large.multipliers[k]).collect();
        true
    }

    /// Corrects `step` for the `values` that the active rows took at a trial. False if there are none.
    pub fn correct(&mut self, step: &mut [f64], values: &[f64]) -> bool {
        let excess = |k: usize| {
            if let Source::Row(row) = self.sources[k] {
                values[row] / self.row_sizes[row]
            } else {
                0.0
            }
        };
        let any = self
            .qp
            .active
            .iter()
            .any(|&k| matches!(self.sources[k], Source::Row(_)));
        match (any, self.is_by_primal_dual) {
            (true, true) => drop(self.primal_dual.correct(step, excess)),
            (true, false) => self.qp.correct(step, excess),
            (false, _) => {}
        }
        any
    }

    /// Factors the Hessian, changed as little as will make it positive definite.
    fn convexify(&mut self, damping: f64, trusts_newton: bool) -> Option<()> {
        let n = self.free.len();
        let pull = self.gradient_size / self.unit;
        self.shifted_gradient.clone_from(&self.gradient);
        self.is_damped =
            !(trusts_newton && self.factor_with(0.0, LEAST_PIVOT * pull + LEAST_SHIFT));
        let mut shift = (damping * pull.max(self.violation.min(1.0))).max(LEAST_SHIFT);
        if !self.is_damped || (self.curvature_size == 0.0 && self.factor_with(shift, 0.0)) {
            return Some(());
        }
        // Curvature across the rows that stay active cannot change the step, so it is added freely.
        let stiffness = STIFFNESS * self.curvature_size / self.unit;
        for k in (0..self.sources.len()).filter(|&k| {
            self.equality[k] || self.was_active.binary_search(&self.sources[k]).is_ok()
        }) {
            let normal = &self.normals[k * n..][..n];
            for (row, &entry) in self
                .hessian
                .chunks_exact_mut(n)
                .zip(normal)
                .filter(|(_, entry)| **entry != 0.0)
            {
                add_scaled(row, stiffness * entry, normal);
            }
            add_scaled(
                &mut self.shifted_gradient,
                stiffness * self.constants[k],
                normal,
            );
        }
        for _ in 0..MOST_SHIFTS {
            if self.factor_with(shift, SHIFTED_PIVOT * shift) {
                return Some(());
            }
            shift = shift
                * if shift < SMALL_SHIFT {
                    SHIFT_GROWTH[0]
                } else {
                    SHIFT_GROWTH[1]
                };
        }
        None
    }

    fn factor_with(&mut self, shift: f64, floor: f64) -> bool {
        let n = self.free.len();
        self.shift = shift;
        self.factor.clone_from(&self.hessian);
        self.factor
            .iter_mut()
            .step_by(n + 1)
            .for_each(|diagonal| *diagonal += shift);
        cholesky(&mut self.factor, n, floor)
    }

    pub fn multipliers(&self, rows: &mut [f64]) {
        rows[1..].fill(0.0);
        for (&k, multiplier) in self.qp.active.iter().zip(&self.qp.multipliers) {
            if let Source::Row(row) = self.sources[k] {
                rows[row] = multiplier * self.unit / self.row_sizes[row];
            }
        }
    }

    pub fn step_length(&self) -> f64 {
        largest(&self.qp.step)
    }

    /// The change in the objective that the step promises, to first order.
    pub fn promise(&self) -> f64 {
        dot(&self.gradient, &self.qp.step) * self.unit
    }

    /// Whether the active rows balance the gradient to within rounding, as along an edge of ties.
    pub fn is_stationary(&self) -> bool {
        let n = self.free.len();
        let active = || self.qp.active.iter().zip(&self.qp.multipliers);
        let is_balanced = |position: usize| {
            let held: f64 = active()
                .map(|(&k, multiplier)| multiplier * self.normals[k * n + position])
                .sum();
            (self.gradient[position] + held).abs() <= BALANCED * self.gradient_size / self.unit
        };
        self.violation <= EXACTLY_ON_ROW
            && active().all(|(&k, _)| self.constants[k].abs() <= EXACTLY_ON_ROW)
            && (0..n).all(is_balanced)
    }
}
