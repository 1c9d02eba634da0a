//! The score under the sliders.

use super::words::{TEXT, advantage, changes};
use super::{rows, suggestion};
use crate::app::action::Action;
use crate::app::model::tuning::SLOW_RUN;
use crate::app::model::tuning::{Bench, Tune};
use crate::app::stage::Stage;
use crate::app::widgets::{explained, heading, theme};
use crate::figure::Role;
use crate::number;
use crate::run::{Recipe, Scorecard, Target};
use eframe::egui::{Align, Label, Layout, RichText, Sense, Stroke, Ui, vec2};

const HELP: &str = "Seeds 1 to 12 run off screen with these settings. A filled dot is a swarm that came within 0.1% of the \
    best known value by itself, before any polish. The evaluations are the leader's, and the median of those that got there.";
const TEST: &str = "Wilcoxon's signed-rank test, seed by seed, of how near the swarm ends and then of how soon it gets there, at 5%.";
/// The lines keep their room while they are empty, so that nothing below them jumps.
const LINE: f32 = 15.0;

pub(crate) fn ui(ui: &mut Ui, stage: &Stage) -> Vec<Action> {
    let recipe = stage.session.recipe();
    let Some(bench) = stage.tuning().and_then(|tuning| tuning.bench.as_ref()) else {
        return Vec::new();
    };
    let mut actions = Vec::new();
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.spacing_mut().button_padding.y = 1.0;
        actions.extend(score(ui, stage, bench, &recipe));
        ui.horizontal(|ui| {
            if ui
                .button("Next seed")
                .on_hover_text("The same settings, with other luck")
                .clicked()
            {
                actions.push(Action::Seed(recipe.seed.wrapping_add(1)));
            }
            actions.extend(suggestion::button(ui, bench, &recipe));
        });
        actions.extend(suggestion::answer(ui, bench, &recipe));
        actions.extend(rows::ui(ui, stage, bench, &recipe));
    });
    actions
}

fn line(ui: &mut Ui, text: RichText, help: &str) {
    let size = vec2(ui.available_width(), LINE);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_size(size);
        explained(
            ui.add(
                Label::new(text.size(TEXT))
                    .truncate()
                    .show_tooltip_when_elided(false),
            ),
            help,
        );
    });
}

fn score(ui: &mut Ui, stage: &Stage, bench: &Bench, recipe: &Recipe) -> Option<Action> {
    let whole = bench.history.card(recipe.settings);
    let card = whole.or(bench.seeds.as_ref().map(|seeds| &seeds.card));
    ui.horizontal(|ui| {
        explained(ui.label(heading("Score")), HELP);
        dots(ui, stage, card.zip(bench.target));
    });
    let is_slow = bench.asks_first(recipe.settings);
    match (whole.zip(bench.target), &bench.seeds) {
        (Some((card, target)), _) => {
            line(ui, summary(card, target).into(), HELP);
            let (words, help) = comparison(stage, bench, recipe, card, target);
            line(ui, words, &help);
        }
        (None, None) if is_slow && stage.session.error().is_none() => return offer(ui, bench),
        (None, Some(_)) if bench.seconds.is_none_or(|seconds| seconds > SLOW_RUN) => {
            let cancel = ui.button("Stop the seeds");
            ui.add_space(2.0 * LINE + 2.0 - cancel.rect.height());
            return cancel.clicked().then_some(Action::Tune(Tune::Cancel));
        }
        (None, seeds) => {
            let has_no_target = stage.solved().is_some() && bench.target.is_none();
            let words = match seeds {
                Some(_) if has_no_target => "No best value is known to score by.",
                Some(_) => "Running 12 seeds…",
                None => "",
            };
            line(ui, RichText::new(words).weak(), HELP);
            line(ui, "".into(), HELP);
        }
    }
    None
}

fn offer(ui: &mut Ui, bench: &Bench) -> Option<Action> {
    let wait = bench
        .seconds
        .map(|seconds| seconds * Scorecard::SEEDS as f64);
    let wait = wait.map_or("It may take minutes.".into(), |it| {
        format!("It may take {} s.", number::significant(it.ceil(), 2))
    });
    let is_asked = ui.button("Score these settings").clicked();
    line(ui, RichText::new(wait).weak(), HELP);
    is_asked.then_some(Action::Tune(Tune::Score))
}

/// One for each seed: filled if it got there, a ring if not, and a speck until it is in.
fn dots(ui: &mut Ui, stage: &Stage, scored: Option<(&Scorecard, Target)>) {
    let (place, _) = ui.allocate_exact_size(vec2(ui.available_width(), LINE), Sense::hover());
    let colour = |role| theme::colour(stage.canvas.palette(), role);
    let step = place.width() / Scorecard::SEEDS as f32;
    for seed in 0..Scorecard::SEEDS {
        let centre = place.left_center() + vec2(step * (seed as f32 + 0.5), 0.0);
        let arrival = scored.and_then(|(card, target)| Some(target.arrival(*card.0.get(seed)?)));
        match arrival {
            Some(Some(_)) => ui.painter().circle_filled(centre, 4.5, colour(Role::Best)),
            Some(None) => {
                ui.painter()
                    .circle_stroke(centre, 4.0, Stroke::new(1.2, colour(Role::Faint)))
            }
            None => ui.painter().circle_filled(centre, 1.2, colour(Role::Faint)),
        };
    }
}

fn summary(card: &Scorecard, target: Target) -> String {
    let middle = card.middle(target).and_then(|finish| finish.value);
    match (card.evaluations(target), middle) {
        (Some(evaluations), _) => format!(
            "{} get there, in {evaluations:.0} evaluations",
            card.successes(target)
        ),
        (None, Some(value)) => format!("None gets there; median {}", number::significant(value, 4)),
        (None, None) => "None gets there; most fail the check".into(),
    }
}

/// The word on these settings against those before, and its grounds.
fn comparison(
    stage: &Stage,
    bench: &Bench,
    recipe: &Recipe,
    card: &Scorecard,
    target: Target,
) -> (RichText, String) {
    let Some((before, theirs)) = bench
        .history
        .before()
        .filter(|(before, _)| *before != recipe.settings)
    else {
        return (
            RichText::new("Move a slider to compare.").weak(),
            TEST.into(),
        );
    };
    let before = changes(before, recipe.settings, recipe);
    let (words, role, grounds) = match card.against(theirs, target) {
        Some(it) if it.is_better => (
            "Better than before",
            Role::Good,
            format!("Now the swarm {}.", advantage(it)),
        ),
        Some(it) => (
            "Worse than before",
            Role::Bad,
            format!("There the swarm {}.", advantage(it)),
        ),
        None => (
            "No clear difference from before",
            Role::Text,
            "Twelve seeds cannot tell them apart.".into(),
        ),
    };
    let words = RichText::new(words)
        .font(theme::heavy(TEXT))
        .color(theme::text_colour(stage.canvas.palette(), role));
    (words, format!("Before was {before}. {grounds}\n\n{TEST}"))
}
