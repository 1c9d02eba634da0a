//! The canvas: it sizes a figure to its place, and remembers each plot from one frame to the next.

use super::flat::{self, Viewpoint};
use super::legend::{legend, note};
use super::paint::{area, paint};
use super::pointer::Pointer;
use super::sheet::{Sheet, Shown};
use super::texture::Texture;
use super::turntable::Turntable;
use crate::app::widgets::text_width;
use crate::app::widgets::theme::colour;
use crate::figure::{Figure, Mark, Palette, Role, Style, Swatch, Ticks, colour_scale, scale_width};
use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align, FontId, Id, Rect, Sense, Ui, Vec2, WidgetInfo, vec2};
use std::cell::RefCell;
use std::collections::HashMap;

/// In a smaller place a plot has no legend, colour scale or axis titles.
const LEAST_FULL: Vec2 = vec2(240.0, 130.0);
/// A landscape needs more height for them.
const LEAST_FULL_MAP: f32 = 200.0;
/// A narrower map, or surface, has no colour scale. A surface needs the width, and has an upright axis anyway.
const LEAST_WITH_SCALE: [f32; 2] = [400.0, 560.0];
/// A longer legend inside the plot would cover its curves.
const MOST_INSET_ENTRIES: usize = 5;

/// How a plot is shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Manner<'a> {
    /// It has little room: compact, and deaf to the pointer.
    pub is_small: bool,
    /// A drag is the caller's, and does not pan.
    pub is_steered: bool,
    /// Where there is no room for the axes' titles, a note gives them. It is for one of several like charts.
    pub names_axes: bool,
    /// The name of a legend from `Canvas::legend`, which stands in for the plot's own.
    pub legend: Option<&'a str>,
}

impl Manner<'_> {
    pub fn of(is_small: bool) -> Self {
        Self {
            is_small,
            ..Self::default()
        }
    }
}

#[derive(Default)]
struct Memory {
    /// The axes' labels. Under others, the plot is another.
    subject: [String; 2],
    viewpoint: Viewpoint,
    turntable: Turntable,
    texture: Texture,
    pointer: Pointer,
    /// Where it was drawn, without its axes.
    frame: Option<Rect>,
    is_used: bool,
}

pub(crate) struct Canvas {
    palette: Palette,
    is_presenting: bool,
    plots: RefCell<HashMap<String, Memory>>,
    /// The entries that are switched off, by legend.
    hidden: RefCell<HashMap<String, Vec<(Swatch, String)>>>,
}

impl Default for Canvas {
    fn default() -> Self {
        let palette = Palette { is_dark: true };
        Self {
            palette,
            is_presenting: false,
            plots: RefCell::default(),
            hidden: RefCell::default(),
        }
    }
}

impl Canvas {
    pub fn palette(&self) -> Palette {
        self.palette
    }

    pub fn dress(&mut self, is_dark: bool, is_presenting: bool) {
        self.palette = Palette { is_dark };
        self.is_presenting = is_presenting;
    }

    /// Forgets the plots that this frame did not draw.
    pub fn forget_unused(&mut self) {
        self.plots
            .get_mut()
            .retain(|_, memory| std::mem::take(&mut memory.is_used));
    }

    /// Forgets how every plot was panned and zoomed, as for another game.
    pub fn start_afresh(&self) {
        self.plots.borrow_mut().clear();
        self.hidden.borrow_mut().clear();
    }

    /// Undoes the viewer's pan and zoom of one plot.
    pub fn reset_view(&self, name: &str) {
        self.plots
            .borrow_mut()
            .get_mut(name)
            .into_iter()
            .for_each(|memory| memory.viewpoint = Viewpoint::default());
    }

    /// The window as a whole is scaled to the screen. Beyond that, a plot with much room is looked at from afar.
    fn style(&self, ui: &Ui, place: Rect) -> Style {
        let room =
            (((place.width() * place.height()).max(0.0).sqrt() - 170.0) / 450.0).clamp(0.0, 1.0);
        let emphasis = if self.is_presenting { 1.15 } else { 1.0 };
        Style {
            palette: self.palette,
            text_size: (2.0 * (11.0 + 3.0 * room * emphasis)).round() / 2.0,
            marker_size: (2.8 + 2.4 * room) * emphasis,
            has_title: false,
            density: ui.pixels_per_point(),
        }
    }

    /// Draws `figure` in `place`. `name` identifies it, to screen readers too.
    pub fn show(&self, ui: &mut Ui, place: Rect, name: &str, figure: &Figure) -> Shown {
        self.show_as(ui, place, name, figure, Manner::default())
    }

