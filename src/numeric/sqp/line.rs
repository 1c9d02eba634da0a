//! A backtracking line search on the ℓ1 merit function f + Σ price_k · violation_k, with Armijo's test.

use super::model::{Model, Source};
use super::problem::{Linearisation, Problem};
use crate::numeric::bounds::Bounds;
use crate::numeric::dense::{dot, largest};
use crate::numeric::tolerances::line_search::*;

#[derive(Debug, Default)]
pub(super) struct Line {
    prices: Vec<f64>,
    trial: Vec<f64>,
    values: Vec<f64>,
    corrected: Vec<f64>,
    last_step: Vec<f64>,
    last_ratio: f64,
    /// The longest damped step that is tried.
    radius: f64,
    evaluations: u64,
}

pub(super) struct Found {
    /// The multiple of the step that was taken, if any was.
    pub length: Option<f64>,
    pub backtracked: bool,
    /// Whether the merit fell by more than rounding.
    pub gained: bool,
    pub evaluations: u64,
}

impl Line {
    pub fn reset(&mut self, n: usize, m: usize) {
        self.prices.clear();
        self.prices.resize(m, 0.0);
        self.trial.resize(n, 0.0);
        self.values.resize(m, 0.0);
        self.last_step.clear();
        self.last_ratio = 0.0;
        self.radius = FIRST_RADIUS;
    }

    fn penalty(&self, problem: &impl Problem, values: &[f64]) -> f64 {
        let excess = |row: usize| {
            if problem.is_equality(row) {
                values[row].abs()
            } else {
                values[row].max(0.0)
            }
        };
        (1..values.len())
            .map(|row| self.prices[row] * excess(row))
            .sum()
    }

    /// The merit at `at + length · corrected`, which is left in `trial`; NaN if it is undefined.
    fn try_step(
        &mut self,
        problem: &mut impl Problem,
        model: &Model,
        at: &[f64],
        length: f64,
    ) -> f64 {
        self.trial.copy_from_slice(at);
        for ((&variable, scale), step) in model.free.iter().zip(&model.scales).zip(&self.corrected)
        {
            let Bounds { low, high, .. } = problem.bounds(variable);
            let moved = at[variable] + length * step * scale;
            // What cancels to within rounding of a bound is on it.
            let rounding =
                4.0 * f64::EPSILON * at[variable].abs().max((length * step * scale).abs());
            self.trial[variable] = if moved < low + rounding {
                low
            } else if moved > high - rounding {
                high
            } else {
                moved
            };
        }
        // A whole step lands on its bounds exactly.
        for &k in model.qp.active.iter().filter(|_| length == 1.0) {
            match model.sources[k] {
                Source::Low(variable) => self.trial[variable] = problem.bounds(variable).low,
                Source::High(variable) => self.trial[variable] = problem.bounds(variable).high,
                Source::Row(_) => {}
            }
        }
        self.evaluations += 1;
        problem.values(&self.trial, &mut self.values);
        if largest(&self.values).is_finite() {
            self.values[0] + self.penalty(problem, &self.values)
        } else {
            f64::NAN
        }
    }

    /// Takes a step too small to judge, unless it leaves the formulas' domain.
    pub fn take_last_step(&mut self, problem: &mut impl Problem, model: &Model, at: &mut [f64]) {
        self.corrected.clone_from(&model.qp.step);
        if !self.try_step(problem, model, at, 1.0).is_nan() {
            at.copy_from_slice(&self.trial);
        }
    }

    /// On a flat optimum Newton's steps shrink by a steady ratio, and their sum is known.
    fn extrapolation(&mut self, step: &[f64]) -> Option<f64> {
        let before = dot(&self.last_step, &self.last_step);
        let ratio = if before > 0.0 {
            dot(&self.last_step, step) / before
        } else {
            0.0
        };
        let is_parallel = ratio * ratio * before > PARALLEL * dot(step, step);
        let is_steady = (ratio - std::mem::replace(&mut self.last_ratio, ratio)).abs() < STEADY;
        (is_parallel && is_steady && EXTRAPOLATED_RATIOS.contains(&ratio))
            .then(|| 1.0 / (1.0 - ratio))
    }

    pub fn search(
        &mut self,
        problem: &mut impl Problem,
        model: &mut Model,
        here: &Linearisation,
        multipliers: &[f64],
        at: &mut [f64],
        share: f64,
    ) -> Found {
        self.evaluations = 0;
        for row in (1..multipliers.len()).filter(|&row| model.row_sizes[row] > 0.0) {
            let needed = (PRICE_MARGIN * multipliers[row].abs())
                .max(LEAST_PRICE * model.gradient_size / model.row_sizes[row]);
            self.prices[row] = needed.max(PRICE_MEMORY * self.prices[row]);
        }
        let penalty = self.penalty(problem, &here.values);
        let merit = here.values[0] + penalty;
        let noise = 2.0 * (here.noise[0] + dot(&self.prices, &here.noise));
        let slope = (model.promise() - share * penalty).min(0.0);
        let accepts =
            |found: f64, length: f64| found <= merit + ARMIJO * length.min(1.0) * slope + noise;

        self.corrected.clone_from(&model.qp.step);
        let size = model.step_length();
        let first = if model.is_damped {
            (self.radius / size).min(1.0)
        } else {
            (LONGEST_STEP / size).min(1.0)
        };
        let mut length = self.extrapolation(&model.qp.step).unwrap_or(first);
        let mut found = self.try_step(problem, model, at, length);
        if length > 1.0 && !accepts(found, length) {
            length = first;
            found = self.try_step(problem, model, at, length);
        }
        // A good step along a curved row looks bad until it is corrected back onto the row (the Maratos effect).
        for _ in 0..SECOND_ORDER_CORRECTIONS {
            if length == 1.0
                && found.is_finite()
                && !accepts(found, length)
                && model.correct(&mut self.corrected, &self.values)
            {
                found = self.try_step(problem, model, at, length);
            }
        }
        let backtracked = !accepts(found, length);
        self.corrected.clone_from(&model.qp.step);
        while !accepts(found, length)
            && length * size > SHORTEST_STEP
            && self.evaluations < MOST_TRIALS
        {
            length *= BACKTRACKING;
            found = self.try_step(problem, model, at, length);
        }
        let accepted = accepts(found, length);
        if accepted {
            at.copy_from_slice(&self.trial);
        }
        self.radius = if backtracked {
            FIRST_RADIUS
        } else {
            (self.radius * RADIUS_GROWTH).min(LARGEST_RADIUS)
        };
        self.last_step.clear();
        if length == 1.0 {
            self.last_step.extend(&model.qp.step);
        }
        Found {
            length: accepted.then_some(length),
            backtracked,
            gained: found < merit - noise,
            evaluations: self.evaluations,
        }
    }
}
