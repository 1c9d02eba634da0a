//! The Compare view: many seeds, two settings side by side, and sweeps.

mod contenders;
mod duel;
mod seeds;
mod sweep;

use super::action::{Action, Match};
use super::playback::Mode;
use super::stage::Stage;
use super::theme;
use super::widgets::{Icon, icon_button};
use crate::figure::Role;
use crate::game::{Method, Settings};
use crate::run::{Recipe, Run};
use contenders::contenders;
use eframe::egui::{Align, Layout, Panel, RichText, Ui};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Seeds,
    Duel,
    Sweep,
}

#[derive(Default)]
pub(super) struct Compare {
    tab: Tab,
    pub seeds: seeds::Seeds,
    duel: duel::Duel,
    pub sweep: sweep::Sweep,
}

impl Compare {
    pub fn has_timeline(&self) -> bool {
        self.tab == Tab::Duel
    }

    /// Sets up one of the ready comparisons in place of the pins.
    pub fn start(&mut self, kind: Match, stage: &Stage) -> Vec<Action> {
        let recipe = stage.session.recipe();
        let now = recipe.settings;
        let (own, other) = match kind {
            Match::Immune => {
                let newcomers = if now.newcomers == 0 { Settings::default().newcomers } else { now.newcomers };
                (Settings { newcomers, ..now }, Settings { newcomers: 0, ..now })
            }
            Match::Methods => (Settings { method: Method::Refined, ..now }, Settings { method: Method::Paper, ..now }),
        };
        if self.tab == Tab::Sweep {
            self.tab = Tab::Seeds;
        }
        let unpinned = stage.pins.runs.iter().map(|_| Action::Unpin(0));
        let rival = Run::new(Recipe { settings: other, ..recipe.clone() });
        unpinned.chain([Action::Pin(Box::new(rival)), Action::Play(Recipe { settings: own, ..recipe })]).collect()
    }

    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = Vec::new();
        // With no timeline on show, a slider must start a whole new run and not branch one that cannot be seen.
        let is_unfinished = stage.session.sight().is_some_and(|sight| sight.outcome.is_none());
        if !self.has_timeline()
            && is_unfinished
            && stage.session.playback.mode != Mode::Following
            && stage.session.error().is_none()
        {
            actions.push(Action::SkipToEnd);
        }
        let frame = theme::bar(stage.canvas.palette()).corner_radius(8).outer_margin(3);
        Panel::top("compare").frame(frame).show_separator_line(false).show(ui, |ui| {
            ui.horizontal(|ui| self.choices(ui, &mut actions));
            if self.tab != Tab::Sweep {
                ui.horizontal_wrapped(|ui| chips(ui, stage, &mut actions));
            }
        });
        actions.extend(match self.tab {
            Tab::Seeds => self.seeds.ui(ui, stage),
            Tab::Duel => self.duel.ui(ui, stage),
            Tab::Sweep => self.sweep.ui(ui, stage),
        });
        actions
    }

    fn choices(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        for (tab, label) in [(Tab::Seeds, "Many seeds"), (Tab::Duel, "Side by side"), (Tab::Sweep, "Sweep")] {
            if ui.selectable_value(&mut self.tab, tab, label).changed() && tab == Tab::Duel {
                actions.push(Action::Restart);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (kind, label) in
                [(Match::Methods, "Paper against Refined"), (Match::Immune, "Immune against plain PSO")]
            {
                if ui.button(label).clicked() {
                    actions.push(Action::Compare(kind));
                }
            }
        });
    }
}

/// The contenders by colour and name.
fn chips(ui: &mut Ui, stage: &Stage, actions: &mut Vec<Action>) {
    for (index, (name, _)) in contenders(stage).into_iter().enumerate() {
        ui.label(RichText::new("●").color(theme::colour(stage.canvas.palette(), Role::Series(index))));
        ui.label(if index == 0 { format!("{name} (the sliders)") } else { name.clone() });
        if index > 0 && icon_button(ui, Icon::Remove, &format!("Unpin {name}"), "").clicked() {
            actions.push(Action::Unpin(index - 1));
        }
        ui.add_space(8.0);
    }
    if ui.button("Pin these settings").clicked() {
        actions.push(Action::Pin(Box::new(Run::new(stage.session.recipe()))));
    }
    if stage.pins.runs.is_empty() {
        ui.weak("Pin them, then move a slider to compare.");
    }
}
