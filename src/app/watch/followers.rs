//! The followers' swarms answering one leader particle, each on its own landscape.

use super::{Level, Watch, phases};
use crate::app::session::Sight;
use crate::app::widgets::{Card, choice, named};
use crate::app::{Stage, canvas};
use crate::figure::{Figure, Moment, follower_figure, legend_only, tiles};
use crate::game::{Method, Settings};
use crate::number;
use crate::numeric::Key;
use crate::run::{FollowerView, Inside, SharedGame, Task};
use crate::solver::Origin;
use eframe::egui::{Slider, Ui};
use std::ops::Range;
use std::sync::Arc;

/// How many followers are drawn at once.
const PAGE: usize = 4;

type Request = (SharedGame, Vec<f64>, Origin, Range<usize>);

#[derive(Default)]
pub(in crate::app) struct FollowersPanel {
    pub inside: Option<Arc<Inside>>,
    /// The followers' own playhead.
    pub position: f64,
    /// The follower, of those on show, whose swarm a walk or the selection panel follows.
    pub focus: usize,
    pub chosen: Option<usize>,
    pub(super) task: Task<Request, Inside>,
    /// Whether a replay that the viewer asked for is playing.
    is_replaying: bool,
    page: usize,
    turned_to: Option<usize>,
}

impl FollowersPanel {
    pub fn error(&self) -> Option<&String> {
        self.task.error.as_ref()
    }

    pub fn replay_from_start(&mut self) {
        (self.position, self.is_replaying) = (0.0, true);
    }

    /// Rests on `iteration`.
    pub fn seek(&mut self, iteration: usize) {
        (self.position, self.is_replaying) = (iteration as f64, false);
    }

    pub fn iteration(&self) -> usize {
        (self.position.ceil() as usize).max(1)
    }

    /// A follower's swarm under the playhead; at its end if it stopped earlier.
    pub fn moment<'a>(&self, view: &'a FollowerView) -> Option<Moment<'a>> {
        let traces = &view.replay.traces;
        let index = self.iteration().min(traces.len()).checked_sub(1)?;
        let before = index.checked_sub(1).map(|before| &traces[before]);
        Some(Moment { before, glide: (self.position - index as f64).clamp(0.0, 1.0), ..Moment::of(&traces[index]) })
    }

    pub fn focused<'a>(&self, inside: &'a Inside) -> Option<&'a FollowerView> {
        inside.followers.get(self.focus).or(inside.followers.first())
    }
}

impl Watch {
    /// The point that the followers are shown answering, and how their swarms ran.
    fn question(&self, sight: &Sight) -> Option<(Vec<f64>, Origin)> {
        let best = sight.frame.best.as_ref();
        if self.hand.is_some() {
            // The answer to a move by hand is the confirmed one, whichever method the run uses.
            let origin = Origin {
                key: Key::new(0),
                settings: Settings { method: Method::Refined, ..sight.frame.settings },
                patient: true,
            };
            return self.reading.as_ref().map(|reading| (reading.variables.clone(), origin));
        }
        if let Some((particle, _)) = self.chosen.filter(|&(particle, _)| particle < sight.frame.trace.count()) {
            let answered = sight.frame.particle(particle);
            return Some((answered.variables, answered.origin));
        }
        match self.chosen_row(sight).or(sight.outcome.and_then(|outcome| outcome.solutions.first())) {
            // The polish moved the point, so these are the best particle's swarms, run at the final x.
            Some(solution) => Some((solution.point(), best.map_or(sight.frame.particle(0).origin, |best| best.origin))),
            None => {
                let first = sight.frame.particle(0);
                Some(best.map_or((first.variables, first.origin), |best| (best.variables.clone(), best.origin)))
            }
        }
    }

    pub(super) fn request_inside(&mut self, ui: &Ui, stage: &Stage) {
        let Some(sight) = stage.session.sight() else { return };
        let Some((variables, origin)) = self.question(&sight) else { return };
        let (panel, count) = (&mut self.followers, sight.run.game().followers().len());
        let request =
            (sight.run.recipe.game.clone(), variables, origin, panel.page * PAGE..count.min((panel.page + 1) * PAGE));
        panel.inside =
            panel.task.request(request, &stage.wake, |(game, variables, origin, shown), executor, answer| {
                answer(Inside::new(game.model(), variables, *origin, shown.clone(), executor));
            });
        let length = panel.inside.as_ref().map_or(1, |inside| inside.length()).max(1) as f64;
        if self.walk.is_some_and(|walk| walk.level == Level::Followers) {
            panel.seek(panel.iteration().min(length as usize));
        } else if self.chosen.is_some() {
            if panel.is_replaying {
                panel.position += f64::from(ui.input(|input| input.stable_dt).min(0.1)) * (1.5 + panel.position / 2.0);
                panel.is_replaying = panel.position < length;
                ui.ctx().request_repaint();
            }
        } else {
            // Their search plays once over every ten of the leader's iterations, so it depends on the playhead alone.
            let share = (stage.session.playback.position / 10.0).fract();
            let is_over = sight.outcome.is_some() || self.hand.is_some() || share == 0.0;
            (panel.position, panel.chosen) =
                (if is_over { length } else { (length + 1.0).powf((1.15 * share).min(1.0)) - 1.0 + 0.7 }, None);
        }
        panel.position = panel.position.min(length);
    }

