//! A slider for each of the game's constants.

use super::{Dial, Sparkline, span_around};
use crate::formula::pretty_name;
use crate::game::{Game, Value};
use eframe::egui::{RichText, Ui};
use std::ops::RangeInclusive;

/// Past this many, the editor is the place to change them.
const MOST_SLIDERS: usize = 36;
/// A longer list is a chart. Its sliders would push the game's maths out of sight.
pub(crate) const LONGEST_LIST: usize = 8;
/// So many such charts are drawn.
const MOST_CHARTS: usize = 8;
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
    let long = game
        .spec()
        .constants
        .written()
        .iter()
        .filter(|(_, value)| value.count() > LONGEST_LIST);
    for (name, value) in long.take(MOST_CHARTS) {
        list_chart(ui, name, value, |chart, ui| chart.ui(ui));
    }
    ui.data_mut(|data| match refusal {
        Some(refusal) => drop(data.insert_temp(id, refusal)),
        None => data.remove::<(Game, String, String)>(id),
    });
    moved
}

/// Hands `show` the chart of the list or table `name`.
pub(crate) fn list_chart(
    ui: &mut Ui,
    name: &str,
    value: &Value,
    show: impl FnOnce(&Sparkline, &mut Ui),
) {
    fn flatten(value: &Value, numbers: &mut Vec<f64>) {
        match value {
            Value::List(items) => items.iter().for_each(|item| flatten(item, numbers)),
            other => numbers.push(other.as_number().unwrap_or(f64::NAN)),
        }
    }
    let mut values = Vec::new();
    flatten(value, &mut values);
    let member = |place: usize| {
        let member = value.members(name).into_iter().nth(place);
        member.map_or(String::new(), |(name, _)| pretty_name(&name))
    };
    let chart = Sparkline {
        name: &pretty_name(name),
        values: &values,
        colour: ui.visuals().weak_text_color(),
        member: &member,
    };
    show(&chart, ui);
}
