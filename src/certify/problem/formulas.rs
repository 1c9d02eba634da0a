//! The players' formulas, from which each follower's own problem at a point is cut.
//!
//! A long sum becomes a shallow tree, ordered by variable. So in a market whose firms share one sum, each firm's
//! problem is cut in logarithmic time.

use super::builder::{Builder, Leaf};
use super::enclosure::Enclosure;
use super::node::{Id, Node};
use super::{Constraint, Problem};
use crate::certify::problem::function::Function;
use crate::formula::{self, Binary, Expr, Graph, Scratch, Tape, Unary};
use crate::game::{Game, Player};
use crate::interval::Interval;
use std::collections::HashMap;
use std::ops::Range;

/// The most terms in one node of a sum's tree.
const BRANCHING: usize = 8;

#[derive(Debug, Default)]
pub(in crate::certify) struct Formulas {
    pub nodes: Vec<Node>,
    /// For each node, a run of the game's variables that holds all that it depends on.
    spans: Vec<Range<usize>>,
    pub players: Vec<PlayerFormulas>,
    /// For each of the game's variables.
    pub is_whole: Vec<bool>,
    /// The step functions, and a tape that gives their levels as the solver finds them.
    steps: Vec<Id>,
    levels: Option<Tape>,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::certify) struct PlayerFormulas {
    pub first_variable: usize,
    pub bounds: Vec<Interval>,
    /// The cost, then each constraint.
    pub roots: Vec<Id>,
    pub equalities: Vec<bool>,
}

fn is_sum(node: formula::Node) -> bool {
    matches!(node, formula::Node::Binary(Binary::Add | Binary::Sub, ..))
}

impl Formulas {
    pub fn of_followers(game: &Game) -> Self {
        let (graph, players) = game.as_written();
        Self::new(game, &graph, &players[1..])
    }

    /// The leader's come first.
    pub fn of_all(game: &Game) -> Self {
        let (graph, players) = game.as_written();
        Self::new(game, &graph, &players)
    }

    /// Of a game that was cut from another. It serves the leader's bound, and no point is put on trial in it.
    pub fn assembled(nodes: Vec<Node>, players: Vec<PlayerFormulas>, is_whole: Vec<bool>) -> Self {
        let mut formulas = Self {
            players,
            is_whole,
            ..Self::default()
        };
        for node in nodes {
            formulas.push(node);
        }
        formulas
    }

    /// Whether both are the same game but for the names of their variables.
    pub fn is_alike(&self, other: &Self) -> bool {
        (&self.nodes, &self.players, &self.is_whole)
            == (&other.nodes, &other.players, &other.is_whole)
    }

    fn new(game: &Game, graph: &Graph, players: &[Player]) -> Self {
        let roots: Vec<Expr> = players.iter().flat_map(Player::formulas).collect();
        let order = graph.reachable(&roots);
        // A sum that is used once, and by another sum, is only a part of that one.
        let mut is_partial: HashMap<Expr, bool> = roots.iter().map(|&root| (root, false)).collect();
        for node in order.iter().map(|&expr| graph.node(expr)) {
            for operand in node.operands() {
                let may_be = is_sum(node) && is_sum(graph.node(operand));
                is_partial
                    .entry(operand)
                    .and_modify(|is_partial| *is_partial = false)
                    .or_insert(may_be);
            }
        }
        let mut formulas = Self::default();
        let mut ids = HashMap::new();
        for expr in order.into_iter().filter(|expr| !is_partial[expr]) {
            let id = formulas.translate(graph, expr, &ids);
            ids.insert(expr, id);
        }
        let steps: Vec<Expr> = graph
            .reachable(&roots)
            .into_iter()
            .filter(|&expr| graph.as_step(expr).is_some())
            .collect();
        formulas.steps = steps.iter().map(|step| ids[step]).collect();
        formulas.levels = (!steps.is_empty()).then(|| {
            let (folded, steps) = graph.folded(&steps);
            Tape::new(&folded, &steps, [])
        });
        let translated = |player: &Player| PlayerFormulas {
            first_variable: player.variables.start,
            bounds: game.variables()[player.variables.clone()]
                .iter()
                .map(|v| Interval::new(v.low, v.high))
                .collect(),
            roots: player.formulas().iter().map(|root| ids[root]).collect(),
            equalities: player
                .conditions
                .iter()
                .map(|condition| condition.equality)
                .collect(),
        };
        formulas.is_whole = game.variables().iter().map(|it| it.is_whole).collect();
        formulas.players = players.iter().map(translated).collect();
        formulas
    }

