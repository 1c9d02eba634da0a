//! A formula's scale at a point: how much a small move changes it there.
//!
//! Its range over the whole box would not do: `exp(y)` on [0, 100] would make every sensible payoff a tie. Nor may a
//! steep term that is switched off set it: with y = 0 on its bound, `45*x + 1e15*y` has about the scale of `45*x`.

use super::aggregates::Aggregates;
use super::follower::Follower;
use crate::formula::{Accuracy, Expr, Graph, Scratch, Tape};
use crate::game::{Game, Variable};
use crate::numeric::{Key, Stream, median};
use crate::solver::tolerances::{ATTAINABLE, LEADERS_GAP, ROUNDING_ERRORS, VERDICT, scale::*};

/// A tape whose bounds on rounding allow for the others' variables being known only to their last place.
pub(crate) fn compile(
    game: &Game,
    graph: &Graph,
    outputs: &[Expr],
    inputs: impl IntoIterator<Item = usize>,
) -> Tape {
    let accuracy = |slot: usize| {
        let extent = game.variables().get(slot)?.extent;
        Some(Accuracy {
            unit: extent.unit,
            exact_at: [extent.low, extent.high],
        })
    };
    Tape::new(graph, outputs, inputs).with_accuracies(accuracy)
}

/// How far a small move takes a variable from `value`.
pub(crate) fn small_move(variable: &Variable, value: f64) -> f64 {
    let step = (OF_VALUE * value.abs() + OF_UNIT * variable.extent.unit)
        .min(OF_RANGE * (variable.high - variable.low));
    // However large a whole number is, one more or less counts.
    if variable.is_whole {
        step.min(1.0)
    } else {
        step
    }
}

/// One formula at one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub value: f64,
    /// How far rounding may have moved it.
    pub noise: f64,
    /// The middle one of its changes under a few small moves of all variables; 0 if it is constant.
    pub scale: f64,
}

impl Measure {
    /// The verdict's tolerance for the formula: a millionth of its scale. Where that scale is large, the formula's
    /// own size (or 1) takes its place, which is stricter, as far as floating point can follow.
    pub fn tolerance(self) -> f64 {
        let Self {
            value,
            noise,
            scale,
        } = self;
        (VERDICT * scale.min(value.abs().max(1.0))).max(ATTAINABLE * scale)
            + ROUNDING_ERRORS * noise
    }

    /// How near a bound must come to prove the leader's cost: a thousandth of it, or where it is near zero, of its
    /// scale up to 1.
    pub fn leaders_tolerance(self) -> f64 {
        (LEADERS_GAP * self.value.abs().max(self.scale.min(1.0))).max(2.0 * self.tolerance())
    }
}

/// The middle one of those `changes` that are not zero, or else zero.
fn middle_change(changes: impl Iterator<Item = f64>) -> f64 {
    median(changes.map(f64::abs).filter(|change| *change > 0.0)).unwrap_or(0.0)
}

/// Each output of `tape`, which may name only the game's own variables.
pub(crate) fn measure(
    game: &Game,
    tape: &Tape,
    scratch: &mut Scratch,
    point: &[f64],
) -> Vec<Measure> {
    tape.evaluate_at(scratch, point);
    tape.differentiate(scratch);
    let unscaled = |output: usize| Measure {
        value: tape.value(scratch, output),
        noise: tape.noise(scratch, output),
        scale: 0.0,
    };
    let mut measures: Vec<Measure> = (0..tape.output_count()).map(unscaled).collect();

    let rests = |index: usize| {
        let extent = game.variables()[index].extent;
        extent.low < extent.high && extent.bounds().rests(point[index]).contains(&true)
    };
    let any_rests = (0..game.variables().len()).any(rests);
    let all_moved = probed(game, tape, scratch, point, |_| false);
    // Probed at most once, and only for an output whose scale a resting variable may have inflated.
    let mut others_moved = None;
    for (output, measure) in measures.iter_mut().enumerate() {
        let value = measure.value;
        let scale_in = |probes: &[f64]| {
            let own = probes.iter().skip(output).step_by(tape.output_count());
            middle_change(own.map(|probe| probe - value))
        };
        measure.scale = scale_in(&all_moved);
        if any_rests && measure.scale > HEADROOM * value.abs() {
            let probe_others = || probed(game, tape, scratch, point, rests);
            let probes = others_moved.get_or_insert_with(probe_others);
            let of_others = scale_in(probes).max(value.abs());
            // As in the tolerance, 1 stands in where the formula shows no size of its own.
            let size = if of_others > 0.0 { of_others } else { 1.0 };
            measure.scale = measure.scale.min(HEADROOM * size);
        }
    }
    measures
}

