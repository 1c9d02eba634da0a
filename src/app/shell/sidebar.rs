//! What stands beside the stage: the foremost sliders, the others folded away, and the game as maths.

use crate::app::action::Action;
use crate::app::stage::Stage;
use crate::app::widgets::controls;
use crate::app::widgets::heading;
use crate::app::widgets::maths;
use eframe::egui::{Align, CollapsingHeader, Layout, RichText, ScrollArea, Ui};

/// Past this many letters, the editor is the place to read about a game.
const LONGEST_ABOUT: usize = 600;

pub(crate) fn ui(ui: &mut Ui, stage: &Stage, is_presenting: bool) -> Vec<Action> {
    let mut actions = Vec::new();
    if is_presenting && ui.button("Fold away").clicked() {
        actions.push(Action::ToggleSidebar);
    }
    ui.add_space(2.0);
    actions.extend(
        controls::foremost(stage)
            .into_iter()
            .filter_map(|setting| controls::slider(ui, stage, setting)),
    );
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let more = CollapsingHeader::new(RichText::new("More settings").weak());
        more.show_unindented(ui, |ui| actions.extend(controls::others(ui, stage)));
        ui.separator();
        let shared = stage.session.recipe().game;
        let game = &shared.game;
        ui.label(heading(if game.followers().is_empty() {
            "The function"
        } else {
            "The game"
        }));
        if !game.spec().about.is_empty() {
            ui.label(
                RichText::new(
                    game.spec()
                        .about
                        .chars()
                        .take(LONGEST_ABOUT)
                        .collect::<String>(),
                )
                .size(12.0)
                .weak(),
            );
        }
        actions.extend(controls::constants(ui, stage));
        maths::ui(ui, &shared, stage.canvas.palette());
    });
    actions
}

/// The foremost sliders in one row, which is all that a presenter needs in reach.
pub(crate) fn strip(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let settings = controls::foremost(stage);
    let mut actions = Vec::new();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 26.0;
        let width = (ui.available_width() - 110.0) / settings.len() as f32 - 26.0;
        for setting in settings {
            ui.allocate_ui_with_layout([width, 20.0].into(), Layout::top_down(Align::Min), |ui| {
                actions.extend(controls::slider_in_row(ui, stage, setting));
            });
        }
        if ui.button("More settings").clicked() {
            actions.push(Action::ToggleSidebar);
        }
    });
    actions
}
