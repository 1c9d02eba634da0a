//! What of a run can be exported, and its plots.

use super::error::ExportError;
use crate::figure::{
    Curves, Figure, LeaderView, Moment, follower_curves, follower_figure, selection,
};
use crate::run::{Inside, Run, Slice, Terrain};
use crate::solver::{Executor, Frame, Solution};
use serde::{Deserialize, Serialize};

/// The most followers in one picture.
const MOST_FOLLOWERS: usize = 6;

/// Which table or plot of a run is exported.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
pub(crate) enum Subject {
    /// Best so far and off-line performance (.csv, or a plot)
    #[default]
    Curves,
    /// Every particle of every iteration (.csv)
    Particles,
    /// The efficient set and what was set aside (.csv)
    Solutions,
    /// The leader's swarm on its landscape
    Swarm,
    /// The leader's swarm in parallel coordinates
    Parallel,
    /// The followers' swarms on their landscapes
    Followers,
    /// The followers' progress
    FollowerCurves,
    /// The selection probabilities
    Selection,
    /// The diversity of the leader's swarm
    Diversity,
}

/// The leader's landscape through `point`, at its finest. `None` for a leader with no variable.
pub(super) fn leader_terrain(run: &Run, point: &[f64]) -> Option<Terrain> {
    let slice = Slice::new(run.game(), 0, point, None)?;
    let mut finest = None;
    Terrain::of_leader(
        run.recipe.game.model(),
        &slice,
        &Executor::new(false),
        &mut |terrain| finest = Some(terrain),
    );
    finest
}

/// The result's first point, or else the swarm's last best.
pub(super) fn final_point(run: &Run, last: &Frame) -> Vec<f64> {
    let solution = run
        .outcome
        .as_ref()
        .and_then(|outcome| outcome.solutions.first());
    solution.map_or_else(|| last.trace.best.clone(), |solution| solution.point())
}

pub(super) fn last_frame(run: &Run) -> Result<&Frame, ExportError> {
    Ok(run.frames().last().ok_or(ExportError::NoIterations)?)
}

/// A plot of the end of `run`.
pub(super) fn figures(run: &Run, subject: Subject) -> Result<Vec<Figure>, ExportError> {
    let game = run.game();
    let last = last_frame(run)?;
    let view = LeaderView {
        game,
        moment: Moment::in_run(run, last, f64::INFINITY),
        outcome: run.outcome.as_deref(),
        row: None,
        hand: None,
    };
    let solution = view.outcome.and_then(|outcome| outcome.solutions.first());
    let inside = || {
        let best = last.best.as_ref().ok_or(ExportError::NoAnswer)?;
        let shown = 0..game.followers().len().min(MOST_FOLLOWERS);
        Ok::<_, ExportError>(Inside::new(
            run.recipe.game.model(),
            &solution.map_or(best.variables.clone(), Solution::point),
            best.origin,
            shown,
            &Executor::new(false),
        ))
    };
    Ok(match subject {
        Subject::Curves => vec![Curves::whole(run).leader()],
        Subject::Diversity => vec![Curves::whole(run).diversity()],
        Subject::Selection => vec![selection(&view.moment)],
        Subject::Swarm | Subject::Particles => {
            vec![view.on(
                &leader_terrain(run, &final_point(run, last)).ok_or(ExportError::NoLandscape)?,
                last.progress.best,
            )]
        }
        Subject::Parallel if game.leader().variables.is_empty() => {
            return Err(ExportError::NoLandscape);
        }
        Subject::Parallel => vec![view.parallel()],
        Subject::FollowerCurves => vec![follower_curves(&inside()?, None)],
        Subject::Followers => {
            let inside = inside()?;
            let better = solution.and_then(|solution| solution.deviation.as_ref());
            let figure = |follower: &crate::run::FollowerView| {
                follower_figure(
                    game,
                    &inside,
                    follower,
                    follower.replay.traces.last().map(Moment::of),
                    better,
                )
            };
            inside.followers.iter().map(figure).collect()
        }
        Subject::Solutions => return Err(ExportError::NotAPlot),
    })
}
