//! Assembles a problem from parts of another, folding constants in interval arithmetic and collecting like terms.
//!
//! Nodes are never merged for looking alike: two equal intervals may stand for different numbers.

use super::node::{Id, Node};
use super::{Constraint, Problem};
use crate::certify::problem::function::Function;
use crate::interval::Interval;
use std::collections::HashMap;

pub(in crate::certify) struct Builder {
    nodes: Vec<Node>,
    dimension: usize,
}

/// What stands in for a node that is not copied.
#[derive(Clone, Copy)]
pub(in crate::certify) enum Leaf {
    Variable(usize),
    Constant(Interval),
    /// A copy of a step function after all, pinned to this level.
    Pinned(f64),
}

impl Builder {
    pub fn new(dimension: usize) -> Self {
        Self {
            nodes: (0..dimension).map(Node::Variable).collect(),
            dimension,
        }
    }

    fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Copies `roots` from `source`, down to the nodes that `leaf` replaces. It must replace every variable.
    pub fn import(
        &mut self,
        source: &[Node],
        roots: &[Id],
        leaf: impl Fn(Id) -> Option<Leaf>,
    ) -> Vec<Id> {
        let mut copies: HashMap<Id, Id> = HashMap::new();
        let mut pending = roots.to_vec();
        let mut inner = Vec::new();
        while let Some(id) = pending.pop() {
            copies.entry(id).or_insert_with(|| match leaf(id) {
                Some(Leaf::Variable(index)) => index,
                Some(Leaf::Constant(value)) => self.push(Node::constant(value)),
                None | Some(Leaf::Pinned(_)) => {
                    inner.push(id);
                    pending.extend(source[id].operands());
                    Id::MAX
                }
            });
        }
        inner.sort_unstable();
        for id in inner {
            let copy = self.add(match source[id].renumbered(|operand| copies[&operand]) {
                Node::Apply(Function::Call(step), a)
                    if let Some(Leaf::Pinned(level)) = leaf(id) =>
                {
                    Node::Apply(Function::Pinned(step, level), a)
                }
                node => node,
            });
            copies.insert(id, copy);
        }
        roots.iter().map(|root| copies[root]).collect()
    }

    /// The same variables and constraints under another cost, which `cost` makes from the copies of `parts`.
    pub fn with_cost(
        old: &Problem,
        parts: &[Id],
        cost: impl FnOnce(&mut Self, &[Id]) -> Id,
    ) -> Option<Problem> {
        let mut builder = Self::new(old.dimension());
        let roots: Vec<Id> = parts
            .iter()
            .copied()
            .chain(old.constraints.iter().map(|row| row.node))
            .collect();
        let copies = builder.import(&old.nodes, &roots, |id| {
            (id < old.dimension()).then_some(Leaf::Variable(id))
        });
        let (parts, rows) = copies.split_at(parts.len());
        let cost = cost(&mut builder, parts);
        let constraints = old
            .constraints
            .iter()
            .zip(rows)
            .map(|(&row, &node)| Constraint { node, ..row })
            .collect();
        let problem = builder.finish(cost, constraints, old.domain.clone(), old.point.clone())?;
        Some(problem.with_wholes_of(old))
    }

    pub fn as_constant(&self, id: Id) -> Option<Interval> {
        match &self.nodes[id] {
            Node::Sum(constant, terms) if terms.is_empty() => Some(*constant),
            _ => None,
        }
    }

    /// A node as a factor times another.
    fn as_multiple(&self, id: Id) -> (Interval, Id) {
        match &self.nodes[id] {
            Node::Sum(Interval::ZERO, terms) if terms.len() == 1 => terms[0],
            _ => (Interval::ONE, id),
        }
    }

    /// Adds a node whose operands are already here, in its simplest form.
    pub fn add(&mut self, node: Node) -> Id {
        match node {
            Node::Variable(index) => index,
            Node::Sum(constant, terms) => self.sum(constant, terms),
            Node::Product(a, b) => self.product(a, b),
            Node::Apply(function, a) => match self.as_constant(a) {
                Some(value) => self.folded(function.range(value)),
                None => self.push(node),
            },
            Node::If(test, a, b) => match self.as_constant(test) {
                Some(Interval::ZERO) => b,
                Some(value) if !value.contains(0.0) => a,
                _ => self.push(node),
            },
            Node::Power(base, exponent) => self.power(base, exponent),
            Node::Max(a, b) => match self.as_constant(a).zip(self.as_constant(b)) {
                Some((a, b)) => self.folded(Some(a.max(b))),
                None => self.push(node),
            },
        }
    }

    /// A constant with no value could be anything, which proves nothing.
    fn folded(&mut self, value: Option<Interval>) -> Id {
        self.push(Node::constant(value.unwrap_or(Interval::ALL)))
    }

    pub fn difference(&mut self, a: Id, b: Id) -> Id {
        self.sum(
            Interval::ZERO,
            vec![(Interval::ONE, a), (-Interval::ONE, b)],
        )
    }

    pub fn multiple(&mut self, factor: Interval, id: Id) -> Id {
        self.sum(Interval::ZERO, vec![(factor, id)])
    }

