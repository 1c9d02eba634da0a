//! What is being compared.

use crate::app::action::{Action, Match};
use crate::app::pins::{differences, names};
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::app::widgets::{Icon, icon_button};
use crate::figure::Role;
use crate::game::{Method, Settings};
use crate::run::{Recipe, Run};
use eframe::egui::{RichText, Ui};

#[derive(Clone)]
pub(super) struct Contender {
    pub name: String,
    pub recipe: Recipe,
}

/// Whom the sliders' settings are up against.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Against {
    #[default]
    Pins,
    PlainPso,
    Paper,
    Rivals,
    Cmaes,
}

impl From<Match> for Against {
    fn from(kind: Match) -> Self {
        match kind {
            Match::Immune => Self::PlainPso,
            Match::Cmaes => Self::Cmaes,
            Match::Methods => Self::Paper,
            Match::Rivals | Match::Race => Self::Rivals,
        }
    }
}

/// What sets a contender of a ready comparison apart.
fn kind(settings: &Settings) -> &'static str {
    if settings.method == Method::Refined && settings.newcomers == 0 {
        "Plain PSO"
    } else {
        settings.method.label()
    }
}

impl Against {
    pub const ALL: [(Self, &str); 5] = [
        (Self::Pins, "My pins"),
        (Self::PlainPso, "Plain PSO"),
        (Self::Paper, "Paper"),
        (Self::Rivals, "The rivals"),
        (Self::Cmaes, "CMA-ES"),
    ];

    /// The sliders' settings first, all on the present game and seed. A ready comparison follows the sliders, and
    /// leaves the pins alone.
    pub fn contenders(self, stage: &Stage) -> Vec<Contender> {
        let own = stage.session.recipe();
        let with = |settings| Recipe {
            settings,
            ..own.clone()
        };
        let newcomers = Some(own.settings.newcomers).filter(|count| *count > 0);
        let immune = Settings {
            newcomers: newcomers.unwrap_or(Settings::default().newcomers),
            ..own.settings.with_method(Method::Refined)
        };
        let plain = Settings {
            newcomers: 0,
            ..immune
        };
        let by = |method| own.settings.with_method(method);
        let field = match self {
            Self::Pins => {
                let pinned = stage
                    .pins
                    .runs
                    .iter()
                    .map(|pinned| with(pinned.run.recipe.settings_after(usize::MAX)));
                let recipes: Vec<Recipe> = std::iter::once(own.clone()).chain(pinned).collect();
                return names(&recipes)
                    .into_iter()
                    .zip(recipes)
                    .map(|(name, recipe)| Contender { name, recipe })
                    .collect();
            }
            Self::PlainPso => vec![immune, plain],
            Self::Paper => vec![by(Method::Refined), by(Method::Paper)],
            Self::Cmaes => vec![immune, by(Method::Cmaes)],
            Self::Rivals => vec![immune, plain, by(Method::Genetic), by(Method::Differential)],
        };
        let others = field
            .into_iter()
            .filter(|settings| kind(settings) != kind(&own.settings));
        let contender = |settings| Contender {
            name: kind(&settings).into(),
            recipe: with(settings),
        };
        std::iter::once(own.settings)
            .chain(others)
            .map(contender)
            .collect()
    }
}

/// The contenders by colour and name, and with pins the means to change them.
pub(super) fn chips(
    ui: &mut Ui,
    stage: &Stage,
    contenders: &[Contender],
    against: Against,
) -> Vec<Action> {
    let mut actions = Vec::new();
    let recipes = contenders
        .iter()
        .map(|it| it.recipe.clone())
        .collect::<Vec<_>>();
    for (index, Contender { name, recipe }) in contenders.iter().enumerate() {
        ui.label(
            RichText::new("●").color(theme::colour(stage.canvas.palette(), Role::Series(index))),
        );
        let chip = ui.label(if index == 0 {
            format!("{name} (the sliders)")
        } else {
            name.clone()
        });
        if contenders.len() > 1 {
            chip.on_hover_text(differences(recipe, &recipes).join(", "));
        }
        if index > 0
            && against == Against::Pins
            && icon_button(ui, Icon::Remove, &format!("Unpin {name}"), "").clicked()
        {
            actions.push(Action::Unpin(index - 1));
        }
        ui.add_space(8.0);
    }
    if against == Against::Pins {
        if ui.button("Pin these settings").clicked() {
            actions.push(Action::Pin(Box::new(Run::new(stage.session.recipe()))));
        }
        if !stage.pins.of_other_games().is_empty() {
            ui.menu_button("Other games' pins", |ui| {
                actions.extend(borrowed_pins(ui, stage))
            });
        }
        if stage.pins.runs.is_empty() {
            ui.weak("Pin them, then move a slider to compare.");
        }
    }
    actions
}

/// A menu that pins on this game the settings that are pinned on another.
fn borrowed_pins(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let mut actions = Vec::new();
    for runs in stage.pins.of_other_games() {
        if ui
            .button(format!(
                "Copy here the {} of {}",
                runs.len(),
                runs[0].game().name()
            ))
            .clicked()
        {
            let here = |run: &Run| Recipe {
                settings: run.recipe.settings_after(usize::MAX),
                ..stage.session.recipe()
            };
            actions.extend(
                runs.iter()
                    .map(|run| Action::Pin(Box::new(Run::new(here(run))))),
            );
        }
    }
    actions
}
