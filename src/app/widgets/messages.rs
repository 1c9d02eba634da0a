//! Banners, and text with its fault underlined.

use super::theme;
use crate::figure::{Palette, Role};
use eframe::egui::{self, Align, Label, Layout, Panel, Stroke, Ui};

/// A message along the foot of the window, where it shifts no field. Returns which of `choices` was clicked.
pub(crate) fn banner(
    ui: &mut Ui,
    palette: Palette,
    role: Role,
    text: &str,
    choices: &[&str],
) -> Option<usize> {
    let fill =
        theme::colour(palette, Role::Paper).lerp_to_gamma(theme::colour(palette, role), 0.16);
    let mut clicked = None;
    Panel::bottom(choices.first().copied().unwrap_or_default())
        .frame(theme::bar(palette).fill(fill))
        .show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                for (index, choice) in choices.iter().enumerate().rev() {
                    if ui.button(*choice).clicked() {
                        clicked = Some(index);
                    }
                }
                ui.with_layout(Layout::top_down(Align::Min), |ui| located_text(ui, text));
            });
        });
    clicked
}

/// A message in which a line of ^ under a quoted line becomes an underline, as the font's letters differ in width.
fn located_text(ui: &mut Ui, text: &str) {
    let mut lines: Vec<&str> = text.lines().take(12).collect();
    let carets = lines.pop_if(|last| last.trim_start().starts_with('|') && last.ends_with('^'));
    let quoted = carets.and_then(|carets| Some((lines.pop()?, carets)));
    ui.add(Label::new(lines.join("\n")).wrap().selectable(true));
    if let Some((line, carets)) = quoted {
        let byte = |column: usize| {
            line.char_indices()
                .nth(column)
                .map_or(line.len(), |(at, _)| at)
        };
        ui.label(underlined(
            ui,
            line,
            Some(byte(carets.find('^').unwrap_or(0))..byte(carets.len())),
        ));
    }
}

/// `text` with the bytes `faulty` marked.
pub(crate) fn underlined(
    ui: &Ui,
    text: &str,
    faulty: Option<std::ops::Range<usize>>,
) -> egui::text::LayoutJob {
    let plain = egui::TextFormat::simple(
        egui::TextStyle::Body.resolve(ui.style()),
        ui.visuals().text_color(),
    );
    let bad = ui.visuals().error_fg_color;
    let marked = egui::TextFormat {
        color: bad,
        underline: Stroke::new(1.5, bad),
        ..plain.clone()
    };
    let faulty = faulty
        .filter(|span| text.get(span.clone()).is_some())
        .unwrap_or(0..0);
    let mut job = egui::text::LayoutJob::default();
    job.append(&text[..faulty.start], 0.0, plain.clone());
    job.append(&text[faulty.clone()], 0.0, marked);
    job.append(&text[faulty.end..], 0.0, plain);
    job
}
