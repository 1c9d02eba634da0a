//! Long sums over followers, such as a market's total output, computed once for all who name them.
//!
//! Spelled out, each of n firms has a formula of length n. Here it names one number instead, the sum over the others,
//! which has a slot of its own in a point. That keeps an evaluation of all firms linear in n, and their Jacobian
//! sparse plus low rank.

use crate::formula::{Binary, Expr, Graph, Node, Scratch, Tape, Unary};
use crate::game::Game;
use crate::solver::budgets::aggregates::*;
use crate::solver::criteria::compile;
use std::collections::HashMap;

/// Whose variables a formula names, the leader's aside.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Nobody,
    One(usize),
    Several,
}

/// A sum with at most one term for each follower, which names no other follower.
#[derive(Debug)]
pub(crate) struct Sum {
    pub terms: Vec<Option<Expr>>,
    /// The follower who first named it. Its own term is not known until another does.
    unknown: Option<usize>,
}

/// One follower's view of one sum: all terms but its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Others {
    pub follower: usize,
    pub sum: usize,
}

#[derive(Debug)]
pub(crate) struct Aggregates {
    /// Each follower's cost and conditions, in terms of the slots.
    pub formulas: Vec<Vec<Expr>>,
    pub sums: Vec<Sum>,
    /// What each slot after the game's variables holds.
    pub slots: Vec<Others>,
    pub first_slot: usize,
    /// Every sum's term of every follower.
    tape: Tape,
}

/// One thread's working memory for [`Aggregates`].
#[derive(Debug, Default)]
pub(crate) struct AggregateBuffers {
    scratch: Scratch,
    others: Vec<f64>,
    point: Vec<f64>,
}

impl Aggregates {
    pub fn new(game: &Game, graph: &mut Graph) -> Self {
        let first_slot = game.variables().len();
        let mut finder = Finder {
            owners: owners(game, graph),
            graph,
            game,
            sums: Vec::new(),
            slots: Vec::new(),
        };
        let rewritten = |(follower, player): (usize, &crate::game::Player)| {
            let mut known = HashMap::new();
            player
                .formulas()
                .into_iter()
                .map(|expr| finder.rewrite(expr, follower, &mut known, DEEPEST))
                .collect()
        };
        let formulas = game.followers().iter().enumerate().map(rewritten).collect();
        let Finder { sums, slots, .. } = finder;
        let zero = graph.number(0.0);
        let terms: Vec<Expr> = sums
            .iter()
            .flat_map(|sum| &sum.terms)
            .map(|term| term.unwrap_or(zero))
            .collect();
        Self {
            formulas,
            sums,
            slots,
            first_slot,
            tape: compile(game, graph, &terms, []),
        }
    }

    /// The first place in a point after the slots.
    pub fn end(&self) -> usize {
        self.first_slot + self.slots.len()
    }

    /// The sum that a point's `slot` is a view of, if it holds an aggregate.
    pub fn sum_at(&self, slot: usize) -> Option<usize> {
        let others = self.slots.get(slot.checked_sub(self.first_slot)?)?;
        Some(others.sum)
    }

    /// The variables of `point`, followed by the slots. Asking again about the same variables costs only a comparison.
    pub fn completed<'a>(&self, buffers: &'a mut AggregateBuffers, point: &'a [f64]) -> &'a [f64] {
        if self.slots.is_empty() {
            return point;
        }
        let variables = &point[..self.first_slot];
        let differing = buffers
            .point
            .iter()
            .zip(variables)
            .fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits()));
        if buffers.point.is_empty() || differing != 0 {
            let count = self.formulas.len();
            self.tape.evaluate_at(&mut buffers.scratch, variables);
            buffers.others.resize(self.sums.len() * count, 0.0);
            for (sum, others) in buffers.others.chunks_exact_mut(count).enumerate() {
                sums_of_others(
                    |follower| self.tape.value(&buffers.scratch, sum * count + follower),
                    others,
                );
            }
            buffers.point.clear();
            buffers.point.extend(variables);
            buffers.point.extend(
                self.slots
                    .iter()
                    .map(|slot| buffers.others[slot.sum * count + slot.follower]),
            );
        }
        &buffers.point
    }

    /// `roots` with each slot spelled out again, as the terms before a follower's plus those after it.
    pub fn spelled_out(&self, graph: &mut Graph, roots: &[Expr]) -> Vec<Expr> {
        let zero = graph.number(0.0);
        let mut running = |terms: &mut dyn Iterator<Item = &Option<Expr>>| -> Vec<Expr> {
            terms
                .scan(zero, |sum, term| {
                    Some(std::mem::replace(
                        sum,
                        graph.add(*sum, term.unwrap_or(zero)),
                    ))
                })
                .collect()
        };
        let ends: Vec<_> = self
            .sums
            .iter()
            .map(|sum| {
                (
                    running(&mut sum.terms.iter()),
                    running(&mut sum.terms.iter().rev()),
                )
            })
            .collect();
        let mut new: HashMap<Expr, Expr> = HashMap::new();
        for expr in graph.reachable(roots) {
            let spelled = match graph.node(expr) {
                Node::Variable(slot) if (self.first_slot..self.end()).contains(&slot) => {
                    let Others { follower, sum } = self.slots[slot - self.first_slot];
                    graph.add(
                        ends[sum].0[follower],
                        ends[sum].1[self.formulas.len() - 1 - follower],
                    )
                }
                node => graph.rebuild(node, |operand| new[&operand]),
            };
            new.insert(expr, spelled);
        }
        roots.iter().map(|root| new[root]).collect()
    }
}

