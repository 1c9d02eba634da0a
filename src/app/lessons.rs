//! Guided lessons: captions from `assets/lessons.ron`, each of which sets up the whole app.

use super::action::{Action, Match};
use super::stage::Stage;
use super::theme;
use super::widgets::heading;
use crate::figure::{Phase, Role};
use crate::game::{Game, Settings};
use crate::run::{Recipe, SharedGame};
use eframe::egui::{Align, Button, Layout, Panel, RichText, Ui};
use serde::Deserialize;
use std::sync::LazyLock;

pub(super) static LESSONS: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
    ron::from_str(include_str!("../../assets/lessons.ron")).expect("the lessons are tested to be valid")
});

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Lesson {
    pub title: String,
    pub steps: Vec<Step>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Step {
    pub text: String,
    pub game: String,
    #[serde(default)]
    pub settings: Settings,
    #[serde(default = "first_seed")]
    pub seed: u64,
    pub show: Show,
    #[serde(default)]
    pub diversity: bool,
}

fn first_seed() -> u64 {
    1
}

/// Where the playhead is put, and which tool is opened.
#[derive(Deserialize)]
pub(super) enum Show {
    Play,
    End,
    At(usize),
    Walk(usize, Phase),
    /// The end, with the leader played by hand at this move.
    Hand(Vec<f64>),
    /// The end, with this row of the result picked out.
    Row(usize),
    Compare(Match),
}

impl Step {
    pub fn recipe(&self) -> Option<Recipe> {
        Some(Recipe::new(SharedGame::new(Game::preset(&self.game)?), self.settings, self.seed))
    }
}

#[derive(Default)]
pub(super) struct Lessons {
    /// The lesson and the step on show.
    pub open: Option<(usize, usize)>,
}

impl Lessons {
    pub fn close(&mut self) {
        self.open = None;
    }

    /// The action that turns to the next step, on into the next lesson, or to the step before.
    pub fn neighbour(&self, forwards: bool) -> Option<Action> {
        match self.open? {
            (lesson, step) if !forwards => Some(Action::Teach(lesson, step.checked_sub(1)?)),
            (lesson, step) if step + 1 < LESSONS[lesson].steps.len() => Some(Action::Teach(lesson, step + 1)),
            (lesson, _) => (lesson + 1 < LESSONS.len()).then_some(Action::Teach(lesson + 1, 0)),
        }
    }

    pub fn ui(&self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        let Some((lesson, step)) = self.open.map(|(lesson, step)| (&LESSONS[lesson], step)) else { return actions };
        let palette = stage.canvas.palette();
        let fill = theme::colour(palette, Role::Paper).lerp_to_gamma(theme::colour(palette, Role::Accent), 0.13);
        Panel::top("lesson").frame(theme::bar(palette).fill(fill)).min_size(66.0).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                if ui.button("Close lesson").clicked() {
                    actions.push(Action::CloseLesson);
                }
                for (label, forwards) in
                    [(if step + 1 < lesson.steps.len() { "Next" } else { "Next lesson" }, true), ("Back", false)]
                {
                    let action = self.neighbour(forwards);
                    if ui.add_enabled(action.is_some(), Button::new(label)).clicked() {
                        actions.extend(action);
                    }
                }
                ui.with_layout(Layout::top_down(Align::Min), |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    ui.label(
                        heading(format!("{} · {} of {}", lesson.title, step + 1, lesson.steps.len()))
                            .color(theme::colour(palette, Role::Accent)),
                    );
                    ui.label(RichText::new(&lesson.steps[step].text).size(14.0));
                });
            });
        });
        actions
    }
}

pub(super) fn menu(ui: &mut Ui) -> Option<Action> {
    let mut action = None;
    for (index, lesson) in LESSONS.iter().enumerate() {
        if ui.button(format!("{}. {}", index + 1, lesson.title)).clicked() {
            action = Some(Action::Teach(index, 0));
        }
    }
    action
}
