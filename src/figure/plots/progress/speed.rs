//! How long the steps of the leader's swarm are, over the iterations.

use super::curves::Curves;
use crate::figure::layers::words::leaders;
use crate::figure::model::description::{Axis, Figure};
use crate::figure::plots::list::Plot;
use crate::figure::render::ticks::Ticks;
use crate::solver::Progress;

/// In powers of ten of a percent. The axis reaches up to the whole range, and a slower swarm than its floor is at rest.
const TOP: f64 = 2.0;
const FLOOR: f64 = -8.0;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["speed"],
    title: |_| "Speed of the swarm",
    help: "The mean length of a step in the leader's swarm.",
    applies_to: |game| game.shown().has_leaders_swarm,
    draw: |data| vec![data.curves.speed()],
    ..Plot::STRIP
};

impl Curves<'_> {
    fn speed(&self) -> Figure {
        let height = |progress: &Progress| Some((100.0 * progress.speed?).log10().max(FLOOR));
        let mut figure = self.figure("step, % of range", "speed", &height, &[0.0, TOP]);
        figure.y = Axis {
            ticks: Ticks::Log,
            ..figure.y
        };
        let game = self.run.game();
        figure.title = format!("{}: the speed of {}", game.name(), leaders(game, "swarm"));
        self.mark_events(&mut figure);
        figure
    }
}
