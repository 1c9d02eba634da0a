//! The game's tapes: data, and no algorithm.

mod follower;
mod joint;
mod kkt;
mod leader;
mod scale;
mod weights;

pub(super) use follower::Follower;
pub(super) use joint::Joint;
pub(super) use kkt::{Kkt, Pair, Role, multiplier_unit};
pub(super) use leader::Leader;
pub(super) use scale::{Measure, compile, measure, small_move};
pub(crate) use weights::weights;

use crate::game::Game;

/// Immutable, and shared by every thread and every run of one game.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub game: Game,
    pub leader: Leader,
    pub followers: Vec<Follower>,
    /// The equilibrium conditions of each of the game's groups.
    pub groups: Vec<Kkt>,
    pub joint: Joint,
}

impl Compiled {
    pub fn new(game: &Game) -> Self {
        let (leader, mut graph) = (Leader::new(game), game.graph().clone());
        let followers = Follower::all(game, &mut graph);
        let members = |group: &Vec<usize>| group.iter().map(|&follower| &followers[follower]).collect::<Vec<_>>();
        let groups: Vec<_> = game.groups().iter().map(|group| Kkt::new(game, &mut graph, &members(group))).collect();
        let joint = Joint::new(game, &mut graph, &followers, &groups, &leader.weights);
        Self { game: game.clone(), leader, followers, groups, joint }
    }

    /// A point with the leader at `x` and the followers nowhere in particular.
    pub fn blank_point(&self, x: &[f64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(self.joint.point_length);
        point.extend(x);
        point.extend(self.game.variables()[x.len()..].iter().map(|variable| variable.extent.zoomed(0.5, 1.0)));
        point.resize(self.joint.point_length, 0.0);
        point
    }

    pub fn x<'a>(&self, point: &'a [f64]) -> &'a [f64] {
        &point[..self.leader.space.len()]
    }

    /// Each follower's cost at `point`, in its own units.
    pub fn follower_costs(&self, point: &[f64]) -> Vec<Measure> {
        let cost = |follower: &Follower| {
            let Measure { value, noise, scale } =
                measure(&self.game, &follower.exact, &mut Default::default(), point)[0];
            Measure { value: value / follower.weight, noise: noise / follower.weight, scale: scale / follower.weight }
        };
        self.followers.iter().map(cost).collect()
    }

    /// The variable that has left for infinity in `point`, if one has.
    pub fn escaped(&self, point: &[f64]) -> Option<usize> {
        self.game.variables().iter().zip(point).position(|(variable, &at)| variable.extent.has_escaped(at))
    }

    /// The game's own variables, without multipliers or sides.
    pub fn variables<'a>(&self, point: &'a [f64]) -> &'a [f64] {
        &point[..self.game.variables().len()]
    }
}
