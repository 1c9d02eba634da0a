//! The leader's and the followers' swarms on their landscapes, with the answers marked.

use super::landscape::{Ground, landscape};
use super::particles::Projection;
use super::{Figure, Mark, Marker, Moment, Role, Swatch};
use crate::formula::pretty_name;
use crate::game::Game;
use crate::number;
use crate::run::{FollowerView, Inside, Terrain};
use crate::solver::{Deviation, Outcome, Reading, Solution, Verdict};

/// What the leader's plots show.
#[derive(Clone, Copy)]
pub(crate) struct LeaderView<'a> {
    pub game: &'a Game,
    pub moment: Moment<'a>,
    /// The result, once the playhead has reached it.
    pub outcome: Option<&'a Outcome>,
    /// The row of the result's table that is picked out.
    pub row: Option<&'a Solution>,
    /// The move that the viewer is playing by hand.
    pub hand: Option<&'a Reading>,
}

/// A point of the game that is marked on the leader's plots.
pub(super) struct Landmark {
    pub variables: Vec<f64>,
    pub payoff: Option<f64>,
    pub marker: Marker,
    pub role: Role,
    pub name: &'static str,
}

impl LeaderView<'_> {
    /// In drawing order.
    pub(super) fn landmarks(&self) -> Vec<Landmark> {
        let of = |solution: &Solution, marker, role, name| Landmark {
            variables: solution.point(),
            payoff: Some(solution.leader_value),
            marker,
            role,
            name,
        };
        let mut landmarks = Vec::new();
        if let Some(outcome) = self.outcome.filter(|outcome| outcome.verdict == Verdict::Equilibrium) {
            landmarks
                .extend(outcome.set_aside.iter().map(|solution| of(solution, Marker::Circle, Role::Best, "set aside")));
            landmarks
                .extend(outcome.solutions.iter().map(|solution| of(solution, Marker::Star, Role::Best, "efficient")));
        }
        landmarks.extend(self.row.map(|solution| of(solution, Marker::Ring, Role::Text, "")));
        landmarks.extend(self.hand.map(|reading| Landmark {
            variables: reading.variables.clone(),
            payoff: reading.payoff.ok(),
            marker: Marker::Triangle,
            role: Role::Accent,
            name: "you",
        }));
        landmarks
    }

    pub(super) fn shows_swarm_best(&self) -> bool {
        self.outcome.is_none_or(|outcome| outcome.verdict != Verdict::Equilibrium)
    }

    /// The swarm on `terrain`. `highest` is a payoff that a curve's axis must also reach.
    pub fn on(&self, terrain: &Terrain, highest: Option<f64>) -> Figure {
        let mut figure = landscape(self.game, terrain, highest.as_slice());
        figure.title = format!("{}: the leader's swarm", self.game.name());
        if !figure.note.is_empty() {
            let through = if self.hand.is_some() {
                "your move"
            } else {
                self.row.map_or("the best point", |_| "the chosen point")
            };
            figure.note = format!("Slice through {through} ({}); dots are projected", figure.note);
        }
        let ground = Ground { terrain, y: figure.y.clone(), first: 0, sign: Some(self.game.leader().sign) };
        let shading = std::mem::take(&mut figure.legend);
        self.moment.draw(&mut figure, &ground);
        if let Some((best, score)) = self.moment.best().filter(|_| self.shows_swarm_best()) {
            figure.marks.push(Mark::dot(ground.place(best, score), Marker::Star, Role::Best));
            figure.explain(Swatch::Dot(Marker::Star, Role::Best), "best");
        }
        for Landmark { variables, payoff, marker, role, name } in self.landmarks() {
            figure.marks.push(Mark::dot(ground.locate(&variables, payoff), marker, role));
            if !name.is_empty() && figure.legend.iter().all(|(_, known)| known != name) {
                figure.explain(Swatch::Dot(marker, role), name);
            }
        }
        figure.legend.extend(shading);
        figure
    }
}

/// One follower's landscape, with its swarm at `moment`, its reply, and any better move that the check found.
pub(crate) fn follower_figure(
    game: &Game,
    inside: &Inside,
    view: &FollowerView,
    moment: Option<Moment>,
    better: Option<&Deviation>,
) -> Figure {
    let terrain = &view.terrain;
    let player = &game.players()[terrain.slice.player];
    let mut figure = landscape(game, terrain, &[]);
    let reply = number::tuple(&inside.variables[player.variables.clone()], 3);
    figure.title = format!("{} replies {reply}", player.name);
    let name =
        if figure.note.is_empty() { player.name.clone() } else { format!("{}, slice at {}", player.name, figure.note) };
    figure.note = name;
    if view.payoff.is_none() {
        figure.title = format!("{} has no move", player.name);
        figure.note.clone_from(&figure.title);
    } else if player.variables.len() == 1 {
        figure.note += &format!(": {} = {reply}", pretty_name(&game.variables()[player.variables.start].name));
    }
    let first = player.variables.start as isize - view.replay.offset as isize;
    let ground = Ground { terrain, y: figure.y.clone(), first, sign: (!inside.is_published()).then_some(player.sign) };
    if let Some(moment) = moment {
        moment.draw(&mut figure, &ground);
    }
    let Some(payoff) = view.payoff else { return figure };
    let at = ground.locate(&inside.variables, Some(payoff));
    // While a move is taken apart, the star is where the swarm is being pulled.
    let pulled_to = moment.filter(|moment| moment.phase.is_some()).and_then(|moment| moment.best());
    figure.marks.push(Mark::dot(
        pulled_to.map_or(at, |(best, score)| ground.place(best, score)),
        Marker::Star,
        Role::Best,
    ));
    figure.explain(Swatch::Dot(Marker::Star, Role::Best), if pulled_to.is_some() { "best" } else { "reply" });
    if let Some(better) = better.filter(|better| better.follower + 1 == terrain.slice.player) {
        let mut moved = inside.variables.clone();
        moved[player.variables.clone()].iter_mut().zip(better.variables.values()).for_each(|(at, value)| *at = *value);
        let to = ground.locate(&moved, Some(payoff - player.sign * better.gain));
        figure
            .marks
            .extend([Mark::dot(to, Marker::Ring, Role::Bad), Mark::Arrow { from: at, to, ink: Role::Bad.into() }]);
        figure.explain(Swatch::Line(Role::Bad), "better move");
    }
    figure
}
