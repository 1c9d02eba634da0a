//! Diagonal matrices d that lie below a Lagrangian's Hessian H all over a box: tᵀHt ≥ Σ dₖtₖ².
//!
//! H is a sum with one term for each nonlinear node. Where every term is positive semidefinite, which is what the
//! composition rules of convexity say, no matrix is needed. Otherwise the terms are added up and factored.

use crate::certify::problem::Problem;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::node::{Id, Node};
use crate::interval::Interval;

/// The shares of the Hessian's diagonal to hold back from its factor. What is held back is the curvature shown.
const HELD_BACK: [f64; 3] = [1e-2, 1e-7, 0.0];
/// A pivot below this share of its diagonal entry is rounding noise from a singular matrix.
const NEGLIGIBLE_PIVOT: f64 = 1e-13;
/// Interval operations allowed for adding up or factoring one Hessian: enough for 500 dense variables.
const MOST_WORK: usize = 130_000_000;

/// The Hessian is at least the sum of `weight` · (∇a ∇bᵀ + ∇b ∇aᵀ)/2 over these.
struct Term {
    weight: Interval,
    a: Id,
    b: Id,
}

pub(in crate::certify) struct Curvature<'a> {
    problem: &'a Problem,
    whole: &'a Enclosure<'a>,
    terms: Vec<Term>,
}

impl<'a> Curvature<'a> {
    /// Of a weighted sum of nodes without kinks, over the box that `whole` was differentiated on.
    /// `None` if it has no lower bound.
    pub fn new(
        problem: &'a Problem,
        whole: &'a Enclosure<'a>,
        weights: &[(Id, f64)],
    ) -> Option<Self> {
        let mut adjoints = vec![Interval::ZERO; problem.nodes.len()];
        weights
            .iter()
            .for_each(|&(node, weight)| adjoints[node] += Interval::point(weight));
        let mut terms = Vec::new();
        for (id, node) in problem.nodes.iter().enumerate().rev() {
            let adjoint = adjoints[id];
            let value = whole.ranges[id];
            if adjoint == Interval::ZERO || problem.is_affine[id] {
                continue;
            }
            node.partials(&whole.ranges, value, |operand, partial| {
                adjoints[operand] += adjoint * partial
            });
            match *node {
                Node::Apply(function, a) => {
                    // ∇a ∇aᵀ is positive semidefinite, so only the least weight matters.
                    let least = (adjoint * function.curvature(whole.ranges[a], value)).low;
                    terms.push(Term {
                        weight: Interval::point(least),
                        a,
                        b: a,
                    });
                }
                Node::Product(a, b) => terms.push(Term {
                    weight: adjoint + adjoint,
                    a,
                    b,
                }),
                Node::Power(..) | Node::If(..) => return None,
                Node::Variable(_) | Node::Sum(..) | Node::Max(..) => {}
            }
        }
        terms
            .iter()
            .all(|term| term.weight.is_finite())
            .then_some(Self {
                problem,
                whole,
                terms,
            })
    }

    /// Diagonals d with tᵀHt ≥ Σ dₖtₖ², the cheapest to find first.
    pub fn diagonals(&self) -> impl Iterator<Item = Vec<f64>> {
        let is_convex = |term: &Term| term.a == term.b && term.weight.low >= 0.0;
        let is_diagonal = |term: &Term| term.a == term.b && self.problem.support(term.a).len() == 1;
        let is_constant = |term: &Term| self.problem.is_affine[term.a];
        // A convex term may be left out: first all that couple variables, then those whose enclosure is wide.
        let sparse =
            move || self.sum(|term| !is_convex(term) || (is_diagonal(term) && is_constant(term)));
        let steady = move || self.sum(|term| !is_convex(term) || is_constant(term));
        let full = move || {
            self.sum(|_| true)
                .filter(|_| !self.terms.iter().all(is_constant))
        };
        let matrices = std::iter::once_with(sparse)
            .chain(std::iter::once_with(steady))
            .chain(std::iter::once_with(full));
        matrices.flatten().flat_map(|matrix| {
            HELD_BACK
                .into_iter()
                .map(move |share| matrix.diagonal_below(share))
        })
    }

