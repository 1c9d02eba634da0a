//! Which followers name which.

use crate::formula::{Expr, Graph, Node};
use crate::game::player::Player;
use crate::numeric::UnionFind;

/// The connected parts of "names a variable of", by one pass over the graph: whoever uses a node names all below it.
pub(super) fn groups(graph: &Graph, followers: &[Player]) -> Vec<Vec<usize>> {
    let mut links = UnionFind::new(followers.len());
    let formulas: Vec<Vec<Expr>> = followers.iter().map(Player::formulas).collect();
    // For each node, one of the followers on whose variables it depends.
    let mut owners: Vec<Option<usize>> = vec![None; graph.len()];
    for expr in graph.reachable(&formulas.concat()) {
        owners[expr.index()] = match graph.node(expr) {
            Node::Variable(variable) => followers
                .partition_point(|follower| follower.variables.start <= variable)
                .checked_sub(1),
            node => node
                .operands()
                .filter_map(|operand| owners[operand.index()])
                .reduce(|a, b| links.union(a, b)),
        };
    }
    for (follower, formulas) in formulas.iter().enumerate() {
        for owner in formulas
            .iter()
            .filter_map(|formula| owners[formula.index()])
        {
            links.union(follower, owner);
        }
    }
    links.into_sets()
}
