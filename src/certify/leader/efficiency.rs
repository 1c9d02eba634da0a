//! A bound on the followers' total among the equilibria that tie for the leader.
//!
//! It is the leader's bound in another game, whose leader minimises the followers' summed cost and must keep its own.

use super::relaxation::Relaxation;
use super::search::CellSearch;
use super::{BestKnown, Scout};
use crate::certify::problem::formulas::Formulas;
use crate::certify::problem::node::Node;
use crate::game::Game;
use crate::interval::Interval;

/// A bound below the followers' summed cost at every equilibrium that costs the leader at most `most`. The scout's
/// best is in that sum.
pub(crate) fn bound_total(game: &Game, most: f64, budget: usize, scout: &mut dyn Scout) -> f64 {
    let Some(BestKnown { point, .. }) = scout.best().cloned() else {
        return f64::NEG_INFINITY;
    };
    let Formulas {
        mut nodes,
        mut players,
        is_whole,
        ..
    } = Formulas::of_all(game);
    let costs = players[1..]
        .iter()
        .map(|player| (Interval::ONE, player.roots[0]));
    nodes.push(Node::Sum(Interval::ZERO, costs.collect()));
    let leader = &mut players[0];
    nodes.push(Node::Sum(
        Interval::point(-most),
        vec![(Interval::ONE, leader.roots[0])],
    ));
    leader.roots[0] = nodes.len() - 2;
    leader.roots.push(nodes.len() - 1);
    leader.equalities.push(false);
    let formulas = Formulas::assembled(nodes, players, is_whole);
    Relaxation::new(&formulas, &point, budget).map_or(f64::NEG_INFINITY, |relaxation| {
        let mut search = CellSearch::new(&relaxation);
        search.add(search.root());
        search.run(budget, scout)
    })
}
