//! One follower's problem, compiled in its own variables.

use super::aggregates::Aggregates;
use super::jumps::{self, Jumps, Piece};
use super::own_part;
use super::weights::weights_in;
use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::{Extent, Game, Player};
use crate::numeric::{Bounds, cholesky, largest};
use crate::solver::budgets::reply::MOST_KINKS_OF_ONE;
use crate::solver::criteria::compile;
use crate::solver::tolerances::{DEFINITE, SEMIDEFINITE};
use std::ops::Range;

/// Its ranges are slots of a [`Point`](super::Point).
/// Formulas are multiplied by powers of two that bring them near 1, so no unit of payoff matters.
#[derive(Debug)]
pub(crate) struct Follower {
    pub game: Game,
    pub variables: Range<usize>,
    pub multipliers: Range<usize>,
    pub sides: Range<usize>,
    /// Those that its own variables move.
    pub jumps: Option<Jumps>,
    /// As declared.
    pub bounds: Vec<Bounds>,
    pub extents: Vec<Extent>,
    /// Which of its variables take only whole values, counted from its first.
    pub wholes: Vec<usize>,
    pub equalities: Vec<bool>,
    /// What the cost was multiplied by.
    pub weight: f64,
    /// The cost without its terms in the others' variables alone, then the conditions, then the kinks' switches.
    pub exact: Tape,
    /// Those terms, not weighted.
    rest: Option<Tape>,
    /// The same cost and conditions with kinks smoothed and jumps held at their levels, and then the rows that keep
    /// it on those levels' treads. `smooth` has these and the switches, if they differ from `exact`.
    pub smooth_rows: Vec<Expr>,
    pub smooth_equalities: Vec<bool>,
    /// The first of them with the other terms added.
    pub whole_cost: Expr,
    pub switches: Vec<Expr>,
    pub smooth: Option<Tape>,
    pub has_linear_constraints: bool,
    /// Whether its problem is a linear programme, whatever the others do.
    pub is_linear: bool,
    /// Whether it has one variable and so many kinks that they are left as they are.
    pub is_bisected: bool,
    shape: Shape,
}

/// What is known of a follower's problem whatever the others do.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// A convex quadratic programme with one optimum.
    Strict,
    Convex,
    /// A quadratic programme whose curvature depends on the others.
    Quadratic,
    Other,
}

impl Follower {
    /// Compiles every follower of `game` into `graph`, a copy of the game's own.
    pub fn all(game: &Game, graph: &mut Graph, aggregates: &Aggregates) -> Vec<Self> {
        let mut next = aggregates.end();
        let slot_count = aggregates.end();
        let compile = |(player, formulas): (&Player, &Vec<Expr>)| {
            let follower = Self::new(game, graph, player, formulas, next, slot_count);
            next = follower.sides.end;
            follower
        };
        game.followers()
            .iter()
            .zip(&aggregates.formulas)
            .map(compile)
            .collect()
    }

    /// Its levels, multipliers and sides get the slots from `first_slot` on, and its `formulas` name only the first `slot_count`.
    fn new(
        game: &Game,
        graph: &mut Graph,
        player: &Player,
        formulas: &[Expr],
        first_slot: usize,
        slot_count: usize,
    ) -> Self {
        let variables = player.variables.clone();
        let (own_cost, rest) = own_part::split(game, graph, formulas[0], &variables);
        let formulas = [&[own_cost], &formulas[1..]].concat();
        let weights = weights_in(game, graph, &formulas, variables.clone());
        let rows: Vec<Expr> = formulas
            .iter()
            .zip(&weights)
            .map(|(&expr, &weight)| graph.times(weight, expr))
            .collect();
        let steps = jumps::numbered(graph.jumps(&rows, |v| variables.contains(&v)), first_slot);
        let first_multiplier = first_slot + steps.len();
        let confined: Vec<Expr> = steps.iter().map(|&(step, _)| step).collect();
        let piece = Piece::new(game, graph, &rows, &steps, &confined, variables.clone());
        let on_piece = [piece.rows, piece.treads].concat();
        let multipliers = first_multiplier..first_multiplier + on_piece.len() - 1;
        let mut smoothed = graph.smooth(&on_piece, variables.clone(), multipliers.end);
        let is_bisected = variables.len() == 1
            && steps.is_empty()
            && smoothed.switches.len() > MOST_KINKS_OF_ONE
            && !game.has_wholes(variables.clone())
            && !player.conditions.iter().any(|it| it.equality);
        if is_bisected {
            smoothed = graph.smooth(&on_piece, 0..0, multipliers.end);
        }
        let exact_switches = graph.with_steps(&smoothed.exact_switches, &steps);
        let mut whole_cost = smoothed.roots[0];
        if let Some(rest) = rest {
            let weighted = graph.times(weights[0], rest);
            whole_cost = graph.add(whole_cost, weighted);
        }
        let has_linear_constraints = on_piece[1..]
            .iter()
            .all(|&row| graph.degree(row, |v| variables.contains(&v)) <= 1);
        let is_polyhedral = has_linear_constraints && steps.is_empty();
        let is_quadratic = is_polyhedral && graph.degree(rows[0], |v| variables.contains(&v)) <= 2;
        let is_linear = is_polyhedral && graph.degree(rows[0], |v| variables.contains(&v)) <= 1;
        let has_fixed_curvature = graph.degree(rows[0], |_| true) <= 2;
        let tape = |rows: &[Expr], switches: &[Expr]| {
            compile(game, graph, &[rows, switches].concat(), variables.clone())
        };
        let equalities: Vec<bool> = player
            .conditions
            .iter()
            .map(|condition| condition.equality)
            .collect();
        let mut smooth_equalities = equalities.clone();
        smooth_equalities.resize(multipliers.len(), false);
        let mut follower = Self {
            game: game.clone(),
            sides: multipliers.end..multipliers.end + smoothed.switches.len(),
            multipliers,
            bounds: game.variables()[variables.clone()]
                .iter()
                .map(|v| v.bounds())
                .collect(),
            extents: game.extents(variables.clone()),
            wholes: (0..variables.len())
                .filter(|own| game.variables()[variables.start + own].is_whole)
                .collect(),
            equalities,
            smooth_equalities,
            weight: weights[0],
            exact: tape(&rows, &exact_switches),
            smooth: (!smoothed.switches.is_empty() || !steps.is_empty())
                .then(|| tape(&smoothed.roots, &smoothed.switches)),
            has_linear_constraints,
            is_linear,
            is_bisected,
            shape: if is_quadratic {
                Shape::Quadratic
            } else {
                Shape::Other
            },
            jumps: Jumps::new(game, graph, steps, variables.clone()),
            whole_cost,
            smooth_rows: smoothed.roots,
            rest: rest.map(|rest| Tape::new(graph, &[rest], [])),
            switches: smoothed.switches,
            variables,
        };
        if is_quadratic && has_fixed_curvature {
            let mut scratch = Scratch::default();
            follower.exact.bind(&mut scratch, &vec![0.0; slot_count]);
            let shapes = [(Shape::Strict, -DEFINITE), (Shape::Convex, SEMIDEFINITE)];
            let shape = shapes
                .into_iter()
                .find(|&(_, shift)| follower.is_curved_up(&mut scratch, &mut Vec::new(), shift));
            follower.shape = shape.map_or(Shape::Other, |(shape, _)| shape);
        }
        follower
    }

