//! How spread out the leader's swarm is, over the iterations.

use super::curves::Curves;
use crate::figure::layers::words::leaders;
use crate::figure::model::description::Figure;
use crate::figure::plots::list::Plot;
use crate::solver::Progress;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["diversity"],
    title: |_| "Diversity",
    help: "The diversity of the leader's swarm.",
    applies_to: |game| game.shown().has_leaders_swarm,
    draw: |data| vec![data.curves.diversity()],
    ..Plot::STRIP
};

impl Curves<'_> {
    pub fn diversity(&self) -> Figure {
        let spread = |progress: &Progress| Some(100.0 * progress.diversity);
        let mut figure = self.figure("spread, % of range", "diversity", &spread, &[0.0]);
        figure.title = format!(
            "{}: the diversity of {}",
            self.run.game().name(),
            leaders(self.run.game(), "swarm")
        );
        self.mark_events(&mut figure);
        figure
    }
}
