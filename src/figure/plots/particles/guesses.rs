//! The leader's moves played by hand, with the landscape hidden.

use crate::figure::layers::landscape::variable_axis;
use crate::figure::layers::words::measure;
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::render::shapes::Align;
use crate::game::Game;
use crate::number;
use crate::run::Slice;
use crate::solver::Reading;

/// Older tries keep their marker and lose their number, unless one is the best.
const MOST_NUMBERED: usize = 12;

/// The axes of `slice`, and nothing on them but `tries` and what each paid.
pub(crate) fn guesses(game: &Game, slice: &Slice, tries: &[&Reading]) -> Figure {
    let axis = |(variable, range)| variable_axis(game, slice, variable, range);
    let payoffs = || tries.iter().filter_map(|tried| tried.payoff.ok());
    let heights = || Axis::around(measure(game, 0), payoffs().flat_map(|at| [0.0, 1.15 * at]));
    let mut figure = Figure {
        title: format!("{}: your tries", game.name()),
        is_plane: slice.axes.len() == 2,
        x: axis(slice.axes[0]),
        y: slice.axes.get(1).copied().map_or_else(heights, axis),
        ..Figure::default()
    };
    mark_tries(&mut figure, game, slice, tries);
    if tries.is_empty() {
        let at = [figure.x.at(0.5), figure.y.at(0.5)];
        let text = "The landscape is hidden. Click to try a move.".into();
        figure.marks.push(Mark::Text {
            at,
            text,
            ink: Role::Faint.into(),
            align: Align::Middle,
        });
    }
    figure.explain(Swatch::Dot(Marker::Triangle, Role::Accent), "your try");
    figure
}

/// Marks `tries` on a figure of `slice`, with what each paid.
pub(crate) fn mark_tries(figure: &mut Figure, game: &Game, slice: &Slice, tries: &[&Reading]) {
    let sign = game.leader().sign;
    let best = tries
        .iter()
        .filter_map(|tried| tried.payoff.ok())
        .min_by(|a, b| (sign * a).total_cmp(&(sign * b)));
    for (order, tried) in tries.iter().enumerate() {
        let [x, y] = slice.place(&tried.variables);
        let payoff = tried.payoff.ok();
        let y = if slice.axes.len() == 1 {
            payoff.unwrap_or(figure.y.range[0])
        } else {
            y
        };
        let is_best = payoff.is_some() && payoff == best;
        figure.marks.push(Mark::dot(
            [x, y],
            Marker::Triangle,
            Role::Accent.faded(if is_best { 1.0 } else { 0.7 }),
        ));
        if is_best || order + MOST_NUMBERED >= tries.len() {
            let align = if x > figure.x.at(0.85) {
                Align::End
            } else {
                Align::Start
            };
            let value = payoff.map_or("infeasible".into(), number::short);
            let (text, role) = if is_best {
                (value + ", your best", Role::Best)
            } else {
                (value, Role::Text)
            };
            figure.marks.push(Mark::Text {
                at: [x, y],
                text: format!("     {text}     "),
                ink: role.into(),
                align,
            });
        }
    }
}
