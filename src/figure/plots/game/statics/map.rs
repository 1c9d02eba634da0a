//! A quantity against two constants, as a map with one cell for each run.

use super::{Labels, RESTING, missing, or_usual};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::Game;
use crate::run::{Quantity, Statics, StaticsRow, Varied};
use std::collections::BTreeMap;

/// Along each axis. More dots would hide the colours.
const MOST_DOTS: usize = 15;
/// Values that differ by less than this share of their size differ by the solver's rounding, and get one colour.
const NOISE: f64 = 1e-7;

/// The cells along one axis.
struct Strip {
    /// Ascending.
    values: Vec<f64>,
    /// One more than the values, and halfway between them.
    edges: Vec<f64>,
}

impl Strip {
    fn of(varied: &Varied) -> Self {
        let mut values = varied.values.clone();
        values.sort_by(f64::total_cmp);
        let mut edges: Vec<f64> = values.windows(2).map(|it| it[0].midpoint(it[1])).collect();
        let [first, last] = [values[0], values[values.len() - 1]];
        let lone_half = if first == 0.0 { 0.5 } else { 0.1 * first.abs() };
        let before = edges.first().map_or(lone_half, |edge| edge - first);
        let after = edges.last().map_or(lone_half, |edge| last - edge);
        edges.insert(0, first - before);
        edges.push(last + after);
        Self { values, edges }
    }

    fn place(&self, value: f64) -> usize {
        self.values.partition_point(|it| *it < value)
    }

    fn span(&self, place: usize) -> [f64; 2] {
        [self.edges[place], self.edges[place + 1]]
    }

    fn has_dot(&self, place: usize) -> bool {
        place.is_multiple_of(self.values.len().div_ceil(MOST_DOTS))
    }

    fn axis(&self, own_label: &str, constant: &str, game: &Game) -> Axis {
        let ticks = if game.is_count(constant) {
            Ticks::Whole
        } else {
            Ticks::Linear
        };
        let range = [self.edges[0], self.edges[self.values.len()]];
        Axis::new(or_usual(own_label, pretty_name(constant)), range, ticks)
    }
}

/// The runs of one order of play, by their places across and up.
type Cells<'a> = BTreeMap<[usize; 2], &'a StaticsRow>;

/// The least and the greatest value, which all orders share so that their colours compare.
fn ends(rows: &[StaticsRow], quantity: &Quantity) -> Option<[f64; 2]> {
    let values = rows
        .iter()
        .filter_map(|row| row.solved.values.get(quantity).copied());
    let low = values.clone().reduce(f64::min)?;
    let high = values.reduce(f64::max)?;
    let is_flat = high - low <= NOISE * low.abs().max(high.abs());
    Some([low, if is_flat { low } else { high }])
}

fn colour(value: f64, [low, high]: [f64; 2]) -> Role {
    let share = if low < high {
        (value - low) / (high - low)
    } else {
        0.5
    };
    Role::Level(1 + (254.0 * share).round() as u8)
}

pub(super) fn maps(
    statics: &Statics,
    second: &Varied,
    rows: &[StaticsRow],
    quantity: &Quantity,
    labels: &Labels,
) -> Vec<Figure> {
    let game = &statics.recipe.game.game;
    let strips = [&statics.first, second].map(Strip::of);
    let [across, up] = [&statics.first, second].map(|it| pretty_name(&it.constant));
    let title = format!(
        "{}: {} against {across} and {up}",
        game.name(),
        quantity.label()
    );
    let blank = Figure {
        title: or_usual(&labels.title, title),
        x: strips[0].axis(&labels.across, &statics.first.constant, game),
        y: strips[1].axis(&labels.up, &second.constant, game),
        scale: ends(rows, quantity).map(|ends| (quantity.label(), ends)),
        is_plane: true,
        ..Figure::default()
    };
    let map = |&order| {
        let own = rows.iter().filter(|row| row.solved.order == order);
        let place = |row: &StaticsRow| [0, 1].map(|axis| strips[axis].place(row.at[axis]));
        let cells: Cells = own.clone().map(|row| (place(row), row)).collect();
        let mut figure = blank.clone();
        let order = (game.orders().len() > 1).then(|| format!("{}.", game.order_name(order)));
        figure.note = format!("{} {}", order.unwrap_or_default(), missing(own))
            .trim()
            .into();
        fill(&mut figure, &strips, &cells, quantity);
        mark_bounds(&mut figure, &strips, &cells);
        figure
    };
    statics.orders.iter().map(map).collect()
}

fn fill(figure: &mut Figure, strips: &[Strip; 2], cells: &Cells, quantity: &Quantity) {
    let ends = figure.scale.as_ref().map(|(_, ends)| *ends);
    let mut has_hole = false;
    for (&[column, row], run) in cells {
        let value = run.solved.values.get(quantity).zip(ends);
        has_hole |= value.is_none();
        figure.marks.push(Mark::Patch {
            x: strips[0].span(column),
            y: strips[1].span(row),
            ink: value
                .map_or(Role::Infeasible, |(it, ends)| colour(*it, ends))
                .into(),
            tag: None,
        });
    }
    if has_hole {
        figure.explain(Swatch::Patch(Role::Infeasible), "no value");
    }
}

/// Dots the cells in which a variable rests on a bound, and draws a border wherever those variables change.
fn mark_bounds(figure: &mut Figure, strips: &[Strip; 2], cells: &Cells) {
    let mut has_border = false;
    let mut has_dot = false;
    let answered = |place: &[usize; 2]| cells.get(place).filter(|it| !it.solved.point.is_empty());
    for (&[column, row], run) in cells.iter().filter(|(place, _)| answered(place).is_some()) {
        let differs = |place: [usize; 2]| {
            answered(&place).is_some_and(|it| it.solved.at_bounds != run.solved.at_bounds)
        };
        let ([left, right], [bottom, top]) = (strips[0].span(column), strips[1].span(row));
        for (neighbour, end) in [
            ([column + 1, row], [right, bottom]),
            ([column, row + 1], [left, top]),
        ] {
            if differs(neighbour) {
                // From right to left, or the pointer would read it as a curve.
                figure
                    .marks
                    .push(Mark::line(vec![[right, top], end], Role::Text, 0.9));
                has_border = true;
            }
        }
        // A region too thin for the pattern still gets dots, on those of its lines that it crosses.
        let is_thin = |axis: usize| {
            let beside = |step: isize| {
                let mut place = [column, row];
                place[axis] = place[axis].wrapping_add_signed(step);
                place
            };
            differs(beside(-1)) && differs(beside(1))
        };
        let is_dotted =
            (strips[0].has_dot(column) || is_thin(0)) && (strips[1].has_dot(row) || is_thin(1));
        if is_dotted && !run.solved.at_bounds.is_empty() {
            figure
                .marks
                .push(Mark::dot([run.at[0], run.at[1]], Marker::Speck, Role::Text));
            has_dot = true;
        }
    }
    if has_dot {
        figure.explain(Swatch::Dot(Marker::Speck, Role::Text), RESTING);
    }
    if has_border {
        figure.explain(Swatch::Line(Role::Text), "a bound is reached or left");
    }
}
