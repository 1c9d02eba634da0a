//! What steers a search besides its points: the links of a ring, and the ellipse of CMA-ES.

use super::particles::{Moment, Projection};
use crate::figure::model::description::{Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use std::f64::consts::TAU;

/// The ellipse is drawn at this many standard deviations, which hold 86% of the points of a plane.
const DEVIATIONS: f64 = 2.0;
const ELLIPSE_PIECES: u8 = 48;
/// More links than this would hide the swarm.
const MOST_LINKS: usize = 200;

impl Moment<'_> {
    /// A line from each particle to the next on the ring. `place` says where a particle is drawn.
    pub(super) fn draw_ring(&self, figure: &mut Figure, place: &dyn Fn(usize) -> Place) {
        let size = self.trace.size();
        // By the setting where it is known, so that the ring is there before the first move.
        let is_ring = match (self.course, &self.trace.flight) {
            (_, None) => false,
            (Some(course), _) => (1..size / 2).contains(&course.frame.settings.neighbours),
            (None, Some(flight)) => !flight.guides.is_empty(),
        };
        if !is_ring || size > MOST_LINKS {
            return;
        }
        let points = (0..=size).map(|particle| figure.pin(place(particle % size)));
        let ring = Mark::line(points.collect(), Role::Accent.faded(0.55), 1.0);
        figure.marks.push(ring);
        figure.explain(Swatch::Line(Role::Accent), "ring");
    }

    /// The shadow of the distribution on the plotted variables. Over a curve it is a bar.
    pub(super) fn draw_ellipse(&self, figure: &mut Figure, view: &dyn Projection) {
        let Some(ellipsoid) = self
            .trace
            .ellipsoid
            .as_ref()
            .filter(|it| !it.axes.is_empty())
        else {
            return;
        };
        let [mut xx, mut xy, mut yy] = [0.0; 3];
        for axis in ellipsoid.axes.chunks_exact(ellipsoid.mean.len()) {
            let ([x, y], _) = view.shift(&|d| axis[d], 0);
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }
        // The Cholesky factor of that 2 × 2 covariance takes a circle to the ellipse.
        let across = f64::sqrt(xx);
        let shear = if across > 0.0 { xy / across } else { 0.0 };
        let up = (yy - shear * shear).max(0.0).sqrt();
        let centre = view.place(&ellipsoid.mean, None);
        let point = |piece: u8| {
            let angle = TAU * f64::from(piece) / f64::from(ELLIPSE_PIECES);
            [
                centre[0] + DEVIATIONS * across * angle.cos(),
                centre[1] + DEVIATIONS * (shear * angle.cos() + up * angle.sin()),
            ]
        };
        let points = (0..=ELLIPSE_PIECES).map(point).collect();
        figure.marks.push(Mark::line(points, Role::Newcomer, 2.0));
        figure.spot(centre, Marker::Speck, Role::Newcomer.into(), None);
        figure.explain(Swatch::Line(Role::Newcomer), "ellipse");
    }
}
