//! The size at which each variable matters, read from the formulas by dimensional analysis.
//!
//! Bounds cannot tell it, since users write generous ones. But terms that are added must be comparable, and so
//! must the argument of `exp` or `sin` and 1. Each such balance suggests a size, and the middle suggestion wins.
//! Rescaling a variable rescales its size; rescaling a formula, or adding a constant to a payoff, changes nothing.
//!
//! A payoff's summands need not be comparable, unless they share a variable: whoever sets it trades one against the
//! other. In `w*log(1 + b) - p*b` that is all that tells the size of the price p.

use crate::formula::{Binary, Expr, Function, Graph, Node, Unary};
use std::cell::LazyCell;
use std::collections::{BTreeSet, HashSet};

/// A size that is found lets the next be found from it. Longer chains than this fall back on their bounds.
const ROUNDS: usize = 8;
/// More suggestions than this no longer move the middle one.
const MOST_SUGGESTIONS: usize = 32;
/// The size of a variable of which nothing is known. Sizes from this to ten times this have the unit 1.
const ORDINARY: f64 = 3.0;

/// A size from a trade-off is rough, and overrules the bounds only if it differs from them by more than this factor.
const OVERRULING: f64 = 30.0;

/// The leading term of a formula in one variable v: e^`log_factor` · v^`degree`.
#[derive(Clone, Copy)]
struct Term {
    log_factor: f64,
    degree: f64,
    names_variable: bool,
}

impl Term {
    fn of_size(size: f64) -> Option<Self> {
        (size != 0.0 && size.is_finite()).then(|| Self {
            log_factor: size.abs().ln(),
            degree: 0.0,
            names_variable: false,
        })
    }

    fn power(self, exponent: f64) -> Self {
        Self {
            log_factor: exponent * self.log_factor,
            degree: exponent * self.degree,
            ..self
        }
    }

    fn times(self, other: Self) -> Self {
        let log_factor = self.log_factor + other.log_factor;
        let degree = self.degree + other.degree;
        Self {
            log_factor,
            degree,
            names_variable: self.names_variable || other.names_variable,
        }
    }

    /// The v at which the two are equal.
    fn balance(self, other: Self) -> Option<f64> {
        Some(((other.log_factor - self.log_factor) / (self.degree - other.degree)).exp())
            .filter(|v| v.is_normal())
    }
}

/// One of the terms that a payoff adds up.
struct Summand {
    expr: Expr,
    /// The number that it is multiplied by.
    factor: f64,
    variables: Vec<usize>,
}

/// Each only once, however often it is added.
fn summands(graph: &Graph, payoff: Expr) -> Vec<Summand> {
    let mut summands = Vec::new();
    let mut seen = HashSet::new();
    let mut open = vec![(payoff, 1.0)];
    while let Some((expr, factor)) = open.pop() {
        if !seen.insert(expr) {
            continue;
        }
        match linear_factor(graph, expr) {
            Some(own) => open.extend(graph.node(expr).operands().map(|it| (it, factor * own))),
            None => summands.push(Summand {
                expr,
                factor,
                variables: graph.variables_in(&[expr]),
            }),
        }
    }
    summands
}

/// What a node multiplies its operands by, sign aside, if it is linear in them.
fn linear_factor(graph: &Graph, expr: Expr) -> Option<f64> {
    match graph.node(expr) {
        Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => Some(1.0),
        Node::Binary(Binary::Mul, a, b) => graph.as_number(a).or(graph.as_number(b)),
        Node::Binary(Binary::Div, _, b) => graph.as_number(b).map(f64::recip),
        _ => None,
    }
}

struct Analysis<'a> {
    graph: &'a Graph,
    order: Vec<Expr>,
    /// The nodes of which each node is an operand.
    users: Vec<Vec<Expr>>,
    /// Each variable's node, if a formula names it.
    leaves: Vec<Option<Expr>>,
    /// Whether a node is only ever a summand of a payoff, to which any constant may be added.
    is_summand: Vec<bool>,
    /// How many terms that are not numbers stand in the longest sum that a node is part of.
    peers: Vec<usize>,
    sizes: Vec<Option<f64>>,
    /// Each node's size, or its leading term while a variable is in question. It is `None` where the node is zero, as
    /// the variables of unknown size are taken to be.
    terms: Vec<Option<Term>>,
}

