//! Small pieces that many panels use.

pub(crate) mod card;
pub(crate) mod constants;
pub(crate) mod controls;
mod dial;
mod explanation;
mod fitting;
mod icons;
pub(crate) mod maths;
mod messages;
pub(crate) mod progress;
mod sparkline;
pub(crate) mod theme;

pub(crate) use dial::{Dial, take_complaint};
pub(crate) use explanation::{explained, explained_in_part};
pub(crate) use fitting::{abridged, fitting_size, text_width};
pub(crate) use icons::{Icon, icon_button};
pub(crate) use messages::{banner, underlined};
pub(crate) use sparkline::Sparkline;

use eframe::egui::{
    self, Align, AsIdSalt, Label, Layout, Response, RichText, Sense, Ui, UiBuilder, vec2,
};

pub(crate) fn heading(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::heavy(13.0))
}

/// What the next entries of a list have in common.
pub(crate) fn menu_heading(ui: &mut Ui, text: &str) {
    ui.add_space(3.0);
    ui.label(heading(text).size(11.5).weak());
}

/// A part of `ui` whose controls are known by `name`. egui otherwise numbers them in the order of drawing, so that a
/// banner or a plot that arrives before them would lose a click or end a drag.
pub(crate) fn region(ui: &Ui, name: impl AsIdSalt) -> UiBuilder {
    UiBuilder::new().scope_id(ui.scope_id().with(name))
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

/// A drop-down list whose accessible name is `name`.
pub(crate) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, String)>,
) -> bool {
    explained_choice(ui, name, value, options, |_| None)
}

/// As `choice`, where `help` may have a sentence for each option.
pub(crate) fn explained_choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, String)>,
    help: impl Fn(&T) -> Option<&'static str>,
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
                let help = help(&option);
                let entry = ui.selectable_value(value, option, text);
                if let Some(help) = help {
                    entry.on_hover_text(help);
                }
            }
        });
    let has_changed = *value != before;
    name_list(list.response, name, &shown, has_changed, help(value));
    has_changed
}

/// Gives a drop-down list's `button` its accessible name, and explains the `chosen` entry.
pub(crate) fn name_list(
    button: Response,
    name: &str,
    chosen: &str,
    has_changed: bool,
    help: Option<&str>,
) {
    button.widget_info(|| egui::WidgetInfo {
        current_text_value: Some(chosen.to_owned()),
        ..egui::WidgetInfo::labeled(egui::Role::ComboBox, true, name)
    });
    if let Some(help) = help {
        explanation::explain_chosen(button, has_changed, help);
    }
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

/// Whether a button that removes its row was clicked. The next row takes its place, and a double click must spare that.
pub(crate) fn is_first_click(button: &Response) -> bool {
    button.clicked() && !button.double_clicked() && !button.triple_clicked()
}
