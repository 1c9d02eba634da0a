//! The button in a panel's heading that turns a way of looking on and off.

use eframe::egui::{Button, Ui};

/// True if it was clicked.
pub(super) fn switch(ui: &mut Ui, is_on: &mut bool, label: &str, help: &str) -> bool {
    ui.spacing_mut().button_padding.y = 1.0;
    let is_clicked = ui
        .add(Button::new(label).selected(*is_on))
        .on_hover_text(help)
        .clicked();
    if is_clicked {
        *is_on ^= true;
        ui.ctx().request_repaint();
    }
    is_clicked
}
