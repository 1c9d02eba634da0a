//! The pieces of the form: fields that mark their faults, and buttons that reshape it.

use super::reshape::Reshape;
use crate::app::widgets::{Icon, icon_button, named, underlined};
use crate::formula::Missing;
use crate::game::{Fault, Place};
use eframe::egui::{Id, RichText, TextBuffer, TextEdit, TextStyle, Ui};
use std::ops::RangeInclusive;

pub(super) struct Fields<'a> {
    pub faults: &'a [Fault],
    pub warnings: &'a [Fault],
    pub reshape: Option<Reshape>,
}

/// A field's accessible name, and what it shows while it is empty.
#[derive(Clone, Copy)]
pub(super) struct Caption<'a> {
    name: &'a str,
    hint: &'a str,
}

pub(super) fn caption<'a>(name: &'a str, hint: &'a str) -> Caption<'a> {
    Caption { name, hint }
}

pub(super) fn plain_field(
    ui: &mut Ui,
    text: &mut String,
    Caption { name, hint }: Caption,
    width: f32,
) {
    named(
        ui.add(
            TextEdit::singleline(text)
                .id(Id::unique(name))
                .hint_text(hint)
                .desired_width(width),
        ),
        name,
    );
}

impl<'a> Fields<'a> {
    pub fn offer(&mut self, ui: &mut Ui, text: &str, name: &str, reshape: Reshape) {
        if named(ui.button(text), name).clicked() {
            self.reshape = Some(reshape);
        }
    }

    pub fn remover(&mut self, ui: &mut Ui, name: &str, place: Place) {
        if icon_button(ui, Icon::Remove, &format!("Remove {name}"), "").clicked() {
            self.reshape = Some(Reshape::Remove(place));
        }
    }

    /// The fault at `place`, or else the warning, and whether it is a fault.
    fn remark(&self, place: Place) -> Option<(&'a Fault, bool)> {
        let find = |all: &'a [Fault]| all.iter().find(|remark| remark.place == place);
        find(self.faults)
            .map(|fault| (fault, true))
            .or(find(self.warnings).map(|warning| (warning, false)))
    }

    /// Says what is wrong at `place`, and offers the constant that would mend it.
    pub fn explain(&mut self, ui: &mut Ui, place: Place) {
        let Some((remark, is_fault)) = self.remark(place) else {
            return;
        };
        let colour = if is_fault {
            ui.visuals().error_fg_color
        } else {
            ui.visuals().warn_fg_color
        };
        ui.label(RichText::new(&remark.message).size(12.0).color(colour));
        if let Some(missing) = &remark.missing {
            let text = match missing {
                Missing::Number(name) | Missing::Count(name) => format!("Add a slider for {name}"),
                Missing::List(name, length) => format!("Give {name} {length} values"),
            };
            self.offer(ui, &text, &text, Reshape::Declare(missing.clone()));
        }
    }

    fn marked(
        &self,
        ui: &mut Ui,
        text: &mut String,
        Caption { name, hint }: Caption,
        place: Place,
        width: f32,
        wraps: bool,
    ) {
        let faulty = self
            .remark(place)
            .and_then(|(remark, _)| remark.span.clone());
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = underlined(ui, text.as_str(), faulty.clone());
            job.wrap.max_width = if wraps { width } else { f32::INFINITY };
            ui.painter().layout_job(job)
        };
        let edit = match wraps {
            // It wraps like a paragraph, but Enter adds no line.
            true => TextEdit::multiline(text).desired_rows(1).return_key(None),
            false => TextEdit::singleline(text),
        };
        named(
            ui.add(
                edit.desired_width(width)
                    .id(Id::unique(name))
                    .hint_text(hint)
                    .layouter(&mut layouter),
            ),
            name,
        );
    }

    /// A field of one line that grows with its text, within `widths`.
    pub fn short(
        &self,
        ui: &mut Ui,
        text: &mut String,
        caption: Caption,
        place: Place,
        widths: RangeInclusive<f32>,
    ) {
        let start = text.chars().take(100).collect();
        let font = TextStyle::Body.resolve(ui.style());
        let needed = ui
            .painter()
            .layout_no_wrap(start, font, ui.visuals().text_color())
            .size()
            .x
            + 22.0;
        let width = needed.min(*widths.end()).max(*widths.start());
        self.marked(ui, text, caption, place, width, false);
    }

    /// A formula's row, which `lead` begins, with its faulty part underlined and the reason under it.
    pub fn formula(
        &mut self,
        ui: &mut Ui,
        text: &mut String,
        caption: Caption,
        place: Place,
        lead: impl FnOnce(&mut Ui),
    ) {
        ui.push_id(caption.name, |ui| {
            ui.horizontal(|ui| {
                lead(ui);
                let is_removable = !matches!(place, Place::Objective(_));
                let width = ui.available_width() - if is_removable { 34.0 } else { 10.0 };
                self.marked(ui, text, caption, place, width, true);
                if is_removable {
                    self.remover(ui, caption.name, place);
                }
            });
            // An empty field has its hint, and needs no scolding.
            if !text.is_empty() {
                self.explain(ui, place);
            }
        });
    }
}
