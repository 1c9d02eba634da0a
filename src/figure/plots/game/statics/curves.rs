//! A quantity against one constant, with a curve for each order of play.

use super::{Labels, RESTING, missing, or_usual};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::Order;
use crate::run::{Quantity, Statics, StaticsRow};

/// More marks on a curve would run into each other in a small panel.
const MOST_MARKS: usize = 9;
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
    let stride = statics.first.values.len().div_ceil(MOST_MARKS);
    let mut marks = Vec::new();
    for (turn, &order) in statics.orders.iter().enumerate() {
        let (marker, role) = order_look(order);
        let own = rows.iter().filter(|row| row.solved.order == order);
        let point = |(index, row): (usize, &StaticsRow)| {
            Some(Point {
                at: place(row)?,
                // The orders take turns, so that each shows where their curves coincide.
                is_due: index % stride == turn % stride,
                is_resting: !row.solved.at_bounds.is_empty(),
            })
        };
        let points: Vec<Option<Point>> = own.enumerate().map(point).collect();
        // A value with no equilibrium is a gap in the curve.
        for stretch in points.split(Option::is_none) {
            let stretch: Vec<Point> = stretch.iter().flatten().copied().collect();
            let line = stretch.iter().map(|point| point.at).collect();
            figure.marks.push(Mark::line(line, role, 1.5));
            for point in marked(&stretch, stride) {
                let marker = if point.is_resting {
                    Marker::SmallRing
                } else {
                    marker
                };
                marks.push(Mark::dot(point.at, marker, role));
            }
        }
        // One curve needs no key, unless it is not the game as written.
        if statics.orders != [game.order_in_effect()] {
            figure.explain(Swatch::Dot(marker, role), game.order_name(order));
        }
    }
    if marks.iter().any(|mark| {
        matches!(
            mark,
            Mark::Dot {
                marker: Marker::SmallRing,
                ..
            }
        )
    }) {
        figure.explain(Swatch::Dot(Marker::SmallRing, Role::Text), RESTING);
    }
    figure.marks.extend(marks);
    figure
}

fn order_look(order: Order) -> (Marker, Role) {
    match order {
        Order::Sequential => (Marker::SmallSquare, Role::Best),
        Order::Simultaneous => (Marker::SmallCircle, Role::Payoff),
        Order::Cooperative => (Marker::SmallDiamond, Role::Newcomer),
    }
}

#[derive(Clone, Copy)]
struct Point {
    at: Place,
    /// Whether it is its turn for a mark.
    is_due: bool,
    /// Whether a variable rests on a bound there.
    is_resting: bool,
}

/// Those of `stretch` at which resting on a bound begins or ends, and those that are due and not too near one of these.
fn marked(stretch: &[Point], stride: usize) -> impl Iterator<Item = &Point> {
    let around = |index: usize, reach: usize| {
        index.saturating_sub(reach)..stretch.len().min(index + reach + 1)
    };
    let is_turning = move |index: usize| {
        let is_end = index == 0 || index + 1 == stretch.len();
        let is_by_free = stretch[around(index, 1)].iter().any(|it| !it.is_resting);
        stretch[index].is_resting && (is_end || is_by_free)
    };
    let is_marked = move |&index: &usize| {
        let is_crowded = around(index, stride / 2).any(is_turning);
        let is_short = stretch.len() < stride && index == 0;
        is_turning(index) || ((stretch[index].is_due || is_short) && !is_crowded)
    };
    (0..stretch.len())
        .filter(is_marked)
        .map(|index| &stretch[index])
}
