//! The leader's swarm on its landscape, and in parallel coordinates.

use super::phases;
use crate::app::action::Action;
use crate::app::canvas::Shown;
use crate::app::card::Card;
use crate::app::picks::Pick;
use crate::app::session::Sight;
use crate::app::stage::Stage;
use crate::app::walk::Level;
use crate::app::widgets::choice;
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
    /// Where each particle was drawn.
    pub targets: Vec<(usize, [[f32; 2]; 2])>,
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

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let Some(sight) = stage.session.sight() else { return Vec::new() };
        let (game, picks, mut actions) = (sight.run.game(), &stage.picks, Vec::new());
        let moment = picks.picked(sight.moment, Level::Leader);
        let view = LeaderView {
            game,
            moment,
            outcome: sight.outcome,
            row: picks.chosen_row(&sight),
            hand: picks.reading.as_deref(),
        };
        let (figure, terrain) = self.figure(&sight, &view, &stage.wake);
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
        for shown in plots.iter().filter(|_| picks.hand.is_none()) {
            actions.extend(phases::hover(shown, Level::Leader, |particle| {
                phases::describe_leader(game, sight.frame, particle)
            }));
            if shown.response.clicked() {
                actions.push(Action::Pick(Pick::Particle(Level::Leader, shown.pointed)));
            }
        }
        self.targets.clone_from(&plots[0].scene.targets);
        actions.extend(card.offer(|| [figure].into_iter().chain(parallel).collect()));
        if let Some(terrain) = terrain.filter(|_| !card.is_small) {
            actions.extend(self.steer(ui, &plots[0], &terrain, game, picks.hand.as_deref()));
            self.controls(&mut card.controls, game, &terrain);
        }
        card.detail = if picks.hand.is_some() { "drag to move" } else { "click a particle" }.into();
        actions
    }

    /// The wheel zooms, and when the viewer plays the leader the pointer moves it.
    fn steer(
        &mut self,
        ui: &Ui,
        shown: &Shown,
        terrain: &Terrain,
        game: &Game,
        hand: Option<&[f64]>,
    ) -> Option<Action> {
        if shown.response.hovered() {
            self.zoom = (self.zoom + ui.input(|input| input.smooth_scroll_delta.y) / 100.0).clamp(0.0, DEEPEST_ZOOM);
        }
        let (Some(mut hand), Some(pointer)) = (hand.map(<[f64]>::to_vec), shown.response.interact_pointer_pos()) else {
            self.held = None;
            return None;
        };
        self.held.get_or_insert_with(|| hand.clone());
        for ((variable, _), at) in terrain.slice.axes.iter().zip(shown.scene.place(pointer.into())) {
            hand[*variable] = game.variables()[*variable].extent.clamp(at);
        }
        Some(Action::Pick(Pick::Hand(hand)))
    }
}
