//! The paper's fitness for the followers: F = ‖Θ‖², over their moves and multipliers.

use crate::formula::{Condition, Expr, Graph, Tape, Unary};
use crate::game::{Extent, Game, Player};
use crate::solver::budgets::paper::LARGEST_MULTIPLIER;

/// F for one group of followers. A particle is each member's move, then the multipliers.
#[derive(Debug)]
pub(crate) struct Theta {
    pub tape: Tape,
    pub space: Vec<Extent>,
    /// The game's variables that a particle starts with.
    pub moves: Vec<usize>,
}

/// FB(a, b) = a + b − √(a² + b²)
fn fischer_burmeister(graph: &mut Graph, slack: Expr, multiplier: Expr) -> Expr {
    let squares = (
        graph.unary(Unary::Square, slack),
        graph.unary(Unary::Square, multiplier),
    );
    let (sum, square_sum) = (
        graph.add(slack, multiplier),
        graph.add(squares.0, squares.1),
    );
    let length = graph.unary(Unary::Sqrt, square_sum);
    graph.sub(sum, length)
}

/// A follower's constraints, then its finite bounds, each as the slack −g.
fn slacks(game: &Game, graph: &mut Graph, player: &Player) -> Vec<Condition> {
    let mut slacks: Vec<_> = player
        .conditions
        .iter()
        .map(|c| Condition {
            expr: graph.times(-1.0, c.expr),
            ..*c
        })
        .collect();
    for index in player.variables.clone() {
        let (variable, at) = (&game.variables()[index], graph.variable(index));
        let (low, high) = (graph.number(variable.low), graph.number(variable.high));
        let rooms = [
            (variable.low, graph.sub(at, low)),
            (variable.high, graph.sub(high, at)),
        ];
        slacks.extend(
            rooms
                .iter()
                .filter(|(bound, _)| bound.is_finite())
                .map(|&(_, expr)| Condition {
                    expr,
                    equality: false,
                }),
        );
    }
    slacks
}

impl Theta {
    pub fn new(game: &Game, group: &[usize]) -> Self {
        let mut graph = game.graph().clone();
        let members = || group.iter().map(|&follower| &game.followers()[follower]);
        let moves: Vec<usize> = members()
            .flat_map(|player| player.variables.clone())
            .collect();
        let mut space: Vec<Extent> = moves
            .iter()
            .map(|&index| game.variables()[index].extent)
            .collect();
        let mut inputs = moves.clone();
        let mut rows = Vec::new();
        for player in members() {
            let mut lagrangian = player.cost;
            for Condition {
                expr: slack,
                equality,
            } in slacks(game, &mut graph, player)
            {
                let slot = game.variables().len() + inputs.len();
                inputs.push(slot);
                space.push(Extent::new(
                    if equality { -LARGEST_MULTIPLIER } else { 0.0 },
                    LARGEST_MULTIPLIER,
                ));
                let multiplier = graph.variable(slot);
                let term = graph.mul(multiplier, slack);
                lagrangian = graph.sub(lagrangian, term);
                rows.push(if equality {
                    slack
                } else {
                    fischer_burmeister(&mut graph, slack, multiplier)
                });
            }
            rows.extend(graph.gradient(lagrangian, player.variables.clone()));
        }
        let mut fitness = graph.number(0.0);
        for row in rows {
            let square = graph.unary(Unary::Square, row);
            fitness = graph.add(fitness, square);
        }
        Self {
            tape: Tape::new(&graph, &[fitness], inputs),
            space,
            moves,
        }
    }
}