/// Each variable's unit: the power of ten a little below its size. Erring low is safe, since a larger value
/// brings its own scale.
pub(super) fn units(
    graph: &Graph,
    payoffs: &[Expr],
    conditions: &[Expr],
    bounds: &[(f64, f64)],
) -> Vec<f64> {
    let mut analysis = Analysis::new(graph, payoffs, conditions, bounds.len());
    let largest = |v: usize| bounds[v].0.abs().max(bounds[v].1.abs());
    let from_bounds = |v: usize| {
        let ends = [bounds[v].0.abs(), bounds[v].1.abs()]
            .into_iter()
            .filter(|end| end.is_normal());
        ends.reduce(f64::min).unwrap_or(ORDINARY)
    };
    let sums = LazyCell::new(|| {
        payoffs
            .iter()
            .map(|&payoff| summands(graph, payoff))
            .collect::<Vec<_>>()
    });
    for _ in 0..ROUNDS {
        let unknown: Vec<usize> = (0..bounds.len())
            .filter(|&v| analysis.sizes[v].is_none())
            .collect();
        let Some(&least) = unknown
            .iter()
            .min_by(|&&a, &&b| from_bounds(a).total_cmp(&from_bounds(b)))
        else {
            break;
        };
        analysis.size_all_nodes();
        let mut found: Vec<(usize, f64)> = unknown
            .iter()
            .filter_map(|&v| Some((v, analysis.size_of(v, largest(v))?)))
            .collect();
        if found.is_empty() {
            let overrules =
                |&(v, size): &(usize, f64)| (size / from_bounds(v)).ln().abs() > OVERRULING.ln();
            let traded = |&v: &usize| Some((v, analysis.traded_size_of(v, &sums)?.min(largest(v))));
            found = unknown
                .iter()
                .filter(|&&v| largest(v) > 0.0)
                .filter_map(traded)
                .filter(overrules)
                .collect();
        }
        if found.is_empty() {
            analysis.sizes[least] = Some(from_bounds(least));
        }
        found
            .into_iter()
            .for_each(|(v, size)| analysis.sizes[v] = Some(size));
    }
    // A little is added, so that rounding does not put a size of exactly 30 on either side by chance.
    let unit = |size: f64| {
        10f64.powi(
            ((size / ORDINARY).log10() + 1e-6)
                .floor()
                .clamp(-90.0, 90.0) as i32,
        )
    };
    (0..bounds.len())
        .map(|v| unit(analysis.sizes[v].unwrap_or_else(|| from_bounds(v))))
        .collect()
}

impl<'a> Analysis<'a> {
    fn new(graph: &'a Graph, payoffs: &[Expr], conditions: &[Expr], variables: usize) -> Self {
        let order = graph.reachable(&[payoffs, conditions].concat());
        let mut is_summand = vec![true; graph.len()];
        conditions
            .iter()
            .for_each(|condition| is_summand[condition.index()] = false);
        let is_sum = |expr: Expr| {
            matches!(
                graph.node(expr),
                Node::Binary(Binary::Add | Binary::Sub, ..)
            )
        };
        let mut users = vec![Vec::new(); graph.len()];
        let mut leaves = vec![None; variables];
        for &expr in &order {
            for operand in graph.node(expr).operands() {
                users[operand.index()].push(expr);
            }
            if let Node::Variable(variable) = graph.node(expr) {
                leaves[variable] = Some(expr);
            }
        }
        let mut peers = vec![0usize; graph.len()];
        for &expr in &order {
            let of_operands = graph
                .node(expr)
                .operands()
                .map(|operand| peers[operand.index()])
                .fold(0, usize::saturating_add);
            peers[expr.index()] = if is_sum(expr) {
                of_operands
            } else {
                usize::from(graph.as_number(expr).is_none())
            };
        }
        for &expr in order.iter().rev() {
            for operand in graph
                .node(expr)
                .operands()
                .filter(|&operand| is_sum(expr) && is_sum(operand))
            {
                peers[operand.index()] = peers[operand.index()].max(peers[expr.index()]);
            }
            let is_linear = linear_factor(graph, expr).is_some();
            let stays_summand = is_linear && is_summand[expr.index()];
            graph
                .node(expr)
                .operands()
                .for_each(|operand| is_summand[operand.index()] &= stays_summand);
        }
        Self {
            graph,
            order,
            users,
            leaves,
            is_summand,
            peers,
            sizes: vec![None; variables],
            terms: vec![None; graph.len()],
        }
    }

