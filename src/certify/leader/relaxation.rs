//! One problem that every equilibrium is feasible for: the leader's cost under all players' constraints, and each
//! follower's first-order conditions in Fritz John's form, which needs no constraint qualification.
//!
//! With L = λ₀f + Σ λⱼgⱼ, a follower's best reply y has multipliers such that
//!
//! - ∂L/∂yₖ ≤ 0 unless yₖ is at its lower bound, and ∂L/∂yₖ ≥ 0 unless it is at its upper one;
//! - λⱼ ≥ 0 for an inequality, and gⱼ = 0 unless λⱼ = 0;
//! - λ₀ ≥ 0 and λ₀ + Σ |λⱼ| = 1, summed over the constraints that are not affine in y.
//!
//! Where all are affine, λ₀ = 1 and these are the conditions of Karush, Kuhn and Tucker.

use super::better_move::OwnProblem;
use super::conditions::{Complementarity, Conditions, NONPOSITIVE};
use super::derivatives::{Dependence, names_any};
use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::formulas::{Formulas, PlayerFormulas};
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;
use std::ops::Range;

/// The followers' optimality is used if the square of the number of unknowns is at most this many times the budget.
/// In a larger game the budget would go on a few linear programmes.
const SQUARED_UNKNOWNS_PER_BOX: usize = 2;
/// A formula is weighed by its slopes within this share of each range from the reference point.
const WEIGHED_WITHIN: f64 = 0.1;

pub(super) struct Relaxation {
    /// The game's variables come first, and then the multipliers and the kinks' slopes.
    pub problem: Problem,
    pub game_variables: usize,
    pub conditions: Vec<Conditions>,
    /// Of the followers for which those conditions may not be enough.
    pub doubtful: Vec<OwnProblem>,
}

/// Where a follower is in the problem of all players.
pub(super) struct Follower {
    pub own: Range<usize>,
    pub cost: Id,
    /// The rows of its constraints that name its own variables.
    pub rows: Vec<usize>,
}

/// A row that only asks for its formula to have a value.
fn free_row(node: Id) -> Constraint {
    Constraint {
        allowed: Interval::ALL,
        ..Constraint::new(node, false)
    }
}

impl Relaxation {
    /// Scaled for the surroundings of `reference`. `None` if the game is too large.
    pub fn new(formulas: &Formulas, reference: &[f64], budget: usize) -> Option<Self> {
        let followers = &formulas.players[1..];
        let multipliers: usize = followers.iter().map(|player| player.equalities.len()).sum();
        let unknowns = reference.len() + multipliers;
        if unknowns.saturating_pow(2) > budget.saturating_mul(SQUARED_UNKNOWNS_PER_BOX) {
            return Some(Self {
                problem: of_all_players(formulas, &[], reference)?,
                game_variables: reference.len(),
                conditions: Vec::new(),
                doubtful: Vec::new(),
            });
        }
        let primal = of_all_players(formulas, followers, reference)?;
        let stated = primal.constraints.len() - followers.len();
        let mut next_row = formulas.players[0].equalities.len();
        let place = |(player, cost): (&PlayerFormulas, &Constraint)| {
            let own = player.first_variable..player.first_variable + player.bounds.len();
            let rows = next_row..next_row + player.equalities.len();
            next_row = rows.end;
            let rows = rows
                .filter(|&row| names_any(&primal, primal.constraints[row].node, &own))
                .collect();
            Follower {
                own,
                cost: cost.node,
                rows,
            }
        };
        let followers: Vec<Follower> = followers
            .iter()
            .zip(&primal.constraints[stated..])
            .map(place)
            .collect();
        Self::with_conditions(&primal, stated, &followers)
    }

