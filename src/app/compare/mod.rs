//! The Compare view: a race, many seeds, a table of games, and sweeps of the settings.

mod contenders;
mod evidence;
mod race;
mod ranking;
mod seeds;
mod sweep;
mod table;

use super::action::Action;
use super::model::lesson::Match;
use super::model::lesson::Show;
use super::stage::Stage;
use super::widgets::named;
use crate::app::widgets::theme;
use crate::figure::Figure;
use contenders::{Against, Contender, chips};
use eframe::egui::{Align, DragValue, Layout, Panel, Ui};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    Race,
    #[default]
    Seeds,
    Table,
    Sweep,
}

/// A whole number of iterations for the default sizes, with newcomers and without.
const USUAL_BUDGET: usize = 3600;

const NO_ONE_GOAL: &str = "Swarms are compared by one payoff, and this game has none: it has no leader, or several. Play it Together, or pick another game.";

/// In a narrower bar the tabs and the opponents take a row each.
const ONE_ROW_WIDTH: f32 = 980.0;

const TABS: [(Tab, &str); 4] = [
    (Tab::Race, "Race"),
    (Tab::Seeds, "Many seeds"),
    (Tab::Table, "Table"),
    (Tab::Sweep, "Sweep"),
];

#[derive(Default)]
pub(crate) struct Compare {
    tab: Tab,
    against: Against,
    /// The leader evaluations that every contender gets, in place of its own limit and stopping rule.
    budget: Option<usize>,
    pub race: race::Race,
    pub seeds: seeds::Seeds,
    pub table: table::TableTab,
    pub sweep: sweep::Sweep,
}

impl Compare {
    /// Whether a race is on show and has done `action` with its own playhead.
    pub fn takes(&mut self, action: &Action) -> bool {
        self.tab == Tab::Race && self.race.obey(action)
    }

    /// How a lesson's step opens what is on show, if one can, and the evaluations that each contender gets.
    pub fn as_step(&self) -> Option<(Show, Option<usize>)> {
        let show = match (self.tab, self.against) {
            (Tab::Race, Against::Rivals) => Show::Compare(Match::Race),
            (Tab::Seeds, Against::Tried) => Show::Seeds,
            (Tab::Seeds, Against::PlainPso) => Show::Compare(Match::Immune),
            (Tab::Seeds, Against::Paper) => Show::Compare(Match::Methods),
            (Tab::Seeds, Against::Rivals) => Show::Compare(Match::Rivals),
            (Tab::Seeds, Against::Cmaes) => Show::Compare(Match::Cmaes),
            _ => return None,
        };
        Some((show, self.budget))
    }

    /// Opens one of the ready comparisons.
    pub fn start(&mut self, kind: Match) {
        self.against = kind.into();
        self.tab = if kind == Match::Race {
            Tab::Race
        } else {
            Tab::Seeds
        };
        self.race.rewind();
    }

    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        if !stage.session.run().game().has_one_goal() {
            let place = ui.available_rect_before_wrap();
            stage.canvas.show(
                ui,
                place,
                "Nothing to compare",
                &Figure::message("", NO_ONE_GOAL),
            );
            return actions;
        }
        let mut contenders = if stage.directs_compare() {
            self.against.contenders(stage)
        } else {
            self.bar(ui, stage, &mut actions)
        };
        if let Some(budget) = self.budget {
            contenders
                .iter_mut()
                .for_each(|contender| contender.recipe.settings.leader_budget = budget);
        }
        actions.extend(match self.tab {
            Tab::Race => self.race.ui(ui, stage, &contenders),
            Tab::Seeds => self.seeds.ui(ui, stage, &contenders),
            Tab::Table => self.table.ui(ui, stage, &contenders),

            Tab::Sweep => self.sweep.ui(ui, stage),
        });
        actions
    }

    /// The tabs and the opponents. Returns the contenders that they leave chosen.
    fn bar(&mut self, ui: &mut Ui, stage: &Stage, actions: &mut Vec<Action>) -> Vec<Contender> {
        let frame = theme::bar(stage.canvas.palette())
            .corner_radius(8)
            .outer_margin(3);
        let bar = Panel::top("compare")
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| {
                self.choices(ui, stage, actions);
                let contenders = self.against.contenders(stage);
                if self.tab != Tab::Sweep {
                    ui.horizontal_wrapped(|ui| chips(ui, stage, &contenders));
                }
                contenders
            });
        bar.inner
    }

    /// Laid out from the right.
    fn budget(&mut self, ui: &mut Ui) {
        if let Some(budget) = &mut self.budget {
            let field = DragValue::new(budget)
                .range(1..=1_000_000)
                .speed(20)
                .update_while_editing(false);
            named(ui.add(field), "Evaluations each");
        }
        let mut is_equal = self.budget.is_some();
        let help = "Every contender makes this many leader evaluations, and restarts if it collapses before.";
        if ui
            .checkbox(&mut is_equal, "Equal evaluations")
            .on_hover_text(help)
            .changed()
        {
            self.budget = is_equal.then_some(USUAL_BUDGET);
        }
    }

    fn opponents(&mut self, ui: &mut Ui) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (against, label) in Against::ALL.into_iter().rev() {
                ui.selectable_value(&mut self.against, against, label);
            }
            ui.weak("against");
            ui.separator();
            self.budget(ui);
        });
    }

    fn choices(&mut self, ui: &mut Ui, stage: &Stage, actions: &mut Vec<Action>) {
        let before = (self.tab, self.against);
        let is_one_row = ui.available_width() >= ONE_ROW_WIDTH;
        ui.horizontal(|ui| {
            for (tab, label) in TABS {
                ui.selectable_value(&mut self.tab, tab, label);
            }
            if is_one_row && self.tab != Tab::Sweep {
                self.opponents(ui);
            }
        });
        if !is_one_row && self.tab != Tab::Sweep {
            ui.horizontal(|ui| self.opponents(ui));
        }
        let is_alone = self.against == Against::Tried && stage.other_settings().is_empty();
        if self.tab != before.0 && matches!(self.tab, Tab::Race | Tab::Table) && is_alone {
            self.against = Against::Rivals;
        }
        if (self.tab, self.against) != before && self.tab == Tab::Race {
            actions.push(Action::Restart);
        }
    }
}
