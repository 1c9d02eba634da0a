//! The deduplicated node arena. Operands always precede their users, so no walk needs recursion.
//!
//! An operation with no value gives NaN, which no other hides. That goes for a pole too: were 1/0 infinite,
//! `atan(1/0)` would have a value. An infinite value is one that overflowed.

mod branches;
mod conditioning;
mod derive;
mod pieces;

use super::function::Function;
use std::collections::{HashMap, HashSet};

/// A node of a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Expr(u32);

impl Expr {
    /// Its place in the graph: after its operands.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Square,
    Power(i32),
    Sqrt,
    Abs,
    Call(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

impl Unary {
    #[inline(always)]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Self::Neg => -a,
            Self::Square => a * a,
            Self::Power(..0) if a == 0.0 => f64::NAN,
            Self::Power(n) => a.powi(n),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Call(function) => function.value(a),
        }
    }
}

impl Binary {
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => {
                if b == 0.0 {
                    f64::NAN
                } else {
                    a / b
                }
            }
            // The standard `powf`, `min` and `max` can hide an undefined operand.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Pow if a == 0.0 && b < 0.0 => f64::NAN,
            Self::Pow => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of an `f64`.
    Number(u64),
    Variable(usize),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    /// The second where the first is not 0, and else the third. The first is made of step functions.
    If(Expr, Expr, Expr),
}

