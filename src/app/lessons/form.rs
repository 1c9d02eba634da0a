//! The column in which the user's own lesson is written.

use crate::app::action::Changed;
use crate::app::action::{Action, Purpose};
use crate::app::model::lesson::author::{Author, Change};
use crate::app::model::lesson::caption::Cue;
use crate::app::model::lesson::step::StepGame;
use crate::app::model::lesson::{Bookmark, Show, Step};
use crate::app::stage::Stage;
use crate::app::widgets::is_first_click;
use crate::app::widgets::{Icon, heading, icon_button, named};
use crate::game::{Game, Setting};
use eframe::egui::{Align, Button, Layout, RichText, ScrollArea, TextEdit, Ui};

pub(crate) const ADD: &str = "Add this as a step";
const ADVICE: &str =
    "Set the window as the class should see it, and add it. Then write what to look at.";

/// A button that asks for `action`.
fn ask(ui: &mut Ui, label: &str, help: &str, action: impl FnOnce() -> Action) -> Option<Action> {
    ui.button(label).on_hover_text(help).clicked().then(action)
}

/// Its part of the Lessons menu.
pub(crate) fn menu(ui: &mut Ui, stage: &Stage, author: &Author) -> Vec<Action> {
    ui.weak("Write your own");
    let mut actions = Vec::from_iter(add_button(ui));
    if !author.lesson.steps.is_empty() {
        let show = || Action::Author(Change::ShowForm(true));
        actions.extend(ask(ui, "Edit my lesson", &author.lesson.title, show));
    }
    if stage.lesson.is_some() {
        let help = "Makes the lesson on show your own";
        actions.extend(ask(ui, "Edit this lesson", help, || {
            Action::Author(Change::Adopt)
        }));
    }
    let open = || Action::Ask(Purpose::Open);
    actions.extend(ask(
        ui,
        "Open a lesson…",
        "A file that ends in .lesson",
        open,
    ));
    actions
}

fn add_button(ui: &mut Ui) -> Option<Action> {
    let help =
        "Captures the game, the settings, the playhead and the panels for a lesson of your own";
    ask(ui, ADD, help, || Action::Author(Change::Add))
}

pub(crate) fn ui(ui: &mut Ui, stage: &Stage, author: &Author) -> Vec<Action> {
    let lesson = &author.lesson;
    let mut actions = Vec::new();
    ui.horizontal(|ui| {
        ui.label(heading("Your lesson"));
        if author.is_unsaved() {
            ui.weak("not saved");
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if icon_button(ui, Icon::Remove, "Put the lesson aside", "").clicked() {
                actions.push(Action::Author(Change::ShowForm(false)));
            }
        });
    });
    let mut title = lesson.title.clone();
    let field = TextEdit::singleline(&mut title).desired_width(f32::INFINITY);
    if named(ui.add(field), "Lesson title").changed() {
        actions.push(Action::Author(Change::Title(title)));
    }
    ui.add_enabled_ui(!lesson.steps.is_empty(), |ui| {
        ui.horizontal_wrapped(|ui| actions.extend(whole_lesson(ui)));
    });
    ui.label(RichText::new(ADVICE).size(12.0).weak());
    ui.horizontal(|ui| {
        actions.extend(add_button(ui));
        ui.spacing_mut().button_padding.x = 5.0;
        for (label, forwards) in [("Undo", false), ("Redo", true)] {
            let button = ui.add_enabled(author.undo.can_travel(forwards), Button::new(label));
            if named(button, &format!("{label} in the lesson")).clicked() {
                actions.push(Action::Travel(Some(Changed::Lesson), forwards));
            }
        }
    });
    let to_type = author.to_type.take();
    let steps = ScrollArea::vertical()
        .auto_shrink(false)
        .stick_to_bottom(true);
    steps.show(ui, |ui| {
        for step in 0..lesson.steps.len() {
            let place = Bookmark {
                is_revealed: false,
                lesson: lesson.clone(),
                step,
            };
            ui.separator();
            ui.push_id(step, |ui| {
                actions.extend(one_step(ui, stage, &place, to_type == Some(step)))
            });
        }
    });
    actions
}

fn whole_lesson(ui: &mut Ui) -> Vec<Action> {
    let save = || Action::Ask(Purpose::SaveLesson);
    let mut actions = Vec::from_iter(ask(ui, "Save…", "As one file, with its games", save));
    let share = || Action::Author(Change::Share);
    actions.extend(ask(
        ui,
        "Share link",
        "A link that holds the whole lesson",
        share,
    ));
    ui.menu_button("Discard", |ui| {
        let discard = || Action::Author(Change::Discard);
        actions.extend(ask(
            ui,
            "Discard every step",
            "A saved file stays as it is",
            discard,
        ));
    });
    actions
}

