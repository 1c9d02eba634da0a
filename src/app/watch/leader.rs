//! The leader's swarm on its landscape, and in parallel coordinates.

use super::bars;
use super::bound::BoundPlayer;
use super::ghost::Ghost;
use super::landscape_view::LandscapeView;
use super::phases;
use super::switch::switch;
use crate::app::action::Action;
use crate::app::canvas::{Manner, Shown};
use crate::app::model::picks::walk::Level;
use crate::app::model::picks::{Pick, middle};
use crate::app::model::playback::session::Snapshot;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::choice;
use crate::figure::{
    Axis, BoundView, Figure, LeaderView, Scenery, draw_ghost, guesses, mark_tries,
};
use crate::figure::{Mark, Marker, Role};
use crate::formula::pretty_name;
use crate::game::{Game, Seat, Variable};
use crate::run::{Framing, Slice, Survey, Task, Terrain, Wake};
use crate::solver::Reading;
use eframe::egui::Ui;
use std::sync::Arc;

const NAME: &str = "Leader's landscape";
const NO_VARIABLE: &str = "This leader has no variable: it only picks among equilibria.";
/// The share of the panel that the landscape takes beside the parallel coordinates.
const MAP_SHARE: f32 = 0.76;
/// A narrower panel has room for the landscape only.
const LEAST_WITH_PARALLEL: f32 = 800.0;

/// The leader's landscape and how it is looked at.
#[derive(Default)]
pub(crate) struct LeaderPanel {
    /// Whether a landscape over two variables is drawn as a surface.
    pub is_solid: bool,
    /// Whether the view closes in as the swarm gathers.
    pub follows: bool,
    pub bound: BoundPlayer,
    /// Whether the move is shown as bars, if the viewer has said.
    shows_bars: Option<bool>,
    /// Where each particle was drawn.
    pub targets: Vec<(usize, [[f32; 2]; 2])>,
    terrain: Task<Survey>,
    landscape_view: LandscapeView,
    /// The variables across and up, if the viewer chose them.
    axes: Option<[usize; 2]>,
    /// Feasible places that the swarm found outside the frame, which was drawn from a coarse grid.
    strays: Vec<[f64; 2]>,
    /// Whose turn it was, among several leaders.
    seat: Option<Seat>,
    /// A payoff curve from before a constant was moved.
    ghost: Ghost<Terrain>,
}

/// `x` on a fine grid, so that a best point that barely moves asks for no new landscape.
fn coarsened(game: &Game, x: &[f64], magnification: f64) -> Vec<f64> {
    let snap = |(&at, variable): (&f64, &Variable)| {
        let cell = variable.extent.width().min(100.0 * at.abs().max(1.0))
            / 1000.0
            / magnification.log2().floor().exp2();
        if cell > 0.0 && !variable.is_whole {
            variable.extent.clamp((at / cell).round() * cell)
        } else {
            at
        }
    };
    x.iter()
        .zip(game.variables())
        .take(game.leader().variables.len())
        .map(snap)
        .collect()
}

/// A large game's swarm is under way long before its landscape is known.
fn unsurveyed(
    snapshot: &Snapshot,
    slice: &Slice,
    draw: impl FnOnce(Scenery, Option<f64>) -> Figure,
) -> Figure {
    // Most landscapes are there before the swarm has moved, and bare ground would only flash.
    let Some(first) = snapshot
        .run
        .frame(1 + snapshot.run.stretch_at(snapshot.frame.iteration).start)
        .filter(|_| snapshot.frame.iteration > 1)
    else {
        return Figure::message("", "surveying…");
    };
    let game = &snapshot.seated().game;
    let costs = first
        .trace
        .scores
        .iter()
        .filter_map(|score| score.feasible_cost());
    let ground = Terrain::unsurveyed(game, slice, costs.map(|cost| game.leader().payoff(cost)));
    let figure = draw(
        (&ground).into(),
        snapshot.run.final_best(snapshot.frame.iteration),
    );
    Figure {
        note: "The landscape is still being surveyed.".into(),
        ..figure
    }
}

