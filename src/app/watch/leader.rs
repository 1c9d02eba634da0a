//! The leader's swarm on its landscape, and in parallel coordinates.

use super::{Level, Watch, phases};
use crate::app::widgets::{Card, choice};
use crate::app::{Stage, session::Sight};
use crate::figure::{Axis, Figure, LeaderView, legend_only};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::run::{SharedGame, Slice, Task, Terrain, Wake};
use eframe::egui::Ui;
use std::sync::Arc;

const DEEPEST_ZOOM: f32 = 36.0;

/// The leader's landscape and how it is looked at.
#[derive(Default)]
pub(in crate::app) struct LeaderPanel {
    pub(super) terrain: Task<(SharedGame, Slice), Terrain>,
    /// The variables across and up, if the viewer chose them.
    axes: Option<[usize; 2]>,
    /// How many times the range is halved.
    zoom: f32,
    /// Where the zoom is centred while the viewer drags the leader.
    held: Option<Vec<f64>>,
}

/// `x` on a fine grid, so that a best point that barely moves asks for no new landscape.
fn coarsened(game: &Game, x: &[f64], zoom: i32) -> Vec<f64> {
    let snap = |(&at, variable): (&f64, &crate::game::Variable)| {
        let cell = variable.extent.width().min(100.0 * at.abs().max(1.0)) / 4000.0 / 2f64.powi(zoom);
        if cell > 0.0 { variable.extent.clamp((at / cell).round() * cell) } else { at }
    };
    x.iter().zip(game.variables()).take(game.leader().variables.len()).map(snap).collect()
}

impl LeaderPanel {
    pub fn error(&self) -> Option<&String> {
        self.terrain.error.as_ref()
    }

    /// The swarm of `view` on the slice through its best point, with the terrain once there is one.
    pub fn figure(&mut self, sight: &Sight, view: &LeaderView, wake: &Wake) -> (Figure, Option<Arc<Terrain>>) {
        let solution = view.row.or(view.outcome.and_then(|outcome| outcome.solutions.first()));
        let best = solution.map_or_else(|| sight.frame.trace.best.clone(), |solution| solution.point());
        let (zoom, focus) = (self.zoom as i32, view.hand.map_or(&best, |reading| &reading.variables));
        let focus = coarsened(view.game, self.held.as_ref().unwrap_or(focus), zoom);
        let Some(slice) = Slice::new(view.game, 0, &focus, self.axes, zoom) else {
            return (Figure::message("", "This leader has no variable: it only picks among equilibria."), None);
        };
        let terrain =
            self.terrain.request((sight.run.recipe.game.clone(), slice), wake, |(game, slice), executor, show| {
                Terrain::of_leader(game.model(), slice, executor, show);
            });
        // The best of the whole run, so that the axis does not grow as the swarm climbs.
        let highest = sight.run.curve.last().and_then(|progress| progress.best);
        (
            terrain.as_ref().map_or_else(|| Figure::message("", "surveying…"), |terrain| view.on(terrain, highest)),
            terrain,
        )
    }

    fn controls(&mut self, ui: &mut Ui, game: &Game, terrain: &Terrain) {
        if self.zoom >= 1.0 && ui.small_button("Zoom out").clicked() {
            self.zoom = 0.0;
        }
        let ([(across, _), (up, _)], 3..) = (&terrain.slice.axes[..], game.leader().variables.len()) else { return };
        let mut axes = self.axes.unwrap_or([*across, *up]);
        for (axis, name) in [(1, "Variable up"), (0, "Variable across")] {
            let (before, names) =
                (axes[axis], game.leader().variables.clone().map(|v| (v, pretty_name(&game.variables()[v].name))));
            ui.spacing_mut().button_padding.y = 0.0;
            if choice(ui, name, &mut axes[axis], names) {
                if axes[0] == axes[1] {
                    axes[1 - axis] = before;
                }
                self.axes = Some(axes);
            }
        }
    }
}

