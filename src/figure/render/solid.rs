//! A landscape in three dimensions: where the camera sees each place, the floor and its axes, and marks on the ground.

use super::pen::Pen;
use super::picture::Painting;
use super::shapes::{Align, Area, Pixel, Shape, Style};
use super::ticks::{Ticks, ticks};
use crate::figure::model::description::{Camera, Figure, Mark, Marker, Place};
use crate::figure::model::palette::Role;
use crate::run::Raster;
use std::f32::consts::SQRT_2;
use std::sync::Arc;

/// The height of the surface, and of its lowest point, as shares of the floor's side.
const HEIGHT: f32 = 0.44;
const CLEARANCE: f32 = 0.03;
/// How far towards the viewer the ground is tried for a hill that hides a point.
const LOOKOUTS: [f32; 10] = [0.012, 0.024, 0.04, 0.06, 0.09, 0.13, 0.19, 0.27, 0.38, 0.52];
/// A wide or a tall plot stretches the picture by up to this much.
const WIDEST: f32 = 1.45;
/// A line is laid on the ground in pieces of this share of the floor's side.
const PIECE: f32 = 1.0 / 100.0;
/// The opacity of a marker behind a hill. A star shows in full wherever it is.
const BEHIND: f32 = 0.6;

/// Shares of the way across and up the floor, and a height.
pub(crate) type Point = [f32; 3];

#[derive(Clone)]
pub(crate) struct Solid {
    pub raster: Arc<Raster>,
    pub plot: Area,
    pub(crate) style: Style,
    /// Sines and cosines.
    pub(crate) turn: (f32, f32),
    pub(crate) tilt: (f32, f32),
    /// The middle of the floor.
    centre: Pixel,
    /// Pixels to the floor's side, across and up.
    pub(crate) unit: [f32; 2],
}

impl Solid {
    pub fn new(
        raster: Arc<Raster>,
        Camera {
            turn,
            tilt,
            zoom,
            shift,
        }: Camera,
        plot: Area,
        style: Style,
    ) -> Self {
        let [[left, top], [right, bottom]] = plot;
        let tilt = tilt.sin_cos();
        // The floor's diagonal and the highest hill fit from any side, so that turning does not change the size.
        let below = 0.5 * SQRT_2 * tilt.0;
        let stride = (raster.side - 1).div_ceil(64);
        let steps = || (0..raster.side).step_by(stride);
        let rise = |(column, row): (usize, usize)| {
            let [x, y] = [column, row].map(|step| step as f32 / (raster.side - 1) as f32 - 0.5);
            let at = row * raster.side + column;
            if raster.footing[at] > 0.5 {
                (x * x + y * y).sqrt() * tilt.0 + height_of(&raster, raster.gaps[at]) * tilt.1
            } else {
                0.0
            }
        };
        let above = steps()
            .flat_map(|row| steps().map(move |column| (column, row)))
            .map(rise)
            .fold(below, f32::max);
        let across = (right - left - 7.0 * style.text_size).max(1.0) / SQRT_2;
        let up = (bottom - top - 1.5 * style.text_size).max(1.0) / (below + above);
        let unit = [across.min(WIDEST * up), up.min(WIDEST * across)].map(|unit| zoom * unit);
        let centre = [
            left.midpoint(right),
            top.midpoint(bottom) + 0.5 * (above - below) * unit[1],
        ];
        let centre = [0, 1].map(|axis| centre[axis] + shift[axis] * (bottom - top));
        Self {
            raster,
            plot,
            style,
            turn: turn.sin_cos(),
            tilt,
            centre,
            unit,
        }
    }

    /// Whether the two see the same surface at the same pixels.
    #[cfg(feature = "gui")]
    pub fn is_like(&self, other: &Self) -> bool {
        let view = |solid: &Self| {
            (
                solid.turn,
                solid.tilt,
                solid.centre,
                solid.unit,
                solid.style.palette,
            )
        };
        Arc::ptr_eq(&self.raster, &other.raster) && view(self) == view(other)
    }

    /// How the picture that is draped over the surface is painted.
    pub fn painting(&self) -> Painting {
        let height = self.style.density * (self.plot[1][1] - self.plot[0][1]);
        let side = ((1.3 * height) as usize).next_multiple_of(256).min(2048);
        let line_width = (side as f32 / 700.0).max(0.8);
        Painting {
            palette: self.style.palette,
            ranges: self.raster.ranges,
            size: [side; 2],
            line_width,
            is_draped: true,
        }
    }

    /// To the right and away from the viewer, for a step across and up the floor.
    pub(crate) fn turned(&self, [x, y]: [f32; 2]) -> [f32; 2] {
        [
            x * self.turn.1 - y * self.turn.0,
            x * self.turn.0 + y * self.turn.1,
        ]
    }

    pub(crate) fn project(&self, [x, y, height]: Point) -> Pixel {
        let [right, away] = self.turned([x - 0.5, y - 0.5]);
        let up = away * self.tilt.0 + height * self.tilt.1;
        [
            self.centre[0] + right * self.unit[0],
            self.centre[1] - up * self.unit[1],
        ]
    }