    fn sum(&self, is_kept: impl Fn(&Term) -> bool) -> Option<Symmetric> {
        let kept = || self.terms.iter().filter(|term| is_kept(term));
        let pairs =
            |term: &Term| self.problem.support(term.a).len() * self.problem.support(term.b).len();
        if kept().map(pairs).fold(0, usize::saturating_add) > MOST_WORK {
            return None;
        }
        let mut rows = vec![Vec::new(); self.problem.dimension()];
        let half = Interval::point(0.5);
        for term in kept() {
            for (i, left) in self.whole.gradient(term.a) {
                for (j, right) in self
                    .whole
                    .gradient(term.b)
                    .take_while(|&(j, _)| term.a != term.b || j <= i)
                {
                    let product = match (term.a == term.b, i == j) {
                        (true, true) => left.square(),
                        (false, false) => half * left * right,
                        _ => left * right,
                    };
                    let row = &mut rows[i.max(j)];
                    let back = i.abs_diff(j);
                    if row.len() <= back {
                        row.resize(back + 1, Interval::ZERO);
                    }
                    row[back] += term.weight * product;
                }
            }
        }
        let is_bounded = rows.iter().all(|row| {
            row.iter().enumerate().all(|(back, entry)| match back {
                0 => entry.low.is_finite(),
                _ => entry.is_finite(),
            })
        });
        let work = rows
            .iter()
            .map(|row| row.len() * row.len())
            .fold(0, usize::saturating_add);
        (is_bounded && work <= MOST_WORK).then_some(Symmetric { rows })
    }
}

/// Each row from the diagonal back to its last entry that is not zero. A Cholesky factor has the same shape.
struct Symmetric {
    rows: Vec<Vec<Interval>>,
}

impl Symmetric {
    /// Cholesky's method, verified by Gershgorin's theorem. With an approximate factor L and R = H − LLᵀ in intervals,
    /// dᵢ = Rᵢᵢ − Σⱼ |Rᵢⱼ| sᵢ/sⱼ over j ≠ i, for any positive scales s. A poor factor weakens d and never falsifies it.
    ///
    /// The factor in `numeric` would not do: this one leaves room for each entry's width, and goes on past a pivot
    /// that fails, since an indefinite H still has a useful d.
    fn diagonal_below(&self, held_back: f64) -> Vec<f64> {
        let diagonal = |row: &Vec<Interval>| row.first().map_or(0.0, |entry| entry.low);
        let scales: Vec<f64> = self
            .rows
            .iter()
            .map(|row| diagonal(row).abs().sqrt())
            .collect();
        let scales: Vec<f64> = scales
            .into_iter()
            .map(|scale| if scale > 0.0 { scale } else { 1.0 })
            .collect();
        let radii = self.circles(&scales, |i, back| 0.5 * self.rows[i][back].width());
        let mut factor: Vec<Vec<f64>> = Vec::with_capacity(self.rows.len());
        for (i, row) in self.rows.iter().enumerate() {
            let mut own = vec![0.0; row.len()];
            for back in (1..row.len()).rev() {
                let other = &factor[i - back];
                let shared: f64 = own[back..]
                    .iter()
                    .zip(other)
                    .skip(1)
                    .map(|(a, b)| a * b)
                    .sum();
                let entry = other
                    .first()
                    .map_or(0.0, |pivot| (row[back].middle() - shared) / pivot);
                own[back] = if entry.is_finite() { entry } else { 0.0 };
            }
            let pivot = (1.0 - held_back) * diagonal(row)
                - radii[i].high
                - own.iter().map(|a| a * a).sum::<f64>();
            let is_coupled = row.len() > 1 || radii[i].high > 0.0 || self.is_named_later(i);
            if is_coupled && pivot > NEGLIGIBLE_PIVOT * diagonal(row).abs() {
                own.resize(row.len().max(1), 0.0);
                own[0] = pivot.sqrt();
            }
            factor.push(own);
        }
        let taken = |i: usize, back: usize| {
            let pairs = factor[i].iter().skip(back).zip(&factor[i - back]);
            pairs.fold(Interval::ZERO, |sum, (&a, &b)| {
                sum + Interval::point(a) * Interval::point(b)
            })
        };
        let circles = self.circles(&scales, |i, back| {
            (self.rows[i][back] - taken(i, back)).magnitude()
        });
        let rest =
            |i: usize| (Interval::point(diagonal(&self.rows[i])) - taken(i, 0) - circles[i]).low;
        (0..self.rows.len()).map(rest).collect()
    }

    fn is_named_later(&self, i: usize) -> bool {
        self.rows[i + 1..]
            .iter()
            .zip(1..)
            .any(|(row, back)| row.len() > back)
    }

    /// For each row, the sum of the `size`s off the diagonal, with the variables in units of their `scales`.
    fn circles(&self, scales: &[f64], size: impl Fn(usize, usize) -> f64) -> Vec<Interval> {
        let mut circles = vec![Interval::ZERO; self.rows.len()];
        for (i, row) in self.rows.iter().enumerate() {
            for back in 1..row.len() {
                let size = Interval::new(0.0, size(i, back));
                let ratio =
                    Interval::point(scales[i]) * Interval::point(scales[i - back]).reciprocal();
                circles[i] += size * ratio;
                circles[i - back] += size * ratio.reciprocal();
            }
        }
        circles
    }
}
