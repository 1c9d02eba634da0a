//! The jumps of some formulas: `if`, `floor` and their kin.
//!
//! With each step function held at one level, and its argument kept on that level's tread, what is left is smooth: a
//! *piece*. Derivatives solve a piece, and a search passes from one to the next by crossing a jump.

use super::weights::weights_in;
use crate::formula::Function;
use crate::formula::{Expr, Graph, Scratch, Staircase, Tape};
use crate::game::Game;
use crate::interval::Interval;
use crate::numeric::Bounds;
use crate::solver::budgets::jumps::{MOST_JUMPS, NEWTON_STEPS};
use crate::solver::criteria::JUMP_MARGIN;
use crate::solver::criteria::compile;
use crate::solver::tolerances::jumps::CLEARANCE;
use crate::solver::tolerances::jumps::{INSETS, LANDING};
use std::collections::HashMap;
use std::ops::Range;

/// Step functions, as functions of some of the game's variables.
#[derive(Debug)]
pub(crate) struct Jumps {
    /// Each as the game has it, with the slot of a point that holds its level.
    pub steps: Vec<(Expr, usize)>,
    staircases: Vec<Staircase>,
    /// The slots that each one names.
    pub named: Vec<Vec<usize>>,
    functions: Vec<Function>,
    /// For each input.
    is_whole: Vec<bool>,
    /// Each one's level and argument in turn.
    tape: Tape,
}

/// Formulas on a piece.
pub(super) struct Piece {
    pub rows: Vec<Expr>,
    /// Each `≤ 0` on the piece, and weighted.
    pub treads: Vec<Expr>,
}

/// A step from one piece towards another.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub jump: usize,
    /// How many levels up, or down if negative.
    pub stride: f64,
}

/// Those of `steps` that are held at a level, with their slots from `first_slot` on. Any more are taken as flat.
pub(super) fn numbered(steps: Vec<Expr>, first_slot: usize) -> Vec<(Expr, usize)> {
    steps
        .into_iter()
        .take(MOST_JUMPS)
        .zip(first_slot..)
        .collect()
}

impl Piece {
    /// `rows` with every step of `levels` replaced by its slot, and the treads of those that are `confined`.
    pub fn new(
        game: &Game,
        graph: &mut Graph,
        rows: &[Expr],
        levels: &[(Expr, usize)],
        confined: &[Expr],
        varied: Range<usize>,
    ) -> Self {
        if levels.is_empty() {
            return Self {
                rows: rows.to_vec(),
                treads: Vec::new(),
            };
        }
        let slots: HashMap<Expr, usize> = levels.iter().copied().collect();
        let arguments: Vec<Expr> = confined
            .iter()
            .filter_map(|&step| Some(graph.as_step(step)?.1))
            .collect();
        let weights = weights_in(game, graph, &arguments, varied);
        let mut treads = Vec::new();
        for (of_step, weight) in graph
            .treads(rows, confined, &slots)
            .into_iter()
            .zip(weights)
        {
            treads.extend(of_step.into_iter().map(|row| graph.times(weight, row)));
        }
        Self {
            rows: graph.with_levels(rows, &slots),
            treads,
        }
    }
}

impl Jumps {
    pub fn new(
        game: &Game,
        graph: &Graph,
        steps: Vec<(Expr, usize)>,
        inputs: Range<usize>,
    ) -> Option<Self> {
        let mut staircases = Vec::new();
        let mut functions = Vec::new();
        let mut outputs = Vec::new();
        for &(step, _) in &steps {
            let (staircase, argument) = graph.as_step(step)?;
            staircases.push(staircase);
            functions.push(graph.step_function(step)?);
            outputs.extend([step, argument]);
        }
        (!steps.is_empty()).then(|| Self {
            is_whole: game.variables()[inputs.clone()]
                .iter()
                .map(|it| it.is_whole)
                .collect(),
            named: steps
                .iter()
                .map(|(step, _)| graph.variables_in(&[*step]))
                .collect(),
            tape: compile(game, graph, &outputs, inputs),
            functions,
            steps,
            staircases,
        })
    }

    /// Each jump crossed by one level, either way.
    pub fn crossings(&self) -> impl Iterator<Item = Crossing> + use<> {
        (0..self.steps.len()).flat_map(|jump| [-1.0, 1.0].map(|stride| Crossing { jump, stride }))
    }

    /// The variables that are not its inputs are taken from `point`.
    pub fn at<'a>(
        &'a self,
        scratch: &'a mut Scratch,
        point: &[f64],
        bounds: &'a [Bounds],
    ) -> Stairs<'a> {
        self.tape.bind(scratch, point);
        Stairs {
            jumps: self,
            scratch,
            bounds,
        }
    }
}

