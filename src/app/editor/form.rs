//! The editor's form, from top to bottom.
//!
//! No row here depends on how far the solver has got, or the form would shift under a click. Such news goes in `status`.

use super::fields::{Fields, caption, plain_field, select_all};
use super::quantities;
use super::reshape::Reshape;
use crate::app::model::document::Document;
use crate::app::model::document::draft::{Kind, PlayerDraft};
use crate::app::model::document::statements::has_name;
use crate::app::model::playback::session::Session;
use crate::app::widgets::{choice, heading};
use crate::formula::{Missing, has_range};
use crate::game::Place;
use eframe::egui::{Align, Id, Layout, RichText, Ui};

const SYNTAX: &str = "Formulas take + − * / ^, brackets, |x|, pi, LaTeX, if(q > 0, F, 0), and sin cos tan tanh atan exp \
    log log10 log2 sqrt pow abs min max floor ceil round sign erf normcdf normpdf.\nAdd up with sum(j in 1..n, q_j); min and max take a range too. \
    Repeat a variable, a definition or a constraint with x_j for j in 1..m.\nA constant may be a list, [1, 2, 3], of c_1 \
    to c_3. Paste one from a spreadsheet, or drop a CSV file here.";

/// Draws the form, and says whether something was added or removed.
pub(super) fn ui(ui: &mut Ui, document: &mut Document, session: &Session) -> bool {
    let Document {
        draft,
        faults,
        warnings,
        missing,
        misplaced,
        constants,
        ..
    } = document;
    let mut fields = Fields {
        faults,
        warnings,
        misplaced,
        leaders: draft.leaders,
        families: draft
            .players
            .iter()
            .map(|player| player.family.clone())
            .collect(),
        unknown: draft
            .players
            .iter()
            .map(|player| unknown_to(player, &draft.definitions, missing))
            .collect(),
        reshape: None,
        left: None,
    };
    // What was added takes the cursor.
    if let Some(name) = ui.data_mut(|data| data.remove_temp::<String>(ui.scope_id())) {
        let id = Id::unique(name.as_str());
        select_all(ui, id);
        ui.memory_mut(|memory| memory.request_focus(id));
    }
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
    quantities::rows(ui, &mut fields, draft, constants, &session.original);
    let stated = quantities::entry_line(ui, &mut fields);
    let is_alone = draft.players.len() == 1;
    for (index, entry) in draft.players.iter_mut().enumerate() {
        ui.separator();
        ui.push_id(("player", index), |ui| {
            player(ui, &mut fields, index, entry, is_alone)
        });
    }
    ui.separator();
    for (position, constraint) in draft.shared.iter_mut().enumerate() {
        let title = format!("Shared constraint {}", position + 1);
        let hint = caption(&title, "such as q1 + q2 <= 10");
        fields.formula(ui, constraint, hint, Place::Shared(position), |ui, _| {
            drop(ui.weak("all subject to"))
        });
    }
    ui.horizontal(|ui| {
        let other = if draft.leaders == 0 {
            "Add player"
        } else {
            "Add follower"
        };
        fields.offer(ui, other, other, Reshape::AddFollower);
        fields.offer(ui, "Add leader", "Add leader", Reshape::AddLeader);
        if !is_alone {
            let shared = "Add shared constraint";
            fields.offer(ui, shared, shared, Reshape::AddShared);
        }
    });
    let current = session.recipe().settings;
    if current != draft.settings
        && ui
            .button("Store the current settings in the game")
            .on_hover_text(current.differences(&[draft.settings], |_| false).join(", "))
            .clicked()
    {
        draft.settings = current;
    }
    ui.label(RichText::new(SYNTAX).small().weak());
    let misplaced = fields.left.and_then(|place| draft.misplaced_at(place));
    let put_right = misplaced.filter(|it| it.is_certain).map(Reshape::PutRight);
    let reshape = fields.reshape.or(put_right);
    let is_reshaped = reshape.is_some() || stated.is_some();
    if let Some(reshape) = reshape {
        if let Some(name) = reshape.new_field(draft) {
            ui.data_mut(|data| data.insert_temp(ui.scope_id(), name));
        }
        reshape.apply(draft);
    }
    if let Some(statement) = stated {
        draft.state(statement);
    }
    is_reshaped
}

