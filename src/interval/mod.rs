//! Closed ranges of reals, with arithmetic that rounds outward.
//!
//! It relies only on IEEE 754 rounding to nearest. Exact results stay exact, so `y*(1 - y)` is 0 at `y = 1`.

mod elementary;

use serde::{Deserialize, Serialize};
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

/// Below this a result may have lost digits to underflow, so only its sign is trusted.
const TINY: f64 = 1e-300;

/// Never empty and never NaN. An infinite end means that the range is unbounded on that side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

/// A bound below any real within `relative` of `value`. An underflow keeps its sign.
#[inline]
fn below(value: f64, relative: f64) -> f64 {
    if value.abs() < TINY {
        return if value.is_sign_negative() {
            -2.0 * TINY
        } else {
            0.0
        };
    }
    let value = value.min(f64::MAX);
    value - value.abs() * relative
}

#[inline]
fn above(value: f64, relative: f64) -> f64 {
    -below(-value, relative)
}

#[inline]
fn sum_down(a: f64, b: f64) -> f64 {
    // Knuth's two-sum gives the rounding error exactly, or NaN on overflow.
    let sum = a + b;
    let part = sum - a;
    let error = (a - (sum - part)) + (b - part);
    let sum = if sum < f64::MAX { sum } else { f64::MAX };
    sum - if error >= 0.0 {
        0.0
    } else {
        sum.abs() * f64::EPSILON
    }
}

/// Whether the two significands are short enough for their product to fit in one.
#[inline]
fn product_is_exact(a: f64, b: f64) -> bool {
    let spare = |value: f64| (value.to_bits() | 1 << 52).trailing_zeros();
    let a = spare(a);
    let b = spare(b);
    (a + b > 52) | (a == 52) | (b == 52)
}

#[inline]
fn product_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        return 0.0;
    }
    let product = a * b;
    if product_is_exact(a, b) && product.abs() >= TINY {
        product.min(f64::MAX)
    } else {
        below(product, f64::EPSILON)
    }
}

#[inline]
fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

impl Interval {
    pub const ZERO: Self = Self::point(0.0);
    pub const ONE: Self = Self::point(1.0);
    pub const UNIT: Self = Self::new(-1.0, 1.0);
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const NONNEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    /// Holds `value` and the decimal that was written for it; π too, for the nearest float to π.
    pub fn written(value: f64) -> Self {
        let is_whole = value.fract() == 0.0 && value.abs() < 9e15;
        let is_short_fraction = (value * 1024.0).fract() == 0.0 && value.abs() < 1e5;
        if is_whole || is_short_fraction {
            Self::point(value)
        } else {
            Self::new(value.next_down(), value.next_up())
        }
    }

    /// The smallest range that holds all its whole numbers; `None` if it has none.
    pub fn wholes(self) -> Option<Self> {
        let [low, high] = [self.low.ceil(), self.high.floor()];
        (low <= high).then(|| Self::new(low + 0.0, high + 0.0))
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// Rounded to nearest: for choices, never for bounds.
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// A finite member: the midpoint, else the finite end, else zero.
    pub fn middle(self) -> f64 {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => self.clamp(0.5 * self.low + 0.5 * self.high),
            (true, false) => self.low,
            (false, true) => self.high,
            (false, false) => 0.0,
        }
    }

    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        (common.low <= common.high).then_some(common)
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn max(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.max(other.high))
    }

    pub fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0.0), self.magnitude())
    }

    /// Holds 1/x for every member but zero.
    pub fn reciprocal(self) -> Self {
        let slack = |value: f64| {
            if value.to_bits() << 12 == 0 {
                0.0
            } else {
                f64::EPSILON
            }
        };
        if self.low >= 0.0 && self.high > 0.0 {
            let high = if self.low < TINY {
                f64::INFINITY
            } else {
                above(1.0 / self.low, slack(self.low))
            };
            Self::new(below(1.0 / self.high, slack(self.high)), high)
        } else if self.high <= 0.0 && self.low < 0.0 {
            -(-self).reciprocal()
        } else {
            Self::ALL
        }
    }

    /// The members that some member of `factor` multiplies into `product`.
    #[inline]
    pub fn solving(self, factor: Self, product: Self) -> Option<Self> {
        if !factor.contains(0.0) {
            return self.meet(product * factor.reciprocal());
        }
        if product.contains(0.0) {
            return Some(self);
        }
        let side = |part: Self| {
            if part.is_point() {
                None
            } else {
                self.meet(product * part.reciprocal())
            }
        };
        either(
            side(Self::new(factor.low, 0.0)),
            side(Self::new(0.0, factor.high)),
        )
    }
}

/// The hull of those that exist.
pub(crate) fn either(a: Option<Interval>, b: Option<Interval>) -> Option<Interval> {
    a.zip(b).map(|(a, b)| a.hull(b)).or(a).or(b)
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(
            sum_down(self.low, other.low),
            -sum_down(-self.high, -other.high),
        )
    }
}

impl AddAssign for Interval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let is_negative = self.high <= 0.0;
        let a = if is_negative { -self } else { self };
        let b = if is_negative { -other } else { other };
        if a.low >= 0.0 {
            let low = product_down(if b.low >= 0.0 { a.low } else { a.high }, b.low);
            Self::new(
                low,
                product_up(if b.high >= 0.0 { a.high } else { a.low }, b.high),
            )
        } else {
            let low = product_down(a.low, b.high).min(product_down(a.high, b.low));
            Self::new(
                low,
                product_up(a.low, b.low).max(product_up(a.high, b.high)),
            )
        }
    }
}
