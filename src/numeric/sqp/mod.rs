//! Sequential quadratic programming (SQP) with exact Hessians, as in Nocedal and Wright, chapter 18.
//!
//! To minimise f subject to c ≤ 0 (or = 0), each step d solves the quadratic model
//!
//! ```text
//! minimise ½ dᵀ ∇²(f + λ·c) d + ∇f·d   subject to   c + ∇c·d ≤ 0 (or = 0), and the bounds
//! ```
//!
//! whose multipliers are the next λ. A line search then decides how much of the step to take.
//!
//! It stops on the size of its step, not of its gain, so a flat optimum is found as exactly as a
//! sharp one. Variables and rows are rescaled at every iterate, so no tolerance assumes a unit.

mod line;
mod model;
mod polyhedral;
mod problem;

pub(crate) use problem::{Linearisation, Problem};

use super::dense::{add_scaled, largest};
use super::tolerances::sqp::*;
use model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Converged,
    /// No step helped, or the iterations ran out. The point may still be good.
    Stalled,
    Infeasible,
    Undefined,
}

/// The solver's working memory, reusable across problems.
#[derive(Debug, Default)]
pub(crate) struct Sqp {
    /// Row 0's is 1.
    pub multipliers: Vec<f64>,
    pub evaluations: u64,
    here: Linearisation,
    model: Model,
    line: line::Line,
    programme: polyhedral::Programme,
    nudged: Vec<f64>,
}

impl Sqp {
    /// Moves `at` to a local minimum of `problem`.
    pub fn solve(
        &mut self,
        problem: &mut impl Problem,
        at: &mut [f64],
        most_iterations: usize,
    ) -> Status {
        self.prepare(problem, at);
        let mut damping = FIRST_DAMPING;
        let mut trusts_newton = true;
        let mut relaxed = 0;
        let mut idle = 0;
        let mut last_step = f64::INFINITY;
        let escaped = ESCAPED
            * (0..at.len())
                .map(|variable| problem.bounds(variable).unit)
                .fold(largest(at), f64::max);
        for _ in 0..most_iterations {
            if !self.linearise(problem, at) {
                return if largest(&self.here.values).is_finite() {
                    Status::Stalled
                } else {
                    Status::Undefined
                };
            }
            if !self.model.build(problem, at, &self.here, &self.multipliers) {
                return Status::Infeasible;
            }
            if self.model.is_indifferent() {
                self.multipliers[1..].fill(0.0);
                return Status::Converged;
            }
            let Some(share) = self
                .model
                .solve(damping, trusts_newton, problem.is_linear())
            else {
                return Status::Infeasible;
            };
            // A share below 1 means that the linearised constraints clash, and only that much of them was met.
            relaxed += usize::from(share < 1.0);
            if relaxed > MOST_RELAXED_STEPS {
                return Status::Infeasible;
            }
            self.model.multipliers(&mut self.multipliers);
            let step = self.model.step_length();
            if self.model.is_stationary() {
                return Status::Converged;
            }
            if step <= STEP_TOLERANCE {
                if step > ROUNDING {
                    self.line.take_last_step(problem, &self.model, at);
                }
                // Heavy damping makes any step short, so then a short one shows nothing.
                return if damping <= 1.0 {
                    Status::Converged
                } else {
                    Status::Stalled
                };
            }
            let found = self.line.search(
                problem,
                &mut self.model,
                &self.here,
                &self.multipliers,
                at,
                share,
            );
            self.evaluations += found.evaluations;
            let Some(length) = found.length else {
                // The merit cannot judge a step whose gain is below its rounding.
                return if step < UNJUDGED_STEP && self.model.violation < FEASIBLE {
                    Status::Converged
                } else {
                    Status::Stalled
                };
            };
            // Steps that neither shrink nor gain are rounding error.
            let is_undamped = !self.model.is_damped || damping <= LEAST_DAMPING;
            idle += usize::from(!found.gained && step > IDLE_RATIO * last_step && is_undamped);
            if idle >= MOST_IDLE_STEPS {
                return if self.model.violation < FEASIBLE {
                    Status::Converged
                } else {
                    Status::Stalled
                };
            }
            if largest(at) > escaped {
                return Status::Stalled;
            }
            last_step = step;
            // The damping acts as a trust region: a step that was cut to `length` raises it so that the next is about
            // half that long, and a full step lets it fall.
            trusts_newton = length >= TRUSTED_LENGTH;
            damping = if found.backtracked {
                (damping * 2.0 / length).min(MOST_DAMPING)
            } else {
                (damping * DAMPING_DECAY).max(LEAST_DAMPING)
            };
        }
        Status::Stalled
    }

    /// The gradient of Σ multiplier · row at the last iterate, in fixed variables too.
    pub fn lagrangian_gradient(&self) -> Vec<f64> {
        let mut gradient = vec![0.0; self.here.gradients.len() / self.multipliers.len()];
        for (row, &multiplier) in self
            .here
            .gradients
            .chunks_exact(gradient.len())
            .zip(&self.multipliers)
        {
            add_scaled(&mut gradient, multiplier, row);
        }
        gradient
    }

    /// The objective's gradient at the last iterate.
    pub fn objective_gradient(&self) -> &[f64] {
        &self.here.gradients[..self.here.gradients.len() / self.multipliers.len()]
    }

    /// The largest entry of the last quadratic model's Hessian, in scaled variables.
    pub fn objective_curvature(&self) -> f64 {
        self.model.curvature_size
    }

    /// The rounding error of the objective at the last iterate.
    pub fn objective_noise(&self) -> f64 {
        self.here.noise[0]
    }

    fn prepare(&mut self, problem: &impl Problem, at: &mut [f64]) {
        let n = at.len();
        let m = problem.row_count();
        for (variable, value) in at.iter_mut().enumerate() {
            *value = problem.bounds(variable).clamp(*value);
        }
        self.here.values.resize(m, 0.0);
        self.here.noise.resize(m, 0.0);
        self.here.gradients.resize(m * n, 0.0);
        self.multipliers.clear();
        self.multipliers.resize(m, 0.0);
        self.multipliers[0] = 1.0;
        self.model.reset(problem, n);
        self.line.reset(n, m);
    }

    /// False if there are no finite derivatives at `at`, nor just inside its bounds.
    fn linearise(&mut self, problem: &mut impl Problem, at: &[f64]) -> bool {
        self.evaluations += 1;
        problem.linearise(at, &mut self.here);
        if !largest(&self.here.values).is_finite() {
            return false;
        }
        if largest(&self.here.gradients).is_finite() {
            return true;
        }
        // As with sqrt(y) at y = 0.
        self.nudged.clear();
        self.nudged
            .extend(at.iter().enumerate().map(|(variable, &value)| {
                let bounds = problem.bounds(variable);
                if bounds.is_fixed() && value == 0.0 {
                    // It has no inside, but its infinite slope would spoil every other variable's.
                    return NUDGE * bounds.unit;
                }
                let nudge = NUDGE * bounds.scale(value);
                value.max(bounds.low + nudge).min(bounds.high - nudge)
            }));
        let values = self.here.values.clone();
        problem.linearise(&self.nudged, &mut self.here);
        self.here.values = values;
        largest(&self.here.gradients).is_finite()
    }
}