impl LeaderPanel {
    pub fn error(&self) -> Option<&String> {
        self.terrain
            .error
            .as_ref()
            .or(self.landscape_view.close_up.error.as_ref())
    }

    /// Whether the landscape on show is final.
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.terrain.is_idle() && self.landscape_view.close_up.is_idle()
    }

    #[cfg(test)]
    pub fn terrain(&mut self) -> Arc<Terrain> {
        let job = self.terrain.answered().unwrap().clone();
        self.terrain
            .request(job, &(Arc::new(|| ()) as Wake))
            .unwrap()
    }

    /// What `draw` puts on the slice through the best point of `view`, with the terrain once there is one. It is also
    /// given a payoff that a curve's axis must reach.
    pub fn figure(
        &mut self,
        snapshot: &Snapshot,
        view: &LeaderView,
        wake: &Wake,
        draw: impl FnOnce(Scenery, Option<f64>) -> Figure,
    ) -> (Figure, Option<Arc<Terrain>>) {
        let game = snapshot.seated();
        if std::mem::replace(&mut self.seat, game.game.seat().cloned()).as_ref() != game.game.seat()
        {
            self.strays.clear();
            self.landscape_view = LandscapeView::default();
        }
        let movers = game.game.movers_variables();
        self.axes
            .take_if(|axes| !axes.iter().all(|axis| movers.contains(axis)));
        let trace = &snapshot.frame.trace;
        let solution = view
            .row
            .or(view.outcome.and_then(|outcome| outcome.solutions.first()));
        let best = solution.map_or_else(
            || view.best_move().unwrap_or(&trace.best).to_vec(),
            |solution| solution.point(),
        );
        let across = view
            .game
            .variables()
            .get(self.axes.map_or(0, |[across, _]| across));
        let magnification = self
            .landscape_view
            .magnification(across.map_or(0.0, |variable| variable.extent.width()));
        let focus = coarsened(
            view.game,
            view.hand.map_or(&best, |reading| &reading.variables),
            magnification,
        );
        let Some(mut slice) = Slice::new(view.game, 0, &focus, self.axes) else {
            return (Figure::message("", NO_VARIABLE), None);
        };
        // A move by hand holds the hidden variables fast, and the ground must say what that move gets.
        slice.is_strict = view.hand.is_some();
        if !slice.is_strict {
            slice = slice.or_profile(view.game);
        }
        if let Framing::Feasible(also) = &mut slice.framing {
            also.clone_from(&self.strays);
        }
        let Some(whole) = self.terrain.request(
            Survey {
                game: game.clone(),
                slice: slice.clone(),
            },
            wake,
        ) else {
            return (unsurveyed(snapshot, &slice, draw), None);
        };
        let place = slice.place(&best);
        let is_feasible = trace.best_score.is_some_and(|score| score.is_feasible());
        let is_current = slice.hidden.is_empty() && whole.slice.framing == slice.framing;
        if is_feasible
            && is_current
            && slice.holds(place)
            && !whole.slice.holds(place)
            && !self.strays.contains(&place)
        {
            self.strays.push(place);
            wake();
        }
        self.landscape_view.follow(
            &whole.slice,
            (self.follows && view.hand.is_none()).then_some((trace, &best[..])),
        );
        let terrain = self
            .landscape_view
            .close_up(game, &slice, wake)
            .unwrap_or(whole);
        // The best of the whole run, so that the axis does not grow as the swarm climbs.
        let highest = snapshot.run.final_best(snapshot.frame.iteration);
        (
            draw(
                self.landscape_view.scenery(&terrain, self.is_solid),
                highest,
            ),
            Some(terrain),
        )
    }

    /// Takes in how the viewer panned, zoomed or turned the plot of `figure`.
    pub fn heed(&mut self, shown: &Shown) {
        self.landscape_view.heed(shown);
    }

    fn controls(&mut self, ui: &mut Ui, stage: &Stage, game: &Game, slice: &Slice) {
        let is_whole = |(variable, _): &(usize, [f64; 2])| game.variables()[*variable].is_whole;
        if slice.axes.len() == 2 && !slice.axes.iter().any(is_whole) {
            switch(
                ui,
                &mut self.is_solid,
                "3-D",
                "A surface: drag to turn it, scroll to zoom",
            );
        }
        if switch(
            ui,
            &mut self.follows,
            "Follow the swarm",
            "Close in as it gathers",
        ) {
            stage.canvas.reset_view(NAME);
        }
        let is_flat = !self.is_solid || slice.axes.len() < 2;
        let has_answer = stage
            .session
            .snapshot()
            .is_some_and(|snapshot| snapshot.outcome.is_some());
        if is_flat && has_answer && BoundView::has_boxes(&stage.session.run().bound) {
            let help =
                "Plays the search for the bound, and shades the moves that cannot beat the best";
            switch(ui, &mut self.bound.is_on, "Ruled out", help);
        }
        if game.movers_variables().len() < 3 {
            return;
        }
        let [(across, _), (up, _)] = &slice.axes[..] else {
            return;
        };
        let mut axes = self.axes.unwrap_or([*across, *up]);
        for (axis, name) in [(1, "Variable up"), (0, "Variable across")] {
            let before = axes[axis];
            let names = game
                .movers_variables()
                .map(|v| (v, pretty_name(&game.variables()[v].name)));
            if choice(ui, name, &mut axes[axis], names) {
                if axes[0] == axes[1] {
                    axes[1 - axis] = before;
                }
                self.axes = Some(axes);
                self.landscape_view = LandscapeView::default();
                self.strays = Vec::new();
                stage.canvas.reset_view(NAME);
            }
        }
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
        let Some(snapshot) = stage.session.snapshot() else {
            return Vec::new();
        };
        let game = &snapshot.seated().game;
        let picks = &stage.picks;
        let mut actions = Vec::new();
        if picks.hand.is_blind {
            return blind(ui, stage, card);
        }
        // A walk's arrows need the landscape.
        if bars::are_offered(game) && picks.walk.place.is_none() {
            let mut shows_bars = self.shows_bars.unwrap_or_else(|| bars::are_usual(game));
            let help = "Every variable as a bar, in place of a slice through two of them";
            if card.has_switches && switch(&mut card.controls, &mut shows_bars, "Bars", help) {
                self.shows_bars = Some(shows_bars);
            }
            if shows_bars {
                self.terrain = Task::default();
                self.landscape_view = LandscapeView::default();
                return bars::leader(ui, stage, card, &snapshot);
            }
        }
        let mut view = picks.leader_view(&snapshot);
        view.moment.has_trails = !card.is_small;
        let draw = |scenery: Scenery, highest| match picks.hand.is_alone {
            true => view.hand_on(scenery, highest),
            false => view.on(scenery, highest),
        };
        let (mut figure, terrain) = self.figure(&snapshot, &view, &stage.wake, draw);
        terrain
            .iter()
            .for_each(|terrain| mark_tries(&mut figure, game, &terrain.slice, &tries(stage)));
        if let Some(terrain) = terrain.as_ref().filter(|_| game.seat().is_none())
            && let Some(survey) = self.terrain.answered()
            && let Some(before) = self.ghost.behind(&survey.game, terrain)
        {
            draw_ghost(&mut figure, before, terrain);
        }
        if picks.followers.is_wanted
            && picks.asked.is_none()
            && !picks.hand.is_on()
            && view.row.is_none()
        {
            ring_the_best(&mut figure);
        }
        // A surface has no flat ground to shade.
        let bound = self
            .bound
            .view(ui, stage)
            .filter(|_| figure.camera.is_none());
        if let Some((bound, terrain)) = bound.zip(terrain.as_ref()) {
            bound.draw(&mut figure, &terrain.slice);
        }
        let has_parallel =
            game.movers_variables().len() > 2 && card.body.width() > LEAST_WITH_PARALLEL;
        let parallel = has_parallel.then(|| view.parallel());

        let below = if card.is_small {
            card.body
        } else {
            stage.canvas.legend(ui, card.body, NAME, &figure)
        };
        let (map, beside) =
            below.split_left_right_at_fraction(if has_parallel { MAP_SHARE } else { 1.0 });
        let manner = Manner {
            is_small: card.is_small,
            is_steered: picks.hand.is_on(),
            names_axes: false,
            legend: Some(NAME),
        };
        // The two plots share one note and one legend.
        let note = std::mem::take(&mut figure.note);
        let mut plots = vec![stage.canvas.show_as(ui, map, NAME, &figure, manner)];
        figure.note = note;
        if let Some(parallel) = &parallel {
            let y = Axis {
                label: String::new(),
                ..parallel.y.clone()
            };
            let mut bare = Figure {
                y,
                legend: figure.legend.clone(),
                ..parallel.clone()
            };
            if !stage.canvas.fits_note(ui, beside, &bare) {
                bare.note.clear();
            }
            let manner = Manner {
                is_steered: false,
                ..manner
            };
            plots.push(stage.canvas.show_as(
                ui,
                beside,
                "Parallel coordinates of the swarm",
                &bare,
                manner,
            ));
        }
        self.heed(&plots[0]);
        for shown in plots.iter().filter(|_| !picks.hand.is_on()) {
            let describe = |particle| phases::describe_leader(game, snapshot.frame, particle);
            actions.extend(phases::hover(shown, Level::Leader, describe));
            actions.extend(
                shown
                    .is_clicked
                    .then_some(Action::Pick(Pick::Particle(Level::Leader, shown.pointed))),
            );
        }
        self.targets.clone_from(&plots[0].targets);
        let is_turned = figure.camera.is_some();
        actions.extend(card.offer(|| [figure].into_iter().chain(parallel).collect()));
        if let Some(terrain) = terrain.filter(|_| !card.is_small) {
            actions.extend(
                picks
                    .hand
                    .x
                    .clone()
                    .and_then(|hand| steered(game, &terrain.slice, hand, &plots[0])),
            );
            if card.has_switches {
                self.controls(&mut card.controls, stage, game, &terrain.slice);
            }
        }
        card.detail = match (picks.hand.is_on(), is_turned) {
            _ if card.is_small => "",
            (true, true) => "click to move",
            (true, false) => "drag to move",
            (false, true) => "drag to turn",
            (false, false) => "click a particle",
        }
        .into();
        actions
    }
}