    /// What turns a cost of `exact` into the one that the game has, with the others as in `point` and its aggregates.
    pub fn true_cost(&self, point: &[f64]) -> impl Fn(f64) -> f64 + use<> {
        let mut scratch = Scratch::default();
        let rest = self.rest.as_ref().map_or(0.0, |tape| {
            tape.evaluate_at(&mut scratch, point);
            tape.value(&scratch, 0)
        });
        let weight = self.weight;
        move |cost| cost / weight + rest
    }

    pub fn has_wholes(&self) -> bool {
        !self.wholes.is_empty()
    }

    /// Whether all that it can move is whole, so that its moves can be counted.
    pub fn is_discrete(&self) -> bool {
        let is_counted =
            |own: usize| self.bounds[own].is_fixed() || self.wholes.binary_search(&own).is_ok();
        self.has_wholes() && (0..self.bounds.len()).all(is_counted)
    }

    /// Rounds the whole numbers of a move.
    pub fn round(&self, at: &mut [f64]) {
        for &own in &self.wholes {
            at[own] = self.bounds[own].clamp(at[own].round()) + 0.0;
        }
    }

    pub fn is_always_convex(&self) -> bool {
        !self.has_wholes()
            && (self.is_linear || matches!(self.shape, Shape::Strict | Shape::Convex))
    }

    /// Whether it has one best reply to anything.
    pub fn is_strictly_convex(&self) -> bool {
        self.shape == Shape::Strict && !self.has_wholes()
    }

    /// Whether the problem as bound, with any whole numbers relaxed, is a convex quadratic programme,
    /// whose local optima are all global.
    pub fn is_convex(&self, scratch: &mut Scratch, hessian: &mut Vec<f64>) -> bool {
        self.shape != Shape::Other
            && (self.shape != Shape::Quadratic || self.is_curved_up(scratch, hessian, SEMIDEFINITE))
    }

    /// Whether a quadratic cost's Hessian is positive definite once `shift` of its size is added.
    fn is_curved_up(&self, scratch: &mut Scratch, hessian: &mut Vec<f64>, shift: f64) -> bool {
        let n = self.variables.len();
        hessian.clear();
        hessian.resize(n * n, 0.0);
        self.exact.evaluate(scratch, &hessian[..n]);
        self.exact.differentiate(scratch);
        self.exact
            .hessian(scratch, std::iter::once((0, 1.0)), hessian);
        let shift = shift * (largest(hessian) + 1e-200);
        hessian
            .iter_mut()
            .step_by(n + 1)
            .for_each(|diagonal| *diagonal += shift);
        cholesky(hessian, n, 0.0)
    }

    /// Where its multipliers and sides are in a point.
    pub fn duals(&self) -> Range<usize> {
        self.multipliers.start..self.sides.end
    }

    /// The most by which two moves differ in any variable, as a share of its scale. Another whole number is 1 away.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        if self.wholes.iter().any(|&own| a[own] != b[own]) {
            return 1.0;
        }
        a.iter()
            .zip(b)
            .zip(&self.bounds)
            .map(|((a, b), bounds)| (a - b).abs() / bounds.scale(*a))
            .fold(0.0, f64::max)
    }
}
