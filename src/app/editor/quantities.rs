//! The form's constants and definitions, and the line in which either is typed.

use super::fields::{Fields, caption};
use super::reshape::Reshape;
use crate::app::model::document::draft::Draft;
use crate::app::model::document::statements::Statement;
use crate::app::widgets::constants::{LONGEST_LIST, list_chart, span};
use crate::app::widgets::named;
use crate::game::{Constants, Game, Place, exact};
use crate::number;
use eframe::egui::{Id, Key, RichText, Slider, SliderClamping, TextEdit, Ui};

/// The name of the line in which a constant or a definition is typed.
pub(super) const ENTRY_LINE: &str = "New constant or definition";
/// What the two buttons beside that line take of its row.
const BUTTONS_WIDTH: f32 = 232.0;

pub(super) fn name_field(index: usize) -> String {
    format!("Constant {} name", index + 1)
}
pub(super) fn value_field(index: usize) -> String {
    format!("Constant {} value", index + 1)
}

/// `read` are the draft's constants as last read, and `running` is the last valid game.
pub(super) fn rows(
    ui: &mut Ui,
    fields: &mut Fields,
    draft: &mut Draft,
    read: &Constants,
    running: &Game,
) {
    for (index, entry) in draft.constants.iter_mut().enumerate() {
        ui.push_id(("constant", index), |ui| {
            constant(ui, fields, index, entry, running);
            let written = read.written().get(index);
            if let Some((name, list)) = written.filter(|(_, value)| value.count() > LONGEST_LIST) {
                list_chart(ui, name, list, |chart, ui| {
                    ui.horizontal(|ui| {
                        ui.label(RichText::new(chart.summary()).size(12.0).weak());
                        chart.bars(ui);
                    });
                });
            }
        });
    }
    for (index, entry) in draft.definitions.iter_mut().enumerate() {
        definition(ui, fields, index, entry);
    }
}

fn constant(
    ui: &mut Ui,
    fields: &mut Fields,
    index: usize,
    [name, text]: &mut [String; 2],
    running: &Game,
) {
    let title = format!("Constant {}", index + 1);
    let place = Place::Constant(index);
    ui.horizontal(|ui| {
        let widest = 0.4 * ui.available_width();
        fields.short(
            ui,
            name,
            caption(&name_field(index), "name"),
            place,
            70.0..=widest,
        );
        ui.label("=");
        let value = number::parse(text).ok().filter(|value| value.is_finite());
        let widest = if value.is_some() {
            70.0
        } else {
            ui.available_width() - 34.0
        };
        fields.short(
            ui,
            text,
            caption(&value_field(index), "value"),
            place,
            70.0..=widest,
        );
        if let Some(moved) =
            value.and_then(|value| slider(ui, &title, value, running.is_count(name.trim())))
        {
            *text = exact(moved);
        }
        fields.remover(ui, &title, place);
    });
    fields.explain(ui, place);
}

fn definition(ui: &mut Ui, fields: &mut Fields, index: usize, [name, formula]: &mut [String; 2]) {
    let title = format!("Definition {}", index + 1);
    let name_place = Place::DefinitionName(index);
    let is_empty = formula.is_empty();
    let lead = |ui: &mut Ui, fields: &mut Fields| {
        let widest = 0.5 * ui.available_width();
        fields.short(
            ui,
            name,
            caption(&format!("{title} name"), "name"),
            name_place,
            70.0..=widest,
        );
        ui.label("=");
    };
    let field = format!("{title} formula");
    let place = Place::Definition(index);
    fields.formula(
        ui,
        formula,
        caption(&field, "a formula, such as a - Q"),
        place,
        lead,
    );
    if !name.is_empty() || !is_empty {
        fields.explain(ui, name_place);
    }
    // A whole statement in the name's field leaves the formula's empty, and that one explains nothing.
    if is_empty && name.contains('=') {
        fields.explain(ui, place);
    }
}

/// The line for a new constant or definition. Gives it once it is entered, or the line is left.
pub(super) fn entry_line(ui: &mut Ui, fields: &mut Fields) -> Option<Statement> {
    let id = Id::unique(ENTRY_LINE);
    let mut text: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let row = ui.horizontal(|ui| {
        let width = ui.available_width() - BUTTONS_WIDTH;
        let line = TextEdit::singleline(&mut text)
            .id(id)
            .return_key(None)
            .desired_width(width);
        let response = named(
            ui.add(line.hint_text("type  a = 100  or  P = a − Q")),
            ENTRY_LINE,
        );
        fields.offer(ui, "Add constant", "Add constant", Reshape::AddConstant);
        fields.offer(
            ui,
            "Add definition",
            "Add definition",
            Reshape::AddDefinition(String::new()),
        );
        response
    });
    let response = row.inner;
    let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    let statement = Statement::read(&text);
    let is_done = statement.is_some() && (is_entered || response.lost_focus());
    if is_done {
        text.clear();
    } else if !text.is_empty() {
        let advice = match statement {
            Some(_) => "Press Enter to add it.",
            None => "Write a name, =, and then a number, a list or a formula.",
        };
        ui.label(RichText::new(advice).size(12.0).weak());
    }
    ui.data_mut(|data| data.insert_temp(id, text));
    statement.filter(|_| is_done)
}

/// The new value, if it was moved.
fn slider(ui: &mut Ui, title: &str, mut value: f64, is_count: bool) -> Option<f64> {
    // The slider's range follows the value, but must hold still during a drag. A typed value centres it anew.
    let id = ui.scope_id().with("centre");
    let known = ui.data(|data| data.get_temp::<(f64, f64)>(id));
    let centre = known
        .filter(|(_, last)| *last == value)
        .map_or(value, |(centre, _)| centre);
    let range = span(centre, is_count);
    ui.spacing_mut().slider_width = ui.available_width() - 30.0;
    let slider = Slider::new(&mut value, range.clone())
        .show_value(false)
        .clamping(SliderClamping::Never);
    let slider = named(ui.add(slider.step_by(f64::from(u8::from(is_count)))), title);
    let is_kept = slider.dragged()
        || (range.contains(&value) && (is_count || value.abs() < 1.99 * centre.abs()));
    ui.data_mut(|data| data.insert_temp(id, (if is_kept { centre } else { value }, value)));
    slider.changed().then_some(value)
}