/// The followers answer the best move while no particle is asked about.
fn ring_the_best(figure: &mut Figure) {
    let best = figure.marks.iter().find_map(|mark| match *mark {
        Mark::Dot {
            at,
            marker: Marker::Star,
            ..
        } => Some(at),
        _ => None,
    });
    figure
        .marks
        .extend(best.map(|at| Mark::dot(at, Marker::Ring, Role::Text)));
}

/// `hand` moved to where the pointer is on `slice`.
fn steered(game: &Game, slice: &Slice, mut hand: Vec<f64>, shown: &Shown) -> Option<Action> {
    for ((variable, _), at) in slice.axes.iter().zip(shown.pointer?) {
        hand[*variable] = game.variables()[*variable].extent.clamp(at);
    }
    Some(Action::Pick(Pick::Hand(hand)))
}

fn tries(stage: &Stage) -> Vec<&Reading> {
    stage.picks.hand.tries.iter().map(Arc::as_ref).collect()
}

/// The leader played with the landscape hidden. Each click is one try.
fn blind(ui: &mut Ui, stage: &Stage, card: &mut Card) -> Vec<Action> {
    let game = stage.session.run().game();
    let hand: Vec<f64> = stage.picks.hand.x.clone().unwrap_or_else(|| middle(game));
    let Some(slice) = Slice::new(game, 0, &hand, None) else {
        stage
            .canvas
            .show(ui, card.body, NAME, &Figure::message("", NO_VARIABLE));
        return Vec::new();
    };
    let figure = guesses(game, &slice, &tries(stage));
    let shown = stage
        .canvas
        .show_as(ui, card.body, NAME, &figure, Manner::of(card.is_small));
    steered(game, &slice, hand, &shown)
        .into_iter()
        .chain(card.offer(|| vec![shown.cropped(figure)]))
        .collect()
}
