//! The editor's fields.

use crate::app::draft::{Draft, PlayerDraft};
use crate::app::widgets::{Icon, choice, heading, icon_button, named, span_around, underlined};
use crate::game::{Fault, Place, PlayerSpec, Settings, exact};
use crate::number;
use eframe::egui::{self, Align, Id, Layout, RichText, Slider, TextBuffer, TextEdit, Ui};

/// A change to the form's shape, made once it is drawn.
enum Reshape {
    AddConstant,
    AddFollower,
    AddVariable(usize),
    AddConstraint(usize),
    Duplicate(usize),
    RemoveFollower(usize),
    Remove(Place),
}

impl Reshape {
    /// The name of the field that it adds to `draft`.
    fn new_field(&self, draft: &Draft) -> Option<String> {
        let role = PlayerSpec::role;
        Some(match *self {
            Self::AddConstant => format!("Constant {} name", draft.constants.len() + 1),
            Self::AddFollower => format!("{} objective", role(draft.players.len())),
            Self::AddVariable(player) => {
                format!("{} variable {}", role(player), draft.players[player].variables.len() + 1)
            }
            Self::AddConstraint(player) => {
                format!("{} constraint {}", role(player), draft.players[player].constraints.len() + 1)
            }
            Self::Duplicate(_) | Self::RemoveFollower(_) | Self::Remove(_) => return None,
        })
    }
}

struct Form<'a> {
    faults: &'a [Fault],
    reshape: Option<Reshape>,
}

fn field(ui: &mut Ui, text: &mut String, name: &str, hint: &str, width: f32) -> egui::Response {
    named(ui.add(TextEdit::singleline(text).id(Id::unique(name)).hint_text(hint).desired_width(width)), name)
}

/// Draws the form, and says whether something was added or removed. `current` are the sliders' settings.
pub(super) fn ui(ui: &mut Ui, draft: &mut Draft, faults: &[Fault], current: Settings) -> bool {
    let mut form = Form { faults, reshape: None };
    ui.set_max_width(ui.available_width() - 8.0);
    ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().widgets.noninteractive.bg_stroke;
    ui.horizontal(|ui| {
        field(ui, &mut draft.name, "Game name", "Name", 140.0);
        field(ui, &mut draft.about, "About", "What it is about (optional)", f32::INFINITY);
    });
    for (index, constant) in draft.constants.iter_mut().enumerate() {
        ui.push_id(("constant", index), |ui| form.constant(ui, index, constant));
    }
    form.offer(ui, "Add constant", "Add constant", Reshape::AddConstant);
    for (index, player) in draft.players.iter_mut().enumerate() {
        ui.separator();
        ui.push_id(("player", index), |ui| form.player(ui, index, player));
    }
    ui.separator();
    form.offer(ui, "Add follower", "Add follower", Reshape::AddFollower);
    if current != draft.settings
        && ui
            .button("Store the current settings in the game")
            .on_hover_text(current.differences(&[draft.settings]).join(", "))
            .clicked()
    {
        draft.settings = current;
    }
    ui.label(
        RichText::new("Formulas take + − * / ^, brackets, pi, and sin cos tan exp log sqrt abs min max.")
            .small()
            .weak(),
    );
    if let Some(name) = ui.data_mut(|data| data.remove_temp::<String>(ui.scope_id())) {
        ui.memory_mut(|memory| memory.request_focus(Id::unique(name.as_str())));
    }
    let Some(reshape) = form.reshape else { return false };
    // What is added takes the cursor, once it has been drawn.
    if let Some(name) = reshape.new_field(draft) {
        ui.data_mut(|data| data.insert_temp(ui.scope_id(), name));
    }
    match reshape {
        Reshape::AddConstant => draft.add_constant(),
        Reshape::AddFollower => draft.add_follower(),
        Reshape::AddVariable(player) => draft.add_variable(player),
        Reshape::AddConstraint(player) => draft.players[player].constraints.push(String::new()),
        Reshape::Duplicate(player) => draft.duplicate_follower(player),
        Reshape::RemoveFollower(player) => drop(draft.players.remove(player)),
        Reshape::Remove(Place::Constant(index)) => drop(draft.constants.remove(index)),
        Reshape::Remove(Place::Variable(player, index)) => drop(draft.players[player].variables.remove(index)),
        Reshape::Remove(Place::Constraint(player, index)) => drop(draft.players[player].constraints.remove(index)),
        Reshape::Remove(Place::Whole | Place::Objective(_)) => {}
    }
    true
}

