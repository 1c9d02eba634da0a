//! The leader's progress, and the panel that shows any of the listed plots.

use super::bars;
use super::switch::switch;
use crate::app::action::Action;
use crate::app::canvas::{Manner, Shown};
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::{Curves, Figure, PlotData, PlotId, Ticks};
use eframe::egui::Ui;

#[derive(Default)]
pub(crate) struct CurvesPanel {
    /// Whether the leader's progress is shown as its gap to the best, on a log axis.
    pub shows_gap: bool,
}

fn curves(stage: &Stage) -> Curves<'_> {
    let session = &stage.session;
    let (name, overlays) = stage.pins.overlays(session);
    Curves {
        run: session.run(),
        until: session.playback.iteration(),
        horizon: session.horizon,
        name,
        overlays,
    }
}

/// A click on a plot over the leader's iterations moves the playhead there.
fn seek(figure: &Figure, shown: &Shown) -> Option<Action> {
    let [x, _] = shown.pointer?;
    matches!(figure.x.ticks, Ticks::Timeline(_))
        .then(|| Action::Seek(figure.x.value(x).round() as usize))
}

impl CurvesPanel {
    /// `bounding` is how far the search for the bound has played, from 0 to 1, if it is switched on.
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        card: &mut Card,
        bounding: Option<f64>,
    ) -> Vec<Action> {
        let curves = curves(stage);
        let has_gap = curves.run.game().has_one_goal();
        let figure = if self.shows_gap && has_gap {
            curves.gap(bounding.unwrap_or(1.0))
        } else {
            curves.leader_bounded(bounding)
        };
        let manner = Manner::of(card.is_small);
        let shown = stage
            .canvas
            .show_as(ui, card.body, "Leader's curves", &figure, manner);
        let mut actions = Vec::from_iter(seek(&figure, &shown));
        actions.extend(card.offer(|| vec![shown.cropped(figure)]));
        if has_gap && !card.is_small {
            let help = "The gap to the best on a log axis, where late progress shows";
            switch(&mut card.controls, &mut self.shows_gap, "Log gap", help);
        }
        actions
    }
}

pub(super) fn listed(ui: &mut Ui, stage: &Stage, card: &mut Card, id: PlotId) -> Vec<Action> {
    let Some(snapshot) = stage.session.snapshot() else {
        return Vec::new();
    };
    let plot = id.plot();
    let replay = &stage.picks.followers;
    let figures = (plot.draw)(&PlotData {
        leader: stage.picks.leader_view(&snapshot),
        curves: curves(stage),
        replay: replay.inside.as_deref(),
        replay_iteration: Some(replay.iteration()),
    });
    let places = bars::places(card.body, figures.len());
    let manner = Manner {
        names_axes: figures.len() > 1,
        ..Manner::of(card.is_small)
    };
    let mut actions = Vec::new();
    let mut in_view = Vec::new();
    for (index, (figure, place)) in figures.into_iter().zip(places).enumerate() {
        let name = match index {
            0 => format!("{} plot", plot.title),
            _ => format!("{} plot {}", plot.title, index + 1),
        };
        let shown = stage.canvas.show_as(ui, place, &name, &figure, manner);
        actions.extend(seek(&figure, &shown));
        in_view.push(shown.cropped(figure));
    }
    if !in_view.is_empty() {
        actions.extend(card.offer(|| in_view));
    }
    actions
}
