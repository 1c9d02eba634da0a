//! A quantity against one constant, with a curve for each order of play.

use super::{Labels, RESTING, missing, or_usual};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::Order;
use crate::run::{Quantity, Statics, StaticsRow};

/// More dots on a curve, or more rings, would run into each other in a small panel.
const MOST_DOTS: usize = 9;
const MOST_RINGS: usize = 21;
/// The share of the range that is left at each end, so that the first and last marks are whole.
const MARGIN: f64 = 0.03;

pub(super) fn curves(
    statics: &Statics,
    rows: &[StaticsRow],
    quantity: &Quantity,
    labels: &Labels,
) -> Figure {
    let game = &statics.recipe.game.game;
    let constant = pretty_name(&statics.first.constant);
    let place = |row: &StaticsRow| Some([row.at[0], *row.solved.values.get(quantity)?]);
    let values = statics.first.values.iter().copied();
    let ends = [f64::min, f64::max].map(|pick| values.clone().reduce(pick).unwrap_or(0.0));
    let margin = MARGIN * (ends[1] - ends[0]);
    let title = format!("{}: {} against {constant}", game.name(), quantity.label());
    let across = or_usual(&labels.across, constant);
    let ticks = if game.is_count(&statics.first.constant) {
        Ticks::Whole
    } else {
        Ticks::Linear
    };
    let mut figure = Figure {
        title: or_usual(&labels.title, title),
        note: missing(rows.iter()),
        x: match ends[0] < ends[1] {
            true => Axis::new(across, [ends[0] - margin, ends[1] + margin], ticks),
            false => Axis::around(across, ends),
        },
        y: Axis::around(
            or_usual(&labels.up, quantity.label()),
            rows.iter().filter_map(place).map(|[_, y]| y),
        ),
        ..Figure::default()
    };
    for (turn, &order) in statics.orders.iter().enumerate() {
        let (marker, role) = order_look(order);
        let own = rows.iter().filter(|row| row.solved.order == order);
        let places: Vec<Option<Place>> = own.map(place).collect();
        let stride = statics.first.values.len().div_ceil(MOST_DOTS);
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
        figure.explain(Swatch::Dot(Marker::SmallRing, Role::Text), RESTING);
    }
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
    let stride = statics.first.values.len().div_ceil(MOST_RINGS);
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
