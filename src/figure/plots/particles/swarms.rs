//! The swarms of both levels, as plots of the list. `views.rs` draws them.

use super::views::follower_figure;
use crate::figure::plots::list::{Plot, PlotData, Reads};
use crate::figure::{Figure, Moment};
use crate::run::{FollowerView, Run, SharedGame, Slice, Terrain};
use crate::solver::{Executor, Frame};

pub(in crate::figure::plots) const LEADER: Plot = Plot {
    keys: &["swarm"],
    title: |game| match game.followers() {
        [] => "The swarm",
        _ => "Leader's swarm",
    },
    help: "Each dot is a particle: one move that is being tried, on the landscape of what every move is worth.",
    width: 400.0,
    applies_to: |game| game.shown().has_leaders_swarm,
    draw: |data| Vec::from_iter(leader(data)),
    ..Plot::SCENE
};

pub(in crate::figure::plots) const FOLLOWERS: Plot = Plot {
    keys: &["followers"],
    title: |game| game.shown().swarms_title,
    help: "A follower sees the others' moves, and has a swarm of its own to look for its best reply.",
    width: 480.0,
    applies_to: |game| !game.followers().is_empty(),
    reads: Reads::Replay,
    draw: followers,
    ..Plot::SCENE
};

/// The leader's landscape through `point`, at its finest. `None` for a leader with no variable.
pub(crate) fn leader_terrain(game: &SharedGame, point: &[f64]) -> Option<Terrain> {
    let slice = Slice::new(&game.game, 0, point, None)?.or_profile(&game.game);
    let mut finest = None;
    Terrain::of_leader(
        game.model(),
        &slice,
        &Executor::new(false),
        &mut |terrain| finest = Some(terrain),
    );
    finest
}

/// The result's first point, or else the swarm's last best.
pub(crate) fn final_point(run: &Run, last: &Frame) -> Vec<f64> {
    let solution = run
        .outcome
        .as_ref()
        .and_then(|outcome| outcome.solutions.first());
    solution.map_or_else(|| last.trace.best.clone(), |solution| solution.point())
}

fn leader(data: &PlotData) -> Option<Figure> {
    let run = data.curves.run;
    let last = run.frames().last()?;
    let terrain = leader_terrain(run.game_at(last.iteration), &final_point(run, last))?;
    Some(data.leader.on(&terrain, last.progress.best))
}

fn followers(data: &PlotData) -> Vec<Figure> {
    let Some(inside) = data.replay else {
        return Vec::new();
    };
    let solution = data
        .leader
        .outcome
        .and_then(|outcome| outcome.solutions.first());
    let better = solution.and_then(|solution| solution.deviation.as_ref());
    let figure = |follower: &FollowerView| {
        let last = follower.replay.traces.last().map(Moment::of);
        follower_figure(data.curves.run.game(), inside, follower, last, better)
    };
    inside.followers.iter().map(figure).collect()
}
