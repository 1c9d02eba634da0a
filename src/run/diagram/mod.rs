//! The textbook's diagram: two players' best replies and iso-payoff curves, over one variable of each.

mod contour;
mod replies;
#[cfg(test)]
mod tests;

use super::work::{Failure, Job};
use super::{Run, SharedGame, Solved};
use crate::formula::{Scratch, Tape};
use crate::game::{Game, Play, Player, Seat, Variable};
use crate::numeric::Score;
use crate::solver::{Executor, Model};
use serde::{Deserialize, Serialize};

/// Lines sampled along each axis, from the first answer to the last: for a formula, and where followers must reply.
const LINES: &[usize] = &[41, 161];
const LINES_WITH_REPLIES: &[usize] = &[17, 49];
/// An axis reaches this many times as far as the farthest outcome, which leaves room for the replies' ends.
const REACH: f64 = 2.2;
/// A whole number with more values than this in view is drawn as if it took any.
const MOST_WHOLE_VALUES: f64 = 200.0;

type Place = [f64; 2];

/// Which two variables are drawn, over which ranges, and where the rest are held.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plane {
    pub axes: [usize; 2],
    pub ranges: [[f64; 2]; 2],
    pub through: Vec<f64>,
}

/// What is drawn of one player.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Side {
    /// The unbroken stretches of its best reply, each in the order of the other's variable.
    pub replies: Vec<Vec<Place>>,
    /// In place of those, its replies to each value of a whole number.
    pub points: Vec<Place>,
    /// Where the reply leaps from one stretch to the next.
    pub jumps: Vec<[Place; 2]>,
    /// Segments along which all its moves are equally good.
    pub ties: Vec<[Place; 2]>,
    /// Where it gets what it gets at the plane's point.
    pub level: Vec<Vec<Place>>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Diagram {
    pub plane: Plane,
    /// Of the player across, and the player up.
    pub sides: [Side; 2],
}

impl Plane {
    /// Whether `variable` can be an axis.
    pub fn can_show(variable: &Variable) -> bool {
        variable.low < variable.high
    }

    /// A variable of each of the first two players who have one to move, and if possible no whole number.
    /// `None` if there are not two.
    pub fn usual_axes(game: &Game) -> Option<[usize; 2]> {
        let first = |player: &Player| {
            let own = player.variables.clone();
            own.filter(|&variable| Self::can_show(&game.variables()[variable]))
                .min_by_key(|&variable| game.variables()[variable].is_whole)
        };
        let mut firsts = game.cast().players.iter().filter_map(first);
        Some([firsts.next()?, firsts.next()?])
    }

    /// Through the result of `run`, or its best so far, and framing that and the `outcomes`. `None` while it has neither.
    pub fn of(run: &Run, axes: [usize; 2], outcomes: &[Solved]) -> Option<Self> {
        let outcome = run.outcome.as_deref();
        let through = match outcome.and_then(|outcome| outcome.solutions.first()) {
            Some(answer) => answer.point(),
            None => {
                let last = run.frames().last()?;
                last.best
                    .clone()
                    .unwrap_or_else(|| last.particle(0))
                    .variables
            }
        };
        let cycle = outcome.iter().flat_map(|outcome| &outcome.cycle);
        let points = outcomes
            .iter()
            .flat_map(|solved| solved.others.iter().chain([&solved.point]))
            .chain(cycle)
            .chain([&through]);
        let places = points.filter_map(|point| Some([*point.get(axes[0])?, *point.get(axes[1])?]));
        let ranges = Self::frame(run.game(), axes, &places.collect::<Vec<_>>());
        Some(Self {
            axes,
            ranges,
            through,
        })
    }

    /// Ranges that hold `places` with room around them. Variables of one size get the same range, as in a textbook.
    fn frame(game: &Game, axes: [usize; 2], places: &[Place]) -> [[f64; 2]; 2] {
        let extents = axes.map(|variable| game.variables()[variable].extent);
        let wanted = [0, 1].map(|axis| {
            let extent = extents[axis];
            let anchor = extent.anchor();
            let offsets = places.iter().map(|place| place[axis] - anchor);
            let below = offsets.clone().fold(0.0, f64::min);
            let above = offsets.fold(0.0, f64::max);
            let room = (REACH - 1.0) * (above - below);
            match room > 0.0 {
                true => [anchor + below - room, anchor + above + room].map(|end| extent.clamp(end)),
                false if extent.is_vast() => [0.0, 1.0].map(|end| extent.zoomed(end, 0.5)),
                false => [extent.from, extent.to],
            }
        });
        let widths = wanted.map(|[from, to]| to - from);
        let are_alike = widths[0].max(widths[1]) < REACH * widths[0].min(widths[1]);
        let shared = [
            wanted[0][0].min(wanted[1][0]),
            wanted[0][1].max(wanted[1][1]),
        ];
        let is_shared = are_alike && extents[0].anchor() == extents[1].anchor();
        [0, 1].map(|axis| {
            let [from, to] = if is_shared { shared } else { wanted[axis] };
            // Ends on a round number.
            let step = 10f64.powf((to - from).log10().floor()) / 2.0;
            [(from / step).floor(), (to / step).ceil()].map(|end| extents[axis].clamp(end * step))
        })
    }

