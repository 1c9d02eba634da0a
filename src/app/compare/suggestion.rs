//! Suggest settings: the button, the race's progress, and its answer.

use super::progress;
use crate::app::action::Action;
use crate::app::stage::Stage;
use crate::number;
use crate::run::{Advice, Recipe, Tuner};
use eframe::egui::Ui;

const HELP: &str = "Races values of w_max, c1 and Q on this game, and checks the winner against the sliders on fresh seeds.";

#[derive(Default)]
pub(crate) struct Suggestion {
    pub tuner: Option<Tuner>,
    error: Option<String>,
}

impl Suggestion {
    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Option<Action> {
        let recipe = stage.session.recipe();
        self.tuner.take_if(|tuner| tuner.base.game != recipe.game);
        if let Some(tuner) = &mut self.tuner {
            tuner.advance(&stage.nudge);
            if tuner.batch.is_running() || tuner.batch.is_whole() && tuner.advice.is_none() {
                ui.label(tuner.round());
                progress::ui(ui, &tuner.batch);
                return None;
            }
        }
        if recipe.settings.method.is_rival() {
            return None;
        }
        if ui.button("Suggest settings").on_hover_text(HELP).clicked() {
            let tuner = Tuner::start(recipe.clone(), &stage.nudge);
            self.error = tuner.as_ref().err().map(ToString::to_string);
            self.tuner = tuner.ok();
            ui.ctx().request_repaint();
            return None;
        }
        if let Some(error) = &self.error {
            ui.colored_label(ui.visuals().error_fg_color, error);
        }
        answer(ui, self.tuner.as_ref()?, recipe)
    }
}

fn answer(ui: &mut Ui, tuner: &Tuner, recipe: Recipe) -> Option<Action> {
    let base = tuner.base.settings;
    match &tuner.advice {
        None => drop(ui.weak("Cancelled.")),
        Some(Advice::Failed(why)) => drop(ui.colored_label(ui.visuals().error_fg_color, why)),
        Some(Advice::Keep) if recipe.settings != base => {
            drop(ui.weak("The sliders have moved since."))
        }
        Some(Advice::Keep) => drop(ui.label("Nothing beats the sliders beyond noise. Keep them.")),
        Some(Advice::Change {
            settings,
            is_nearer,
            p,
        }) => {
            let names = settings.differences(&[base], |name| recipe.game.game.has_name(name));
            ui.label(format!(
                "With {} the swarm {} on fresh seeds (p = {}).",
                names.join(", "),
                if *is_nearer {
                    "ends nearer the best"
                } else {
                    "gets there sooner"
                },
                number::significant(*p, 2),
            ));
            if recipe.settings != *settings && ui.button("Use them").clicked() {
                let settings = *settings;
                return Some(Action::Rerun(Recipe { settings, ..recipe }));
            }
        }
    }
    None
}
