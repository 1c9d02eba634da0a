//! Sweeps: one setting as a curve, two as a heat map.

use crate::app::action::{Action, Purpose};
use crate::app::model::picks::Pick;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::constants::with_sliders;
use crate::app::widgets::progress;
use crate::app::widgets::theme;
use crate::app::widgets::{choice, named};
use crate::export::tables;
use crate::figure::{Figure, Measure, sweep};
use crate::game::{Game, Setting};
use crate::number;
use crate::run::{Batch, Knob, Recipe, Study};
use eframe::egui::{DragValue, Panel, Ui};

/// One direction of a sweep.
#[derive(Clone)]
struct Span {
    setting: Option<Setting>,
    ends: [f64; 2],
    steps: usize,
}

impl Span {
    fn of(setting: Option<Setting>) -> Self {
        let range = setting.map_or(0.0..=1.0, |setting| setting.info().usual);
        let steps = if setting == Some(Setting::WMax) { 7 } else { 9 };
        Self {
            setting,
            ends: [*range.start(), *range.end()],
            steps,
        }
    }

    fn values(&self) -> Option<(Knob, Vec<f64>)> {
        let setting = self.setting?;
        let [from, to] = self.ends;
        let at = |step: usize| {
            let share = step as f64 / (self.steps - 1) as f64;
            let value = if from > 0.0 && to / from > 1e4 {
                from * (to / from).powf(share)
            } else {
                from + share * (to - from)
            };
            if setting.info().whole {
                value.round()
            } else {
                number::parse(&number::significant(value, 10)).unwrap_or(value)
            }
        };
        let mut values: Vec<f64> = (0..self.steps).map(at).collect();
        values.dedup();
        Some((Knob::Setting(setting), values))
    }

    fn ui(&mut self, ui: &mut Ui, name: &str, recipe: &Recipe, is_optional: bool) {
        let game = &recipe.game.game;
        let bears = |setting: &Setting| {
            setting.bears_on(recipe.settings.method, !game.followers().is_empty())
        };
        let settings: Vec<Setting> = Setting::ALL.into_iter().filter(bears).collect();
        let is_gone = self
            .setting
            .is_some_and(|setting| !settings.contains(&setting));
        if is_gone {
            self.setting = (!is_optional).then(|| settings[0]);
        }
        ui.add_sized([44.0, 18.0], eframe::egui::Label::new(name));
        let nothing = is_optional.then(|| (None, "nothing".into()));
        let options = nothing
            .into_iter()
            .chain(settings.into_iter().map(|it| (Some(it), it.label())));
        if choice(
            ui,
            &format!("Sweep {}", name.to_lowercase()),
            &mut self.setting,
            options,
        ) || is_gone
        {
            *self = Self::of(self.setting);
        }
        if self.setting.is_some() {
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
    error: Option<String>,
    figure: Figure,
    /// How many runs were done, and what was chosen, when it was made.
    drawn_at: Option<(usize, Option<Measure>)>,
}

impl Default for Sweep {
    fn default() -> Self {
        let spans = [Setting::WMax, Setting::C1].map(|setting| Span::of(Some(setting)));
        Self {
            batch: None,
            cells: Vec::new(),
            spans,
            seeds: 10,
            chosen: None,
            measure: Measure::SwarmAlone,

            error: None,
            figure: Figure::default(),
            drawn_at: None,
        }
    }
}

/// `recipe` with the swept values of one `cell`, and nothing else of that cell's.
fn with_values_of(study: &Study, cell: usize, recipe: &Recipe) -> Recipe {
    let mut recipe = recipe.clone();
    for (knob, _) in &study.axes {
        if let Knob::Setting(setting) = *knob {
            // The study has run with it, so it is in range.
            let _ = recipe
                .settings
                .set(setting, study.cells[cell].settings.get(setting));
        }
    }
    recipe
}

/// A constant changes the game and not the search, so its plot is in Watch.
fn to_constants(ui: &mut Ui, game: &Game) -> Option<Action> {
    let (name, _) = with_sliders(game).next()?;
    let is_asked = ui.link("Plot against a constant, in Watch").clicked();
    is_asked.then_some(Action::Pick(Pick::Sweep(name)))
}

impl Sweep {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        let recipe = stage.session.recipe();
        let is_of_another = |batch: &mut Batch| {
            batch.study().cells[0].game.game.spec().players != recipe.game.game.spec().players
        };
        self.batch.take_if(is_of_another);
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
                ui.horizontal(|ui| {
                    self.controls(ui, stage, &recipe);
                    actions.extend(to_constants(ui, &recipe.game.game));
                });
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
            self.figure = sweep(batch, self.measure);
            self.drawn_at = state;
        }
        let shown = stage.canvas.show(ui, card.body, "Sweep plot", &self.figure);
        if let Some(cell) = shown.pointed.filter(|_| shown.is_clicked) {
            actions.push(Action::Try(
                with_values_of(batch.study(), cell, &recipe).settings,
            ));
        }
        self.cells = shown.targets;
        actions.extend(card.offer(|| vec![self.figure.clone()]));
        card.controls.spacing_mut().button_padding.y = 0.0;
        if card.controls.button("CSV…").clicked() {
            actions.push(Action::Ask(Purpose::Table(tables::trials_of(batch))));
        }
        let measures = Measure::ALL.map(|measure| (measure, measure.label().into()));
        if choice(&mut card.controls, "Measure", &mut self.measure, measures) {
            self.chosen = Some(self.measure);
            ui.ctx().request_repaint();
        }
        // Which seed is on screen does not matter to many.
        let swept = &batch.study().cells[0];
        let now = Recipe {
            seed: swept.seed,
            ..with_values_of(batch.study(), 0, &recipe)
        };
        let caveat = swept.caveat(&now);
        card.finish(
            caveat
                .as_deref()
                .unwrap_or("click a cell or a point to load its values"),
        );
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
            let study = match self.spans[0].setting == self.spans[1].setting {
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
