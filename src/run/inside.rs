//! Looking inside one leader particle: the followers' landscapes, and the swarms that searched them.

use super::work::{Failure, Job};
use super::{SharedGame, Slice, Terrain};
use crate::game::Method;
use crate::numeric::Score;
use crate::optimiser::off_line;
use crate::solver::{Executor, Model, Origin, Replay};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Inside {
    /// The leader's move and the followers' answer.
    pub variables: Vec<f64>,
    /// How the swarms were run.
    pub origin: Origin,
    pub followers: Vec<FollowerView>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FollowerView {
    pub terrain: Terrain,
    pub replay: Replay,
    /// Its payoff at the answer; `None` if it has no move to make.
    pub payoff: Option<f64>,
    /// How far its swarm's best was from the goal at each iteration: F, or the payoff still to gain.
    pub errors: Vec<Option<f64>>,
    /// The same at the end of the descent from there.
    pub descended_error: Option<f64>,
}

impl Inside {
    /// Surveys the `shown` followers at `variables`, and replays their swarms.
    pub fn new(
        model: &Model,
        variables: &[f64],
        origin: Origin,
        shown: Range<usize>,
        executor: &Executor,
    ) -> Self {
        let is_published = origin.settings.method == Method::Paper;
        let payoffs = model.follower_payoffs(variables);
        let view = |follower: usize| {
            let replay = model.replay(follower, variables, &origin, executor);
            let goal = if is_published {
                0.0
            } else {
                model.game.followers()[follower].sign * payoffs[follower]
            };
            let error = |score: &Score| score.feasible_cost().map(|cost| (cost - goal).abs());
            let errors = replay.bests.iter().map(error).collect();
            let descended_error = replay
                .descent
                .as_ref()
                .and_then(|descent| error(&descent.to_score));
            // The published method replies whether or not its reply is feasible.
            let payoff = (is_published || model.is_feasible_for(follower, variables))
                .then_some(payoffs[follower]);
            let slice = Slice::new(&model.game, follower + 1, variables, None)?;
            let slice = slice.steadied(&model.game, origin.key != Origin::BY_HAND);
            Some(FollowerView {
                terrain: Terrain::of_follower(model, &slice),
                replay,
                payoff,
                errors,
                descended_error,
            })
        };
        Self {
            variables: variables.to_vec(),
            origin,
            followers: shown.filter_map(view).collect(),
        }
    }

    /// Whether its swarms minimised F, and not the followers' own costs.
    pub fn is_published(&self) -> bool {
        self.origin.settings.method == Method::Paper
    }

    /// The followers' errors added up, at each iteration. A swarm that has stopped keeps its last.
    pub fn errors(&self) -> Vec<Option<f64>> {
        let length = self.followers.iter().map(|view| view.errors.len()).max();
        let total = |index: usize| {
            let error = |view: &FollowerView| *view.errors.get(index).or(view.errors.last())?;
            let total: Option<f64> = self.followers.iter().map(error).sum();
            total.filter(|total| total.is_finite())
        };
        (0..length.unwrap_or(0)).map(total).collect()
    }

    /// The running mean of those errors: the followers' off-line performance.
    pub fn off_line_errors(&self) -> Vec<Option<f64>> {
        let mut mean = 0.0;
        let mut count = 0;
        let next = |error: Option<f64>| {
            count += usize::from(error.is_some());
            mean = off_line(mean, count, error?);
            Some(mean)
        };
        self.errors().into_iter().map(next).collect()
    }

    /// The most iterations that any of its swarms shows.
    pub fn length(&self) -> usize {
        self.followers
            .iter()
            .map(|view| view.replay.traces.len())
            .max()
            .unwrap_or(0)
    }
}

/// The job of [`Inside::new`].
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct LookInside {
    pub game: SharedGame,
    pub variables: Vec<f64>,
    pub origin: Origin,
    pub shown: Range<usize>,
}

impl Job for LookInside {
    type Answer = Inside;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<(), Failure> {
        answer(Inside::new(
            self.game.model(),
            &self.variables,
            self.origin,
            self.shown.clone(),
            executor,
        ));
        Ok(())
    }
}
