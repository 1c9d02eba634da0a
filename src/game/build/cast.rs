//! The players as they were written, and the game of one leader that the solver is given in their place.

use crate::formula::{Expr, Graph, Tape};
use crate::game::player::Player;
use crate::game::spec::Order;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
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

/// What differs in how each way of playing is shown.
pub(crate) struct Presentation {
    /// Whether one swarm seeks one payoff, so that runs can be compared by it and a hand can take the swarm's place.
    pub has_one_goal: bool,
    /// Whether a leader's swarm has anything to choose.
    pub has_leaders_swarm: bool,
    /// Whether the leaders take turns, each with a swarm of its own.
    pub has_turns: bool,
    /// One who replies, and the titles of the panels that show them.
    pub mover: &'static str,
    pub swarms_title: &'static str,
    pub replies_title: &'static str,
    pub curves_title: &'static str,
    /// What makes a point efficient, and what is said of those that are not.
    pub efficiency: &'static str,
    pub set_aside: &'static str,
}

impl Play {
    pub fn presentation(self) -> Presentation {
        let led = Presentation {
            has_one_goal: true,
            has_leaders_swarm: true,
            has_turns: false,
            mover: "follower",
            swarms_title: "Followers' swarms",
            replies_title: "Followers' replies",
            curves_title: "Off-line performance",
            efficiency: "Of the equilibria that tie for the leader, those with the best total for the followers, and then the smallest gap.",
            set_aside: "As good for the leader, but set aside as not efficient",
        };
        match self {
            Self::Led => led,
            Self::AtOnce => Presentation {
                has_one_goal: false,
                has_leaders_swarm: false,
                mover: "player",
                swarms_title: "Players' swarms",
                replies_title: "Players' moves",
                efficiency: "Of the equilibria found, those with the best total, and then the smallest gap.",
                set_aside: "Equilibria too, but set aside as not efficient",
                ..led
            },
            Self::InTurns => Presentation {
                has_one_goal: false,
                has_turns: true,
                curves_title: "Leaders' progress",
                ..led
            },
            Self::Together => Presentation {
                efficiency: "Of the points found with the best total, those that split it most evenly.",
                set_aside: "The same total, split less evenly",
                ..led
            },
        }
    }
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
    /// Every leader's variables, at which the others are held. Empty to hold nobody.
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
                as_one(
                    "All players",
                    leading,
                    sign,
                    total.unwrap_or(leading[0].cost),
                )
            }
        };
        std::iter::once(leader).chain(following.to_vec()).collect()
    }

    /// As `arranged`, with the payoff and the constraints of one `leader` alone over all the leaders' variables.
    pub(super) fn led_by(&self, leader: usize) -> Vec<Player> {
        let mover = Player {
            variables: 0..self.players[self.leaders - 1].variables.end,
            ..self.players[leader].clone()
        };
        let followers = self.players[self.leaders..].iter().cloned();
        std::iter::once(mover).chain(followers).collect()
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
