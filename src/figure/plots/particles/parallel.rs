//! Parallel coordinates: each particle is a line across all the leader's variables.

use super::views::LeaderView;
use crate::figure::layers::words::leaders;
use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::{Plot, PlotData};
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::optimiser::Fate;

const MOST_LINES: usize = 200;
/// Past this many axes, a line is picked by its first few points only.
const MOST_TARGETS: usize = 12;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["parallel"],
    title: |_| "Parallel coordinates",
    help: "The leader's swarm in parallel coordinates.",
    applies_to: |game| game.leader().variables.len() > 2,
    draw,
    ..Plot::SCENE
};

fn draw(data: &PlotData) -> Vec<Figure> {
    if data.leader.game.leader().variables.is_empty() {
        return Vec::new();
    }
    vec![data.leader.parallel()]
}

impl LeaderView<'_> {
    pub fn parallel(&self) -> Figure {
        let variables = &self.game.variables()[self.game.leader().variables.clone()];
        let names = variables
            .iter()
            .enumerate()
            .map(|(index, variable)| (index as f64, pretty_name(&variable.name)));
        let mut figure = Figure {
            title: format!(
                "{}: all {}",
                self.game.name(),
                leaders(self.game, "variables")
            ),
            note: "A line is a particle".into(),
            x: Axis::new(
                "variable",
                [-0.15, variables.len() as f64 - 0.85],
                Ticks::Named(names.collect()),
            ),
            y: Axis::new(
                "place in range",
                [0.0, 1.0],
                Ticks::Named(vec![(0.0, "min".into()), (1.0, "max".into())]),
            ),
            ..Figure::default()
        };
        let path = |position: &[f64]| -> Vec<Place> {
            let shares = variables
                .iter()
                .zip(position)
                .map(|(v, at)| (at - v.extent.from) / v.extent.width().max(1e-300));
            shares
                .enumerate()
                .map(|(index, share)| [index as f64, share.clamp(0.0, 1.0)])
                .collect()
        };
        let moment = &self.moment;
        let count = self.moment.trace.count();
        for particle in (0..count).step_by(count.div_ceil(MOST_LINES)) {
            let points = path(&moment.position(particle));
            let target = |&at: &Place| Mark::Patch {
                x: [at[0]; 2],
                y: [at[1]; 2],
                ink: Role::Plot.faded(0.0),
                tag: Some(particle),
            };
            figure
                .marks
                .extend(points.iter().take(MOST_TARGETS).map(target));
            let lines = moment.looks(particle).map(|(fate, opacity)| {
                Mark::line(points.clone(), fate.look().1.faded(0.4 * opacity), 1.0)
            });
            figure.marks.extend(lines);
        }
        if let Some((best, _)) = moment.best().filter(|_| self.shows_swarm_best()) {
            figure.marks.push(Mark::line(path(best), Role::Best, 2.5));
        }
        for landmark in self.landmarks() {
            let (opacity, width) = if landmark.marker == Marker::Circle {
                (0.45, 1.0)
            } else {
                (1.0, 2.5)
            };
            figure.marks.push(Mark::line(
                path(&landmark.variables),
                landmark.role.faded(opacity),
                width,
            ));
        }
        for particle in moment
            .chosen
            .into_iter()
            .chain(moment.hovered)
            .filter(|&particle| particle < count)
        {
            figure.marks.push(Mark::line(
                path(&moment.position(particle)),
                Role::Text,
                3.0,
            ));
        }
        for (fate, name) in Fate::ALL
            .into_iter()
            .zip(["particle", "newcomer", "dropped"])
        {
            figure.explain(Swatch::Line(fate.look().1), name);
        }
        figure.explain(Swatch::Line(Role::Best), "best");
        figure
    }
}
