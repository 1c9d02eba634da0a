//! One follower's best reply to everyone else: local descent, and the global search built on it.

mod boxes;
mod global;
mod local;

pub(crate) use global::{EQUALITY_SLACK, Effort};
pub(crate) use local::{Optimum, Searcher};

use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::{Extent, Game, Player};
use crate::numeric::{Key, median};
use std::ops::Range;

/// A follower's problem, compiled in its own variables.
///
/// A *point* holds the game's variables, then each follower's multipliers and kink sides.
/// Formulas are multiplied by powers of two that bring them near 1, so no unit of payoff matters.
#[derive(Debug)]
pub(crate) struct Responder {
    pub variables: Range<usize>,
    pub multipliers: Range<usize>,
    pub sides: Range<usize>,
    /// As declared.
    pub bounds: Vec<(f64, f64)>,
    pub extents: Vec<Extent>,
    pub equalities: Vec<bool>,
    /// What the cost was multiplied by.
    pub weight: f64,
    /// The cost and the conditions, then the kinks' switches.
    pub exact: Tape,
    /// The same with kinks smoothed, as formulas, and as a tape if there are kinks.
    pub smooth_rows: Vec<Expr>,
    pub switches: Vec<Expr>,
    smooth: Option<Tape>,
    has_linear_constraints: bool,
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

impl Responder {
    /// Compiles every follower of `game` into `graph`, a copy of the game's own.
    pub fn all(game: &Game, graph: &mut Graph) -> Vec<Self> {
        let mut next = game.variables().len();
        let compile = |player| {
            let responder = Self::new(game, graph, player, next);
            next = responder.sides.end;
            responder
        };
        game.followers().iter().map(compile).collect()
    }

    /// The leader as if it chose every variable, under everyone's constraints.
    pub fn dictator(game: &Game) -> Self {
        let (all, conditions) = (game.variables().len(), game.players().iter().flat_map(|player| &player.conditions));
        let player = Player { variables: 0..all, conditions: conditions.copied().collect(), ..game.leader().clone() };
        Self::new(game, &mut game.graph().clone(), &player, all)
    }

    fn new(game: &Game, graph: &mut Graph, player: &Player, first_multiplier: usize) -> Self {
        let variables = player.variables.clone();
        let formulas = player.formulas();
        let weights = weights(game, &formulas, variables.clone());
        let rows: Vec<Expr> = formulas.iter().zip(&weights).map(|(&expr, &weight)| graph.times(weight, expr)).collect();
        let multipliers = first_multiplier..first_multiplier + player.conditions.len();
        let smoothed = graph.smooth(&rows, variables.clone(), multipliers.end);
        let has_linear_constraints = rows[1..].iter().all(|&row| graph.degree(row, |v| variables.contains(&v)) <= 1);
        let is_quadratic = has_linear_constraints && graph.degree(rows[0], |v| variables.contains(&v)) <= 2;
        let has_fixed_curvature = graph.degree(rows[0], |_| true) <= 2;
        let compile =
            |rows: &[Expr], switches: &[Expr]| Tape::new(graph, &[rows, switches].concat(), variables.clone());
        let mut responder = Self {
            sides: multipliers.end..multipliers.end + smoothed.switches.len(),
            multipliers,
            bounds: game.variables()[variables.clone()].iter().map(|v| (v.low, v.high)).collect(),
            extents: game.extents(variables.clone()),
            equalities: player.conditions.iter().map(|condition| condition.equality).collect(),
            weight: weights[0],
            exact: compile(&rows, &smoothed.exact_switches),
            smooth: (!smoothed.switches.is_empty()).then(|| compile(&smoothed.roots, &smoothed.switches)),
            has_linear_constraints,
            shape: if is_quadratic { Shape::Quadratic } else { Shape::Other },
            smooth_rows: smoothed.roots,
            switches: smoothed.switches,
            variables,
        };
        if is_quadratic && has_fixed_curvature {
            let mut searcher = Searcher::default();
            responder.bind(&mut searcher, &vec![0.0; game.variables().len()]);
            let shapes = [(Shape::Strict, -1e-8), (Shape::Convex, 1e-14)];
            let shape = shapes.into_iter().find(|&(_, shift)| responder.is_curved_up(&mut searcher, shift));
            responder.shape = shape.map_or(Shape::Other, |(shape, _)| shape);
        }
        responder
    }

    /// Whether it has one best reply to anything.
    pub fn is_strictly_convex(&self) -> bool {
        self.shape == Shape::Strict
    }

    /// Whether the problem as bound is a convex quadratic programme, whose local optima are all global.
    pub fn is_convex(&self, searcher: &mut Searcher) -> bool {
        self.shape != Shape::Other && (self.shape != Shape::Quadratic || self.is_curved_up(searcher, 1e-14))
    }
}

/// For each formula, the power of two nearest to 1 / (how much it typically changes with `varied`).
pub(crate) fn weights(game: &Game, formulas: &[Expr], varied: Range<usize>) -> Vec<f64> {
    const PAIRS: usize = 15;
    let named = game.graph().variables_in(formulas);
    let tape = Tape::new(game.graph(), formulas, []);
    let (mut scratch, mut stream) = (Scratch::default(), Key::new(0).stream());
    let mut point = vec![0.0; game.variables().len()];
    let mut changes = vec![Vec::new(); formulas.len()];
    for _ in 0..PAIRS {
        let mut draw = |all: bool| {
            for &v in named.iter().filter(|v| all || varied.contains(v)) {
                point[v] = game.variables()[v].extent.zoomed(stream.uniform(), 0.8);
            }
            tape.evaluate_at(&mut scratch, &point);
            (0..formulas.len()).map(|row| tape.value(&scratch, row)).collect::<Vec<_>>()
        };
        let (before, after) = (draw(true), draw(false));
        for (row, (a, b)) in before.iter().zip(after).enumerate() {
            changes[row].extend(Some((a - b).abs()).filter(|change| *change > 1e-13 * a.abs() && *change > 1e-100));
        }
    }
    let weight = |changes| median(changes).map_or(1.0, |typical| (-typical.log2().round()).clamp(-200.0, 200.0).exp2());
    changes.into_iter().map(weight).collect()
}
