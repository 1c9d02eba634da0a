//! Many seeds for each setting: median curves, success shares, a rank test, and every run in a table.

use super::contenders::Contender;
use super::evidence;
use crate::app::action::{Action, Purpose};
use crate::app::model::lesson::caption::Board;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{Icon, choice, explained, fixed_row, icon_button, named};
use crate::export::tables;
use crate::figure::bands;
use crate::number;
use crate::run::{Batch, Recipe, Runs, Study, Table, Target, Trial};
use eframe::egui::{DragValue, Rect, RichText, ScrollArea, Ui};

const COLUMNS: [(&str, &str); 6] = [
    (
        "seed",
        "The number from which all of this run's chance is drawn.",
    ),
    ("iter.", "How many iterations its swarm took."),
    ("swarm", "The best value that the swarm found alone."),
    (
        "polish",
        "The value after the polish, before the bound's search.",
    ),
    (
        "verdict",
        "Whether the result passed the check, and whether it is the best known. \"By bound\" means that only the bound's search found that.",
    ),
    ("at", "The leader's move at the end."),
];

pub(crate) struct Seeds {
    pub batches: Vec<Batch>,
    count: usize,
    by_evaluations: bool,
    /// Whose runs the table lists.
    listed: usize,
    baseline: usize,
}

impl Default for Seeds {
    fn default() -> Self {
        Self {
            batches: Vec::new(),
            count: 30,
            by_evaluations: true,
            listed: 0,
            baseline: 0,
        }
    }
}

