//! The game as maths, its constants, and the settings.

use super::action::Action;
use super::stage::Stage;
use super::widgets::{self, Dial};
use super::{constants, maths};
use crate::game::{Setting, Settings};
use crate::run::{Recipe, SharedGame};
use eframe::egui::{DragValue, Frame, Panel, RichText, ScrollArea, Ui};

pub(super) fn ui(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let mut actions = Vec::new();
    let frame = Frame::new().inner_margin(eframe::egui::Margin { top: 6, ..Default::default() });
    Panel::bottom("settings").frame(frame).show(ui, |ui| settings(ui, stage, &mut actions));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let game = stage.session.recipe().game.game;
        if !game.spec().about.is_empty() {
            ui.label(RichText::new(game.spec().about.chars().take(600).collect::<String>()).small().weak());
        }
        if let Some(moved) = constants::ui(ui, &game, &stage.session.original) {
            actions.push(Action::Rerun(Recipe { game: SharedGame::new(moved), ..stage.session.recipe() }));
        }
        maths::ui(ui, &game, stage.canvas.palette());
    });
    actions
}

fn settings(ui: &mut Ui, stage: &Stage, actions: &mut Vec<Action>) {
    let recipe = stage.session.recipe();
    let mut settings = recipe.settings;
    ui.spacing_mut().item_spacing.y = 3.0;
    for setting in Setting::ALL {
        let (info, label) = (setting.info(), setting.label());
        let dial = Dial {
            label: &label,
            help: info.help,
            usual: info.usual,
            legal: info.legal,
            whole: info.whole,
            label_width: 114.0,
        };
        if dial.ui(ui, settings.get(setting)).is_some_and(|value| settings.set(setting, value).is_ok()) {
            actions.push(Action::Edit(settings));
        }
    }
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        let mut seed = recipe.seed;
        ui.label(RichText::new("Seed").size(12.0));
        let field = ui.add(DragValue::new(&mut seed).speed(0.05).update_while_editing(false));
        if widgets::named(field, "Seed").on_hover_text("The same seed and settings always give the same run.").changed()
            && seed != recipe.seed
        {
            actions.push(Action::Play(Recipe { seed, ..recipe.clone() }));
        }
        let published = Settings { method: settings.method, ..Settings::default() };
        let reset = ui.add_enabled(settings != published, eframe::egui::Button::new("Reset to the paper's"));
        if reset.on_hover_text("The settings that Liu and Jia published.").clicked() {
            actions.push(Action::Edit(published));
        }
    });
}
