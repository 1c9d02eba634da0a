//! A cost with its polynomials in Horner's form. On an infinite range `y^4 - 2*y^2` is ∞ − ∞, and `y^2*(y^2 - 2)` is not.

use crate::certify::problem::Problem;
use crate::certify::problem::builder::Builder;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;
use std::collections::BTreeMap;

/// The same problem; `None` if every range is finite or the cost holds no polynomial.
pub(in crate::certify) fn with_nested_polynomials(problem: &Problem) -> Option<Problem> {
    let Node::Sum(constant, terms) = &problem.nodes[problem.cost] else {
        return None;
    };
    let mut polynomials: BTreeMap<Id, Vec<(i32, Interval)>> = BTreeMap::new();
    for &(factor, id) in terms {
        let (base, degree) = match problem.nodes[id] {
            Node::Apply(Function::Power(degree @ 2..), base) => (base, degree),
            _ => (id, 1),
        };
        polynomials.entry(base).or_default().push((degree, factor));
    }
    if polynomials.len() == terms.len() || problem.domain.iter().all(|range| range.is_finite()) {
        return None;
    }
    let bases: Vec<Id> = polynomials.keys().copied().collect();
    Builder::with_cost(problem, &bases, |builder, bases| {
        let terms = polynomials
            .into_values()
            .zip(bases)
            .map(|(terms, &base)| nested(builder, base, terms));
        let terms = terms.map(|id| (Interval::ONE, id)).collect();
        builder.add(Node::Sum(*constant, terms))
    })
}

fn nested(builder: &mut Builder, base: Id, mut terms: Vec<(i32, Interval)>) -> Id {
    terms.sort_by_key(|&(degree, _)| degree);
    let mut inner = builder.add(Node::constant(Interval::ZERO));
    while let Some((degree, factor)) = terms.pop() {
        let step = degree - terms.last().map_or(0, |&(lower, _)| lower);
        let step = builder.add(Node::constant(Interval::point(f64::from(step))));
        let power = builder.add(Node::Power(base, step));
        let bracket = builder.add(Node::Sum(factor, vec![(Interval::ONE, inner)]));
        inner = builder.add(Node::Product(power, bracket));
    }
    inner
}
