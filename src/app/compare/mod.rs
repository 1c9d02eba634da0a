//! The Compare view: many seeds, two settings side by side, and sweeps.

mod duel;
mod seeds;
mod sweep;

use super::widgets::{Icon, icon_button};
use super::{Stage, pins, theme};
use crate::figure::Role;
use crate::game::{Method, Settings};
use crate::run::{Recipe, Run};
use eframe::egui::{Align, Layout, Panel, RichText, Ui};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tab {
    #[default]
    Seeds,
    Duel,
    Sweep,
}

/// A comparison that takes one click.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
pub(super) enum Match {
    Immune,
    Methods,
}

#[derive(Default)]
pub(super) struct Compare {
    tab: Tab,
    pub seeds: seeds::Seeds,
    duel: duel::Duel,
    pub sweep: sweep::Sweep,
}

/// The settings being compared, the sliders' first and then each pin's, all on the present game and seed.
fn contenders(stage: &Stage) -> Vec<(String, Recipe)> {
    let own = stage.session.recipe();
    let pinned = stage
        .pins
        .runs
        .iter()
        .map(|pinned| Recipe { settings: pinned.run.recipe.settings_after(usize::MAX), ..own.clone() });
    let recipes: Vec<Recipe> = std::iter::once(own.clone()).chain(pinned).collect();
    pins::names(&recipes).into_iter().zip(recipes).collect()
}

impl Compare {
    pub fn has_timeline(&self) -> bool {
        self.tab == Tab::Duel
    }

    /// Sets up one of the ready comparisons in place of the pins.
    pub fn start(&mut self, stage: &mut Stage, kind: Match) {
        let recipe = stage.session.recipe();
        let now = recipe.settings;
        let (own, other) = match kind {
            Match::Immune => {
                let newcomers = if now.newcomers == 0 { Settings::default().newcomers } else { now.newcomers };
                (Settings { newcomers, ..now }, Settings { newcomers: 0, ..now })
            }
            Match::Methods => (Settings { method: Method::Refined, ..now }, Settings { method: Method::Paper, ..now }),
        };
        stage.pins.runs.clear();
        stage.pins.pin(Run::new(Recipe { settings: other, ..recipe.clone() }), &stage.wake);
        stage.session.play(Recipe { settings: own, ..recipe });
        if self.tab == Tab::Sweep {
            self.tab = Tab::Seeds;
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, stage: &mut Stage) {
        // With no timeline on show, a slider must start a whole new run and not branch one that cannot be seen.
        if !self.has_timeline() && stage.session.sight().is_some_and(|sight| sight.outcome.is_none()) {
            stage.session.playback.mode = super::playback::Mode::Following;
        }
        let frame = theme::bar(stage.canvas.palette()).corner_radius(8).outer_margin(3);
        Panel::top("compare").frame(frame).show_separator_line(false).show(ui, |ui| {
            ui.horizontal(|ui| self.choices(ui, stage));
            if self.tab != Tab::Sweep {
                ui.horizontal_wrapped(|ui| chips(ui, stage));
            }
        });
        match self.tab {
            Tab::Seeds => self.seeds.ui(ui, stage),
            Tab::Duel => self.duel.ui(ui, stage),
            Tab::Sweep => self.sweep.ui(ui, stage),
        }
    }

    fn choices(&mut self, ui: &mut Ui, stage: &mut Stage) {
        for (tab, label) in [(Tab::Seeds, "Many seeds"), (Tab::Duel, "Side by side"), (Tab::Sweep, "Sweep")] {
            if ui.selectable_value(&mut self.tab, tab, label).changed() && tab == Tab::Duel {
                stage.session.restart();
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (kind, label) in
                [(Match::Methods, "Paper against Refined"), (Match::Immune, "Immune against plain PSO")]
            {
                if ui.button(label).clicked() {
                    self.start(stage, kind);
                }
            }
        });
    }
}

/// The contenders by colour and name.
fn chips(ui: &mut Ui, stage: &mut Stage) {
    let mut removed = None;
    for (index, (name, _)) in contenders(stage).into_iter().enumerate() {
        ui.label(RichText::new("●").color(theme::colour(stage.canvas.palette(), Role::Series(index))));
        ui.label(if index == 0 { format!("{name} (the sliders)") } else { name.clone() });
        if index > 0 && icon_button(ui, Icon::Remove, &format!("Unpin {name}"), "").clicked() {
            removed = Some(index - 1);
        }
        ui.add_space(8.0);
    }
    if let Some(index) = removed {
        stage.pins.runs.remove(index);
    }
    if ui.button("Pin these settings").clicked() {
        stage.pins.pin(Run::new(stage.session.recipe()), &stage.wake);
    }
    if stage.pins.runs.is_empty() {
        ui.weak("Pin them, then move a slider to compare.");
    }
}
