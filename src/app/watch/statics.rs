//! The panel that plots the equilibrium against a constant.

use crate::app::action::{Action, Purpose};
use crate::app::canvas::Manner;
use crate::app::model::lesson::Plotted;
use crate::app::model::picks::Pick;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{choice, named};
use crate::figure::{self, Figure, Labels, Mark, Role};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::run::{Quantity, Recipe, Statics, Task};
use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{DragValue, Grid, PopupCloseBehavior, TextEdit, Ui};

const NAME: &str = "Plot against a constant";
/// A list of more would be too long to pick from.
const MOST_CHOICES: usize = 200;

/// Which constant is varied, and how.
#[derive(Clone, PartialEq)]
struct Span {
    constant: String,
    ends: [f64; 2],
    count: usize,
}

#[derive(Default)]
pub(crate) struct StaticsPanel {
    pub(super) task: Task<Statics>,
    span: Option<Span>,
    /// What is solved. It is kept while only the varied constant's own slider, or the order, changes.
    recipe: Option<Recipe>,
    quantity: Option<Quantity>,
    labels: Labels,
    /// What a lesson's step asks for, until the panel is first drawn.
    asked: Option<Plotted>,
}

/// Whether two recipes give the same curves against `constant`.
fn is_same_but_for(constant: &str, a: &Recipe, b: &Recipe) -> bool {
    let [first, second] = [a, b].map(|recipe| recipe.game.game.spec());
    let is_other = |(name, _): &&(String, f64)| name != constant;
    let others = first.constants.iter().filter(is_other);
    (a.settings, a.seed, &first.name) == (b.settings, b.seed, &second.name)
        && (&first.players, first.leaders) == (&second.players, second.leaders)
        && first.definitions == second.definitions
        && others.eq(second.constants.iter().filter(is_other))
}

impl StaticsPanel {
    /// Sets the plot up as a lesson's step has it.
    pub fn plot(&mut self, plotted: Option<Plotted>) {
        self.asked = plotted;
    }

    /// The constant and the rest of the plot's set-up, if it has been drawn of `game`.
    pub fn plotted(&self, game: &Game) -> Option<(String, Plotted)> {
        let Span {
            constant,
            ends,
            count,
        } = self.span.clone()?;
        game.spec().constants.value_of(&constant)?;
        let quantity = self
            .quantity
            .as_ref()
            .filter(|it| Quantity::all(game).contains(it));
        let plotted = Plotted {
            quantity: quantity.map(|it| it.name().into()),
            range: Some(ends),
            values: Some(count),
            labels: self.labels.clone(),
        };
        Some((constant, plotted))
    }

