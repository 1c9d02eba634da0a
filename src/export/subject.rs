//! What of a run can be exported, and its plots.

use super::ExportError;
use crate::figure::{Curves, Figure, LeaderView, Moment, Pane, PlotData, Reads};
use crate::run::{Inside, Run};
use crate::solver::{Executor, Frame, Solution};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// The most followers in one picture.
const MOST_FOLLOWERS: usize = 6;

/// Which table or plot of a run is exported.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Subject {
    Particles,
    Solutions,
    Plot(Pane),
}

impl Subject {
    pub const CURVES: Self = Self::Plot(Pane::OffLine);
    pub const SWARM: Self = Self::Plot(Pane::Leader);
}

impl Default for Subject {
    fn default() -> Self {
        Self::CURVES
    }
}

impl ValueEnum for Subject {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Subject>> = LazyLock::new(|| {
            let plots = Pane::ALL.iter().copied().map(Subject::Plot);
            [Subject::Particles, Subject::Solutions]
                .into_iter()
                .chain(plots)
                .collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (keys, help): (&[&str], _) = match self {
            Self::Particles => (&["particles"], "Every particle of every iteration (.csv)."),
            Self::Solutions => (
                &["solutions"],
                "The efficient set and what was set aside (.csv).",
            ),
            Self::Plot(pane) => (pane.plot().keys, pane.plot().help.lines().next()?),
        };
        Some(PossibleValue::new(keys[0]).aliases(&keys[1..]).help(help))
    }
}

pub(super) fn last_frame(run: &Run) -> Result<&Frame, ExportError> {
    Ok(run.frames().last().ok_or(ExportError::NoIterations)?)
}

/// A plot of the end of `run`.
pub(super) fn figures(run: &Run, subject: Subject) -> Result<Vec<Figure>, ExportError> {
    let pane = match subject {
        Subject::Plot(pane) => pane,
        Subject::Particles => Pane::Leader,
        Subject::Solutions => return Err(ExportError::NotAPlot),
    };
    let last = last_frame(run)?;
    let view = LeaderView {
        game: &run.game_at(last.iteration).game,
        moment: Moment::in_run(run, last, f64::INFINITY),
        outcome: run.outcome.as_deref(),
        row: None,
        hand: None,
    };
    let solution = view.outcome.and_then(|outcome| outcome.solutions.first());
    let inside = || {
        let best = last.best.as_ref().ok_or(ExportError::NoAnswer)?;
        let shown = 0..run.game().followers().len().min(MOST_FOLLOWERS);
        let point = solution.map_or(best.variables.clone(), Solution::point);
        let model = run.recipe.game.model();
        Ok::<_, ExportError>(Inside::new(
            model,
            &point,
            best.origin,
            shown,
            &Executor::new(false),
        ))
    };
    let plot = pane.plot();
    let replay = (plot.reads == Reads::Replay).then(inside).transpose()?;
    let figures = (plot.draw)(&PlotData {
        leader: view,
        curves: Curves::whole(run),
        settings: last.settings,
        replay: replay.as_ref(),
        replay_iteration: None,
    });
    match pane {
        _ if !figures.is_empty() => Ok(figures),
        Pane::Leader => Err(ExportError::NoLandscape),
        _ => Err(ExportError::NothingToPlot(plot.keys[0])),
    }
}