    pub fn show_as(
        &self,
        ui: &mut Ui,
        place: Rect,
        name: &str,
        figure: &Figure,
        manner: Manner,
    ) -> Shown {
        let style = self.style(ui, place);
        let shown = if figure.x.ticks == Ticks::None && figure.y.ticks == Ticks::None {
            message(ui, place, name, figure, style)
        } else {
            self.plot(ui, place, name, figure, manner)
        };
        shown
            .response
            .widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, name));
        shown
    }

    /// Whether the note of `figure` can be written whole over a plot in `place`.
    pub fn fits_note(&self, ui: &Ui, place: Rect, figure: &Figure) -> bool {
        text_width(ui, &figure.note, self.style(ui, place).text_size) <= place.width()
    }

    /// Draws the note and the legend of `figure` at the top of `place`, for several plots, and returns the rest.
    pub fn legend(&self, ui: &Ui, place: Rect, name: &str, figure: &Figure) -> Rect {
        let style = self.style(ui, place);
        let style = Style {
            text_size: style.text_size.min(13.0),
            ..style
        };
        let mut hidden = self.hidden.borrow_mut();
        legend(
            ui,
            note(ui, place, &figure.note, style),
            name,
            figure,
            style,
            hidden.entry(name.into()).or_default(),
        )
    }

    fn plot(&self, ui: &mut Ui, whole: Rect, name: &str, figure: &Figure, manner: Manner) -> Shown {
        let least_height = if figure.is_plane {
            LEAST_FULL_MAP
        } else {
            LEAST_FULL.y
        };
        let is_compact =
            manner.is_small || whole.width() < LEAST_FULL.x || whole.height() < least_height;
        let style = self.style(ui, whole);
        let has_legend = !is_compact && manner.legend.is_none();
        let is_of_lines = figure
            .legend
            .iter()
            .all(|(swatch, _)| matches!(swatch, Swatch::Line(_) | Swatch::Dashes(_)));
        let has_inset_legend = has_legend
            && is_of_lines
            && figure.legend.len() <= MOST_INSET_ENTRIES
            && figure.raster().is_none();
        let mut place = match has_legend && !has_inset_legend {
            true => self.legend(ui, whole, name, figure),
            false if is_compact && figure.note.is_empty() && manner.names_axes => {
                let words = format!("{}, by {}", figure.y.label, figure.x.label);
                note(ui, whole, &words, style)
            }
            false => note(ui, whole, &figure.note, style),
        };
        let has_scale = !is_compact
            && whole.width() >= LEAST_WITH_SCALE[usize::from(figure.camera.is_some())]
            && figure.scale.is_some();
        place.max.x -= if has_scale {
            scale_width(figure, style)
        } else {
            0.0
        };
        place.max = place.max.max(place.min + Vec2::splat(1.0));

        let mut plots = self.plots.borrow_mut();
        let hidden = self.hidden.borrow();
        let memory = plots.entry(name.into()).or_default();
        if [&figure.x.label, &figure.y.label] != memory.subject.each_ref() {
            *memory = Memory {
                subject: [figure.x.label.clone(), figure.y.label.clone()],
                ..Memory::default()
            };
        }
        let hidden = hidden
            .get(manner.legend.unwrap_or(name))
            .map_or(&[][..], Vec::as_slice);
        let is_live = !manner.is_small;
        let is_steered = manner.is_steered;
        let sheet = Sheet {
            name,
            figure,
            place,
            style,
            is_compact,
            is_live,
            is_steered,
            has_inset_legend,
            hidden,
        };
        let Memory {
            viewpoint,
            turntable,
            texture,
            pointer,
            frame,
            is_used,
            ..
        } = memory;
        let shown = if figure.camera.is_some() {
            let (shown, is_reset) = turntable.show(ui, &sheet, texture, pointer);
            if is_reset {
                *viewpoint = Viewpoint::default();
            }
            Shown {
                visible: viewpoint.visible,
                ..shown
            }
        } else {
            flat::show(ui, &sheet, viewpoint, texture, pointer)
        };
        pointer.targets.clone_from(&shown.targets);
        *frame = Some(shown.response.rect);
        *is_used = true;
        if has_scale {
            let plot = shown.response.rect.shrink(style.margin());
            let beside = Rect::from_x_y_ranges(place.right()..=whole.right(), plot.y_range());
            paint(ui.painter(), colour_scale(figure, area(beside), style));
        }
        shown
    }

    /// Whether every landscape on show is painted.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.plots
            .borrow()
            .values()
            .all(|memory| memory.texture.is_idle())
    }

    /// What the axes of the flat plot of this name span.
    #[cfg(test)]
    pub fn ranges(&self, name: &str) -> Option<[[f64; 2]; 2]> {
        self.plots.borrow().get(name)?.viewpoint.ranges()
    }

    #[cfg(test)]
    pub fn frame(&self, name: &str) -> Option<Rect> {
        self.plots.borrow().get(name)?.frame
    }

    /// What the picture of the landscape in the plot of this name spans.
    #[cfg(test)]
    pub fn painted(&self, name: &str) -> Option<[[f64; 2]; 2]> {
        self.plots.borrow().get(name)?.texture.ranges()
    }

    /// Where the plot of this name drew its tagged marks.
    #[cfg(test)]
    pub fn targets(&self, name: &str) -> Vec<(usize, crate::figure::Area)> {
        self.plots
            .borrow()
            .get(name)
            .map(|memory| memory.pointer.targets.clone())
            .unwrap_or_default()
    }
}

/// A figure with no axes only says why there is nothing to draw.
fn message(ui: &Ui, place: Rect, name: &str, figure: &Figure, style: Style) -> Shown {
    ui.painter()
        .rect_filled(place, 4.0, colour(style.palette, Role::Plot));
    for mark in &figure.marks {
        let Mark::Text { text, ink, .. } = mark else {
            continue;
        };
        let font = FontId::proportional(style.text_size + 1.0);
        let colour = colour(style.palette, *ink);
        let job = LayoutJob::simple(
            text.clone(),
            font,
            colour,
            place.width() - 2.0 * style.text_size,
        );
        let galley = ui.painter().layout_job(LayoutJob {
            halign: Align::Center,
            ..job
        });
        ui.painter_at(place).galley(
            place.center() - vec2(0.0, galley.size().y / 2.0),
            galley,
            colour,
        );
    }
    Shown::of(ui.interact(place, Id::unique(("message", name)), Sense::hover()))
}
