//! A slider for each of the game's constants.

use super::widgets::Dial;
use crate::formula::pretty_name;
use crate::game::Game;
use eframe::egui::Ui;

/// Past this many, the editor is the place to change them.
const MOST_SLIDERS: usize = 36;

/// `game` with the constant that was moved. The sliders' ranges come from `original`, the game as it was opened.
pub(super) fn ui(ui: &mut Ui, game: &Game, original: &Game) -> Option<Game> {
    let mut moved = None;
    for ((name, value), (_, centre)) in game.spec().constants.iter().zip(&original.spec().constants).take(MOST_SLIDERS)
    {
        let label = pretty_name(name);
        let dial =
            Dial { help: "A constant of the game. Moving it solves the game again.", ..Dial::around(&label, *centre) };
        moved = dial.ui(ui, *value).and_then(|value| game.with_constant(name, value).ok()).or(moved);
    }
    moved
}
