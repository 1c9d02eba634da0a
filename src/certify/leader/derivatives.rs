//! A follower's formulas differentiated in its own variables, as formulas. Forward mode: for each node z and each own
//! variable y that it names, ∂z/∂y = Σ (∂z/∂a) ∂a/∂y over the operands a.
//!
//! At a kink the slope is a new variable: s in [−1, 1] for |a|, and the share s in [0, 1] of a in max(a, b). Smoothing
//! the kink ever less shows that every local optimum meets the first-order conditions for some such s.

use crate::certify::problem::Problem;
use crate::certify::problem::builder::Builder;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

/// Each own variable that a node names, with the derivative in it.
type Gradient = Vec<(usize, Id)>;

/// How some formulas depend on one follower's variables.
pub(super) struct Dependence {
    /// The nodes that name one, operands first.
    nodes: Vec<Id>,
    /// Those of them that are affine in its variables, whatever the others do.
    affine: BTreeSet<Id>,
    /// Those of them that are an `abs` or a `max`.
    pub kinks: Vec<Id>,
    /// Bases of fractional powers. Where one is zero a formula's domain ends, and an optimum need not be stationary.
    pub edges: Vec<Id>,
    pub has_jumps: bool,
    /// Whether every formula has a value everywhere.
    pub is_polynomial: bool,
}

pub(super) fn names_any(problem: &Problem, node: Id, variables: &Range<usize>) -> bool {
    let support = problem.support(node);
    let first = support.partition_point(|&variable| variable < variables.start);
    support
        .get(first)
        .is_some_and(|variable| variables.contains(variable))
}

impl Dependence {
    /// `None` if the formulas cannot be differentiated here.
    pub fn new(problem: &Problem, roots: &[Id], own: &Range<usize>) -> Option<Self> {
        let depends = |id: Id| names_any(problem, id, own);
        let mut nodes = BTreeSet::new();
        let mut pending = roots.to_vec();
        while let Some(id) = pending.pop() {
            if depends(id) && nodes.insert(id) {
                pending.extend(problem.nodes[id].operands());
            }
        }
        let mut found = Self {
            nodes: nodes.iter().copied().collect(),
            affine: BTreeSet::new(),
            kinks: Vec::new(),
            edges: Vec::new(),
            has_jumps: false,
            is_polynomial: true,
        };
        for id in nodes {
            let node = &problem.nodes[id];
            let keeps_degree = match *node {
                Node::Variable(_) | Node::Sum(..) => true,
                Node::Product(a, b) => !depends(a) || !depends(b),
                _ => false,
            };
            if keeps_degree
                && node
                    .operands()
                    .all(|a| !depends(a) || found.affine.contains(&a))
            {
                found.affine.insert(id);
            }
            match *node {
                Node::Variable(_)
                | Node::Sum(..)
                | Node::Product(..)
                | Node::Apply(Function::Power(0..), _) => continue,
                // The rows for a kink or an edge would demand a value of a branch that is not chosen.
                Node::Apply(Function::Abs | Function::RealPower(_), _)
                | Node::Max(..)
                | Node::Power(..)
                    if problem.is_optional[id] =>
                {
                    return None;
                }
                Node::If(..) => {}
                Node::Apply(Function::Abs, _) | Node::Max(..) => found.kinks.push(id),
                Node::Power(_, exponent) if depends(exponent) => return None,
                Node::Apply(Function::RealPower(_), base) | Node::Power(base, _) => {
                    found.edges.push(base)
                }
                Node::Apply(..) => found.has_jumps |= node.is_kink(),
            }
            found.is_polynomial = false;
        }
        found.edges.sort_unstable();
        found.edges.dedup();
        Some(found)
    }

    pub fn is_affine(&self, node: Id) -> bool {
        self.affine.contains(&node)
    }

