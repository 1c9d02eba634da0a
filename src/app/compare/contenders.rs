//! What is being compared.

use crate::app::model::lesson::Match;
use crate::app::stage::Stage;
use crate::app::widgets::theme;
use crate::figure::Role;
use crate::game::{Method, Settings};
use crate::run::Recipe;
use crate::run::naming::names;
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
    /// Those tried before, or in a lesson those that its step names.
    Tried,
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
        (Self::Tried, "My history"),
        (Self::PlainPso, "Plain PSO"),
        (Self::Paper, "Paper"),
        (Self::Rivals, "The rivals"),
        (Self::Cmaes, "CMA-ES"),
    ];

    /// The sliders' settings first, all on the present game and seed. A ready comparison follows the sliders.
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
            Self::Tried => {
                let others = stage.other_settings().into_iter().map(with);
                let recipes: Vec<Recipe> = std::iter::once(own.clone()).chain(others).collect();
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

/// The contenders by colour and name.
pub(super) fn chips(ui: &mut Ui, stage: &Stage, contenders: &[Contender]) {
    let recipes: Vec<_> = contenders.iter().map(|it| it.recipe.clone()).collect();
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
            chip.on_hover_text(recipe.differences(&recipes).join(", "));
        }
        ui.add_space(8.0);
    }
    if contenders.len() == 1 {
        ui.weak("Move a slider to compare it with this.");
    }
}
