//! Adds to the problem of all players each follower's first-order conditions in Fritz John's form, which needs no
//! constraint qualification.
//!
//! With L = λ₀f + Σ λⱼgⱼ, a follower's best reply y has multipliers such that
//!
//! - ∂L/∂yₖ ≤ 0 unless yₖ is at its lower bound, and ∂L/∂yₖ ≥ 0 unless it is at its upper one;
//! - λⱼ ≥ 0 for an inequality, and gⱼ = 0 unless λⱼ = 0;
//! - λ₀ ≥ 0 and λ₀ + Σ |λⱼ| = 1, summed over the constraints that are not affine in y.
//!
//! Where all are affine, λ₀ = 1 and these are the conditions of Karush, Kuhn and Tucker.

use super::aggregates::Aggregates;
use super::conditions::{Complementarity, Conditions, NONPOSITIVE};
use super::derivatives::Dependence;
use super::relaxation::{Follower, free_row};
use crate::certify::problem::builder::Builder;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;
use std::ops::Range;

/// A formula is weighed by its slopes within this share of each range from the reference point.
const WEIGHED_WITHIN: f64 = 0.1;

/// The relaxation while it is being built.
pub(super) struct Assembly<'a> {
    primal: &'a Problem,
    /// The formulas of `primal` around its point.
    nearby: Enclosure<'a>,
    builder: Builder,
    /// Where each node of `primal` is in the builder.
    copies: Vec<Id>,
    rows: Vec<Constraint>,
    domain: Vec<Interval>,
}

impl<'a> Assembly<'a> {
    /// The first `stated` rows of `primal` are kept. The conditions will add so many variables.
    pub fn new(primal: &'a Problem, stated: usize, added_variables: usize) -> Self {
        let aggregates = Aggregates::new(primal);
        let mut builder =
            Builder::new(primal.dimension() + aggregates.sums.len() + added_variables);
        let mut copies: Vec<Id> = Vec::with_capacity(primal.nodes.len());
        for (id, node) in primal.nodes.iter().enumerate() {
            let rewritten = aggregates.rewritten.get(&id).cloned();
            copies.push(
                builder
                    .add(rewritten.unwrap_or_else(|| node.renumbered(|operand| copies[operand]))),
            );
        }
        let copied = |row: &Constraint| Constraint {
            node: copies[row.node],
            ..*row
        };
        let around = |(range, &at): (&Interval, &f64)| {
            let reach = WEIGHED_WITHIN
                * if range.is_finite() {
                    range.width()
                } else {
                    at.abs().max(1.0)
                };
            Interval::new(range.clamp(at - reach), range.clamp(at + reach))
        };
        let mut nearby = Enclosure::new(primal);
        if nearby
            .over(
                &primal
                    .domain
                    .iter()
                    .zip(&primal.point)
                    .map(around)
                    .collect::<Vec<_>>(),
            )
            .is_some()
        {
            nearby.differentiate();
        }
        let mut assembly = Self {
            primal,
            nearby,
            builder,
            rows: primal.constraints[..stated].iter().map(copied).collect(),
            copies,
            domain: primal.domain.clone(),
        };
        for terms in aggregates.sums {
            let variable = assembly.add_variable(Interval::ALL);
            let terms = terms
                .into_iter()
                .map(|(factor, k)| (Interval::point(factor), k));
            let excess = Node::Sum(
                Interval::ZERO,
                terms.chain([(-Interval::ONE, variable)]).collect(),
            );
            let excess = assembly.builder.add(excess);
            assembly.add_row(Constraint::new(excess, true));
        }
        assembly
    }

    pub fn finish(self) -> Option<Problem> {
        let mut point = self.primal.point.clone();
        point.resize(self.domain.len(), 0.0);
        let cost = self.copies[self.primal.cost];
        let problem = self.builder.finish(cost, self.rows, self.domain, point)?;
        Some(problem.with_wholes_of(self.primal))
    }

    fn add_variable(&mut self, range: Interval) -> usize {
        self.domain.push(range);
        self.domain.len() - 1
    }

    fn add_row(&mut self, row: Constraint) -> usize {
        self.rows.push(row);
        self.rows.len() - 1
    }

    /// A power of two that brings a formula's slopes near 1, and so its multiplier. Any positive factor is valid.
    fn weight(&self, node: Id, own: &Range<usize>) -> Interval {
        let slopes = self.nearby.gradient(node).filter(|(k, _)| own.contains(k));
        let sizes = slopes.map(|(_, slope)| {
            if slope.is_finite() {
                slope.magnitude()
            } else {
                slope.middle().abs()
            }
        });
        let weight = (-sizes.fold(0.0, f64::max).log2().round()).exp2();
        Interval::point(if weight.is_normal() { weight } else { 1.0 })
    }