/// The outputs of `tape` after each of a few small moves from `point`, in which the held variables stay.
fn probed(
    game: &Game,
    tape: &Tape,
    scratch: &mut Scratch,
    point: &[f64],
    is_held: impl Fn(usize) -> bool,
) -> Vec<f64> {
    let mut stream = Key::new(0).stream();
    let mut moved = point[..game.variables().len()].to_vec();
    let mut probes = Vec::with_capacity(PROBES * tape.output_count());
    for _ in 0..PROBES {
        move_a_little(game, point, &mut stream, &mut moved);
        for index in (0..moved.len()).filter(|&index| is_held(index)) {
            moved[index] = point[index];
        }
        tape.evaluate_at(scratch, &moved);
        probes.extend((0..tape.output_count()).map(|output| tape.value(scratch, output)));
    }
    probes
}

/// Sets `moved` to the variables of `point`, each after between half of a small move and a whole one, either way.
fn move_a_little(game: &Game, point: &[f64], stream: &mut Stream, moved: &mut [f64]) {
    for ((moved, &at), variable) in moved.iter_mut().zip(point).zip(game.variables()) {
        let draw = stream.uniform();
        let step = small_move(variable, at) * if draw < 0.5 { draw - 1.0 } else { draw };
        *moved = if (variable.low..=variable.high).contains(&(at + step)) {
            at + step
        } else {
            at - step
        };
    }
}

/// How much each of `followers` may gain at `point`. Its scale is what a small move of its own changes once the others
/// have made theirs, |f(w′, y′) − f(w′, y)|, to which no term in w alone adds. At w itself an indifferent follower
/// would have no scale, and a rounding error in w would refute it.
pub(crate) fn follower_tolerances<'a>(
    game: &Game,
    aggregates: &Aggregates,
    followers: impl IntoIterator<Item = &'a Follower>,
    point: &[f64],
) -> Vec<f64> {
    let point = &point[..game.variables().len()];
    let completed = |variables: &[f64]| {
        aggregates
            .completed(&mut Default::default(), variables)
            .to_vec()
    };
    let mut stream = Key::new(0).stream();
    let mut moved = point.to_vec();
    let probes: [Vec<f64>; PROBES] = std::array::from_fn(|_| {
        move_a_little(game, point, &mut stream, &mut moved);
        completed(&moved)
    });
    let point = completed(point);
    let tolerance = |follower| own_measure(game, follower, &point, &probes).tolerance();
    followers.into_iter().map(tolerance).collect()
}

/// A follower's cost at `point`, with the scale that its own moves to the `probes` give it.
fn own_measure(game: &Game, follower: &Follower, point: &[f64], probes: &[Vec<f64>]) -> Measure {
    let tape = &follower.exact;
    let own = follower.variables.clone();
    let at = &point[own.clone()];
    let mut scratch = Scratch::default();
    tape.evaluate_at(&mut scratch, point);
    tape.differentiate(&mut scratch);
    let value = tape.value(&scratch, 0);
    let noise = tape.noise(&scratch, 0);
    let slopes = tape.gradient(&scratch, 0).to_vec();

    // A variable on a bound that the follower is indifferent to, or would leave, still counts.
    let is_pressed = |&axis: &usize| {
        let range = follower.extents[axis].bounds();
        range.pressed(at[axis], slopes[axis]).is_some()
    };
    let pressed: Vec<usize> = (0..at.len()).filter(is_pressed).collect();
    let mut scale_holding = |held: &[usize]| {
        middle_change(probes.iter().map(|probe| {
            let mut moved = probe[own.clone()].to_vec();
            held.iter().for_each(|&axis| moved[axis] = at[axis]);
            tape.bind(&mut scratch, probe);
            tape.evaluate(&mut scratch, &moved);
            let after = tape.value(&scratch, 0);
            tape.evaluate(&mut scratch, at);
            after - tape.value(&scratch, 0)
        }))
    };
    let change = |&axis: &usize| {
        let variable = &game.variables()[own.start + axis];
        slopes[axis].abs() * small_move(variable, at[axis])
    };
    let mut scale = scale_holding(&[]);
    if !pressed.is_empty() {
        let of_others = scale_holding(&pressed);
        let gentlest = pressed.iter().map(change).fold(f64::INFINITY, f64::min);
        let size = if of_others > 0.0 { of_others } else { gentlest };
        scale = scale.min(HEADROOM * size);
    }
    Measure {
        value: value / follower.weight,
        noise: noise / follower.weight,
        scale: scale / follower.weight,
    }
}
