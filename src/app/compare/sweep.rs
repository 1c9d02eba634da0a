//! Sweeps: one setting or constant as a curve, two as a heat map.

use super::progress;
use super::suggestion::Suggestion;
use crate::app::action::{Action, Purpose};
use crate::app::canvas;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::theme;
use crate::app::widgets::{choice, named};
use crate::export::tables;
use crate::figure::{Figure, Measure, sweep, tiles};
use crate::game::{Game, Setting};
use crate::number;
use crate::number::span_around;
use crate::run::{Batch, Knob, Recipe, Study};
use eframe::egui::{DragValue, Panel, Ui};

/// One direction of a sweep.
#[derive(Clone)]
struct Span {
    knob: Option<Knob>,
    ends: [f64; 2],
    steps: usize,
    is_whole: bool,
}

impl Span {
    fn of(knob: Option<Knob>, game: Option<&Game>) -> Self {
        let constant = |name: &String| game?.spec().constants.value_of(name);
        let is_whole = match &knob {
            Some(Knob::Setting(setting)) => setting.info().whole,
            Some(Knob::Constant(name)) => game.is_some_and(|game| game.is_count(name)),
            _ => false,
        };
        let range = match &knob {
            Some(Knob::Setting(setting)) => setting.info().usual,
            // Each step of a count is a larger game, so its sweep starts short.
            Some(Knob::Constant(_)) if is_whole => 1.0..=9.0,
            Some(Knob::Constant(name)) => span_around(constant(name).unwrap_or(0.0)),
            _ => 0.0..=1.0,
        };
        let steps = if knob == Some(Knob::Setting(Setting::WMax)) {
            7
        } else {
            9
        };
        Self {
            knob,
            ends: [*range.start(), *range.end()],
            steps,
            is_whole,
        }
    }

    fn values(&self) -> Option<(Knob, Vec<f64>)> {
        let knob = self.knob.clone()?;
        let [from, to] = self.ends;
        let at = |step: usize| {
            let share = step as f64 / (self.steps - 1) as f64;
            let value = if from > 0.0 && to / from > 1e4 {
                from * (to / from).powf(share)
            } else {
                from + share * (to - from)
            };
            if self.is_whole {
                value.round()
            } else {
                number::parse(&number::significant(value, 10)).unwrap_or(value)
            }
        };
        let mut values: Vec<f64> = (0..self.steps).map(at).collect();
        values.dedup();
        Some((knob, values))
    }

    fn ui(&mut self, ui: &mut Ui, name: &str, recipe: &Recipe, is_optional: bool) {
        let game = &recipe.game.game;
        let bears = |setting: &Setting| {
            setting.bears_on(recipe.settings.method, !game.followers().is_empty())
        };
        let constants = game
            .spec()
            .constants
            .iter()
            .take(60)
            .map(|(name, _)| Knob::Constant(name.clone()));
        let knobs: Vec<Knob> = Setting::ALL
            .into_iter()
            .filter(bears)
            .map(Knob::Setting)
            .chain(constants)
            .collect();
        let is_gone = self.knob.as_ref().is_some_and(|knob| !knobs.contains(knob));
        if is_gone {
            self.knob = (!is_optional).then(|| knobs[0].clone());
        }
        ui.add_sized([44.0, 18.0], eframe::egui::Label::new(name));
        let options = is_optional
            .then(|| (None, "nothing".into()))
            .into_iter()
            .chain(
                knobs
                    .into_iter()
                    .map(|knob| (Some(knob.clone()), knob.label())),
            );
        if choice(
            ui,
            &format!("Sweep {}", name.to_lowercase()),
            &mut self.knob,
            options,
        ) || is_gone
        {
            *self = Self::of(self.knob.take(), Some(game));
        }
        if self.knob.is_some() {
            for (end, word) in self.ends.iter_mut().zip(["from", "to"]) {
                ui.weak(word);
                named(
                    ui.add(
                        DragValue::new(end)
                            .speed(0.02)
                            .custom_formatter(|value, _| number::short(value)),
                    ),
                    &format!("{name} {word}"),
                );
            }
            named(
                ui.add(
                    DragValue::new(&mut self.steps)
                        .range(2..=40)
                        .prefix("in ")
                        .suffix(" steps"),
                ),
                &format!("{name} steps"),
            );
        }
    }
}

pub(crate) struct Sweep {
    pub batch: Option<Batch>,
    /// Where each cell was drawn.
    pub cells: Vec<(usize, [[f32; 2]; 2])>,
    spans: [Span; 2],
    seeds: usize,
    /// The one that the user chose, and the one on show.
    chosen: Option<Measure>,
    pub measure: Measure,
    pub suggestion: Suggestion,
    error: Option<String>,
    figures: Vec<Figure>,
    /// How many runs were done, and what was chosen, when they were made.
    drawn_at: Option<(usize, Option<Measure>)>,
}

