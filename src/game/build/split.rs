//! Splits a game into independent parts, such as hours that share no term of any payoff and no constraint.
//!
//! Every payoff is then a sum over the parts, so the equilibria of the whole are the combinations of the parts' own.

use super::groups::groups;
use super::limits::WORK;
use crate::formula::{Binary, Condition, Expr, Graph, Node, Unary};
use crate::game::player::Player;
use crate::game::validated::Game;
use crate::numeric::UnionFind;
use std::collections::{BTreeMap, HashMap};

/// One part, as a game of its own. It is for searching only: it has no text, and its numbers are already rounded.
#[derive(Clone, Debug)]
pub(crate) struct SubGame {
    pub game: Game,
    /// Each of its variables among the whole game's, and each of its followers.
    pub variables: Vec<usize>,
    pub followers: Vec<usize>,
}

/// What one player has in one part.
#[derive(Default)]
struct Share {
    variables: Vec<usize>,
    terms: Vec<(f64, Expr)>,
    conditions: Vec<Condition>,
}

/// A part's shares, by player.
type Shares = BTreeMap<usize, Share>;

/// The game's parts; none unless the leader has variables in two of them.
pub(in crate::game) fn split(game: &Game) -> Vec<SubGame> {
    let parts = shares_of_parts(game.graph(), game.players());
    parts
        .into_iter()
        .map(|shares| sub_game(game, shares))
        .collect()
}

/// Whether a game that is too large as a whole falls apart, with each part, and the players' own problems together,
/// within the limit on work. Only they are ever differentiated.
pub(super) fn fits_in_parts(graph: &Graph, players: &[Player]) -> bool {
    let fits = |roots: &[Expr], unknowns: usize| {
        graph.reachable(roots).len().saturating_mul(unknowns) <= WORK.most
    };
    let part_fits = |shares: &Shares| {
        let unknowns = shares
            .values()
            .map(|share| share.variables.len() + share.conditions.len());
        fits(&roots_of(shares), unknowns.sum())
    };
    let own_work = |player: &Player| {
        graph.reachable(&player.formulas()).len()
            * (player.variables.len() + player.conditions.len())
    };
    let parts = shares_of_parts(graph, players);
    players.len() > 1
        && !parts.is_empty()
        && parts.iter().all(part_fits)
        && players.iter().map(own_work).sum::<usize>() <= WORK.most
}

fn roots_of(shares: &Shares) -> Vec<Expr> {
    let mut roots = Vec::new();
    for share in shares.values() {
        roots.extend(share.terms.iter().map(|&(_, term)| term));
        roots.extend(share.conditions.iter().map(|condition| condition.expr));
    }
    roots
}

/// `cost` as Σ factor · term, with sums opened inside constant factors too. Constant terms are left out.
fn terms_of(graph: &Graph, cost: Expr) -> Vec<(f64, Expr)> {
    let mut terms = Vec::new();
    // Users come after their operands, so the last one pending has its whole factor.
    let mut pending = BTreeMap::from([(cost, 1.0)]);
    while let Some((expr, factor)) = pending.pop_last() {
        let mut add =
            |operand: Expr, share: f64| *pending.entry(operand).or_insert(0.0) += share * factor;
        let number = |operand: Expr| graph.as_number(operand).filter(|value| value.is_normal());
        match graph.node(expr) {
            Node::Number(_) => {}
            Node::Unary(Unary::Neg, a) => add(a, -1.0),
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                add(a, 1.0);
                add(b, if op == Binary::Add { 1.0 } else { -1.0 });
            }
            Node::Binary(Binary::Mul, a, b) if let Some(value) = number(a) => add(b, value),
            Node::Binary(Binary::Mul, a, b) if let Some(value) = number(b) => add(a, value),
            Node::Binary(Binary::Div, a, b) if let Some(value) = number(b) => add(a, 1.0 / value),
            _ => terms.push((factor, expr)),
        }
    }
    terms.reverse();
    terms
}

