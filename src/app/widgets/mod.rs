//! Small pieces that many panels use.

pub(crate) mod card;
pub(crate) mod constants;
pub(crate) mod controls;
pub(crate) mod maths;
pub(crate) mod theme;

use crate::figure::{Palette, Role};
use crate::number;
use eframe::egui::{
    self, Align, DragValue, Id, Label, Layout, Panel, Response, RichText, Sense, Shape, Slider,
    Stroke, Ui, UiBuilder, vec2,
};
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Play,
    Pause,
    Step,
    Back,
    Restart,
    Maximise,
    Restore,
    Export,
    Remove,
}

/// A button with a drawn picture. `label` is its name, and with `key` its tooltip.
pub(crate) fn icon_button(ui: &mut Ui, icon: Icon, label: &str, key: &str) -> Response {
    let is_quiet = matches!(
        icon,
        Icon::Maximise | Icon::Restore | Icon::Export | Icon::Remove
    );
    let (place, response) = ui.allocate_exact_size(
        if is_quiet {
            vec2(18.0, 18.0)
        } else {
            vec2(32.0, 26.0)
        },
        Sense::click(),
    );
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, ui.is_enabled(), label));
    let look = ui.style().interact(&response);
    let painter = ui.painter();
    let is_lit = !is_quiet || response.hovered() || response.has_focus();
    if is_lit {
        painter.rect_filled(place, 5.0, look.weak_bg_fill);
    }
    let ink = if is_lit {
        look.text_color()
    } else {
        ui.visuals().weak_text_color()
    };
    let at = |points: &[(f32, f32)]| {
        points
            .iter()
            .map(|&(x, y)| place.center() + vec2(x, y))
            .collect::<Vec<_>>()
    };
    let solid = |points: &[(f32, f32)]| Shape::convex_polygon(at(points), ink, Stroke::NONE);
    let line =
        |points: &[(f32, f32)]| Shape::line(at(points), (if is_quiet { 1.3 } else { 2.2 }, ink));
    let corners = |tip: f32, arm: f32| {
        [1.0, -1.0]
            .map(|s| {
                line(&[
                    (s * tip, -s * arm),
                    (s * tip, -s * tip),
                    (s * arm, -s * tip),
                ])
            })
            .to_vec()
    };
    painter.extend(match icon {
        Icon::Play => vec![solid(&[(-4.5, -6.5), (6.5, 0.0), (-4.5, 6.5)])],
        Icon::Pause => [-5.0, 1.5]
            .map(|x| solid(&[(x, -6.0), (x + 3.5, -6.0), (x + 3.5, 6.0), (x, 6.0)]))
            .to_vec(),
        Icon::Step => vec![
            solid(&[(-5.0, -5.0), (3.0, 0.0), (-5.0, 5.0)]),
            line(&[(4.5, -5.0), (4.5, 5.0)]),
        ],
        Icon::Back => vec![
            solid(&[(5.0, 5.0), (-3.0, 0.0), (5.0, -5.0)]),
            line(&[(-4.5, -5.0), (-4.5, 5.0)]),
        ],
        Icon::Restart => {
            let arc: Vec<_> = (0..=16u8)
                .map(|step| -2.0 + 0.31 * f32::from(step))
                .map(|turn| (5.2 * turn.cos(), 5.2 * turn.sin()))
                .collect();
            vec![
                line(&arc),
                solid(&[(-6.5, -2.0), (-4.5, -8.2), (0.0, -2.5)]),
            ]
        }
        Icon::Maximise => corners(4.5, 0.0),
        Icon::Restore => corners(1.5, 6.0),
        Icon::Export => vec![
            line(&[(0.0, -5.0), (0.0, 2.0)]),
            line(&[(-3.0, -1.0), (0.0, 2.0), (3.0, -1.0)]),
            line(&[(-4.5, 5.0), (4.5, 5.0)]),
        ],
        Icon::Remove => vec![
            line(&[(-3.5, -3.5), (3.5, 3.5)]),
            line(&[(-3.5, 3.5), (3.5, -3.5)]),
        ],
    });
    response.on_hover_text(if key.is_empty() {
        label.to_owned()
    } else {
        format!("{label} ({key})")
    })
}

/// In type sizes. Words and numbers average well under this to a byte.
const WIDE_LETTER: f32 = 0.7;

/// Text that changes at every frame is dear to measure, and most of it need not be.
fn plainly_fits(text: &str, width: f32, size: f32) -> bool {
    text.len() as f32 * WIDE_LETTER * size < width
}

/// The type size, of `least` to `most`, at which `text` fits in `width`. A line a little too long is better small than cut.
pub(crate) fn fitting_size(ui: &Ui, text: &str, width: f32, [least, most]: [f32; 2]) -> f32 {
    if plainly_fits(text, width, most) {
        return most;
    }
    ((2.0 * most * (width - 2.0) / text_width(ui, text, most)).floor() / 2.0)
        .max(least)
        .min(most)
}

