//! What stands beside the stage: the foremost sliders, the others folded away, and the game as maths.

use crate::app::action::Action;
use crate::app::score;
use crate::app::stage::Stage;
use crate::app::widgets::constants::with_sliders;
use crate::app::widgets::controls;
use crate::app::widgets::heading;
use crate::app::widgets::maths;
use eframe::egui::{Align, CollapsingHeader, Layout, RichText, ScrollArea, Ui, vec2};

/// Past this many letters, the editor is the place to read about a game.
const LONGEST_ABOUT: usize = 600;
/// A presenter's row holds so many of the game's sliders. The rest are under More settings.
const MOST_IN_ROW: usize = 5;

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
        actions.extend(score::panel::ui(ui, stage));
        let more = CollapsingHeader::new(RichText::new("More settings").weak());
        more.show_unindented(ui, |ui| actions.extend(controls::others(ui, stage)));
        ui.separator();
        let shared = stage.session.recipe().game;
        let game = &shared.game;
        ui.horizontal(|ui| {
            let title = if game.is_plain_function() {
                "The function"
            } else {
                "The game"
            };
            ui.label(heading(title));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.spacing_mut().button_padding.y = 1.0;
                actions.extend(controls::order(ui, stage));
            });
        });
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

/// All that a presenter needs in reach: a row of the game's own sliders, if it has any, and the foremost settings.
pub(crate) fn strip(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let shared = stage.session.recipe().game;
    let constants: Vec<_> = with_sliders(&shared.game).take(MOST_IN_ROW).collect();
    let mut actions = Vec::new();
    if !constants.is_empty() && !shared.game.is_plain_function() {
        ui.horizontal(|ui| {
            actions.extend(spread(ui, &constants, |ui, (name, value)| {
                controls::constant(ui, stage, name, *value)
            }));
            actions.extend(controls::order(ui, stage));
        });
    }
    ui.horizontal(|ui| {
        let settings = controls::foremost(stage);
        actions.extend(spread(ui, &settings, |ui, &setting| {
            controls::slider_in_row(ui, stage, setting)
        }));
        if ui.button("More settings").clicked() {
            actions.push(Action::ToggleSidebar);
        }
    });
    actions
}

/// A control for each of `things`, evenly along a row that ends in a button.
fn spread<T>(
    ui: &mut Ui,
    things: &[T],
    control: impl Fn(&mut Ui, &T) -> Option<Action>,
) -> Vec<Action> {
    const GAP: f32 = 26.0;
    const BUTTON: f32 = 120.0;
    ui.spacing_mut().item_spacing.x = GAP;
    let size = vec2(
        (ui.available_width() - BUTTON) / things.len() as f32 - GAP,
        20.0,
    );
    let place = |thing| {
        ui.allocate_ui_with_layout(size, Layout::top_down(Align::Min), |ui| control(ui, thing))
            .inner
    };
    things.iter().filter_map(place).collect()
}