    /// The first `stated` rows of `primal` are the game's constraints.
    fn with_conditions(primal: &Problem, stated: usize, followers: &[Follower]) -> Option<Self> {
        let dependence = |follower: &Follower| {
            let rows = follower
                .rows
                .iter()
                .map(|&row| primal.constraints[row].node);
            let roots: Vec<Id> = rows.chain([follower.cost]).collect();
            Dependence::new(primal, &roots, &follower.own)
        };
        let dependences: Vec<Option<Dependence>> = followers.iter().map(dependence).collect();
        let smooth = || {
            followers
                .iter()
                .zip(&dependences)
                .filter_map(|(follower, found)| Some((follower, found.as_ref()?)))
        };
        let added: usize = smooth()
            .map(|(follower, found)| {
                follower.rows.len()
                    + found.kinks.len()
                    + usize::from(is_curved(primal, follower, found))
            })
            .sum();
        let mut assembly = Assembly::new(primal, stated, added);
        let conditions: Vec<Conditions> = smooth()
            .map(|(follower, found)| assembly.conditions(follower, found))
            .collect();
        let problem = assembly.finish()?;

        let mut whole = Enclosure::new(&problem);
        let has_values = whole.over(&problem.region()).is_some();
        whole.differentiate();
        let mut of_smooth = conditions.iter();
        let mut doubtful = Vec::new();
        for (follower, found) in followers.iter().zip(&dependences) {
            let is_convex = found.as_ref().is_some_and(|found| {
                let conditions = of_smooth
                    .next()
                    .filter(|_| has_values && found.is_polynomial);
                !is_curved(primal, follower, found)
                    && conditions.is_some_and(|conditions| {
                        is_dominant(&problem, &whole, &follower.own, conditions)
                    })
            });
            if !is_convex {
                doubtful.extend(OwnProblem::new(primal, follower));
            }
        }
        Some(Self {
            problem,
            game_variables: primal.dimension(),
            conditions,
            doubtful,
        })
    }
}

/// The leader's cost under every player's constraints in turn, and then a free row for the cost of each of `costed`.
fn of_all_players(
    formulas: &Formulas,
    costed: &[PlayerFormulas],
    reference: &[f64],
) -> Option<Problem> {
    let players = &formulas.players;
    let mut roots = vec![players[0].roots[0]];
    roots.extend(players.iter().flat_map(|player| &player.roots[1..]));
    let first_cost = roots.len();
    roots.extend(costed.iter().map(|player| player.roots[0]));
    let mut builder = Builder::new(reference.len());
    let copies = builder.import(&formulas.nodes, &roots, |id| match formulas.nodes[id] {
        Node::Variable(index) => Some(Leaf::Variable(index)),
        _ => None,
    });
    let equalities = players.iter().flat_map(|player| &player.equalities);
    let mut rows: Vec<Constraint> = copies[1..]
        .iter()
        .zip(equalities)
        .map(|(&node, &is_equality)| Constraint::new(node, is_equality))
        .collect();
    rows.extend(
        copies[first_cost..]
            .iter()
            .map(|&cost| free_row(builder.without_constant(cost))),
    );
    let domain: Vec<Interval> = players
        .iter()
        .flat_map(|player| player.bounds.clone())
        .collect();
    let point = domain
        .iter()
        .zip(reference)
        .map(|(range, &at)| range.clamp(at))
        .collect();
    builder.finish(copies[0], rows, domain, point)
}

/// Whether some constraint of the follower is not affine in its own variables.
fn is_curved(primal: &Problem, follower: &Follower, dependence: &Dependence) -> bool {
    follower
        .rows
        .iter()
        .any(|&row| !dependence.is_affine(primal.constraints[row].node))
}

/// Whether a follower's Hessian is diagonally dominant all over the box, which makes its cost convex.
fn is_dominant(
    problem: &Problem,
    whole: &Enclosure,
    own: &Range<usize>,
    conditions: &Conditions,
) -> bool {
    let mut stationarity = conditions
        .rules
        .iter()
        .filter(|rule| own.contains(&rule.variable));
    stationarity.all(|rule| {
        let entries = whole
            .gradient(problem.constraints[rule.row].node)
            .filter(|(k, _)| own.contains(k));
        let margin = entries.map(|(k, entry)| {
            if k == rule.variable {
                entry.low
            } else {
                -entry.magnitude()
            }
        });
        margin.sum::<f64>() >= 0.0
    })
}

/// The relaxation while it is being built.
struct Assembly<'a> {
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
    fn new(primal: &'a Problem, stated: usize, added_variables: usize) -> Self {
        let mut builder = Builder::new(primal.dimension() + added_variables);
        let all: Vec<Id> = (0..primal.nodes.len()).collect();
        let copies = builder.import(&primal.nodes, &all, |id| {
            (id < primal.dimension()).then_some(Leaf::Variable(id))
        });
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
        Self {
            primal,
            nearby,
            builder,
            rows: primal.constraints[..stated].iter().map(copied).collect(),
            copies,
            domain: primal.domain.clone(),
        }
    }

    fn finish(self) -> Option<Problem> {
        let mut point = self.primal.point.clone();
        point.resize(self.domain.len(), 0.0);
        self.builder
            .finish(self.copies[self.primal.cost], self.rows, self.domain, point)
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

    fn conditions(&mut self, follower: &Follower, dependence: &Dependence) -> Conditions {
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
