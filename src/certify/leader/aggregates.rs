//! Long sums of variables, such as a market's total output, as variables of their own.
//!
//! Each firm's condition then ties its move to the total alone, so cutting the total's range narrows every firm's.

use crate::certify::problem::Problem;
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;
use std::collections::{BTreeMap, HashMap};

/// A shorter sum is cut as well by its own variables.
const LONG_SUM: usize = 3;
/// A sum is written in terms of an aggregate if no more than one in this many of its terms are left over.
const TERMS_PER_LEFTOVER: usize = 3;
/// A term of which this share is left over is only rounding.
const ROUNDING: f64 = 1e-12;

/// A constant plus a factor times each of some variables.
struct Affine {
    constant: Interval,
    factors: BTreeMap<usize, Interval>,
}

impl Affine {
    fn of(problem: &Problem, node: Id) -> Self {
        let mut form = Self {
            constant: Interval::ZERO,
            factors: BTreeMap::new(),
        };
        let mut pending = vec![(Interval::ONE, node)];
        while let Some((factor, id)) = pending.pop() {
            match &problem.nodes[id] {
                Node::Sum(constant, terms) => {
                    form.constant += factor * *constant;
                    pending.extend(terms.iter().map(|&(inner, id)| (factor * inner, id)));
                }
                _ => *form.factors.entry(id).or_default() += factor,
            }
        }
        form
    }

    /// The same as a multiple of `variable`, which equals the sum of `terms`, plus what is left. `None` if much is.
    /// Any multiple is valid, and the middle one of the terms' ratios cancels most of them.
    fn through(&self, variable: usize, terms: &[(f64, usize)]) -> Option<Node> {
        let ratio = |&(factor, k): &(f64, usize)| {
            self.factors
                .get(&k)
                .map_or(0.0, |own| own.middle() / factor)
        };
        let mut ratios: Vec<f64> = terms.iter().map(ratio).collect();
        ratios.sort_by(f64::total_cmp);
        let multiple =
            Interval::point(Some(ratios[ratios.len() / 2]).filter(|ratio| ratio.is_normal())?);
        let mut left = self.factors.clone();
        for &(factor, k) in terms {
            *left.entry(k).or_default() += -multiple * Interval::point(factor);
        }
        left.retain(|_, factor| *factor != Interval::ZERO);
        let counts = |(k, factor): &(&usize, &Interval)| {
            self.factors
                .get(k)
                .is_none_or(|own| factor.magnitude() > ROUNDING * own.magnitude())
        };
        (TERMS_PER_LEFTOVER * left.iter().filter(counts).count() <= self.factors.len())
            .then_some(())?;
        let terms = left.into_iter().map(|(k, factor)| (factor, k));
        Some(Node::Sum(
            self.constant,
            terms.chain([(multiple, variable)]).collect(),
        ))
    }
}

#[derive(Default)]
pub(super) struct Aggregates {
    /// The terms of each. They are numbered on from the problem's own variables.
    pub sums: Vec<Vec<(f64, usize)>>,
    /// Nodes of the problem, as sums of its variables and the aggregates.
    pub rewritten: HashMap<Id, Node>,
}

impl Aggregates {
    /// Only a sum inside a nonlinear formula becomes one, but any sum may use it.
    pub fn new(problem: &Problem) -> Self {
        let mut is_inside = vec![false; problem.nodes.len()];
        for node in problem
            .nodes
            .iter()
            .filter(|node| !matches!(node, Node::Sum(..)))
        {
            node.operands()
                .for_each(|operand| is_inside[operand] = true);
        }
        let is_long = |&id: &Id| problem.is_affine[id] && problem.support(id).len() >= LONG_SUM;
        let mut sums: Vec<Id> = (0..problem.nodes.len()).filter(is_long).collect();
        sums.sort_by_key(|&id| !is_inside[id]);
        let mut found = Self::default();
        for id in sums {
            let form = Affine::of(problem, id);
            let mut known = found.sums.iter().zip(problem.dimension()..);
            let mut node = known.find_map(|(terms, variable)| form.through(variable, terms));
            if node.is_none() && is_inside[id] && found.sums.len() < problem.dimension() {
                let terms = form.factors.iter().map(|(&k, factor)| (factor.middle(), k));
                let terms: Vec<_> = terms.filter(|(factor, _)| factor.is_normal()).collect();
                if terms.len() >= LONG_SUM {
                    node = form.through(problem.dimension() + found.sums.len(), &terms);
                    found.sums.push(terms);
                }
            }
            found.rewritten.extend(node.map(|node| (id, node)));
        }
        found
    }
}
