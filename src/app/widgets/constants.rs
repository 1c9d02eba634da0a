//! A slider for each of the game's constants.

use super::{Dial, span_around};
use crate::formula::pretty_name;
use crate::game::Game;
use eframe::egui::{RichText, Ui};
use std::ops::RangeInclusive;

/// Past this many, the editor is the place to change them.
const MOST_SLIDERS: usize = 36;
/// A longer list would push the game's maths out of sight.
const LONGEST_LIST: usize = 12;
/// A count's slider reaches this far at least: enough firms for a market to look competitive.
const USUAL_COUNT: f64 = 50.0;

/// The range of the slider for a constant that was given the value `centre`.
pub(crate) fn span(centre: f64, is_count: bool) -> RangeInclusive<f64> {
    if is_count {
        centre.min(1.0)..=USUAL_COUNT.max(2.0 * centre)
    } else {
        span_around(centre)
    }
}

/// `game` with the constant that was moved. The sliders' ranges come from `original`, the game as it was opened.
pub(crate) fn ui(ui: &mut Ui, game: &Game, original: &Game) -> Option<Game> {
    let id = ui.scope_id().with("refused constant");
    // A value that the game refused, and why: shown for as long as the game stays as it was.
    let mut refusal = ui
        .data(|data| data.get_temp::<(Game, String, String)>(id))
        .filter(|(then, ..)| then.spec() == game.spec());
    let written = game
        .spec()
        .constants
        .written()
        .iter()
        .filter(|(_, value)| value.count() <= LONGEST_LIST);
    let mut moved = None;
    for (name, value) in written
        .flat_map(|(name, value)| value.members(name))
        .take(MOST_SLIDERS)
    {
        let Some(value) = value.as_number() else {
            continue;
        };
        let label = pretty_name(&name);
        let whole = game.is_count(&name);
        let usual = span(
            original.spec().constants.value_of(&name).unwrap_or(value),
            whole,
        );
        let help = "A constant of the game. Moving it solves the game again.";
        match (Dial {
            help,
            whole,
            ..Dial::free(&label, usual)
        })
        .ui(ui, value)
        .map(|value| game.with_constant(&name, value))
        {
            Some(Ok(changed)) => moved = Some(changed),
            Some(Err(error)) => refusal = Some((game.clone(), name.clone(), error.to_string())),
            None => {}
        }
        if let Some((.., reason)) = refusal.as_ref().filter(|(_, refused, _)| *refused == name) {
            ui.label(
                RichText::new(reason)
                    .small()
                    .color(ui.visuals().error_fg_color),
            );
        }
    }
    ui.data_mut(|data| match refusal {
        Some(refusal) => drop(data.insert_temp(id, refusal)),
        None => data.remove::<(Game, String, String)>(id),
    });
    moved
}
