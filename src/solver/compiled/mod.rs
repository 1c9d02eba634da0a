//! The game's tapes: data, and no algorithm.

mod aggregates;
mod follower;
mod kkt;
mod leader;
mod mpec;
mod own_part;
mod point;
mod recourse;
mod scale;
mod weights;

pub(super) use aggregates::{AggregateBuffers, Aggregates};
pub(super) use follower::Follower;
pub(super) use kkt::{Complementarity, Differentiated, Input, Kkt, Role};
pub(super) use leader::Leader;
pub(super) use mpec::Mpec;
pub(super) use point::Point;
pub(super) use recourse::Recourse;
pub(super) use scale::{Measure, compile, follower_tolerances, measure, small_move};
pub(crate) use weights::weights;

use crate::formula::Tape;
use crate::game::Game;

/// Immutable, and shared by every thread and every run of one game.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub game: Game,
    pub leader: Leader,
    pub recourse: Option<Recourse>,
    pub aggregates: Aggregates,
    pub followers: Vec<Follower>,
    /// The followers' costs, as the game has them.
    costs: Tape,
    /// The equilibrium conditions of each of the game's groups.
    pub groups: Vec<Kkt>,
    pub mpec: Mpec,
}

impl Compiled {
    pub fn new(game: &Game) -> Self {
        let leader = Leader::new(game);
        let mut graph = game.graph().clone();
        let aggregates = Aggregates::new(game, &mut graph);
        let followers = Follower::all(game, &mut graph, &aggregates);
        let groups: Vec<_> = game
            .groups()
            .iter()
            .map(|group| Kkt::new(game, &mut graph, &aggregates, &followers, group))
            .collect();
        let mpec = Mpec::new(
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
            recourse: Recourse::new(game, &mut graph, &leader.space, &leader.weights),
            leader,
            aggregates,
            followers,
            costs,
            groups,
            mpec,
        }
    }

    /// A point with the leader at `x` and the followers nowhere in particular.
    pub fn blank_point(&self, x: &[f64]) -> Point {
        let of_followers = &self.game.variables()[x.len()..];
        let replies = of_followers
            .iter()
            .map(|variable| variable.extent.zoomed(0.5, 1.0));
        Point::new(x, replies, self.mpec.slot_count)
    }

    /// The point with all of the game's `variables`, and no multipliers.
    pub fn point_at(&self, variables: &[f64]) -> Point {
        let (x, replies) = variables.split_at(self.leader.space.len());
        Point::new(x, replies.iter().copied(), self.mpec.slot_count)
    }

    /// How much each of the followers with these `indices` may gain at `point`.
    pub fn tolerances(&self, indices: &[usize], point: &[f64]) -> Vec<f64> {
        let followers = indices.iter().map(|&index| &self.followers[index]);
        follower_tolerances(&self.game, &self.aggregates, followers, point)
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
}