impl Form<'_> {
    fn offer(&mut self, ui: &mut Ui, text: &str, name: &str, reshape: Reshape) {
        if named(ui.button(text), name).clicked() {
            self.reshape = Some(reshape);
        }
    }

    fn remover(&mut self, ui: &mut Ui, name: &str, place: Place) {
        if icon_button(ui, Icon::Remove, &format!("Remove {name}"), "").clicked() {
            self.reshape = Some(Reshape::Remove(place));
        }
    }

    fn fault(&self, place: Place) -> Option<&Fault> {
        self.faults.iter().find(|fault| fault.place == place)
    }

    fn explain(&self, ui: &mut Ui, place: Place) {
        if let Some(fault) = self.fault(place) {
            ui.label(RichText::new(&fault.message).size(12.0).color(ui.visuals().error_fg_color));
        }
    }

    fn constant(&mut self, ui: &mut Ui, index: usize, [name, text]: &mut [String; 2]) {
        let title = format!("Constant {}", index + 1);
        ui.horizontal(|ui| {
            field(ui, name, &format!("{title} name"), "name", 70.0);
            ui.label("=");
            field(ui, text, &format!("{title} value"), "value", 70.0);
            if let Some(mut value) = number::parse(text).ok().filter(|value| value.is_finite()) {
                // The slider's range follows the value, but must hold still during a drag.
                let id = ui.scope_id().with("centre");
                let centre = ui.data(|data| data.get_temp(id)).unwrap_or(value);
                ui.spacing_mut().slider_width = ui.available_width() - 30.0;
                let slider = named(
                    ui.add(
                        Slider::new(&mut value, span_around(centre))
                            .show_value(false)
                            .clamping(egui::SliderClamping::Never),
                    ),
                    &title,
                );
                if slider.changed() {
                    *text = exact(value);
                }
                let is_kept =
                    slider.dragged() || (span_around(centre).contains(&value) && value.abs() < 1.99 * centre.abs());
                ui.data_mut(|data| data.insert_temp(id, if is_kept { centre } else { value }));
            }
            self.remover(ui, &title, Place::Constant(index));
        });
        self.explain(ui, Place::Constant(index));
    }

    fn player(&mut self, ui: &mut Ui, index: usize, player: &mut PlayerDraft) {
        let role = PlayerSpec::role(index);
        ui.horizontal(|ui| {
            ui.label(heading(&role));
            field(ui, &mut player.name, &format!("{role} name"), "name (optional)", 130.0);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if index > 0 {
                    self.offer(ui, "Remove", &format!("Remove {role}"), Reshape::RemoveFollower(index));
                    self.offer(ui, "Duplicate", &format!("Duplicate {role}"), Reshape::Duplicate(index));
                }
            });
        });
        for (position, [name, low, high]) in player.variables.iter_mut().enumerate() {
            let (title, place) = (format!("{role} variable {}", position + 1), Place::Variable(index, position));
            ui.push_id(&title, |ui| {
                ui.horizontal(|ui| {
                    ui.weak("chooses");
                    field(ui, name, &title, "name", 70.0);
                    ui.weak("from");
                    field(ui, low, &format!("{title} low"), "−∞", 60.0);
                    ui.weak("to");
                    field(ui, high, &format!("{title} high"), "∞", 60.0);
                    self.remover(ui, &title, place);
                });
                self.explain(ui, place);
            });
        }
        self.formula(
            ui,
            &mut player.objective,
            (&format!("{role} objective"), "a formula, such as x*(12 - x - y1)"),
            Place::Objective(index),
            |ui| {
                choice(
                    ui,
                    &format!("{role} sense"),
                    &mut player.maximises,
                    [(true, "maximise".into()), (false, "minimise".into())],
                );
            },
        );
        for (position, constraint) in player.constraints.iter_mut().enumerate() {
            let title = format!("{role} constraint {}", position + 1);
            self.formula(ui, constraint, (&title, "such as x + y1 <= 10"), Place::Constraint(index, position), |ui| {
                drop(ui.weak("subject to"))
            });
        }
        ui.horizontal(|ui| {
            self.offer(ui, "Add variable", &format!("Add variable to {role}"), Reshape::AddVariable(index));
            self.offer(ui, "Add constraint", &format!("Add constraint to {role}"), Reshape::AddConstraint(index));
        });
    }

    /// A formula's field, with its faulty part underlined and the reason under it.
    fn formula(
        &mut self,
        ui: &mut Ui,
        text: &mut String,
        (name, hint): (&str, &str),
        place: Place,
        lead: impl FnOnce(&mut Ui),
    ) {
        let faulty = self.fault(place).and_then(|fault| fault.span.clone());
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, width: f32| {
            let mut job = underlined(ui, text.as_str(), faulty.clone());
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        ui.push_id(name, |ui| {
            ui.horizontal(|ui| {
                lead(ui);
                let is_removable = matches!(place, Place::Constraint(..));
                let width = ui.available_width() - if is_removable { 34.0 } else { 10.0 };
                // It wraps like a paragraph, but Enter adds no line.
                let edit = TextEdit::multiline(text)
                    .id(Id::unique(name))
                    .desired_rows(1)
                    .return_key(None)
                    .hint_text(hint)
                    .desired_width(width);
                named(ui.add(edit.layouter(&mut layouter)), name);
                if is_removable {
                    self.remover(ui, name, place);
                }
            });
            // An empty field has its hint, and needs no scolding.
            if !text.is_empty() {
                self.explain(ui, place);
            }
        });
    }
}