/// For each i, the sum of all terms but the i-th. Nothing is subtracted, and Kahan's method keeps long sums exact to an ulp.
fn sums_of_others(term: impl Fn(usize) -> f64, others: &mut [f64]) {
    let count = others.len();
    others.fill(0.0);
    for is_forwards in [true, false] {
        let mut sum = 0.0;
        let mut lost = 0.0;
        for index in (0..count).map(|step| if is_forwards { step } else { count - 1 - step }) {
            others[index] += sum;
            let added = term(index) - lost;
            let next = sum + added;
            lost = (next - sum) - added;
            sum = next;
        }
    }
}

/// Each node's owner; none at all where there are too few followers for a long sum.
fn owners(game: &Game, graph: &Graph) -> Vec<Owner> {
    let followers = game.followers();
    let mut owners = vec![Owner::Nobody; graph.len()];
    let roots: Vec<Expr> = followers
        .iter()
        .filter(|_| followers.len() > LONG_SUM)
        .flat_map(|player| player.formulas())
        .collect();
    for expr in graph.reachable(&roots) {
        owners[expr.index()] = match graph.node(expr) {
            Node::Variable(v) if game.leader().variables.contains(&v) => Owner::Nobody,
            Node::Variable(v) => {
                Owner::One(followers.partition_point(|player| player.variables.end <= v))
            }
            node => node.operands().map(|operand| owners[operand.index()]).fold(
                Owner::Nobody,
                |a, b| match (a, b) {
                    (Owner::Nobody, only) | (only, Owner::Nobody) => only,
                    _ if a == b => a,
                    _ => Owner::Several,
                },
            ),
        };
    }
    owners
}

struct Finder<'a> {
    game: &'a Game,
    graph: &'a mut Graph,
    owners: Vec<Owner>,
    sums: Vec<Sum>,
    slots: Vec<Others>,
}