/// Reads levels, and moves a point onto the treads that give them.
pub(crate) struct Stairs<'a> {
    jumps: &'a Jumps,
    scratch: &'a mut Scratch,
    /// Of the inputs. One that is fixed is not moved.
    bounds: &'a [Bounds],
}

impl Stairs<'_> {
    /// A step with no value, as in a branch that is not chosen, counts as at level 0.
    fn level(&mut self, jump: usize, at: &[f64]) -> f64 {
        self.jumps.tape.evaluate(self.scratch, at);
        let level = self.jumps.tape.value(self.scratch, 2 * jump);
        if level.is_finite() { level + 0.0 } else { 0.0 }
    }

    pub fn levels(&mut self, at: &[f64]) -> Vec<f64> {
        (0..self.jumps.steps.len())
            .map(|jump| self.level(jump, at))
            .collect()
    }

    /// Puts the levels at `at` into their slots of `point`.
    pub fn record(&mut self, at: &[f64], point: &mut [f64]) {
        for (jump, &(_, slot)) in self.jumps.steps.iter().enumerate() {
            point[slot] = self.level(jump, at);
        }
    }

    /// A piece's optimum often lies on its edge, which may belong to the next piece, or be missed by rounding. This
    /// moves `at` by as little as gives it the levels in the slots of `point`.
    pub fn land(&mut self, at: &mut [f64], point: &[f64]) {
        for inset in INSETS {
            let mut is_landed = true;
            for (jump, &(_, slot)) in self.jumps.steps.iter().enumerate() {
                if !self.is_on_tread(jump, point[slot], at) {
                    is_landed &= !self.step(jump, point[slot], inset, LANDING, at);
                }
            }
            if is_landed {
                return;
            }
        }
    }

    /// How far from a jump its open side begins, at the point last differentiated. Whole numbers, and variables on a
    /// bound, are exact and add nothing.
    fn margin(&self, jump: usize, at: &[f64]) -> f64 {
        let output = 2 * jump + 1;
        let slopes = self.jumps.tape.gradient(self.scratch, output);
        let is_inexact = |&input: &usize| {
            let Bounds { low, high, .. } = self.bounds[input];
            !self.jumps.is_whole[input] && low < at[input] && at[input] < high
        };
        let reach = |input: usize| (slopes[input] * self.bounds[input].scale(at[input])).abs();
        let reaches = (0..at.len()).filter(is_inexact).map(reach);
        let steepest = reaches.filter(|it| it.is_finite()).fold(0.0, f64::max);
        JUMP_MARGIN * f64::EPSILON * steepest
    }

    /// How far the argument of a jump is from its nearest edge, and the level on that edge.
    fn nearest_edge(&mut self, jump: usize, at: &[f64]) -> (f64, f64) {
        let level = self.level(jump, at);
        let argument = self.jumps.tape.value(self.scratch, 2 * jump + 1);
        let tread = self.jumps.staircases[jump].tread(level);
        let is_nearer_low = argument - tread.low < tread.high - argument;
        let edge =
            self.jumps.staircases[jump].edge(if is_nearer_low { tread.low } else { tread.high });
        (
            argument - edge,
            self.jumps.functions[jump].value(edge) + 0.0,
        )
    }

    /// The level on the jump itself, if `at` is within the margin of a jump and has another level.
    fn level_on_jump(&mut self, jump: usize, at: &[f64]) -> Option<f64> {
        let (distance, on_jump) = self.nearest_edge(jump, at);
        if on_jump == self.level(jump, at) {
            return None;
        }
        self.jumps.tape.differentiate(self.scratch);
        (distance.abs() < self.margin(jump, at)).then_some(on_jump)
    }

    /// Moves `at` onto the nearest edge of a jump, however far that is.
    pub fn onto(&mut self, jump: usize, at: &mut [f64]) {
        for _ in 0..NEWTON_STEPS {
            let (distance, _) = self.nearest_edge(jump, at);
            self.jumps.tape.differentiate(self.scratch);
            let slopes = self.jumps.tape.gradient(self.scratch, 2 * jump + 1);
            let length: f64 = slopes.iter().map(|slope| slope * slope).sum();
            if distance == 0.0 || !(distance / length).is_finite() {
                break;
            }
            for ((at, slope), bounds) in at.iter_mut().zip(slopes).zip(self.bounds) {
                *at = bounds.clamp(*at - distance * slope / length);
            }
        }
        self.snap(at);
    }

    fn is_on_tread(&mut self, jump: usize, level: f64, at: &[f64]) -> bool {
        self.level(jump, at) == level && self.level_on_jump(jump, at).is_none()
    }

    /// A point within the margin of a jump stands for the point on it, and this moves it there. So with
    /// `if(L >= 50, 300, 0)`, an L of 49.99999999999999 becomes 50 and pays the 300.
    pub fn snap(&mut self, at: &mut [f64]) {
        for jump in 0..self.jumps.steps.len() {
            let Some(level) = self.level_on_jump(jump, at) else {
                continue;
            };
            for inset in INSETS {
                if !self.step(jump, level, inset, LANDING, at) || self.level(jump, at) == level {
                    break;
                }
            }
        }
    }

    /// The point near `from` that is just across a jump, if the bounds leave one.
    pub fn crossed(&mut self, from: &[f64], crossing: Crossing) -> Option<Vec<f64>> {
        let Crossing { jump, stride } = crossing;
        let level = self.level(jump, from) + stride;
        self.jumps.staircases[jump]
            .levels()
            .contains(level)
            .then_some(())?;
        let mut at = from.to_vec();
        for inset in std::iter::repeat_n(0.0, NEWTON_STEPS).chain(INSETS) {
            self.step(jump, level, inset, f64::INFINITY, &mut at)
                .then_some(())?;
            if self.is_on_tread(jump, level, &at) {
                return Some(at);
            }
        }
        None
    }

    /// Whether `at` is on the edge that `crossing` passes.
    pub fn touches(&mut self, at: &[f64], crossing: Crossing) -> bool {
        let level = self.level(crossing.jump, at) + crossing.stride;
        self.step(crossing.jump, level, 0.0, LANDING, &mut at.to_vec())
    }

    /// The tread of `level` without the margins at its open ends, at the point last differentiated.
    fn clear_tread(&self, jump: usize, level: f64, at: &[f64]) -> Interval {
        let staircase = self.jumps.staircases[jump];
        let tread = staircase.tread(level);
        let margin = CLEARANCE * self.margin(jump, at);
        let end = |end: f64, inward: f64| {
            let edge = staircase.edge(end);
            let is_open = edge.is_finite() && self.jumps.functions[jump].value(edge) != level;
            if is_open {
                edge + inward * margin
            } else {
                edge
            }
        };
        let [low, high] = [end(tread.low, 1.0), end(tread.high, -1.0)];
        if low <= high {
            Interval::new(low, high)
        } else {
            tread
        }
    }

    /// One Newton step that takes a jump's argument s to the nearest place on the tread of `level`, and `inset`
    /// rounding errors further in: y ← y + (target − s) · D²∇s / |D∇s|², with the variables' scales D.
    /// False, with no move, if that is impossible or longer than `longest` of a scale.
    fn step(&mut self, jump: usize, level: f64, inset: f64, longest: f64, at: &mut [f64]) -> bool {
        let tape = &self.jumps.tape;
        let output = 2 * jump + 1;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        let argument = tape.value(self.scratch, output);
        let tread = self.clear_tread(jump, level, at);
        let inward = f64::from(i8::from(argument <= tread.low) - i8::from(argument >= tread.high));
        let scaled_slope =
            |(((&slope, &at), bounds), &is_whole): (((&f64, &f64), &Bounds), &bool)| {
                let has_room = if slope * inward > 0.0 {
                    at < bounds.high
                } else {
                    at > bounds.low
                };
                // Only a crossing is long enough to move a whole number.
                if has_room && !(is_whole && longest.is_finite()) {
                    slope * bounds.scale(at)
                } else {
                    0.0
                }
            };
        let gradient = tape.gradient(self.scratch, output);
        let slopes: Vec<f64> = gradient
            .iter()
            .zip(&*at)
            .zip(self.bounds)
            .zip(&self.jumps.is_whole)
            .map(scaled_slope)
            .collect();
        let length = slopes.iter().map(|slope| slope * slope).sum::<f64>().sqrt();
        let rounding = tape.noise(self.scratch, output).max(f64::EPSILON * length);
        let distance = (tread.clamp(argument) - argument + inward * inset * rounding) / length;
        if !distance.is_finite() || distance.abs() > longest {
            return false;
        }
        for ((at, slope), bounds) in at.iter_mut().zip(slopes).zip(self.bounds) {
            *at = bounds.clamp(*at + distance * (slope / length) * bounds.scale(*at));
        }
        true
    }
}
