//! The selection probabilities of either level.

use super::phases;
use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::model::picks::Pick;
use crate::app::model::picks::walk::Level;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::choice;
use crate::figure::{Figure, selection};
use crate::game::Play;
use eframe::egui::Ui;

/// A narrower panel has no room to choose the level in.
const LEAST_WITH_CHOICE: f32 = 480.0;

#[derive(Default)]
pub(crate) struct SelectionPanel {
    /// Where each particle's bar was drawn.
    pub targets: Vec<(usize, [[f32; 2]; 2])>,
    /// Whose probabilities are shown outside a walk.
    level: Level,
}

impl SelectionPanel {
    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let picks = &stage.picks;
        let mut actions = Vec::new();
        let inside = &picks.followers.inside;
        let Some(snapshot) = stage.session.snapshot() else {
            return actions;
        };
        let game = &snapshot.seated().game;
        let only_level = match game.play() {
            Play::AtOnce => Some(Level::Followers),
            _ => game.followers().is_empty().then_some(Level::Leader),
        };
        let of_walk = picks.walk.place.map(|walk| walk.level);
        let level = only_level.or(of_walk).unwrap_or(self.level);
        let follower = inside
            .as_deref()
            .and_then(|inside| Some((inside, picks.followers.focused(inside)?)));
        let moment = match level {
            Level::Leader => Some(snapshot.moment),
            Level::Followers => follower.and_then(|(_, view)| picks.followers.moment(view)),
        };
        let figure = moment.map_or_else(
            || Figure::message("", "starting…"),
            |moment| selection(&picks.picked(moment, level)),
        );
        if let Some((_, view)) = follower.filter(|_| level == Level::Followers && moment.is_some())
        {
            card.detail = game.players()[view.terrain.slice.player].name.clone();
        }
        if let Some(moment) = moment.map(|moment| picks.picked(moment, level)) {
            let (drawn, size) = (moment.draws_made(), moment.trace.size());
            if (1..size).contains(&drawn) {
                card.detail = format!("draw {drawn} of {size}");
            } else if card.detail.is_empty() && !moment.trace.draws.is_empty() {
                card.detail = format!("{size} draws from {}", moment.trace.count());
            }
        }
        let shown = stage.canvas.show_as(
            ui,
            card.body,
            "Selection bars",
            &figure,
            Manner::of(card.is_small),
        );
        actions.extend(phases::hover(&shown, level, |particle| {
            match (level, follower, moment) {
                (Level::Followers, Some((inside, view)), Some(moment)) => {
                    phases::describe_follower(game, inside, view, moment.trace, particle)
                }
                _ => phases::describe_leader(game, snapshot.frame, particle),
            }
        }));
        if shown.is_clicked {
            actions.push(Action::Pick(Pick::Particle(level, shown.pointed)));
        }
        actions.extend(card.offer(|| vec![shown.cropped(figure)]));
        self.targets = shown.targets;
        if only_level.or(of_walk).is_none() && card.body.width() > LEAST_WITH_CHOICE {
            card.controls.spacing_mut().button_padding.y = 0.0;
            choice(
                &mut card.controls,
                "Selection level",
                &mut self.level,
                [
                    (Level::Leader, "leader".into()),
                    (Level::Followers, "follower".into()),
                ],
            );
        }
        actions
    }
}