    /// A longer sum that is only scaled or shifted stays whole, so that `3*z` and `z/4` are seen to share `z`.
    fn sum(&mut self, constant: Interval, terms: Vec<(Interval, Id)>) -> Id {
        let is_single = terms
            .iter()
            .filter(|&&(_, id)| self.as_constant(id).is_none())
            .count()
            == 1;
        let (constant, terms) =
            self.expanded(constant, terms, if is_single { 1 } else { usize::MAX });
        match terms[..] {
            [(Interval::ONE, id)] if constant == Interval::ZERO => id,
            _ => self.push(Node::Sum(constant, terms)),
        }
    }

    /// Multiplies out inner sums of up to `longest` terms. A term that cancels stays, as it may be undefined.
    fn expanded(
        &self,
        mut constant: Interval,
        mut pending: Vec<(Interval, Id)>,
        longest: usize,
    ) -> (Interval, Vec<(Interval, Id)>) {
        let mut terms = Vec::new();
        while let Some((factor, id)) = pending.pop() {
            match &self.nodes[id] {
                Node::Sum(shift, inner) if inner.len() <= longest => {
                    constant += factor * *shift;
                    pending.extend(
                        inner
                            .iter()
                            .map(|&(inner_factor, id)| (factor * inner_factor, id)),
                    );
                }
                _ => terms.push((factor, id)),
            }
        }
        terms.sort_by_key(|&(_, id)| id);
        terms.dedup_by(|later, earlier| {
            let is_alike = later.1 == earlier.1;
            if is_alike {
                earlier.0 += later.0;
            }
            is_alike
        });
        (constant, terms)
    }

    /// `id` as a constant and the terms of one flat sum.
    pub fn terms(&self, id: Id) -> (Interval, Vec<(Interval, Id)>) {
        self.expanded(Interval::ZERO, vec![(Interval::ONE, id)], usize::MAX)
    }

    /// `id` as one flat sum.
    pub fn flattened(&mut self, id: Id) -> Id {
        let (constant, terms) = self.terms(id);
        self.push(Node::Sum(constant, terms))
    }

    pub fn into_nodes(self) -> Vec<Node> {
        self.nodes
    }

    /// `id` as one flat sum without its constant, on which no gain depends.
    pub fn without_constant(&mut self, id: Id) -> Id {
        let (_, terms) = self.terms(id);
        self.push(Node::Sum(Interval::ZERO, terms))
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        if let Some(factor) = self.as_constant(a) {
            return self.multiple(factor, b);
        }
        if let Some(factor) = self.as_constant(b) {
            return self.multiple(factor, a);
        }
        let (left, a) = self.as_multiple(a);
        let (right, b) = self.as_multiple(b);
        let first = a.min(b);
        let last = a.max(b);
        let product = self.push(match self.nodes[last] {
            _ if a == b => Node::Apply(Function::Power(2), a),
            Node::Apply(Function::LOG, argument) if argument == first => {
                Node::Apply(Function::XLogX, first)
            }
            _ => Node::Product(first, last),
        });
        self.multiple(left * right, product)
    }

    fn power(&mut self, base: Id, exponent: Id) -> Id {
        match (self.as_constant(base), self.as_constant(exponent)) {
            (Some(base), Some(exponent)) => self.folded(base.pow(exponent)),
            (Some(value), None) if value.low > 0.0 => {
                let scaled = self.multiple(value.log().unwrap_or(Interval::ALL), exponent);
                self.push(Node::Apply(Function::EXP, scaled))
            }
            (None, Some(value)) => match value.as_whole_number() {
                Some(0) => self.sum(Interval::ONE, vec![(Interval::ZERO, base)]),
                Some(1) => base,
                Some(n) => self.push(Node::Apply(Function::Power(n), base)),
                None if value.holds_whole_number() => self.push(Node::Power(base, exponent)),
                None => self.push(Node::Apply(Function::RealPower(value), base)),
            },
            _ => self.push(Node::Power(base, exponent)),
        }
    }

    /// The problem, without the nodes that it does not use; `None` if it is too large.
    pub fn finish(
        self,
        cost: Id,
        mut constraints: Vec<Constraint>,
        domain: Vec<Interval>,
        point: Vec<f64>,
    ) -> Option<Problem> {
        let mut is_used = vec![false; self.nodes.len()];
        (0..self.dimension)
            .chain([cost])
            .chain(constraints.iter().map(|c| c.node))
            .for_each(|id| is_used[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if is_used[id] {
                node.operands().for_each(|operand| is_used[operand] = true);
            }
        }
        let mut nodes = Vec::new();
        let mut places = Vec::with_capacity(self.nodes.len());
        for (node, is_used) in self.nodes.iter().zip(is_used) {
            places.push(nodes.len());
            if is_used {
                nodes.push(node.renumbered(|id| places[id]));
            }
        }
        constraints
            .iter_mut()
            .for_each(|constraint| constraint.node = places[constraint.node]);
        Problem::new(nodes, places[cost], constraints, domain, point)
    }
}