    pub(crate) fn height_of(&self, gap: f32) -> f32 {
        height_of(&self.raster, gap)
    }

    /// On the surface, or where that is infeasible on the floor.
    fn ground(&self, shares: [f32; 2]) -> Point {
        let [x, y] = shares.map(|share| share.clamp(0.0, 1.0));
        let (gap, footing) = [&self.raster.gaps, &self.raster.footing]
            .map(|v| self.raster.between(v, [x, y]))
            .into();
        [
            x,
            y,
            if footing > 0.2 && !gap.is_nan() {
                self.height_of(gap)
            } else {
                0.0
            },
        ]
    }

    /// Whether the ground rises between a point and the viewer.
    fn is_behind(&self, [x, y, height]: Point) -> bool {
        let along = |reach: f32| {
            [
                x - reach * self.turn.0,
                y - reach * self.turn.1,
                height + reach * self.tilt.0 / self.tilt.1 + CLEARANCE / 2.0,
            ]
        };
        let raster = &self.raster;
        let last = (self.raster.side - 1) as f32;
        let is_near =
            |&[x, y, ray]: &Point| x.min(y) >= 0.0 && x.max(y) <= 1.0 && ray < CLEARANCE + HEIGHT;
        LOOKOUTS
            .into_iter()
            .map(along)
            .take_while(is_near)
            .any(|[x, y, ray]| {
                let nearest = (y * last + 0.5) as usize * raster.side + (x * last + 0.5) as usize;
                raster.footing[nearest] > 0.5 && self.height_of(raster.gaps[nearest]) > ray
            })
    }

    fn pixel(&self, place: Place) -> Pixel {
        self.project(self.ground(self.raster.shares(place)))
    }

    /// The place on the ground that is seen at `pixel`.
    #[cfg(feature = "gui")]
    pub fn place(&self, pixel: Pixel) -> Option<Place> {
        let right = (pixel[0] - self.centre[0]) / self.unit[0];
        let up = (self.centre[1] - pixel[1]) / self.unit[1];
        // Along the line of sight, from the front, until it meets the ground.
        let snapshot = (-400..=400i16).map(|step| {
            let away = f32::from(step) / 400.0 * SQRT_2 / 2.0;
            let shares = [
                right * self.turn.1 + away * self.turn.0,
                away * self.turn.1 - right * self.turn.0,
            ];
            (
                shares.map(|share| share + 0.5),
                (up - away * self.tilt.0) / self.tilt.1,
            )
        });
        let over_floor =
            snapshot.filter(|(shares, _)| shares.iter().all(|share| (0.0..=1.0).contains(share)));
        let mut above = over_floor.skip_while(|&(shares, height)| height <= self.ground(shares)[2]);
        let (shares, _) = above.find(|&(shares, height)| height <= self.ground(shares)[2])?;
        let ranges = self.raster.ranges;
        Some([0, 1].map(|axis| {
            ranges[axis][0] + f64::from(shares[axis]) * (ranges[axis][1] - ranges[axis][0])
        }))
    }

    #[cfg(feature = "gui")]
    pub fn target(&self, mark: &Mark) -> Option<(usize, Area)> {
        Pen {
            style: self.style,
            plot: self.plot,
            pixel: &|place| self.pixel(place),
        }
        .target(mark)
    }

    /// `points` with enough between them to follow the ground, cut where they leave it or go behind a hill.
    fn draped(&self, points: &[Place]) -> Vec<Vec<Place>> {
        let pieces = points.windows(2).flat_map(|pair| {
            let [from, to] = [pair[0], pair[1]].map(|place| self.raster.shares(place));
            let count = ((to[0] - from[0]).hypot(to[1] - from[1]) / PIECE).clamp(1.0, 150.0) as u8;
            let at = move |step| {
                [0, 1].map(|a| {
                    pair[0][a] + (pair[1][a] - pair[0][a]) * f64::from(step) / f64::from(count)
                })
            };
            (0..=count).map(at)
        });
        let places: Vec<Place> = pieces.collect();
        let is_unseen = |&place: &Place| {
            let shares = self.raster.shares(place);
            shares.iter().any(|share| !(0.0..=1.0).contains(share))
                || self.is_behind(self.ground(shares))
        };
        places.split(is_unseen).map(<[_]>::to_vec).collect()
    }

    pub fn draw(&self, mark: &Mark, shapes: &mut Vec<Shape>) {
        let pen = Pen {
            style: self.style,
            plot: self.plot,
            pixel: &|place| self.pixel(place),
        };
        match *mark {
            Mark::Line {
                ref points,
                ink,
                width,
                dashed,
            } => {
                for points in self.draped(points) {
                    pen.draw(
                        &Mark::Line {
                            points,
                            ink,
                            width,
                            dashed,
                        },
                        shapes,
                    );
                }
            }
            Mark::Dot {
                at,
                marker,
                ink,
                tag,
            } if marker != Marker::Star && self.is_behind(self.ground(self.raster.shares(at))) => {
                pen.draw(
                    &Mark::Dot {
                        at,
                        marker,
                        ink: ink.role.faded(BEHIND * ink.opacity),
                        tag,
                    },
                    shapes,
                );
            }
            // Areas of the plane have no one height.
            Mark::Patch { .. } | Mark::Band { .. } => {}
            _ => pen.draw(mark, shapes),
        }
    }

