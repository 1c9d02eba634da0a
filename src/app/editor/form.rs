//! The editor's form, from top to bottom.

use super::document::Document;
use super::draft::PlayerDraft;
use super::fields::{Fields, caption, plain_field};
use super::reshape::Reshape;
use crate::app::widgets::constants::span;
use crate::app::widgets::{choice, heading, named};
use crate::formula::has_range;
use crate::game::{Game, Place, PlayerSpec, Settings, exact};
use crate::number;
use eframe::egui::{Align, Id, Layout, RichText, Slider, SliderClamping, Ui};

const SYNTAX: &str = "Formulas take + − * / ^, brackets, |x|, pi, LaTeX, and sin cos tan tanh atan exp log log10 log2 \
    sqrt pow abs min max.\nAdd up with sum(j in 1..n, q_j). Repeat a variable or a constraint with x_j for j in 1..m. \
    A constant may be a list, [1, 2, 3], of c_1 to c_3.";

/// Draws the form, and says whether something was added or removed. `running` is the last valid game, and `current`
/// are the sliders' settings.
pub(super) fn ui(ui: &mut Ui, document: &mut Document, running: &Game, current: Settings) -> bool {
    let Document {
        draft,
        faults,
        warnings,
        ..
    } = document;
    let mut fields = Fields {
        faults,
        warnings,
        reshape: None,
    };
    ui.set_max_width(ui.available_width() - 8.0);
    ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().widgets.noninteractive.bg_stroke;
    ui.horizontal(|ui| {
        plain_field(ui, &mut draft.name, caption("Game name", "Name"), 140.0);
        plain_field(
            ui,
            &mut draft.about,
            caption("About", "What it is about (optional)"),
            f32::INFINITY,
        );
    });
    for (index, entry) in draft.constants.iter_mut().enumerate() {
        ui.push_id(("constant", index), |ui| {
            constant(ui, &mut fields, index, entry, running)
        });
    }
    fields.offer(ui, "Add constant", "Add constant", Reshape::AddConstant);
    let is_alone = draft.players.len() == 1;
    for (index, entry) in draft.players.iter_mut().enumerate() {
        ui.separator();
        ui.push_id(("player", index), |ui| {
            player(ui, &mut fields, index, entry, is_alone)
        });
    }
    ui.separator();
    fields.offer(ui, "Add follower", "Add follower", Reshape::AddFollower);
    if current != draft.settings
        && ui
            .button("Store the current settings in the game")
            .on_hover_text(current.differences(&[draft.settings], |_| false).join(", "))
            .clicked()
    {
        draft.settings = current;
    }
    ui.label(RichText::new(SYNTAX).small().weak());
    if let Some(name) = ui.data_mut(|data| data.remove_temp::<String>(ui.scope_id())) {
        ui.memory_mut(|memory| memory.request_focus(Id::unique(name.as_str())));
    }
    let Some(reshape) = fields.reshape else {
        return false;
    };
    // What is added takes the cursor, once it has been drawn.
    if let Some(name) = reshape.new_field(draft) {
        ui.data_mut(|data| data.insert_temp(ui.scope_id(), name));
    }
    reshape.apply(draft);
    true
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
        plain_field(ui, name, caption(&format!("{title} name"), "name"), 70.0);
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
            caption(&format!("{title} value"), "value"),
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

fn variable(
    ui: &mut Ui,
    fields: &mut Fields,
    owner: usize,
    position: usize,
    [name, low, high]: &mut [String; 3],
) {
    let title = format!("{} variable {}", PlayerSpec::role(owner), position + 1);
    let place = Place::Variable(owner, position);
    let bound = |side| Place::Bound(owner, position, side);
    // What the row's words and its button leave.
    let room = ui.available_width() - 175.0;
    ui.push_id(&title, |ui| {
        ui.horizontal(|ui| {
            ui.weak("chooses");
            fields.short(ui, name, caption(&title, "name"), place, 70.0..=0.5 * room);
            ui.weak("from");
            fields.short(
                ui,
                low,
                caption(&format!("{title} low"), "−∞"),
                bound(0),
                50.0..=0.25 * room,
            );
            ui.weak("to");
            fields.short(
                ui,
                high,
                caption(&format!("{title} high"), "∞"),
                bound(1),
                50.0..=0.25 * room,
            );
            fields.remover(ui, &title, place);
        });
        [place, bound(0), bound(1)]
            .into_iter()
            .for_each(|place| fields.explain(ui, place));
    });
}

fn player(
    ui: &mut Ui,
    fields: &mut Fields,
    index: usize,
    player: &mut PlayerDraft,
    is_alone: bool,
) {
    let role = PlayerSpec::role(index);
    let range = format!("{role} family");
    let is_family = !player.family.is_empty();
    // Only plain names can be given fresh ones.
    let is_plain = !is_family && !player.variables.iter().any(|[name, ..]| has_range(name));
    ui.horizontal(|ui| {
        ui.label(heading(match (is_alone, is_family) {
            (true, _) => "Function",
            (_, true) => "Followers",
            _ => &role,
        }));
        plain_field(
            ui,
            &mut player.name,
            caption(&format!("{role} name"), "name (optional)"),
            130.0,
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if index > 0 {
                fields.offer(
                    ui,
                    "Remove",
                    &format!("Remove {role}"),
                    Reshape::RemoveFollower(index),
                );
            }
            if index > 0 && is_plain {
                fields.offer(
                    ui,
                    "Duplicate",
                    &format!("Duplicate {role}"),
                    Reshape::Duplicate(index),
                );
            }
        });
    });
    // The field stays while it is emptied and typed anew.
    let shows_range = is_family || ui.memory(|memory| memory.has_focus(Id::unique(range.as_str())));
    if shows_range {
        fields.formula(
            ui,
            &mut player.family,
            caption(&range, "i in 1..n"),
            Place::Family(index),
            |ui| drop(ui.weak("one for each")),
        );
    }
    for (position, entry) in player.variables.iter_mut().enumerate() {
        variable(ui, fields, index, position, entry);
    }
    let hint = match (is_alone, is_family) {
        (true, _) => "a formula, such as x*(12 - x)",
        (_, true) => "such as y_i*(12 - x - sum(j in 1..n, y_j))",
        _ => "a formula, such as x*(12 - x - y1)",
    };
    let objective = format!("{role} objective");
    fields.formula(
        ui,
        &mut player.objective,
        caption(&objective, hint),
        Place::Objective(index),
        |ui| {
            let senses = [(true, "maximise".into()), (false, "minimise".into())];
            choice(ui, &format!("{role} sense"), &mut player.maximises, senses);
        },
    );
    for (position, constraint) in player.constraints.iter_mut().enumerate() {
        let title = format!("{role} constraint {}", position + 1);
        let place = Place::Constraint(index, position);
        fields.formula(
            ui,
            constraint,
            caption(&title, "such as x + y1 <= 10"),
            place,
            |ui| drop(ui.weak("subject to")),
        );
    }
    ui.horizontal(|ui| {
        fields.offer(
            ui,
            "Add variable",
            &format!("Add variable to {role}"),
            Reshape::AddVariable(index),
        );
        fields.offer(
            ui,
            "Add constraint",
            &format!("Add constraint to {role}"),
            Reshape::AddConstraint(index),
        );
        if index > 0 && !shows_range {
            fields.offer(
                ui,
                "Make n of these",
                &format!("Make a family of {role}"),
                Reshape::MakeFamily(index),
            );
        }
    });
}