/// `text`, or as much of it as fits in `width` and still reads whole: first its aside goes, and then its last clauses.
pub(crate) fn abridged(ui: &Ui, text: &str, width: f32, size: f32) -> String {
    abridged_until(text, |text| {
        plainly_fits(text, width, size) || text_width(ui, text, size) <= width
    })
}

fn abridged_until(text: &str, fits: impl Fn(&str) -> bool) -> String {
    if fits(text) {
        return text.into();
    }
    let aside = text
        .split_once(" (")
        .and_then(|(before, rest)| Some(before.to_owned() + &rest[rest.find("). ")? + 1..]));
    let mut text = aside.unwrap_or_else(|| text.into());
    while !fits(&text) {
        let Some(end) = [". ", ", and ", "  at  "]
            .into_iter()
            .filter_map(|joint| text.rfind(joint))
            .max()
        else {
            break;
        };
        text.truncate(end);
    }
    text
}

pub(crate) fn text_width(ui: &Ui, text: &str, size: f32) -> f32 {
    ui.painter()
        .layout_no_wrap(
            text.into(),
            egui::FontId::proportional(size),
            egui::Color32::PLACEHOLDER,
        )
        .size()
        .x
}

pub(crate) fn heading(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::heavy(13.0))
}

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

/// A slider with a name, and a box in which any legal value can be typed.
pub(crate) struct Dial<'a> {
    pub label: &'a str,
    pub help: &'a str,
    pub usual: RangeInclusive<f64>,
    pub legal: RangeInclusive<f64>,
    pub whole: bool,
    pub label_width: f32,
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
            (name, [slider, self.typed(ui, &mut value, old)])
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
                (
                    self.name(ui, width - BOX_WIDTH - 4.0),
                    self.typed(ui, &mut value, old),
                )
            });
            (
                top.inner.0,
                [self.slider(ui, &mut value, width), top.inner.1],
            )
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
        let digits = if self.whole { 7 } else { 3 };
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

    fn settled(
        &self,
        (name, inputs): (Response, [Response; 2]),
        old: f64,
        value: f64,
    ) -> Option<f64> {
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

/// A table's row in columns of these widths, which hold still as the numbers in them change.
pub(crate) fn fixed_row(
    ui: &mut Ui,
    cells: impl IntoIterator<Item = (RichText, f32)>,
) -> Vec<Response> {
    const HEIGHT: f32 = 16.0;
    let (mut rest, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    let cell = |(text, width): (RichText, f32)| {
        let place = rest.with_max_x(rest.left() + (width - 3.0).max(1.0));
        rest.min.x += width;
        ui.new_child(
            UiBuilder::new()
                .max_rect(place)
                .layout(Layout::left_to_right(Align::Center)),
        )
        .add(Label::new(text).truncate())
    };
    cells.into_iter().map(cell).collect()
}

/// From zero to twice `centre`.
pub(crate) fn span_around(centre: f64) -> RangeInclusive<f64> {
    let far = (2.0 * centre).clamp(-1e300, 1e300);
    if centre == 0.0 {
        -1.0..=1.0
    } else {
        far.min(0.0)..=far.max(0.0)
    }
}

/// A drop-down list whose accessible name is `name`.
pub(crate) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let before = value.clone();
    let options: Vec<(T, String)> = options.into_iter().collect();
    let shown = options
        .iter()
        .find(|(option, _)| option == value)
        .map(|(_, text)| text.clone())
        .unwrap_or_default();
    let list = egui::ComboBox::from_id_salt(name)
        .selected_text(&shown)
        .width(20.0)
        .height(420.0)
        .show_ui(ui, |ui| {
            for (option, text) in options {
                ui.selectable_value(value, option, text);
            }
        });
    list.response.widget_info(|| egui::WidgetInfo {
        current_text_value: Some(shown.clone()),
        ..egui::WidgetInfo::labeled(egui::Role::ComboBox, true, name)
    });
    *value != before
}

/// Gives a widget that shows no text a name for screen readers.
pub(crate) fn named(response: Response, name: &str) -> Response {
    response
        .ctx
        .accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// A row of buttons, and which was clicked.
pub(crate) fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.horizontal(|ui| {
        labels
            .iter()
            .map(|label| ui.button(*label).clicked())
            .collect::<Vec<_>>()
            .iter()
            .position(|clicked| *clicked)
    })
    .inner
}

#[cfg(test)]
mod tests {
    use super::abridged_until;

    #[test]
    fn text_without_room_loses_its_aside_and_then_whole_clauses() {
        let within = |text, most| abridged_until(text, |text| text.len() <= most);
        let note = "A slice (c = 0.5, d = 2). Dots fade.";
        assert_eq!(
            [40, 20, 10, 1].map(|most| within(note, most)),
            [note, "A slice. Dots fade.", "A slice", "A slice"]
        );
        let line = "Best 1.5  at  x = 2.5, and at 3 more points";
        assert_eq!(
            [30, 10].map(|most| within(line, most)),
            ["Best 1.5  at  x = 2.5", "Best 1.5"]
        );
    }
}