/// The unknown names that `player` might choose: those in its objective, or in any definition.
fn unknown_to(
    player: &PlayerDraft,
    definitions: &[[String; 2]],
    missing: &[Missing],
) -> Vec<String> {
    let is_named = |name: &str| {
        let mut formulas = definitions.iter().map(|[_, formula]| formula);
        has_name(&player.objective, name) || formulas.any(|formula| has_name(formula, name))
    };
    let names = missing.iter().filter_map(|missing| match missing {
        Missing::Number(name) if is_named(name) => Some(name.clone()),
        _ => None,
    });
    names.collect()
}

fn variable(
    ui: &mut Ui,
    fields: &mut Fields,
    owner: usize,
    position: usize,
    mut kind: Kind,
    [name, low, high]: &mut [String; 3],
) {
    let title = format!("{} variable {}", fields.role(owner), position + 1);
    let place = Place::Variable(owner, position);
    let bound = |side| Place::Bound(owner, position, side);
    // What the row's words, its list and its button leave.
    let room = ui.available_width() - 250.0;
    ui.push_id(&title, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.weak("chooses");
            fields.short(ui, name, caption(&title, "name"), place, 44.0..=0.5 * room);
            let kinds = [
                (Kind::Any, "any number"),
                (Kind::Whole, "whole number"),
                (Kind::YesOrNo, "yes or no"),
            ];
            if choice(
                ui,
                &format!("{title} kind"),
                &mut kind,
                kinds.map(|(it, name)| (it, name.into())),
            ) {
                fields.reshape = Some(Reshape::SetKind(owner, position, kind));
            }
            ui.weak("from");
            fields.short(
                ui,
                low,
                caption(&format!("{title} low"), "−∞"),
                bound(0),
                34.0..=0.25 * room,
            );
            ui.weak("to");
            fields.short(
                ui,
                high,
                caption(&format!("{title} high"), "∞"),
                bound(1),
                34.0..=0.25 * room,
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
    let role = fields.role(index);
    let range = format!("{role} family");
    let is_family = !player.family.is_empty();
    let is_leader = index < fields.leaders;
    // The one leader of a usual game is seldom copied, so it is offered fewer buttons.
    let is_one_of_a_kind = is_leader && fields.leaders == 1;
    // Only plain names can be given fresh ones.
    let is_plain = !is_family && !player.variables.iter().any(|[name, ..]| has_range(name));
    ui.horizontal(|ui| {
        ui.label(heading(match is_family {
            true if is_leader => "Leaders",
            true if fields.leaders == 0 => "Players",
            true => "Followers",
            false if is_alone && is_leader => "Function",
            false => &role,
        }));
        plain_field(
            ui,
            &mut player.name,
            caption(&format!("{role} name"), "name (optional)"),
            130.0,
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !is_alone {
                fields.offer(
                    ui,
                    "Remove",
                    &format!("Remove {role}"),
                    Reshape::RemovePlayer(index),
                );
            }
            if !is_one_of_a_kind && is_plain {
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
            |ui, _| drop(ui.weak("one for each")),
        );
    }
    for position in 0..player.variables.len() {
        let kind = player.kind(position);
        let entry = &mut player.variables[position];
        variable(ui, fields, index, position, kind, entry);
    }
    for (position, text) in player.integers.iter_mut().enumerate() {
        let title = format!("{role} whole number {}", position + 1);
        let place = Place::Integer(index, position);
        fields.formula(ui, text, caption(&title, "such as x_1"), place, |ui, _| {
            drop(ui.weak("whole"))
        });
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
        |ui, _| {
            let senses = [(true, "maximise".into()), (false, "minimise".into())];
            choice(ui, &format!("{role} sense"), &mut player.maximises, senses);
        },
    );
    fields.offer_variables(ui, index);
    for (position, constraint) in player.constraints.iter_mut().enumerate() {
        let title = format!("{role} constraint {}", position + 1);
        let place = Place::Constraint(index, position);
        fields.formula(
            ui,
            constraint,
            caption(&title, "such as x + y1 <= 10"),
            place,
            |ui, _| drop(ui.weak("subject to")),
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
        if !is_one_of_a_kind && !shows_range {
            fields.offer(
                ui,
                "Make n of these",
                &format!("Make a family of {role}"),
                Reshape::MakeFamily(index),
            );
        }
    });
}
