//! A formula's value, scale and rounding at a point, and the tolerances that they give.
//!
//! Its range over the whole box would not do as a scale: `exp(y)` on [0, 100] would make every sensible payoff a tie.

use super::{ATTAINABLE, LARGEST_ROUNDING, LEADERS_GAP, ROUNDING_ERRORS, TIE, VERDICT};
use crate::formula::{Accuracy, Expr, Graph, Scratch, Tape};
use crate::game::Game;
use crate::numeric::{Key, Stream, median};

/// A small move is a few percent of the variable's size, and well inside its range.
const OF_VALUE: f64 = 0.01;
const OF_UNIT: f64 = 0.3;
const OF_RANGE: f64 = 0.1;
/// The fewest small moves of which the middle one ignores a pole, or a move along a contour.
pub(super) const PROBES: usize = 3;

/// A tape whose bounds on rounding know which variables are exact, and how well the others are known.
pub(crate) fn compile(
    game: &Game,
    graph: &Graph,
    outputs: &[Expr],
    inputs: impl IntoIterator<Item = usize>,
) -> Tape {
    let accuracy = |slot: usize| {
        let variable = game.variables().get(slot)?;
        Some(Accuracy {
            unit: variable.extent.unit,
            exact_at: [variable.extent.low, variable.extent.high],
            is_whole: variable.is_whole,
        })
    };
    Tape::new(graph, outputs, inputs).with_accuracies(accuracy)
}

/// The small moves of a game's variables.
#[derive(Clone, Copy)]
pub(crate) struct SmallMoves<'a>(pub &'a Game);

impl SmallMoves<'_> {
    /// How far one takes the variable in `slot` from `value`. A slot past the game's variables holds a sum of them.
    pub fn of(self, slot: usize, value: f64) -> f64 {
        let Some(variable) = self.0.variables().get(slot) else {
            return OF_VALUE * value.abs();
        };
        let step = OF_VALUE * value.abs() + OF_UNIT * variable.extent.unit;
        let step = step.min(OF_RANGE * (variable.high - variable.low));
        // However large a whole number is, one more or less counts.
        if variable.is_whole {
            step.min(1.0)
        } else {
            step
        }
    }

    /// The variables of `point`, each after between half of a small move and a whole one, either way.
    pub(super) fn probe(self, point: &[f64], stream: &mut Stream) -> Vec<f64> {
        let variables = self.0.variables().iter().zip(point).enumerate();
        let moved = variables.map(|(slot, (variable, &at))| {
            let draw = stream.uniform();
            let step = self.of(slot, at) * if draw < 0.5 { draw - 1.0 } else { draw };
            if (variable.low..=variable.high).contains(&(at + step)) {
                at + step
            } else {
                at - step
            }
        });
        moved.collect()
    }
}

/// One formula at one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub value: f64,
    /// How far rounding may have moved it in one evaluation.
    pub noise: f64,
    /// The middle one of its changes under a few small moves, and at most its gentle change; 0 if it is constant.
    pub scale: f64,
}

/// The most that rounding may excuse in a cost of this `value` and `scale`.
pub(crate) fn largest_rounding(value: f64, scale: f64) -> f64 {
    LARGEST_ROUNDING * value.abs().max(scale)
}

impl Measure {
    /// A millionth of the scale. Where that is large, the formula's own size (or 1) takes its place, which is
    /// stricter, as far as the solver can follow.
    fn share(self) -> f64 {
        let size = self.scale.min(self.value.abs().max(1.0));
        (VERDICT * size).max(ATTAINABLE * self.scale)
    }

    /// Of a cost.
    pub fn rounding(self) -> f64 {
        (ROUNDING_ERRORS * self.noise).min(largest_rounding(self.value, self.scale))
    }

    /// A cost's τ.
    pub fn tolerance(self) -> f64 {
        self.share() + self.rounding()
    }

    /// A constraint's τ. Its rounding needs no limit, since `step_back` shows what breaking it buys.
    pub fn slack(self) -> f64 {
        self.share() + ROUNDING_ERRORS * self.noise
    }

    /// What the solver allows its own points, so that breaking a constraint buys less than a tie.
    pub fn solvers_slack(self) -> f64 {
        ATTAINABLE * self.scale + ROUNDING_ERRORS * self.noise
    }

    /// The leader's costs that are this near are tied.
    pub fn tie(self) -> f64 {
        TIE * self.scale + self.rounding()
    }

    /// Whether a last place of the point can change this cost by its gap, as at the foot of a penalty.
    pub fn is_walled(self) -> bool {
        ROUNDING_ERRORS * self.noise > self.gap()
    }

    /// Whether a small move takes all of this cost away, as a last place from a pole, where `noise` says nothing.
    pub fn is_at_pole(self) -> bool {
        (self.scale - self.value.abs()).abs() < LEADERS_GAP * self.value.abs()
    }

    /// Whether `value` is a number within the gap of this cost.
    pub fn agrees_with(self, value: f64) -> bool {
        (value - self.value).abs() <= self.gap()
    }

    /// G: a thousandth of a cost, or where that is near zero, of its scale up to 1.
    pub fn gap(self) -> f64 {
        let size = self.value.abs().max(self.scale.min(1.0));
        (LEADERS_GAP * size).max(2.0 * ATTAINABLE * self.scale)
    }
}

/// The middle one of those `changes` that are not zero, or else zero.
pub(super) fn middle_change(changes: impl Iterator<Item = f64>) -> f64 {
    median(changes.map(f64::abs).filter(|change| *change > 0.0)).unwrap_or(0.0)
}

/// Each output of `tape`, which may name only the game's own variables.
pub(crate) fn measure(
    game: &Game,
    tape: &Tape,
    scratch: &mut Scratch,
    point: &[f64],
) -> Vec<Measure> {
    let outputs = tape.output_count();
    let moves = SmallMoves(game);
    let mut stream = Key::new(0).stream();
    let mut probes = Vec::with_capacity(PROBES * outputs);
    for _ in 0..PROBES {
        tape.evaluate_at(scratch, &moves.probe(point, &mut stream));
        probes.extend((0..outputs).map(|output| tape.value(scratch, output)));
    }
    tape.evaluate_at(scratch, point);
    tape.differentiate(scratch);
    tape.sway(scratch, |slot, value| moves.of(slot, value));
    let of_output = |output: usize| {
        let value = tape.value(scratch, output);
        // The probes see terms cancel, which the gentle change does not. It sees walls, which they do not.
        let own = probes.iter().skip(output).step_by(outputs);
        let probed = middle_change(own.map(|probe| probe - value));
        Measure {
            value,
            noise: tape.noise(scratch, output),
            scale: probed.min(tape.gentle_change(scratch, output)),
        }
    };
    (0..outputs).map(of_output).collect()
}