impl Default for Sweep {
    fn default() -> Self {
        let spans = [Setting::WMax, Setting::C1]
            .map(|setting| Span::of(Some(Knob::Setting(setting)), None));
        Self {
            batch: None,
            cells: Vec::new(),
            spans,
            seeds: 10,
            chosen: None,
            measure: Measure::SwarmAlone,
            suggestion: Suggestion::default(),
            error: None,
            figures: Vec::new(),
            drawn_at: None,
        }
    }
}

impl Sweep {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        let recipe = stage.session.recipe();
        self.batch.take_if(|batch| {
            let swept = batch.study().cells[0].game.game.spec();
            let shown = recipe.game.game.spec();
            swept.players != shown.players || swept.definitions != shown.definitions
        });
        let frame = theme::bar(stage.canvas.palette())
            .corner_radius(8)
            .outer_margin(3);
        Panel::top("sweep")
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| {
                for (span, name) in self.spans.iter_mut().zip(["Across", "Up"]) {
                    ui.horizontal(|ui| span.ui(ui, name, &recipe, name == "Up"));
                }
                ui.horizontal(|ui| self.controls(ui, stage, &recipe));
                ui.horizontal_wrapped(|ui| actions.extend(self.suggestion.ui(ui, stage)));
            });
        let mut card = Card::new(ui, stage, ui.available_rect_before_wrap(), "The sweep");
        let Some(batch) = &self.batch else {
            stage.canvas.show(
                ui,
                card.body,
                "No sweep",
                &Figure::message("", "Choose what to vary, then click Run sweep."),
            );
            card.finish("");
            return actions;
        };
        let state = Some((batch.progress().0, self.chosen));
        if self.drawn_at != state {
            self.measure = self.chosen.unwrap_or_else(|| Measure::most_telling(batch));
            self.figures = sweep(batch, self.measure);
            self.drawn_at = state;
        }
        for (index, (figure, tile)) in self
            .figures
            .iter()
            .zip(tiles(canvas::area(card.body), self.figures.len()))
            .enumerate()
        {
            let shown = stage.canvas.show(
                ui,
                canvas::rect(tile),
                &format!("Sweep plot {}", index + 1),
                figure,
            );
            if let Some(cell) = shown.pointed.filter(|_| shown.is_clicked) {
                actions.push(Action::Rerun(Recipe {
                    seed: recipe.seed,
                    ..batch.study().cells[cell].clone()
                }));
            }
            if index == 0 {
                self.cells = shown.targets;
            }
        }
        actions.extend(card.offer(|| self.figures.clone()));
        card.controls.spacing_mut().button_padding.y = 0.0;
        if card.controls.button("CSV…").clicked() {
            actions.push(Action::Ask(Purpose::Table(tables::trials_of(batch))));
        }
        if batch
            .study()
            .axes
            .iter()
            .any(|(knob, _)| matches!(knob, Knob::Setting(_)))
        {
            let measures = Measure::ALL.map(|measure| (measure, measure.label().into()));
            if choice(&mut card.controls, "Measure", &mut self.measure, measures) {
                self.chosen = Some(self.measure);
                ui.ctx().request_repaint();
            }
        }
        card.finish("click a cell or a point to load its values");
        actions
    }

    fn controls(&mut self, ui: &mut Ui, stage: &Stage, recipe: &Recipe) {
        named(
            ui.add(
                DragValue::new(&mut self.seeds)
                    .range(1..=200)
                    .suffix(" seeds each"),
            ),
            "Seeds each",
        );
        if !self.batch.as_ref().is_some_and(Batch::is_running) && ui.button("Run sweep").clicked() {
            let axes = self.spans.iter().filter_map(Span::values).collect();
            let study = match self.spans[0].knob == self.spans[1].knob {
                true => Err("Choose two different things to vary, or nothing for Up.".into()),
                false => {
                    Study::new(recipe.clone(), axes, self.seeds).map_err(|error| error.to_string())
                }
            };
            self.error = study.as_ref().err().cloned();
            self.drawn_at = None;
            self.batch = study
                .ok()
                .map(|study| Batch::start(study, &stage.nudge))
                .or(self.batch.take());
            ui.ctx().request_repaint();
        }
        self.batch.iter().for_each(|batch| progress::ui(ui, batch));
        if let Some(error) = self
            .error
            .clone()
            .or_else(|| Some(self.batch.as_ref()?.error()?.to_string()))
        {
            ui.colored_label(ui.visuals().error_fg_color, error);
        }
    }
}
