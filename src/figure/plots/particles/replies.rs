//! Many followers as one picture: a bar for each.

use crate::figure::model::description::{Axis, Figure, Mark, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::Plot;
use crate::figure::render::ticks::Ticks;
use crate::game::Game;
use crate::number;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["replies"],
    title: |game| game.shown().replies_title,
    help: "What each follower answers to the move on show.",
    width: 480.0,
    applies_to: |game| !game.followers().is_empty(),
    draw: |data| {
        let game = data.curves.run.game();
        let point = data
            .leader
            .whole_point()
            .filter(|_| !game.followers().is_empty());
        Vec::from_iter(point.map(|point| {
            let firsts: Vec<f64> = game
                .followers()
                .iter()
                .map(|it| point[it.variables.start])
                .collect();
            replies(game, "first variable", &firsts)
        }))
    },
    ..Plot::SCENE
};

/// Past this many followers their bars are one outline.
const MOST_BARS: usize = 150;

/// One of `values` for each follower, coloured by family. A bar's tag is its follower.
pub(crate) fn replies(game: &Game, label: &str, values: &[f64]) -> Figure {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let least = finite().fold(f64::INFINITY, f64::min);
    let most = finite().fold(f64::NEG_INFINITY, f64::max);
    let [least, most, total] = [least, most, finite().sum()].map(number::short);
    let each = if least == most {
        format!("{least} each")
    } else {
        format!("from {least} to {most}")
    };
    let only = match game.families() {
        [family] if family.followers.len() == values.len() => Some(family.name.to_lowercase()),
        _ => None,
    };
    let mut figure = Figure {
        title: format!("{}: the followers' {label}", game.name()),
        note: format!("{label}: {each}, {total} in all"),
        x: Axis::new(
            only.as_deref().unwrap_or("follower"),
            [0.3, values.len() as f64 + 0.7],
            Ticks::Whole,
        ),
        y: Axis::around(label, finite().chain([0.0])),
        ..Figure::default()
    };
    let family_of = |follower: usize| {
        game.families()
            .iter()
            .position(|family| family.followers.contains(&follower))
    };
    let role =
        |family: Option<usize>| family.map_or(Role::Payoff, |family| Role::Series(family + 1));
    let followers: Vec<usize> = (0..values.len())
        .filter(|&follower| values[follower].is_finite())
        .collect();
    for members in followers.chunk_by(|&a, &b| family_of(a) == family_of(b)) {
        let ink = role(family_of(members[0])).faded(0.85);
        let span = |follower: usize| [values[follower].min(0.0), values[follower].max(0.0)];
        let edges =
            |follower: usize, half: f64| [-half, half].map(|side| (follower + 1) as f64 + side);
        if values.len() <= MOST_BARS {
            let bar = |&follower: &usize| Mark::Patch {
                x: edges(follower, 0.4),
                y: span(follower),
                ink,
                tag: Some(follower),
            };
            figure.marks.extend(members.iter().map(bar));
        } else {
            let step = |&follower: &usize| {
                edges(follower, 0.5).map(|x| [x, span(follower)[0], span(follower)[1]])
            };
            figure.marks.push(Mark::Band {
                columns: members.iter().flat_map(step).collect(),
                ink,
            });
        }
    }
    for (index, family) in game
        .families()
        .iter()
        .enumerate()
        .filter(|_| only.is_none())
    {
        figure.explain(Swatch::Patch(role(Some(index))), &family.name);
    }
    figure
}
