//! A game with each cost, and each constraint of the leader's, as one flat sum, so that its terms can be told apart.

use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::formulas::Formulas;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;
use crate::numeric::UnionFind;
use std::ops::Range;

pub(super) type Terms<'a> = &'a [(Interval, Id)];

pub(super) struct Flat {
    /// It holds the nodes, the variables' ranges and the best point.
    pub problem: Problem,
    /// The leader first.
    pub players: Vec<FlatPlayer>,
}

pub(super) struct FlatPlayer {
    pub own: Range<usize>,
    pub cost: Id,
    pub rows: Vec<Constraint>,
}

impl Flat {
    /// `None` if it is too large.
    pub fn new(formulas: &Formulas, point: &[f64]) -> Option<Self> {
        let players = &formulas.players;
        let roots: Vec<Id> = players
            .iter()
            .flat_map(|player| player.roots.clone())
            .collect();
        let mut builder = Builder::new(point.len());
        let copies = builder.import(&formulas.nodes, &roots, |id| match formulas.nodes[id] {
            Node::Variable(index) => Some(Leaf::Variable(index)),
            _ => None,
        });
        // Every root is listed as a constraint, which keeps it through the renumbering.
        let mut copies = copies.into_iter();
        let mut listed = Vec::new();
        for (index, player) in players.iter().enumerate() {
            let equalities = [false].iter().chain(&player.equalities);
            for (place, (&is_equality, copy)) in equalities.zip(&mut copies).enumerate() {
                let node = if place == 0 || index == 0 {
                    builder.flattened(copy)
                } else {
                    copy
                };
                listed.push(Constraint::new(node, is_equality));
            }
        }
        let domain = players
            .iter()
            .flat_map(|player| player.bounds.clone())
            .collect();
        let problem = builder.finish(listed[0].node, listed, domain, point.to_vec())?;
        let problem = problem.with_wholes(|k| formulas.is_whole[k]);
        let mut first = 0;
        let players = players.iter().map(|player| {
            let own_roots = &problem.constraints[first..first + player.roots.len()];
            first += own_roots.len();
            FlatPlayer {
                own: player.first_variable..player.first_variable + player.bounds.len(),
                cost: own_roots[0].node,
                rows: own_roots[1..].to_vec(),
            }
        });
        Some(Self {
            players: players.collect(),
            problem,
        })
    }

    /// The constant and the terms of a cost, or of a constraint of the leader's.
    pub fn sum(&self, root: Id) -> (Interval, Terms<'_>) {
        match &self.problem.nodes[root] {
            Node::Sum(constant, terms) => (*constant, terms),
            _ => unreachable!("a flat root is a sum"),
        }
    }

    pub fn names_any(&self, node: Id, variables: &Range<usize>) -> bool {
        self.problem
            .support(node)
            .iter()
            .any(|k| variables.contains(k))
    }

    /// The terms of a player's cost that matter: all of the leader's, and those that a follower can change.
    pub fn live_terms(&self, player: usize) -> impl Iterator<Item = (Interval, Id)> {
        let FlatPlayer { own, cost, .. } = &self.players[player];
        let terms = self.sum(*cost).1.iter().copied();
        terms.filter(move |&(_, id)| player == 0 || self.names_any(id, own))
    }

    /// The sets of variables that share no term and no constraint, if `is_shared` constraints of the leader's tie
    /// only the variables within each of their terms.
    pub fn components(&self, is_shared: impl Fn(&Constraint) -> bool) -> Vec<Vec<usize>> {
        let mut links = UnionFind::new(self.problem.dimension());
        let mut link = |node: Id| {
            let support = self.problem.support(node).iter().copied();
            support.reduce(|a, b| links.union(a, b));
        };
        for (index, player) in self.players.iter().enumerate() {
            self.live_terms(index).for_each(|(_, id)| link(id));
            for row in &player.rows {
                if index == 0 && is_shared(row) {
                    self.sum(row.node).1.iter().for_each(|&(_, id)| link(id));
                } else {
                    link(row.node);
                }
            }
        }
        links.into_sets()
    }

    /// The degree of `root` as a polynomial in the `chosen` variables, up to 2, which also stands for no polynomial.
    pub fn degree(&self, root: Id, chosen: &Range<usize>) -> u8 {
        let mut degrees: Vec<u8> = Vec::with_capacity(root + 1);
        for node in &self.problem.nodes[..=root] {
            let highest = node.operands().map(|id| degrees[id]).max().unwrap_or(0);
            degrees.push(match *node {
                Node::Variable(k) => u8::from(chosen.contains(&k)),
                Node::Sum(..) => highest,
                Node::Product(a, b) => (degrees[a] + degrees[b]).min(2),
                _ => 2 * highest.min(1),
            });
        }
        degrees[root]
    }
}
