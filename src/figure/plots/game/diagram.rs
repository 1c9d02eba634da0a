//! The textbook's diagram: best replies, iso-payoff curves, and the outcome of each order of play.

use crate::figure::model::description::{Axis, Figure, Mark, Marker, Place, Swatch};
use crate::figure::model::palette::Role;
use crate::figure::plots::list::{Group, Plot};
use crate::figure::render::shapes::Align;
use crate::figure::render::ticks::Ticks;
use crate::formula::pretty_name;
use crate::game::{Game, Order};
use crate::number;
use crate::play::Turn;
use crate::run::{Diagram, Side, Solved};
use crate::run::{Plane, Run, Sketching};
use crate::solver::Executor;

pub(in crate::figure::plots) const PLOT: Plot = Plot {
    keys: &["diagram"],
    title: |_| "Best replies",
    help: "Each line is one player's best move for every move of the other.",
    group: Group::Game,
    width: 400.0,
    applies_to: |game| Plane::usual_axes(game).is_some(),
    draw: |data| Vec::from_iter(diagram(data.curves.run)),
    ..Plot::SCENE
};

/// Over a variable of each of the first two players. The other orders of play are solved for it.
fn diagram(run: &Run) -> Option<Figure> {
    let game = run.game();
    let executor = Executor::new(false);
    let axes = Plane::usual_axes(game)?;
    let solved = |&order| match run.outcome.as_deref() {
        Some(outcome) if order == game.order_in_effect() => Solved::of(game, outcome),
        _ => Solved::by(&run.recipe, order, &executor),
    };
    let outcomes: Vec<Solved> = game.orders().iter().map(solved).collect();
    let sketching = Sketching {
        game: run.recipe.game.clone(),
        plane: Plane::of(run, axes, &outcomes)?,
    };
    let view = DiagramView {
        game,
        diagram: &sketching.finest(&executor),
        ghost: None,
        outcomes: &outcomes,
        turns: &run.turns,
        cycle: run.outcome.as_ref().map_or(&[], |outcome| &outcome.cycle),
        start: None,
        is_labelled: true,
    };
    Some(view.figure())
}

/// Steps of best replies from a point. A convergent path has arrived by then, and a cycle has gone round.
const STEPS: usize = 16;
/// Places closer than this share of the ranges are drawn as one.
const SAME_PLACE: f64 = 0.004;
/// A label stands this share of the ranges away from its point.
const LABEL_OFFSET: [f64; 2] = [0.014, 0.045];
/// A cycle is drawn this share of the way towards its middle, or it would hide the replies that it runs along.
const CYCLE_INSET: f64 = 0.06;
/// A note names this many of the variables that are held.
const MOST_NAMED: usize = 4;
/// More replies to a whole number are drawn small, or they would touch.
const MOST_CIRCLES: usize = 30;

pub(crate) struct DiagramView<'a> {
    pub game: &'a Game,
    pub diagram: &'a Diagram,
    /// The diagram from before a constant was moved.
    pub ghost: Option<&'a Diagram>,
    /// Of every order that has been solved. Empty until the run on show has its result.
    pub outcomes: &'a [Solved],
    /// Several leaders' turns so far, and the cycle in which they ended.
    pub turns: &'a [Turn],
    pub cycle: &'a [Vec<f64>],
    /// Where best replies step from.
    pub start: Option<Place>,
    /// A small plot has no room for words.
    pub is_labelled: bool,
}

fn draw_replies(figure: &mut Figure, side: &Side, role: Role, opacity: f32) {
    let lines = side.replies.iter().cloned();
    let lines = lines.chain(side.ties.iter().map(|ends| ends.to_vec()));
    figure
        .marks
        .extend(lines.map(|line| Mark::line(line, role.faded(opacity), 2.6)));
    let marker = if side.points.len() > MOST_CIRCLES {
        Marker::Speck
    } else {
        Marker::Circle
    };
    let points = side.points.iter();
    figure
        .marks
        .extend(points.map(|&at| Mark::dot(at, marker, role.faded(opacity))));
    for ends in &side.jumps {
        figure
            .marks
            .push(Mark::dashes(ends.to_vec(), Role::Faint.faded(opacity), 1.2));
        figure
            .marks
            .extend(ends.map(|end| Mark::dot(end, Marker::Speck, role.faded(opacity))));
    }
}

