//! The followers' error and the leader's gain, side by side.

use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::fitting_size;
use crate::app::widgets::theme;
use crate::figure::{Figure, Role, error_and_gain};
use crate::run::{Auditing, Claim, Task};
use eframe::egui::{Label, RichText, Ui, vec2};

/// Room for a plot's title and its sentence.
const HEAD: f32 = 50.0;

#[derive(Default)]
pub(crate) struct ErrorAndGainPanel {
    pub audits: Task<Auditing>,
}

impl ErrorAndGainPanel {
    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let session = &stage.session;
        let run = stage.session.run();
        let audits = self.audits.request(
            Auditing {
                game: run.recipe.game.clone(),
                claims: Claim::all_of(run),
            },
            &stage.wake,
        );
        let Some(audits) = audits else {
            stage.canvas.show(
                ui,
                card.body,
                "No audit",
                &Figure::message("", "finding the true replies…"),
            );
            return Vec::new();
        };
        let figures = error_and_gain(
            run.game(),
            &audits,
            session.playback.iteration().min(run.iterations()),
            run.iterations(),
        );
        let halves = if card.is_small {
            card.body.split_top_bottom_at_fraction(0.5)
        } else {
            card.body.split_left_right_at_fraction(0.5)
        };
        let sides = [
            (halves.0, "Followers' error", Role::Bad),
            (halves.1, "Leader's gain", Role::Best),
        ];
        for (figure, (half, name, role)) in figures.iter().zip(sides) {
            let (head, plot) =
                half.split_top_bottom_at_y(half.top() + if card.is_small { 0.0 } else { HEAD });
            if !card.is_small {
                let (title, note) = head
                    .shrink2(vec2(6.0, 2.0))
                    .split_top_bottom_at_fraction(0.5);
                let ink = theme::text_colour(stage.canvas.palette(), role);
                ui.place(
                    title,
                    Label::new(
                        RichText::new(&figure.title)
                            .font(theme::heavy(16.0))
                            .color(ink),
                    )
                    .truncate(),
                );
                let size = fitting_size(ui, &figure.note, note.width(), [11.0, 15.0]);
                ui.place(
                    note,
                    Label::new(RichText::new(&figure.note).size(size)).truncate(),
                );
            }
            let bare = Figure {
                note: String::new(),
                title: String::new(),
                ..figure.clone()
            };
            stage
                .canvas
                .show_as(ui, plot, name, &bare, Manner::of(card.is_small));
        }
        card.detail = "of the swarm's best, against the followers' true replies".into();
        card.offer(|| figures.into()).into_iter().collect()
    }
}
