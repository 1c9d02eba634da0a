//! One follower's problem with everyone else held still: a cost, constraints and a box.

pub(super) mod blocks;
pub(super) mod builder;
pub(super) mod enclosure;
pub(super) mod formulas;
pub(super) mod function;
pub(super) mod node;

use crate::interval::Interval;
use node::{Id, Node};
use std::ops::Range;

/// Gradients with more entries than this are not stored, and the answer is "unknown". They take about 100 MB.
const MOST_ENTRIES: usize = 2_000_000;

/// A formula and the values that it may take.
#[derive(Clone, Copy, Debug)]
pub(in crate::certify) struct Constraint {
    pub node: Id,
    pub allowed: Interval,
    pub is_equality: bool,
    /// It follows from the others, and serves only to shrink boxes.
    pub is_redundant: bool,
}

impl Constraint {
    pub fn new(node: Id, is_equality: bool) -> Self {
        Self {
            node,
            allowed: Self::as_written(is_equality),
            is_equality,
            is_redundant: false,
        }
    }

    /// What the game allows, which `allowed` may exceed.
    pub fn as_written(is_equality: bool) -> Interval {
        if is_equality {
            Interval::ZERO
        } else {
            Interval::at_most(0.0)
        }
    }
}

/// Its first nodes are its variables, in order.
#[derive(Clone, Debug)]
pub(in crate::certify) struct Problem {
    pub nodes: Vec<Node>,
    pub cost: Id,
    pub constraints: Vec<Constraint>,
    pub domain: Vec<Interval>,
    /// The variables that take only whole values, in order.
    pub wholes: Vec<usize>,
    /// The move on trial.
    pub point: Vec<f64>,
    pub is_affine: Vec<bool>,
    /// Whether only branches of `If`s use a node, so that a point where it has no value may still be feasible.
    pub is_optional: Vec<bool>,
    /// For each node in turn, the variables that it depends on.
    supports: Vec<usize>,
    starts: Vec<usize>,
}

/// A node that nothing uses counts as a root.
fn optional_nodes(nodes: &[Node], roots: impl Iterator<Item = Id>) -> Vec<bool> {
    let mut is_optional = vec![false; nodes.len()];
    if !nodes.iter().any(|node| matches!(node, Node::If(..))) {
        return is_optional;
    }
    nodes
        .iter()
        .flat_map(Node::operands)
        .for_each(|id| is_optional[id] = true);
    roots.for_each(|id| is_optional[id] = false);
    for (id, node) in nodes.iter().enumerate().rev() {
        match *node {
            _ if is_optional[id] => {}
            Node::If(test, ..) => is_optional[test] = false,
            _ => node
                .operands()
                .for_each(|operand| is_optional[operand] = false),
        }
    }
    is_optional
}

impl Problem {
    /// `None` if it is too large to work on.
    pub fn new(
        nodes: Vec<Node>,
        cost: Id,
        constraints: Vec<Constraint>,
        domain: Vec<Interval>,
        point: Vec<f64>,
    ) -> Option<Self> {
        let mut supports = Vec::new();
        let mut starts = vec![0];
        let mut is_affine = Vec::with_capacity(nodes.len());
        let mut support = Vec::new();
        for node in &nodes {
            support.clear();
            if let Node::Variable(index) = *node {
                support.push(index);
            }
            node.operands()
                .for_each(|id| support.extend_from_slice(&supports[starts[id]..starts[id + 1]]));
            support.sort_unstable();
            support.dedup();
            supports.extend_from_slice(&support);
            starts.push(supports.len());
            is_affine.push(
                matches!(node, Node::Variable(_) | Node::Sum(..))
                    && node.operands().all(|id| is_affine[id]),
            );
            if supports.len() > MOST_ENTRIES {
                return None;
            }
        }
        let roots = constraints.iter().map(|row| row.node).chain([cost]);
        Some(Self {
            is_optional: optional_nodes(&nodes, roots),
            nodes,
            cost,
            constraints,
            domain,
            wholes: Vec::new(),
            point,
            is_affine,
            supports,
            starts,
        })
    }

    /// The same, where the variables for which `is_whole` holds take only whole values.
    pub fn with_wholes(self, is_whole: impl Fn(usize) -> bool) -> Self {
        Self {
            wholes: (0..self.dimension()).filter(|&k| is_whole(k)).collect(),
            ..self
        }
    }

    /// The same, as a form of `original` whose first variables are that one's.
    pub fn with_wholes_of(self, original: &Self) -> Self {
        self.with_wholes(|k| original.is_whole(k))
    }

    pub fn is_whole(&self, variable: usize) -> bool {
        self.wholes.binary_search(&variable).is_ok()
    }

    pub fn dimension(&self) -> usize {
        self.domain.len()
    }

    /// What stands in for the range of a node that has no value in a box; `None` if the box is then infeasible.
    /// No feasible point there uses an optional node, so any range will do.
    pub fn missing_range(&self, node: Id) -> Option<Interval> {
        self.is_optional[node].then_some(Interval::ZERO)
    }

    /// The box that a proof covers: the bounds rounded outward, and the move on trial even if it oversteps them.
    pub fn region(&self) -> Vec<Interval> {
        let covered = |(bounds, &y): (&Interval, &f64)| {
            Interval::written(bounds.low)
                .hull(Interval::written(bounds.high))
                .hull(Interval::point(y))
        };
        self.domain.iter().zip(&self.point).map(covered).collect()
    }

    /// Where a node's gradient lies among all nodes' gradients.
    #[inline]
    pub fn entries(&self, node: Id) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// The number of entries in all gradients, which measures the work of one evaluation.
    pub fn size(&self) -> usize {
        self.supports.len()
    }

    #[inline]
    pub fn support(&self, node: Id) -> &[usize] {
        &self.supports[self.entries(node)]
    }
}

/// The constraints that are not redundant.
pub(in crate::certify) fn stated(rows: &[Constraint]) -> impl Iterator<Item = &Constraint> {
    rows.iter().filter(|row| !row.is_redundant)
}
