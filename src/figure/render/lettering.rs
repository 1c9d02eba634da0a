//! Finds room in a plot for its labels, clear of the data and of one another.

use super::shapes::{Area, Pixel, Shape, Style, overlap, rectangle, text_area};
use crate::figure::model::palette::{Colour, Role};

/// A fill that is less opaque than this is a shade behind the data, which words may stand on.
const LEAST_OPACITY: u8 = 128;
/// These four are in text sizes. Places are tried this far apart.
const STEP: f32 = 0.35;
/// What a label keeps clear around it.
const CLEARANCE: f32 = 0.15;
/// A label that has moved less than this plainly belongs to its point. A further one needs a line to it.
const NEAR: f32 = 1.6;
/// Further from its point than this, a label helps less than the legend does.
const FARTHEST: f32 = 4.0;

/// Something that words must not cover.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    Area(Area),
    /// With half its width.
    Segment([Pixel; 2], f32),
}

fn grown([near, far]: Area, by: f32) -> Area {
    [near.map(|edge| edge - by), far.map(|edge| edge + by)]
}

fn bounds(points: &[Pixel]) -> Area {
    let side = |pick: fn(f32, f32) -> f32| {
        [0, 1].map(|axis| points.iter().map(|it| it[axis]).reduce(pick).unwrap_or(0.0))
    };
    [side(f32::min), side(f32::max)]
}

impl Obstacle {
    /// What `shape` shows of the data. A landscape and a shade are ground.
    pub fn of(shape: &Shape, style: Style) -> Vec<Self> {
        let grounds =
            [Role::Plot, Role::Paper, Role::Infeasible].map(|it| style.palette.colour(it));
        let is_ground = |colour: &Colour| grounds.iter().any(|it| it[..3] == colour[..3]);
        match shape {
            Shape::Line {
                points,
                width,
                colour,
                ..
            } if colour[3] > 0 && !is_ground(colour) => {
                let segment = |ends: &[Pixel]| Self::Segment([ends[0], ends[1]], 0.5 * width);
                points.windows(2).map(segment).collect()
            }
            Shape::Polygon { points, colour }
                if colour[3] >= LEAST_OPACITY && !is_ground(colour) =>
            {
                vec![Self::Area(bounds(points))]
            }
            Shape::Circle {
                centre,
                radius,
                width,
                colour,
            } if colour[3] > 0 && !is_ground(colour) => {
                vec![Self::Area(grown(
                    [*centre; 2],
                    radius + 0.5 * width.unwrap_or(0.0),
                ))]
            }
            _ => Vec::new(),
        }
    }

    pub fn touches(&self, area: Area) -> bool {
        match *self {
            Self::Area(own) => overlap(own, area),
            Self::Segment([from, to], reach) => {
                // A segment misses a box if their bounds are apart, or all four corners lie to one side of it.
                let [near, far] = grown(area, reach);
                let side = |[x, y]: Pixel| {
                    (to[0] - from[0]) * (y - from[1]) > (to[1] - from[1]) * (x - from[0])
                };
                let others = [far, [near[0], far[1]], [far[0], near[1]]];
                overlap(bounds(&[from, to]), [near, far])
                    && others.into_iter().any(|corner| side(corner) != side(near))
            }
        }
    }
}

pub(super) struct Lettering {
    plot: Area,
    style: Style,
    data: Vec<Obstacle>,
    labels: Vec<Area>,
}

impl Lettering {
    pub fn around(data: &[Shape], plot: Area, style: Style) -> Self {
        Self {
            plot,
            style,
            data: data.iter().flat_map(|it| Obstacle::of(it, style)).collect(),
            labels: Vec::new(),
        }
    }

    /// `text` at the nearest free place, on a plate and if need be with a line back. `None` if there is no such place.
    /// One that names a `point` stays near that.
    pub fn place(&mut self, mut text: Shape, point: Option<Pixel>) -> Option<Vec<Shape>> {
        let size = self.style.text_size;
        let wanted = grown(text_area(&text)?, CLEARANCE * size);
        let anchor = point.unwrap_or([0, 1].map(|a| wanted[0][a].midpoint(wanted[1][a])));
        let moved = |shift: Pixel| wanted.map(|corner| [0, 1].map(|a| corner[a] + shift[a]));
        let tether = |area: Area| {
            let end = [0, 1].map(|a| anchor[a].clamp(area[0][a], area[1][a]));
            let is_far = (end[0] - anchor[0]).hypot(end[1] - anchor[1]) > NEAR * size;
            is_far.then_some([anchor, end])
        };
        let is_allowed = |ends| {
            let line = Obstacle::Segment(ends, 1.0);
            let crosses = |area: &Area| line.touches(*area) && !overlap(*area, [anchor; 2]);
            let crosses_mark = |it: &Obstacle| matches!(it, Obstacle::Area(area) if crosses(area));
            !self.labels.iter().any(crosses) && !self.data.iter().any(crosses_mark)
        };
        let suits = |shift: &Pixel| {
            let area = moved(*shift);
            let is_near = point.is_none() || shift[0].hypot(shift[1]) <= FARTHEST * size;
            is_near && self.is_free(area) && tether(area).is_none_or(is_allowed)
        };
        let shift = self.shifts(wanted).into_iter().find(suits)?;
        let area = moved(shift);
        let mut shapes = Vec::new();
        if let Some(ends) = tether(area) {
            shapes.push(self.style.rule(ends, Role::Faint));
            self.data.push(Obstacle::Segment(ends, 0.5));
        }
        let plate = self.style.palette.colour(Role::Plot.faded(0.8));
        shapes.push(rectangle(area, plate));
        if let Shape::Text { at, .. } = &mut text {
            *at = [0, 1].map(|axis| at[axis] + shift[axis]);
        }
        shapes.push(text);
        self.labels.push(area);
        Some(shapes)
    }

    fn is_free(&self, area: Area) -> bool {
        !self.labels.iter().any(|label| overlap(*label, area))
            && !self.data.iter().any(|it| it.touches(area))
    }

    /// Those that keep `area` inside the plot, the shortest first.
    fn shifts(&self, area: Area) -> Vec<Pixel> {
        let step = STEP * self.style.text_size;
        let [across, up] = [0, 1].map(|axis| {
            let [least, most] =
                [0, 1].map(|side| (self.plot[side][axis] - area[side][axis]) / step);
            least.ceil() as i32..=most.floor() as i32
        });
        let mut steps: Vec<[i32; 2]> = across
            .flat_map(|x| up.clone().map(move |y| [x, y]))
            .collect();
        steps.sort_by_key(|[x, y]| i64::from(*x).pow(2) + i64::from(*y).pow(2));
        steps
            .into_iter()
            .map(|it| it.map(|count| count as f32 * step))
            .collect()
    }
}
