//! Markers and arrows as plain shapes.

use super::shapes::{Pixel, Shape};
use crate::figure::model::description::Marker;
use crate::figure::model::palette::Colour;
use std::f32::consts::TAU;

/// The size of a small marker, as a share of the usual.
const SMALL: f32 = 0.6;

fn corner(centre: Pixel, radius: f32, turn: f32) -> Pixel {
    [
        centre[0] + radius * (turn * TAU).sin(),
        centre[1] - radius * (turn * TAU).cos(),
    ]
}

/// A colour, and the rim that sets it off.
#[derive(Clone, Copy)]
pub(crate) struct Rimmed {
    pub fill: Colour,
    pub rim: Colour,
}

/// A marker about `radius` across, rimmed so that it shows on any ground.
pub(crate) fn marker(
    shapes: &mut Vec<Shape>,
    marker: Marker,
    centre: Pixel,
    radius: f32,
    Rimmed { fill, rim }: Rimmed,
) {
    let radius = if marker.is_small() {
        SMALL * radius
    } else {
        radius
    };
    for (colour, extra) in [(rim, 0.3 * radius), (fill, 0.0)] {
        let polygon = |size: f32, sides: u8, start: f32| Shape::Polygon {
            points: (0..sides)
                .map(|side| {
                    corner(
                        centre,
                        size * (radius + extra),
                        start + f32::from(side) / f32::from(sides),
                    )
                })
                .collect(),
            colour,
        };
        match marker {
            Marker::Circle | Marker::SmallCircle => shapes.push(Shape::Circle {
                centre,
                radius: radius + extra,
                width: None,
                colour,
            }),
            Marker::Speck => shapes.push(Shape::Circle {
                centre,
                radius: 0.5 * radius + extra,
                width: None,
                colour,
            }),
            Marker::Island if extra > 0.0 => {}
            Marker::Island => shapes.push(Shape::Circle {
                centre,
                radius: 2.8 * radius,
                width: None,
                colour,
            }),
            Marker::Ring => shapes.push(Shape::Circle {
                centre,
                radius: 2.4 * radius,
                width: Some(0.5 * radius + 2.0 * extra),
                colour,
            }),
            Marker::Diamond | Marker::SmallDiamond => shapes.push(polygon(1.4, 4, 0.0)),
            Marker::Square | Marker::SmallSquare => shapes.push(polygon(1.45, 4, 0.125)),
            // The rim's colour fills it, so that no line shows through.
            Marker::SmallRing if extra > 0.0 => shapes.push(Shape::Circle {
                centre,
                radius: 0.7 * radius,
                width: None,
                colour,
            }),
            Marker::SmallRing => shapes.push(Shape::Circle {
                centre,
                radius: 0.7 * radius,
                width: Some(0.28 * radius),
                colour,
            }),
            Marker::Triangle => shapes.push(polygon(2.0, 3, 0.0)),
            Marker::Cross => shapes.extend([0.125, 0.375].map(|turn| {
                Shape::Line {
                    points: [turn, turn + 0.5]
                        .map(|turn| corner(centre, 1.25 * radius + 0.5 * extra, turn))
                        .to_vec(),
                    width: 0.48 * radius + extra,
                    dashed: false,
                    colour,
                }
            })),
            // Five overlapping kites, since only convex polygons are filled.
            Marker::Star => shapes.extend((0..5u8).map(|tip| {
                let turn = f32::from(tip) / 5.0;
                let size = 2.3 * (radius + extra);
                let points = [
                    (size, 0.0),
                    (0.46 * size, 0.1),
                    (0.3 * size, 0.5),
                    (0.46 * size, 0.9),
                ];
                Shape::Polygon {
                    points: points
                        .map(|(reach, offset)| corner(centre, reach, turn + offset))
                        .to_vec(),
                    colour,
                }
            })),
        }
    }
}

pub(crate) fn arrow(
    shapes: &mut Vec<Shape>,
    [from, to]: [Pixel; 2],
    width: f32,
    Rimmed { fill, rim }: Rimmed,
) {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    if length < 1.0 {
        return;
    }
    let head = (4.5 * width).min(length);
    let along = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    let base = |side: f32| {
        [
            to[0] - head * (along[0] + side * along[1]),
            to[1] - head * (along[1] - side * along[0]),
        ]
    };
    for (colour, width) in [(rim, 1.9 * width), (fill, width)] {
        shapes.push(Shape::Line {
            points: vec![from, base(0.0)],
            width,
            dashed: false,
            colour,
        });
    }
    let outline = vec![base(0.0), base(0.5), to, base(-0.5), base(0.0)];
    shapes.push(Shape::Line {
        points: outline,
        width: 0.5 * width,
        dashed: false,
        colour: rim,
    });
    shapes.push(Shape::Polygon {
        points: vec![to, base(0.5), base(-0.5)],
        colour: fill,
    });
}
