//! The table of each player's move and value.

use super::{CELL_TEXT, MOST_PLAYERS, MOVE_DIGITS, small};
use crate::app::watch::phases::assignments;
use crate::app::widgets::{explained, fixed_row, text_width};
use crate::figure::FEWEST_BARS;
use crate::game::{Game, Player};
use crate::number;
use crate::play::Standing;
use eframe::egui::{RichText, Ui};

/// The width of a column that holds `text` and keeps it clear of the next.
fn cell_width(ui: &Ui, text: &str) -> f32 {
    text_width(ui, text, CELL_TEXT) + 8.0
}

/// A player's move with as many digits as fit in `room`. Of a long one, only the length is given.
fn move_within(ui: &Ui, player: &Player, point: &[f64], room: f32) -> String {
    let own = &point[player.variables.clone()];
    // Far longer ones cannot fit, and are dear to measure.
    let is_short = own.len() <= 2 * FEWEST_BARS;
    let mut tuples = (3..=MOVE_DIGITS)
        .rev()
        .filter(|_| is_short)
        .map(|digits| number::tuple(own, digits));
    match tuples.find(|text| cell_width(ui, text) <= room) {
        Some(text) => text,
        None if own.len() < FEWEST_BARS => number::tuple(own, 3),
        None => format!("{} values", own.len()),
    }
}

/// Each written player's move and value, and its regret where that was checked.
pub(super) fn players(ui: &mut Ui, game: &Game, point: &[f64], standings: &[Standing]) {
    let players = &game.cast().players;
    let has_regrets = standings.iter().any(|standing| standing.regret.is_some());
    let names = players.iter().take(MOST_PLAYERS);
    let widest = names
        .map(|player| cell_width(ui, &player.name))
        .fold(0.0, f32::max);
    let name_width = widest.clamp(44.0, 90.0);
    let regret_width = if has_regrets { 46.0 } else { 0.0 };
    let room = (ui.available_width() - name_width - 58.0 - regret_width).clamp(50.0, 260.0);
    let widths = [name_width, room, 58.0, regret_width];
    let columns = [
        ("player", "Who moves"),
        ("move", "Its variables, in order"),
        ("value", "Its payoff or cost"),
        ("regret", "What it could gain by moving alone"),
    ];
    let names = columns
        .iter()
        .take(3 + usize::from(has_regrets))
        .map(|(name, _)| RichText::new(*name).small().weak());
    ui.spacing_mut().item_spacing.y = 0.0;
    fixed_row(ui, names.zip(widths))
        .into_iter()
        .zip(columns)
        .for_each(|(cell, (_, help))| drop(explained(cell, help)));
    for (player, standing) in players.iter().zip(standings).take(MOST_PLAYERS) {
        let value = standing.payoff;
        let own = &point[player.variables.clone()];
        let digits = if value.abs() < 0.1 { 2 } else { 5 };
        let value = if value.is_finite() {
            number::significant(value, digits)
        } else {
            "none".into()
        };
        let regret = standing.regret.map(|regret| number::significant(regret, 1));
        let cells = [
            player.name.clone(),
            move_within(ui, player, point, room),
            value,
        ]
        .into_iter()
        .chain(regret);
        let cells = fixed_row(
            ui,
            cells
                .map(|text| RichText::new(text).size(CELL_TEXT))
                .zip(widths),
        );
        cells[1]
            .clone()
            .on_hover_ui(|ui| drop(ui.label(assignments(game, player.variables.clone(), own, 7))));
    }
    if let Some(more) = players
        .len()
        .checked_sub(MOST_PLAYERS)
        .filter(|more| *more > 0)
    {
        small(
            ui,
            format!("and {more} more, under File ▸ Export solutions"),
        );
    }
    ui.spacing_mut().item_spacing.y = 2.0;
}
