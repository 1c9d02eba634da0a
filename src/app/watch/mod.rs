//! The Watch view: which panels are on show, and where.

mod followers;
mod leader;
mod outlook;
mod phases;
mod plots;
mod result;
mod walk;

pub(super) use leader::LeaderPanel;
pub(super) use result::headline;

use super::action::Action;
use super::card::Card;
use super::panes::Pane;
use super::picks::Pick;
use super::stage::Stage;
use super::walk::Level;
use super::widgets::{Icon, icon_button};
use crate::figure::Figure;
use crate::run::SharedGame;
use eframe::egui::{Rect, Ui};

#[derive(Default)]
pub(super) struct Watch {
    pub leader: LeaderPanel,
    pub followers: followers::FollowersPanel,
    pub selection: plots::SelectionPanel,
    pub curves: plots::CurvesPanel,
    result: result::ResultPanel,
    /// The game that the panels were last drawn for.
    game: Option<SharedGame>,
}

/// `place` cut from left to right in these proportions.
fn columns(place: Rect, panes: &[(Pane, f32)]) -> Vec<(Pane, Rect)> {
    let (unit, mut rest) = (place.width() / panes.iter().map(|(_, share)| share).sum::<f32>(), place);
    let cut = |&(pane, share): &(Pane, f32)| {
        let (taken, left) = rest.split_left_right_at_x((rest.left() + unit * share).round());
        rest = left;
        (pane, taken)
    };
    panes.iter().map(cut).collect()
}

impl Watch {
    pub fn ui(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let mut actions = walk::strip(ui, stage);
        let place = ui.available_rect_before_wrap();
        let (top, bottom) =
            place.split_top_bottom_at_y((place.bottom() - (0.41 * place.height()).clamp(190.0, 400.0)).round());
        let mut lower =
            vec![(Pane::Selection, 1.05), (Pane::LeaderCurves, 1.0), (Pane::FollowerCurves, 1.0), (Pane::Result, 1.4)];
        if stage.picks.shows_diversity {
            lower.insert(2, (Pane::Diversity, 1.0));
        }
        // Where there is no room for all, the followers' curves give way.
        if place.width() < 235.0 * lower.len() as f32 {
            lower.retain(|(pane, _)| *pane != Pane::FollowerCurves);
        }
        let mut panes =
            [columns(top, &[(Pane::Leader, 1.0), (Pane::Followers, 1.0)]), columns(bottom, &lower)].concat();
        if let Some(pane) = stage.picks.maximised {
            panes = vec![(pane, place)];
        }
        actions.extend(self.show_panes(ui, stage, panes));
        let particles =
            if stage.picks.is_walking(Level::Followers) { &self.followers.targets } else { &self.leader.targets };
        walk::draw_links(ui, stage, particles, &self.selection.targets);
        actions
    }

    /// The few panels that stand beside the editor.
    pub fn preview(&mut self, ui: &mut Ui, stage: &Stage) -> Vec<Action> {
        let place = ui.available_rect_before_wrap();
        let (top, bottom) = place.split_top_bottom_at_fraction(0.52);
        let panes =
            [vec![(Pane::Leader, top)], columns(bottom, &[(Pane::Followers, 1.3), (Pane::Result, 1.0)])].concat();
        self.show_panes(ui, stage, stage.picks.maximised.map_or(panes, |pane| vec![(pane, place)]))
    }

    fn show_panes(&mut self, ui: &mut Ui, stage: &Stage, panes: Vec<(Pane, Rect)>) -> Vec<Action> {
        self.follow(stage);
        let mut actions = Vec::new();
        for (pane, place) in panes {
            let title = match pane {
                Pane::Leader => "Leader's swarm",
                Pane::Followers => "Followers' swarms",
                Pane::Selection => "Selection",
                Pane::LeaderCurves => "Leader's progress",
                Pane::FollowerCurves => "Followers' progress",
                Pane::Diversity => "Diversity over time",
                Pane::Result => "Result",
            };
            let (mut card, maximised) = (Card::new(ui, stage, place, title), stage.picks.maximised);
            let (icon, verb) =
                if maximised.is_some() { (Icon::Restore, "Restore") } else { (Icon::Maximise, "Maximise") };
            if icon_button(&mut card.controls, icon, &format!("{verb} {title}"), "").clicked() {
                actions.push(Action::Pick(Pick::Maximise(maximised.xor(Some(pane)))));
            }
            actions.extend(match pane {
                _ if stage.session.sight().is_none() => {
                    stage.canvas.show(ui, card.body, &format!("{title} plot"), &Figure::message("", "starting…"));
                    Vec::new()
                }
                Pane::Leader => self.leader.ui(ui, stage, &mut card),
                Pane::Followers => self.followers.ui(ui, stage, &mut card),
                Pane::Selection => self.selection.ui(ui, stage, &mut card),
                Pane::Result => self.result.ui(ui, stage, &card),
                _ => self.curves.ui(ui, stage, &mut card, pane),
            });
            card.finish("");
        }
        actions
    }

    /// Forgets where the panels drew, and what they drew for another game.
    fn follow(&mut self, stage: &Stage) {
        let game = &stage.session.run().recipe.game;
        (self.leader.targets, self.followers.targets, self.selection.targets) = Default::default();
        if self
            .game
            .replace(game.clone())
            .is_some_and(|old| old != *game && old.game.spec().players != game.game.spec().players)
        {
            (self.leader, self.followers) = Default::default();
            stage.canvas.start_afresh();
        }
    }

    pub fn error(&self) -> Option<&String> {
        self.leader.error()
    }

    /// Whether every landscape on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.leader.is_idle() && self.followers.is_idle()
    }
}
