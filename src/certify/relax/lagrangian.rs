//! Lagrangian relaxation in mean-value form. For any multipliers λ, and a feasible y in a box with the centre c,
//!
//! f(y) ≥ L(y) = f(y) + Σ λᵢ (gᵢ(y) − limitᵢ) ∈ L(c) + ∇L(box)·(y − c).
//!
//! A linear programme picks good multipliers, and the sum is then taken in intervals, so the programme's own rounding
//! cannot falsify the bound (Neumaier and Shcherbina's safe bounds).

use super::linear_programme::LinearProgramme;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::node::Id;
use crate::certify::problem::{Constraint, Problem, stated};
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
    pub rows: &'a [Constraint],
    pub cuts: &'a [Cut],
}

/// A constraint h ≤ 0 that holds in one box only, where h lies in `at_centre` plus `slopes` times the step.
pub(in crate::certify) struct Cut {
    pub at_centre: Interval,
    pub slopes: Vec<(usize, Interval)>,
}

/// What a row of the linear programme stands for.
#[derive(Clone, Copy)]
enum Row {
    Constraint(Constraint),
    Cut(usize),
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
    rows: Vec<Row>,
}

impl Lagrangian {
    /// Picks multipliers for the formulas that are `usable`, and adds them up.
    pub fn fit(&mut self, problem: &Problem, expansion: Expansion, usable: impl Fn(Id) -> bool) {
        let Expansion {
            values,
            slopes,
            centre,
            steps,
            rows,
            cuts,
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
        for row in stated(rows).filter(|row| usable(row.node)) {
            let allowed = row.allowed - values.ranges[row.node];
            self.add_row(
                Row::Constraint(*row),
                slopes.gradient(row.node),
                allowed,
                steps,
            );
        }
        for (index, cut) in cuts.iter().enumerate() {
            let allowed = Interval::at_most(0.0) - cut.at_centre;
            self.add_row(Row::Cut(index), cut.slopes.iter().copied(), allowed, steps);
        }
        self.has_cost &= self.programme.solve();
        self.add_up(problem, expansion);
        // Along an infinite range, a slope that is zero but for rounding would spoil the whole bound.
        if self.falling_without_end(steps).next().is_some() {
            self.programme.drop_negligible_multipliers();
            self.add_up(problem, expansion);
        }
        if self.falling_without_end(steps).next().is_some() {
            self.programme.lean(steps);
            self.add_up(problem, expansion);
        }
    }

    /// The variables along whose infinite ranges the Lagrangian may fall.
    pub fn falling_without_end(&self, steps: &[Interval]) -> impl Iterator<Item = usize> {
        let falls =
            |&k: &usize| !steps[k].is_finite() && (self.gradient[k] * steps[k]).low.is_infinite();
        (0..steps.len()).filter(falls)
    }

    /// Holds the middle `slopes` times the step within `allowed`, eased by the slopes' widths, unless the box does so.
    fn add_row(
        &mut self,
        row: Row,
        slopes: impl Iterator<Item = (usize, Interval)> + Clone,
        mut allowed: Interval,
        steps: &[Interval],
    ) {
        let mut reached = Interval::ZERO;
        for (variable, slope) in slopes.clone() {
            let middle = Interval::point(slope.middle());
            allowed = allowed - (slope - middle) * steps[variable];
            reached += middle * steps[variable];
        }
        if !reached.is_within(allowed) {
            self.programme.add_row(
                slopes.map(|(variable, slope)| (variable, slope.middle())),
                allowed,
            );
            self.rows.push(row);
        }
    }

    fn add_up(&mut self, problem: &Problem, expansion: Expansion) {
        self.weights.clear();
        self.at_centre = Interval::ZERO;
        self.gradient.clear();
        self.gradient.resize(problem.dimension(), Interval::ZERO);
        if self.has_cost {
            self.weights.push((problem.cost, 1.0));
            self.at_centre = expansion.values.ranges[problem.cost];
        }
        let rows = self.rows.iter().zip(&self.programme.multipliers);
        for (row, &multiplier) in rows.filter(|(_, multiplier)| multiplier.is_normal()) {
            let factor = Interval::point(multiplier);
            match *row {
                Row::Constraint(Constraint { node, allowed, .. }) => {
                    let limit = if multiplier > 0.0 {
                        allowed.high
                    } else {
                        allowed.low
                    };
                    if limit.is_finite() {
                        self.weights.push((node, multiplier));
                        self.at_centre +=
                            factor * (expansion.values.ranges[node] - Interval::point(limit));
                    }
                }
                Row::Cut(index) if multiplier > 0.0 => {
                    let cut = &expansion.cuts[index];
                    self.at_centre += factor * cut.at_centre;
                    for &(variable, slope) in &cut.slopes {
                        self.gradient[variable] += factor * slope;
                    }
                }
                Row::Cut(_) => {}
            }
        }
        for &(node, weight) in &self.weights {
            for (variable, slope) in expansion.slopes.gradient(node) {
                self.gradient[variable] += Interval::point(weight) * slope;
            }
        }
    }
}
