//! A follower's cost as the part that its own variables can change, plus the rest.
//!
//! The rest decides no reply. Left in, a large one would drown the follower's gains in rounding and widen its ties.

use crate::formula::{Binary, Expr, Graph, Node, Unary};
use crate::formula::{Scratch, Tape};
use crate::game::Game;
use crate::interval::Interval;
use std::collections::HashMap;
use std::ops::Range;

/// Two formulas that add up to a third. `None` stands for zero.
#[derive(Clone, Copy)]
struct Parts {
    own: Option<Expr>,
    rest: Option<Expr>,
}

impl Parts {
    fn map(self, mut change: impl FnMut(Expr) -> Expr) -> Self {
        Self {
            own: self.own.map(&mut change),
            rest: self.rest.map(&mut change),
        }
    }
}

/// The own part of `cost`, which has a value exactly where `cost` has, and the rest if there is any.
/// Terms are found through sums, and through products with what names none of the `own` variables.
pub(super) fn split(
    game: &Game,
    graph: &mut Graph,
    cost: Expr,
    own: &Range<usize>,
) -> (Expr, Option<Expr>) {
    let order = graph.reachable(&[cost]);
    let dependent = graph.dependent(&order, |variable| own.contains(&variable));
    let mut known: HashMap<Expr, Parts> = HashMap::with_capacity(order.len());
    for expr in order {
        let node = graph.node(expr);
        let parts = match node {
            _ if !dependent.contains(&expr) => Parts {
                own: None,
                rest: Some(expr),
            },
            Node::Binary(Binary::Mul, a, b)
                if [a, b]
                    .iter()
                    .any(|it| is_switch(game, graph, known[it], *it)) =>
            {
                Parts {
                    own: Some(expr),
                    rest: None,
                }
            }
            Node::Unary(Unary::Neg, a) if known[&a].rest.is_some() => {
                known[&a].map(|part| graph.unary(Unary::Neg, part))
            }
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b)
                if known[&a].rest.or(known[&b].rest).is_some() =>
            {
                Parts {
                    own: combined(graph, op, known[&a].own, known[&b].own),
                    rest: combined(graph, op, known[&a].rest, known[&b].rest),
                }
            }
            Node::Binary(op @ (Binary::Mul | Binary::Div), a, b)
                if known[&a].rest.is_some() && !dependent.contains(&b) =>
            {
                known[&a].map(|part| graph.binary(op, part, b))
            }
            Node::Binary(Binary::Mul, a, b)
                if known[&b].rest.is_some() && !dependent.contains(&a) =>
            {
                known[&b].map(|part| graph.mul(a, part))
            }
            _ => Parts {
                own: Some(expr),
                rest: None,
            },
        };
        known.insert(expr, parts);
    }
    let Parts { own, rest } = known[&cost];
    let own = own.unwrap_or_else(|| graph.number(0.0));
    match rest.filter(|&rest| graph.degree(rest, |_| true) == u32::MAX) {
        Some(partial) => {
            let nothing = graph.times(0.0, partial);
            (graph.add(own, nothing), rest)
        }
        None => (own, rest),
    }
}

/// Whether `factor` is a constant plus an own part, and can be zero. Multiplied out, `1e15*(1 - z)` would leave a huge
/// own part just where it is switched off.
fn is_switch(game: &Game, graph: &Graph, parts: Parts, factor: Expr) -> bool {
    let has_constant = parts
        .rest
        .is_some_and(|rest| graph.as_number(rest).is_some());
    if parts.own.is_none() || !has_constant {
        return false;
    }
    let named = graph.variables_in(&[factor]);
    let range = |&slot: &usize| {
        let variable = game.variables().get(slot);
        variable.map_or(Interval::ALL, |it| Interval::new(it.low, it.high))
    };
    let ranges: Vec<Interval> = named.iter().map(range).collect();
    let tape = Tape::new(graph, &[factor], named);
    let scratch = &mut Scratch::default();
    tape.bind(scratch, &[]);
    tape.enclose(scratch, &ranges);
    !tape.rules_out(scratch, 0, true)
}

fn combined(graph: &mut Graph, op: Binary, a: Option<Expr>, b: Option<Expr>) -> Option<Expr> {
    match (a, b) {
        (Some(a), Some(b)) => Some(graph.binary(op, a, b)),
        (None, Some(b)) if op == Binary::Sub => Some(graph.unary(Unary::Neg, b)),
        _ => a.or(b),
    }
}
