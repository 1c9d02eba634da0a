//! How far a batch has come.

use crate::run::Batch;
use eframe::egui::{ProgressBar, Ui};

/// While it runs, with a button that cancels it.
pub(crate) fn ui(ui: &mut Ui, batch: &Batch) {
    let (done, all) = batch.progress();
    if !batch.is_running() {
        ui.weak(format!("{done} of {all} runs done"));
        return;
    }
    if ui.button("Cancel").clicked() {
        batch.cancel();
    }
    let left = batch.time_left().map_or(String::new(), |left| {
        format!(", about {} s left", left.as_secs() + 1)
    });
    ui.add(
        ProgressBar::new(done as f32 / all as f32)
            .desired_width(200.0)
            .desired_height(8.0),
    );
    ui.label(format!("{done} of {all} runs{left}"));
}
