//! Lagrangian relaxation in mean-value form. For any multipliers λ, and a feasible y in a box with the centre c,
//!
//! f(y) ≥ L(y) = f(y) + Σ λᵢ (gᵢ(y) − limitᵢ) ∈ L(c) + ∇L(box)·(y − c).
//!
//! A linear programme picks good multipliers, and the sum is then taken in intervals, so the programme's own rounding
//! cannot falsify the bound (Neumaier and Shcherbina's safe bounds).

use super::linear_programme::LinearProgramme;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::node::Id;
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;

/// The linear programme sees an infinite range as this many times the size of the centre.
const REACH_OF_INFINITY: f64 = 1e6;

/// The formulas as `values` at a centre plus `slopes` times a step.
#[derive(Clone, Copy)]
pub(in crate::certify) struct Expansion<'a> {
    pub values: &'a Enclosure<'a>,
    pub slopes: &'a Enclosure<'a>,
    pub centre: &'a [f64],
    pub steps: &'a [Interval],
}

#[derive(Default)]
pub(in crate::certify) struct Lagrangian {
    pub programme: LinearProgramme,
    /// The cost, unless it is left out, and the constraints that count, each with its multiplier.
    pub weights: Vec<(Id, f64)>,
    /// Without the cost, a positive lower bound shows that no move is feasible.
    pub has_cost: bool,
    pub at_centre: Interval,
    pub gradient: Vec<Interval>,
    rows: Vec<Constraint>,
}

impl Lagrangian {
    /// Picks multipliers for the formulas that are `usable`, and adds them up.
    pub fn fit(&mut self, problem: &Problem, expansion: Expansion, usable: impl Fn(Id) -> bool) {
        let Expansion {
            values,
            slopes,
            centre,
            steps,
        } = expansion;
        let linear = |node: Id| {
            slopes
                .gradient(node)
                .map(|(variable, slope)| (variable, slope.middle()))
        };
        let finite = steps.iter().zip(centre).map(|(&step, centre)| {
            let reach = REACH_OF_INFINITY * centre.abs().max(1.0);
            let end = |end: f64| {
                if end.is_finite() {
                    end
                } else {
                    reach.copysign(end)
                }
            };
            Interval::new(end(step.low), end(step.high))
        });
        self.has_cost = usable(problem.cost);
        self.programme
            .start(finite, linear(problem.cost).filter(|_| self.has_cost));
        self.rows.clear();
        for constraint in problem
            .stated()
            .filter(|constraint| usable(constraint.node))
        {
            let mut allowed = constraint.allowed - values.ranges[constraint.node];
            let mut reached = Interval::ZERO;
            for (variable, slope) in slopes.gradient(constraint.node) {
                let middle = Interval::point(slope.middle());
                allowed = allowed - (slope - middle) * steps[variable];
                reached += middle * steps[variable];
            }
            if !reached.is_within(allowed) {
                self.programme.add_row(linear(constraint.node), allowed);
                self.rows.push(*constraint);
            }
        }
        self.has_cost &= self.programme.solve();
        self.add_up(problem, expansion);
    }

    fn add_up(&mut self, problem: &Problem, Expansion { values, slopes, .. }: Expansion) {
        self.weights.clear();
        self.at_centre = Interval::ZERO;
        if self.has_cost {
            self.weights.push((problem.cost, 1.0));
            self.at_centre = values.ranges[problem.cost];
        }
        for (row, &multiplier) in self.rows.iter().zip(&self.programme.multipliers) {
            let limit = if multiplier > 0.0 {
                row.allowed.high
            } else {
                row.allowed.low
            };
            if multiplier != 0.0 && multiplier.is_finite() && limit.is_finite() {
                self.weights.push((row.node, multiplier));
                self.at_centre += Interval::point(multiplier)
                    * (values.ranges[row.node] - Interval::point(limit));
            }
        }
        self.gradient.clear();
        self.gradient.resize(problem.dimension(), Interval::ZERO);
        for &(node, weight) in &self.weights {
            for (variable, slope) in slopes.gradient(node) {
                self.gradient[variable] += Interval::point(weight) * slope;
            }
        }
    }
}