/// What a step shows, in a few words.
fn summary(step: &Step) -> String {
    let (StepGame::Preset(game) | StepGame::Own { name: game, .. }) = &step.game;
    let moment = match step.show {
        Show::Play => "playing".into(),
        Show::End | Show::Row(_) => "the result".into(),
        Show::At(iteration) | Show::Walk(iteration, _) => format!("iteration {iteration}"),
        Show::Hand(_) | Show::Challenge => "by hand".into(),
        Show::Seeds | Show::Compare(_) => "compared".into(),
    };
    format!("{moment}, {game}")
}

fn one_step(ui: &mut Ui, stage: &Stage, place: &Bookmark, takes_keyboard: bool) -> Vec<Action> {
    let index = place.step;
    let number = index + 1;
    let step = place.step();
    let mut changes = Vec::new();
    let mut actions = Vec::new();
    ui.horizontal(|ui| {
        ui.label(heading(format!("Step {number}")));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if is_first_click(&icon_button(
                ui,
                Icon::Remove,
                &format!("Remove step {number}"),
                "",
            )) {
                changes.push(Change::Remove(index));
            }
            let down = Some(index).filter(|_| !place.is_last_step());
            for (sign, way, swap) in [("↓", "down", down), ("↑", "up", index.checked_sub(1))] {
                let button = ui.add_enabled(swap.is_some(), Button::new(sign).small());
                if named(button, &format!("Move step {number} {way}")).clicked() {
                    changes.extend(swap.map(Change::Swap));
                }
            }
            let words = RichText::new(summary(step)).size(12.0).weak();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(eframe::egui::Label::new(words).truncate())
            });
        });
    });
    let mut question = step.ask.clone();
    let field = TextEdit::singleline(&mut question).hint_text("A question to ask first (optional)");
    if named(
        ui.add(field.desired_width(f32::INFINITY)),
        &format!("Question {number}"),
    )
    .changed()
    {
        changes.push(Change::Question(index, question));
    }
    let mut text = step.text.written.clone();
    let field = TextEdit::multiline(&mut text)
        .hint_text("What should the class see here?")
        .desired_rows(3)
        .desired_width(f32::INFINITY);
    let caption = named(ui.add(field), &format!("Caption {number}"));
    if takes_keyboard {
        caption.request_focus();
        caption.scroll_to_me(None);
    }
    for target in &step.text.unknown {
        let warning = format!("`{target}` is no panel or slider, so it stays as text.");
        ui.colored_label(ui.visuals().warn_fg_color, warning);
    }
    ui.horizontal(|ui| {
        ui.menu_button("Point at", |ui| {
            pointers(ui, stage.session.run().game(), step, &mut text)
        });
        let show = || Action::Teach(place.clone());
        actions.extend(ask(ui, "Show", "As the class will see it", show));
        let help = "Captures the window in place of this step, and keeps the caption";
        actions.extend(ask(ui, "Retake", help, || {
            Action::Author(Change::Retake(index))
        }));
    });
    if text != step.text.written {
        changes.push(Change::Caption(index, text));
    }
    changes
        .into_iter()
        .map(Action::Author)
        .chain(actions)
        .collect()
}

/// The step's panels and sliders. A click adds a pointer to the end of `text`.
fn pointers(ui: &mut Ui, game: &Game, step: &Step, text: &mut String) {
    let bears = |setting: &Setting| setting.bears_on(step.settings.method, false);
    let sliders = Setting::ALL.into_iter().filter(bears).map(Cue::Setting);
    let panels = step
        .shown()
        .filter(|cue| matches!(cue, Cue::Pane(_) | Cue::Board(_) | Cue::Details));
    ScrollArea::vertical().show(ui, |ui| {
        for cue in panels.chain(sliders).chain([Cue::Constants, Cue::Seed]) {
            let words = match cue {
                Cue::Pane(pane) => pane.title(game),
                Cue::Board(board) => board.title(),
                Cue::Setting(setting) => setting.info().words,
                Cue::Details => "The result",
                Cue::Constants => "The game's constants",
                Cue::Order => "The order of play",
                Cue::Seed => "The seed",
            };
            if ui.button(words).clicked() {
                if !text.is_empty() && !text.ends_with(char::is_whitespace) {
                    text.push(' ');
                }
                *text += &format!("[{}]({})", words.to_lowercase(), cue.key());
            }
        }
    });
}
