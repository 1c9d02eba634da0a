//! The game's definitions with their values, and long families of values as small charts.

use super::small;
use crate::app::widgets::{Sparkline, fixed_row, text_width, theme};
use crate::figure::{Defined, Indexed, MOST_CHARTS, Palette, Role};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use eframe::egui::{Color32, RichText, Ui};

const MOST_DEFINITIONS: usize = 24;
const DEFINITION_TEXT: f32 = 14.0;

/// One family of `names`, whose values are in `values`. Where it has several rows, they are added up.
fn chart<'a>(
    ui: &mut Ui,
    family: &Indexed,
    name_at: impl Fn(usize) -> &'a str,
    values: &[f64],
    colour: Color32,
) {
    let totals = family.totals(|place| values[place]);
    let is_summed = family.rows.len() > 1;
    let name = family.label();
    let member = |order: usize| match totals.get_index(order) {
        Some((index, _)) if is_summed => format!("{name} at {index}"),
        _ => pretty_name(name_at(family.members[order].place)),
    };

    Sparkline {
        name: &name,
        values: &totals.values().copied().collect::<Vec<_>>(),
        colour,
        member: &member,
    }
    .ui(ui);
    ui.add_space(4.0);
}

/// Each definition with its value, and then the long families among them.
fn definitions(ui: &mut Ui, game: &Game, point: &[f64], palette: Palette) {
    let defined = Defined::at(game, point);
    let singles = defined.singles(game);
    let names: Vec<String> = singles
        .iter()
        .take(MOST_DEFINITIONS)
        .map(|(name, _)| pretty_name(name))
        .collect();
    let widest = names
        .iter()
        .map(|name| text_width(ui, name, DEFINITION_TEXT))
        .fold(0.0, f32::max);
    let name_width = (widest + 12.0).min(0.6 * ui.available_width());
    for (name, (_, value)) in names.iter().zip(&singles) {
        let value = if value.is_finite() {
            format!("= {}", number::full(*value))
        } else {
            "has no value".into()
        };
        let cells = [
            (name, name_width),
            (&value, ui.available_width() - name_width),
        ];
        fixed_row(
            ui,
            cells.map(|(text, width)| (RichText::new(text).size(DEFINITION_TEXT), width)),
        );
    }
    if singles.len() > MOST_DEFINITIONS {
        small(
            ui,
            format!(
                "and {} more, under File ▸ Export solutions",
                singles.len() - MOST_DEFINITIONS
            ),
        );
    }
    if !singles.is_empty() {
        ui.add_space(4.0);
    }
    for family in defined.families.iter().take(MOST_CHARTS) {
        let name_at = |place: usize| game.definitions()[place].name.as_str();
        chart(
            ui,
            family,
            name_at,
            &defined.values,
            theme::colour(palette, Role::Newcomer),
        );
    }
}

/// The definitions at `point`, and the long families among the players' moves.
pub(super) fn show(ui: &mut Ui, game: &Game, point: &[f64], palette: Palette) {
    definitions(ui, game, point, palette);
    let leaders = Indexed::of(game, game.leader().variables.clone());
    for (families, role) in [
        (leaders, Role::Best),
        (Indexed::of_followers(game), Role::Payoff),
    ] {
        let families = families.into_iter().filter(Indexed::is_long);
        for family in families.take(MOST_CHARTS) {
            let name_at = |variable: usize| game.variables()[variable].name.as_str();
            chart(ui, &family, name_at, point, theme::colour(palette, role));
        }
    }
}
