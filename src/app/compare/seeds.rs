//! Many seeds for each setting: median curves, success shares, a rank test, and every run in a table.

use super::contenders::contenders;
use crate::app::action::{Action, Purpose};
use crate::app::card::Card;
use crate::app::stage::Stage;
use crate::app::theme;
use crate::app::widgets::{Icon, choice, fixed_row, heading, icon_button, named};
use crate::export::tables;
use crate::figure::{Role, bands};
use crate::number;
use crate::run::{Batch, Recipe, Study, Summary, Target, Trial};
use eframe::egui::{DragValue, Grid, Rect, RichText, ScrollArea, Ui};

/// The usual bar for calling a difference real.
const SIGNIFICANCE: f64 = 0.05;

pub(in crate::app) struct Seeds {
    pub batches: Vec<Batch>,
    count: usize,
    by_evaluations: bool,
    /// Whose runs the table lists.
    listed: usize,
}

impl Default for Seeds {
    fn default() -> Self {
        Self { batches: Vec::new(), count: 30, by_evaluations: false, listed: 0 }
    }
}

type Contender<'a> = (String, Vec<&'a Trial>);

impl Seeds {
    /// Cancels the batches that are no longer wanted, and starts the missing ones: the sliders' at once, the pins' in turn.
    fn tend(&mut self, recipes: &[&Recipe], stage: &Stage) {
        let count = self.count;
        let is_for = |batch: &Batch, recipe: &Recipe| batch.study().cells[0] == *recipe && batch.study().seeds == count;
        self.batches.retain(|batch| recipes.iter().any(|recipe| is_for(batch, recipe)));
        for (index, recipe) in recipes.iter().enumerate() {
            let has_turn =
                index == 0 || self.batches.iter().all(|batch| !batch.is_running() || is_for(batch, recipes[0]));
            if has_turn && !self.batches.iter().any(|batch| is_for(batch, recipe)) {
                self.batches.extend(
                    Study::new(Recipe::clone(recipe), Vec::new(), count).map(|study| Batch::start(study, &stage.nudge)),
                );
            }
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        let named_recipes = contenders(stage);
        self.tend(&named_recipes.iter().map(|(_, recipe)| recipe).collect::<Vec<_>>(), stage);
        let Self { batches, count, by_evaluations, listed } = self;
        let trials = |recipe: &Recipe| {
            batches.iter().find(|batch| batch.study().cells[0] == *recipe).map(|batch| batch.trials(0))
        };
        let contenders: Vec<Contender> =
            named_recipes.iter().map(|(name, recipe)| (name.clone(), trials(recipe).unwrap_or_default())).collect();
        let game = &named_recipes[0].1.game.game;
        let target = Target::new(
            game,
            contenders.iter().flat_map(|(_, trials)| trials).filter_map(|trial| trial.outcome.checked_value()),
        );

        let place = ui.available_rect_before_wrap();
        let (top, bottom) = place.split_top_bottom_at_y(
            place.bottom() - (112.0 + 40.0 * (contenders.len() - 1) as f32).min(0.5 * place.height()),
        );
        let (left, right) = top.split_left_right_at_x(top.right() - (0.44 * top.width()).min(560.0));
        let mut card = Card::new(ui, stage, left, "Median and quartiles");
        let figure = bands(game, &contenders, target, *by_evaluations);
        stage.canvas.show(ui, card.body, "Median curves", &figure);
        actions.extend(card.offer(|| vec![figure]));
        card.controls.spacing_mut().button_padding.y = 0.0;
        choice(
            &mut card.controls,
            "Across",
            by_evaluations,
            [(false, "by iteration".into()), (true, "by evaluations".into())],
        );
        named(
            card.controls.add(DragValue::new(count).range(2..=1000).suffix(" seeds").update_while_editing(false)),
            "Seeds",
        );
        card.finish("");

        let mut card = Card::new(ui, stage, right, "Every run");
        if icon_button(&mut card.controls, Icon::Export, "Export Every run", "").clicked() {
            actions.push(Action::Ask(Purpose::Table(tables::trials(&*batches, |_| target))));
        }
        *listed = (*listed).min(contenders.len() - 1);
        card.controls.spacing_mut().button_padding.y = 0.0;
        choice(&mut card.controls, "Runs of", listed, contenders.iter().map(|(name, _)| name.clone()).enumerate());
        every_run(&mut card.inside(ui), &contenders[*listed].1, game.leader().variables.len(), target);
        card.finish("");

        let (done, all) = (contenders.iter().map(|(_, trials)| trials.len()).sum::<usize>(), *count * contenders.len());
        let progress = batches
            .iter()
            .find_map(Batch::error)
            .map_or_else(|| format!("{done} of {all} runs done"), ToString::to_string);
        evidence(ui, stage, bottom, (&contenders, target), &progress);
        actions
    }
}

fn evidence(
    ui: &mut Ui,
    stage: &Stage,
    place: Rect,
    (contenders, target): (&[Contender], Option<Target>),
    progress: &str,
) {
    let card = Card::new(ui, stage, place, "The evidence");
    ScrollArea::both().auto_shrink(false).show(&mut card.inside(ui), |ui| {
        Grid::new("evidence").spacing([22.0, 2.0]).show(ui, |ui| {
            for (name, help) in [
                ("setting", "Only what differs is named."),
                ("at the best after the polish", "Runs that ended in a checked equilibrium within 0.01% of the best checked value, with a 95% interval."),
                ("by the swarm alone", "Runs whose swarm got that near before the final polish, with a 95% interval."),
                ("evaluations to get there", "The median count of leader evaluations, over the runs whose swarm got there."),
            ] {
                ui.label(RichText::new(name).small().weak()).on_hover_text(help);
            }
            ui.end_row();
            for (index, (name, trials)) in contenders.iter().enumerate() {
                let summary = Summary::new(trials, target);
                ui.label(heading(name).color(theme::colour(stage.canvas.palette(), Role::Series(index))));
                ui.label(summary.share(summary.polished));
                ui.label(summary.share(summary.by_swarm));
                ui.label(summary.evaluations.map_or("none got there".into(), number::short));
                ui.end_row();
            }
        });
        let Some(target) = target else { return };
        for other in contenders[1..].iter().filter(|(_, trials)| !trials.is_empty()) {
            ui.label(difference(&contenders[0], other, target)).on_hover_text("Wilcoxon's signed-rank test on the swarms alone, paired by seed.");
        }
        ui.label(RichText::new(format!("The best checked value is {}. An unchecked payoff never counts.", number::full(target.value))).small().weak());
    });
    card.finish(progress);
}

/// Whether two contenders differ beyond noise, in a sentence.
fn difference(first: &Contender, second: &Contender, target: Target) -> String {
    let [near, soon] = target.compare(&first.1, &second.1);
    let finding = |(p, is_second): (f64, bool), better: &str, measure: &str| match p < SIGNIFICANCE {
        true => format!(
            "{} {better}, beyond noise (p = {})",
            if is_second { &second.0 } else { &first.0 },
            number::significant(p, 2)
        ),
        false => format!("{measure} is within noise (p = {})", number::significant(p, 2)),
    };
    format!(
        "Against {}: {}; {}.",
        second.0,
        finding(near, "ends nearer the best", "how near they end"),
        finding(soon, "gets there sooner or more often", "how soon they get there")
    )
}

fn every_run(ui: &mut Ui, trials: &[&Trial], leader_variables: usize, target: Option<Target>) {
    const HEIGHT: f32 = 16.0;
    let unit = (ui.available_width() - 10.0) / 100.0;
    let row = |ui: &mut Ui, cells: [RichText; 6]| {
        fixed_row(
            ui,
            cells
                .into_iter()
                .zip([9.0, 11.0, 18.0, 18.0, 16.0, 28.0])
                .map(|(cell, share)| (cell.size(11.5), unit * share)),
        );
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    row(ui, ["seed", "iter.", "swarm", "final", "verdict", "leader's move"].map(|name| RichText::new(name).weak()));
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, HEIGHT, trials.len(), |ui, rows| {
        for trial in &trials[rows] {
            let (outcome, solution) = (&trial.outcome, trial.outcome.solutions.first());
            let verdict = match outcome.checked_value() {
                Some(_) if target.is_some_and(|target| target.is_met_by(trial)) => "✓ best",
                Some(_) => "✓ short",
                None if solution.is_some() => "✗ failed",
                None => "✗ none",
            };
            let cells = [
                outcome.seed.to_string(),
                outcome.iterations.to_string(),
                outcome.swarm_value.map(number::full).unwrap_or_default(),
                solution.map(|solution| number::full(solution.leader_value)).unwrap_or_default(),
                verdict.into(),
                solution.map(|solution| number::tuple(&solution.point()[..leader_variables], 3)).unwrap_or_default(),
            ];
            row(ui, cells.map(RichText::new));
        }
    });
}
