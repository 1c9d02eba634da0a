//! Moves with many variables as bars, such as prices by hour: one chart for each family of variables.

use crate::figure::model::defined::Defined;
use crate::figure::plots::list::{Plot, PlotData};

use crate::figure::model::description::{Axis, Figure, Mark, Swatch};
use crate::figure::model::indexed::{Indexed, Member};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::game::Game;

/// More charts than this are each too small to read.
pub(crate) const MOST_CHARTS: usize = 6;
/// Past this many rows the colours would repeat, so they are shades of one scale, and have no legend.
const MOST_NAMED_ROWS: usize = 5;
/// Past this many bars in a chart, only the rows' totals are drawn.
const MOST_BARS: usize = 1500;
/// As a share of the step from one bar to the next.
pub(super) const BAR_WIDTH: f64 = 0.8;
pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["bars"],
    title: |_| "Moves as bars",
    help: "Each family of variables or definitions as bars, such as prices by hour.",
    applies_to: |game| Indexed::is_called_for(game, 0..game.variables().len()),
    draw,
    ..Plot::SCENE
};

fn draw(data: &PlotData) -> Vec<Figure> {
    let game = data.leader.game;
    let Some(point) = &data.leader.whole_point() else {
        return vec![Figure::message("", "nothing feasible yet")];
    };
    let latest = data.leader.latest_point();
    let leaders = Indexed::of(game, game.leader().variables.clone());
    let mut charts: Vec<Figure> = leaders
        .iter()
        .take(MOST_CHARTS)
        .map(|family| chart(game, family, point, latest, Role::Best))
        .collect();
    charts.extend(reply_bars(game, point, latest));
    let defined = Defined::at(game, point);
    let latest = latest.map(|latest| Defined::at(game, latest).values);
    for family in defined.families.iter().take(MOST_CHARTS) {
        charts.push(chart(
            game,
            family,
            &defined.values,
            latest.as_deref(),
            Role::Newcomer,
        ));
    }
    charts.truncate(MOST_CHARTS);
    charts
}

fn row_role(family: &Indexed, row: usize, alone: Role) -> Role {
    match family.rows.len() {
        1 => alone,
        2..=MOST_NAMED_ROWS => Role::Series(row + 1),
        // Neighbours are told apart by a small step to and fro.
        rows => Role::Level((120 + 110 * row / rows + 25 * (row % 2)) as u8),
    }
}

pub(super) fn edges(index: u32) -> [f64; 2] {
    [-0.5, 0.5].map(|side| f64::from(index) + side * BAR_WIDTH)
}

/// The bars of `family`, with its rows stacked: gains upwards from zero, and losses downwards. A tag is a place.
fn stacked(family: &Indexed, values: &[f64], role: Role) -> Vec<Mark> {
    let bar = |index, y, role: Role, tag| Mark::Patch {
        x: edges(index),
        y,
        ink: role.faded(0.85),
        tag,
    };
    if family.members.len() > MOST_BARS {
        let totals = family.totals(|place| values[place]).into_iter();
        return totals
            .map(|(index, total)| bar(index, [total.min(0.0), total.max(0.0)], role, None))
            .collect();
    }
    let mut heights = std::collections::HashMap::<u32, [f64; 2]>::new();
    let mut bars = Vec::new();
    for &Member { place, row, index } in &family.members {
        let value = values[place];
        if !value.is_finite() {
            continue;
        }
        let height = &mut heights.entry(index).or_default()[usize::from(value > 0.0)];
        let base = std::mem::replace(height, *height + value);
        let y = [base.min(*height), base.max(*height)];
        let is_seen = value != 0.0 || family.rows.len() == 1;
        bars.extend(is_seen.then(|| bar(index, y, row_role(family, row, role), Some(place))));
    }
    bars
}

/// The least and the most that `bars` reach, with zero between them.
fn reach(bars: &[Mark]) -> [f64; 2] {
    bars.iter()
        .fold([0.0; 2], |[least, most], mark| match mark {
            Mark::Patch { y, .. } => [least.min(y[0]), most.max(y[1])],
            _ => [least, most],
        })
}

/// One family at `values`. The axis also holds the `latest` values of the run, so it seldom moves as that plays.
pub(super) fn chart(
    game: &Game,
    family: &Indexed,
    values: &[f64],
    latest: Option<&[f64]>,
    role: Role,
) -> Figure {
    let marks = stacked(family, values, role);
    let later = latest.map(|latest| reach(&stacked(family, latest, role)));
    let ends = reach(&marks).into_iter().chain(later.into_iter().flatten());
    let indices = || family.members.iter().map(|member| member.index);
    let first = f64::from(indices().min().unwrap_or(0));
    let last = f64::from(indices().max().unwrap_or(0));
    let axis_name = family.axis_name(game);
    let label = family.label();
    let mut figure = Figure {
        title: format!("{}: {label}, by {axis_name}", game.name()),

        x: Axis::new(axis_name, [first - 0.5, last + 0.5], Ticks::Whole),
        y: Axis::around(label, ends),
        marks,
        ..Figure::default()
    };
    if (2..=MOST_NAMED_ROWS).contains(&family.rows.len()) {
        for (row, name) in family.rows.iter().enumerate() {
            figure.explain(Swatch::Patch(row_role(family, row, role)), name);
        }
    }
    figure
}

/// A chart for each family of the followers' variables at `point`. A bar's tag is its variable.
pub(crate) fn reply_bars(game: &Game, point: &[f64], latest: Option<&[f64]>) -> Vec<Figure> {
    let families = Indexed::of_followers(game);
    let chart = |family| chart(game, family, point, latest, Role::Payoff);
    families.iter().take(MOST_CHARTS).map(chart).collect()
}
