//! Splits a problem into parts that share no term of the cost and no constraint. Their gains add up.

use super::builder::{Builder, Leaf};
use super::node::{Id, Node};
use super::{Constraint, Problem};
use crate::interval::Interval;
use crate::numeric::UnionFind;

pub(in crate::certify) struct Block {
    /// Its variables among the whole problem's.
    pub variables: Vec<usize>,
    pub problem: Problem,
}

#[derive(Clone, Default)]
struct Members {
    variables: Vec<usize>,
    terms: Vec<(Interval, Id)>,
    constraints: Vec<Constraint>,
}

/// `None` if the problem does not fall apart.
pub(in crate::certify) fn blocks(problem: &Problem) -> Option<Vec<Block>> {
    let Node::Sum(Interval::ZERO, terms) = &problem.nodes[problem.cost] else {
        return None;
    };
    let mut links = UnionFind::new(problem.dimension());
    for node in terms
        .iter()
        .map(|&(_, id)| id)
        .chain(problem.constraints.iter().map(|constraint| constraint.node))
    {
        for pair in problem.support(node).windows(2) {
            links.union(pair[0], pair[1]);
        }
    }
    let mut sets = vec![Members::default(); problem.dimension()];
    let mut set_of = |node: Id| {
        problem
            .support(node)
            .first()
            .map(|&variable| links.find(variable))
    };
    for variable in 0..problem.dimension() {
        sets[set_of(variable)?].variables.push(variable);
    }
    for &term in terms {
        sets[set_of(term.1)?].terms.push(term);
    }
    for &constraint in &problem.constraints {
        sets[set_of(constraint.node)?].constraints.push(constraint);
    }
    sets.retain(|set| !set.variables.is_empty());
    if sets.len() < 2 {
        None
    } else {
        sets.into_iter().map(|set| block(problem, set)).collect()
    }
}

fn block(
    whole: &Problem,
    Members {
        variables,
        terms,
        constraints,
    }: Members,
) -> Option<Block> {
    let mut builder = Builder::new(variables.len());
    let roots: Vec<Id> = terms
        .iter()
        .map(|&(_, id)| id)
        .chain(constraints.iter().map(|c| c.node))
        .collect();
    let copies = builder.import(&whole.nodes, &roots, |id| {
        variables.binary_search(&id).ok().map(Leaf::Variable)
    });
    let (new_terms, new_constraints) = copies.split_at(terms.len());
    let terms = terms
        .iter()
        .zip(new_terms)
        .map(|(&(factor, _), &id)| (factor, id))
        .collect();
    let cost = builder.add(Node::Sum(Interval::ZERO, terms));
    let constraints = constraints
        .iter()
        .zip(new_constraints)
        .map(|(&old, &node)| Constraint { node, ..old })
        .collect();
    let (domain, point) = variables
        .iter()
        .map(|&variable| (whole.domain[variable], whole.point[variable]))
        .unzip();
    Some(Block {
        problem: builder
            .finish(cost, constraints, domain, point)?
            .with_wholes(|k| whole.is_whole(variables[k])),
        variables,
    })
}