    /// Whether both variables are leaders' who take turns, so that the followers reply at every place.
    pub fn has_replies(&self, game: &Game) -> bool {
        let is_leaders = |variable: &usize| game.leader().variables.contains(variable);
        game.play() == Play::InTurns && self.axes.iter().all(is_leaders)
    }

    pub fn place(&self, point: &[f64]) -> Place {
        self.axes.map(|variable| point[variable])
    }

    /// The values in view of an axis that is a whole number, if they are few enough to tell apart.
    fn whole_values(&self, game: &Game, axis: usize) -> Option<Vec<f64>> {
        let [from, to] = self.ranges[axis];
        let count = to.floor() - from.ceil() + 1.0;
        let is_lattice = game.variables()[self.axes[axis]].is_whole && count <= MOST_WHOLE_VALUES;
        let value = |step: usize| from.ceil() + step as f64;
        is_lattice.then(|| (0..count as usize).map(value).collect())
    }

    fn along(&self, axis: usize, step: usize, lines: usize) -> f64 {
        let [from, to] = self.ranges[axis];
        (from + (to - from) * step as f64 / (lines - 1) as f64).min(to)
    }
}

impl Side {
    /// The reply along `own` to `other`, the other axis's value. `None` where there is none.
    pub fn reply(&self, own: usize, other: f64) -> Option<f64> {
        let is_nearest = |at: &&Place| (at[1 - own] - other).abs() <= 0.5;
        if let Some(at) = self.points.iter().find(is_nearest) {
            return Some(at[own]);
        }
        let mut segments = self.replies.iter().flat_map(|stretch| stretch.windows(2));
        let ends = segments.find(|ends| (ends[0][1 - own]..=ends[1][1 - own]).contains(&other))?;
        let share = (other - ends[0][1 - own]) / (ends[1][1 - own] - ends[0][1 - own]);
        // Two ends at one value give NaN, which `max` passes over.
        Some(ends[0][own] + share.max(0.0) * (ends[1][own] - ends[0][own]))
    }
}

/// A player's score over the plane.
struct Chooser<'a> {
    plane: &'a Plane,
    /// Its axis.
    own: usize,
    /// How far its variable can go, where that is beyond the plane.
    window: [f64; 2],
    lines: usize,
    /// For each axis, its `whole_values`.
    wholes: [Option<Vec<f64>>; 2],
    score: &'a mut dyn FnMut(Place) -> Score,
}

/// The job that draws a diagram, coarse first.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sketching {
    pub game: SharedGame,
    pub plane: Plane,
}

impl Sketching {
    fn side(&self, own: usize, lines: usize, executor: &Executor) -> Side {
        let game = &self.game.game;
        let plane = &self.plane;
        let owner = game.cast().owner(plane.axes[own]);
        let player = &game.cast().players[owner];
        let extent = game.variables()[plane.axes[own]].extent;
        let mut point = plane.through.clone();
        let mut drawn = |score_at: &mut dyn FnMut(&[f64]) -> Score| {
            let mut chooser = Chooser {
                plane,
                own,
                window: [extent.from, extent.to],
                lines,
                wholes: [0, 1].map(|axis| plane.whole_values(game, axis)),
                score: &mut |place| {
                    for (variable, at) in plane.axes.into_iter().zip(place) {
                        point[variable] = game.variables()[variable].rounded(at);
                    }
                    match executor.is_cancelled() {
                        true => Score::UNDEFINED,
                        false => score_at(&point),
                    }
                },
            };
            Side {
                level: chooser.level(),
                ..chooser.replies()
            }
        };
        if plane.has_replies(game) {
            let seat = Seat {
                leader: owner,
                moves: Vec::new(),
            };
            let model = Model::new(&game.in_turn(seat));
            return model.answering(false, executor, |answer| {
                drawn(&mut |point| {
                    let payoff = answer(&point[game.leader().variables.clone()]).payoff;
                    payoff.map_or(Score::UNDEFINED, |it| Score::new(0.0, player.sign * it))
                })
            });
        }
        let tape = Tape::new(game.graph(), &player.formulas(), []);
        let mut scratch = Scratch::default();
        drawn(&mut |point| {
            tape.evaluate_at(&mut scratch, point);
            let excesses = (1..).zip(&player.conditions).map(|(row, condition)| {
                let value = tape.value(&scratch, row);
                // An undefined constraint stays NaN.
                if condition.equality || value > 0.0 || value.is_nan() {
                    value.abs()
                } else {
                    0.0
                }
            });
            Score::new(excesses.sum(), tape.value(&scratch, 0))
        })
    }

    fn lines(&self) -> &'static [usize] {
        match self.plane.has_replies(&self.game.game) {
            true => LINES_WITH_REPLIES,
            false => LINES,
        }
    }

    fn with_lines(&self, lines: usize, executor: &Executor) -> Diagram {
        Diagram {
            plane: self.plane.clone(),
            sides: [0, 1].map(|own| self.side(own, lines, executor)),
        }
    }

    pub fn finest(&self, executor: &Executor) -> Diagram {
        self.with_lines(self.lines()[self.lines().len() - 1], executor)
    }
}

impl Job for Sketching {
    type Answer = Diagram;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(Diagram)) -> Result<(), Failure> {
        for &lines in self.lines() {
            answer(self.with_lines(lines, executor));
        }
        Ok(())
    }
}
