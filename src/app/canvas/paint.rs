//! A figure's plain shapes as egui's.

use crate::app::widgets::theme::from_rgba;
use crate::figure::{Align, Area, Shape};
use eframe::egui::epaint::{CircleShape, Mesh, TextShape};
use eframe::egui::{self, Color32, FontId, Painter, Pos2, Rect, Stroke, vec2};

pub(crate) fn rect([near, far]: Area) -> Rect {
    Rect::from_min_max(near.into(), far.into())
}

pub(crate) fn area(rect: Rect) -> Area {
    [rect.min.into(), rect.max.into()]
}

pub(super) fn paint(painter: &Painter, shapes: Vec<Shape>) {
    let converted: Vec<_> = shapes
        .into_iter()
        .filter_map(|shape| converted(painter, shape))
        .collect();
    painter.extend(converted);
}

/// `None` for what cannot be seen, and for pictures, which the window keeps as textures.
pub(super) fn converted(painter: &Painter, shape: Shape) -> Option<egui::Shape> {
    let positions = |points: Vec<[f32; 2]>| points.into_iter().map(Pos2::from).collect::<Vec<_>>();
    Some(match shape {
        Shape::Line {
            colour: [.., 0], ..
        }
        | Shape::Polygon {
            colour: [.., 0], ..
        }
        | Shape::Image { .. } => {
            return None;
        }
        Shape::Line {
            points,
            width,
            dashed: true,
            colour,
        } => egui::Shape::Vec(dashes(
            &positions(points),
            painter.clip_rect(),
            Stroke::new(width, from_rgba(colour)),
        )),
        Shape::Line {
            points,
            width,
            colour,
            ..
        } => egui::Shape::line(positions(points), (width, from_rgba(colour))),
        Shape::Polygon { points, colour } => {
            egui::Shape::convex_polygon(positions(points), from_rgba(colour), Stroke::NONE)
        }
        Shape::Strip { pairs, colour } => {
            let mut mesh = Mesh::default();
            pairs
                .iter()
                .flatten()
                .for_each(|point| mesh.colored_vertex(point.into(), from_rgba(colour)));
            (2..mesh.vertices.len() as u32)
                .for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
            mesh.into()
        }
        Shape::Circle {
            centre,
            radius,
            width: None,
            colour,
        } => CircleShape::filled(centre.into(), radius, from_rgba(colour)).into(),
        Shape::Circle {
            centre,
            radius,
            width: Some(width),
            colour,
        } => CircleShape::stroke(
            centre.into(),
            radius - width / 2.0,
            (width, from_rgba(colour)),
        )
        .into(),
        Shape::Text {
            at,
            text,
            size,
            align,
            upright,
            colour,
        } => {
            let galley =
                painter.layout_no_wrap(text, FontId::proportional(size), from_rgba(colour));
            let share = match align {
                Align::Start => 0.0,
                Align::Middle => 0.5,
                Align::End => 1.0,
            };
            let back = share * galley.size().x;
            let up = 0.5 * galley.size().y;
            let (offset, angle) = if upright {
                (vec2(-up, back), -std::f32::consts::FRAC_PI_2)
            } else {
                (vec2(-back, -up), 0.0)
            };
            TextShape::new(Pos2::from(at) + offset, galley, Color32::PLACEHOLDER)
                .with_angle(angle)
                .into()
        }
    })
}

/// Only the part inside `clip`, since a line that is zoomed into has no end of dashes.
fn dashes(points: &[Pos2], clip: Rect, stroke: Stroke) -> Vec<egui::Shape> {
    let mut runs: Vec<Vec<Pos2>> = Vec::new();
    for &[from, to] in points.array_windows() {
        let mut enter = 0f32;
        let mut leave = 1f32;
        for axis in 0..2 {
            let [a, b] = [clip.min, clip.max]
                .map(|edge| (edge[axis] - from[axis]) / (to[axis] - from[axis]));
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
        if enter < leave {
            let [start, end] = [enter, leave].map(|share| clip.clamp(from.lerp(to, share)));
            match runs.last_mut().filter(|run| run.last() == Some(&start)) {
                Some(run) => run.push(end),
                None => runs.push(vec![start, end]),
            }
        }
    }
    runs.iter()
        .flat_map(|run| {
            egui::Shape::dashed_line(run, stroke, 3.5 * stroke.width, 2.5 * stroke.width)
        })
        .collect()
}
