//! A long list of numbers as a small bar chart.

use crate::number;
use eframe::egui::{Color32, Label, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};

const HEIGHT: f32 = 24.0;

pub(crate) struct Sparkline<'a> {
    pub name: &'a str,
    pub values: &'a [f64],
    pub colour: Color32,
    /// The name of the member at a place in `values`.
    pub member: &'a dyn Fn(usize) -> String,
}

impl Sparkline<'_> {
    /// The least and the most of the finite values.
    fn ends(&self) -> [f64; 2] {
        let finite = || {
            self.values
                .iter()
                .copied()
                .filter(|value| value.is_finite())
        };
        [f64::min, f64::max].map(|extreme| finite().reduce(extreme).unwrap_or(0.0))
    }

    /// Such as "24 values, 0.3 to 0.71".
    pub fn summary(&self) -> String {
        let count = self.values.len();
        match self.ends().map(|end| number::significant(end, 3)) {
            [least, most] if least == most => format!("{count} values, all {least}"),
            [least, most] => format!("{count} values, {least} to {most}"),
        }
    }

    /// The chart under its name and summary.
    pub fn ui(&self, ui: &mut Ui) {
        let heading = format!("{}: {}", self.name, self.summary());
        ui.add(Label::new(RichText::new(heading).size(12.5)).truncate());
        self.bars(ui);
    }

    /// The chart alone, as wide as there is room. The pointer reads off a value.
    pub fn bars(&self, ui: &mut Ui) {
        let (place, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Image, true, format!("Chart of {}", self.name))
        });
        if self.values.is_empty() || !ui.is_rect_visible(place) {
            return;
        }
        let [least, most] = self.ends();
        let bottom = least.min(0.0);
        let span = (most.max(0.0) - bottom).max(f64::MIN_POSITIVE);
        let y =
            |value: f64| place.bottom() - 1.0 - (HEIGHT - 2.0) * ((value - bottom) / span) as f32;
        let step = place.width() / self.values.len() as f32;
        let under_pointer =
            |x: f32| (((x - place.left()) / step) as usize).min(self.values.len() - 1);
        let pointed = response.hover_pos().map(|pointer| under_pointer(pointer.x));
        // Where there are more values than pixels, each bar spans several.
        let together = (1.0 / step).ceil() as usize;
        let width = step * together as f32;
        for (order, values) in self.values.chunks(together).enumerate() {
            let finite = || values.iter().copied().filter(|value| value.is_finite());
            let left = place.left() + width * order as f32;
            let bar = Rect::from_x_y_ranges(
                left..=left + if width > 3.0 { 0.8 * width } else { width },
                y(finite().fold(0.0, f64::max)) - 0.5..=y(finite().fold(0.0, f64::min)) + 0.5,
            );
            let is_pointed = pointed.is_some_and(|index| index / together == order);
            let colour = if is_pointed {
                ui.visuals().text_color()
            } else {
                self.colour
            };
            ui.painter().rect_filled(bar, 0.0, colour);
        }
        if let Some(index) = pointed {
            let value = number::full(self.values[index]);
            response.on_hover_text_at_pointer(format!("{} = {value}", (self.member)(index)));
        }
    }
}
