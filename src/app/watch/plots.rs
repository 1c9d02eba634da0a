//! The small plots: selection probabilities, progress at both levels, and diversity.

use super::phases;
use super::switch::switch;
use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::picks::Pick;
use crate::app::picks::panes::Pane;
use crate::app::picks::walk::Level;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::choice;
use crate::figure::{Curves, Figure, follower_curves, selection};
use eframe::egui::Ui;

#[derive(Default)]
pub(crate) struct CurvesPanel {
    /// Whether the leader's progress is shown as its gap to the best, on a log axis.
    pub shows_gap: bool,
}

#[derive(Default)]
pub(crate) struct SelectionPanel {
    /// Where each particle's bar was drawn.
    pub targets: Vec<(usize, [[f32; 2]; 2])>,
    /// Whose probabilities are shown outside a walk.
    level: Level,
}

impl CurvesPanel {
    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        card: &mut Card,
        pane: Pane,
    ) -> Vec<Action> {
        let session = &stage.session;
        let (name, overlays) = stage.pins.overlays(session);
        let curves = Curves {
            run: session.run(),
            until: session.playback.iteration(),
            horizon: session.horizon,
            name,
            overlays,
        };
        let (label, figure) = match (pane, &stage.picks.followers.inside) {
            (Pane::LeaderCurves, _) => (
                "Leader's curves",
                if self.shows_gap {
                    curves.gap()
                } else {
                    curves.leader()
                },
            ),
            (Pane::Diversity, _) => ("Diversity curve", curves.diversity()),
            (_, Some(inside)) => (
                "Followers' curves",
                follower_curves(inside, Some(stage.picks.followers.iteration())),
            ),
            (_, None) => return Vec::new(),
        };
        let shown = stage
            .canvas
            .show_as(ui, card.body, label, &figure, Manner::of(card.is_small));
        let pointer = shown.pointer.filter(|_| pane != Pane::FollowerCurves);
        let seek = pointer.map(|[x, _]| Action::Seek(figure.x.value(x).round() as usize));
        let actions = seek
            .into_iter()
            .chain(card.offer(|| vec![shown.cropped(figure)]))
            .collect();
        if pane == Pane::LeaderCurves && !card.is_small {
            let help = "The gap to the best on a log axis, where late progress shows";
            switch(&mut card.controls, &mut self.shows_gap, "Log gap", help);
        }
        actions
    }
}

impl SelectionPanel {
    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let picks = &stage.picks;
        let mut actions = Vec::new();
        let inside = &picks.followers.inside;
        let Some(snapshot) = stage.session.snapshot() else {
            return actions;
        };
        let game = snapshot.run.game();
        let level = picks.walk.map_or(self.level, |walk| walk.level);
        let follower = inside
            .as_deref()
            .and_then(|inside| Some((inside, picks.followers.focused(inside)?)));
        let moment = match level {
            Level::Leader => Some(snapshot.moment),
            Level::Followers => follower.and_then(|(_, view)| picks.followers.moment(view)),
        };
        let mut figure = moment.map_or_else(
            || Figure::message("", "starting…"),
            |moment| selection(&picks.picked(moment, level)),
        );
        if let Some((_, view)) = follower.filter(|_| level == Level::Followers && moment.is_some())
        {
            figure.x.label = format!(
                "{}, best first",
                game.players()[view.terrain.slice.player].name
            );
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
        if picks.walk.is_none() && !card.is_small {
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
