//! Which followers name which.

use crate::formula::{Expr, Graph, Node};
use crate::game::player::Player;

/// The lowest follower known to be linked with `follower`.
fn root(links: &mut [usize], mut follower: usize) -> usize {
    while links[follower] != follower {
        links[follower] = links[links[follower]];
        follower = links[follower];
    }
    follower
}

fn link(links: &mut [usize], a: usize, b: usize) -> usize {
    let (a, b) = (root(links, a), root(links, b));
    links[a.max(b)] = a.min(b);
    a.min(b)
}

/// The connected parts of "names a variable of", by one pass over the graph: whoever uses a node names all below it.
pub(super) fn groups(graph: &Graph, followers: &[Player]) -> Vec<Vec<usize>> {
    let mut links: Vec<usize> = (0..followers.len()).collect();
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
                .reduce(|a, b| link(&mut links, a, b)),
        };
    }
    for (follower, formulas) in formulas.iter().enumerate() {
        for owner in formulas
            .iter()
            .filter_map(|formula| owners[formula.index()])
        {
            link(&mut links, follower, owner);
        }
    }
    let mut groups = vec![Vec::new(); followers.len()];
    for follower in 0..followers.len() {
        groups[root(&mut links, follower)].push(follower);
    }
    groups.retain(|group| !group.is_empty());
    groups
}
