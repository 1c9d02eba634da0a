//! The paper's Tables 1 to 4 and Figure 3, with fresh runs beside the published ones.

use super::action::Action;
use super::model::lesson::caption::{Caption, Cue};
use super::model::lesson::{Bookmark, Lesson, Show, Step, StepGame};
use super::model::picks::panes::Pane;
use super::stage::Stage;
use super::widgets::card::Card;
use super::widgets::{heading, theme};
use crate::export::reproduction::{Line, Sheet, preface, sheets};
use crate::figure::{Role, off_line_of_both};
use crate::game::Settings;
use crate::run::{Reproducing, Task};
use crate::solver::Verdict;
use eframe::egui::{Button, Grid, Label, RichText, ScrollArea, Ui};
use std::sync::Arc;

pub(crate) const TITLE: &str = "The paper, side by side";
const TABS: [&str; 5] = ["Table 1", "Table 2", "Table 3", "Table 4", "Figure 3"];
const CELL_TEXT: f32 = 12.5;
const LEAST_REMARK: f32 = 260.0;
const SCROLL_BAR: f32 = 16.0;

#[derive(Default)]
pub(crate) struct PaperPage {
    pub task: Task<Reproducing>,
    tab: usize,
}

impl PaperPage {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut card = Card::new(ui, stage, ui.available_rect_before_wrap(), TITLE);
        card.controls.spacing_mut().button_padding.y = 1.0;
        let mut actions = Vec::new();
        let Some(reproduction) = self.task.request(Reproducing, &stage.wake) else {
            card.finish(
                self.task
                    .error
                    .as_deref()
                    .unwrap_or("checking the published rows…"),
            );
            return actions;
        };
        let sheets = sheets(&reproduction);
        let figures = off_line_of_both(&reproduction.examples[0]);
        let sheet = sheets.get(self.tab);
        for (tab, name) in TABS.into_iter().enumerate().rev() {
            card.controls.selectable_value(&mut self.tab, tab, name);
        }
        let inside = &mut card.inside(ui);
        inside.label(RichText::new(preface()).weak());
        match sheet {
            Some(sheet) => actions.extend(table(inside, stage, sheet)),
            None => {
                inside.label(heading("Figure 3: Example 1").size(15.0));
                let room = inside.available_rect_before_wrap();
                let places = <[_; 2]>::from(room.split_left_right_at_fraction(0.5));
                for (figure, place) in figures.iter().zip(places) {
                    let mut noted = figure.clone();
                    noted.note.clone_from(&figure.title);
                    stage
                        .canvas
                        .show(inside, place.shrink(6.0), &figure.title, &noted);
                }
                actions.extend(card.offer(|| figures.to_vec()));
            }
        }
        let (done, all) = reproduction.progress();
        card.finish(&match done < all {
            true => format!("{done} of {all} runs are done"),
            false => "click a run to watch it".into(),
        });
        actions
    }
}

fn table(ui: &mut Ui, stage: &Stage, sheet: &Sheet) -> Option<Action> {
    let mut action = None;
    ui.label(heading(&sheet.title).size(15.0));
    for note in &sheet.notes {
        ui.label(note);
    }
    ui.add_space(4.0);
    ui.spacing_mut().button_padding.y = 0.0;
    ui.spacing_mut().interact_size.y = 15.0;
    let scrolled = ScrollArea::both().id_salt(&sheet.title).auto_shrink(false);
    scrolled.show(ui, |ui| {
        let grid = Grid::new(&sheet.title)
            .striped(true)
            .min_col_width(10.0)
            .spacing([12.0, 2.0]);
        grid.show(ui, |ui| {
            // The source and the run's number share a cell, which is a button where there is a run to watch.
            for name in ["Run"].iter().chain(&sheet.header[2..]).chain(&["Remark"]) {
                ui.label(heading(name.replace("' ", "'\n")).size(CELL_TEXT));
            }
            ui.end_row();
            for line in &sheet.lines {
                if row(ui, stage, line) {
                    action = watch(sheet, line).map(Action::Teach);
                }
                ui.end_row();
            }
        });
    });
    action
}

/// True if its run was clicked.
fn row(ui: &mut Ui, stage: &Stage, line: &Line) -> bool {
    let text = |words: &str| RichText::new(words).size(CELL_TEXT);
    let [source, number, figures @ .., check] = &line.cells[..] else {
        return false;
    };
    let name = text(&format!("{source} {number}"));
    let is_clicked = match line.attempt.method {
        Some(_) => ui
            .add(Button::new(name))
            .on_hover_text("Watch this run")
            .clicked(),
        None => ui.label(name).clicked(),
    };
    for figure in figures {
        ui.label(text(figure));
    }
    let role = match line.attempt.verdict {
        Verdict::Equilibrium => Role::Good,
        _ => Role::Bad,
    };
    ui.label(text(check).color(theme::colour(stage.canvas.palette(), role)));
    // The last column takes what the others leave of the page.
    let width = (ui.clip_rect().right() - ui.cursor().left() - SCROLL_BAR).max(LEAST_REMARK);
    ui.vertical(|ui| {
        ui.set_width(width);
        ui.add(Label::new(text(&line.remark).weak()).wrap());
    });
    is_clicked
}

/// A lesson of one step, so that the user's own game is left alone and closing it leads back here.
fn watch(sheet: &Sheet, line: &Line) -> Option<Bookmark> {
    let method = line.attempt.method?;
    let seed = line.attempt.number;
    let caption = format!(
        "{}, by the method {} with seed {seed}. {}",
        sheet.title,
        method.label(),
        method.profile().help
    );
    let panes = [
        Pane::Leader,
        Pane::Followers,
        Pane::Selection,
        Pane::OffLine,
    ];
    let step = Step {
        text: Caption::new(caption),
        ask: String::new(),
        game: StepGame::Preset(sheet.example.preset.clone()),
        constants: Default::default(),
        order: None,
        swept: None,
        plotted: None,
        settings: Settings::usual(method),
        edits: Vec::new(),
        against: Vec::new(),
        seed,
        show: Show::Play,
        looks: Vec::new(),
        panels: panes.map(Cue::Pane).to_vec(),
    };
    Some(Bookmark::start_of(&Arc::new(Lesson {
        title: TITLE.into(),
        steps: vec![step],
        warning: None,
    })))
}
