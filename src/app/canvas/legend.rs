//! The legend above a plot of markers. egui_plot's own has only coloured dots, and would cover the swarm.

use super::paint::paint;
use crate::app::meanings;
use crate::app::widgets::theme::colour;
use crate::app::widgets::{abridged, explained};
use crate::figure::{Figure, Role, Style, Swatch, swatch};
use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{self, CursorIcon, FontId, Galley, Id, Rect, Sense, Ui, WidgetInfo, pos2, vec2};
use std::sync::Arc;

fn one_line(ui: &Ui, text: &str, room: f32, style: Style) -> Arc<Galley> {
    let font = FontId::proportional(style.text_size);
    let job = LayoutJob::simple_singleline(text.into(), font, egui::Color32::PLACEHOLDER);
    ui.painter().layout_job(LayoutJob {
        wrap: TextWrapping::truncate_at_width(room),
        ..job
    })
}

/// Draws `text` at the top of `place`, and returns the rest.
pub(super) fn note(ui: &Ui, place: Rect, text: &str, style: Style) -> Rect {
    if text.is_empty() {
        return place;
    }
    let galley = one_line(
        ui,
        &abridged(ui, text, place.width(), style.text_size),
        place.width(),
        style,
    );
    ui.painter()
        .galley(place.min, galley, colour(style.palette, Role::Faint));
    place.with_min_y(place.top() + 1.35 * style.text_size)
}

/// Draws the legend of `figure` at the top of `place`, and returns the rest. A click on an entry adds it to
/// `hidden`, or takes it out.
pub(super) fn legend(
    ui: &Ui,
    place: Rect,
    name: &str,
    figure: &Figure,
    style: Style,
    hidden: &mut Vec<(Swatch, String)>,
) -> Rect {
    let line = 1.45 * style.text_size;
    let mut corner = place.min;
    for (index, entry) in figure.legend.iter().enumerate() {
        let lead = swatch(&mut Vec::new(), entry.0, [0.0; 2], style);
        let galley = one_line(ui, &entry.1, place.width() - lead, style);
        let size = vec2(lead + galley.size().x, line);
        if corner.x > place.left() && corner.x + size.x > place.right() {
            corner = pos2(place.left(), corner.y + line);
        }
        // Entries come and go as the run plays, so one is known by its words and not by its place.
        let earlier = figure.legend[..index].iter();
        let namesakes = earlier.filter(|other| other.1 == entry.1).count();
        let response = ui.interact(
            Rect::from_min_size(corner, size),
            Id::unique(("legend", name, &entry.1, namesakes)),
            Sense::CLICK,
        );
        let is_shown = !hidden.contains(entry);
        response
            .widget_info(|| WidgetInfo::selected(egui::Role::CheckBox, true, is_shown, &entry.1));
        if response.clicked() {
            hidden.retain(|known| known != entry);
            hidden.extend(is_shown.then(|| entry.clone()));
            ui.ctx().request_repaint();
        }
        let mut painter = ui.painter().clone();
        let mut shapes = Vec::new();
        painter.multiply_opacity(if is_shown { 1.0 } else { 0.35 });
        swatch(
            &mut shapes,
            entry.0,
            [corner.x, corner.y + line / 2.0],
            style,
        );
        paint(&painter, shapes);
        let response = explained(response, &meanings::of_legend(&entry.1));
        let role = if response.on_hover_cursor(CursorIcon::PointingHand).hovered() {
            Role::Text
        } else {
            Role::Faint
        };
        painter.galley(
            corner + vec2(lead, (line - galley.size().y) / 2.0),
            galley,
            colour(style.palette, role),
        );
        corner.x += size.x + 0.9 * style.text_size;
    }
    if figure.legend.is_empty() {
        place
    } else {
        place.with_min_y(corner.y + line)
    }
}
