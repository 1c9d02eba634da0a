//! A tolerance may cost a tolerance, never a jump: a point that breaks a constraint by a hair stands for the feasible
//! point beside it, so the two must pay the same.

use super::{Measure, ROUNDING_ERRORS};
use crate::formula::{Condition, Scratch, Tape};
use crate::game::{Game, Player};

/// Passes over the constraints. One mends a single constraint, and two that meet at an angle take a few.
const SWEEPS: usize = 8;

/// Mending one constraint may break another by this many of its tolerances, with no jump.
const REBOUND: f64 = 1e3;

/// One player's constraints among the outputs of a tape.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub player: &'a Player,
    pub first_output: usize,
}

impl<'a> Rows<'a> {
    /// The player's cost comes just before its constraints.
    pub fn cost_output(&self) -> usize {
        self.first_output - 1
    }

    pub(super) fn outputs(&self) -> impl Iterator<Item = (usize, &'a Condition)> + use<'a> {
        (self.first_output..).zip(&self.player.conditions)
    }
}

/// The point beside `point` that breaks no bound and no constraint of `rows` by more than rounding; `None` if `point`
/// is such a one. Where a cost `is_walled`, even a last place counts.
pub(crate) fn step_back(
    game: &Game,
    tape: &Tape,
    rows: &[Rows],
    point: &[f64],
    is_walled: bool,
) -> Option<Vec<f64>> {
    step_back_holding(game, tape, rows, point, is_walled, &[])
}

/// The same, without moving the `held` variables.
pub(crate) fn step_back_holding(
    game: &Game,
    tape: &Tape,
    rows: &[Rows],
    point: &[f64],
    is_walled: bool,
    held: &[usize],
) -> Option<Vec<f64>> {
    let point = &point[..game.variables().len()];
    let within = game.variables().iter().zip(point);
    let mut at: Vec<f64> = within.map(|(it, &at)| it.bounds().clamp(at)).collect();
    let scratch = &mut Scratch::default();
    tape.evaluate_at(scratch, &at);
    tape.differentiate(scratch);
    // The way that each variable last moved, and whether it has ever turned round.
    let mut headings = vec![0.0; at.len()];
    let mut has_turned = vec![false; at.len()];
    for _ in 0..SWEEPS {
        let mut has_moved = false;
        for of_player in rows {
            let player = of_player.player;
            for (output, condition) in of_player.outputs() {
                let value = tape.value(scratch, output);
                let excess = condition.excess(value);
                if excess <= 0.0 {
                    continue;
                }
                let mut slopes = tape.slopes(scratch, output);
                slopes.retain(|(slot, _)| !held.contains(slot));
                let last_places: f64 = slopes
                    .iter()
                    .map(|&(slot, slope)| (slope * at[slot]).abs())
                    .sum();
                let rounding = tape
                    .noise(scratch, output)
                    .min(ROUNDING_ERRORS * f64::EPSILON * last_places);
                if excess <= rounding && (condition.equality || !is_walled) {
                    continue;
                }
                let excess = if condition.equality {
                    value
                } else {
                    value + rounding
                };
                // A variable that rounding has left a hair from zero would only ever halve its way there.
                for &(slot, _) in &slopes {
                    let bounds = game.variables()[slot].bounds();
                    if at[slot] != 0.0
                        && at[slot].abs() < ROUNDING_ERRORS * f64::EPSILON * bounds.unit
                    {
                        at[slot] = bounds.clamp(0.0);
                    }
                }
                // The player mends its own constraint if it can, so that nobody else's threshold is crossed for it.
                let own = slopes
                    .iter()
                    .filter(|(slot, _)| player.variables.contains(slot));
                // A variable that two constraints push back and forth mends neither, so the others go first.
                let is_steady = |(slot, _): &&(usize, f64)| !has_turned[*slot];
                let before: Vec<f64> = slopes.iter().map(|&(slot, _)| at[slot]).collect();
                if project(game, own.clone().filter(is_steady), excess, &mut at)
                    || project(game, slopes.iter().filter(is_steady), excess, &mut at)
                    || project(game, own, excess, &mut at)
                    || project(game, slopes.iter(), excess, &mut at)
                {
                    for (&(slot, _), before) in slopes.iter().zip(before) {
                        let heading = at[slot] - before;
                        has_turned[slot] |= heading * headings[slot] < 0.0;
                        headings[slot] = heading;
                    }
                    has_moved = true;
                    tape.evaluate_at(scratch, &at);
                    tape.differentiate(scratch);
                }
            }
        }
        if !has_moved {
            break;
        }
    }
    (at != point).then_some(at)
}

/// Whether the constraints of `rows` hold where `tape` was last evaluated, as nearly as they did at their `measures`.
/// A constraint may itself jump on the way back.
pub(crate) fn still_hold(
    tape: &Tape,
    scratch: &Scratch,
    rows: &[Rows],
    measures: &[Measure],
) -> bool {
    let mut outputs = rows.iter().flat_map(Rows::outputs);
    outputs.all(|(output, condition)| {
        let value = tape.value(scratch, output);
        let excess = condition.excess(value);
        excess <= REBOUND * measures[output].slack()
    })
}

/// The Newton step that takes `excess` off a formula with these `slopes`: y ← y − excess · D²∇g / |D∇g|², with the
/// variables' scales D. Whole numbers, and variables that a bound blocks, stay. False if none is left.
fn project<'a>(
    game: &Game,
    slopes: impl Iterator<Item = &'a (usize, f64)>,
    excess: f64,
    at: &mut [f64],
) -> bool {
    let scaled = |&(slot, slope): &(usize, f64)| {
        let variable = &game.variables()[slot];
        let end = if slope * excess > 0.0 {
            variable.low
        } else {
            variable.high
        };
        let is_free = !variable.is_whole && at[slot] != end && slope.is_finite();
        is_free.then(|| (slot, slope * variable.bounds().scale(at[slot])))
    };
    let scaled: Vec<(usize, f64)> = slopes.filter_map(scaled).collect();
    let length = scaled
        .iter()
        .fold(0.0, |length: f64, (_, it)| length.hypot(*it));
    if !length.is_normal() {
        return false;
    }
    for (slot, slope) in scaled {
        let bounds = game.variables()[slot].bounds();
        let step = (excess / length) * (slope / length) * bounds.scale(at[slot]);
        at[slot] = bounds.clamp(at[slot] - step);
    }
    true
}