    /// The share along an axis, and the label, of each of its ticks.
    fn ticks(&self, figure: &Figure, axis: usize) -> Vec<(f32, String)> {
        let [from, to] = [0.0, 1.0].map(|share| self.project(on_floor(axis, share, 0.0)));
        let kind = [&figure.x.ticks, &figure.y.ticks][axis];
        let range = self.raster.ranges[axis];
        let ticks =
            self.style
                .ticks_across(kind, range, 0.5 * (to[0] - from[0]).hypot(to[1] - from[1]));
        ticks
            .into_iter()
            .map(|(place, text)| (self.raster.shares([place; 2])[axis], text))
            .collect()
    }

    /// What lies under the surface.
    pub fn floor(&self, figure: &Figure) -> Vec<Shape> {
        let points = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
            .map(|[x, y]| self.project([x, y, 0.0]))
            .to_vec();
        let is_partly_bare = self
            .raster
            .footing
            .iter()
            .step_by(7)
            .any(|&footing| footing < 0.5);
        let colour = self.style.palette.colour(if is_partly_bare {
            Role::Infeasible
        } else {
            Role::Plot
        });
        let mut shapes = vec![Shape::Polygon { points, colour }];
        for axis in 0..2 {
            for share in self
                .ticks(figure, axis)
                .into_iter()
                .map(|(share, _)| share)
                .chain([0.0, 1.0])
            {
                let ends = [0.0, 1.0].map(|side| self.project(on_floor(axis, share, side)));
                shapes.push(self.style.rule(ends, Role::Faint.faded(0.25)));
            }
        }
        shapes
    }

    /// The numbers and names along the floor's two near edges, and the upright axis at its left corner.
    pub fn labels(&self, figure: &Figure) -> Vec<Shape> {
        let style = self.style;
        let size = self.style.text_size;
        let mut shapes = Vec::new();
        for (axis, name) in [&figure.x.label, &figure.y.label].into_iter().enumerate() {
            let [right, away] = self.turned([axis as f32, 1.0 - axis as f32]);
            let (side, outward) = if away > 0.0 {
                (0.0, [-right, away])
            } else {
                (1.0, [right, -away])
            };
            let beside = |share: f32, gap: f32| {
                let [x, y] = self.project(on_floor(axis, share, side));
                [
                    x + 1.5 * gap * size * outward[0],
                    y + gap * size * outward[1],
                ]
            };
            let label =
                |(share, text)| style.text(beside(share, 1.1), text, Align::Middle, Role::Faint);
            // The corners belong to two axes.
            shapes.extend(
                self.ticks(figure, axis)
                    .into_iter()
                    .filter(|(at, _)| (0.04..0.96).contains(at))
                    .map(label),
            );
            shapes.push(style.text(beside(0.5, 2.7), name.clone(), Align::Middle, Role::Text));
        }
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        let [x, y] = corners
            .into_iter()
            .min_by(|a, b| self.turned(*a)[0].total_cmp(&self.turned(*b)[0]))
            .unwrap_or_default();
        let [foot, head] = [0.0, CLEARANCE + HEIGHT].map(|height| self.project([x, y, height]));
        let [worst, best] = self.raster.span;
        if worst != best && foot[1] - head[1] > 4.0 * size {
            shapes.push(style.rule([foot, head], Role::Faint.faded(0.5)));
            let range = [worst.min(best), worst.max(best)];
            for (value, text) in ticks(&Ticks::Linear, range, (foot[1] - head[1]) / (2.2 * size)) {
                let [x, y] = self.project([
                    x,
                    y,
                    self.height_of(((best - value) / (best - worst)) as f32),
                ]);
                shapes.push(style.rule([[x - 0.3 * size, y], [x, y]], Role::Faint));
                shapes.push(style.text([x - 0.5 * size, y], text, Align::End, Role::Faint));
            }
        }
        shapes
    }
}

/// Larger numbers are higher, so a cost has valleys where a payoff has hills.
fn height_of(raster: &Raster, gap: f32) -> f32 {
    let gap = gap.clamp(-0.05, 1.0);
    CLEARANCE
        + HEIGHT
            * if raster.span[1] > raster.span[0] {
                1.0 - gap
            } else {
                gap
            }
}

/// The point `share` of the way along an axis, and `side` of the way along the other.
fn on_floor(axis: usize, share: f32, side: f32) -> Point {
    if axis == 0 {
        [share, side, 0.0]
    } else {
        [side, share, 0.0]
    }
}
