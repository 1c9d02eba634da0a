//! Takes the outer functions off a cost. A norm, a CES or a Cobb–Douglas utility is not convex term by term, but it
//! ranks moves as something convex does: a sum of squares, of powers or of logarithms.

use crate::certify::problem::Problem;
use crate::certify::problem::builder::Builder;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;

/// Another cost and its cutoff: a move that costs at most `cutoff` has the other cost below that one.
/// `None` if there is nothing to take off.
pub(in crate::certify) fn unwrapped(problem: &Problem, cutoff: f64) -> Option<(Problem, f64)> {
    let mut whole = Enclosure::new(problem);
    whole.over(&problem.region())?;
    let mut inner = problem.cost;
    let mut allowed = Interval::at_most(cutoff);
    let mut is_changed = false;
    loop {
        match problem.nodes[inner] {
            Node::Sum(constant, ref terms) if terms.len() == 1 => {
                let (factor, a) = terms[0];
                allowed = whole.ranges[a].solving(factor, allowed - constant)?;
                inner = a;
            }
            Node::Apply(function, a) => {
                is_changed = true;
                allowed = function.preimage(whole.ranges[a], allowed)?;
                inner = a;
            }
            _ => break,
        }
    }
    let is_product = matches!(problem.nodes[inner], Node::Product(..)) && allowed.low > 0.0;
    let parts = match () {
        () if is_product => factors(problem, &whole.ranges, inner),
        () if is_changed => vec![(Interval::ONE, inner)],
        () => return None,
    };

    let mut here = Enclosure::new(problem);
    here.at(&problem.point)?;
    let sign = if here.ranges[inner].low > allowed.high {
        Interval::ONE
    } else {
        -Interval::ONE
    };
    let (weights, bases): (Vec<Interval>, Vec<Id>) = parts.into_iter().unzip();
    let problem = Builder::with_cost(problem, &bases, |builder, bases| {
        let mut term = |base: Id| {
            if is_product {
                builder.add(Node::Apply(Function::LOG, base))
            } else {
                base
            }
        };
        let terms = weights
            .iter()
            .zip(bases)
            .map(|(&weight, &base)| (sign * weight, term(base)))
            .collect();
        builder.add(Node::Sum(Interval::ZERO, terms))
    })?;
    let cutoff = (sign * if is_product { allowed.log()? } else { allowed })
        .high
        .next_up();
    cutoff.is_finite().then_some((problem, cutoff))
}

/// Exponents and bases whose powers multiply to `product`. Where that is positive, so is each base.
fn factors(problem: &Problem, ranges: &[Interval], product: Id) -> Vec<(Interval, Id)> {
    let mut pending = vec![(Interval::ONE, product)];
    let mut factors = Vec::new();
    while let Some((exponent, id)) = pending.pop() {
        // Shared nodes could otherwise be visited exponentially often.
        let has_room = factors.len() < problem.nodes.len();
        match problem.nodes[id] {
            Node::Product(a, b) if has_room && (ranges[a].low >= 0.0 || ranges[b].low >= 0.0) => {
                pending.extend([(exponent, a), (exponent, b)]);
            }
            Node::Apply(Function::RealPower(p), a) => pending.push((exponent * p, a)),
            Node::Apply(Function::Power(n), a) if ranges[a].low >= 0.0 => {
                pending.push((exponent * Interval::point(f64::from(n)), a));
            }
            _ => factors.push((exponent, id)),
        }
    }
    factors
}
