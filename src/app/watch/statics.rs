//! The panel that plots the equilibrium against a constant, or maps it against two.

use crate::app::action::{Action, Purpose};
use crate::app::canvas::Manner;
use crate::app::model::lesson::{Plotted, Span};
use crate::app::model::picks::Pick;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::{choice, named};
use crate::figure::{self, Figure, Labels, Mark, Marker, Role};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::run::{Quantity, Recipe, Statics, Task, Varied};
use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{DragValue, Grid, PopupCloseBehavior, TextEdit, Ui};

const NAME: &str = "Plot against a constant";
/// A list of more would be too long to pick from.
const MOST_CHOICES: usize = 200;

#[derive(Default)]
pub(crate) struct StaticsPanel {
    pub(super) task: Task<Statics>,
    span: Option<Span>,
    /// With one, the plot is a map.
    second: Option<Span>,
    /// What is solved. It is kept while only the varied constants' own sliders, or the order, change.
    recipe: Option<Recipe>,
    quantity: Option<Quantity>,
    labels: Labels,
    /// What a lesson's step asks for, until the panel is first drawn.
    asked: Option<Plotted>,
}

/// Whether two recipes give the same plot against the constants of `spans`.
fn is_same_but_for(spans: &[&Span], a: &Recipe, b: &Recipe) -> bool {
    let [first, second] = [a, b].map(|recipe| recipe.game.game.spec());
    let is_other = |(name, _): &&(String, f64)| spans.iter().all(|span| span.constant != *name);
    let others = first.constants.iter().filter(is_other);
    (a.settings, a.seed, &first.name) == (b.settings, b.seed, &second.name)
        && (&first.players, first.leaders) == (&second.players, second.leaders)
        && first.definitions == second.definitions
        && others.eq(second.constants.iter().filter(is_other))
}

/// Around the value that `constant` was written with.
fn usual_span(constant: &str, values: usize, stage: &Stage, game: &Game) -> Option<Span> {
    let written = stage.session.original.spec().constants.value_of(constant);
    let value = written.or(game.spec().constants.value_of(constant))?;
    Some(Span {
        constant: constant.into(),
        range: Statics::usual_ends(value, game.is_count(constant)),
        values,
    })
}

/// Where the sliders stand, which is no part of the figure that is exported.
fn mark_sliders(figure: &mut Figure, job: &Statics, game: &Game) {
    let constants = &game.spec().constants;
    let at: Option<Vec<f64>> = job
        .varied()
        .map(|it| constants.value_of(&it.constant))
        .collect();
    match at.as_deref() {
        Some(&[x]) => {
            let ends = figure.y.range.map(|y| [x, y]);
            figure
                .marks
                .insert(0, Mark::dashes(ends.to_vec(), Role::Accent, 1.2));
        }
        Some(&[x, y]) => figure
            .marks
            .push(Mark::dot([x, y], Marker::Ring, Role::Best)),
        _ => {}
    }
}

impl StaticsPanel {
    /// Sets the plot up as a lesson's step has it.
    pub fn plot(&mut self, plotted: Option<Plotted>) {
        self.asked = plotted;
    }

    #[cfg(test)]
    pub fn answered(&self) -> Option<&Statics> {
        self.task.answered()
    }

    /// The constant and the rest of the plot's set-up, if it has been drawn of `game`.
    pub fn plotted(&self, game: &Game) -> Option<(String, Plotted)> {
        let is_of_game = |span: &Span| game.spec().constants.value_of(&span.constant).is_some();
        let span = self.span.clone().filter(is_of_game)?;
        let quantity = self
            .quantity
            .as_ref()
            .filter(|it| Quantity::all(game).contains(it));
        let plotted = Plotted {
            quantity: quantity.map(|it| it.name().into()),
            range: Some(span.range),
            values: Some(span.values),
            second: self.second.clone().filter(is_of_game),
            labels: self.labels.clone(),
        };
        Some((span.constant, plotted))
    }

    /// Follows the constant that the viewer chose, or else the first.
    fn follow(&mut self, stage: &Stage, game: &Game) {
        let constants = &game.spec().constants;
        let mut names = constants.iter().map(|(name, _)| name);
        let chosen = names
            .clone()
            .find(|name| Some(*name) == stage.picks.swept.as_ref());
        let constant = chosen.or(names.next());
        if self.span.as_ref().map(|span| &span.constant) != constant {
            self.labels = Labels::default();
            self.recipe = None;
            self.span = constant.and_then(|it| usual_span(it, self.usual_values(), stage, game));
        }
        if let Some((span, asked)) = self.span.as_mut().zip(self.asked.take()) {
            span.range = asked.range.unwrap_or(span.range);
            span.values = asked.values.unwrap_or(span.values);
            self.second = asked.second;
            self.quantity = asked.quantity.and_then(|name| Quantity::named(&name, game));
            self.labels = asked.labels;
        }
        let is_void = |it: &mut Span| {
            Some(&it.constant) == constant || constants.value_of(&it.constant).is_none()
        };
        self.second.take_if(is_void);
    }

    fn usual_values(&self) -> usize {
        match self.second {
            None => Statics::USUAL_VALUES,
            Some(_) => Statics::USUAL_IN_MAP,
        }
    }

    fn most_values(&self) -> usize {
        match self.second {
            None => Statics::MOST_VALUES,
            Some(_) => Statics::MOST_IN_MAP,
        }
    }