impl Watch {
    pub(super) fn leader_pane(&mut self, ui: &mut Ui, stage: &mut Stage, card: &mut Card) -> String {
        let Some(sight) = stage.session.sight() else { return String::new() };
        let (game, reading) = (sight.run.game(), self.reading.clone());
        let moment = self.picked(sight.moment, Level::Leader);
        let view =
            LeaderView { game, moment, outcome: sight.outcome, row: self.chosen_row(&sight), hand: reading.as_deref() };
        let (figure, terrain) = self.leader.figure(&sight, &view, &stage.wake);
        let parallel = (game.leader().variables.len() > 1).then(|| view.parallel());

        let share = if game.leader().variables.len() > 2 { 0.68 } else { 0.74 };
        let below = stage.canvas.legend(
            ui,
            card.body,
            &Figure { note: figure.note.clone(), ..legend_only([&figure].into_iter()) },
        );
        let (map, beside) = below.split_left_right_at_fraction(if parallel.is_some() { share } else { 1.0 });
        let mut plots = vec![stage.canvas.show(
            ui,
            map,
            "Leader's landscape",
            &Figure { legend: Vec::new(), note: String::new(), ..figure.clone() },
        )];
        if let Some(parallel) = &parallel {
            // On screen it shares the landscape's legend, and its top and floor.
            let y = Axis { label: String::new(), ..parallel.y.clone() };
            plots.push(stage.canvas.show(
                ui,
                beside.with_min_x(beside.left() + 6.0),
                "Parallel coordinates",
                &Figure { y, legend: Vec::new(), ..parallel.clone() },
            ));
        }
        let mut clicked = None;
        let is_steered = self.hand.is_some();
        for shown in plots.iter().filter(|_| !is_steered) {
            self.note(shown, Level::Leader, |particle| phases::describe_leader(game, sight.frame, particle));
            clicked = clicked.or(shown.response.clicked().then_some(shown.pointed));
        }
        if self.walk.is_none_or(|walk| walk.level == Level::Leader) {
            self.links.particles.clone_from(&plots[0].scene.targets);
        }
        if let Some(terrain) = &terrain {
            self.steer(ui, &plots[0], terrain, game);
        }
        let (game, iteration) = (game.clone(), sight.frame.iteration);
        card.offer(stage, || [figure].into_iter().chain(parallel).collect());
        terrain.iter().for_each(|terrain| self.leader.controls(&mut card.controls, &game, terrain));
        if let Some(particle) = clicked {
            self.look_inside(particle, iteration, stage);
        }
        if self.hand.is_some() { "drag to move" } else { "click a particle" }.into()
    }

    pub(super) fn look_inside(&mut self, particle: Option<usize>, iteration: usize, stage: &mut Stage) {
        (self.chosen, self.row) = (particle.map(|particle| (particle, iteration)), None);
        if particle.is_some() {
            stage.session.playback.seek(iteration);
            self.followers.replay_from_start();
        }
    }

    /// The wheel zooms, and when the viewer plays the leader the pointer moves it.
    fn steer(&mut self, ui: &Ui, shown: &crate::app::canvas::Shown, terrain: &Terrain, game: &Game) {
        if shown.response.hovered() {
            self.leader.zoom =
                (self.leader.zoom + ui.input(|input| input.smooth_scroll_delta.y) / 100.0).clamp(0.0, DEEPEST_ZOOM);
        }
        let (Some(hand), Some(pointer)) = (&mut self.hand, shown.response.interact_pointer_pos()) else {
            self.leader.held = None;
            return;
        };
        self.leader.held.get_or_insert_with(|| hand.clone());
        for ((variable, _), at) in terrain.slice.axes.iter().zip(shown.scene.place(pointer.into())) {
            hand[*variable] = game.variables()[*variable].extent.clamp(at);
        }
        ui.ctx().request_repaint();
    }
}
