//! Long families of values as small charts.

use crate::app::widgets::{Sparkline, theme};
use crate::figure::{Indexed, MOST_CHARTS, Palette, Role};
use crate::formula::pretty_name;
use crate::game::Game;
use eframe::egui::Ui;

/// One family of `names`, whose values are in `values`. Where it has several rows, they are added up.
fn chart<'a>(
    ui: &mut Ui,
    family: &Indexed,
    name_at: impl Fn(usize) -> &'a str,
    values: &[f64],
    colour: eframe::egui::Color32,
) {
    let totals = family.totals(|place| values[place]);
    let is_summed = family.rows.len() > 1;
    let name = if is_summed {
        format!("{} in all", family.name())
    } else {
        family.name()
    };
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

/// The long families among the players' moves, the leader's first.
pub(super) fn show(ui: &mut Ui, game: &Game, point: &[f64], palette: Palette) {
    let leaders = game.leader().variables.clone();
    let followers = leaders.end..game.variables().len();
    for (variables, role) in [(leaders, Role::Best), (followers, Role::Payoff)] {
        let families = Indexed::of(game, variables)
            .into_iter()
            .filter(Indexed::is_long);
        for family in families.take(MOST_CHARTS) {
            let name_at = |variable: usize| game.variables()[variable].name.as_str();
            chart(ui, &family, name_at, point, theme::colour(palette, role));
        }
    }
}
