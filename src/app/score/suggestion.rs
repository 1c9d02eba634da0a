//! Suggest: the button, the race's progress, and its answer.

use super::words::{TEXT, advantage, changes};
use crate::app::action::Action;
use crate::app::model::tuning::{Bench, Tune};
use crate::run::{Advice, Recipe};
use eframe::egui::{ProgressBar, RichText, Ui};

const HELP: &str = "Races values of w_max, c1 and Q on this game, in 288 runs, and checks the winner against the sliders on fresh seeds.";

pub(super) fn button(ui: &mut Ui, bench: &Bench, recipe: &Recipe) -> Option<Action> {
    if bench.wish.is_some()
        || bench
            .tuner
            .as_ref()
            .is_some_and(|tuner| tuner.advice.is_none())
    {
        return ui
            .button("Stop suggesting")
            .clicked()
            .then_some(Action::Tune(Tune::Cancel));
    }
    let is_asked =
        !recipe.settings.method.is_rival() && ui.button("Suggest").on_hover_text(HELP).clicked();
    is_asked.then_some(Action::Tune(Tune::Suggest))
}

pub(super) fn answer(ui: &mut Ui, bench: &Bench, recipe: &Recipe) -> Option<Action> {
    let tuner = bench.tuner.as_ref()?;
    let text = |words: &str| RichText::new(words).size(TEXT);
    match &tuner.advice {
        None => {
            let (done, all) = tuner.batch.progress();
            ui.label(text(&tuner.round()).weak());
            ui.add(ProgressBar::new(done as f32 / all as f32).desired_height(5.0));
        }
        Some(Advice::Failed(why)) => drop(ui.label(text(why).color(ui.visuals().error_fg_color))),
        Some(Advice::Keep) => {
            drop(ui.label(text("Nothing beats the sliders beyond noise. Keep them.")))
        }
        Some(Advice::Change(settings, difference)) => {
            let changes = changes(*settings, tuner.base.settings, recipe);
            ui.label(text(&format!(
                "On fresh seeds, with {changes} the swarm {}.",
                advantage(*difference)
            )));
            let is_taken = recipe.settings != *settings && ui.button("Use them").clicked();
            return is_taken.then_some(Action::Try(*settings));
        }
    }
    None
}