impl Finder<'_> {
    /// `expr` as `follower` sees it, with a slot for each long sum over the others.
    fn rewrite(
        &mut self,
        expr: Expr,
        follower: usize,
        known: &mut HashMap<Expr, Expr>,
        depth: usize,
    ) -> Expr {
        if self.owners[expr.index()] != Owner::Several || depth == 0 {
            return expr;
        }
        if let Some(&new) = known.get(&expr) {
            return new;
        }
        let mut inner =
            |finder: &mut Self, operand: Expr| finder.rewrite(operand, follower, known, depth - 1);
        let new = match self.graph.node(expr) {
            Node::Binary(Binary::Add | Binary::Sub, ..) => {
                self.rewrite_sum(expr, follower, &mut inner)
            }
            Node::Unary(op, a) => {
                let a = inner(self, a);
                self.graph.unary(op, a)
            }
            Node::Binary(op, a, b) => {
                let a = inner(self, a);
                let b = inner(self, b);
                self.graph.binary(op, a, b)
            }
            Node::If(test, a, b) => {
                let [test, a, b] = [test, a, b].map(|operand| inner(self, operand));
                self.graph.choose(test, a, b)
            }
            Node::Number(_) | Node::Variable(_) => expr,
        };
        known.insert(expr, new);
        new
    }

    fn rewrite_sum(
        &mut self,
        expr: Expr,
        follower: usize,
        inner: &mut dyn FnMut(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let Some(summands) = self.summands(expr) else {
            return expr;
        };
        let other = |owners: &[Owner], summand: Expr| match owners[summand.index()] {
            Owner::One(owner) if owner != follower => Some(owner),
            _ => None,
        };
        let is_long = summands
            .iter()
            .filter(|(_, summand)| other(&self.owners, *summand).is_some())
            .count()
            >= LONG_SUM;
        let mut terms = vec![
            None;
            if is_long {
                self.game.followers().len()
            } else {
                0
            }
        ];
        let mut total = None;
        let mut is_changed = is_long;
        for (is_added, summand) in summands {
            let (sum, new) = match other(&self.owners, summand).filter(|_| is_long) {
                Some(owner) => (&mut terms[owner], summand),
                None => (&mut total, inner(self, summand)),
            };
            is_changed |= new != summand;
            let signed = if is_added {
                new
            } else {
                self.graph.unary(Unary::Neg, new)
            };
            *sum = Some(sum.map_or(signed, |sum| self.graph.add(sum, signed)));
        }
        let others = is_long.then(|| self.slot(terms, follower));
        let parts = total.into_iter().chain(others).filter(|_| is_changed);
        parts.reduce(|a, b| self.graph.add(a, b)).unwrap_or(expr)
    }

    /// What `expr` adds (true) and subtracts (false), unless sharing makes that far longer than the game.
    fn summands(&self, expr: Expr) -> Option<Vec<(bool, Expr)>> {
        let mut summands = Vec::new();
        let mut pending = vec![(true, expr)];
        while let Some((is_added, expr)) = pending.pop() {
            match self.graph.node(expr) {
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b)
                    if self.owners[expr.index()] == Owner::Several =>
                {
                    pending.extend([(is_added == (op == Binary::Add), b), (is_added, a)]);
                }
                _ if summands.len() > SUMMANDS_PER_VARIABLE * self.game.variables().len() => {
                    return None;
                }
                _ => summands.push((is_added, expr)),
            }
        }
        Some(summands)
    }

    /// The variable that stands for the sum of `terms`, which has none of `follower`'s.
    fn slot(&mut self, terms: Vec<Option<Expr>>, follower: usize) -> Expr {
        let is_same = |sum: &Sum| {
            (0..terms.len())
                .all(|j| j == follower || Some(j) == sum.unknown || sum.terms[j] == terms[j])
        };
        let sum = self
            .sums
            .iter()
            .position(is_same)
            .unwrap_or(self.sums.len());
        match self.sums.get_mut(sum) {
            Some(sum) => sum
                .unknown
                .take_if(|first| *first != follower)
                .into_iter()
                .for_each(|first| sum.terms[first] = terms[first]),
            None => self.sums.push(Sum {
                terms,
                unknown: Some(follower),
            }),
        }
        let others = Others { follower, sum };
        let slot = self
            .slots
            .iter()
            .rposition(|known| *known == others)
            .unwrap_or_else(|| {
                self.slots.push(others);
                self.slots.len() - 1
            });
        self.graph.variable(self.game.variables().len() + slot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sum_is_shared_however_it_is_written_and_keeps_every_value() {
        for (others, sums) in [
            ("sum(j in 1..n, q_j)", 1),
            ("sum(j in 1..n if j != i, j*q_j^1.5)", 1),
            ("sum(j in 1..n, q_j) - log(sum(j in 1..n, exp(x*q_j)))", 2),
        ] {
            let game = Game::parse(&format!(
                r#"(format: 2, name: "", constants: {{"n": 40}}, leader: (variables: {{"x": (0, 1)}}, objective: Minimize("x")),
                    followers: [(for: "i in 1..n", variables: {{"q_i": (0, 1)}}, objective: Minimize("q_i*(i - x - {others})"))])"#
            ))
            .unwrap();
            let mut graph = game.graph().clone();
            let aggregates = Aggregates::new(&game, &mut graph);
            assert_eq!(aggregates.sums.len(), sums, "{others}");
            let point = (0..41)
                .map(|v| f64::from(v * v % 17) / 17.0)
                .collect::<Vec<_>>();
            let mut buffers = Default::default();
            for (player, formulas) in game.followers().iter().zip(&aggregates.formulas) {
                assert!(graph.reachable(formulas).len() < 25);
                let roots = [
                    player.cost,
                    formulas[0],
                    aggregates.spelled_out(&mut graph, formulas)[0],
                ];
                let tape = Tape::new(&graph, &roots, []);
                let mut scratch = Scratch::default();
                tape.evaluate_at(&mut scratch, aggregates.completed(&mut buffers, &point));
                assert!([1, 2].iter().all(|&form| {
                    (tape.value(&scratch, form) - tape.value(&scratch, 0)).abs() < 1e-12
                }));
            }
        }
    }
}
