//! Small random games: every role and order, thresholds on constraints and bounds, and penalties up to 1e15.

use super::term::{NAMES, TABLE, Term, choice, grown, operation, pick, threshold, times};
use crate::game::Order;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Random;
use std::ops::Range;

/// Every variable runs from 0 to this.
pub const HIGH: f64 = 4.0;

pub struct Row {
    pub left: Term,
    pub right: Term,
    pub is_equality: bool,
}

pub struct Player {
    pub variables: Range<usize>,
    pub cost: Term,
    pub is_maximiser: bool,
    pub rows: Vec<Row>,
    /// If it has one, its one best reply is this formula in the leader's move, brought within its bounds.
    pub target: Option<Term>,
}

pub struct Sample {
    pub is_whole: Vec<bool>,
    pub players: Vec<Player>,
    pub leaders: usize,
    pub order: Order,
}

/// A linear formula that is 0 at a threshold, written in one of the ways that round differently.
fn sides(random: &mut Random, own: usize, count: usize) -> [Term; 2] {
    let variable = Term::Variable(own);
    let other = Term::Variable(random.random_range(0..count));
    let edge = threshold(random);
    let shifted = |term| operation("+", term, Term::Number(100.0));
    let sides = match random.random_range(0..6) {
        0 => [times(2.0, variable), times(2.0, edge)],
        1 => [times(3.0, variable), times(3.0, edge)],
        2 => [shifted(variable), shifted(edge)],
        3 => [operation("+", variable, other), edge],
        4 => [variable, operation("*", other, edge)],
        _ => [variable, edge],
    };
    let [left, right] = sides;
    if random.random_bool(0.5) {
        [left, right]
    } else {
        [right, left]
    }
}

fn weight(random: &mut Random) -> f64 {
    10f64.powi(random.random_range(3..=15))
}

fn penalised(random: &mut Random, cost: Term, own: usize, count: usize) -> Term {
    let [left, right] = sides(random, own, count);
    let excess = operation("-", left.clone(), right.clone());
    let hinge = operation("max", Term::Number(0.0), excess.clone());
    let squared = |term| operation("^", term, Term::Number(2.0));
    let weight = weight(random);
    let wall = match random.random_range(0..7) {
        0 => return choice(random, [left, right, Term::Number(weight), cost]),
        1 => squared(hinge),
        2 => squared(excess),
        3 => Term::Call("abs", Box::new(excess)),
        4 => operation(
            "*",
            Term::Variable(own),
            Term::Variable(random.random_range(0..count)),
        ),
        _ => hinge,
    };
    operation("+", cost, times(weight, wall))
}

impl Sample {
    pub fn new(random: &mut Random) -> Self {
        // The number of each player's variables, and how many of the players lead.
        let (sizes, leaders): (&[usize], usize) = pick(
            random,
            &[
                (&[1][..], 1),
                (&[2], 1),
                (&[1], 0),
                (&[1, 1], 1),
                (&[1, 1], 1),
                (&[1, 1], 1),
                (&[1, 1], 0),
                (&[1, 2], 1),
                (&[1, 1, 1], 1),
                (&[1, 1, 1], 2),
            ],
        );
        let count = sizes.iter().sum();
        let orders = [
            Order::Sequential,
            Order::Sequential,
            Order::Sequential,
            Order::Simultaneous,
            Order::Cooperative,
        ];
        let mut sample = Self {
            is_whole: (0..count).map(|_| random.random_bool(0.35)).collect(),
            players: Vec::new(),
            leaders,
            order: if sizes.len() > 1 {
                pick(random, &orders)
            } else {
                Order::Sequential
            },
        };
        for &size in sizes {
            let first = sample.players.last().map_or(0, |last| last.variables.end);
            let is_follower = leaders > 0 && sample.players.len() >= leaders;
            let player = match is_follower
                && size == 1
                && !sample.is_whole[first]
                && random.random_bool(0.5)
            {
                true => Self::tracker(random, first),
                false => sample.player(random, first..first + size),
            };
            sample.players.push(player);
        }
        sample
    }

