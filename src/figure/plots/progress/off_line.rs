//! Off-line performance as the paper's Figure 3 has it: the swarm alone, on an even axis.

#[cfg(feature = "gui")]
use super::curves::MOST_POINTS;
use super::curves::{Curves, rounded_up};
use crate::figure::plots::list::Plot;
use crate::figure::{Axis, Figure, Mark, Role, Swatch, Ticks};
use crate::run::Yardstick;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["curves", "progress"],
    title: |game| game.shown().curves_title,
    help: "The best value so far, and its running average, which is the off-line performance.\n\n\
           A swarm that finds a good value early scores better: off-line(T) = (best(1) + … + best(T)) / T",
    width: 640.0,
    applies_to: |game| game.shown().has_leaders_swarm,
    draw: |data| vec![data.curves.leader()],
    ..Plot::STRIP
};

impl Curves<'_> {
    /// The leader's curves, under the line of the `best` that is known.
    pub fn off_line(self, best: Option<Yardstick>) -> Figure {
        if self.run.game().shown().has_turns {
            return self.leader();
        }
        let alone = Self {
            has_finish: false,
            ..self
        };
        let mut figure = alone.swarm_alone(Vec::from_iter(best.map(|best| best.value)).as_slice());
        // The curves come at the square roots of their iterations.
        for mark in &mut figure.marks {
            match mark {
                Mark::Line { points, .. } => points.iter_mut().for_each(|at| at[0] *= at[0]),
                Mark::Dot { at, .. } | Mark::Text { at, .. } => at[0] *= at[0],
                _ => {}
            }
        }
        let length = rounded_up(alone.timeline().length) as f64;
        figure.x = Axis::new("iteration", [0.0, length], Ticks::Whole);
        if let Some(best) = best {
            let line = [0.0, length].map(|x| [x, best.value]).to_vec();
            figure.marks.insert(0, Mark::line(line, Role::Payoff, 1.4));
            let what = if best.is_proved {
                "best possible"
            } else {
                "best known"
            };
            let entry = (
                Swatch::Line(Role::Payoff),
                format!("{what}, {}", best.figure(5)),
            );
            figure.legend.insert(2, entry);
        }
        figure
    }
}

/// Puts the middle half of several seeds' off-line curves behind an off-line plot, whose axes stay as they are.
#[cfg(feature = "gui")]
pub(crate) fn draw_band(figure: &mut Figure, band: &[Option<[f64; 2]>], seeds: usize) {
    let iterations = band.len().min(figure.x.range[1] as usize);
    let column = |index: usize| {
        let [low, high] = band[index]?.map(|mean| figure.y.pin(mean));
        Some([(index + 1) as f64, low, high])
    };
    let columns: Vec<_> = (0..iterations)
        .step_by(iterations / MOST_POINTS + 1)
        .filter_map(column)
        .collect();
    if !columns.is_empty() {
        figure.marks.insert(
            0,
            Mark::Band {
                columns,
                ink: Role::Faint.faded(0.3),
            },
        );
        let entry = (Swatch::Patch(Role::Faint), format!("half of {seeds} seeds"));
        figure.legend.insert(figure.legend.len().min(2), entry);
    }
}
