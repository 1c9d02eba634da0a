//! Looking inside one leader particle: the followers' landscapes, and the swarms that searched them.

use super::{Slice, Terrain};
use crate::game::Method;
use crate::solver::{Crew, Model, Origin, Replay};
use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Inside {
    /// The leader's move and the followers' answer.
    pub variables: Vec<f64>,
    /// How the swarms were run, if any were.
    pub origin: Option<Origin>,
    pub followers: Vec<FollowerView>,
}

#[derive(Debug)]
pub(crate) struct FollowerView {
    pub terrain: Terrain,
    pub replay: Replay,
    /// Its payoff at the answer.
    pub payoff: f64,
    /// How far its swarm's best was from the goal at each iteration: F, or the payoff still to gain.
    pub errors: Vec<Option<f64>>,
}

impl Inside {
    /// Surveys the `shown` followers at `variables`, and replays their swarms if `origin` says how they ran.
    pub fn new(model: &Model, variables: &[f64], origin: Option<Origin>, shown: Range<usize>, crew: &Crew) -> Self {
        let payoffs = model.follower_payoffs(variables);
        let view = |follower: usize| {
            let replay = origin.map(|origin| model.replay(follower, variables, &origin, crew)).unwrap_or_default();
            let is_published = origin.is_some_and(|origin| origin.settings.method == Method::Paper);
            let goal = if is_published { 0.0 } else { model.game.followers()[follower].sign * payoffs[follower] };
            let errors = replay.bests.iter().map(|best| best.feasible_cost().map(|cost| (cost - goal).abs())).collect();
            let slice = Slice::new(&model.game, follower + 1, variables, None, 0)?;
            Some(FollowerView {
                terrain: Terrain::of_follower(model, &slice),
                replay,
                payoff: payoffs[follower],
                errors,
            })
        };
        Self { variables: variables.to_vec(), origin, followers: shown.filter_map(view).collect() }
    }

    /// The most iterations that any of its swarms shows.
    pub fn length(&self) -> usize {
        self.followers.iter().map(|view| view.replay.traces.len()).max().unwrap_or(0)
    }
}
