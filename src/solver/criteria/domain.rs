//! A point may have a value only by rounding, as `a/b` has at b = 1e-15. That is harmless if the constraints leave b
//! room to grow. Under `b + 100 <= 100` they do not, and the point stands for one that has no value.

use super::Measure;
use super::feasibility::{Rows, step_back_holding};
use crate::formula::{Scratch, Tape};
use crate::game::Game;
use crate::number::shortest_decimal;

/// A variable this near a short decimal, as a share of its scale, may differ from it only by rounding.
const HAIR: f64 = 1e-13;
/// It is tried this far out, where a constraint's rounding hides nothing.
const ROOM: f64 = 1e-6;
/// The other variables have made that room if no constraint is still broken by this share of it.
const UNMENDED: f64 = 1e-3;

/// A constraint whose slope is below this share of its scale is at a multiple root, as y² ≤ 0 is at y = 1e-9.
const FLAT: f64 = 1e-6;

/// Newton's method creeps towards a multiple root, and rounding hides the last of the way. So the variables of a
/// constraint that `point` meets only so are moved to their short decimals.
pub(crate) fn onto_multiple_roots(
    game: &Game,
    tape: &Tape,
    rows: &[Rows],
    point: &mut [f64],
    measures: &[Measure],
) {
    let scratch = &mut Scratch::default();
    tape.evaluate_at(scratch, point);
    let scale = |slot: usize, at: f64| game.variables()[slot].bounds().scale(at);
    for (output, condition) in rows.iter().flat_map(Rows::outputs) {
        if condition.excess(tape.value(scratch, output)) < 0.0 {
            continue;
        }
        let mut slopes = tape.slopes(scratch, output);
        let bounds = |slot: usize| game.variables()[slot].bounds();
        slopes.retain(|&(slot, _)| {
            point[slot] != bounds(slot).low && point[slot] != bounds(slot).high
        });
        let reaches = slopes
            .iter()
            .map(|&(slot, slope)| (slope * scale(slot, point[slot])).abs());
        if reaches.sum::<f64>() < FLAT * measures[output].scale {
            for (slot, _) in slopes {
                point[slot] = shortest_decimal(point[slot], FLAT * scale(slot, point[slot]));
            }
        }
    }
}

/// The variables of `point` without whose last places an output of `tape` has no value, each with its short decimal.
pub(crate) fn hairs(game: &Game, tape: &Tape, point: &[f64]) -> Vec<(usize, f64)> {
    let scratch = &mut Scratch::default();
    let mut is_undefined = |at: &[f64]| {
        tape.evaluate_at(scratch, at);
        (0..tape.output_count()).any(|output| !tape.value(scratch, output).is_finite())
    };
    let variables = game.variables().iter().zip(point);
    let short: Vec<f64> = variables
        .map(|(it, &at)| shortest_decimal(at, HAIR * it.bounds().scale(at)))
        .collect();
    if !is_undefined(&short) {
        return Vec::new();
    }
    let is_hair = |&(slot, at): &(usize, f64)| {
        let mut shortened = point.to_vec();
        shortened[slot] = at;
        at != point[slot] && is_undefined(&shortened)
    };
    short.into_iter().enumerate().filter(is_hair).collect()
}

/// Whether the constraints of `rows` press `point` against the edge of a formula's domain, or leave it room only at
/// another cost. `measures` are those of all formulas.
pub(crate) fn is_cornered(
    game: &Game,
    tape: &Tape,
    rows: &[Rows],
    point: &[f64],
    measures: &[Measure],
) -> bool {
    let hairs = hairs(game, tape, point);
    if hairs.is_empty() {
        return false;
    }
    let scale = |slot: usize| game.variables()[slot].bounds().scale(point[slot]);
    let mut roomy = point.to_vec();
    for &(slot, edge) in &hairs {
        roomy[slot] = edge + ROOM * scale(slot) * (point[slot] - edge).signum();
    }
    let held: Vec<usize> = hairs.into_iter().map(|(slot, _)| slot).collect();
    let Some(mended) = step_back_holding(game, tape, rows, &roomy, false, &held) else {
        return is_broken(game, tape, rows, &roomy);
    };
    let costs_at = |at: &[f64]| {
        let scratch = &mut Scratch::default();
        tape.evaluate_at(scratch, at);
        Vec::from_iter(rows.iter().map(|it| tape.value(scratch, it.cost_output())))
    };
    let mut costs = rows.iter().zip(costs_at(&roomy)).zip(costs_at(&mended));
    costs.any(|((it, before), after)| (after - before).abs() > measures[it.cost_output()].gap())
        || is_broken(game, tape, rows, &mended)
}

fn is_broken(game: &Game, tape: &Tape, rows: &[Rows], point: &[f64]) -> bool {
    let scale = |slot: usize| game.variables()[slot].bounds().scale(point[slot]);
    let scratch = &mut Scratch::default();
    tape.evaluate_at(scratch, point);
    let mut outputs = rows.iter().flat_map(Rows::outputs);
    outputs.any(|(output, condition)| {
        let excess = condition.excess(tape.value(scratch, output));
        let slopes = tape.slopes(scratch, output).into_iter();
        let reaches = slopes.map(|(slot, slope)| (slope * ROOM * scale(slot)).abs());
        excess > UNMENDED * reaches.fold(0.0, f64::max)
    })
}
