//! What a file or a paste would set, shown before it does.

use crate::app::model::import::Import;
use crate::game::data::{Data, Mark, summary};
use eframe::egui::{Button, RichText, ScrollArea, Ui};

/// With the heading and the buttons, this fits the smallest window.
const TALLEST: f32 = 280.0;
/// Laying out more lines in each frame would slow the window.
const MOST_LINES: usize = 200;

/// 0 to go ahead, 1 to cancel.
pub(crate) fn ui(ui: &mut Ui, import: &mut Import) -> Option<usize> {
    ui.heading(format!("{:.40}", import.title));
    ui.horizontal(|ui| mark_switch(ui, import));
    ui.separator();
    let list = ScrollArea::vertical().max_height(TALLEST);
    list.auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        match &import.reading {
            Ok(data) => account(ui, data),
            Err(reason) => drop(ui.colored_label(ui.visuals().error_fg_color, reason)),
        }
    });
    ui.separator();
    let choices = ui.horizontal(|ui| {
        let accept = ui.add_enabled(import.reading.is_ok(), Button::new("Use these values"));
        [accept, ui.button("Cancel")]
    });
    choices.inner.iter().position(|button| button.clicked())
}

fn mark_switch(ui: &mut Ui, import: &mut Import) {
    ui.label("Decimal mark");
    let found = import.reading.as_ref().ok().map(|data| data.mark);
    let current = import.chosen.or(found);
    for (mark, label) in [
        (Mark::Point, "Point: 1,234.5"),
        (Mark::Comma, "Comma: 1.234,5"),
    ] {
        if ui.radio(current == Some(mark), label).clicked() {
            import.choose(mark);
        }
    }
}

fn account(ui: &mut Ui, data: &Data) {
    let warning = ui.visuals().warn_fg_color;
    let doubts = data
        .doubts
        .iter()
        .map(|it| RichText::new(it).color(warning));
    let lists = data.lists.iter().map(|(name, value)| summary(name, value));
    let lists = lists.map(|line| RichText::new(line).strong());
    let left_out = data.left_out.iter().map(|it| RichText::new(it).weak());
    for line in lists.chain(doubts).chain(left_out).take(MOST_LINES) {
        ui.label(line);
    }
    let lines = data.lists.len() + data.doubts.len() + data.left_out.len();
    if lines > MOST_LINES {
        ui.label(format!("And {} more lines.", lines - MOST_LINES));
    }
}
