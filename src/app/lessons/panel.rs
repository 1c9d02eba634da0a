//! The column beside the stage while a lesson is open: its caption, the sliders that it names, and the way on.

use crate::app::action::Action;
use crate::app::model::lesson::GROUPS;
use crate::app::model::lesson::caption::{Caption, Cue};
use crate::app::model::lesson::{Bookmark, LESSONS};
use crate::app::stage::Stage;
use crate::app::widgets::controls;
use crate::app::widgets::menu_heading;
use crate::app::widgets::theme;
use crate::figure::{Palette, Role};
use crate::formula::typeset_label;
use eframe::egui::text::LayoutJob;
use eframe::egui::{
    Align, Button, FontId, Frame, Layout, Margin, Panel, RichText, ScrollArea, Sense, TextFormat,
    Ui, vec2,
};

const CAPTION_SIZE: f32 = 17.0;

pub(crate) fn menu(ui: &mut Ui) -> Option<Action> {
    let mut action = None;
    ui.spacing_mut().item_spacing.y = 1.0;
    for (index, lesson) in LESSONS.iter().enumerate() {
        if let Some((_, group)) = GROUPS.iter().find(|(first, _)| *first == index + 1) {
            menu_heading(ui, group);
        }
        if ui
            .button(format!("{}. {}", index + 1, lesson.title))
            .clicked()
        {
            action = Some(Action::Teach(Bookmark::start_of(lesson)));
        }
    }
    action
}

/// The first lesson, for someone who has opened none.
pub(crate) fn offer(ui: &mut Ui, stage: &Stage) -> Option<Action> {
    let colour = |role| theme::colour(stage.canvas.palette(), role);
    let first = &LESSONS[0];
    let words = RichText::new(&first.title).font(theme::heavy(13.0));
    let button = Button::new(words.color(colour(Role::Paper))).fill(colour(Role::Accent));
    let help = "Two minutes on what this window shows.";
    let is_asked = ui.add(button).on_hover_text(help).clicked();
    is_asked.then(|| Action::Teach(Bookmark::start_of(first)))
}

pub(crate) fn ui(ui: &mut Ui, stage: &Stage, place: &Bookmark) -> Vec<Action> {
    let palette = stage.canvas.palette();
    let caption = &place.step().text;
    let mut actions = Vec::new();
    let foot = Panel::bottom("turn")
        .frame(Frame::new().inner_margin(Margin::symmetric(0, 6)))
        .show_separator_line(false);
    foot.show(ui, |ui| {
        ui.horizontal(|ui| turn(ui, place, palette, &mut actions))
    });
    ScrollArea::vertical()
        .id_salt((&place.lesson.title, place.step))
        .auto_shrink(false)
        .show(ui, |ui| {
            ui.add_space(4.0);
            let step = format!("{} of {}", place.step + 1, place.lesson.steps.len());
            ui.weak(match place.built_in() {
                Some(index) => format!("Lesson {}, step {step}", index + 1),
                None => format!("Step {step}"),
            });
            ui.label(RichText::new(&place.lesson.title).font(theme::heavy(19.0)));
            steps_done(ui, place, palette);
            if place.is_asking() {
                ui.label(laid_out(&Caption::new(place.step().ask.clone()), palette));
                return;
            }
            ui.label(laid_out(caption, palette));
            ui.add_space(6.0);
            for cue in place.step().shown() {
                let control: &dyn Fn(&mut Ui) -> Option<Action> = match cue {
                    Cue::Setting(setting) => &move |ui| controls::slider(ui, stage, setting),
                    Cue::Constants => &|ui| controls::constants(ui, stage),
                    Cue::Order => &|ui| controls::order(ui, stage),
                    Cue::Seed => &|ui| ui.horizontal(|ui| controls::seed(ui, stage)).inner,
                    Cue::Pane(_) | Cue::Board(_) | Cue::Details => continue,
                };
                actions.extend(pointed_at(ui, caption.badge(cue), palette, control));
            }
        });
    actions
}

fn laid_out(caption: &Caption, palette: Palette) -> LayoutJob {
    let format = |font, role: Role| TextFormat {
        line_height: Some(1.4 * CAPTION_SIZE),
        ..TextFormat::simple(font, theme::colour(palette, role))
    };
    let mut job = LayoutJob::default();
    for (words, cue) in &caption.parts {
        let words = &typeset_label(words);
        match cue.and_then(|cue| caption.badge(cue)) {
            Some(badge) => job.append(
                &format!("{words}\u{a0}{badge}"),
                0.0,
                format(theme::heavy(CAPTION_SIZE), Role::Accent),
            ),
            None => job.append(
                words,
                0.0,
                format(FontId::proportional(CAPTION_SIZE), Role::Text),
            ),
        }
    }
    job
}

/// `control` in an outline, after the badge that it has in the caption.
fn pointed_at(
    ui: &mut Ui,
    badge: Option<char>,
    palette: Palette,
    control: &dyn Fn(&mut Ui) -> Option<Action>,
) -> Option<Action> {
    let accent = theme::colour(palette, Role::Accent);
    let outlined = Frame::new()
        .stroke((1.5, accent))
        .corner_radius(8)
        .inner_margin(8)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            let row = ui.horizontal_top(|ui| {
                ui.label(
                    RichText::new(String::from_iter(badge))
                        .size(18.0)
                        .color(accent),
                );
                ui.vertical(control).inner
            });
            row.inner
        });
    outlined.inner
}

/// A bar in one piece for each step.
fn steps_done(ui: &mut Ui, place: &Bookmark, palette: Palette) {
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let count = place.lesson.steps.len();
    for step in 0..count {
        let edge = |step: usize| bar.left() + (bar.width() + 4.0) * step as f32 / count as f32;
        let piece = bar
            .with_min_x(edge(step))
            .with_max_x(edge(step + 1) - 4.0)
            .shrink2(vec2(0.0, 5.0));
        let role = if step <= place.step {
            Role::Accent
        } else {
            Role::Grid
        };
        ui.painter()
            .rect_filled(piece, 2.0, theme::colour(palette, role));
    }
}

fn turn(ui: &mut Ui, place: &Bookmark, palette: Palette, actions: &mut Vec<Action>) {
    ui.spacing_mut().button_padding = vec2(9.0, 6.0);
    if ui
        .button("Close lesson")
        .on_hover_text("Back to your own game and settings")
        .clicked()
    {
        actions.push(Action::CloseLesson);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let words = RichText::new(if place.is_asking() {
            "Reveal"
        } else if place.is_last_step() && place.built_in().is_some() {
            "Next lesson"
        } else {
            "Next"
        })
        .font(theme::heavy(13.0));
        let next = Button::new(words.color(theme::colour(palette, Role::Paper)))
            .fill(theme::colour(palette, Role::Accent));
        for (button, forwards) in [(next, true), (Button::new("Back"), false)] {
            if ui
                .add_enabled(place.turned(forwards).is_some(), button)
                .clicked()
            {
                actions.push(Action::Turn(forwards));
            }
        }
    });
}
