//! A formula's scale at a point: how much a small move changes it there.
//!
//! Its range over the whole box would not do: `exp(y)` on [0, 100] would make every sensible payoff a tie.

use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::game::{Game, Variable};
use crate::numeric::{Key, median};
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
    (OF_VALUE * value.abs() + OF_UNIT * variable.extent.unit)
        .min(OF_RANGE * (variable.high - variable.low))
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
        for ((moved, &at), variable) in moved.iter_mut().zip(point).zip(game.variables()) {
            // Between half of a small move and a whole one, either way.
            let draw = stream.uniform();
            let step = small_move(variable, at) * if draw < 0.5 { draw - 1.0 } else { draw };
            *moved = if (variable.low..=variable.high).contains(&(at + step)) {
                at + step
            } else {
                at - step
            };
        }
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
