//! What a figure says about the place under the pointer.

use super::description::{Axis, Figure, Mark, Place, entry_of};
use super::palette::Role;
use crate::figure::render::ticks::Ticks;
use crate::number;

/// More would cover the plot.
const MOST_CURVES: usize = 8;

/// The number at `place`, with the digits that a plot of this `range` can tell apart.
fn read(axis: &Axis, place: f64, [from, to]: [f64; 2]) -> String {
    match &axis.ticks {
        Ticks::Named(names) => {
            let nearest = names
                .iter()
                .min_by(|a, b| (a.0 - place).abs().total_cmp(&(b.0 - place).abs()));
            nearest.map_or_else(String::new, |(_, name)| name.clone())
        }
        Ticks::Whole => number::full(place.round()),
        Ticks::Root | Ticks::Timeline(_) => number::full(Ticks::Root.value(place).round()),
        Ticks::Log | Ticks::Gap(_) => number::significant(axis.value(place), 3),
        _ => number::significant(
            place,
            (place.abs() / (to - from).abs()).log10().clamp(0.0, 11.0) as usize + 4,
        ),
    }
}

/// The height at `x` of a line that runs from left to right.
fn height(points: &[Place], x: f64) -> Option<f64> {
    let pair = points
        .windows(2)
        .find(|pair| pair[0][0] < pair[1][0] && (pair[0][0]..=pair[1][0]).contains(&x))?;
    Some(pair[0][1] + (pair[1][1] - pair[0][1]) * (x - pair[0][0]) / (pair[1][0] - pair[0][0]))
}

impl Figure {
    /// What the bars at the whole number nearest to `x` add up to, if this is a bar chart.
    fn bar_at(&self, x: f64) -> Option<f64> {
        // The bars of a landscape start below the plot, and their caps are read as curves.
        let is_landscape = self
            .marks
            .iter()
            .any(|mark| matches!(mark, Mark::Patch { y, .. } if y[0] < self.y.at(-1.0)));
        if self.x.ticks != Ticks::Whole || self.scale.is_some() || is_landscape {
            return None;
        }
        let heights = self.marks.iter().filter_map(|mark| match *mark {
            Mark::Patch {
                x: [left, right],
                y: [low, high],
                ink,
                ..
            } if ink.role != Role::Grid && (left..=right).contains(&x.round()) => {
                Some(if low < 0.0 { low - high } else { high - low })
            }
            _ => None,
        });
        heights.reduce(|sum, height| sum + height)
    }
    /// A few lines: where `place` is, and the landscape or the curves there. `ranges` are what the plot shows.
    pub fn reading(&self, [x, y]: Place, ranges: [[f64; 2]; 2]) -> String {
        let is_counted = matches!(self.x.ticks, Ticks::Root | Ticks::Timeline(_));
        let (x, heading) = match self.x.ticks {
            Ticks::Timeline(timeline) if timeline.has_bound && x > timeline.bounding(0.0) => {
                (x, "the search for the bound".into())
            }
            Ticks::Timeline(timeline) if let Some(steps) = timeline.steps_at(x) => (
                timeline.after(steps.ceil() as usize),
                format!("polish, step {}", steps.ceil()),
            ),
            _ => {
                let x = if is_counted {
                    Ticks::Root.value(x).round().sqrt()
                } else if self.x.ticks == Ticks::Whole {
                    x.round()
                } else {
                    x
                };
                (
                    x,
                    format!("{}: {}", self.x.label, read(&self.x, x, ranges[0])),
                )
            }
        };
        let mut lines = vec![heading];
        let curves = self
            .marks
            .iter()
            .filter(|_| self.raster().is_none())
            .filter_map(|mark| {
                let Mark::Line { points, ink, .. } = mark else {
                    return None;
                };
                let name = entry_of(&self.legend, mark)
                    .map_or(&self.y.label, |entry| &self.legend[entry].1);
                // Trails, which are faint, and clones' threads have no height that means anything.
                let is_curve = ink.opacity > 0.7
                    && ink.role != Role::Newcomer
                    && !matches!(self.y.ticks, Ticks::Named(_));
                let height = height(points, x).filter(|_| is_curve)?;
                Some(format!("{name}: {}", read(&self.y, height, ranges[1])))
            });
        lines.extend(curves.take(MOST_CURVES));
        if let Some(total) = self.bar_at(x) {
            lines.push(format!(
                "{}: {}",
                self.y.label,
                number::significant(total, 5)
            ));
        }
        // Elsewhere the pointer's height is no value of anything.
        if lines.len() == 1 && self.is_plane {
            lines.push(format!("{}: {}", self.y.label, read(&self.y, y, ranges[1])));
        }
        let is_grey = |mark: &Mark| {
            matches!(mark, Mark::Patch { x: across, y: up, ink, .. }
                if ink.role == Role::Infeasible && (across[0]..=across[1]).contains(&x) && (up[0]..=up[1]).contains(&y))
        };
        if self.marks.iter().any(is_grey) {
            lines.push("infeasible".into());
        }
        if let Some(raster) = self.raster() {
            let name = self.scale.as_ref().map_or("value", |(name, _)| name);
            let payoff = raster
                .payoff_at([x, y])
                .map(|payoff| read(&Axis::default(), payoff, raster.span));
            lines.extend(payoff.map(|payoff| format!("{name} ≈ {payoff}")));
            lines.extend(
                raster
                    .footing_at([x, y])
                    .filter(|footing| *footing < 0.5)
                    .map(|_| "infeasible".into()),
            );
        }
        lines.join("\n")
    }
}
