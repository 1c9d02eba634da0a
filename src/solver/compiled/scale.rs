//! A formula's scale at a point: how much a small move changes it there.
//!
//! Its range over the whole box would not do: `exp(y)` on [0, 100] would make every sensible payoff a tie.

use super::aggregates::Aggregates;
use super::follower::Follower;
use crate::formula::{Expr, Graph, Scratch, Tape};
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
    let unit = |slot: usize| {
        game.variables()
            .get(slot)
            .map_or(0.0, |variable| variable.extent.unit)
    };
    Tape::new(graph, outputs, inputs).with_units(unit)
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

/// Each output of `tape`, which may name only the game's own variables.
pub(crate) fn measure(
    game: &Game,
    tape: &Tape,
    scratch: &mut Scratch,
    point: &[f64],
) -> Vec<Measure> {
    let mut stream = Key::new(0).stream();
    let mut moved = point[..game.variables().len()].to_vec();
    let mut probes = Vec::with_capacity(PROBES * tape.output_count());
    for _ in 0..PROBES {
        move_a_little(game, point, &mut stream, &mut moved);
        tape.evaluate_at(scratch, &moved);
        probes.extend((0..tape.output_count()).map(|output| tape.value(scratch, output)));
    }
    tape.evaluate_at(scratch, point);
    tape.differentiate(scratch);
    let of_output = |output: usize| {
        let value = tape.value(scratch, output);
        let changes = probes
            .iter()
            .skip(output)
            .step_by(tape.output_count())
            .map(|probe| (probe - value).abs());
        let scale = median(changes.filter(|change| *change > 0.0)).unwrap_or(0.0);
        Measure {
            value,
            noise: tape.noise(scratch, output),
            scale,
        }
    };
    (0..tape.output_count()).map(of_output).collect()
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
    let tolerance = |follower: &Follower| {
        let tape = &follower.exact;
        let mut scratch = Scratch::default();
        let changes = probes.iter().map(|probe| {
            tape.evaluate_at(&mut scratch, probe);
            let after = tape.value(&scratch, 0);
            tape.evaluate(&mut scratch, &point[follower.variables.clone()]);
            (after - tape.value(&scratch, 0)).abs()
        });
        let scale = median(changes.filter(|change| *change > 0.0)).unwrap_or(0.0);
        tape.evaluate_at(&mut scratch, &point);
        tape.differentiate(&mut scratch);
        let measure = Measure {
            value: tape.value(&scratch, 0) / follower.weight,
            noise: tape.noise(&scratch, 0) / follower.weight,
            scale: scale / follower.weight,
        };
        measure.tolerance()
    };
    followers.into_iter().map(tolerance).collect()
}