impl Seeds {
    /// Cancels the batches that are no longer wanted, and starts the missing ones: the sliders' at once, the others' in turn.
    fn tend(&mut self, recipes: &[&Recipe], stage: &Stage) {
        let count = self.count;
        let is_for = |batch: &Batch, recipe: &Recipe| {
            batch.study().cells[0] == *recipe && batch.study().seeds == count
        };
        self.batches
            .retain(|batch| recipes.iter().any(|recipe| is_for(batch, recipe)));
        for (index, recipe) in recipes.iter().enumerate() {
            let has_turn = index == 0
                || self
                    .batches
                    .iter()
                    .all(|batch| !batch.is_running() || is_for(batch, recipes[0]));
            if has_turn && !self.batches.iter().any(|batch| is_for(batch, recipe)) {
                self.batches.extend(
                    Study::new(Recipe::clone(recipe), Vec::new(), count)
                        .map(|study| Batch::start(study, &stage.nudge)),
                );
            }
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, field: &[Contender]) -> Vec<Action> {
        let mut actions = Vec::new();
        self.tend(
            &field
                .iter()
                .map(|contender| &contender.recipe)
                .collect::<Vec<_>>(),
            stage,
        );
        let Self {
            batches,
            count,
            by_evaluations,
            listed,
            baseline,
        } = self;
        let batch_of = |recipe: &Recipe| {
            batches
                .iter()
                .find(|batch| batch.study().cells[0] == *recipe)
        };
        let entrants: Vec<_> = field
            .iter()
            .map(|Contender { name, recipe }| (name.as_str(), recipe, batch_of(recipe)))
            .collect();
        let contenders: Vec<(String, Vec<&Trial>)> = entrants
            .iter()
            .map(|&(name, _, batch)| (name.to_owned(), batch.map_or(Vec::new(), |it| it.trials(0))))
            .collect();
        let game = &field[0].recipe.game.game;
        if *baseline >= field.len() {
            *baseline = 0;
        }
        let table = Table::of_game(&entrants, *baseline, *count);
        let target = table.sections[0].target;

        let [left, right, bottom] =
            places(ui.available_rect_before_wrap(), stage, contenders.len());
        if let Some(mut card) = Card::board(ui, stage, left, Board::Medians) {
            let figure = bands(game, &contenders, target, *by_evaluations);
            stage.canvas.show(ui, card.body, "Median curves", &figure);
            actions.extend(card.offer(|| vec![figure]));
            card.controls.spacing_mut().button_padding.y = 0.0;
            let across = [
                (false, "by iteration".into()),
                (true, "by evaluations".into()),
            ];
            choice(&mut card.controls, "Across", by_evaluations, across);
            let seeds = DragValue::new(count)
                .range(2..=1000)
                .suffix(" seeds")
                .update_while_editing(false);
            named(card.controls.add(seeds), "Seeds");
            card.finish("");
        }
        if let Some(mut card) = Card::board(ui, stage, right, Board::Runs) {
            if icon_button(&mut card.controls, Icon::Export, "Export Every run", "").clicked() {
                let runs = contenders.iter().map(|(contender, trials)| Runs {
                    game,
                    contender,
                    target,
                    trials: trials.clone(),
                });
                actions.push(Action::Ask(Purpose::Table(tables::trials(
                    &runs.collect::<Vec<_>>(),
                ))));
            }
            *listed = (*listed).min(contenders.len() - 1);
            card.controls.spacing_mut().button_padding.y = 0.0;
            choice(
                &mut card.controls,
                "Runs of",
                listed,
                contenders.iter().map(|(name, _)| name.clone()).enumerate(),
            );
            every_run(
                &mut card.inside(ui),
                &contenders[*listed].1,
                game.leader().variables.len(),
                target,
            );
            card.finish("");
        }
        if let Some(mut card) = Card::board(ui, stage, bottom, Board::Evidence) {
            // The table's own count, so that the count and the verdict are of one moment.
            let (done, all) = table.progress;
            let progress = format!("{done} of {all} runs done");
            actions.extend(evidence::ui(ui, stage, &mut card, &table, baseline));
            let best = target.map(|target| {
                format!(
                    "; success is reaching the {}, {}",
                    target.yardstick(),
                    number::tuple(&[target.value], 7)
                )
            });
            card.finish(&(progress + &best.unwrap_or_default()));
        }
        actions
    }
}

/// Where the curves, the runs and the evidence stand. The curves take the room of runs that a lesson leaves out.
fn places(place: Rect, stage: &Stage, contenders: usize) -> [Rect; 3] {
    let height = (136.0 + 44.0 * (contenders - 1) as f32).min(0.5 * place.height());
    let (top, bottom) = place.split_top_bottom_at_y(place.bottom() - height);
    let width = if stage.shows(Board::Runs) {
        (0.44 * top.width()).min(560.0)
    } else {
        0.0
    };
    let (left, right) = top.split_left_right_at_x(top.right() - width);
    [left, right, bottom]
}

fn every_run(ui: &mut Ui, trials: &[&Trial], leader_variables: usize, target: Option<Target>) {
    const HEIGHT: f32 = 16.0;
    const DIGIT_WIDTH: f32 = 7.0;
    const SHARES: [f32; 6] = [10.0, 10.0, 19.0, 19.0, 16.0, 26.0];
    let unit = (ui.available_width() - 10.0) / 100.0;
    // As many digits as the column holds, since a number that is cut off loses its exponent.
    let brief = |value: f64| {
        let fits = |text: &String| text.chars().count() as f32 * DIGIT_WIDTH <= unit * SHARES[2];
        let shorter = (2..7)
            .rev()
            .map(|digits| number::significant(value, digits));
        std::iter::once(number::full(value))
            .chain(shorter)
            .find(fits)
            .unwrap_or_else(|| number::significant(value, 1))
    };
    let row = |ui: &mut Ui, cells: [RichText; 6]| {
        fixed_row(
            ui,
            cells
                .into_iter()
                .zip(SHARES)
                .map(|(cell, share)| (cell.size(11.5), unit * share)),
        )
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    let heads = row(ui, COLUMNS.map(|(name, _)| RichText::new(name).weak()));
    for (head, (_, help)) in heads.into_iter().zip(COLUMNS) {
        explained(head, help);
    }
    ScrollArea::vertical()
        .auto_shrink(false)
        .show_rows(ui, HEIGHT, trials.len(), |ui, rows| {
            for trial in &trials[rows] {
                let outcome = &trial.outcome;
                let solution = trial.outcome.solutions.first();
                let verdict = match outcome.checked_value() {
                    Some(_) if target.is_some_and(|target| target.is_met_by_bound(trial)) => {
                        "by bound"
                    }
                    Some(_) if target.is_some_and(|target| target.is_met_by(trial)) => "✓ best",
                    Some(_) => "✓ short",
                    None if solution.is_some() => "✗ failed",
                    None => "✗ none",
                };
                let cells = [
                    outcome.seed.to_string(),
                    outcome.iterations.to_string(),
                    outcome.swarm_value.map(brief).unwrap_or_default(),
                    outcome
                        .polished_value
                        .filter(|_| outcome.method.is_polished())
                        .map(brief)
                        .unwrap_or_default(),
                    verdict.into(),
                    solution
                        .map(|solution| number::tuple(&solution.point()[..leader_variables], 3))
                        .unwrap_or_default(),
                ];
                row(ui, cells.map(RichText::new));
            }
        });
}