    /// The span of the constant that the viewer chose, or else of the first.
    fn span(&mut self, stage: &Stage, game: &Game) -> Option<Span> {
        let mut all = game.spec().constants.iter();
        let chosen = all
            .clone()
            .find(|(name, _)| Some(name) == stage.picks.swept.as_ref());
        let (constant, value) = chosen.or(all.next())?;
        if self
            .span
            .as_ref()
            .is_none_or(|span| span.constant != *constant)
        {
            let written = stage.session.original.spec().constants.value_of(constant);
            self.labels = Labels::default();
            self.recipe = None;
            self.span = Some(Span {
                constant: constant.clone(),
                ends: Statics::usual_ends(written.unwrap_or(*value), game.is_count(constant)),
                count: Statics::USUAL_VALUES,
            });
        }
        if let Some((span, asked)) = self.span.as_mut().zip(self.asked.take()) {
            span.ends = asked.range.unwrap_or(span.ends);
            span.count = asked.values.unwrap_or(span.count);
            self.quantity = asked.quantity.and_then(|name| Quantity::named(&name, game));
            self.labels = asked.labels;
        }
        self.span.clone()
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let now = stage.session.recipe();
        let game = &now.game.game;
        let Some(span) = self.span(stage, game) else {
            return Vec::new();
        };
        self.recipe
            .take_if(|kept| !is_same_but_for(&span.constant, kept, &now));
        let job = Statics {
            recipe: self.recipe.get_or_insert_with(|| now.clone()).clone(),
            constant: span.constant.clone(),
            values: Statics::spaced(span.ends, span.count, game.is_count(&span.constant)),
            orders: game.orders().to_vec(),
        };
        let rows = self.task.request(job, &stage.wake);
        let Some((rows, job)) = rows.zip(self.task.answered().cloned()) else {
            stage
                .canvas
                .show(ui, card.body, NAME, &Figure::message("", "solving…"));
            return Vec::new();
        };
        let quantities = Quantity::all(game);
        let usual = Quantity::usual(game);
        let quantity = self
            .quantity
            .take()
            .filter(|it| quantities.contains(it))
            .unwrap_or(usual);
        let figure = figure::statics(&job, &rows, &quantity, &self.labels);
        self.quantity = Some(quantity.clone());

        // The slider's place is no part of the figure that is exported.
        let mut marked = figure.clone();
        if let Some(value) = game.spec().constants.value_of(&job.constant) {
            let ends = marked.y.range.map(|y| [value, y]);
            marked
                .marks
                .insert(0, Mark::dashes(ends.to_vec(), Role::Accent, 1.2));
        }
        let shown = stage
            .canvas
            .show_as(ui, card.body, NAME, &marked, Manner::of(card.is_small));
        let mut actions = Vec::from_iter(card.offer(|| vec![shown.cropped(figure)]));
        if card.is_small {
            return actions;
        }
        let is_whole = rows.len() == job.size();
        if !is_whole {
            card.detail = format!("{} of {} runs", rows.len(), job.size());
        }
        let ui = &mut card.controls;
        ui.spacing_mut().button_padding.y = 1.0;
        let help = "Every move, payoff and definition at each value, as LaTeX, Markdown or CSV";
        let table = ui.add_enabled_ui(is_whole, |ui| ui.button("Table…").on_hover_text(help));
        if table.inner.clicked() {
            actions.push(Action::Ask(Purpose::Statics(Box::new(job), rows)));
        }
        let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Range and labels")
            .config(stays_open)
            .ui(ui, |ui| self.form(ui));
        let mut constant = span.constant;
        let names = game.spec().constants.iter().take(MOST_CHOICES);
        let names = names.map(|(name, _)| (name.clone(), format!("against {}", pretty_name(name))));
        if choice(ui, "Constant varied", &mut constant, names) {
            actions.push(Action::Pick(Pick::Sweep(constant)));
        }
        let options = quantities.into_iter().take(MOST_CHOICES);
        let options = options.map(|it| (Some(it.clone()), it.label()));
        if choice(ui, "Quantity plotted", &mut self.quantity, options) {
            self.labels.up.clear();
        }
        actions
    }

    fn form(&mut self, ui: &mut Ui) {
        let Some(span) = &mut self.span else { return };
        Grid::new("range and labels").show(ui, |ui| {
            let speed = (span.ends[1] - span.ends[0]).abs().max(f64::MIN_POSITIVE) / 200.0;
            for (name, end) in ["From", "To"].into_iter().zip(&mut span.ends) {
                ui.label(name);
                let field = DragValue::new(end).speed(speed).range(-1e300..=1e300);
                named(
                    ui.add(field.update_while_editing(false)),
                    &format!("{name} value"),
                );
                ui.end_row();
            }
            ui.label("Values");
            let field = DragValue::new(&mut span.count).range(2..=Statics::MOST_VALUES);
            named(
                ui.add(field.update_while_editing(false)),
                "Number of values",
            );
            ui.end_row();
            let Labels { title, across, up } = &mut self.labels;
            for (name, text) in [("Title", title), ("Across", across), ("Up", up)] {
                ui.label(name);
                let field = TextEdit::singleline(text).hint_text("as usual");
                named(ui.add_sized([240.0, 20.0], field), &format!("{name} label"));
                ui.end_row();
            }
        });
    }
}
