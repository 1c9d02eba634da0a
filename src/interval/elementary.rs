//! The elementary functions over intervals.
//!
//! They come from the `libm` crate, which is the same code on every platform, and are widened by `LIBM_ERROR`.

use super::{Interval, TINY, above, below, either, product_down, product_is_exact, product_up};
use std::f64::consts::{FRAC_1_PI, TAU};

/// The relative error allowed to `libm`: at least 8 units in the last place. Its exp, log, pow, sin, cos, tan and
/// atan are written to stay within 1, its tanh within about 2, and its erf and erfc within about 4.
const LIBM_ERROR: f64 = 8.0 * f64::EPSILON;
/// Above 2³¹ `libm::pow` takes a short series for the logarithm, and is hundreds of units off. Well before that,
/// xᵖ is taken as exp(p log x) in intervals.
const LARGEST_TRUSTED_EXPONENT: f64 = 1e6;
/// A cut stops short of where a wave is guessed to enter a range, so that rounding does not undo it.
const SHORT_OF_THE_GUESS: f64 = 0.9999;

/// The true value of a function for which `libm` gave `value`.
fn around(value: f64) -> Interval {
    Interval::new(below(value, LIBM_ERROR), above(value, LIBM_ERROR))
}

/// `f(x)`, for a function that `libm` gets exactly at `exact_at`, as exp at 0.
fn at(f: fn(f64) -> f64, x: f64, exact_at: f64) -> Interval {
    if x == exact_at {
        Interval::point(f(x))
    } else {
        around(f(x))
    }
}

/// `base` to a whole power by repeated squaring, with every product rounded one way. `base` is not negative.
fn raised(mut base: f64, mut exponent: u32, product: fn(f64, f64) -> f64) -> f64 {
    let mut result = 1.0;
    loop {
        if exponent % 2 == 1 {
            result = product(result, base);
        }
        exponent /= 2;
        if exponent == 0 {
            return result;
        }
        base = product(base, base);
    }
}

impl Interval {
    fn rising(self, f: impl Fn(f64) -> Self) -> Self {
        let first = f(self.low);
        if self.is_point() {
            first
        } else {
            Self::new(first.low, f(self.high).high)
        }
    }

    pub fn limited_to(self, range: Self) -> Self {
        Self::new(range.clamp(self.low), range.clamp(self.high))
    }

    pub fn square(self) -> Self {
        let size = self.abs();
        Self::new(
            product_down(size.low, size.low),
            product_up(size.high, size.high),
        )
    }

    pub fn powi(self, exponent: i32) -> Self {
        let n = exponent.unsigned_abs();
        let of_size = |size: Self| {
            Self::new(
                raised(size.low, n, product_down),
                raised(size.high, n, product_up),
            )
        };
        let power = match n {
            1 => self,
            2 => self.square(),
            _ if n.is_multiple_of(2) => of_size(self.abs()),
            _ => self.rising(|x| {
                if x < 0.0 {
                    -of_size(Self::point(-x))
                } else {
                    of_size(Self::point(x))
                }
            }),
        };
        if exponent < 0 {
            power.reciprocal()
        } else {
            power
        }
    }

    /// The power of the members that are not negative; `None` if there are none.
    pub fn powf(self, exponent: Self) -> Option<Self> {
        // Adding zero turns −0, whose odd negative powers are −∞, into 0.
        let base = self
            .meet(Self::NONNEGATIVE)
            .map(|base| Self::new(base.low + 0.0, base.high + 0.0))?;
        if exponent == Self::point(0.5) {
            return Some(base.rising(square_root));
        }
        // A power is monotone in each argument, so its extremes are at the corners.
        let corner = |x: f64, p: f64| match libm::pow(x, p) {
            value if x == 1.0 || (x == 0.0 && p >= 0.0) => Self::point(value),
            _ if p.abs() > LARGEST_TRUSTED_EXPONENT
                && p.is_finite()
                && x > 0.0
                && x.is_finite() =>
            {
                (Self::point(p) * around(libm::log(x))).exp()
            }
            value => around(value),
        };
        let edge = |x: f64| match corner(x, exponent.low) {
            first if exponent.is_point() => first,
            first => first.hull(corner(x, exponent.high)),
        };
        Some(if base.is_point() {
            edge(base.low)
        } else {
            edge(base.low).hull(edge(base.high))
        })
    }

    pub fn holds_whole_number(self) -> bool {
        self.low.ceil() <= self.high
    }

    /// Any power, where a negative base has a value only at whole exponents.
    pub fn pow(self, exponent: Self) -> Option<Self> {
        if let Some(whole) = exponent.as_whole_number() {
            return Some(self.powi(whole));
        }
        let of_negative = (self.low < 0.0 && exponent.holds_whole_number())
            .then(|| (-self).powf(exponent))
            .flatten();
        either(
            self.powf(exponent),
            of_negative.map(|size| size.hull(-size)),
        )
    }

