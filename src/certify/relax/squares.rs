//! Definite quadratic forms as sums of squares, by Lagrange's method: aᵀMa = Σ dᵢ (aᵢ + Σ lᵢⱼaⱼ)² over j > i.
//!
//! As written, `a^2 + a*b + b^2` seems negative on any box around zero, and a narrow well made of it bottomless.

use crate::certify::problem::builder::Builder;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;

/// A longer form gets so dense that its squares are enclosed worse than its terms.
const MOST_SQUARES: usize = 12;

/// Σ matrixᵢⱼ basesᵢ basesⱼ, and the other terms of the sum that holds it.
struct Form {
    bases: Vec<Id>,
    matrix: Vec<Vec<Interval>>,
    rest: Vec<(Interval, Id)>,
}

impl Form {
    /// `None` unless two of the squared bases are also multiplied together.
    fn of(nodes: &[Node], terms: &[(Interval, Id)]) -> Option<Self> {
        let base_of = |&(_, id): &(Interval, Id)| match nodes[id] {
            Node::Apply(Function::Power(2), base) => Some(base),
            _ => None,
        };
        let bases: Vec<Id> = terms.iter().filter_map(base_of).collect();
        (2..=MOST_SQUARES).contains(&bases.len()).then_some(())?;
        let place = |base: Id| bases.iter().position(|&known| known == base);
        let mut matrix = vec![vec![Interval::ZERO; bases.len()]; bases.len()];
        let mut rest = Vec::new();
        let mut is_coupled = false;
        for &(factor, id) in terms {
            let places = match nodes[id] {
                Node::Apply(Function::Power(2), a) => place(a).zip(place(a)),
                Node::Product(a, b) => place(a).zip(place(b)),
                _ => None,
            };
            let Some((i, j)) = places else {
                rest.push((factor, id));
                continue;
            };
            is_coupled |= i != j;
            matrix[i][j] += Interval::point(0.5) * factor;
            matrix[j][i] += Interval::point(0.5) * factor;
        }
        is_coupled.then_some(Self {
            bases,
            matrix,
            rest,
        })
    }

    /// Each dᵢ with the terms of what it squares; `None` unless all have one sign.
    fn squares(&self) -> Option<Vec<(Interval, Node)>> {
        let mut matrix = self.matrix.clone();
        let sign = Interval::point(matrix[0][0].low.signum());
        let mut squares = Vec::new();
        for i in 0..matrix.len() {
            let pivot_row = matrix[i].clone();
            ((sign * pivot_row[i]).low > 0.0).then_some(())?;
            let mut terms = vec![(Interval::ONE, self.bases[i])];
            for j in (i + 1..matrix.len()).filter(|&j| pivot_row[j] != Interval::ZERO) {
                let factor = pivot_row[j] * pivot_row[i].reciprocal();
                terms.push((factor, self.bases[j]));
                for (entry, &above) in matrix[j].iter_mut().zip(&pivot_row) {
                    *entry = *entry - factor * above;
                }
            }
            squares.push((pivot_row[i], Node::Sum(Interval::ZERO, terms)));
        }
        Some(squares)
    }
}

/// The same problem, with each definite form inside a function rewritten. `None` if there is none.
pub(in crate::certify) fn with_squares_completed(problem: &Problem) -> Option<Problem> {
    let mut is_inside = vec![false; problem.nodes.len()];
    for (id, node) in problem.nodes.iter().enumerate().rev() {
        if is_inside[id] || matches!(node, Node::Apply(..) | Node::Power(..)) {
            node.operands()
                .for_each(|operand| is_inside[operand] = true);
        }
    }
    let mut builder = Builder::new(problem.dimension());
    let mut copies: Vec<Id> = Vec::with_capacity(problem.nodes.len());
    let mut is_changed = false;
    for (node, is_inside) in problem.nodes.iter().zip(is_inside) {
        let mut copy = node.renumbered(|operand| copies[operand]);
        if let Node::Sum(constant, terms) = node
            && is_inside
            && let Some(form) = Form::of(&problem.nodes, terms)
            && let Some(squares) = form.squares()
        {
            let mut terms: Vec<_> = form
                .rest
                .iter()
                .map(|&(factor, id)| (factor, copies[id]))
                .collect();
            for (factor, base) in squares {
                let base = builder.add(base.renumbered(|operand| copies[operand]));
                terms.push((factor, builder.add(Node::Apply(Function::Power(2), base))));
            }
            copy = Node::Sum(*constant, terms);
            is_changed = true;
        }
        copies.push(builder.add(copy));
    }
    is_changed.then_some(())?;
    let copied = |row: &Constraint| Constraint {
        node: copies[row.node],
        ..*row
    };
    let rows = problem.constraints.iter().map(copied).collect();
    let completed = builder.finish(
        copies[problem.cost],
        rows,
        problem.domain.clone(),
        problem.point.clone(),
    )?;
    Some(completed.with_wholes_of(problem))
}