impl DiagramView<'_> {
    fn owner(&self, axis: usize) -> usize {
        self.game.cast().owner(self.diagram.plane.axes[axis])
    }

    fn name(&self, axis: usize) -> &str {
        &self.game.cast().players[self.owner(axis)].name
    }

    fn is_same(&self, a: Place, b: Place) -> bool {
        let mut axes = self.diagram.plane.ranges.iter().enumerate();
        axes.all(|(axis, [from, to])| (a[axis] - b[axis]).abs() <= SAME_PLACE * (to - from))
    }

    fn note(&self) -> String {
        let plane = &self.diagram.plane;
        let has_replies = plane.has_replies(self.game);
        let count = match has_replies {
            true => self.game.leader().variables.len(),
            false => plane.through.len(),
        };
        let mut held = (0..count).filter(|variable| !plane.axes.contains(variable));
        let named = held.by_ref().take(MOST_NAMED).map(|variable| {
            let name = pretty_name(&self.game.variables()[variable].name);
            format!("{name} = {}", number::tuple(&[plane.through[variable]], 4))
        });
        let named = named.collect::<Vec<_>>().join(", ");
        let more = if held.next().is_some() { ", …" } else { "" };
        let held = (!named.is_empty()).then(|| format!("Held: {named}{more}."));
        let replying = has_replies.then(|| "The followers reply at every point.".to_owned());
        replying
            .into_iter()
            .chain(held)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn figure(&self) -> Figure {
        let plane = &self.diagram.plane;
        let axis = |axis: usize| {
            let variable = &self.game.variables()[plane.axes[axis]];
            let label = format!("{} ({})", pretty_name(&variable.name), self.name(axis));
            let ticks = if variable.is_whole {
                Ticks::Whole
            } else {
                Ticks::Linear
            };
            Axis::new(label, plane.ranges[axis], ticks)
        };
        let mut figure = Figure {
            title: format!("{}: best replies", self.game.name()),
            is_plane: true,
            note: if self.is_labelled {
                self.note()
            } else {
                String::new()
            },
            x: axis(0),
            y: axis(1),
            ..Figure::default()
        };
        let has_answer = self
            .outcomes
            .iter()
            .any(|it| self.is_played(it) && !it.point.is_empty());
        for side in self.ghost.iter().flat_map(|ghost| &ghost.sides) {
            draw_replies(&mut figure, side, Role::Faint, 0.45);
        }
        for (axis, side) in self.diagram.sides.iter().enumerate() {
            let role = Role::Series(axis);
            draw_replies(&mut figure, side, role, 1.0);
            figure.explain(
                Swatch::Line(role),
                &format!("{}'s best reply", self.name(axis)),
            );
            if has_answer && !side.level.is_empty() {
                let lines = side.level.iter().cloned();
                figure
                    .marks
                    .extend(lines.map(|line| Mark::dashes(line, role.faded(0.9), 1.5)));
                let is_payoff = self.game.cast().players[self.owner(axis)].sign < 0.0;
                let name = if is_payoff {
                    "its iso-payoff"
                } else {
                    "its iso-cost"
                };
                figure.explain(Swatch::Dashes(role), name);
            }
        }
        if self.diagram.sides.iter().any(|side| !side.jumps.is_empty()) {
            figure.explain(Swatch::Dashes(Role::Faint), "jump");
        }
        if self.ghost.is_some() {
            figure.explain(Swatch::Line(Role::Faint), "before");
        }
        self.draw_turns(&mut figure);
        self.draw_steps(&mut figure);
        self.draw_other_equilibria(&mut figure);
        self.draw_outcomes(&mut figure);
        figure
    }

    fn is_played(&self, solved: &Solved) -> bool {
        solved.order == self.game.order_in_effect()
    }

    fn draw_arrows(&self, figure: &mut Figure, path: &[Place], role: Role) {
        for ends in path
            .windows(2)
            .filter(|ends| !self.is_same(ends[0], ends[1]))
        {
            figure.marks.push(Mark::Arrow {
                from: ends[0],
                to: ends[1],
                ink: role.into(),
            });
        }
    }

    /// The path of the leaders' last start, or the cycle that they ended in.
    fn draw_turns(&self, figure: &mut Figure) {
        let plane = &self.diagram.plane;
        if !plane.has_replies(self.game) || self.start.is_some() {
            return;
        }
        if !self.cycle.is_empty() {
            let round = self.cycle.iter().chain(self.cycle.first());
            let mut path: Vec<Place> = round.map(|moves| plane.place(moves)).collect();
            for axis in 0..2 {
                let middle =
                    path[1..].iter().map(|at| at[axis]).sum::<f64>() / self.cycle.len() as f64;
                path.iter_mut()
                    .for_each(|at| at[axis] += CYCLE_INSET * (middle - at[axis]));
            }
            self.draw_arrows(figure, &path, Role::Bad);
            return figure.explain(Swatch::Line(Role::Bad), "the cycle");
        }
        let first = self.turns.iter().rposition(Turn::is_start).unwrap_or(0);
        let turns = self.turns[first..].iter();
        let path: Vec<Place> = turns.map(|turn| plane.place(&turn.moves)).collect();
        figure.marks.extend(
            path.last()
                .map(|&at| Mark::dot(at, Marker::Ring, Role::Accent)),
        );
        figure.marks.push(Mark::line(path, Role::Accent, 1.4));
        figure.explain(Swatch::Line(Role::Accent), "the turns");
    }

    /// Each player in turn replies to the other, from the viewer's point.
    fn draw_steps(&self, figure: &mut Figure) {
        let Some(start) = self.start else { return };
        let mut path = vec![start];
        let mut place = start;
        for own in (0..STEPS).map(|step| step % 2) {
            let Some(reply) = self.diagram.sides[own].reply(own, place[1 - own]) else {
                break;
            };
            place[own] = reply;
            path.push(place);
        }
        self.draw_arrows(figure, &path, Role::Accent);
        figure
            .marks
            .push(Mark::dot(start, Marker::Triangle, Role::Accent));
        figure.explain(Swatch::Dot(Marker::Triangle, Role::Accent), "your start");
    }

    /// Those that the result on show lists after its first.
    fn draw_other_equilibria(&self, figure: &mut Figure) {
        let plane = &self.diagram.plane;
        let Some(played) = self.outcomes.iter().find(|it| self.is_played(it)) else {
            return;
        };
        let mut marked: Vec<Place> = Vec::new();
        for at in played.others.iter().map(|other| plane.place(other)) {
            let mut taken = marked.iter().copied().chain([plane.place(&played.point)]);
            if !taken.any(|known| self.is_same(known, at)) {
                figure.spot(at, Marker::Square, Role::Text.into(), None);
                marked.push(at);
            }
        }
        if !marked.is_empty() {
            figure.explain(
                Swatch::Dot(Marker::Square, Role::Text),
                "another equilibrium",
            );
        }
    }

    fn draw_outcomes(&self, figure: &mut Figure) {
        let plane = &self.diagram.plane;
        let found = self
            .outcomes
            .iter()
            .filter(|solved| !solved.point.is_empty());
        let found: Vec<(&Solved, Place)> = found.map(|it| (it, plane.place(&it.point))).collect();
        let leftmost = found.iter().map(|(_, at)| at[0]).fold(f64::MAX, f64::min);
        let first_mark = figure.marks.len();
        for (index, &(solved, at)) in found.iter().enumerate() {
            let marker = match solved.order {
                Order::Sequential => Marker::Star,
                Order::Simultaneous => Marker::Circle,
                Order::Cooperative => Marker::Diamond,
            };
            if self.is_played(solved) && found.len() > 1 {
                figure.marks.push(Mark::dot(at, Marker::Ring, Role::Text));
            }
            figure.spot(at, marker, Role::Text.into(), None);
            let name = self.game.order_name(solved.order);
            if !self.is_labelled {
                continue;
            }
            let concept = match solved.order {
                Order::Sequential => "Stackelberg",
                Order::Simultaneous => "Nash",
                Order::Cooperative => "cooperative",
            };
            figure.explain(
                Swatch::Dot(marker, Role::Text),
                &format!("{name} ({concept})"),
            );
            // Labels point away from the middle of the group and from the edges, and stack where outcomes coincide.
            let is_left = (at[0] == leftmost && found.len() > 1 && at[0] > figure.x.at(0.15))
                || at[0] > figure.x.at(0.85);
            let is_below = (is_left && at[1] > figure.y.at(0.15)) || at[1] > figure.y.at(0.85);
            let stacked = found[..index]
                .iter()
                .filter(|it| self.is_same(it.1, at))
                .count();
            let away = |is_back: bool| if is_back { -1.0 } else { 1.0 };
            let shares = [
                away(is_left) * LABEL_OFFSET[0],
                away(is_below) * LABEL_OFFSET[1] * (1.0 + 1.5 * stacked as f64),
            ];
            let pinned = figure.pin(at);
            let label = Mark::Label {
                at: [0, 1]
                    .map(|a| pinned[a] + shares[a] * (plane.ranges[a][1] - plane.ranges[a][0])),
                text: name.into(),
                ink: Role::Text.into(),
                align: if is_left { Align::End } else { Align::Start },
            };
            // On a small plot the labels crowd, and must not hide an outcome.
            figure.marks.insert(first_mark, label);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Recipe, SharedGame};

    #[test]
    fn every_equilibrium_that_the_result_counts_is_marked() {
        let text = r#"(format: 3, name: "", followers: [
            (variables: {"y": (0, 1)}, objective: Maximize("3*y*z + 2*(1 - y)*(1 - z)")),
            (variables: {"z": (0, 1)}, objective: Maximize("3*y*z + 2*(1 - y)*(1 - z)"))])"#;
        let recipe = Recipe {
            game: SharedGame::new(Game::parse(text).unwrap()),
            ..crate::testing::recipe("stag", Default::default())
        };
        let run = Run::record(recipe, &Executor::new(false)).unwrap();
        assert_eq!(run.outcome.as_ref().unwrap().rows().count(), 3);
        let squares = diagram(&run)
            .unwrap()
            .marks
            .into_iter()
            .filter_map(|mark| match mark {
                Mark::Dot {
                    at,
                    marker: Marker::Square,
                    ..
                } => Some(at.map(|it| (10.0 * it).round())),
                _ => None,
            });
        assert_eq!(squares.collect::<Vec<_>>(), [[0.0, 0.0], [4.0, 4.0]]);
    }
}
