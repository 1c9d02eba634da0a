//! Reorders a sum so that its huge terms cancel before the others are added.

use super::{Binary, Expr, Graph, Node, Unary};

/// A term this many times another costs it a third of its digits.
const HUGE: f64 = 1e6;
/// A longer sum is left as it is. This also ends the walk where definitions share their terms many times over.
const MOST_TERMS: usize = 64;

struct Term {
    expr: Expr,
    is_negated: bool,
    /// Of its constant factor.
    size: f64,
}

impl Graph {
    /// `sum` with its huge terms first, if it has several. At z = 1, floats know `s + 1e15*z - 1e15` only to 0.1, and
    /// `1e15*z - 1e15 + s` exactly.
    pub fn huge_terms_first(&mut self, sum: Expr) -> Expr {
        let Some(mut terms) = self.terms(sum).filter(|_| !self.is_verbatim) else {
            return sum;
        };
        let sizes = || {
            terms
                .iter()
                .map(|term| term.size)
                .filter(|size| *size > 0.0)
        };
        let least = sizes().fold(f64::INFINITY, f64::min);
        if sizes().filter(|size| *size >= HUGE * least).count() < 2 {
            return sum;
        }
        terms.sort_by(|a, b| b.size.total_cmp(&a.size));
        let zero = self.number(0.0);
        terms.iter().fold(zero, |sum, term| match term.is_negated {
            true => self.sub(sum, term.expr),
            false => self.add(sum, term.expr),
        })
    }

    fn terms(&self, sum: Expr) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        let mut pending = vec![(sum, false)];
        while let Some((expr, is_negated)) = pending.pop() {
            let factor = match self.node(expr) {
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    pending.extend([(b, is_negated != (op == Binary::Sub)), (a, is_negated)]);
                    continue;
                }
                Node::Unary(Unary::Neg, a) => {
                    pending.push((a, !is_negated));
                    continue;
                }
                Node::Binary(Binary::Mul, a, b) => self.as_number(a).or(self.as_number(b)),
                _ => self.as_number(expr),
            };
            terms.push(Term {
                expr,
                is_negated,
                size: factor.map_or(1.0, f64::abs),
            });
            if terms.len() > MOST_TERMS {
                return None;
            }
        }
        Some(terms)
    }
}