    /// A follower with a closed form.
    fn tracker(random: &mut Random, own: usize) -> Player {
        let slope = times(pick(random, &[-1.0, -0.5, 1.0, 2.0]), Term::Variable(0));
        let target = operation("+", slope, threshold(random));
        let miss = operation("-", Term::Variable(own), target.clone());
        Player {
            variables: own..own + 1,
            cost: operation("^", miss, Term::Number(2.0)),
            is_maximiser: false,
            rows: Vec::new(),
            target: Some(target),
        }
    }

    fn player(&self, random: &mut Random, variables: Range<usize>) -> Player {
        let count = self.is_whole.len();
        let mut cost = grown(random, count, 3);
        for own in variables.clone() {
            let slope = times(pick(random, &[-2.0, -1.0, 0.5, 1.0]), Term::Variable(own));
            cost = operation("+", cost, slope);
        }
        let looked_up = random.random_range(0..count);
        if self.is_whole[looked_up] && random.random_bool(0.5) {
            cost = operation(
                pick(random, &["+", "*", "max"]),
                cost,
                Term::Entry(looked_up),
            );
        }
        let own = random.random_range(variables.clone());
        if random.random_bool(0.4) {
            let tested = Term::Variable(random.random_range(0..count));
            let parts = [
                tested,
                threshold(random),
                Term::Number(5.0),
                Term::Number(0.0),
            ];
            cost = operation("+", cost, choice(random, parts));
        }
        if random.random_bool(0.35) {
            cost = penalised(random, cost, own, count);
        }
        let rows = (0..pick(random, &[0, 0, 1, 1, 2])).map(|_| self.row(random, own));
        Player {
            rows: rows.collect(),
            variables,
            cost,
            is_maximiser: random.random_bool(0.5),
            target: None,
        }
    }

    fn row(&self, random: &mut Random, own: usize) -> Row {
        let count = self.is_whole.len();
        let [mut left, mut right] = sides(random, own, count);
        let switch = Term::Variable(random.random_range(0..count));
        let kind = random.random_range(0..10);
        match kind {
            0 | 1 => left = operation("+", Term::Variable(own), grown(random, count, 2)),
            2 => {
                let off = operation("-", Term::Number(HIGH), switch);
                right = operation("+", right, times(weight(random), off));
            }
            3 => {
                let weight = weight(random);
                left = operation("+", left, times(weight, switch));
                right = operation("+", right, Term::Number(weight * HIGH));
            }
            _ => {}
        }
        Row {
            left,
            right,
            is_equality: kind == 4,
        }
    }

    fn player_text(&self, player: &Player) -> String {
        let list = |items: Vec<String>| items.join(", ");
        let own = || player.variables.clone();
        let variables = list(
            own()
                .map(|it| format!(r#""{}": (0, {HIGH})"#, NAMES[it]))
                .collect(),
        );
        let wholes = own().filter(|it| self.is_whole[*it]);
        let wholes = list(wholes.map(|it| format!(r#""{}""#, NAMES[it])).collect());
        let objective = match player.is_maximiser {
            true => format!(r#"Maximize("-({})")"#, player.cost),
            false => format!(r#"Minimize("{}")"#, player.cost),
        };
        let row = |row: &Row| {
            format!(
                r#""{} {} {}""#,
                row.left,
                if row.is_equality { "=" } else { "<=" },
                row.right
            )
        };
        let rows = list(player.rows.iter().map(row).collect());
        format!(
            "(variables: {{{variables}}}, integers: [{wholes}], objective: {objective}, subject_to: [{rows}])"
        )
    }

    /// Its file, which does not hold the order.
    pub fn text(&self) -> String {
        let players: Vec<String> = self.players.iter().map(|it| self.player_text(it)).collect();
        let (leaders, followers) = players.split_at(self.leaders);
        let leaders = match leaders {
            [] => String::new(),
            [one] => format!("leader: {one},\n "),
            several => format!("leaders: [{}],\n ", several.join(",\n  ")),
        };
        let table: Vec<String> = (0..)
            .zip(TABLE)
            .map(|(k, it)| format!("\"v_{k}\": {it}"))
            .collect();
        let field = if self.leaders == 0 {
            "players"
        } else {
            "followers"
        };
        format!(
            "(format: 4, name: \"generated\", constants: {{{}}},\n {leaders}{field}: [{}])",
            table.join(", "),
            followers.join(",\n  ")
        )
    }
}
