//! A message for the user: an error that stays, or news that passes.

use crate::app::widgets;
use crate::app::widgets::theme;
use crate::figure::{Palette, Role};
use eframe::egui::{self, Ui};

pub(crate) struct Notice {
    text: String,
    pub is_error: bool,
    /// Whether it stays until it is dismissed.
    pub stays: bool,
    /// When it first showed.
    since: Option<f64>,
}

impl Notice {
    /// One that goes away by itself.
    pub fn passing(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            is_error: false,
            stays: false,
            since: None,
        }
    }

    /// News that takes a while to read.
    pub fn lasting(text: String) -> Self {
        Self {
            stays: true,
            ..Self::passing(text)
        }
    }

    pub fn error(text: String) -> Self {
        Self {
            text,
            is_error: true,
            stays: true,
            since: None,
        }
    }

    /// Shows it, and gives it back if it is to stay.
    pub fn ui(mut self, ui: &mut Ui, palette: Palette) -> Option<Self> {
        if self.stays {
            let role = if self.is_error {
                Role::Bad
            } else {
                Role::Accent
            };
            return widgets::banner(ui, palette, role, &self.text, &["Dismiss"])
                .is_none()
                .then_some(self);
        }
        let now = ui.input(|input| input.time);
        let left = *self.since.get_or_insert(now) + 4.0 - now;
        ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
        let toast = egui::Area::new(ui.scope_id().with("notice"))
            .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -80.0])
            .interactable(false);
        toast.order(egui::Order::Foreground).show(ui.ctx(), |ui| {
            let frame = egui::Frame::popup(ui.style())
                .stroke((1.0, theme::colour(palette, Role::Accent)))
                .inner_margin(10);
            frame.show(ui, |ui| ui.add(egui::Label::new(&self.text).extend()));
        });
        (left > 0.0).then_some(self)
    }
}
