//! The panel of any listed plot that has no controls of its own.

use super::bars;
use crate::app::action::Action;
use crate::app::canvas::{Manner, Shown};
use crate::app::model::tuning::Tuning;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::{Curves, Figure, Pane, PlotData, Ticks};
use crate::figure::{Overlay, Role};
use crate::run::naming::names;
use eframe::egui::Ui;

/// The name of the run on show, and the curves to draw behind it.
pub(crate) fn overlays(stage: &Stage) -> (String, Vec<Overlay<'_>>) {
    let own = &stage.session.run().recipe;
    let overlay = |name, curve, role| Overlay { name, curve, role };
    let mut overlays = Vec::new();
    if let Some((before, curve)) = &stage.session.ghost {
        // A branch shares its first settings with the run that it left.
        let changes = before.differences(std::slice::from_ref(own));
        let name = match &changes[..] {
            [only] => format!("before: {only}"),
            _ => "before".into(),
        };
        overlays.push(overlay(name, curve, Role::Faint));
    }
    let foresight = stage.tuning().and_then(Tuning::foresight);
    overlays
        .extend(foresight.map(|curve| overlay("if so from the start".into(), curve, Role::Accent)));
    let against = || stage.against.0.iter().map(|live| &live.run);
    let recipes: Vec<_> = std::iter::once(own)
        .chain(against().map(|run| &run.recipe))
        .cloned()
        .collect();
    let mut names = names(&recipes);
    let name = Some(names.remove(0)).filter(|_| recipes.len() > 1);
    for (index, (run, name)) in (1..).zip(against().zip(names)) {
        overlays.push(overlay(name, &run.curve, Role::Series(index)));
    }
    (name.unwrap_or_default(), overlays)
}

pub(super) fn curves(stage: &Stage) -> Curves<'_> {
    let session = &stage.session;
    let (name, overlays) = overlays(stage);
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
