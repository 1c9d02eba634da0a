//! A named slider with a box for its value.

use super::{fitting_size, text_width};
use crate::number;
use eframe::egui::{
    self, Align, DragValue, Id, Label, Layout, Response, RichText, Slider, Ui, vec2,
};
use std::ops::RangeInclusive;

/// A slider with a name, and a box in which any legal value can be typed.
pub(crate) struct Dial<'a> {
    pub label: &'a str,
    pub help: &'a str,
    pub usual: RangeInclusive<f64>,
    pub legal: RangeInclusive<f64>,
    pub whole: bool,
    pub label_width: f32,
}

/// The widgets that a dial is drawn as.
struct Parts {
    name: Response,
    slider: Response,
    typed: Response,
}

impl<'a> Dial<'a> {
    /// For a constant or a variable, which may be typed as any number.
    pub fn free(label: &'a str, usual: RangeInclusive<f64>) -> Self {
        Self {
            label,
            help: "",
            usual,
            legal: f64::MIN..=f64::MAX,
            whole: false,
            label_width: 52.0,
        }
    }

    /// In one row. Gives the new value, if it was changed.
    pub fn ui(self, ui: &mut Ui, old: f64) -> Option<f64> {
        let mut value = old;
        let row = ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let name = self.name(ui, self.label_width);
            let slider = self.slider(ui, &mut value, ui.available_width() - BOX_WIDTH - 4.0);
            let typed = self.typed(ui, &mut value, old);
            Parts {
                name,
                slider,
                typed,
            }
        });
        self.settled(row.inner, old, value)
    }

    /// In one row, with as much room for the name as it needs.
    pub fn inline(self, ui: &mut Ui, old: f64) -> Option<f64> {
        Self {
            label_width: text_width(ui, self.label, NAME_SIZE) + 4.0,
            ..self
        }
        .ui(ui, old)
    }

    /// With the name and the box over a slider of the whole width.
    pub fn stacked(self, ui: &mut Ui, old: f64) -> Option<f64> {
        let mut value = old;
        let width = ui.available_width();
        let rows = ui.vertical(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
            let top = ui.horizontal(|ui| {
                let name = self.name(ui, width - BOX_WIDTH - 4.0);
                [name, self.typed(ui, &mut value, old)]
            });
            let [name, typed] = top.inner;
            let slider = self.slider(ui, &mut value, width);
            Parts {
                name,
                slider,
                typed,
            }
        });
        self.settled(rows.inner, old, value)
    }

    fn name(&self, ui: &mut Ui, width: f32) -> Response {
        let size = fitting_size(ui, self.label, width, [LEAST_NAME_SIZE, NAME_SIZE]);
        let name = ui.allocate_ui_with_layout(
            vec2(width, 18.0),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_min_width(width);
                ui.add(Label::new(RichText::new(self.label).size(size)).truncate())
            },
        );
        name.inner
    }

    fn slider(&self, ui: &mut Ui, value: &mut f64, width: f32) -> Response {
        ui.spacing_mut().slider_width = width.max(20.0);
        let from = *self.usual.start();
        let to = *self.usual.end();
        let slider = Slider::new(value, from..=to)
            .show_value(false)
            .clamping(egui::SliderClamping::Never);
        ui.add(
            slider
                .logarithmic(from > 0.0 && to / from > 1e4)
                .step_by(f64::from(u8::from(self.whole))),
        )
    }

    fn typed(&self, ui: &mut Ui, value: &mut f64, old: f64) -> Response {
        ui.spacing_mut().button_padding = vec2(2.0, 1.0);
        let digits = if self.whole {
            7
        } else if (1.0..10.0).contains(&old.abs()) {
            4
        } else {
            3
        };
        let context = ui.ctx().clone();
        let typed = DragValue::new(value)
            .range(self.legal.clone())
            .clamp_existing_to_range(false);
        let typed = typed
            .update_while_editing(false)
            .speed((self.usual.end() - self.usual.start()) / 200.0);
        let typed = typed
            .custom_formatter(|value, _| number::significant(value, digits))
            .custom_parser(|text| {
                // Leaving the box must not turn a value into its rounded text.
                if text == number::significant(old, digits) {
                    return Some(old);
                }
                let [least, most] = [*self.legal.start(), *self.legal.end()].map(number::short);
                let illegal = format!("{} must be from {least} to {most}.", self.label);
                let read = number::parse(text)
                    .map_err(|error| error.to_string())
                    .and_then(|value| {
                        if self.legal.contains(&value) {
                            Ok(value)
                        } else {
                            Err(illegal)
                        }
                    });
                read.map_err(|message| {
                    context.data_mut(|data| data.insert_temp(Id::unique(COMPLAINT), message))
                })
                .ok()
            });
        ui.add_sized([BOX_WIDTH, 18.0], typed)
    }

    fn settled(&self, parts: Parts, old: f64, value: f64) -> Option<f64> {
        let name = parts.name;
        let inputs = [parts.slider, parts.typed];
        let is_changed = inputs.iter().any(Response::changed);
        for response in inputs
            .map(|input| input.labelled_by(name.id))
            .into_iter()
            .chain([name])
        {
            if !self.help.is_empty() {
                response.on_hover_text(self.help);
            }
        }
        let value = if self.whole { value.round() } else { value };
        (is_changed && value != old && value.is_finite()).then_some(value)
    }
}

const NAME_SIZE: f32 = 13.5;
const LEAST_NAME_SIZE: f32 = 11.0;
const BOX_WIDTH: f32 = 44.0;
const COMPLAINT: &str = "complaint";

/// Why the value last typed into a dial was refused.
pub(crate) fn take_complaint(context: &egui::Context) -> Option<String> {
    context.data_mut(|data| data.remove_temp(Id::unique(COMPLAINT)))
}
