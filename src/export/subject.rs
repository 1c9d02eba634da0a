//! What of a run can be exported, and its plots.

use super::error::ExportError;
use crate::figure::{
    Curves, DiagramView, Figure, LeaderView, Moment, PlotData, PlotId, Reads, follower_figure,
    selection,
};
use crate::run::{Inside, Plane, Run, SharedGame, Sketching, Slice, Solved, Terrain};
use crate::solver::{Executor, Frame, Solution};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// The most followers in one picture.
const MOST_FOLLOWERS: usize = 6;

/// Which table or plot of a run is exported.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Subject {
    #[default]
    Curves,
    Particles,
    Solutions,
    Swarm,
    Followers,
    Selection,
    Diagram,
    Plot(PlotId),
}

impl ValueEnum for Subject {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Subject>> = LazyLock::new(|| {
            use Subject::*;
            let own = [
                Curves, Particles, Solutions, Swarm, Followers, Selection, Diagram,
            ];
            own.into_iter().chain(PlotId::all().map(Plot)).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let value = |key, help: &'static str| PossibleValue::new(key).help(help);
        Some(match self {
            Self::Curves => value(
                "curves",
                "Best so far and off-line performance (.csv, or a plot)",
            ),
            Self::Particles => value("particles", "Every particle of every iteration (.csv)"),
            Self::Solutions => value(
                "solutions",
                "The efficient set and what was set aside (.csv)",
            ),
            Self::Swarm => value("swarm", "The leader's swarm on its landscape"),
            Self::Followers => value("followers", "The followers' swarms on their landscapes"),
            Self::Selection => value("selection", "The selection probabilities"),
            Self::Diagram => value(
                "diagram",
                "Two players' best replies, with the outcome of each order of play",
            ),
            Self::Plot(id) => value(id.plot().key, id.plot().help),
        })
    }
}

/// The leader's landscape through `point`, at its finest. `None` for a leader with no variable.
pub(super) fn leader_terrain(game: &SharedGame, point: &[f64]) -> Option<Terrain> {
    let slice = Slice::new(&game.game, 0, point, None)?;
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

/// Over a variable of each of the first two players. The other orders of play are solved for it.
fn diagram(run: &Run) -> Option<Figure> {
    let game = run.game();
    let executor = Executor::new(false);
    let axes = Plane::usual_axes(game)?;
    let solved = |&order| match run.outcome.as_deref() {
        Some(outcome) if order == game.order_in_effect() => Solved::of(game, outcome),
        _ => Solved::by(&run.recipe, order, &executor),
    };
    let outcomes: Vec<Solved> = game.orders().iter().map(solved).collect();
    let sketching = Sketching {
        game: run.recipe.game.clone(),
        plane: Plane::of(run, axes, &outcomes)?,
    };
    let view = DiagramView {
        game,
        diagram: &sketching.finest(&executor),
        ghost: None,
        outcomes: &outcomes,
        turns: &run.turns,
        cycle: run.outcome.as_ref().map_or(&[], |outcome| &outcome.cycle),
        start: None,
        is_labelled: true,
    };
    Some(view.figure())
}

/// A plot of the end of `run`.
pub(super) fn figures(run: &Run, subject: Subject) -> Result<Vec<Figure>, ExportError> {
    let game = run.game();
    let last = last_frame(run)?;
    let seated = run.game_at(last.iteration);
    let view = LeaderView {
        game: &seated.game,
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
        Subject::Diagram => vec![diagram(run).ok_or(ExportError::NothingToPlot("diagram"))?],
        Subject::Selection => vec![selection(&view.moment)],
        Subject::Swarm | Subject::Particles => {
            vec![view.on(
                &leader_terrain(seated, &final_point(run, last)).ok_or(ExportError::NoLandscape)?,
                last.progress.best,
            )]
        }
        Subject::Plot(id) => {
            let plot = id.plot();
            let replay = (plot.reads == Reads::Replay).then(inside).transpose()?;
            let figures = (plot.draw)(&PlotData {
                leader: view,
                curves: Curves::whole(run),
                replay: replay.as_ref(),
                replay_iteration: None,
            });
            if figures.is_empty() {
                return Err(ExportError::NothingToPlot(plot.key));
            }
            figures
        }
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
