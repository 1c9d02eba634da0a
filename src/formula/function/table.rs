//! Every function that formulas can call, one entry each. The parser, the solver and the proof all read it.

use super::Function;
use super::arithmetic::{Arithmetic, Derivative, derivative};
use super::staircase::Staircase;
use crate::interval::Interval;
use std::f64::consts::FRAC_PI_2;

pub(super) struct Entry {
    /// What it is called in a formula: one name at least.
    pub names: &'static [&'static str],
    /// NaN where it has no value.
    pub value: fn(f64) -> f64,
    /// Holds every value over a range of arguments, rounded outward; `None` if there is none.
    pub range: fn(Interval) -> Option<Interval>,
    pub shape: Shape,
}

pub(super) enum Shape {
    Smooth(Smooth),
    /// Constant but for its jumps.
    Steps(Staircase),
}

pub(super) struct Smooth {
    pub slope: Derivative,
    pub curvature: Derivative,
    pub domain: Domain,
    /// The first range, less members at which the function surely has no value in the second. It may keep them all.
    pub preimage: fn(Interval, Interval) -> Option<Interval>,
}

#[derive(Clone, Copy)]
pub(crate) enum Domain {
    All,
    Positive,
    /// All but its poles. Holds the test for whether a range may have one.
    BetweenPoles(fn(Interval) -> bool),
}

pub(super) const TABLE: &[Entry] = &[
    Entry {
        names: &["sin"],
        value: f64::sin,
        range: |x| Some(x.sin()),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.then(Function::COS)),
            curvature: derivative!(|_, value| -value),
            domain: Domain::All,
            preimage: |x, value| x.trimmed_to_wave(Interval::sin, FRAC_PI_2, value),
        }),
    },
    Entry {
        names: &["cos"],
        value: f64::cos,
        range: |x| Some(x.cos()),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| -x.then(Function::SIN)),
            curvature: derivative!(|_, value| -value),
            domain: Domain::All,
            preimage: |x, value| x.trimmed_to_wave(Interval::cos, 0.0, value),
        }),
    },
    Entry {
        names: &["tan"],
        value: f64::tan,
        range: |x| Some(x.tan()),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|_, value| value.square().plus(1.0)),
            curvature: derivative!(|_, value| value.times(2.0) * value.square().plus(1.0)),
            domain: Domain::BetweenPoles(Interval::may_hold_pole_of_tan),
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["exp"],
        value: f64::exp,
        range: |x| Some(x.exp()),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|_, value| value),
            curvature: derivative!(|_, value| value),
            domain: Domain::All,
            preimage: |x, value| x.meet(value.log()?),
        }),
    },
    Entry {
        names: &["log", "ln"],
        value: f64::ln,
        range: Interval::log,
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.reciprocal()),
            curvature: derivative!(|x, _| -x.reciprocal().square()),
            domain: Domain::Positive,
            preimage: |x, value| x.meet(value.exp()),
        }),
    },
    Entry {
        names: &["tanh"],
        value: f64::tanh,
        range: |x| Some(x.increasing(libm::tanh).limited_to(Interval::UNIT)),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|_, value| (-value.square()).plus(1.0)),
            curvature: derivative!(|_, value| value.times(2.0) * value.square().plus(-1.0)),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["atan", "arctan"],
        value: f64::atan,
        range: |x| {
            let limits = Interval::UNIT.times(FRAC_PI_2);
            Some(x.increasing(libm::atan).limited_to(limits))
        },
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.square().plus(1.0).reciprocal()),
            curvature: derivative!(
                |x, _| x.times(-2.0) * x.square().plus(1.0).reciprocal().square()
            ),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["sign"],
        value: sign,
        range: |x| Some(x.steps(sign)),
        shape: Shape::Steps(Staircase::Sign),
    },
];

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}
