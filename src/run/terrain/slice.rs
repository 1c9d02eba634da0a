//! Which part of which player's payoff is drawn.

use super::grid::{Sample, grid};
use crate::game::{Extent, Game};
use serde::{Deserialize, Serialize};

/// A profile searches for every spot, at a cost that grows fast with the hidden variables and the game's size.
const MOST_HIDDEN_IN_PROFILE: usize = 2;
const MOST_VARIABLES_IN_PROFILE: usize = 16;
/// A follower's map spans at least this share of its window.
const LEAST_ZOOMED: f64 = 0.1;
/// A frame is narrowed only if that leaves less than this share of the window.
const WORTH_FRAMING: f64 = 0.7;
/// Each pass narrows a frame about twentyfold. A set too small to find in this many is taken for a point.
const FRAMING_PASSES: usize = 4;
/// On a range with an open end, a curve is shown down to so many times its hill's height below the hill's foot.
const DEPTH_SHOWN: f64 = 1.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Slice {
    /// 0 is the leader.
    pub player: usize,
    /// One or two of the game's variables, each with its range.
    pub axes: Vec<(usize, [f64; 2])>,
    /// The player's other variables that can move, each with the width of its window.
    pub hidden: Vec<(usize, f64)>,
    /// Where the other variables are held.
    pub through: Vec<f64>,
    /// Whether the hidden variables are held even where that breaks a constraint.
    pub is_strict: bool,
    /// Whether each spot has the hidden variables at their best for it, so that it depends on no point.
    pub is_profile: bool,
    pub framing: Framing,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Framing {
    /// The axes' ranges as they are.
    Exact,
    /// The feasible part of those ranges that is worth showing, and these places along the axes.
    Feasible(Vec<[f64; 2]>),
}

/// The window, doubled until it holds `focus`.
fn window(extent: &Extent, focus: f64) -> [f64; 2] {
    let mut from = extent.from;
    let mut to = extent.to;
    if from >= to {
        return [
            from - 0.5 * from.abs().max(1.0),
            to + 0.5 * to.abs().max(1.0),
        ];
    }
    let focus = extent.clamp(focus);
    while focus > to || focus < from {
        if focus > to {
            to = 2.0 * to - from;
        } else {
            from = 2.0 * from - to;
        }
    }
    [from, to]
}

/// `range` widened to whole steps of at most `rough`, each a halving of `whole`, so that it seldom changes.
fn snapped([low, high]: [f64; 2], whole: [f64; 2], rough: f64) -> [f64; 2] {
    let step = (whole[1] - whole[0]) * (rough / (whole[1] - whole[0])).log2().floor().exp2();
    [
        whole[0] + ((low - whole[0]) / step).floor() * step,
        whole[0] + ((high - whole[0]) / step).ceil() * step,
    ]
}

impl Slice {
    /// The slice through `point` along `chosen`, or along the player's first variables that can move.
    /// `None` for a leader with no variable.
    pub fn new(
        game: &Game,
        player: usize,
        point: &[f64],
        chosen: Option<[usize; 2]>,
    ) -> Option<Self> {
        let own = game.players()[player].variables.clone();
        let width = |variable: usize| game.variables()[variable].extent.width();
        let movable = || own.clone().filter(|&variable| width(variable) > 0.0);
        let mut axes: Vec<usize> = movable().take(2).collect();
        if let Some(pair) = chosen.filter(|pair| pair.iter().all(|v| own.contains(v))) {
            axes = pair.to_vec();
        } else if axes.is_empty() {
            axes.push(own.clone().next()?);
        }
        let hidden: Vec<_> = movable()
            .filter(|v| !axes.contains(v))
            .map(|v| (v, width(v)))
            .collect();
        let mut through = point.to_vec();
        // What the picture does not depend on is left out, so that equal pictures have equal slices.
        through.truncate(if player == 0 { own.end } else { usize::MAX });
        axes.iter().for_each(|&axis| through[axis] = 0.0);
        let axes = axes
            .into_iter()
            .map(|v| (v, window(&game.variables()[v].extent, point[v])))
            .collect();
        let mut slice = Self {
            player,
            axes,
            hidden,
            through,
            is_strict: false,
            is_profile: false,
            framing: Framing::Exact,
        };
        // With hidden variables, what is feasible changes with every step of the best point, and the axes would jump.
        if slice.hidden.is_empty() {
            slice.framing = Framing::Feasible(vec![slice.place(point)]);
        }
        Some(slice)
    }

    /// A follower's slice, on axes that do not close in on its room, since that would hide how the room changes with x.
    /// A map that `may_zoom` closes in part of the way, so that a swarm in a small room is still seen.
    pub fn steadied(mut self, game: &Game, may_zoom: bool) -> Self {
        let is_vast =
            |(variable, _): &(usize, [f64; 2])| game.variables()[*variable].extent.is_vast();
        if self.axes.iter().any(is_vast) {
            return self;
        }
        let corner = |axis: usize, at: f64| {
            let [from, to] = self.axes[axis].1;
            let reach = LEAST_ZOOMED * (to - from);
            if at + reach <= to {
                at + reach
            } else {
                at - reach
            }
        };
        self.framing = match &self.framing {
            Framing::Feasible(also) if may_zoom && self.axes.len() == 2 => Framing::Feasible(vec![
                also[0],
                [0, 1].map(|axis| corner(axis, also[0][axis])),
            ]),
            _ => Framing::Exact,
        };
        self
    }

    /// The leader's slice as a profile, where few enough variables are hidden for that to be quick.
    pub fn or_profile(mut self, game: &Game) -> Self {
        let own = game.leader().variables.clone();
        let is_small = game.variables().len() <= MOST_VARIABLES_IN_PROFILE && !game.has_wholes(own);
        self.is_profile = is_small && (1..=MOST_HIDDEN_IN_PROFILE).contains(&self.hidden.len());
        if self.is_profile {
            self.hidden
                .iter()
                .for_each(|&(variable, _)| self.through[variable] = 0.0);
        }
        self
    }

    /// Whether it cuts through a point, so that a particle may lie off it.
    pub fn is_cut(&self) -> bool {
        !self.hidden.is_empty() && !self.is_profile
    }

    /// Just two axes, of nobody's in particular.
    pub(in crate::run) fn over(axes: [(usize, [f64; 2]); 2]) -> Self {
        Self {
            player: 0,
            axes: axes.to_vec(),
            hidden: Vec::new(),
            through: Vec::new(),
            is_strict: true,
            is_profile: false,
            framing: Framing::Exact,
        }
    }

    /// The same slice over a little more than `ranges`. `None` if they lie outside the bounds.
    #[cfg(feature = "gui")]
    pub fn close_up(&self, game: &Game, ranges: [[f64; 2]; 2]) -> Option<Self> {
        let narrowed = |(&(variable, whole), [low, high]): (&(usize, [f64; 2]), [f64; 2])| {
            let extent = game.variables()[variable].extent;
            let room = (high - low) / 16.0;
            let [from, to] =
                snapped([low - room, high + room], whole, 2.0 * room).map(|end| extent.clamp(end));
            (from < to).then_some((variable, [from, to]))
        };
        let axes = self
            .axes
            .iter()
            .zip(ranges)
            .map(narrowed)
            .collect::<Option<_>>()?;
        Some(Self {
            axes,
            framing: Framing::Exact,
            ..self.clone()
        })
    }

    /// Where a point of the game lies along the axes.
    pub fn place(&self, point: &[f64]) -> [f64; 2] {
        [0, 1].map(|axis| {
            self.axes
                .get(axis)
                .map_or(0.0, |(variable, _)| point[*variable])
        })
    }

    #[cfg(feature = "gui")]
    pub fn holds(&self, place: [f64; 2]) -> bool {
        self.axes
            .iter()
            .zip(place)
            .all(|((_, [from, to]), at)| (*from..=*to).contains(&at))
    }

    pub(super) fn along(&self, axis: usize, fraction: f64) -> f64 {
        let [from, to] = self.axes[axis].1;
        (from + fraction * (to - from)).min(to)
    }

    pub(super) fn point(&self, fractions: [f64; 2]) -> Vec<f64> {
        let mut point = self.through.clone();
        self.axes
            .iter()
            .enumerate()
            .for_each(|(axis, (variable, _))| point[*variable] = self.along(axis, fractions[axis]));
        point
    }

    /// Whether each of a grid's samples belongs in the frame. The feasible ones do, but where a curve's range has one
    /// open end, its window may run on into losses beside which the hill would look flat.
    fn worth_showing(&self, game: &Game, samples: &[Sample]) -> Vec<bool> {
        let sign = game.players()[self.player].sign;
        let feasible = samples.iter().filter(|sample| sample.is_feasible);
        let costs: Vec<f64> = feasible.map(|sample| sign * sample.payoff).collect();
        let variable = &game.variables()[self.axes[0].0];
        let foot = match [variable.low, variable.high].map(f64::is_finite) {
            _ if self.axes.len() > 1 => None,
            [true, false] => costs.first(),
            [false, true] => costs.last(),
            _ => None,
        };
        let top = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let floor = foot
            .filter(|foot| **foot > top)
            .map_or(f64::INFINITY, |foot| foot + DEPTH_SHOWN * (foot - top));
        let is_shown = |sample: &Sample| sample.is_feasible && sign * sample.payoff <= floor;
        samples.iter().map(is_shown).collect()
    }

    /// The slice with the ranges that its framing asks for. `sample` surveys a grid of so many points a side.
    pub(super) fn framed(
        &self,
        game: &Game,
        side: usize,
        sample: &mut dyn FnMut(&Self, usize) -> Vec<Sample>,
    ) -> Self {
        let Framing::Feasible(also) = &self.framing else {
            return self.clone();
        };
        let mut framed = self.clone();
        let cell = 1.0 / (side - 1) as f64;
        for _ in 0..FRAMING_PASSES {
            let are_shown = self.worth_showing(game, &sample(&framed, side));
            let places = grid(side, self.axes.len()).zip(are_shown);
            let shown: Vec<[f64; 2]> = places
                .filter_map(|(at, is_shown)| is_shown.then_some(at))
                .collect();
            if shown.is_empty() {
                break;
            }
            for (axis, &(_, whole)) in self.axes.iter().enumerate() {
                let around = shown
                    .iter()
                    .flat_map(|at| [-cell, cell].map(|off| framed.along(axis, at[axis] + off)));
                let (low, high) = around
                    .chain(also.iter().map(|at| at[axis]))
                    .fold((f64::MAX, f64::MIN), |(low, high), at| {
                        (low.min(at), high.max(at))
                    });
                let room = (high - low) / 25.0;
                let [from, to] = snapped([low - room, high + room], whole, (high - low) / 5.0);
                let [from, to] = [from.max(whole[0]), to.min(whole[1])];
                if from < to && to - from < WORTH_FRAMING * (whole[1] - whole[0]) {
                    framed.axes[axis].1 = [from, to];
                }
            }
            if shown.len() > 4 {
                return framed;
            }
        }
        self.clone()
    }
}
