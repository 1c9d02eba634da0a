//! A figure's marks as egui_plot's items.

use super::paint::{area, converted};
use super::sheet::Sheet;
use crate::app::widgets::theme::colour;
use crate::figure::{Mark, Pen, Place, Style, Swatch, entry_of};
use eframe::egui::{Color32, Shape, Ui};
use egui_plot::{
    FilledArea, Line, PlotBounds, PlotGeometry, PlotItem, PlotItemBase, PlotTransform, PlotUi,
};
use std::ops::RangeInclusive;

/// Marks that egui_plot has no item for, such as rimmed markers, or that are too many to be an item each.
struct Marks<'a> {
    base: PlotItemBase,
    colour: Color32,
    marks: Vec<&'a Mark>,
    style: Style,
}

/// Where `transform` puts a place. Far-off ones are brought near enough to draw towards.
pub(super) fn pixel(transform: &PlotTransform, place: Place) -> [f32; 2] {
    let at = transform.position_from_point(&place.into());
    [at.x, at.y].map(|at| {
        if at.is_nan() {
            -1e7
        } else {
            at.clamp(-1e7, 1e7)
        }
    })
}

impl PlotItem for Marks<'_> {
    fn shapes(&self, ui: &Ui, transform: &PlotTransform, shapes: &mut Vec<Shape>) {
        let marker_size = self.style.marker_size * if self.highlighted() { 1.5 } else { 1.0 };
        let style = Style {
            marker_size,
            ..self.style
        };
        let pen = Pen {
            style,
            plot: area(*transform.frame()),
            pixel: &|place| pixel(transform, place),
        };
        let mut drawn = Vec::with_capacity(2 * self.marks.len());
        self.marks
            .iter()
            .for_each(|mark| pen.draw(mark, &mut drawn));
        shapes.extend(
            drawn
                .into_iter()
                .filter_map(|shape| converted(ui.painter(), shape)),
        );
    }

    fn initialize(&mut self, _: RangeInclusive<f64>) {}

    fn color(&self) -> Color32 {
        self.colour
    }

    fn geometry(&self) -> PlotGeometry<'_> {
        PlotGeometry::None
    }

    fn bounds(&self) -> PlotBounds {
        PlotBounds::NOTHING
    }

    fn base(&self) -> &PlotItemBase {
        &self.base
    }

    fn base_mut(&mut self) -> &mut PlotItemBase {
        &mut self.base
    }
}

/// Adds every mark but the image. Items of one name are one entry of egui_plot's legend.
pub(super) fn add_marks<'a>(plot: &mut PlotUi<'a>, sheet: &Sheet<'a>) {
    let style = sheet.style;
    let legend = if sheet.has_inset_legend {
        &sheet.figure.legend[..]
    } else {
        &[]
    };
    let batch = |name: &str, colour| Marks {
        base: PlotItemBase::new(name.into()),
        colour,
        marks: Vec::new(),
        style,
    };
    // Empty items first, which give the legend its order and its colours.
    for (
        Swatch::Dot(_, role) | Swatch::Line(role) | Swatch::Dashes(role) | Swatch::Patch(role),
        name,
    ) in legend
    {
        plot.add(batch(name, colour(style.palette, *role)));
    }
    let mut pending = batch("", Color32::TRANSPARENT);
    for mark in sheet.marks() {
        let name = entry_of(legend, mark).map_or("", |entry| &legend[entry].1);
        let is_curve = matches!(mark, Mark::Line { points, dashed: false, ink, .. } if points.len() > 2 && ink.opacity > 0.7);
        if is_curve || matches!(mark, Mark::Band { .. }) || name != pending.name() {
            plot.add(std::mem::replace(
                &mut pending,
                batch(name, Color32::TRANSPARENT),
            ));
        }
        match mark {
            Mark::Line {
                points, ink, width, ..
            } if is_curve => {
                let finite: Vec<Place> = points
                    .iter()
                    .copied()
                    .filter(|at| at.iter().all(|at| at.is_finite()))
                    .collect();
                let stroke = (style.line_width(*width), colour(style.palette, *ink));
                plot.line(
                    Line::new(name, finite)
                        .stroke(stroke)
                        .allow_band(false)
                        .allow_hover(false),
                );
            }
            Mark::Band { columns, ink } => {
                let [xs, lows, highs] =
                    [0, 1, 2].map(|part| columns.iter().map(|at| at[part]).collect::<Vec<_>>());
                plot.add(
                    FilledArea::new(name, &xs, &lows, &highs)
                        .fill_color(colour(style.palette, *ink)),
                );
            }
            _ => pending.marks.push(mark),
        }
    }
    plot.add(pending);
}
