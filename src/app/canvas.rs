//! Draws a figure's shapes with egui, and says what the pointer is on.

use super::theme::from_rgba;
use crate::figure::{Align, Figure, Palette, Scene, Shape, Style};
use crate::run::Raster;
use eframe::egui::epaint::{CircleShape, Mesh, TextShape};
use eframe::egui::{
    self, Color32, ColorImage, FontId, Painter, Pos2, Rect, Response, Sense, Stroke, TextureHandle, Ui, vec2,
};
use std::cell::RefCell;
use std::sync::Arc;

/// How near, in points, the pointer must be to a mark.
const REACH: f32 = 9.0;

struct Texture {
    raster: Arc<Raster>,
    palette: Palette,
    handle: TextureHandle,
    is_used: bool,
}

pub(super) struct Canvas {
    style: Style,
    textures: RefCell<Vec<Texture>>,
}

/// A figure on screen.
pub(super) struct Shown {
    pub scene: Scene,
    pub response: Response,
    /// The tag of the mark under the pointer.
    pub pointed: Option<usize>,
}

impl Default for Canvas {
    fn default() -> Self {
        let style = Style { palette: Palette { is_dark: true }, text_size: 11.5, marker_size: 3.8, has_title: false };
        Self { style, textures: RefCell::default() }
    }
}

pub(super) fn rect([near, far]: [[f32; 2]; 2]) -> Rect {
    Rect::from_min_max(near.into(), far.into())
}

pub(super) fn area(rect: Rect) -> [[f32; 2]; 2] {
    [rect.min.into(), rect.max.into()]
}

impl Canvas {
    pub fn palette(&self) -> Palette {
        self.style.palette
    }

    pub fn dress(&mut self, is_dark: bool, is_presenting: bool) {
        let (text_size, marker_size) = if is_presenting { (12.5, 4.8) } else { (11.5, 3.8) };
        self.style = Style { palette: Palette { is_dark }, text_size, marker_size, has_title: false };
    }

    /// Frees the textures that this frame did not draw.
    pub fn forget_unused(&mut self) {
        self.textures.get_mut().retain_mut(|texture| std::mem::take(&mut texture.is_used));
    }

    /// Draws `figure` in `place`. `name` identifies it, to screen readers too.
    pub fn show(&self, ui: &Ui, place: Rect, name: &str, figure: &Figure) -> Shown {
        // A plot with much room is being looked at from afar.
        let growth = (place.size().min_elem() / 380.0).clamp(1.0, 1.4);
        let style = Style {
            text_size: (self.style.text_size * growth * 2.0).round() / 2.0,
            marker_size: self.style.marker_size * growth,
            ..self.style
        };
        let scene = Scene::new(figure, area(place), style);
        let response = ui.interact(rect(scene.clip), ui.scope_id().with(name), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, name));
        let painter = ui.painter_at(place.expand(4.0));
        scene.frame.iter().for_each(|shape| self.paint(&painter, shape));
        let painter = painter.with_clip_rect(rect(scene.clip));
        scene.marks.iter().for_each(|shape| self.paint(&painter, shape));
        let pointed = response.hover_pos().and_then(|pointer| {
            let distance = |target: Rect| {
                // A bar is picked anywhere in its column, and a dot or a cell by nearness.
                let is_bar = target.width() > 0.0 && target.bottom() == scene.plot[1][1];
                if is_bar { (pointer.x - target.center().x).abs() } else { target.distance_to_pos(pointer) }
            };
            let near = scene
                .targets
                .iter()
                .map(|&(tag, target)| (distance(rect(target)), tag))
                .filter(|(distance, _)| *distance <= REACH);
            near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tag)| tag)
        });
        Shown { scene, response, pointed }
    }

    /// Draws only the legend of `figure`, at the top of `place`, and returns the rest of `place`.
    pub fn legend(&self, ui: &Ui, place: Rect, figure: &Figure) -> Rect {
        let scene = Scene::heading(figure, area(place), self.style);
        scene.frame.iter().for_each(|shape| self.paint(ui.painter(), shape));
        place.with_min_y(scene.plot[0][1] - 0.5 * self.style.text_size)
    }

    fn texture(&self, painter: &Painter, raster: &Arc<Raster>) -> egui::TextureId {
        let (palette, mut textures) = (self.palette(), self.textures.borrow_mut());
        let known =
            textures.iter().position(|texture| Arc::ptr_eq(&texture.raster, raster) && texture.palette == palette);
        let index = known.unwrap_or_else(|| {
            let image = ColorImage::from_rgba_premultiplied([raster.side; 2], &palette.pixels(raster));
            let handle = painter.ctx().load_texture("landscape", image, egui::TextureOptions::LINEAR);
            textures.push(Texture { raster: raster.clone(), palette, handle, is_used: true });
            textures.len() - 1
        });
        textures[index].is_used = true;
        textures[index].handle.id()
    }

    fn paint(&self, painter: &Painter, shape: &Shape) {
        let positions = |points: &[[f32; 2]]| points.iter().map(Pos2::from).collect::<Vec<_>>();
        painter.add(match shape {
            Shape::Line { colour: [.., 0], .. } | Shape::Polygon { colour: [.., 0], .. } => return,
            Shape::Line { points, width, dashed: true, colour } => egui::Shape::Vec(egui::Shape::dashed_line(
                &positions(points),
                (*width, from_rgba(*colour)),
                3.5 * width,
                2.5 * width,
            )),
            Shape::Line { points, width, colour, .. } => {
                egui::Shape::line(positions(points), (*width, from_rgba(*colour)))
            }
            Shape::Polygon { points, colour } => {
                egui::Shape::convex_polygon(positions(points), from_rgba(*colour), Stroke::NONE)
            }
            Shape::Strip { pairs, colour } => {
                let mut mesh = Mesh::default();
                pairs.iter().flatten().for_each(|point| mesh.colored_vertex(point.into(), from_rgba(*colour)));
                (2..mesh.vertices.len() as u32).for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
                mesh.into()
            }
            Shape::Circle { centre, radius, width: None, colour } => {
                CircleShape::filled(centre.into(), *radius, from_rgba(*colour)).into()
            }
            Shape::Circle { centre, radius, width: Some(width), colour } => {
                CircleShape::stroke(centre.into(), radius - width / 2.0, (*width, from_rgba(*colour))).into()
            }
            Shape::Text { at, text, size, align, upright, colour } => {
                let galley = painter.layout_no_wrap(text.clone(), FontId::proportional(*size), from_rgba(*colour));
                let share = match align {
                    Align::Start => 0.0,
                    Align::Middle => 0.5,
                    Align::End => 1.0,
                };
                let (back, up) = (share * galley.size().x, 0.5 * galley.size().y);
                let (offset, angle) =
                    if *upright { (vec2(-up, back), -std::f32::consts::FRAC_PI_2) } else { (vec2(-back, -up), 0.0) };
                TextShape::new(Pos2::from(at) + offset, galley, Color32::PLACEHOLDER).with_angle(angle).into()
            }
            Shape::Image { area, raster } => {
                // The outer samples lie on the axes' ends, not half a pixel inside.
                let inset = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)).shrink(0.5 / raster.side as f32);
                egui::Shape::image(self.texture(painter, raster), rect(*area), inset, Color32::WHITE)
            }
        });
    }
}