    /// The gradient of each node that names an own variable. `builder` holds `copies` of the problem's nodes, and the
    /// kinks' slopes are its variables from `first_slope` on.
    pub fn gradients(
        &self,
        problem: &Problem,
        builder: &mut Builder,
        copies: &[Id],
        first_slope: usize,
    ) -> HashMap<Id, Gradient> {
        let mut gradients: HashMap<Id, Gradient> = HashMap::new();
        let one = builder.add(Node::constant(Interval::ONE));
        let mut next_slope = first_slope;
        for &id in &self.nodes {
            let node = &problem.nodes[id];
            if let Node::Variable(variable) = *node {
                gradients.insert(id, vec![(variable, one)]);
                continue;
            }
            if let Node::If(test, a, b) = *node {
                let branches =
                    [a, b].map(|branch| gradients.get(&branch).cloned().unwrap_or_default());
                gradients.insert(id, of_choice(builder, copies[test], &branches));
                continue;
            }
            let partials = partials(
                builder,
                &node.renumbered(|a| copies[a]),
                copies[id],
                next_slope,
            );
            next_slope += usize::from(self.kinks.binary_search(&id).is_ok());
            let mut terms: BTreeMap<usize, Vec<(Interval, Id)>> = BTreeMap::new();
            for (operand, partial) in node.operands().zip(partials) {
                for &(variable, inner) in gradients.get(&operand).into_iter().flatten() {
                    let term = builder.add(Node::Product(partial, inner));
                    terms
                        .entry(variable)
                        .or_default()
                        .push((Interval::ONE, term));
                }
            }
            let sum = |(variable, terms)| (variable, builder.add(Node::Sum(Interval::ZERO, terms)));
            gradients.insert(id, terms.into_iter().map(sum).collect());
        }
        gradients
    }
}

/// The gradient of an `If` away from its jumps: that of the branch which `test` chooses.
fn of_choice(builder: &mut Builder, test: Id, branches: &[Gradient; 2]) -> Gradient {
    let zero = builder.add(Node::constant(Interval::ZERO));
    let mut slopes: BTreeMap<usize, [Id; 2]> = BTreeMap::new();
    for (branch, gradient) in branches.iter().enumerate() {
        for &(variable, slope) in gradient {
            slopes.entry(variable).or_insert([zero; 2])[branch] = slope;
        }
    }
    let chosen =
        |(variable, [a, b]): (usize, [Id; 2])| (variable, builder.add(Node::If(test, a, b)));
    slopes.into_iter().map(chosen).collect()
}

/// The derivative of `node`, which is `itself` in `builder`, in each of its operands but an exponent.
fn partials(builder: &mut Builder, node: &Node, itself: Id, kink_slope: Id) -> Vec<Id> {
    let less_one = |builder: &mut Builder, id: Id| {
        builder.add(Node::Sum(-Interval::ONE, vec![(Interval::ONE, id)]))
    };
    let of_power = |builder: &mut Builder, base: Id, exponent: Id| {
        let lower = less_one(builder, exponent);
        let power = builder.add(Node::Power(base, lower));
        builder.add(Node::Product(exponent, power))
    };
    let constant = |builder: &mut Builder, value: Interval| builder.add(Node::constant(value));
    match *node {
        Node::Variable(_) | Node::If(..) => Vec::new(),
        Node::Sum(_, ref terms) => terms
            .iter()
            .map(|&(factor, _)| constant(builder, factor))
            .collect(),
        Node::Product(a, b) => vec![b, a],
        Node::Power(base, exponent) => vec![of_power(builder, base, exponent)],
        Node::Max(..) => {
            let rest = Node::Sum(Interval::ONE, vec![(-Interval::ONE, kink_slope)]);
            vec![kink_slope, builder.add(rest)]
        }
        Node::Apply(function, a) => vec![match function {
            Function::Abs => kink_slope,
            Function::EXP => itself,
            Function::LOG => builder.add(Node::Apply(Function::Power(-1), a)),
            Function::XLogX => {
                let log = builder.add(Node::Apply(Function::LOG, a));
                builder.add(Node::Sum(Interval::ONE, vec![(Interval::ONE, log)]))
            }
            Function::Power(n) => {
                let exponent = constant(builder, Interval::point(f64::from(n)));
                of_power(builder, a, exponent)
            }
            Function::RealPower(p) => {
                let exponent = constant(builder, p);
                of_power(builder, a, exponent)
            }
            // The conditions are used only away from the jumps.
            Function::Call(_) if node.is_kink() => constant(builder, Interval::ZERO),
            Function::Call(function) => builder.add(Node::Apply(Function::SlopeOf(function), a)),
            Function::SlopeOf(_) | Function::Pinned(..) => constant(builder, Interval::ALL),
        }],
    }
}