    fn job(&mut self, now: &Recipe) -> Option<Statics> {
        let game = &now.game.game;
        let most = self.most_values();
        let spans: Vec<&Span> = self.span.iter().chain(&self.second).collect();
        self.recipe
            .take_if(|kept| !is_same_but_for(&spans, kept, now));
        let varied = |span: &Span| Varied {
            constant: span.constant.clone(),
            values: Statics::spaced(
                span.range,
                span.values.min(most),
                game.is_count(&span.constant),
            ),
        };
        Some(Statics {
            first: varied(self.span.as_ref()?),
            second: self.second.as_ref().map(varied),
            recipe: self.recipe.get_or_insert_with(|| now.clone()).clone(),
            orders: match self.second {
                None => game.orders().to_vec(),
                Some(_) => vec![game.order_in_effect()],
            },
        })
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let now = stage.session.recipe();
        let game = &now.game.game;
        self.follow(stage, game);
        self.quantity
            .take_if(|it| !Quantity::all(game).contains(it));
        let quantity = self
            .quantity
            .get_or_insert_with(|| Quantity::usual(game))
            .clone();
        let mut actions = Vec::new();
        if !card.is_small {
            // They wrap in a narrow panel, for which the heading has no room.
            let row = card
                .inside(ui)
                .horizontal_wrapped(|ui| self.choices(ui, stage, game));
            card.body.min.y = row.response.rect.bottom() + 2.0;
            actions.extend(row.inner);
        }
        let Some(job) = self.job(&now) else {
            return actions;
        };
        let rows = self.task.request(job, &stage.wake);
        let Some((rows, job)) = rows.zip(self.task.answered().cloned()) else {
            stage
                .canvas
                .show(ui, card.body, NAME, &Figure::message("", "solving…"));
            return actions;
        };
        let mut figures = figure::statics(&job, &rows, &quantity, &self.labels);
        let figure = figures.pop().unwrap_or_default();
        let mut marked = figure.clone();
        mark_sliders(&mut marked, &job, game);
        let shown = stage
            .canvas
            .show_as(ui, card.body, NAME, &marked, Manner::of(card.is_small));
        actions.extend(card.offer(|| vec![shown.cropped(figure)]));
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
        actions
    }

    /// What is plotted, and against which constants.
    fn choices(&mut self, ui: &mut Ui, stage: &Stage, game: &Game) -> Option<Action> {
        let mut constant = self.span.as_ref()?.constant.clone();
        ui.spacing_mut().button_padding.y = 1.0;
        let options = Quantity::all(game).into_iter().take(MOST_CHOICES);
        let options = options.map(|it| (Some(it.clone()), it.label()));
        if choice(ui, "Quantity plotted", &mut self.quantity, options) && self.second.is_none() {
            self.labels.up.clear();
        }
        let names = game.spec().constants.iter().take(MOST_CHOICES);
        let names = names.map(|(name, _)| name);
        let options = names
            .clone()
            .map(|name| (name.clone(), format!("against {}", pretty_name(name))));
        let is_changed = choice(ui, "Constant varied", &mut constant, options);
        let others = names.filter(|name| **name != constant);
        let others = others.map(|name| (Some(name.clone()), format!("and {}", pretty_name(name))));
        let options: Vec<_> = [(None, "alone".into())].into_iter().chain(others).collect();
        let mut second = self.second.as_ref().map(|span| span.constant.clone());
        if options.len() > 1 && choice(ui, "Second constant", &mut second, options) {
            self.choose_second(second, stage, game);
        }
        is_changed.then_some(Action::Pick(Pick::Sweep(constant)))
    }

    fn choose_second(&mut self, constant: Option<String>, stage: &Stage, game: &Game) {
        let was_usual = self.usual_values();
        self.second = constant.and_then(|it| usual_span(&it, Statics::USUAL_IN_MAP, stage, game));
        self.labels.up.clear();
        let (usual, most) = (self.usual_values(), self.most_values());
        if let Some(span) = &mut self.span {
            span.values = if span.values == was_usual {
                usual
            } else {
                span.values.min(most)
            };
        }
    }

    fn form(&mut self, ui: &mut Ui) {
        let most = self.most_values();
        let is_map = self.second.is_some();
        Grid::new("range and labels").show(ui, |ui| {
            for span in self.span.iter_mut().chain(&mut self.second) {
                let of = match is_map {
                    true => format!(" of {}", pretty_name(&span.constant)),
                    false => String::new(),
                };
                span_rows(ui, span, &of, most);
            }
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

/// `of` tells its fields from another span's.
fn span_rows(ui: &mut Ui, span: &mut Span, of: &str, most: usize) {
    ui.label(format!("Range{of}"));
    ui.horizontal(|ui| {
        let speed = (span.range[1] - span.range[0]).abs().max(f64::MIN_POSITIVE) / 200.0;
        for (name, end) in ["From", "To"].into_iter().zip(&mut span.range) {
            ui.label(name.to_lowercase());
            let field = DragValue::new(end).speed(speed).range(-1e300..=1e300);
            named(
                ui.add(field.update_while_editing(false)),
                &format!("{name} value{of}"),
            );
        }
    });
    ui.end_row();
    ui.label(format!("Values{of}"));
    let field = DragValue::new(&mut span.values).range(2..=most);
    named(
        ui.add(field.update_while_editing(false)),
        &format!("Number of values{of}"),
    );
    ui.end_row();
}
