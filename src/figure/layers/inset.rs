//! A close-up of a swarm that has gathered, in a corner of its landscape. Without it the swarm is lost under its star.

use super::particles::{Moment, Phase, Projection};
use crate::figure::Axis;
use crate::figure::{Align, Figure, Mark, Marker, Place, Role};
use crate::number;
use crate::optimiser::Trace;
use crate::run::quantile;

/// The inset's side, as a share of the plot's.
const SIDE: f64 = 0.36;
/// The share of the swarm that is its core. The lottery favours strays, so many are always far off.
const CORE: f64 = 0.4;
/// The inset reaches this many times as far from the best as the core does.
const REACH: f64 = 3.0;
/// It appears once it magnifies this much, and follows the swarm no further than that.
const MAGNIFICATIONS: [f64; 2] = [4.0, 1e9];
/// More particles than this would fill it.
const MOST_PARTICLES: usize = 200;

/// How far the core reaches from the best along each axis, as a share of the axis.
fn spread(trace: &Trace, figure: &Figure, view: &dyn Projection) -> Option<Place> {
    let best = view.place(&trace.best, Some(trace.best_score?));
    let along = |axis: usize| {
        let [from, to] = figure.ranges()[axis];
        let place = |particle| view.place(trace.position(particle), Some(trace.scores[particle]));
        let distance = |particle| (place(particle)[axis] - best[axis]).abs() / (to - from);
        let mut distances: Vec<f64> = (0..trace.size()).map(distance).collect();
        distances.sort_by(f64::total_cmp);
        quantile(&distances, CORE)
    };
    let [across, up] = [along(0), along(1)];
    // On a map both axes are magnified alike, so that shapes keep.
    Some(if view.is_curved() {
        [across, up]
    } else {
        [across.max(up); 2]
    })
}

impl Moment<'_> {
    /// By how much each axis is magnified. It glides from the last iteration's as the particles move.
    fn magnification(&self, figure: &Figure, view: &dyn Projection) -> Option<Place> {
        let of = |trace| {
            let spread = spread(trace, figure, view).filter(|spread| spread[0] > 0.0)?;
            Some(spread.map(|it| (SIDE / 2.0 / (REACH * it)).min(MAGNIFICATIONS[1])))
        };
        let now = of(self.trace)?;
        let before = self.before.and_then(of).unwrap_or(now);
        let share = f64::from(self.played(Phase::Move));
        Some([0, 1].map(|axis| before[axis] * (now[axis] / before[axis]).powf(share)))
    }

    /// Draws the inset around the best point, which is at `centre`, if the swarm has gathered there.
    pub(crate) fn draw_inset(&self, figure: &mut Figure, view: &dyn Projection, centre: Place) {
        let is_close =
            |zoom: &Place| zoom[0] >= MAGNIFICATIONS[0] && self.trace.count() <= MOST_PARTICLES;
        let Some(zoom) = self.magnification(figure, view).filter(is_close) else {
            return;
        };
        let [x, y] = emptiest_corner(figure, centre);
        let middle = [x[0].midpoint(x[1]), y[0].midpoint(y[1])];
        let nearest = [centre[0].clamp(x[0], x[1]), centre[1].clamp(y[0], y[1])];
        let border = vec![
            [x[0], y[0]],
            [x[1], y[0]],
            [x[1], y[1]],
            [x[0], y[1]],
            [x[0], y[0]],
        ];
        let ground = Role::Plot.into();
        figure.marks.extend([
            Mark::line(vec![centre, nearest], Role::Text.faded(0.45), 1.0),
            Mark::Patch {
                x,
                y,
                ink: ground,
                tag: None,
            },
            Mark::line(border, Role::Text.faded(0.6), 1.0),
        ]);
        for particle in 0..self.trace.count() {
            let place = self.place(view, particle);
            let at = [0, 1].map(|axis| middle[axis] + zoom[axis] * (place[axis] - centre[axis]));
            if !(x[0]..=x[1]).contains(&at[0]) || !(y[0]..=y[1]).contains(&at[1]) {
                continue;
            }
            for (fate, opacity) in self.looks(particle) {
                let (marker, role) = fate.look();
                figure.spot(at, marker, role.faded(opacity), Some(particle));
            }
            let is_ringed = [self.asked, self.chosen, self.hovered].contains(&Some(particle));
            figure
                .marks
                .extend(is_ringed.then(|| Mark::dot(at, Marker::Ring, Role::Text)));
        }
        figure
            .marks
            .push(Mark::dot(middle, Marker::Star, Role::Best));
        figure.marks.push(Mark::Label {
            at: [middle[0], y[1] - 0.1 * (y[1] - y[0])],
            text: format!("close-up ×{}", number::short(rounded(zoom[0]))),
            ink: Role::Faint.into(),
            align: Align::Middle,
        });
    }
}

/// To its first digit, so that the label does not flicker.
fn rounded(zoom: f64) -> f64 {
    let power = 10f64.powf(zoom.log10().floor());
    (zoom / power).round() * power
}

/// The corner that hides the least of the curves, and of those the furthest from the swarm at `centre`.
fn emptiest_corner(figure: &Figure, centre: Place) -> [[f64; 2]; 2] {
    let sides = |axis: &Axis, at: f64| {
        let [low, high] = [[0.0, SIDE], [1.0 - SIDE, 1.0]].map(|ends| ends.map(|end| axis.at(end)));
        if at < axis.at(0.5) {
            [high, low]
        } else {
            [low, high]
        }
    };
    let [far_x, near_x] = sides(&figure.x, centre[0]);
    let [far_y, near_y] = sides(&figure.y, centre[1]);
    let hidden = |[x, y]: &[[f64; 2]; 2]| {
        let curves = figure.marks.iter().filter_map(|mark| match mark {
            Mark::Line { points, ink, .. } if ink.role == Role::Payoff => Some(points),
            _ => None,
        });
        let is_inside =
            |at: &&Place| (x[0]..=x[1]).contains(&at[0]) && (y[0]..=y[1]).contains(&at[1]);
        curves.flatten().filter(is_inside).count()
    };
    let corners = [[far_x, far_y], [near_x, far_y], [far_x, near_y]];
    corners.into_iter().min_by_key(hidden).unwrap_or(corners[0])
}