    fn size_all_nodes(&mut self) {
        for &expr in &self.order {
            self.terms[expr.index()] = self.term(expr, None, &mut Vec::new());
        }
    }

    /// Replaces the nodes' sizes by their leading terms in `variable`, calls `read` with the sizes that those suggest for
    /// it, and puts the nodes' sizes back. It stops replacing after `most` suggestions.
    ///
    /// Only nodes that depend on `variable` are visited, operands first. Visiting all would cost the square of a game's size.
    fn with_terms_in<T>(
        &mut self,
        variable: usize,
        most: usize,
        read: impl FnOnce(&Self, Vec<f64>) -> T,
    ) -> T {
        let mut suggestions = Vec::new();
        let mut replaced = Vec::new();
        let mut pending: BTreeSet<Expr> = self.leaves[variable].into_iter().collect();
        while suggestions.len() < most
            && let Some(expr) = pending.pop_first()
        {
            replaced.push((expr, self.terms[expr.index()]));
            self.terms[expr.index()] = self.term(expr, Some(variable), &mut suggestions);
            pending.extend(&self.users[expr.index()]);
        }
        let result = read(self, suggestions);
        for (expr, term) in replaced {
            self.terms[expr.index()] = term;
        }
        result
    }

    /// The middle of the sizes that the formulas suggest for `variable`, and of its `largest` value.
    fn size_of(&mut self, variable: usize, largest: f64) -> Option<f64> {
        let mut suggestions = self.with_terms_in(variable, MOST_SUGGESTIONS, |_, found| found);
        suggestions.push(largest);
        suggestions.sort_by(f64::total_cmp);
        (suggestions.len() > 1 && largest > 0.0)
            .then(|| suggestions[(suggestions.len() - 1) / 2].min(largest))
    }

    /// The middle of the sizes at which a summand with `variable` matches one without it, with which it shares another.
    fn traded_size_of(&mut self, variable: usize, sums: &[Vec<Summand>]) -> Option<f64> {
        let trade_offs = |analysis: &Self, _| analysis.trade_offs(variable, sums);
        let mut suggestions = self.with_terms_in(variable, usize::MAX, trade_offs);
        suggestions.sort_by(f64::total_cmp);
        suggestions
            .get(suggestions.len().checked_sub(1)? / 2)
            .copied()
    }

    fn trade_offs(&self, variable: usize, sums: &[Vec<Summand>]) -> Vec<f64> {
        let term = |summand: &Summand| {
            Some(self.terms[summand.expr.index()]?.times(Term::of_size(summand.factor)?))
        };
        let names = |summand: &&Summand| summand.variables.contains(&variable);
        let mut suggestions = Vec::new();
        for sum in sums {
            for with in sum.iter().filter(names) {
                let shares =
                    |other: &&Summand| other.variables.iter().any(|v| with.variables.contains(v));
                let without = sum.iter().filter(|other| !names(other)).filter(shares);
                let sizes = without.filter_map(|other| term(with)?.balance(term(other)?));
                suggestions.extend(sizes.take(MOST_SUGGESTIONS - suggestions.len()));
            }
        }
        suggestions
    }