    /// Leaves room to subtract from it, as derivatives do.
    pub fn as_whole_number(self) -> Option<i32> {
        (self.is_point() && self.low.fract() == 0.0 && self.low.abs() < 1e9)
            .then_some(self.low as i32)
    }

    pub fn exp(self) -> Self {
        self.rising(|x| at(libm::exp, x, 0.0))
    }

    pub fn log(self) -> Option<Self> {
        Some(
            self.meet(Self::NONNEGATIVE)?
                .rising(|x| at(libm::log, x, 1.0)),
        )
    }

    /// x log x, which tends to 0 at 0 and is least at 1/e.
    pub fn x_log_x(self) -> Option<Self> {
        let x = self.meet(Self::NONNEGATIVE)?;
        let value = |x: f64| Self::point(x.min(f64::MAX)) * at(libm::log, x, 1.0);
        let turn = Self::point(-1.0).exp();
        let ends = value(x.low).hull(value(x.high));
        Some(if x.meet(turn).is_some() {
            ends.hull(-turn)
        } else {
            ends
        })
    }

    /// An increasing function of `libm` that is 0 at 0.
    pub fn increasing(self, f: fn(f64) -> f64) -> Self {
        self.rising(|x| at(f, x, 0.0))
    }

    pub fn erfc(self) -> Self {
        let range = (-self).rising(|x| at(libm::erfc, -x, 0.0));
        range.limited_to(Self::new(0.0, 2.0))
    }

    /// A function that never falls, and that floats work out exactly.
    pub fn steps(self, f: fn(f64) -> f64) -> Self {
        Self::new(f(self.low), f(self.high))
    }

    /// The first and last whole k for which (k + `shift`) π may be a member.
    fn half_turns(self, shift: f64) -> (f64, f64) {
        let turns = self * Self::written(FRAC_1_PI) - Self::point(shift);
        (turns.low.ceil(), turns.high.floor())
    }

    /// A wave with its crests at even and its troughs at odd `half_turns`.
    fn wave(self, shift: f64, value: impl Fn(f64) -> Self) -> Self {
        if self.is_point() {
            return value(self.low).limited_to(Self::UNIT);
        }
        let (first, last) = self.half_turns(shift);
        if first < last {
            return Self::UNIT;
        }
        let ends = value(self.low)
            .hull(value(self.high))
            .limited_to(Self::UNIT);
        if first > last {
            ends
        } else {
            ends.hull(Self::point(if first % 2.0 == 0.0 { 1.0 } else { -1.0 }))
        }
    }

    pub fn sin(self) -> Self {
        self.wave(0.5, |x| at(libm::sin, x, 0.0))
    }

    pub fn cos(self) -> Self {
        self.wave(0.0, |x| at(libm::cos, x, 0.0))
    }

    /// Cuts off each end up to where a `wave` with a crest at `crest` first enters `value`. The place is guessed in
    /// plain floats, and the cut is made only if the wave's range over the piece confirms it.
    pub fn trimmed_to_wave(self, wave: fn(Self) -> Self, crest: f64, value: Self) -> Option<Self> {
        let angles = [value.low, value.high].map(|height| libm::acos(height.clamp(-1.0, 1.0)));
        let cut = |end: f64, inward: f64| {
            let to = |angle: f64| (inward * (crest + angle - end)).rem_euclid(TAU);
            let distance = angles
                .iter()
                .flat_map(|&angle| [to(angle), to(-angle)])
                .fold(TAU, f64::min);
            let guess = self.clamp(end + inward * distance * SHORT_OF_THE_GUESS);
            let piece = Self::point(end).hull(Self::point(guess));
            let is_confirmed = end.is_finite() && wave(piece).meet(value).is_none();
            if is_confirmed { guess } else { end }
        };
        self.meet(Self::new(cut(self.low, 1.0), cut(self.high, -1.0)))
    }

    pub fn may_hold_pole_of_tan(self) -> bool {
        let (first, last) = self.half_turns(0.5);
        first <= last
    }

    pub fn tan(self) -> Self {
        if self.may_hold_pole_of_tan() {
            Self::ALL
        } else {
            self.increasing(libm::tan)
        }
    }
}

/// IEEE 754 rounds a square root correctly.
fn square_root(x: f64) -> Interval {
    let root = x.sqrt();
    if x == 0.0 || (x.is_finite() && x >= TINY && product_is_exact(root, root) && root * root == x)
    {
        Interval::point(root)
    } else {
        Interval::new(below(root, f64::EPSILON), above(root, f64::EPSILON))
    }
}
