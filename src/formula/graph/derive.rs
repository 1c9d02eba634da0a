//! Formulas made from formulas: exact gradients, and smooth pieces in place of kinks.

use super::{Binary, Expr, Graph, Node, Unary};
use crate::formula::function::Function;
use std::collections::HashMap;
use std::ops::Range;

/// Kinks past this many stay as they are, and are left to the derivative-free search.
const MOST_KINKS: usize = 64;

/// Formulas in which each `abs`, `min` and `max` has become a blend steered by a side variable:
/// +1 where the kink's switch is positive, −1 where negative, and in between on the kink.
pub(crate) struct Smoothed {
    pub roots: Vec<Expr>,
    /// Each kink's switch, in terms of the side variables of the kinks inside it.
    pub switches: Vec<Expr>,
    /// The same switches as the original formulas give them.
    pub exact_switches: Vec<Expr>,
}

impl Graph {
    /// The gradient of `root` in `variables`, by reverse-mode differentiation: from `root` down, each node v adds
    /// v̄ · ∂v/∂a to the adjoint ā of each operand a. A jump is taken as flat: see [`Self::jumps`].
    pub fn gradient(&mut self, root: Expr, variables: Range<usize>) -> Vec<Expr> {
        let order = self.reachable(&[root]);
        let dependent = self.dependent(&order, |v| variables.contains(&v));
        let guards = self.guards(&[root], &order);
        let zero = self.number(0.0);
        let mut gradient = vec![zero; variables.len()];
        let mut adjoints = HashMap::from([(root, self.number(1.0))]);
        for &expr in order.iter().rev().filter(|expr| dependent.contains(expr)) {
            let node = self.node(expr);
            let Some(&adjoint) = adjoints.get(&expr).filter(|_| self.as_step(expr).is_none())
            else {
                continue;
            };
            if let Node::Variable(v) = node {
                gradient[v - variables.start] = adjoint;
            }
            for (position, operand) in node
                .operands()
                .enumerate()
                .filter(|(_, a)| dependent.contains(a))
            {
                let mut share = self.share_of(adjoint, expr, position);
                // In a branch that is not chosen the adjoint is 0, but the derivative may have no value.
                if let Some(&guard) = guards.get(&expr) {
                    share = self.choose(guard, share, zero);
                }
                if let Some(&earlier) = adjoints.get(&operand) {
                    share = self.add(earlier, share);
                }
                adjoints.insert(operand, share);
            }
        }
        gradient
    }

    /// What `expr`, whose adjoint is `adjoint`, adds to that of its operand at `position`.
    fn share_of(&mut self, adjoint: Expr, expr: Expr, position: usize) -> Expr {
        let zero = self.number(0.0);
        let one = self.number(1.0);
        let first = position == 0;
        let partial = match self.node(expr) {
            Node::If(test, ..) if position == 1 => return self.choose(test, adjoint, zero),
            Node::If(test, ..) if position == 2 => return self.choose(test, zero, adjoint),
            Node::Number(_) | Node::Variable(_) | Node::If(..) => return zero,
            Node::Unary(op, a) => self.unary_partial(op, a, expr),
            Node::Binary(op, a, b) => match (op, first) {
                (Binary::Add, _) | (Binary::Sub, true) => one,
                (Binary::Sub, false) => self.number(-1.0),
                (Binary::Mul, true) => b,
                (Binary::Mul, false) => a,
                (Binary::Div, true) => self.binary(Binary::Div, one, b),
                (Binary::Div, false) => {
                    let ratio = self.binary(Binary::Div, expr, b);
                    self.unary(Unary::Neg, ratio)
                }
                (Binary::Pow, true) => {
                    let lowered = self.sub(b, one);
                    let power = self.binary(Binary::Pow, a, lowered);
                    self.mul(b, power)
                }
                (Binary::Pow, false) => {
                    let log = self.call(Function::LOG, a);
                    self.mul(expr, log)
                }
                (Binary::Min | Binary::Max, _) => {
                    let switch = self.sub(a, b);
                    let side = self.call(Function::SIGN, switch);
                    self.share(side, (op == Binary::Max) == first)
                }
            },
        };
        self.mul(adjoint, partial)
    }

    fn unary_partial(&mut self, op: Unary, a: Expr, value: Expr) -> Expr {
        match op {
            Unary::Neg => self.number(-1.0),
            Unary::Square => self.times(2.0, a),
            Unary::Power(n) => {
                let lowered = self.unary(Unary::Power(n - 1), a);
                self.times(f64::from(n), lowered)
            }
            Unary::Sqrt => {
                let reciprocal = self.unary(Unary::Power(-1), value);
                self.times(0.5, reciprocal)
            }
            Unary::Abs => self.call(Function::SIGN, a),
            Unary::Call(function) => function.slope_formula(self, a, value),
        }
    }

    /// (1 ± side) / 2
    fn share(&mut self, side: Expr, plus: bool) -> Expr {
        let one = self.number(1.0);
        let doubled = if plus {
            self.add(one, side)
        } else {
            self.sub(one, side)
        };
        self.times(0.5, doubled)
    }

    /// Smooths the kinks that depend on `variables`; side variables are numbered from `first_side`.
    pub fn smooth(
        &mut self,
        roots: &[Expr],
        variables: Range<usize>,
        first_side: usize,
    ) -> Smoothed {
        let order = self.reachable(roots);
        let dependent = self.dependent(&order, |v| variables.contains(&v));
        let mut switches = Vec::new();
        let mut exact_switches = Vec::new();
        let mut rewritten: HashMap<Expr, Expr> = HashMap::new();
        for expr in order {
            let has_room = switches.len() < MOST_KINKS;
            let new = match self.node(expr) {
                _ if !dependent.contains(&expr) => expr,
                Node::Unary(Unary::Abs, a) if has_room => {
                    let side = self.variable(first_side + switches.len());
                    switches.push(rewritten[&a]);
                    exact_switches.push(a);
                    self.mul(side, rewritten[&a])
                }
                Node::Binary(op @ (Binary::Min | Binary::Max), a, b) if has_room => {
                    let side = self.variable(first_side + switches.len());
                    switches.push(self.sub(rewritten[&a], rewritten[&b]));
                    exact_switches.push(self.sub(a, b));
                    let first_share = self.share(side, op == Binary::Max);
                    let second_share = self.share(side, op == Binary::Min);
                    let first = self.mul(first_share, rewritten[&a]);
                    let second = self.mul(second_share, rewritten[&b]);
                    self.add(first, second)
                }
                node => self.rebuild(node, |operand| rewritten[&operand]),
            };
            rewritten.insert(expr, new);
        }
        Smoothed {
            roots: roots.iter().map(|root| rewritten[root]).collect(),
            switches,
            exact_switches,
        }
    }
}
