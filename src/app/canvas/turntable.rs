//! A surface that the viewer turns and zooms. egui_plot has no third dimension, so this is one textured mesh.

use super::flat::{WHEEL, reset_button};
use super::paint::{area, paint};
use super::pointer::Pointer;
use super::sheet::{Sheet, Shown};
use super::texture::{Order, Texture};
use crate::app::widgets::region;
use crate::figure::{Camera, Solid, Surface};
use eframe::egui::epaint::{Mesh, Vertex};
use eframe::egui::{Color32, Id, PointerButton, Rect, Response, Sense, TextureId, Ui, Vec2};
use std::sync::Arc;

/// Cells a side. Software OpenGL pays by the triangle, and this many still round a dozen hills in a row.
const MOST_CELLS: usize = 90;
/// Radians to a point of dragging.
const TURN_RATE: f32 = 0.008;
/// From nearly level to nearly straight down.
const TILTS: [f32; 2] = [0.08, 1.5];
const ZOOMS: [f32; 2] = [0.5, 12.0];

/// The last mesh, which serves until the camera or the landscape changes.
#[derive(Default)]
pub(super) struct Turntable(Option<(Solid, Arc<Mesh>)>);

/// A drag turns, a drag with another button pans, and the wheel zooms about the pointer.
fn moved(mut camera: Camera, ui: &Ui, response: &Response) -> Camera {
    let drag = response.drag_delta();
    let plot = response.rect;
    let mut shift = Vec2::from(camera.shift);
    if response.dragged_by(PointerButton::Primary) {
        camera.turn += TURN_RATE * drag.x;
        camera.tilt = (camera.tilt + TURN_RATE * drag.y).clamp(TILTS[0], TILTS[1]);
    } else {
        shift += drag / plot.height();
    }
    let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / WHEEL).exp());
    if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
        let zoom = (camera.zoom * factor).clamp(ZOOMS[0], ZOOMS[1]);
        let about = (pointer - plot.center()) / plot.height();
        shift = about + (shift - about) * zoom / camera.zoom;
        camera.zoom = zoom;
    }
    Camera {
        shift: shift.into(),
        ..camera
    }
}

impl Turntable {
    fn mesh(&mut self, solid: &Solid, texture_id: TextureId) -> Arc<Mesh> {
        let is_current = |(known, mesh): &(Solid, Arc<Mesh>)| {
            known.is_like(solid) && mesh.texture_id == texture_id
        };
        let current = self.0.take().filter(is_current).unwrap_or_else(|| {
            let Surface {
                vertices,
                triangles,
            } = Surface::new(solid, MOST_CELLS);
            let vertices = vertices.into_iter().map(|vertex| Vertex {
                pos: vertex.at.into(),
                uv: vertex.source.into(),
                color: {
                    let [red, green, blue] = vertex.light.map(|light| (255.0 * light) as u8);
                    Color32::from_rgb(red, green, blue)
                },
            });
            let mesh = Mesh {
                indices: triangles.into_flattened(),
                vertices: vertices.collect(),
                texture_id,
            };
            (solid.clone(), Arc::new(mesh))
        });
        self.0.insert(current).1.clone()
    }

    /// Also says whether the viewer asked for the first view again.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        sheet: &Sheet,
        texture: &mut Texture,
        pointer: &mut Pointer,
    ) -> (Shown, bool) {
        let figure = sheet.figure;
        let plot: Rect = sheet.place;
        let sense = if sheet.is_live {
            Sense::CLICK | Sense::DRAG
        } else {
            Sense::hover()
        };
        let mut shown = Shown::of(ui.interact(plot, Id::unique(("surface", sheet.name)), sense));
        let camera = figure.camera.unwrap_or_default();
        let camera = if sheet.is_live {
            moved(camera, ui, &shown.response)
        } else {
            camera
        };
        let Some(mut solid) = figure
            .raster()
            .map(|raster| Solid::new(raster.clone(), camera, area(plot), sheet.style))
        else {
            return (shown, false);
        };
        let order = Order {
            raster: solid.raster.clone(),
            painting: solid.painting(),
        };
        // The surface waits for its picture, so that the two always agree.
        let draped = texture
            .request(ui.ctx(), order)
            .map(|(painted, id)| (painted.raster.clone(), id));
        let painter = ui.painter_at(plot);
        let mut marks = Vec::new();
        solid.raster = draped
            .as_ref()
            .map_or(solid.raster, |(raster, _)| raster.clone());
        paint(&painter, solid.floor(figure));
        painter.extend(draped.map(|(_, id)| self.mesh(&solid, id).into()));
        marks.extend(if sheet.is_compact {
            Vec::new()
        } else {
            solid.labels(figure)
        });
        sheet.marks().for_each(|mark| solid.draw(mark, &mut marks));
        paint(&painter, marks);
        shown.targets = sheet
            .marks()
            .filter_map(|mark| solid.target(mark))
            .collect();

        let mut is_reset = shown.response.double_clicked();
        if sheet.is_live {
            let click = pointer.click(ui, &shown.response);
            let hover = shown.response.hover_pos();
            shown.pointer = click.and_then(|(at, _)| solid.place(at.into()));
            shown.pointed = click.map_or_else(|| pointer.tag_at(hover?), |(_, tag)| tag);
            shown.is_clicked = click.is_some();
            if let Some(place) = hover
                .filter(|_| shown.pointed.is_none())
                .and_then(|at| solid.place(at.into()))
            {
                shown
                    .response
                    .clone()
                    .on_hover_text_at_pointer(figure.reading(place, solid.raster.ranges));
            }
            let mut child = ui.new_child(region(ui, sheet.name).max_rect(plot));
            is_reset |= camera != Camera::default() && reset_button(&mut child, plot);
        }
        shown.camera = Some(if is_reset { Camera::default() } else { camera });
        (shown, is_reset)
    }
}
