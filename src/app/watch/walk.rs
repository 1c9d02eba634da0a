//! Walking through one iteration, phase by phase, at either level.

use super::phases::{self, PHASES, Story};
use super::{Level, Watch};
use crate::app::session::Session;
use crate::app::{Stage, canvas, theme};
use crate::figure::{Phase, Role};
use crate::swarm::Fate;
use eframe::egui::{Align, Button, Label, LayerId, Layout, Order, Panel, RichText, Ui};

/// How long one phase takes to play.
const SECONDS: f64 = 0.9;
/// Past this many bars, only the dropped ones are linked to their particles.
const MOST_LINKS: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct Walk {
    pub level: Level,
    pub phase: Phase,
    /// How far the phase has played.
    pub glide: f64,
}

impl Watch {
    /// The first iteration has no move, so a walk starts at the second at the earliest.
    pub fn start_walk(&mut self, session: &mut Session, level: Level, phase: Phase) {
        session.playback.seek(session.playback.goal().max(2));
        self.followers.seek(2);
        (self.walk, self.hand) = (Some(Walk { level, phase, glide: 0.0 }), None);
    }

    /// The next phase or the one before, on into the neighbouring iteration.
    pub(super) fn walk_on(&mut self, walk: Walk, session: &mut Session, forwards: bool) {
        let (iteration, last) = match walk.level {
            Level::Leader => (
                session.playback.goal(),
                session.run().outcome.as_ref().map_or(usize::MAX, |outcome| outcome.iterations),
            ),
            Level::Followers => {
                (self.followers.iteration(), self.followers.inside.as_ref().map_or(1, |inside| inside.length()))
            }
        };
        let place = iteration * PHASES.len() + walk.phase as usize;
        let place = if forwards { place + 1 } else { place - 1 };
        let iteration = place / PHASES.len();
        if (1..=last).contains(&iteration) {
            match walk.level {
                Level::Leader => session.playback.seek(iteration),
                Level::Followers => self.followers.seek(iteration),
            }
            self.walk =
                Some(Walk { phase: PHASES[place % PHASES.len()].0, glide: if forwards { 0.0 } else { 1.0 }, ..walk });
        }
    }

    pub(super) fn walk_strip(&mut self, ui: &mut Ui, stage: &mut Stage) {
        let Some(walk) = &mut self.walk else { return };
        if walk.glide < 1.0 {
            walk.glide = (walk.glide + f64::from(ui.input(|input| input.stable_dt).min(0.25)) / SECONDS).min(1.0);
            ui.ctx().request_repaint();
        }
        let (walk, palette) = (*walk, stage.canvas.palette());
        let frame = theme::bar(palette).corner_radius(8).outer_margin(3);
        Panel::bottom("walk").frame(frame).show_separator_line(false).exact_size(96.0).show(ui, |ui| {
            ui.horizontal(|ui| self.flow_chart(ui, walk, stage));
            if let Some((sentence, formula)) = self.story(walk, stage) {
                ui.add(Label::new(RichText::new(sentence).size(13.5)).truncate());
                ui.add(
                    Label::new(RichText::new(formula).size(13.5).color(theme::colour(palette, Role::Accent)))
                        .truncate(),
                );
            }
        });
    }

    fn flow_chart(&mut self, ui: &mut Ui, walk: Walk, stage: &mut Stage) {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (phase, name) in PHASES {
            if ui.add(Button::new(name).selected(phase == walk.phase)).clicked() {
                self.walk = Some(Walk { phase, glide: 0.0, ..walk });
                ui.ctx().request_repaint();
            }
            ui.weak(if phase == Phase::Stop { "↺" } else { "→" });
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.button("Next phase").clicked() {
                self.step(&mut stage.session, true);
                ui.ctx().request_repaint();
            }
            ui.separator();
            for (level, name) in [(Level::Followers, "Followers"), (Level::Leader, "Leader")] {
                if ui.selectable_label(walk.level == level, name).clicked() {
                    self.start_walk(&mut stage.session, level, Phase::Inertia);
                    ui.ctx().request_repaint();
                }
            }
        });
    }

    /// The phase's sentence, and its formula with the chosen particle's numbers.
    fn story(&self, walk: Walk, stage: &Stage) -> Option<(String, String)> {
        let sight = stage.session.sight()?;
        let game = sight.run.game();
        let (story, whose) = match walk.level {
            Level::Leader => {
                let is_last = sight.run.outcome.is_some() && sight.frame.iteration == sight.run.iterations();
                (Story::of_leader(game, sight.frame, self.picked(sight.moment, Level::Leader), is_last), String::new())
            }
            Level::Followers => {
                let inside = self.followers.inside.as_deref()?;
                let view = self.followers.focused(inside)?;
                let iteration = self.followers.iteration().min(view.replay.traces.len());
                let moment = self.picked(self.followers.moment(view)?, Level::Followers);
                (
                    Story::of_follower(game, inside, view, moment, iteration),
                    format!("{}: ", game.players()[view.terrain.slice.player].name),
                )
            }
        };
        Some((whose + phases::sentence(walk.phase, &story), story.formula(walk.phase)))
    }

    /// In the selection phase, a line from each bar to its particle.
    pub(super) fn draw_links(&self, ui: &Ui, stage: &Stage) {
        let Some((walk, sight)) = self.walk.filter(|walk| walk.phase == Phase::Select).zip(stage.session.sight())
        else {
            return;
        };
        let follower = || self.followers.moment(self.followers.focused(self.followers.inside.as_deref()?)?);
        let Some(moment) = (if walk.level == Level::Leader { Some(sight.moment) } else { follower() }) else { return };
        let (moment, painter) = (
            self.picked(moment, walk.level),
            ui.ctx().layer_painter(LayerId::new(Order::Background, ui.scope_id().with("links"))),
        );
        for &(particle, bar) in self.links.bars.iter().take(10 * MOST_LINKS) {
            let Some(&(_, [at, _])) = self.links.particles.iter().find(|(tag, _)| *tag == particle) else { continue };
            let ink = match moment.trace.fate(particle) {
                _ if [moment.chosen, moment.hovered].contains(&Some(particle)) => Role::Text.faded(0.9),
                Fate::Dropped => Role::Dropped.faded(0.5),
                _ if self.links.bars.len() <= MOST_LINKS => Role::Particle.faded(0.12),
                _ => continue,
            };
            painter.line_segment(
                [canvas::rect(bar).center_top(), at.into()],
                (1.0, theme::colour(stage.canvas.palette(), ink)),
            );
        }
    }
}
