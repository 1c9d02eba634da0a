//! The sliders of the settings and the constants, wherever they stand.

use crate::app::action::Action;
use crate::app::model::picks::Pick;
use crate::app::stage::Stage;
use crate::app::widgets::constants::Touch;
use crate::app::widgets::{self, Dial};
use crate::game::{Game, Setting, Settings};
use crate::run::Recipe;
use eframe::egui::{Button, DragValue, Ui};

/// The settings that never fold away.
pub(crate) fn foremost(stage: &Stage) -> Vec<Setting> {
    stage
        .session
        .recipe()
        .settings
        .method
        .profile()
        .foremost
        .to_vec()
}

fn label(setting: Setting, game: &Game) -> String {
    let info = setting.info();
    if info.has_symbol {
        format!(
            "{}, {}",
            info.words,
            setting.symbol(|name| game.has_name(name))
        )
    } else {
        info.words.into()
    }
}

/// A slider under its name.
pub(crate) fn slider(ui: &mut Ui, stage: &Stage, setting: Setting) -> Option<Action> {
    dialled(stage, setting, |dial, value| dial.stacked(ui, value))
}

/// A slider after its name.
pub(crate) fn slider_in_row(ui: &mut Ui, stage: &Stage, setting: Setting) -> Option<Action> {
    dialled(stage, setting, |dial, value| dial.inline(ui, value))
}

fn dialled(
    stage: &Stage,
    setting: Setting,
    show: impl FnOnce(Dial, f64) -> Option<f64>,
) -> Option<Action> {
    let Recipe {
        mut settings, game, ..
    } = stage.session.recipe();
    let info = setting.info();
    let label = label(setting, &game.game);
    let dial = Dial {
        help: info.help,
        legal: info.legal,
        whole: info.whole,
        ..Dial::free(&label, info.usual)
    };
    let value = show(dial, settings.get(setting))?;
    settings
        .set(setting, value)
        .ok()
        .map(|()| Action::Edit(settings))
}

/// All that is not foremost.
pub(crate) fn others(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let Recipe { settings, game, .. } = stage.session.recipe();
    let foremost = foremost(stage);
    let is_plain = game.game.followers().is_empty();
    let is_offered = |setting: &Setting| {
        !foremost.contains(setting) && setting.bears_on(settings.method, !is_plain)
    };
    let mut actions: Vec<Action> = Setting::ALL
        .into_iter()
        .filter(is_offered)
        .filter_map(|setting| slider(ui, stage, setting))
        .collect();
    actions.extend(ui.horizontal(|ui| seed(ui, stage)).inner);
    let usual = Settings::usual(settings.method);
    let reset = ui.add_enabled(settings != usual, Button::new("Reset the settings"));
    if reset
        .on_hover_text(
            "The method's usual ones. For the immune swarm, those that Liu and Jia published.",
        )
        .clicked()
    {
        actions.push(Action::Edit(usual));
    }
    actions
}

pub(crate) fn seed(ui: &mut Ui, stage: &Stage) -> Option<Action> {
    let recipe = stage.session.recipe();
    let mut seed = recipe.seed;
    ui.label("Seed");
    let field = ui.add(
        DragValue::new(&mut seed)
            .speed(0.05)
            .update_while_editing(false),
    );
    widgets::named(field, "Seed")
        .on_hover_text("The same seed and settings always give the same run.");
    // Where there is a score, the button stands beside that.
    let has_score = stage.tuning().is_some() && recipe.game.game.has_one_goal();
    if !has_score && ui.button("Next seed").clicked() {
        seed = seed.wrapping_add(1);
    }
    (seed != recipe.seed).then_some(Action::Seed(seed))
}

fn touched(touch: Touch) -> Action {
    match touch {
        Touch::Moved(game) => Action::Slide(game),
        Touch::Plot(name) => Action::Pick(Pick::Sweep(name)),
    }
}

pub(crate) fn constants(ui: &mut Ui, stage: &Stage) -> Option<Action> {
    let recipe = stage.session.recipe();
    let touch = super::constants::ui(ui, &recipe.game.game, &stage.session.original)?;
    Some(touched(touch))
}

pub(crate) fn constant(ui: &mut Ui, stage: &Stage, name: &str, value: f64) -> Option<Action> {
    let recipe = stage.session.recipe();
    let touch = super::constants::row(ui, &recipe.game.game, &stage.session.original, name, value)?;
    Some(touched(touch))
}

/// The order of play, where there is more than one.
pub(crate) fn order(ui: &mut Ui, stage: &Stage) -> Option<Action> {
    let shared = stage.session.recipe().game;
    let game = &shared.game;
    let mut order = game.order_in_effect();
    let orders = game
        .orders()
        .iter()
        .map(|&it| (it, game.order_name(it).to_owned()));
    let is_changed = orders.len() > 1 && widgets::choice(ui, "Order of play", &mut order, orders);
    is_changed.then_some(Action::Order(order))
}
