//! The players as they were written, and the game of one leader that the solver is given in their place.

use crate::formula::{Condition, Expr, Graph, Node, Tape};
use crate::game::player::Player;
use crate::game::spec::Order;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

/// What the order of play makes of a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Play {
    /// One leader, as written. A plain function is one too.
    #[default]
    Led,
    /// A Nash game. The solver gets every player as a follower, under a leader with nothing to choose or to gain.
    AtOnce,
    /// Several leaders. Each has a game of its own, from a [`Seat`]; the whole has them all as its one leader.
    InTurns,
    /// The solver gets the sum of all payoffs as a plain function.
    Together,
}

/// Every player with its families spelled out, whatever the order of play.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cast {
    /// The leaders, then the followers.
    pub players: Vec<Player>,
    pub leaders: usize,
    /// Every player's cost, made when first asked for.
    pub(in crate::game) costs: OnceLock<Tape>,
}

/// Whose turn it is among several leaders, and what they have all chosen so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Seat {
    pub leader: usize,
    /// Every leader's variables. The mover's own are not read.
    pub moves: Vec<f64>,
}

impl Cast {
    pub(super) fn new(players: Vec<Player>, leaders: usize) -> Self {
        Self {
            players,
            leaders,
            costs: OnceLock::new(),
        }
    }

    pub fn play(&self, order: Order) -> Play {
        let followers = self.players.len() - self.leaders;
        match (order, self.leaders) {
            (_, 1) if followers == 0 => Play::Led,
            (Order::Cooperative, _) => Play::Together,
            (Order::Simultaneous, _) | (_, 0) => Play::AtOnce,
            (_, 1) => Play::Led,
            // With nobody to reply, moving first changes nothing.
            _ if followers == 0 => Play::AtOnce,
            _ => Play::InTurns,
        }
    }

    /// The player who chooses a variable.
    pub fn owner(&self, variable: usize) -> usize {
        self.players
            .partition_point(|player| player.variables.end <= variable)
    }

    /// The first player who is a follower to the solver. All after it are too.
    pub fn first_follower(&self, play: Play) -> usize {
        match play {
            Play::Led | Play::InTurns => self.leaders,
            Play::AtOnce => usize::from(self.players[0].variables.is_empty()),
            Play::Together => self.players.len(),
        }
    }

    /// The solver's leader, and then its followers.
    pub(super) fn arranged(&self, graph: &mut Graph, play: Play) -> Vec<Player> {
        let (leading, following) = self.players.split_at(self.first_follower(play));
        let leader = match play {
            Play::Led => leading[0].clone(),
            Play::AtOnce => as_one("Leader", leading, -1.0, graph.number(0.0)),
            Play::InTurns => as_one("a leader", leading, leading[0].sign, leading[0].cost),
            Play::Together => {
                let costs = leading.iter().map(|player| player.cost);
                let total = costs.reduce(|a, b| graph.add(a, b));
                let all_minimise = leading.iter().all(|player| player.sign > 0.0);
                let sign = if all_minimise { 1.0 } else { -1.0 };
                as_one("All players", leading, sign, total.unwrap_or(leading[0].cost))
            }
        };
        std::iter::once(leader).chain(following.to_vec()).collect()
    }

    /// The mover and the followers, copied into `graph` with the other leaders' moves as numbers.
    pub(super) fn seated(&self, whole: &Graph, seat: &Seat, graph: &mut Graph) -> Vec<Player> {
        let own = self.players[seat.leader].variables.clone();
        let playing = || {
            let mover = &self.players[seat.leader];
            std::iter::once(mover).chain(&self.players[self.leaders..])
        };
        let roots: Vec<Expr> = playing().flat_map(Player::formulas).collect();
        let mut copies: HashMap<Expr, Expr> = HashMap::new();
        for expr in whole.reachable(&roots) {
            let copy = match whole.node(expr) {
                Node::Variable(variable) => match seat.place(&own, variable) {
                    Some(place) => graph.variable(place),
                    None => graph.number(seat.moves[variable]),
                },
                node => graph.rebuild(node, |operand| copies[&operand]),
            };
            copies.insert(expr, copy);
        }
        let copied = |condition: &Condition| Condition {
            expr: copies[&condition.expr],
            ..*condition
        };
        let mut players: Vec<Player> = Vec::new();
        for player in playing() {
            let first = players.last().map_or(0, |last| last.variables.end);
            players.push(Player {
                variables: first..first + player.variables.len(),
                cost: copies[&player.cost],
                conditions: player.conditions.iter().map(copied).collect(),
                ..player.clone()
            });
        }
        players
    }
}

impl Seat {
    /// Where a variable of the whole game stands in the mover's, whose `own` they are; `None` for another leader's.
    fn place(&self, own: &Range<usize>, variable: usize) -> Option<usize> {
        if own.contains(&variable) {
            return Some(variable - own.start);
        }
        Some(own.len() + variable.checked_sub(self.moves.len())?)
    }
}

/// One player with all the variables and constraints of `members`. A constraint that they share counts once.
fn as_one(name: &str, members: &[Player], sign: f64, cost: Expr) -> Player {
    let mut seen = HashSet::new();
    let conditions = members.iter().flat_map(|member| &member.conditions);
    Player {
        name: name.into(),
        variables: 0..members.last().map_or(0, |last| last.variables.end),
        sign,
        cost,
        conditions: conditions
            .filter(|condition| seen.insert((condition.expr, condition.equality)))
            .copied()
            .collect(),
    }
}