/// The value of a [`Node::If`].
#[inline(always)]
pub(super) fn choose(test: f64, a: f64, b: f64) -> f64 {
    if test.is_nan() {
        test
    } else if test != 0.0 {
        a
    } else {
        b
    }
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Expr> {
        let operands = match self {
            Self::Number(_) | Self::Variable(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(test, a, b) => [Some(test), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}

/// `expr ≤ 0`, or `expr = 0`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub expr: Expr,
    pub equality: bool,
}

impl Condition {
    /// By how much it is broken where its formula has this `value`; not positive if it holds.
    pub fn excess(self, value: f64) -> f64 {
        if self.equality { value.abs() } else { value }
    }
}

/// Every formula of a game, with equal subexpressions stored once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Node, Expr>,
    /// Most games have no step function, and are spared the search for one.
    has_steps: bool,
    is_verbatim: bool,
    /// In a verbatim graph, what each node would be folded to.
    constants: Vec<Option<f64>>,
}

impl Graph {
    /// A graph that folds nothing, so that `1/3` stays a division and no rounding enters it.
    pub fn verbatim() -> Self {
        Self {
            is_verbatim: true,
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    fn insert(&mut self, node: Node) -> Expr {
        let expr = *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Expr(self.nodes.len() as u32 - 1)
        });
        self.has_steps |= self.as_step(expr).is_some();
        if self.is_verbatim && self.constants.len() < self.nodes.len() {
            self.constants.push(self.value_of(node));
        }
        expr
    }

    pub fn node(&self, expr: Expr) -> Node {
        self.nodes[expr.index()]
    }

    pub fn as_number(&self, expr: Expr) -> Option<f64> {
        match self.node(expr) {
            Node::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The value of a formula that names no variable, even in a graph that does not fold it.
    pub fn constant(&self, expr: Expr) -> Option<f64> {
        if self.is_verbatim {
            self.constants[expr.index()]
        } else {
            self.as_number(expr)
        }
    }

    fn value_of(&self, node: Node) -> Option<f64> {
        Some(match node {
            Node::Number(bits) => f64::from_bits(bits),
            Node::Variable(_) | Node::If(..) => return None,
            Node::Unary(op, a) => op.apply(self.constant(a)?),
            Node::Binary(op, a, b) => op.apply(self.constant(a)?, self.constant(b)?),
        })
    }

    pub fn number(&mut self, value: f64) -> Expr {
        self.insert(Node::Number(value.to_bits()))
    }

    pub fn variable(&mut self, index: usize) -> Expr {
        self.insert(Node::Variable(index))
    }

    pub fn unary(&mut self, op: Unary, a: Expr) -> Expr {
        match (op, self.node(a)) {
            _ if self.is_verbatim => self.insert(Node::Unary(op, a)),
            (_, Node::Number(bits)) => self.number(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (Unary::Power(1), _) => a,
            (Unary::Power(2), _) => self.insert(Node::Unary(Unary::Square, a)),
            _ => self.insert(Node::Unary(op, a)),
        }
    }

    /// Folds only what is exact. `0*x` stays, since x may be undefined.
    pub fn binary(&mut self, op: Binary, a: Expr, b: Expr) -> Expr {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (op, self.as_number(a), self.as_number(b)) {
            _ if self.is_verbatim => self.insert(Node::Binary(op, a, b)),
            (_, Some(a), Some(b)) => self.number(op.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Mul, Some(-1.0), _) => self.unary(Unary::Neg, b),
            (Mul, _, Some(-1.0)) => self.unary(Unary::Neg, a),
            (Mul, ..) if a == b => self.unary(Unary::Square, a),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Pow, _, Some(n)) if n.fract() == 0.0 && (1.0..=64.0).contains(&n.abs()) => {
                self.unary(Unary::Power(n as i32), a)
            }
            (Add | Mul, ..) => self.insert(Node::Binary(op, a.min(b), a.max(b))),
            _ => self.insert(Node::Binary(op, a, b)),
        }
    }

    /// `a` where `test` is not 0, and else `b`. Only the chosen one needs a value.
    pub fn choose(&mut self, test: Expr, a: Expr, b: Expr) -> Expr {
        match self.as_number(test) {
            Some(value) if value.is_nan() => test,
            Some(0.0) => b,
            Some(_) => a,
            None => self.insert(Node::If(test, a, b)),
        }
    }

    /// The same operation as `node`, on the operands that `new` gives for its own.
    pub fn rebuild(&mut self, node: Node, mut new: impl FnMut(Expr) -> Expr) -> Expr {
        match node {
            Node::Number(_) | Node::Variable(_) => self.insert(node),
            Node::Unary(op, a) => self.unary(op, new(a)),
            Node::Binary(op, a, b) => self.binary(op, new(a), new(b)),
            Node::If(test, a, b) => self.choose(new(test), new(a), new(b)),
        }
    }

    /// Copies of `roots` in a graph that folds, which gives them the values that the solver finds.
    pub fn folded(&self, roots: &[Expr]) -> (Self, Vec<Expr>) {
        let mut graph = Self::default();
        let mut copies = HashMap::new();
        for expr in self.reachable(roots) {
            let copy = graph.rebuild(self.node(expr), |operand| copies[&operand]);
            copies.insert(expr, copy);
        }
        (graph, roots.iter().map(|root| copies[root]).collect())
    }

    pub fn add(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        self.binary(Binary::Mul, a, b)
    }

    pub fn plus(&mut self, term: f64, a: Expr) -> Expr {
        let term = self.number(term);
        self.add(term, a)
    }

    pub fn call(&mut self, function: Function, a: Expr) -> Expr {
        self.unary(Unary::Call(function), a)
    }

    pub fn times(&mut self, factor: f64, a: Expr) -> Expr {
        let factor = self.number(factor);
        self.mul(factor, a)
    }

    /// All that `roots` are built from, operands first.
    pub fn reachable(&self, roots: &[Expr]) -> Vec<Expr> {
        let mut seen = HashSet::new();
        let mut pending = roots.to_vec();
        while let Some(expr) = pending.pop() {
            if seen.insert(expr) {
                pending.extend(self.node(expr).operands());
            }
        }
        let mut order: Vec<Expr> = seen.into_iter().collect();
        order.sort_unstable();
        order
    }

    /// The nodes of `order` (as from `reachable`) whose value depends on a chosen variable.
    pub fn dependent(&self, order: &[Expr], chosen: impl Fn(usize) -> bool) -> HashSet<Expr> {
        let mut dependent = HashSet::new();
        for &expr in order {
            let node = self.node(expr);
            if matches!(node, Node::Variable(v) if chosen(v))
                || node.operands().any(|a| dependent.contains(&a))
            {
                dependent.insert(expr);
            }
        }
        dependent
    }

    /// The variables that `roots` name.
    pub fn variables_in(&self, roots: &[Expr]) -> Vec<usize> {
        let named = |expr| match self.node(expr) {
            Node::Variable(index) => Some(index),
            _ => None,
        };
        self.reachable(roots)
            .into_iter()
            .filter_map(named)
            .collect()
    }

    /// The degree of `root` as a polynomial in the chosen variables; `u32::MAX` if it is none.
    pub fn degree(&self, root: Expr, chosen: impl Fn(usize) -> bool) -> u32 {
        let mut degrees: HashMap<Expr, u32> = HashMap::new();
        for expr in self.reachable(&[root]) {
            let node = self.node(expr);
            let degree = match node {
                Node::Variable(v) => u32::from(chosen(v)),
                _ if node.operands().all(|a| degrees[&a] == 0) => 0,
                Node::Unary(Unary::Neg, a) => degrees[&a],
                Node::Unary(Unary::Square, a) => degrees[&a].saturating_mul(2),
                Node::Unary(Unary::Power(n @ 1..), a) => degrees[&a].saturating_mul(n as u32),
                Node::Binary(Binary::Add | Binary::Sub, a, b) => degrees[&a].max(degrees[&b]),
                Node::Binary(Binary::Mul, a, b) => degrees[&a].saturating_add(degrees[&b]),
                Node::Binary(Binary::Div, a, b) if degrees[&b] == 0 => degrees[&a],
                Node::If(test, a, b) if degrees[&test] == 0 => degrees[&a].max(degrees[&b]),
                _ => u32::MAX,
            };
            degrees.insert(expr, degree);
        }
        degrees[&root]
    }
}
