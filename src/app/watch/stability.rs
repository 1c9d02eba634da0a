//! The map of where a swarm settles, on which the sliders' point can be dragged.

use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::figure::{dragged_on_stability, stability};
use eframe::egui::Ui;

pub(super) fn ui(ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
    let settings = stage.session.recipe().settings;
    let figure = stability(&settings);
    let manner = Manner {
        is_steered: true,
        ..Manner::of(card.is_small)
    };
    let shown = stage
        .canvas
        .show_as(ui, card.body, "Stability map", &figure, manner);
    let dragged = shown
        .pointer
        .map(|place| dragged_on_stability(settings, place));
    let edit = dragged
        .filter(|dragged| *dragged != settings)
        .map(Action::Edit);
    card.detail = "drag the triangle".into();
    let export = card.offer(|| vec![shown.cropped(figure)]);
    edit.into_iter().chain(export).collect()
}
