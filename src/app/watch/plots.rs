//! The small plots: selection probabilities, progress at both levels, and diversity.

use super::{Level, Pane, Watch, phases};
use crate::app::Stage;
use crate::app::widgets::{Card, choice};
use crate::figure::{Curves, Figure, follower_curves, selection};
use eframe::egui::Ui;

impl Watch {
    pub(super) fn plot_pane(&mut self, ui: &mut Ui, stage: &mut Stage, card: &mut Card, pane: Pane) -> String {
        if pane == Pane::Selection {
            self.selection_pane(ui, stage, card);
            return String::new();
        }
        let session = &stage.session;
        let (name, overlays) = stage.pins.overlays(session);
        let curves = Curves {
            run: session.run(),
            until: session.playback.iteration(),
            horizon: session.horizon,
            name,
            overlays,
        };
        let (label, figure) = match (pane, &self.followers.inside) {
            (Pane::LeaderCurves, _) => ("Leader's curves", curves.leader()),
            (Pane::Diversity, _) => ("Diversity curve", curves.diversity()),
            (_, Some(inside)) => ("Followers' curves", follower_curves(inside, Some(self.followers.iteration()))),
            (_, None) => return String::new(),
        };
        let shown = stage.canvas.show(ui, card.body, label, &figure);
        if let Some(pointer) = shown.response.interact_pointer_pos().filter(|_| pane != Pane::FollowerCurves) {
            stage.session.playback.seek(shown.scene.place(pointer.into())[0].round() as usize);
        }
        card.offer(stage, || vec![figure]);
        String::new()
    }

    fn selection_pane(&mut self, ui: &mut Ui, stage: &mut Stage, card: &mut Card) {
        let (Some(sight), inside) = (stage.session.sight(), self.followers.inside.clone()) else { return };
        let (game, iteration, level) =
            (sight.run.game(), sight.frame.iteration, self.walk.map_or(self.level, |walk| walk.level));
        let follower = inside.as_deref().and_then(|inside| Some((inside, self.followers.focused(inside)?)));
        let moment = match level {
            Level::Leader => Some(sight.moment),
            Level::Followers => follower.and_then(|(_, view)| self.followers.moment(view)),
        };
        let mut figure =
            moment.map_or_else(|| Figure::message("", "starting…"), |moment| selection(&self.picked(moment, level)));
        if let Some((_, view)) = follower.filter(|_| level == Level::Followers && moment.is_some()) {
            figure.x.label = format!("{}, best first", game.players()[view.terrain.slice.player].name);
        }
        let shown = stage.canvas.show(ui, card.body, "Selection bars", &figure);
        self.note(&shown, level, |particle| match (level, follower, moment) {
            (Level::Followers, Some((inside, view)), Some(moment)) => {
                phases::describe_follower(game, inside, view, moment.trace, particle)
            }
            _ => phases::describe_leader(game, sight.frame, particle),
        });
        match level {
            _ if !shown.response.clicked() => {}
            Level::Leader => self.look_inside(shown.pointed, iteration, stage),
            Level::Followers => self.followers.chosen = shown.pointed,
        }
        self.links.bars = shown.scene.targets;
        card.offer(stage, || vec![figure]);
        if self.walk.is_none() {
            card.controls.spacing_mut().button_padding.y = 0.0;
            choice(
                &mut card.controls,
                "Selection level",
                &mut self.level,
                [(Level::Leader, "leader".into()), (Level::Followers, "follower".into())],
            );
        }
    }
}
