//! The frame around one panel.

use super::theme;
use super::{Icon, explained, fitting_size, heading, icon_button, region, text_width};
use crate::app::action::{Action, Purpose};
use crate::app::model::lesson::caption::{Board, Cue};
use crate::app::stage::Stage;
use crate::figure::{Figure, Role};
use eframe::egui::{Align, Color32, Label, Layout, Rect, RichText, StrokeKind, Ui, vec2};

const HEAD_HEIGHT: f32 = 21.0;
/// A title shrinks to this size before it is cut. It is measured in regular type, which is this share as wide as heavy.
const LEAST_TITLE_SIZE: f32 = 10.0;
const HEAVY_SHARE: f32 = 0.95;

/// A panel's rounded ground and heading.
pub(crate) struct Card {
    pub body: Rect,
    /// The right end of the heading, for the panel's own controls.
    pub controls: Ui,
    /// Whether it is too small for controls, a legend and gestures.
    pub is_small: bool,
    /// Whether it has room for the switches between its ways of looking.
    pub has_switches: bool,
    /// A few words after the title.
    pub detail: String,
    /// What the title means.
    pub help: &'static str,
    title: String,
    /// Where the title stands, if the controls have a row to themselves.
    title_row: Option<Ui>,
    place: Rect,
    /// The sign and the colour with which a lesson points at it.
    badge: Option<(char, Color32)>,
}

impl Card {
    pub fn new(ui: &mut Ui, stage: &Stage, place: Rect, title: &str) -> Self {
        ui.painter().rect_filled(
            place.shrink(3.0),
            8.0,
            theme::colour(stage.canvas.palette(), Role::Paper),
        );
        let inner = place.shrink2(vec2(11.0, 8.0));
        let (head, body) = inner.split_top_bottom_at_y(inner.top() + HEAD_HEIGHT);
        let controls = ui.new_child(
            region(ui, title)
                .max_rect(head)
                .layout(Layout::right_to_left(Align::Center)),
        );
        Self {
            body,
            controls,
            is_small: false,
            has_switches: true,
            detail: String::new(),
            help: "",
            title: title.to_owned(),
            title_row: None,
            place,
            badge: None,
        }
    }

    /// One of the Compare view's panels, unless a lesson leaves it out.
    pub fn board(ui: &mut Ui, stage: &Stage, place: Rect, board: Board) -> Option<Self> {
        stage.shows(board).then(|| {
            Self::new(ui, stage, place, board.title()).pointed_at(stage, Cue::Board(board))
        })
    }

    /// Moves the controls under the title, for a panel too narrow to hold both in one row.
    pub fn stack_controls(&mut self, ui: &mut Ui) {
        let (row, body) = self
            .body
            .split_top_bottom_at_y(self.body.top() + HEAD_HEIGHT + 2.0);
        let builder = region(ui, (&self.title, "controls")).max_rect(row);
        let controls = ui.new_child(builder.layout(Layout::right_to_left(Align::Center)));
        self.title_row = Some(std::mem::replace(&mut self.controls, controls));
        self.body = body;
    }

    /// Marks it out if the lesson's caption names `cue`.
    pub fn pointed_at(self, stage: &Stage, cue: Cue) -> Self {
        let accent = theme::colour(stage.canvas.palette(), Role::Accent);
        Self {
            badge: stage.badge(cue).map(|badge| (badge, accent)),
            ..self
        }
    }

    /// Offers `figures` for export.
    #[must_use]
    pub fn offer(&mut self, figures: impl FnOnce() -> Vec<Figure>) -> Option<Action> {
        let label = format!("Export {}", self.title);
        let is_asked =
            !self.is_small && icon_button(&mut self.controls, Icon::Export, &label, "").clicked();
        is_asked.then(|| Action::Ask(Purpose::Picture(figures())))
    }

    /// Writes the title, and `detail` after it, in the room that the controls have left.
    pub fn finish(mut self, detail: &str) {
        let detail = if detail.is_empty() {
            std::mem::take(&mut self.detail)
        } else {
            detail.to_owned()
        };
        self.finish_with_first_that_fits(&[detail]);
    }

    /// As `finish`, with the first of several wordings that there is room for.
    pub fn finish_with_first_that_fits(self, details: &[String]) {
        self.title_row.unwrap_or(self.controls).with_layout(
            Layout::left_to_right(Align::Center),
            |ui| {
                if let Some((badge, accent)) = self.badge {
                    let painter = ui.ctx().layer_painter(ui.layer_id());
                    painter.rect_stroke(
                        self.place.shrink(3.0),
                        8.0,
                        (1.5, accent),
                        StrokeKind::Inside,
                    );
                    ui.label(RichText::new(badge).size(18.0).color(accent));
                }
                let size = if self.place.width() > 600.0 {
                    15.0
                } else {
                    13.0
                };
                let room = HEAVY_SHARE * ui.available_width();
                let fitted = fitting_size(ui, &self.title, room, [LEAST_TITLE_SIZE, size]);
                let title = Label::new(heading(self.title).size(fitted)).truncate();
                let title = ui.add(title.show_tooltip_when_elided(self.help.is_empty()));
                if !self.help.is_empty() {
                    explained(title, self.help);
                }
                let fitting = details.iter().find(|text| {
                    details.len() == 1 || text_width(ui, text, size) <= ui.available_width()
                });
                if let Some(detail) = fitting.filter(|text| {
                    !text.is_empty() && !self.is_small && ui.available_width() > 40.0
                }) {
                    ui.add(Label::new(RichText::new(detail).size(size).weak()).truncate());
                }
            },
        );
    }

    /// The body as a place for widgets, clipped to it.
    pub fn inside(&self, ui: &mut Ui) -> Ui {
        let mut inside = ui.new_child(
            region(ui, (&self.title, "body"))
                .max_rect(self.body)
                .layout(Layout::top_down(Align::Min)),
        );
        inside.set_clip_rect(self.body.expand(3.0));
        inside
    }
}