    /// The rules that `formula` is at most zero unless `variable` is at its lower bound, and at least zero unless it is
    /// at its upper one.
    fn between_bounds(&mut self, variable: usize, formula: Id) -> [Complementarity; 2] {
        let row = self.add_row(free_row(formula));
        let rule = |bound: f64, otherwise| Complementarity {
            variable,
            end: bound.is_finite().then(|| Interval::written(bound)),
            row,
            otherwise,
        };
        let range = self.domain[variable];
        [
            rule(range.low, NONPOSITIVE),
            rule(range.high, Interval::NONNEGATIVE),
        ]
    }

    /// Adds a variable for the slope at each kink, with the rules that tie it to the side that the kink is on.
    fn kink_slopes(&mut self, kinks: &[Id]) -> Vec<Complementarity> {
        let mut rules = Vec::new();
        for &kink in kinks {
            let operands: Vec<Id> = self.primal.nodes[kink]
                .operands()
                .map(|id| self.copies[id])
                .collect();
            let (range, falling) = match operands[..] {
                [a, b] => (Interval::new(0.0, 1.0), self.builder.difference(b, a)),
                _ => (
                    Interval::UNIT,
                    self.builder.multiple(-Interval::ONE, operands[0]),
                ),
            };
            let slope = self.add_variable(range);
            rules.extend(self.between_bounds(slope, falling));
        }
        rules
    }

    /// Adds the multipliers and their `rules`. Gives each formula of the Lagrangian, with what multiplies it.
    fn multipliers(
        &mut self,
        follower: &Follower,
        dependence: &Dependence,
        rules: &mut Vec<Complementarity>,
    ) -> Vec<(Id, Id)> {
        let mut terms = Vec::new();
        let mut normalised = Vec::new();
        for &row in &follower.rows {
            let Constraint {
                node, is_equality, ..
            } = self.primal.constraints[row];
            let most = if dependence.is_affine(node) {
                f64::INFINITY
            } else {
                1.0
            };
            let variable =
                self.add_variable(Interval::new(if is_equality { -most } else { 0.0 }, most));
            terms.push((node, variable));
            if !is_equality {
                rules.push(Complementarity {
                    variable,
                    end: Some(Interval::ZERO),
                    row,
                    otherwise: Interval::NONNEGATIVE,
                });
            }
            if !dependence.is_affine(node) {
                let size = if is_equality {
                    self.builder.add(Node::Apply(Function::Abs, variable))
                } else {
                    variable
                };
                normalised.push((Interval::ONE, size));
            }
        }
        let of_cost = if normalised.is_empty() {
            self.builder.add(Node::constant(Interval::ONE))
        } else {
            let variable = self.add_variable(Interval::new(0.0, 1.0));
            normalised.push((Interval::ONE, variable));
            let excess = self.builder.add(Node::Sum(-Interval::ONE, normalised));
            self.add_row(Constraint::new(excess, true));
            variable
        };
        terms.push((follower.cost, of_cost));
        terms
    }

    pub fn conditions(&mut self, follower: &Follower, dependence: &Dependence) -> Conditions {
        let own = &follower.own;
        let gradients = dependence.gradients(
            self.primal,
            &mut self.builder,
            &self.copies,
            self.domain.len(),
        );
        let mut conditions = Conditions {
            rules: self.kink_slopes(&dependence.kinks),
            ..Conditions::default()
        };
        let mut slopes = vec![Vec::new(); own.len()];
        for (formula, multiplier) in self.multipliers(follower, dependence, &mut conditions.rules) {
            let weight = self.weight(formula, own);
            for &(variable, slope) in gradients.get(&formula).into_iter().flatten() {
                slopes[variable - own.start]
                    .push((weight, self.builder.add(Node::Product(multiplier, slope))));
            }
        }
        for (variable, terms) in own.clone().zip(slopes) {
            // A best reply is also the best with its whole numbers held, so the other variables' conditions stand.
            if self.primal.is_whole(variable) {
                continue;
            }
            let slope = self.builder.add(Node::Sum(Interval::ZERO, terms));
            conditions
                .rules
                .extend(self.between_bounds(variable, slope));
        }
        for &base in &dependence.edges {
            conditions
                .edges
                .push(self.add_row(free_row(self.copies[base])));
        }
        // The derivatives may have values where the cost has none.
        if !dependence.is_polynomial {
            let cost = self.add_row(free_row(self.copies[follower.cost]));
            if dependence.has_jumps {
                conditions.jumping = follower.rows.iter().copied().chain([cost]).collect();
            }
        }
        conditions
    }
}