    fn term(
        &self,
        expr: Expr,
        variable: Option<usize>,
        suggestions: &mut Vec<f64>,
    ) -> Option<Term> {
        let of = |operand: Expr| self.terms[operand.index()];
        let one = Term {
            log_factor: 0.0,
            degree: 0.0,
            names_variable: false,
        };
        let mut pure_number = |argument: Option<Term>| {
            suggestions.extend(
                argument
                    .filter(|term| term.degree != 0.0)
                    .and_then(|term| term.balance(one)),
            );
            Some(Term {
                names_variable: argument.is_some_and(|term| term.names_variable),
                ..one
            })
        };
        match self.graph.node(expr) {
            Node::Number(bits) => Term::of_size(f64::from_bits(bits)),
            Node::Variable(v) if Some(v) == variable => Some(Term {
                degree: 1.0,
                names_variable: true,
                ..one
            }),
            Node::Variable(v) => Term::of_size(self.sizes[v]?),
            Node::Unary(Unary::Neg | Unary::Abs, a) => of(a),
            Node::Unary(Unary::Square, a) => Some(of(a)?.power(2.0)),
            Node::Unary(Unary::Power(n), a) => Some(of(a)?.power(f64::from(n))),
            Node::Unary(Unary::Sqrt, a) => Some(of(a)?.power(0.5)),
            // Which side of zero a formula is on says nothing of its size.
            Node::Unary(Unary::Call(Function::SIGN | Function::POSITIVE), a) => Some(Term {
                names_variable: of(a).is_some_and(|term| term.names_variable),
                ..one
            }),
            Node::If(_, a, b) => of(a).or(of(b)),
            Node::Unary(_, a) => pure_number(of(a)),
            Node::Binary(Binary::Mul, a, b) => Some(of(a)?.times(of(b)?)),
            Node::Binary(Binary::Div, a, b) => Some(of(a)?.times(of(b)?.power(-1.0))),
            Node::Binary(Binary::Pow, a, b) => match self.graph.as_number(b) {
                Some(exponent) => Some(of(a)?.power(exponent)),
                None => pure_number(of(b)),
            },
            Node::Binary(op, a, b) => {
                let Some((a, b)) = of(a).zip(of(b)) else {
                    return of(a).or(of(b));
                };
                let is_offset =
                    self.is_summand[expr.index()] && matches!(op, Binary::Add | Binary::Sub);
                if is_offset && a.names_variable != b.names_variable {
                    return Some(if a.names_variable { a } else { b });
                }
                if a.degree != b.degree {
                    // In a long sum the terms share what they are set against: n firms, one demand.
                    let share = -(self.peers[expr.index()].max(1) as f64).ln();
                    let shared = |term: Term| {
                        if term.names_variable {
                            term
                        } else {
                            term.times(Term {
                                log_factor: share,
                                ..one
                            })
                        }
                    };
                    suggestions.extend(shared(a).balance(shared(b)));
                }
                let leading = if (a.degree.abs(), a.log_factor) > (b.degree.abs(), b.log_factor) {
                    a
                } else {
                    b
                };
                Some(Term {
                    names_variable: a.names_variable || b.names_variable,
                    ..leading
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::game::Game;

    fn units(bounds: &str, leader: &str, follower: &str) -> Vec<f64> {
        let text = format!(
            r#"(format: 1, name: "", leader: (variables: {{"x": {bounds}}}, objective: Minimize("{leader}")),
                followers: [(variables: {{"y": {bounds}}}, objective: Minimize("{follower}"))])"#
        );
        Game::parse(&text)
            .unwrap()
            .variables()
            .iter()
            .map(|variable| variable.extent.unit)
            .collect()
    }

    #[test]
    fn units_come_from_the_formulas_and_not_from_generous_bounds() {
        for bounds in ["(0, 10)", "(-1e9, 1e9)", "(0, inf)"] {
            assert_eq!(
                units(bounds, "(x - 5)^2 + y + 1e12", "1e-9*(y^2/2 - x*y)"),
                [1.0, 1.0]
            );
        }
        assert_eq!(
            units("(0, inf)", "exp(-x/5e6)", "(y - 4e-8)^2"),
            [1e6, 1e-8]
        );
    }

    #[test]
    fn a_price_takes_its_size_from_what_the_buyer_trades_it_against() {
        for offset in ["0", "1e12"] {
            let buyer = format!("{offset} + x*y - 40*log(1 + y/5e6)");
            assert_eq!(units("(0, inf)", "-x*y", &buyer), [1e-6, 1e6]);
        }
    }

    #[test]
    fn formulas_without_a_scale_leave_it_to_the_bounds() {
        assert_eq!(units("(0, 5e-3)", "x*y", "y"), [1e-3, 1e-3]);
        assert_eq!(units("(-inf, inf)", "x^2", "y^2"), [1.0, 1.0]);
    }
}