    pub(super) fn followers_pane(&mut self, ui: &mut Ui, stage: &mut Stage, card: &mut Card) -> String {
        let (Some(sight), Some(inside)) = (stage.session.sight(), self.followers.inside.clone()) else {
            return String::new();
        };
        let game = sight.run.game().clone();
        let failed = sight
            .outcome
            .and_then(|outcome| outcome.solutions.first())
            .filter(|first| first.point() == inside.variables);
        let better = failed.and_then(|solution| solution.deviation.as_ref());
        let is_walked = self.walk.is_some_and(|walk| walk.level == Level::Followers);
        let focus = self.followers.focus;
        let moment_of = |(index, view)| {
            self.followers
                .moment(view)
                .map(|moment| if index == focus { self.picked(moment, Level::Followers) } else { moment })
        };
        let moments: Vec<Option<Moment>> = inside.followers.iter().enumerate().map(moment_of).collect();
        let figure_of = |(view, &moment)| follower_figure(&game, &inside, view, moment, better);
        let figures: Vec<Figure> = inside.followers.iter().zip(&moments).map(figure_of).collect();
        let explained = figures.iter().enumerate().filter(|(index, _)| !is_walked || *index == focus);
        let plots = stage.canvas.legend(ui, card.body, &legend_only(explained.map(|(_, figure)| figure)));
        for (index, (view, tile)) in inside.followers.iter().zip(tiles(canvas::area(plots), figures.len())).enumerate()
        {
            let bare = Figure { legend: Vec::new(), scale: None, ..figures[index].clone() };
            let shown = stage.canvas.show(
                ui,
                canvas::rect(tile),
                &format!("Landscape of follower {}", view.terrain.slice.player),
                &bare,
            );
            if let Some(moment) = moments[index] {
                if shown.pointed.is_some() && (self.walk.is_none() || shown.response.clicked()) {
                    self.followers.focus = index;
                }
                if index == self.followers.focus {
                    self.note(&shown, Level::Followers, |particle| {
                        phases::describe_follower(&game, &inside, view, moment.trace, particle)
                    });
                }
            }
            if shown.response.clicked() {
                self.followers.chosen = shown.pointed;
            }
            if index == focus && is_walked {
                self.links.particles = shown.scene.targets;
            }
        }
        let deviant = better.map(|better| better.follower / PAGE);
        card.offer(stage, || figures);
        self.follower_controls(&mut card.controls, &inside, game.followers().len(), deviant);
        let x = &inside.variables[game.leader().variables.clone()];
        match self.chosen {
            Some((particle, _)) => format!("answering particle {}", particle + 1),
            None if self.hand.is_some() => "answering your move".into(),
            None if x.is_empty() => String::new(),
            None => format!("answering {}", number::tuple(x, 3)),
        }
    }

    /// `deviant` is the page of a follower that fails the check, which is turned to once.
    fn follower_controls(&mut self, ui: &mut Ui, inside: &Inside, count: usize, deviant: Option<usize>) {
        let panel = &mut self.followers;
        ui.spacing_mut().button_padding.y = 0.0;
        if std::mem::replace(&mut panel.turned_to, deviant) != deviant {
            panel.page = deviant.unwrap_or(panel.page);
        }
        if count > PAGE {
            let label = |page: usize| format!("{}–{} of {count}", page * PAGE + 1, count.min((page + 1) * PAGE));
            choice(ui, "Followers shown", &mut panel.page, (0..count.div_ceil(PAGE)).map(|page| (page, label(page))));
        }
        if self.chosen.is_some() {
            let mut iteration = panel.iteration();
            if ui.small_button("Replay").clicked() {
                panel.replay_from_start();
                ui.ctx().request_repaint();
            }
            ui.spacing_mut().slider_width = 70.0;
            let slider = Slider::new(&mut iteration, 1..=inside.length().max(1))
                .show_value(false)
                .clamping(eframe::egui::SliderClamping::Edits);
            if named(ui.add(slider), "Followers' iteration").changed() {
                panel.seek(iteration);
            }
        }
    }
}
