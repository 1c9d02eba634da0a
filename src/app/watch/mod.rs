//! The Watch view: which panels are on show, and what the viewer has picked out in them.

mod followers;
mod leader;
mod phases;
mod plots;
mod result;
mod walk;

pub(super) use leader::LeaderPanel;
pub(super) use result::headline;
pub(super) use walk::Walk;

use super::session::{Session, Sight};
use super::widgets::{Card, Icon, icon_button};
use super::{Stage, canvas};
use crate::figure::{Figure, Moment, Phase};
use crate::run::Task;
use crate::solver::{Reading, Solution};
use eframe::egui::{Rect, Ui};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Level {
    #[default]
    Leader,
    Followers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pane {
    Leader,
    Followers,
    Selection,
    LeaderCurves,
    FollowerCurves,
    Diversity,
    Result,
}

/// Where each particle of the level in a walk was drawn, and its bar.
#[derive(Default)]
pub(super) struct Links {
    pub particles: Vec<(usize, [[f32; 2]; 2])>,
    pub bars: Vec<(usize, [[f32; 2]; 2])>,
}

#[derive(Default)]
pub(super) struct Watch {
    pub walk: Option<Walk>,
    /// The move that the viewer is playing by hand.
    pub hand: Option<Vec<f64>>,
    pub shows_diversity: bool,
    /// The row of the result's table that is picked out.
    pub row: Option<usize>,
    /// The leader particle that is looked inside, and its iteration.
    pub chosen: Option<(usize, usize)>,
    /// The particle under the pointer in the last frame, and in this one so far.
    pub hovered: [Option<(Level, usize)>; 2],
    pub links: Links,
    pub followers: followers::FollowersPanel,
    /// The followers' answer to `hand`.
    pub reading: Option<Arc<Reading>>,
    /// Whose selection probabilities are shown.
    level: Level,
    maximised: Option<Pane>,
    /// The row that the table was last scrolled to.
    row_in_view: Option<usize>,
    leader: LeaderPanel,
    answering: Task<Vec<f64>, Reading>,
    /// The run, and the game, that all this was picked in.
    generation: usize,
    game: Option<crate::run::SharedGame>,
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
    pub fn ui(&mut self, ui: &mut Ui, stage: &mut Stage) {
        self.prepare(ui, stage);
        self.walk_strip(ui, stage);
        let place = ui.available_rect_before_wrap();
        let (top, bottom) =
            place.split_top_bottom_at_y((place.bottom() - (0.41 * place.height()).clamp(190.0, 400.0)).round());
        let mut lower =
            vec![(Pane::Selection, 1.05), (Pane::LeaderCurves, 1.0), (Pane::FollowerCurves, 1.0), (Pane::Result, 1.4)];
        if self.shows_diversity {
            lower.insert(2, (Pane::Diversity, 1.0));
        }
        // Where there is no room for all, the followers' curves give way.
        if place.width() < 235.0 * lower.len() as f32 {
            lower.retain(|(pane, _)| *pane != Pane::FollowerCurves);
        }
        let mut panes =
            [columns(top, &[(Pane::Leader, 1.0), (Pane::Followers, 1.0)]), columns(bottom, &lower)].concat();
        if let Some(pane) = self.maximised {
            panes = vec![(pane, place)];
        }
        self.show_panes(ui, stage, panes);
        self.draw_links(ui, stage);
    }

    /// The few panels that stand beside the editor.
    pub fn preview(&mut self, ui: &mut Ui, stage: &mut Stage) {
        (self.walk, self.hand) = (None, None);
        self.prepare(ui, stage);
        let place = ui.available_rect_before_wrap();
        let (top, bottom) = place.split_top_bottom_at_fraction(0.52);
        let panes =
            [vec![(Pane::Leader, top)], columns(bottom, &[(Pane::Followers, 1.3), (Pane::Result, 1.0)])].concat();
        self.show_panes(ui, stage, self.maximised.map_or(panes, |pane| vec![(pane, place)]));
    }

    fn show_panes(&mut self, ui: &mut Ui, stage: &mut Stage, panes: Vec<(Pane, Rect)>) {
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
            let mut card = Card::new(ui, stage, place, title);
            let (icon, verb) =
                if self.maximised.is_some() { (Icon::Restore, "Restore") } else { (Icon::Maximise, "Maximise") };
            if icon_button(&mut card.controls, icon, &format!("{verb} {title}"), "").clicked() {
                self.maximised = self.maximised.xor(Some(pane));
            }
            let detail = match pane {
                _ if stage.session.sight().is_none() => {
                    stage.canvas.show(ui, card.body, &format!("{title} plot"), &Figure::message("", "starting…"));
                    String::new()
                }
                Pane::Leader => self.leader_pane(ui, stage, &mut card),
                Pane::Followers => self.followers_pane(ui, stage, &mut card),
                Pane::Result => self.result_pane(ui, stage, &mut card),
                _ => self.plot_pane(ui, stage, &mut card, pane),
            };
            card.finish(&detail);
        }
        if self.hovered[0] != self.hovered[1] {
            ui.ctx().request_repaint();
        }
    }

    /// Lets go of what no longer applies, and asks for the followers' answers that the panels will draw.
    fn prepare(&mut self, ui: &Ui, stage: &Stage) {
        let session = &stage.session;
        self.follow(session);
        self.chosen = self
            .chosen
            .filter(|&(_, iteration)| iteration == session.playback.iteration() && !session.playback.is_playing());
        (self.hovered, self.links) = ([self.hovered[1], None], Links::default());
        self.walk = self.walk.filter(|_| !session.playback.is_playing());
        let game = session.run().recipe.game.clone();
        self.reading = self.hand.clone().and_then(|x| {
            self.answering.request(x, &stage.wake, move |x, executor, answer| {
                game.model().survey(std::slice::from_ref(x), executor).into_iter().for_each(answer)
            })
        });
        self.request_inside(ui, stage);
    }

    /// Forgets what was picked in another run, and what was drawn for another game.
    pub fn follow(&mut self, session: &Session) {
        if std::mem::replace(&mut self.generation, session.generation) != session.generation {
            (self.row, self.chosen) = (None, None);
        }
        let game = &session.run().recipe.game;
        let Some(old) = self.game.replace(game.clone()).filter(|old| old != game) else { return };
        self.answering = Task::default();
        if old.game.spec().players != game.game.spec().players {
            (self.hand, self.leader, self.followers) = Default::default();
        }
    }

    pub fn error(&self) -> Option<&String> {
        self.leader.error().or(self.followers.error()).or(self.answering.error.as_ref())
    }

    fn chosen_row<'a>(&self, sight: &Sight<'a>) -> Option<&'a Solution> {
        sight.outcome?.rows().nth(self.row?)
    }

    /// `moment` with what the viewer has picked out at `level`, and the walk's phase if it is at that level.
    fn picked<'a>(&self, moment: Moment<'a>, level: Level) -> Moment<'a> {
        let hovered = self.hovered[0].filter(|(at, _)| *at == level).map(|(_, particle)| particle);
        let chosen =
            if level == Level::Leader { self.chosen.map(|(particle, _)| particle) } else { self.followers.chosen };
        match self.walk.filter(|walk| walk.level == level) {
            Some(walk) => {
                let chosen = chosen.or_else(|| phases::example(moment.trace, walk.phase));
                Moment { phase: Some(walk.phase), glide: walk.glide, chosen, hovered, ..moment }
            }
            None => Moment { chosen, hovered, ..moment },
        }
    }

    /// Notes where a plot of `level` drew its particles, and which one the pointer is on.
    fn note(&mut self, shown: &canvas::Shown, level: Level, describe: impl FnOnce(usize) -> String) {
        if let Some(particle) = shown.pointed {
            self.hovered[1] = Some((level, particle));
            shown.response.clone().on_hover_text_at_pointer(describe(particle));
        }
    }

    pub fn toggle(&mut self, session: &mut Session) {
        self.walk = None;
        session.toggle();
    }

    pub fn restart(&mut self, session: &mut Session) {
        self.walk = None;
        session.restart();
    }

    /// One iteration on or back; in a walk, one phase.
    pub fn step(&mut self, session: &mut Session, forwards: bool) {
        match self.walk {
            Some(walk) => self.walk_on(walk, session, forwards),
            None if forwards => session.playback.step(),
            None => session.playback.seek(session.playback.goal() - 1),
        }
    }

    /// Opens the walk, or takes it one phase on.
    pub fn next_phase(&mut self, session: &mut Session) {
        if self.walk.is_some() {
            return self.step(session, true);
        }
        // A swarm that has settled has little to show.
        if session.sight().is_some_and(|sight| sight.outcome.is_some()) {
            session.playback.seek(3);
        }
        self.start_walk(session, Level::Leader, Phase::Inertia);
    }

    pub fn toggle_hand(&mut self, session: &mut Session) {
        if self.hand.take().is_none() {
            let game = session.run().game();
            let middle = || game.extents(game.leader().variables.clone()).iter().map(|extent| extent.at(0.5)).collect();
            self.hand = Some(session.sight().map_or_else(middle, |sight| sight.frame.trace.best.clone()));
            (self.walk, self.chosen, self.row) = (None, None, None);
        }
    }

    /// Closes the innermost thing that is open. False if nothing is.
    pub fn close_one(&mut self) -> bool {
        self.maximised.take().is_some()
            || self.chosen.take().is_some()
            || self.row.take().is_some()
            || self.walk.take().is_some()
            || self.hand.take().is_some()
    }

    /// Whether every landscape and replay on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.leader.terrain.is_idle()
            && self.followers.task.is_idle()
            && (self.hand.is_none() || self.answering.is_idle())
    }
}
