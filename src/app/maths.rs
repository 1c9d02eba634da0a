//! The game as maths.

use super::theme;
use super::widgets::heading;
use crate::figure::{Palette, Role};
use crate::formula::{pretty, pretty_name};
use crate::game::{Game, Player, PlayerSpec};
use crate::number;
use eframe::egui::{RichText, Ui};

/// Past these, the editor is the place to read the game.
const MOST_PLAYERS: usize = 9;
const MOST_LINES: usize = 12;
const LONGEST_FORMULA: usize = 240;

pub(super) fn ui(ui: &mut Ui, game: &Game, palette: Palette) {
    ui.spacing_mut().item_spacing.y = 1.0;
    for (index, (player, spec)) in game.players().iter().zip(&game.spec().players).enumerate().take(MOST_PLAYERS) {
        ui.add_space(6.0);
        let role = if index == 0 { Role::Best } else { Role::Payoff };
        let name =
            if index == 0 && !spec.name.is_empty() { format!("{} (leader)", player.name) } else { player.name.clone() };
        ui.label(heading(name).color(theme::colour(palette, role)));
        problem(ui, game, player, spec);
    }
    if let Some(more) = game.players().len().checked_sub(MOST_PLAYERS).filter(|more| *more > 0) {
        ui.add_space(6.0);
        ui.weak(format!("and {more} more, under Edit game"));
    }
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
