//! A quantity at the equilibrium against a constant, with a curve for each order of play.

use super::list::{Group, Plot};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::formula::typeset_label;
use crate::game::Order;
use crate::run::Recipe;
use crate::run::work::Job;
use crate::run::{Quantity, Statics, StaticsRow};
use crate::solver::Executor;

pub(super) const PLOT: Plot = Plot {
    keys: &["statics"],
    title: |_| "Against a constant",
    help: "The game solved anew at each value of one constant.",
    group: Group::Game,
    width: 640.0,
    applies_to: |game| game.spec().constants.iter().next().is_some(),
    draw: |data| Vec::from_iter(against_first_constant(&data.curves.run.recipe)),
    ..Plot::SCENE
};

/// The first player's payoff, over the usual range of the game's first constant.
fn against_first_constant(recipe: &Recipe) -> Option<Figure> {
    let game = &recipe.game.game;
    let (constant, value) = game.spec().constants.iter().next()?;
    let is_count = game.is_count(constant);
    let job = Statics {
        recipe: recipe.clone(),
        constant: constant.clone(),
        values: Statics::spaced(
            Statics::usual_ends(*value, is_count),
            Statics::USUAL_VALUES,
            is_count,
        ),
        orders: game.orders().to_vec(),
    };
    let mut rows = Vec::new();
    job.run(&Executor::new(true), &mut |so_far| rows = so_far)
        .ok()?;
    Some(statics(
        &job,
        &rows,
        &Quantity::usual(game),
        &Labels::default(),
    ))
}

/// More dots on a curve, or more rings, would run into each other in a small panel.
const MOST_DOTS: usize = 9;
const MOST_RINGS: usize = 21;
/// The share of the range that is left at each end, so that the first and last marks are whole.
const MARGIN: f64 = 0.03;

/// The user's own words for a figure. An empty one leaves the usual.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Labels {
    pub title: String,
    pub across: String,
    pub up: String,
}

/// `rows` are those of `statics` that are solved so far.
pub(crate) fn statics(
    statics: &Statics,
    rows: &[StaticsRow],
    quantity: &Quantity,
    labels: &Labels,
) -> Figure {
    let game = &statics.recipe.game.game;
    let constant = pretty_name(&statics.constant);
    let or = |own: &str, usual: String| {
        if own.is_empty() {
            usual
        } else {
            typeset_label(own)
        }
    };
    let place = |row: &StaticsRow| Some([row.value, *row.solved.values.get(quantity)?]);
    let values = statics.values.iter().copied();
    let ends = [f64::min, f64::max].map(|pick| values.clone().reduce(pick).unwrap_or(0.0));
    let margin = MARGIN * (ends[1] - ends[0]);
    let title = format!("{}: {} against {constant}", game.name(), quantity.label());
    let across = or(&labels.across, constant);
    let mut figure = Figure {
        title: or(&labels.title, title),
        x: match ends[0] < ends[1] {
            true => Axis::new(across, [ends[0] - margin, ends[1] + margin], Ticks::Linear),
            false => Axis::around(across, ends),
        },
        y: Axis::around(
            or(&labels.up, quantity.label()),
            rows.iter().filter_map(place).map(|[_, y]| y),
        ),
        ..Figure::default()
    };
    for (turn, &order) in statics.orders.iter().enumerate() {
        let (marker, role) = order_look(order);
        let own = rows.iter().filter(|row| row.solved.order == order);
        let places: Vec<Option<Place>> = own.map(place).collect();
        let stride = statics.values.len().div_ceil(MOST_DOTS);
        // A value with no equilibrium is a gap in the curve.
        for stretch in places.split(Option::is_none) {
            let points: Vec<Place> = stretch.iter().flatten().copied().collect();
            // The orders take turns, so that each shows where their curves coincide.
            let first = (turn % stride).min(points.len().saturating_sub(1));
            let dots = points[first..].iter().step_by(stride);
            figure.marks.push(Mark::line(points.clone(), role, 1.5));
            figure
                .marks
                .extend(dots.map(|&at| Mark::dot(at, marker, role)));
        }
        // One curve needs no key, unless it is not the game as written.
        if statics.orders != [game.order_in_effect()] {
            figure.explain(Swatch::Dot(marker, role), game.order_name(order));
        }
    }
    let rings = resting(statics, rows).filter_map(place);
    let rings: Vec<Mark> = rings
        .map(|at| Mark::dot(at, Marker::SmallRing, Role::Text))
        .collect();
    if !rings.is_empty() {
        figure.marks.extend(rings);
        figure.explain(
            Swatch::Dot(Marker::SmallRing, Role::Text),
            "a variable rests on a bound",
        );
    }
    figure.note = match rows
        .iter()
        .filter(|row| row.solved.point.is_empty())
        .count()
    {
        0 => String::new(),
        missing => format!("{missing} of {} runs found no equilibrium.", rows.len()),
    };
    figure
}

fn order_look(order: Order) -> (Marker, Role) {
    match order {
        Order::Sequential => (Marker::SmallSquare, Role::Best),
        Order::Simultaneous => (Marker::SmallCircle, Role::Payoff),
        Order::Cooperative => (Marker::SmallDiamond, Role::Newcomer),
    }
}

/// Of each stretch of a curve on which a variable rests on a bound: both ends, and as many between as can be told apart.
fn resting<'a>(statics: &Statics, rows: &'a [StaticsRow]) -> impl Iterator<Item = &'a StaticsRow> {
    let stride = statics.values.len().div_ceil(MOST_RINGS);
    let mut ringed = Vec::new();
    for &order in &statics.orders {
        let own: Vec<_> = rows
            .iter()
            .filter(|row| row.solved.order == order)
            .collect();
        for stretch in own.split(|row| row.solved.at_bounds.is_empty()) {
            if let Some((last, others)) = stretch.split_last() {
                ringed.extend(others.iter().step_by(stride).chain([last]).copied());
            }
        }
    }
    ringed.into_iter()
}