fn shares_of_parts(graph: &Graph, players: &[Player]) -> Vec<Shares> {
    let terms: Vec<Vec<(f64, Expr)>> = players
        .iter()
        .map(|player| terms_of(graph, player.cost))
        .collect();
    let roots_of_player = |index: usize| {
        let conditions = players[index]
            .conditions
            .iter()
            .map(|condition| condition.expr);
        terms[index].iter().map(|&(_, term)| term).chain(conditions)
    };
    // One pass links all variables under a root, and notes one of them for each node.
    let mut links = UnionFind::new(players.iter().map(|player| player.variables.len()).sum());
    let mut named: Vec<Option<usize>> = vec![None; graph.len()];
    let roots: Vec<Expr> = (0..players.len()).flat_map(roots_of_player).collect();
    for expr in graph.reachable(&roots) {
        named[expr.index()] = match graph.node(expr) {
            Node::Variable(variable) => Some(variable),
            node => node
                .operands()
                .filter_map(|operand| named[operand.index()])
                .reduce(|a, b| links.union(a, b)),
        };
    }
    // A follower cannot play in a part where it has no variable, so what it has there joins its first one.
    for (index, follower) in players.iter().enumerate().skip(1) {
        let mut own: Vec<usize> = follower
            .variables
            .clone()
            .map(|variable| links.find(variable))
            .collect();
        own.sort_unstable();
        let foreign: Vec<usize> = roots_of_player(index)
            .filter_map(|root| named[root.index()])
            .filter(|&variable| own.binary_search(&links.find(variable)).is_err())
            .collect();
        for variable in foreign {
            links.union(variable, follower.variables.start);
        }
    }
    let mut parts: BTreeMap<usize, Shares> = BTreeMap::new();
    for (index, player) in players.iter().enumerate() {
        let mut part_of =
            |expr: Expr| links.find(named[expr.index()].unwrap_or(player.variables.start));
        for &(factor, term) in &terms[index] {
            share(&mut parts, part_of(term), index)
                .terms
                .push((factor, term));
        }
        for &condition in &player.conditions {
            share(&mut parts, part_of(condition.expr), index)
                .conditions
                .push(condition);
        }
        for variable in player.variables.clone() {
            share(&mut parts, links.find(variable), index)
                .variables
                .push(variable);
        }
    }
    let is_led = |shares: &&Shares| {
        shares
            .get(&0)
            .is_some_and(|share| !share.variables.is_empty())
    };
    if parts.values().filter(is_led).count() < 2 {
        return Vec::new();
    }
    parts.into_values().collect()
}

fn share(parts: &mut BTreeMap<usize, Shares>, part: usize, player: usize) -> &mut Share {
    parts.entry(part).or_default().entry(player).or_default()
}

fn sub_game(whole: &Game, mut shares: Shares) -> SubGame {
    shares.entry(0).or_default();
    let variables: Vec<usize> = shares
        .values()
        .flat_map(|share| share.variables.iter().copied())
        .collect();
    let mut graph = Graph::default();
    let mut copies: HashMap<Expr, Expr> = HashMap::new();
    for expr in whole.graph().reachable(&roots_of(&shares)) {
        let copy = match whole.graph().node(expr) {
            Node::Variable(variable) => {
                graph.variable(variables.partition_point(|&other| other < variable))
            }
            node => graph.rebuild(node, |operand| copies[&operand]),
        };
        copies.insert(expr, copy);
    }
    let mut players: Vec<Player> = Vec::new();
    for (&index, share) in &shares {
        let mut cost = graph.number(0.0);
        for (factor, term) in &share.terms {
            let term = graph.times(*factor, copies[term]);
            cost = graph.add(cost, term);
        }
        let copied = |condition: &Condition| Condition {
            expr: copies[&condition.expr],
            ..*condition
        };
        let first = players.last().map_or(0, |last| last.variables.end);
        players.push(Player {
            name: whole.players()[index].name.clone(),
            sign: whole.players()[index].sign,
            variables: first..first + share.variables.len(),
            cost,
            conditions: share.conditions.iter().map(copied).collect(),
        });
    }
    let parts = super::Parts {
        groups: groups(&graph, &players[1..]),
        variables: variables
            .iter()
            .map(|&variable| whole.variables()[variable].clone())
            .collect(),
        graph,
        players,
        ..super::Parts::without_text()
    };
    SubGame {
        game: Game::from_parts(parts),
        variables,
        followers: shares
            .keys()
            .filter_map(|player| player.checked_sub(1))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(leader: &str, constraint: &str) -> Vec<Vec<usize>> {
        let game = Game::parse(&format!(
            r#"(format: 2, name: "", leader: (variables: {{"p_t for t in 1..3": (0, 9)}}, objective: Maximize("{leader}")),
                followers: [(variables: {{"q_t for t in 1..3": (0, 9)}}, subject_to: ["{constraint}"],
                    objective: Maximize("7 + sum(t in 1..3, q_t*(t - p_t - q_t))/2"))])"#
        ));
        split(&game.unwrap())
            .into_iter()
            .map(|part| part.variables)
            .collect()
    }

    #[test]
    fn hours_are_apart_until_a_term_or_a_constraint_links_them() {
        let revenue = "-3*sum(t in 1..3, -p_t*q_t)";
        assert_eq!(parts(revenue, "q_1 <= 5"), [[0, 3], [1, 4], [2, 5]]);
        assert_eq!(
            parts(revenue, "q_1 + q_3 <= 5"),
            [vec![0, 2, 3, 5], vec![1, 4]]
        );
        assert!(parts("sum(t in 1..3, p_t*q_t)^2", "q_1 <= 5").is_empty());
    }
}
