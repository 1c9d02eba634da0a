//! A slider for each of the game's constants.

use super::{Dial, Icon, Sparkline, icon_button, text_width};
use crate::formula::pretty_name;
use crate::game::{Game, Value};
use crate::number::span_around;
use eframe::egui::{RichText, Ui, vec2};
use std::ops::RangeInclusive;

/// Past this many, the editor is the place to change them.
const MOST_SLIDERS: usize = 36;
/// A longer list is a chart. Its sliders would push the game's maths out of sight.
pub(crate) const LONGEST_LIST: usize = 8;
/// So many such charts are drawn.
const MOST_CHARTS: usize = 8;
/// A count's slider reaches this far at least: enough firms for a market to look competitive.
const USUAL_COUNT: f64 = 50.0;

const NAME_SIZE: f32 = 14.0;
/// The least and the most room for a name. Most are a letter, and leave the rest to the slider.
const NAME_WIDTHS: [f32; 2] = [24.0, 52.0];
const BUTTON_WIDTH: f32 = 20.0;

/// The range of the slider for a constant that was given the value `centre`.
pub(crate) fn span(centre: f64, is_count: bool) -> RangeInclusive<f64> {
    if is_count {
        centre.min(1.0)..=USUAL_COUNT.max(2.0 * centre)
    } else {
        span_around(centre)
    }
}

/// What the viewer did to a constant.
pub(crate) enum Touch {
    Moved(Game),
    /// Asked for the plot against the constant of this name.
    Plot(String),
}

/// The constants that have sliders, with their values.
pub(crate) fn with_sliders(game: &Game) -> impl Iterator<Item = (String, f64)> {
    let written = game.spec().constants.written().iter();
    let short = written.filter(|(_, value)| value.count() <= LONGEST_LIST);
    let members = short.flat_map(|(name, value)| value.members(name));
    let numbers = members.filter_map(|(name, value)| Some((name, value.as_number()?)));
    numbers.take(MOST_SLIDERS)
}

/// One constant's slider and its button. The slider's range comes from `original`, the game as it was opened.
pub(crate) fn row(
    ui: &mut Ui,
    game: &Game,
    original: &Game,
    name: &str,
    value: f64,
) -> Option<Touch> {
    let label = pretty_name(name);
    let whole = game.is_count(name);
    let written = original.spec().constants.value_of(name);
    let dial = Dial {
        help: "A constant of the game. Moving it solves the game again.",
        whole,
        label_width: text_width(ui, &label, NAME_SIZE).clamp(NAME_WIDTHS[0], NAME_WIDTHS[1]),
        ..Dial::free(&label, span(written.unwrap_or(value), whole))
    };
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let size = vec2(ui.available_width() - BUTTON_WIDTH, 18.0);
        let moved = ui.allocate_ui(size, |ui| dial.ui(ui, value)).inner;
        let button = icon_button(
            ui,
            Icon::Curve,
            &format!("Plot the equilibrium against {label}"),
            "",
        );
        (moved, button.clicked())
    });
    let (moved, is_plot_wanted) = row.inner;
    // A value that the game refused, and why: shown for as long as the game stays as it was.
    let id = ui.scope_id().with(("refused constant", name));
    let moved = moved.map(|value| game.with_constant(name, value));
    if let Some(Err(error)) = &moved {
        ui.data_mut(|data| data.insert_temp(id, (game.clone(), error.to_string())));
    }
    let refusal = ui.data(|data| data.get_temp::<(Game, String)>(id));
    if let Some((_, reason)) = refusal.filter(|(then, _)| then.spec() == game.spec()) {
        ui.label(
            RichText::new(reason)
                .small()
                .color(ui.visuals().error_fg_color),
        );
    }
    let plot = is_plot_wanted.then(|| Touch::Plot(name.to_owned()));
    moved.and_then(Result::ok).map(Touch::Moved).or(plot)
}

/// A row for each constant, and a chart for each long list.
pub(crate) fn ui(ui: &mut Ui, game: &Game, original: &Game) -> Option<Touch> {
    let mut touch = None;
    for (name, value) in with_sliders(game) {
        touch = row(ui, game, original, &name, value).or(touch);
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
    touch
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
