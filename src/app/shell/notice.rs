//! A notice on screen: a banner if it stays, and else a toast.

use crate::app::model::notice::Notice;
use crate::app::widgets::{self, theme};
use crate::figure::{Palette, Role};
use eframe::egui::{self, Ui};

/// Shows `notice`, and gives it back if it is to stay.
pub(crate) fn ui(mut notice: Notice, ui: &mut Ui, palette: Palette) -> Option<Notice> {
    if notice.stays {
        let role = if notice.is_error {
            Role::Bad
        } else {
            Role::Accent
        };
        return widgets::banner(ui, palette, role, &notice.text, &["Dismiss"])
            .is_none()
            .then_some(notice);
    }
    let now = ui.input(|input| input.time);
    let left = *notice.since.get_or_insert(now) + 4.0 - now;
    ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
    let toast = egui::Area::new(ui.scope_id().with("notice"))
        .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -80.0])
        .interactable(false);
    toast.order(egui::Order::Foreground).show(ui.ctx(), |ui| {
        let frame = egui::Frame::popup(ui.style())
            .stroke((1.0, theme::colour(palette, Role::Accent)))
            .inner_margin(10);
        frame.show(ui, |ui| ui.add(egui::Label::new(&notice.text).extend()));
    });
    (left > 0.0).then_some(notice)
}
