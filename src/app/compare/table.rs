//! The contenders on several games: the table for a paper.

use super::contenders::Contender;
use super::evidence;
use crate::app::action::{Action, Purpose};
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::named;
use crate::app::widgets::progress;
use crate::app::widgets::theme;
use crate::export::tables;
use crate::figure::Figure;
use crate::game::{Game, PRESETS};
use crate::run::naming;
use crate::run::{Batch, Label, Recipe, SharedGame, Study, StudyError, Table};
use eframe::egui::{Button, DragValue, Panel, Ui};

pub(crate) struct TableTab {
    pub batch: Option<Batch>,
    /// The presets, and the other games that have been on show here, each with whether it is chosen.
    games: Vec<(SharedGame, bool)>,
    /// How many of them are presets.
    presets: usize,
    seeds: usize,
    baseline: usize,
    error: Option<StudyError>,
    /// Kept until another run is done.
    shown: Option<Table>,
}

impl Default for TableTab {
    fn default() -> Self {
        Self {
            batch: None,
            games: Vec::new(),
            presets: 0,
            seeds: 30,
            baseline: 0,
            error: None,
            shown: None,
        }
    }
}

/// Names each of `games`, with whatever tells it from an earlier namesake.
fn game_names(games: &[&Game]) -> Vec<String> {
    let name = |(index, game): (usize, &&Game)| {
        let Some(first) = games[..index]
            .iter()
            .find(|earlier| earlier.name() == game.name())
        else {
            return game.name().to_owned();
        };
        let mut parts = naming::game_differences(game, &[first]);
        if parts.is_empty() || game.spec().players != first.spec().players {
            parts.insert(0, format!("version {}", index + 1));
        }
        format!("{}, {}", game.name(), parts.join(", "))
    };
    games.iter().enumerate().map(name).collect()
}

impl TableTab {
    /// Lists the game on show, so that a user's own games can join the presets. One that is left unchosen is forgotten.
    fn list(&mut self, present: &SharedGame) {
        if self.games.is_empty() {
            let presets = PRESETS
                .iter()
                .filter_map(|preset| Game::preset(preset.key))
                .filter(Game::has_one_goal)
                .map(SharedGame::new);
            self.games = presets
                .map(|game| (game.clone(), game == *present))
                .collect();
            self.presets = self.games.len();
        }
        if self.games.iter().all(|(game, _)| game != present) {
            let mut own = self.games.split_off(self.presets);
            // A dragged slider or a typed formula makes many versions, of which the last is meant.
            own.retain(|(game, is_chosen)| *is_chosen && game.game.name() != present.game.name());
            self.games
                .extend(own.into_iter().chain([(present.clone(), true)]));
        }
    }

    fn study(&self, contenders: &[Contender]) -> Result<Study, StudyError> {
        let names = game_names(
            &self
                .games
                .iter()
                .map(|(game, _)| &game.game)
                .collect::<Vec<_>>(),
        );
        let chosen = self
            .games
            .iter()
            .zip(names)
            .filter(|((_, is_chosen), _)| *is_chosen);
        let cells = chosen.flat_map(|((game, _), name)| {
            contenders.iter().map(move |contender| {
                let label = Label {
                    game: name.clone(),
                    contender: contender.name.clone(),
                };
                (
                    Recipe {
                        game: game.clone(),
                        ..contender.recipe.clone()
                    },
                    label,
                )
            })
        });
        Study::of(cells, self.seeds)
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        contenders: &[Contender],
    ) -> Vec<Action> {
        self.list(&contenders[0].recipe.game);
        let frame = theme::bar(stage.canvas.palette())
            .corner_radius(8)
            .outer_margin(3);
        Panel::top("table")
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| {
                let names = game_names(
                    &self
                        .games
                        .iter()
                        .map(|(game, _)| &game.game)
                        .collect::<Vec<_>>(),
                );
                ui.horizontal_wrapped(|ui| {
                    self.games
                        .iter_mut()
                        .zip(names)
                        .for_each(|((_, is_chosen), name)| drop(ui.checkbox(is_chosen, name)));
                });
                ui.horizontal(|ui| self.controls(ui, stage, contenders));
            });
        let mut card = Card::new(
            ui,
            stage,
            ui.available_rect_before_wrap(),
            "Contenders by games",
        );
        let Some(batch) = &self.batch else {
            let hint = Figure::message("", "Choose the games, then click Make the table.");
            stage.canvas.show(ui, card.body, "No table", &hint);
            card.finish("");
            return Vec::new();
        };
        let done = batch.progress().0;
        self.shown
            .take_if(|table| (table.baseline, table.progress.0) != (self.baseline, done));
        let table = self
            .shown
            .get_or_insert_with(|| Table::of(batch, self.baseline));
        let mut actions: Vec<Action> =
            evidence::ui(ui, stage, &mut card, table, &mut self.baseline)
                .into_iter()
                .collect();
        if card.controls.button("Every run…").clicked() {
            actions.push(Action::Ask(Purpose::Table(tables::trials_of(batch))));
        }
        card.finish(if table.sections.len() == 1 {
            &table.sections[0].title
        } else {
            ""
        });
        actions
    }

    fn controls(&mut self, ui: &mut Ui, stage: &Stage, contenders: &[Contender]) {
        named(
            ui.add(
                DragValue::new(&mut self.seeds)
                    .range(2..=1000)
                    .suffix(" seeds each"),
            ),
            "Seeds each",
        );
        let has_games = self.games.iter().any(|(_, is_chosen)| *is_chosen);
        let is_running = self.batch.as_ref().is_some_and(Batch::is_running);
        if !is_running
            && ui
                .add_enabled(has_games, Button::new("Make the table"))
                .clicked()
        {
            match self.study(contenders) {
                Ok(study) => {
                    self.batch = Some(Batch::start(study, &stage.nudge));
                    self.shown = None;
                    self.error = None;
                    self.baseline = self.baseline.min(contenders.len() - 1);
                }
                Err(error) => self.error = Some(error),
            }
            ui.ctx().request_repaint();
        }
        if let Some(batch) = &self.batch {
            progress::ui(ui, batch);
            if self
                .study(contenders)
                .is_ok_and(|study| study != *batch.study())
            {
                ui.weak("The table below is of earlier choices.");
            }
        }
        if let Some(error) = &self.error {
            ui.colored_label(ui.visuals().error_fg_color, error.to_string());
        }
    }
}
