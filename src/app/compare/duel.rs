//! Two settings playing side by side, from the same seed, on one timeline.

use super::contenders::Contender;
use crate::app::action::Action;
use crate::app::stage::Stage;
use crate::app::watch::{LeaderPanel, headline};
use crate::app::widgets::card::Card;
use crate::figure::{Curves, Figure, LeaderView, Overlay, Role};
use crate::run::SharedGame;
use eframe::egui::{Label, Ui};

#[derive(Default)]
pub(super) struct Duel {
    panels: [LeaderPanel; 2],
    /// The game that the panels' landscapes are of.
    game: Option<SharedGame>,
}

impl Duel {
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        contenders: &[Contender],
    ) -> Vec<Action> {
        let mut actions = Vec::new();
        let own = &contenders[0].name;
        let place = ui.available_rect_before_wrap();
        let Some(Contender { name, mut recipe }) = contenders[1..].last().cloned() else {
            actions.extend(
                stage
                    .session
                    .partner
                    .as_ref()
                    .map(|_| Action::Partner(None)),
            );
            let card = Card::new(ui, stage, place, "Two settings, one seed");
            stage.canvas.show(
                ui,
                card.body,
                "No rival",
                &Figure::message(
                    "",
                    "Pin some settings, or choose at the top right whom to play against.",
                ),
            );
            card.finish("");
            return actions;
        };
        recipe.game = stage.session.run().recipe.game.clone();
        if self
            .game
            .replace(recipe.game.clone())
            .is_none_or(|old| old != recipe.game)
        {
            self.panels = Default::default();
        }
        if stage
            .session
            .partner
            .as_ref()
            .is_none_or(|partner| partner.run.recipe != recipe)
        {
            actions.push(Action::Partner(Some(recipe)));
        }
        let (top, bottom) = place.split_top_bottom_at_fraction(0.6);
        let (left, right) = top.split_left_right_at_fraction(0.5);
        for (side, (place, title)) in [(left, format!("A: {own}")), (right, format!("B: {name}"))]
            .into_iter()
            .enumerate()
        {
            let mut card = Card::new(ui, stage, place, &title);
            let session = &stage.session;
            let run = session
                .partner
                .as_ref()
                .filter(|_| side == 1)
                .map_or(session.run(), |partner| &partner.run);
            if let Some(snapshot) = session.snapshot_of(run) {
                let view = LeaderView {
                    game: run.game(),
                    moment: snapshot.moment,
                    outcome: snapshot.outcome,
                    row: None,
                    hand: None,
                };
                let figure = self.panels[side].figure(&snapshot, &view, &stage.wake).0;
                let verdict = headline(
                    &snapshot,
                    stage.session.playback.is_playing(),
                    stage.canvas.palette(),
                );
                self.panels[side].heed(&stage.canvas.show(
                    ui,
                    card.body,
                    &format!("Swarm {title}"),
                    &figure,
                ));
                actions.extend(card.offer(|| vec![figure]));
                card.controls.add(Label::new(verdict.size(13.0)));
            }
            card.finish("");
        }
        let (left, right) = bottom.split_left_right_at_fraction(0.5);
        for (place, title, is_diversity) in [
            (left, "Leader's progress", false),
            (right, "Diversity over time", true),
        ] {
            let session = &stage.session;
            let until = stage.session.playback.iteration();
            let partner = session.partner.iter().map(|partner| &partner.run.curve);
            let overlays = partner
                .map(|curve| Overlay {
                    name: name.clone(),
                    curve,
                    until,
                    role: Role::Series(contenders.len() - 1),
                })
                .collect();
            let curves = Curves {
                has_finish: true,
                run: session.run(),
                until,
                horizon: session.horizon,
                name: own.clone(),
                overlays,
            };
            let figure = if is_diversity {
                curves.diversity()
            } else {
                curves.leader()
            };
            let mut card = Card::new(ui, stage, place, title);
            stage
                .canvas
                .show(ui, card.body, &format!("{title} plot"), &figure);
            actions.extend(card.offer(|| vec![figure]));
            card.finish("");
        }
        actions
    }
}
