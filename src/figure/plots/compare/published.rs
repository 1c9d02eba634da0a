//! The paper's Figure 3: off-line performance at both levels, in every run of a reproduction.

use crate::figure::plots::progress::follower_curves::on_log_axis;
use crate::figure::{Axis, Figure, Mark, Marker, Place, Role, Swatch, Ticks};
use crate::game::Method;
use crate::run::{Attempt, Example};

/// The followers' plot, and the leader's. The paper prints no numbers for its curves, so only their ends are marked.
pub(crate) fn off_line_of_both(example: &Example) -> [Figure; 2] {
    let mut followers = plot(
        example,
        "(a) The followers' off-line performance",
        |run| on_log_axis(&run.followers_curve),
        |row| Some([row.stated.iterations?.1, row.stated.residual?.log10()]),
    );
    followers.y = Axis {
        label: "F, or payoff still to gain".into(),
        range: [followers.y.range[0].floor(), followers.y.range[1].ceil()],
        ticks: Ticks::Log,
    };
    let leaders = |run: &Attempt| {
        let place =
            |(iteration, value): (u32, &Option<f64>)| Some([f64::from(iteration), (*value)?]);
        (1..).zip(&run.leader_curve).filter_map(place).collect()
    };
    let leader = plot(
        example,
        "(b) The leader's off-line performance",
        leaders,
        |row| Some([row.stated.iterations?.0, row.stated.value]),
    );
    [followers, leader]
}

fn plot(
    example: &Example,
    title: &str,
    curve: impl Fn(&Attempt) -> Vec<Place>,
    end: impl Fn(&Attempt) -> Option<Place>,
) -> Figure {
    let mut figure = Figure {
        title: title.into(),
        ..Figure::default()
    };
    let mut places: Vec<Place> = example.by(None).filter_map(end).collect();
    let ends: Vec<Mark> = places
        .iter()
        .map(|&at| Mark::dot(at, Marker::Diamond, Role::Text))
        .collect();
    for (series, method) in Method::LADDER.into_iter().enumerate() {
        for points in example.by(Some(method)).map(&curve) {
            places.extend(&points);
            figure
                .marks
                .push(Mark::line(points, Role::Series(series).faded(0.8), 1.5));
        }
        figure.explain(Swatch::Line(Role::Series(series)), method.label());
    }
    figure.marks.extend(ends);
    figure.explain(
        Swatch::Dot(Marker::Diamond, Role::Text),
        "published run's end",
    );
    figure.x = Axis::around("iteration", places.iter().map(|at| at[0]).chain([0.0]));
    figure.y = Axis::around("payoff", places.iter().map(|at| at[1]));
    figure
}
