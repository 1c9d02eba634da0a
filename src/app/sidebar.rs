//! The game as maths, its constants, and the settings.

use super::widgets::{self, Dial, heading};
use super::{Stage, theme};
use crate::figure::Role;
use crate::formula::{pretty, pretty_name};
use crate::game::{Game, Player, PlayerSpec, Setting, Settings};
use crate::number;
use crate::run::{Knob, Recipe};
use eframe::egui::{DragValue, Frame, Panel, RichText, ScrollArea, Ui};

/// Past these, the editor is the place to read the game.
const MOST_PLAYERS: usize = 9;
const MOST_LINES: usize = 12;
const LONGEST_FORMULA: usize = 240;

pub(super) fn ui(ui: &mut Ui, stage: &mut Stage) {
    let frame = Frame::new().inner_margin(eframe::egui::Margin { top: 6, ..Default::default() });
    Panel::bottom("settings").frame(frame).show(ui, |ui| settings(ui, stage));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let game = stage.session.recipe().game.game;
        if !game.spec().about.is_empty() {
            ui.label(RichText::new(game.spec().about.chars().take(600).collect::<String>()).small().weak());
        }
        constants(ui, stage);
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, (player, spec)) in game.players().iter().zip(&game.spec().players).enumerate().take(MOST_PLAYERS) {
            ui.add_space(6.0);
            let role = if index == 0 { Role::Best } else { Role::Payoff };
            let name = if index == 0 && !spec.name.is_empty() {
                format!("{} (leader)", player.name)
            } else {
                player.name.clone()
            };
            ui.label(heading(name).color(theme::colour(stage.canvas.palette(), role)));
            problem(ui, &game, player, spec);
        }
        if let Some(more) = game.players().len().checked_sub(MOST_PLAYERS).filter(|more| *more > 0) {
            ui.add_space(6.0);
            ui.weak(format!("and {more} more, under Edit game"));
        }
    });
}

fn maths(formula: &str) -> String {
    let cut = formula.floor_char_boundary(LONGEST_FORMULA);
    pretty(&formula[..cut]) + if cut < formula.len() { " …" } else { "" }
}

fn problem(ui: &mut Ui, game: &Game, player: &Player, spec: &PlayerSpec) {
    ui.label(format!("{} {}", if spec.objective.maximises() { "max" } else { "min" }, maths(spec.objective.formula())));
    let bounds = game.variables()[player.variables.clone()].iter().take(MOST_LINES).map(|variable| {
        let (name, low, high) =
            (pretty_name(&variable.name), number::short(variable.low), number::short(variable.high));
        let text = match (variable.low.is_finite(), variable.high.is_finite()) {
            _ if variable.low == variable.high => format!("{name} = {low}"),
            (true, true) => format!("{low} ≤ {name} ≤ {high}"),
            (true, false) => format!("{name} ≥ {low}"),
            (false, true) => format!("{name} ≤ {high}"),
            (false, false) => format!("any {name}"),
        };
        // A bound stays on one line.
        text.replace(' ', "\u{a0}")
    });
    let bounds = bounds.collect::<Vec<_>>().join(",  ");
    for line in
        spec.subject_to.iter().take(MOST_LINES).map(|text| maths(text)).chain((!bounds.is_empty()).then_some(bounds))
    {
        ui.label(RichText::new(line).size(12.0).weak());
    }
    if spec.subject_to.len().max(player.variables.len()) > MOST_LINES {
        ui.weak("…");
    }
}

fn constants(ui: &mut Ui, stage: &mut Stage) {
    let (mut recipe, original) = (stage.session.recipe(), stage.session.original.clone());
    let game = recipe.game.game.clone();
    for ((name, value), (_, centre)) in
        game.spec().constants.iter().zip(&original.spec().constants).take(3 * MOST_LINES)
    {
        let label = pretty_name(name);
        let dial =
            Dial { help: "A constant of the game. Moving it solves the game again.", ..Dial::around(&label, *centre) };
        if dial.ui(ui, *value).is_some_and(|value| Knob::Constant(name.clone()).apply(&mut recipe, value).is_ok()) {
            stage.session.rerun(recipe.clone());
        }
    }
}

fn settings(ui: &mut Ui, stage: &mut Stage) {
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
            stage.session.edit(settings);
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
            stage.session.play(Recipe { seed, ..recipe.clone() });
        }
        let published = Settings { method: settings.method, ..Settings::default() };
        let reset = ui.add_enabled(settings != published, eframe::egui::Button::new("Reset to the paper's"));
        if reset.on_hover_text("The settings that Liu and Jia published.").clicked() {
            stage.session.edit(published);
        }
    });
}
