//! The game's tapes: data, and no algorithm.

mod aggregates;
mod follower;
mod joint;
mod kkt;
mod leader;
mod scale;
mod weights;

pub(super) use aggregates::{AggregateBuffers, Aggregates};
pub(super) use follower::Follower;
pub(super) use joint::Joint;
pub(super) use kkt::{Input, Kkt, Pair, Role, multiplier_unit};
pub(super) use leader::Leader;
pub(super) use scale::{Measure, compile, measure, small_move};
pub(crate) use weights::weights;

use crate::formula::Tape;
use crate::game::Game;

/// Immutable, and shared by every thread and every run of one game.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub game: Game,
    pub leader: Leader,
    pub aggregates: Aggregates,
    pub followers: Vec<Follower>,
    /// The followers' costs, as the game has them.
    costs: Tape,
    /// The equilibrium conditions of each of the game's groups.
    pub groups: Vec<Kkt>,
    pub joint: Joint,
}

impl Compiled {
    pub fn new(game: &Game) -> Self {
        let (leader, mut graph) = (Leader::new(game), game.graph().clone());
        let aggregates = Aggregates::new(game, &mut graph);
        let followers = Follower::all(game, &mut graph, &aggregates);
        let groups: Vec<_> = game
            .groups()
            .iter()
            .map(|group| Kkt::new(game, &mut graph, &aggregates, &followers, group))
            .collect();
        let joint = Joint::new(
            game,
            &mut graph,
            &aggregates,
            &followers,
            &groups,
            &leader.weights,
        );
        let costs = compile(
            game,
            &graph,
            &game
                .followers()
                .iter()
                .map(|player| player.cost)
                .collect::<Vec<_>>(),
            [],
        );
        Self {
            game: game.clone(),
            leader,
            aggregates,
            followers,
            costs,
            groups,
            joint,
        }
    }

    /// A point with the leader at `x` and the followers nowhere in particular.
    pub fn blank_point(&self, x: &[f64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(self.joint.point_length);
        point.extend(x);
        point.extend(
            self.game.variables()[x.len()..]
                .iter()
                .map(|variable| variable.extent.zoomed(0.5, 1.0)),
        );
        point.resize(self.joint.point_length, 0.0);
        point
    }

    pub fn x<'a>(&self, point: &'a [f64]) -> &'a [f64] {
        &point[..self.leader.space.len()]
    }

    /// Each follower's cost at `point`, in its own units.
    pub fn follower_costs(&self, point: &[f64]) -> Vec<Measure> {
        measure(&self.game, &self.costs, &mut Default::default(), point)
    }

    /// The variable that has left for infinity in `point`, if one has.
    pub fn escaped(&self, point: &[f64]) -> Option<usize> {
        self.game
            .variables()
            .iter()
            .zip(point)
            .position(|(variable, &at)| variable.extent.has_escaped(at))
    }

    /// The game's own variables, without multipliers or sides.
    pub fn variables<'a>(&self, point: &'a [f64]) -> &'a [f64] {
        &point[..self.game.variables().len()]
    }
}
