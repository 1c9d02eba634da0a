//! The progress of the followers' swarms towards their replies.

use super::curves::{MOST_POINTS, rounded_up};
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::{Plot, PlotData, Reads};
use crate::figure::render::ticks::Ticks;
use crate::run::Inside;

/// Errors below this are drawn at it, since a log axis has no zero.
const LEAST_ERROR: f64 = 1e-12;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["follower-curves"],
    title: |_| "Followers' progress",
    help: "How far the followers' swarms are from their best replies, at each of their iterations.",
    applies_to: |game| !game.followers().is_empty(),
    reads: Reads::Replay,
    draw,
    ..Plot::STRIP
};

fn draw(data: &PlotData) -> Vec<Figure> {
    let figure = data
        .replay
        .map(|inside| follower_curves(inside, data.replay_iteration));
    figure.into_iter().collect()
}

/// Each error that there is, over its iteration.
pub(in crate::figure::plots) fn on_log_axis(errors: &[Option<f64>]) -> Vec<Place> {
    let place = |(iteration, error): (u32, &Option<f64>)| {
        Some([f64::from(iteration), (*error)?.max(LEAST_ERROR).log10()])
    };
    (1..).zip(errors).filter_map(place).collect()
}

/// The followers' errors added up, on a log axis, up to the iteration on show.
pub(crate) fn follower_curves(inside: &Inside, now: Option<usize>) -> Figure {
    const TITLE: &str = "The followers' progress";
    let errors = inside.errors();
    let length = errors.len();
    let best = on_log_axis(&errors);
    let mean = on_log_axis(&inside.off_line_errors());
    let descended =
        descents_end(inside).map(|error| [(length + 1) as f64, error.max(LEAST_ERROR).log10()]);
    if best.is_empty() {
        return Figure::message(TITLE, "no feasible reply");
    }
    // In whole steps, so that the axes seldom move from one particle to the next.
    let heights = best.iter().chain(&descended).map(|[_, y]| *y);
    let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), y| {
        (low.min(y), high.max(y))
    });
    let range = [
        ((low - 0.01) / 2.0).floor() * 2.0,
        (high / 2.0).ceil() * 2.0,
    ];
    let mut figure = Figure {
        title: TITLE.into(),
        x: Axis::new(
            "their iteration",
            [
                0.0,
                rounded_up(length + usize::from(descended.is_some())) as f64,
            ],
            Ticks::Whole,
        ),
        y: Axis::new(
            if inside.is_published() {
                "KKT error, F"
            } else {
                "gap to reply"
            },
            range,
            Ticks::Log,
        ),
        ..Figure::default()
    };
    let is_shown = |[x, _]: &Place| now.is_none_or(|now| *x <= now as f64);
    let descent = best.last().copied().zip(descended.filter(is_shown));
    let head = best
        .iter()
        .chain(&descended)
        .rfind(|at| is_shown(at))
        .map(|&at| Mark::dot(at, Marker::Circle, Role::Best));
    let thinned = |points: Vec<Place>| {
        points
            .into_iter()
            .filter(is_shown)
            .step_by(length / MOST_POINTS + 1)
            .collect()
    };
    figure.marks.extend(
        [
            Mark::dashes(thinned(mean), Role::Text, 1.4),
            Mark::line(thinned(best), Role::Best, 2.2),
        ]
        .into_iter()
        .chain(head),
    );
    figure.explain(Swatch::Line(Role::Best), "best so far");
    figure.explain(Swatch::Dashes(Role::Text), "off-line");
    let method = inside
        .followers
        .iter()
        .find_map(|view| Some(view.replay.descent.as_ref()?.method));
    if let Some(((from, to), method)) = descent.zip(method) {
        figure
            .marks
            .insert(0, Mark::line(vec![from, to], Role::Polish, 2.2));
        figure.explain(Swatch::Line(Role::Polish), method.name());
    }
    figure
}

/// The followers' errors added up, once each has descended from its swarm's best.
fn descents_end(inside: &Inside) -> Option<f64> {
    let errors = inside.followers.iter().map(|view| view.descended_error);
    errors
        .sum::<Option<f64>>()
        .filter(|error| error.is_finite())
}