    fn push(&mut self, node: Node) -> Id {
        let span = if let Node::Variable(index) = node {
            index..index + 1
        } else {
            let spans = node
                .operands()
                .map(|id| self.spans[id].clone())
                .filter(|span| !span.is_empty());
            spans
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                .unwrap_or_default()
        };
        self.spans.push(span);
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn negated(&mut self, id: Id) -> Id {
        self.push(Node::Sum(Interval::ZERO, vec![(-Interval::ONE, id)]))
    }

    fn translate(&mut self, graph: &Graph, expr: Expr, ids: &HashMap<Expr, Id>) -> Id {
        let node = match graph.node(expr) {
            formula::Node::Number(bits) => Node::constant(Interval::written(f64::from_bits(bits))),
            formula::Node::Variable(index) => Node::Variable(index),
            formula::Node::If(test, a, b) => Node::If(ids[&test], ids[&a], ids[&b]),
            formula::Node::Unary(op, a) => return self.unary(op, ids[&a]),
            formula::Node::Binary(op, a, b) => match op {
                Binary::Add | Binary::Sub => return self.sum(graph, expr, ids),
                Binary::Mul => Node::Product(ids[&a], ids[&b]),
                Binary::Div => Node::Product(
                    ids[&a],
                    self.push(Node::Apply(Function::Power(-1), ids[&b])),
                ),
                Binary::Pow => Node::Power(ids[&a], ids[&b]),
                Binary::Max => Node::Max(ids[&a], ids[&b]),
                Binary::Min => {
                    let largest = Node::Max(self.negated(ids[&a]), self.negated(ids[&b]));
                    Node::Sum(Interval::ZERO, vec![(-Interval::ONE, self.push(largest))])
                }
            },
        };
        self.push(node)
    }

    fn unary(&mut self, op: Unary, a: Id) -> Id {
        let function = match op {
            Unary::Neg => return self.negated(a),
            Unary::Power(n) => {
                let exponent = self.push(Node::constant(Interval::point(f64::from(n))));
                return self.push(Node::Power(a, exponent));
            }
            Unary::Square => Function::Power(2),
            Unary::Sqrt => Function::RealPower(Interval::point(0.5)),
            Unary::Call(function) => Function::Call(function),
            Unary::Abs => Function::Abs,
        };
        self.push(Node::Apply(function, a))
    }

    /// Partial sums are the operands that have no `ids`.
    fn sum(&mut self, graph: &Graph, whole: Expr, ids: &HashMap<Expr, Id>) -> Id {
        let mut pending = vec![(Interval::ONE, whole)];
        let mut terms = Vec::new();
        while let Some((sign, expr)) = pending.pop() {
            if let Some(&id) = ids.get(&expr) {
                terms.push((sign, id));
            } else if let formula::Node::Binary(op, a, b) = graph.node(expr) {
                pending.extend([(if op == Binary::Sub { -sign } else { sign }, b), (sign, a)]);
            }
        }
        terms.sort_by_key(|&(_, id)| (self.spans[id].start, self.spans[id].end));
        while terms.len() > BRANCHING {
            let branch = |part: &[(Interval, Id)]| {
                (
                    Interval::ONE,
                    self.push(Node::Sum(Interval::ZERO, part.to_vec())),
                )
            };
            terms = terms.chunks(BRANCHING).map(branch).collect();
        }
        self.push(Node::Sum(Interval::ZERO, terms))
    }

    /// Every node's value at `point`. One that has none could be anything. A jump within rounding of the point is on
    /// the side that floats put it, so that the payoff which is reported is the one on trial.
    pub fn values(&self, point: &[f64]) -> Vec<Interval> {
        let enclosed = |&value: &f64| {
            if value.is_finite() {
                Interval::point(value)
            } else {
                Interval::ALL
            }
        };
        let mut levels = self.levels_at(point).into_iter().peekable();
        let point: Vec<Interval> = point.iter().map(enclosed).collect();
        let mut values = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let range = node.range(&point, &values).unwrap_or(Interval::ALL);
            values.push(match levels.next_if(|&(step, _)| step == id) {
                Some((_, level)) if level.is_finite() => Interval::point(level),
                _ => range,
            });
        }
        values
    }

    /// Each step function, with its level at `point` in plain floats.
    fn levels_at(&self, point: &[f64]) -> Vec<(Id, f64)> {
        let Some(tape) = &self.levels else {
            return Vec::new();
        };
        let mut scratch = Scratch::default();
        tape.evaluate_at(&mut scratch, point);
        let levels = (0..self.steps.len()).map(|output| tape.value(&scratch, output));
        self.steps.iter().copied().zip(levels).collect()
    }

    /// A follower's problem at `point`; `None` if it is too large, or a formula has no finite value there.
    ///
    /// Each constraint is eased by as much as the point breaks it. Otherwise a rounding error in the leader's move
    /// could leave the follower no move at all, and anything would be proved.
    pub fn problem(&self, follower: usize, point: &[f64], values: &[Interval]) -> Option<Problem> {
        let PlayerFormulas {
            first_variable,
            bounds,
            roots,
            equalities,
        } = &self.players[follower];
        let own = *first_variable..first_variable + bounds.len();
        if !roots.iter().all(|&root| values[root].is_finite())
            || !point[own.clone()].iter().all(|y| y.is_finite())
        {
            return None;
        }
        let mut builder = Builder::new(own.len());
        let copies = builder.import(&self.nodes, roots, |id| {
            match (&self.nodes[id], &self.spans[id]) {
                (_, span) if span.end <= own.start || span.start >= own.end => {
                    Some(Leaf::Constant(values[id]))
                }
                (Node::Variable(index), _) => Some(Leaf::Variable(index - own.start)),
                (Node::Apply(function, _), _)
                    if function.step().is_some() && values[id].is_point() =>
                {
                    Some(Leaf::Pinned(values[id].low))
                }
                _ => None,
            }
        });
        let constraints = copies[1..]
            .iter()
            .zip(equalities)
            .filter(|&(&id, _)| builder.as_constant(id).is_none());
        let constraints = constraints
            .map(|(&id, &is_equality)| Constraint::new(id, is_equality))
            .collect();
        let cost = builder.without_constant(copies[0]);
        let problem = builder.finish(cost, constraints, bounds.clone(), point[own].to_vec())?;
        let mut problem = problem.with_wholes(|k| self.is_whole[first_variable + k]);

        let mut here = Enclosure::new(&problem);
        here.at_move_on_trial()?;
        let ranges = here.ranges;
        for constraint in &mut problem.constraints {
            constraint.allowed = constraint.allowed.hull(ranges[constraint.node]);
        }
        Some(problem)
    }
}
