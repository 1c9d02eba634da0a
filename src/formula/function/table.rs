//! Every function that formulas can call, one entry each. The parser, the solver and the proof all read it.

use super::Function;
use super::arithmetic::{Arithmetic, Derivative, derivative};
use super::staircase::Staircase;
use crate::interval::Interval;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, FRAC_PI_2};

pub(super) struct Entry {
    /// What it is called in a formula. One that no formula can call has a name of several words.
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
        value: |x| if x == 0.0 { f64::NAN } else { x.ln() },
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
        names: &["erf"],
        value: libm::erf,
        range: |x| Some(x.increasing(libm::erf).limited_to(Interval::UNIT)),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| (-x.square()).then(Function::EXP).times(FRAC_2_SQRT_PI)),
            curvature: derivative!(
                |x, _| x.times(-2.0) * (-x.square()).then(Function::EXP).times(FRAC_2_SQRT_PI)
            ),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["normcdf"],
        value: |x| 0.5 * libm::erfc(-x * FRAC_1_SQRT_2),
        range: |x| Some(x.times(-FRAC_1_SQRT_2).erfc().times(0.5)),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| normal_density(x)),
            curvature: derivative!(|x, _| x.then(DENSITY_SLOPE)),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["normpdf"],
        value: normal_density,
        range: |x| Some(normal_density(x)),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.then(DENSITY_SLOPE)),
            curvature: derivative!(|x, value| x.square().plus(-1.0) * value),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    // As a product of two ranges, −x·normpdf(x) would have no bound on an infinite one.
    Entry {
        names: &["slope of normpdf"],
        value: |x| -x * normal_density(x),
        range: |x| Some(density_slope_range(x)),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.square().plus(-1.0) * normal_density(x)),
            curvature: derivative!(|x, value| x.square().plus(-3.0) * value),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
    Entry {
        names: &["floor"],
        value: f64::floor,
        range: |x| Some(x.steps(f64::floor)),
        shape: Shape::Steps(Staircase::Whole { start: 0.0 }),
    },
    Entry {
        names: &["ceil"],
        value: f64::ceil,
        range: |x| Some(x.steps(f64::ceil)),
        shape: Shape::Steps(Staircase::Whole { start: -1.0 }),
    },
    Entry {
        names: &["round"],
        value: f64::round,
        range: |x| Some(x.steps(f64::round)),
        shape: Shape::Steps(Staircase::Whole { start: -0.5 }),
    },
    Entry {
        names: &["sign"],
        value: sign,
        range: |x| Some(x.steps(sign)),
        shape: Shape::Steps(Staircase::Sign),
    },
    // What `if` tests.
    Entry {
        names: &["is positive"],
        value: positive,
        range: |x| Some(x.steps(positive)),
        shape: Shape::Steps(Staircase::Positive),
    },
    // Marks a decimal whose float would pass for exact, as 0 does for 1e-400.
    Entry {
        names: &["nearest float"],
        value: |x| x,
        range: |x| Some(Interval::new(x.low.next_down(), x.high.next_up())),
        shape: Shape::Smooth(Smooth {
            slope: derivative!(|x, _| x.times(0.0).plus(1.0)),
            curvature: derivative!(|x, _| x.times(0.0)),
            domain: Domain::All,
            preimage: |x, _| Some(x),
        }),
    },
];

const DENSITY_SLOPE: Function = Function::named("slope of normpdf");
const FRAC_1_SQRT_TAU: f64 = 0.398_942_280_401_432_7;

fn normal_density<T: Arithmetic>(x: T) -> T {
    x.square()
        .times(-0.5)
        .then(Function::EXP)
        .times(FRAC_1_SQRT_TAU)
}

/// The slope turns at ±1, and beyond them tends to 0.
fn density_slope_range(x: Interval) -> Interval {
    let at = |x: f64| match Interval::point(x) {
        _ if x.is_infinite() => Interval::ZERO,
        x => -x * normal_density(x),
    };
    let turns = [-1.0, 1.0].into_iter().filter(|&turn| x.contains(turn));
    turns
        .map(at)
        .fold(at(x.low).hull(at(x.high)), Interval::hull)
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn positive(x: f64) -> f64 {
    if x <= 0.0 { 0.0 } else { x.signum() }
}
