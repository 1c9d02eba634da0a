//! The pieces of the form: fields that mark their faults, and buttons that reshape it.

use super::reshape::Reshape;
use crate::app::model::document::statements::Misplaced;
use crate::app::widgets::is_first_click;
use crate::app::widgets::{Icon, icon_button, named, underlined};
use crate::formula::Missing;
use crate::game::{Fault, Place, PlayerSpec};
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::text_edit::TextEditState;
use eframe::egui::{Id, Key, Response, RichText, TextBuffer, TextEdit, TextStyle, Ui};
use std::ops::RangeInclusive;

/// In letters: no name that the form suggests is longer.
const LONGEST_SUGGESTION: usize = 200;
/// A name or a number of up to so many letters is more often typed anew than corrected.
const RETYPED: usize = 4;

pub(super) struct Fields<'a> {
    pub faults: &'a [Fault],
    pub warnings: &'a [Fault],
    pub misplaced: &'a [Misplaced],
    /// How many of the players are leaders.
    pub leaders: usize,
    /// Each player's range, which is empty unless it is a family.
    pub families: Vec<String>,
    /// For each player, the unknown names that it might choose.
    pub unknown: Vec<Vec<String>>,
    pub reshape: Option<Reshape>,
    /// The field that the user has just left, or pressed Enter in.
    pub left: Option<Place>,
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

/// Selects the text of the field `id`, so that typing replaces it.
pub(super) fn select_all(ui: &Ui, id: Id) {
    let mut state = TextEditState::default();
    let whole = CCursorRange::two(CCursor::new(0), CCursor::new(LONGEST_SUGGESTION));
    state.cursor.set_char_range(Some(whole));
    state.store(ui.ctx(), id);
}

/// Selects the text of a `field` that has just been entered. A held button moves the cursor, so that waits for its release.
fn select_on_entry(ui: &Ui, field: &Response) {
    let key = field.id.with("entered");
    let was_entered = ui.data_mut(|data| data.remove_temp::<bool>(key)).is_some();
    if !field.gained_focus() && !was_entered {
        return;
    }
    if ui.input(|input| input.pointer.any_down()) {
        ui.data_mut(|data| data.insert_temp(key, true));
    } else {
        select_all(ui, field.id);
        ui.ctx().request_repaint();
    }
}

impl<'a> Fields<'a> {
    pub fn role(&self, player: usize) -> String {
        PlayerSpec::role(player, self.leaders)
    }

    pub fn offer(&mut self, ui: &mut Ui, text: &str, name: &str, reshape: Reshape) {
        let button = named(ui.button(text), name);
        let is_removal = matches!(reshape, Reshape::RemovePlayer(_));
        if is_first_click(&button) || button.clicked() && !is_removal {
            self.reshape = Some(reshape);
        }
    }

    pub fn remover(&mut self, ui: &mut Ui, name: &str, place: Place) {
        if is_first_click(&icon_button(
            ui,
            Icon::Remove,
            &format!("Remove {name}"),
            "",
        )) {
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

    /// Says what is wrong at `place`, and offers what would mend it.
    pub fn explain(&mut self, ui: &mut Ui, place: Place) {
        let misplaced = self.misplaced.iter().find(|it| match place {
            Place::DefinitionName(index) => it.place == Place::Definition(index),
            _ => it.place == place,
        });
        if misplaced.is_none_or(|misplaced| !misplaced.is_certain) {
            self.remark_on(ui, place);
        }
        let Some(misplaced) = misplaced.filter(|misplaced| misplaced.place == place) else {
            return;
        };
        let kind = if misplaced.statement.is_constant() {
            "value"
        } else {
            "definition"
        };
        let text = format!("Make this the {kind} of {:.40}", misplaced.statement.name);
        ui.horizontal(|ui| {
            self.offer(ui, &text, &text, Reshape::PutRight(misplaced.clone()));
            if misplaced.is_certain {
                ui.weak("or press Enter");
            }
        });
    }

    fn remark_on(&mut self, ui: &mut Ui, place: Place) {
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
            ui.horizontal_wrapped(|ui| {
                for (text, reshape) in self.declarations(missing, place) {
                    self.offer(ui, &text, &text, reshape);
                }
            });
        }
        if let Some(define) = &remark.offer {
            let text = format!("Make {:.40} a definition", define.name);
            self.offer(ui, &text, &text, Reshape::DefineInstead(define.clone()));
        }
    }

    /// Offers each unknown name that `player` might choose as its variable.
    pub fn offer_variables(&mut self, ui: &mut Ui, player: usize) {
        let names = std::mem::take(&mut self.unknown[player]);
        if names.is_empty() || !self.families[player].trim().is_empty() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.weak("Or let this player choose");
            for name in names {
                let label = format!("Let {} choose {name}", self.role(player));
                self.offer(
                    ui,
                    &name,
                    &label,
                    Reshape::DeclareVariable(player, name.clone()),
                );
            }
        });
    }

    /// What a name that is missing at `place` could become.
    fn declarations(&self, missing: &Missing, place: Place) -> Vec<(String, Reshape)> {
        let text = match missing {
            Missing::Number(name) | Missing::Count(name) => format!("Add a slider for {name}"),
            Missing::List(name, length) => format!("Give {name} {length} values"),
        };
        let mut offers = vec![(text, Reshape::Declare(missing.clone()))];
        let family = match place {
            Place::Objective(player) | Place::Constraint(player, _) => self.families[player].trim(),
            Place::Definition(_) => "",
            _ => return offers,
        };
        let index = family.split_whitespace().next();
        match (missing, index) {
            (Missing::Number(name), _) => {
                offers.push((
                    format!("Define {name} by a formula"),
                    Reshape::AddDefinition(name.clone()),
                ));
            }
            (Missing::List(name, _), Some(index)) => {
                let declaration = format!("{name}_{index} for {family}");
                offers.push((
                    format!("Define {name}_{index} by a formula"),
                    Reshape::AddDefinition(declaration),
                ));
            }
            _ => {}
        }
        offers
    }

    fn marked(
        &mut self,
        ui: &mut Ui,
        text: &mut String,
        Caption { name, hint }: Caption,
        place: Place,
        width: f32,
        wraps: bool,
    ) {
        // A constant's name shares its place with its value, which is all that a span speaks of.
        let remark = self
            .remark(place)
            .filter(|_| !matches!(place, Place::Constant(_)) || hint != "name");
        let faulty = remark.and_then(|(remark, _)| remark.span.clone());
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
        let edit = edit
            .desired_width(width)
            .id(Id::unique(name))
            .hint_text(hint);
        let response = named(ui.add(edit.layouter(&mut layouter)), name);
        if !wraps && !response.changed() && text.chars().count() <= RETYPED {
            select_on_entry(ui, &response);
        }
        let is_entered = response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if response.lost_focus() || is_entered {
            self.left = Some(place);
        }
    }

    /// A field of one line that grows with its text, within `widths`.
    pub fn short(
        &mut self,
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
        lead: impl FnOnce(&mut Ui, &mut Self),
    ) {
        ui.push_id(caption.name, |ui| {
            ui.horizontal(|ui| {
                lead(ui, self);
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
