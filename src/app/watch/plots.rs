//! The panel of any listed plot that has no controls of its own.

use super::bars;
use crate::app::action::Action;
use crate::app::canvas::{Manner, Shown};
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::{Curves, Figure, Pane, PlotData, Ticks};
use eframe::egui::Ui;

pub(super) fn curves(stage: &Stage) -> Curves<'_> {
    let session = &stage.session;
    let (name, overlays) = stage.pins.overlays(session);
    Curves {
        run: session.run(),
        until: session.playback.iteration(),
        horizon: session.horizon,
        name,
        overlays,
        has_finish: true,
    }
}

/// A click on a plot over the leader's iterations moves the playhead there.
pub(super) fn seek(figure: &Figure, shown: &Shown) -> Option<Action> {
    let [x, _] = shown.pointer?;
    (matches!(figure.x.ticks, Ticks::Timeline(_)) || figure.x.label == "iteration")
        .then(|| Action::Seek(figure.x.value(x).round() as usize))
}

pub(super) fn listed(ui: &mut Ui, stage: &Stage, card: &mut Card, pane: Pane) -> Vec<Action> {
    let Some(snapshot) = stage.session.snapshot() else {
        return Vec::new();
    };
    let plot = pane.plot();
    let title = pane.title(snapshot.run.game());
    let settings = stage.session.recipe().settings;
    let replay = &stage.picks.followers;
    let figures = (plot.draw)(&PlotData {
        leader: stage.picks.leader_view(&snapshot),
        curves: curves(stage),
        settings,
        replay: replay.inside.as_deref(),
        replay_iteration: Some(replay.iteration()),
    });
    let places = bars::places(card.body, figures.len());
    let manner = Manner {
        names_axes: figures.len() > 1,
        is_steered: plot.drag.is_some(),
        ..Manner::of(card.is_small)
    };
    let mut actions = Vec::new();
    let mut in_view = Vec::new();
    for (index, (figure, place)) in figures.into_iter().zip(places).enumerate() {
        let name = match index {
            0 => format!("{title} plot"),
            _ => format!("{title} plot {}", index + 1),
        };
        let shown = stage.canvas.show_as(ui, place, &name, &figure, manner);
        actions.extend(seek(&figure, &shown));
        let dragged = plot
            .drag
            .zip(shown.pointer)
            .map(|(drag, place)| drag(settings, place));
        actions.extend(
            dragged
                .filter(|dragged| *dragged != settings)
                .map(Action::Edit),
        );
        in_view.push(shown.cropped(figure));
    }
    if plot.drag.is_some() {
        card.detail = "drag the triangle".into();
    }
    if !in_view.is_empty() {
        actions.extend(card.offer(|| in_view));
    }
    actions
}
