//! The panel of the textbook's diagram.

use super::ghost::Ghost;
use super::orders::Orders;
use crate::app::action::Action;
use crate::app::canvas::Manner;
use crate::app::stage::Stage;
use crate::app::widgets::card::Card;
use crate::app::widgets::choice;
use crate::figure::{DiagramView, Figure, Place};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::run::{Diagram, Plane, Sketching, Solved, Task};
use eframe::egui::Ui;

const NAME: &str = "Diagram of best replies";
/// A list of more would be too long to pick from.
const MOST_CHOICES: usize = 200;

#[derive(Default)]
pub(crate) struct DiagramPanel {
    /// Where best replies step from.
    pub start: Option<Place>,
    pub(super) task: Task<Sketching>,
    /// The variables across and up, if the viewer chose them.
    axes: Option<[usize; 2]>,
    /// The ranges, once every order has been seen. They then hold still while a slider moves.
    held: Option<[[f64; 2]; 2]>,
    ghost: Ghost<Diagram>,
}

/// Whether `plane` has each of the `outcomes` within `ranges`.
fn holds(ranges: [[f64; 2]; 2], plane: &Plane, outcomes: &[Solved]) -> bool {
    let points = outcomes.iter().map(|solved| &solved.point);
    let mut places = points
        .filter(|point| !point.is_empty())
        .map(|point| plane.place(point));
    places.all(|at| (0..2).all(|axis| (ranges[axis][0]..=ranges[axis][1]).contains(&at[axis])))
}

impl DiagramPanel {
    /// The ranges that are held, grown if an outcome has left them, and within the variables' bounds.
    fn hold(&mut self, game: &Game, plane: &mut Plane, outcomes: &[Solved], is_whole: bool) {
        if let Some(held) = self.held {
            let wanted = if holds(held, plane, outcomes) {
                held
            } else {
                plane.ranges
            };
            for axis in 0..2 {
                let extent = game.variables()[plane.axes[axis]].extent;
                let from = extent.clamp(held[axis][0].min(wanted[axis][0]));
                let to = extent.clamp(held[axis][1].max(wanted[axis][1]));
                if from < to {
                    plane.ranges[axis] = [from, to];
                }
            }
        }
        if is_whole {
            self.held = Some(plane.ranges);
        }
    }

    pub(super) fn ui(
        &mut self,
        ui: &mut Ui,
        stage: &Stage,
        card: &mut Card,
        orders: &mut Orders,
    ) -> Vec<Action> {
        let Some(snapshot) = stage.session.snapshot() else {
            return Vec::new();
        };
        let run = snapshot.run;
        let game = run.game();
        let (outcomes, is_whole) = orders.outcomes(stage, &snapshot);
        let axes = self.axes.or_else(|| Plane::usual_axes(game));
        let diagram = axes
            .and_then(|axes| Plane::of(run, axes, &outcomes))
            .and_then(|mut plane| {
                self.hold(game, &mut plane, &outcomes, is_whole);
                let game = run.recipe.game.clone();
                self.task.request(Sketching { game, plane }, &stage.wake)
            });
        let Some((diagram, drawn)) = diagram.zip(self.task.answered()) else {
            stage.canvas.show(
                ui,
                card.body,
                NAME,
                &Figure::message("", "finding the replies…"),
            );
            return Vec::new();
        };
        let played = run
            .turns
            .partition_point(|turn| turn.after <= snapshot.frame.iteration);
        let view = DiagramView {
            game,
            diagram: &diagram,
            ghost: self.ghost.behind(&drawn.game, &diagram),
            outcomes: snapshot.outcome.map_or(&[], |_| &outcomes),
            turns: &run.turns[..played],
            cycle: snapshot.outcome.map_or(&[], |outcome| &outcome.cycle),
            start: self.start,
            is_labelled: !card.is_small,
        };
        let figure = view.figure();
        let manner = Manner {
            is_steered: true,
            ..Manner::of(card.is_small)
        };
        let shown = stage.canvas.show_as(ui, card.body, NAME, &figure, manner);
        if let Some(pointer) = shown.pointer {
            self.start = Some(figure.pin(pointer));
            ui.ctx().request_repaint();
        }
        // A file has no slider to say what the ghost was.
        let without_ghost = || {
            DiagramView {
                ghost: None,
                ..view
            }
            .figure()
        };
        let export = card.offer(|| vec![shown.cropped(without_ghost())]);
        if !card.is_small {
            self.controls(&mut card.controls, stage, game, diagram.plane.axes);
            card.detail = "drag a point to see best replies step from it".into();
        }
        Vec::from_iter(export)
    }

    /// Laid out from the right.
    fn controls(&mut self, ui: &mut Ui, stage: &Stage, game: &Game, mut axes: [usize; 2]) {
        ui.spacing_mut().button_padding.y = 1.0;
        if self.start.is_some() && ui.button("Clear steps").clicked() {
            self.start = None;
        }
        let variables = game.variables();
        let owner = |variable: usize| game.cast().owner(variable);
        let movable = (0..variables.len()).filter(|&v| Plane::can_show(&variables[v]));
        for (axis, name) in [(1, "Variable up"), (0, "Variable across")] {
            let before = axes[axis];
            let names = movable.clone().take(MOST_CHOICES);
            let names = names.map(|variable| (variable, pretty_name(&variables[variable].name)));
            if choice(ui, name, &mut axes[axis], names) {
                // The axes are two players', so taking the other's player swaps them.
                if owner(axes[0]) == owner(axes[1]) {
                    axes[1 - axis] = before;
                }
                *self = Self {
                    axes: Some(axes),
                    ..Self::default()
                };
                stage.canvas.reset_view(NAME);
            }
        }
    }
}
