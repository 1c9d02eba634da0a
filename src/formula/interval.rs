//! Arithmetic on ranges of numbers, up to rounding.

use super::graph::{Binary, Unary};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// A closed range. `low > high` means that the formula has no value anywhere in the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(super) const ALL: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
    };
    pub(super) const EMPTY: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    pub fn new(low: f64, high: f64) -> Self {
        if low.is_nan() || high.is_nan() {
            Self::ALL
        } else {
            Self { low, high }
        }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Whether no value in the range meets `= 0`, or `≤ 0` when not an equality.
    pub fn rules_out(self, equality: bool) -> bool {
        self.low > 0.0 || (equality && self.high < 0.0)
    }

    fn map_monotone(self, f: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (f(self.low), f(self.high));
        if a > b {
            Self::new(b, a)
        } else {
            Self::new(a, b)
        }
    }

    fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0.0), self.high.max(-self.low))
    }

    fn where_positive(self, f: impl Fn(f64) -> f64) -> Self {
        if self.high < 0.0 {
            Self::EMPTY
        } else {
            Self::new(self.low.max(0.0), self.high).map_monotone(f)
        }
    }

    fn reciprocal(self) -> Self {
        match (self.low, self.high) {
            (0.0, high) if high > 0.0 => Self::new(1.0 / high, f64::INFINITY),
            (low, high) if low > 0.0 || high < 0.0 => self.map_monotone(f64::recip),
            _ => Self::ALL,
        }
    }

    fn holds(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= ((self.high - phase) / period).floor()
    }

    fn wave(self, f: fn(f64) -> f64, crest: f64) -> Self {
        let (has_trough, has_crest) = (self.holds(crest + PI, TAU), self.holds(crest, TAU));
        let ends = if has_trough && has_crest {
            self
        } else {
            self.map_monotone(f)
        };
        Self::new(
            if has_trough { -1.0 } else { ends.low },
            if has_crest { 1.0 } else { ends.high },
        )
    }

    fn times(self, other: Self) -> Self {
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let [a, b, c, d] = [
            product(self.low, other.low),
            product(self.low, other.high),
            product(self.high, other.low),
            product(self.high, other.high),
        ];
        Self::new(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }

    pub(super) fn unary(self, op: Unary) -> Self {
        let apply = |a| op.apply(a);
        match op {
            _ if self.is_empty() => Self::EMPTY,
            Unary::Power(n) if n < 0 => self.unary(Unary::Power(-n)).reciprocal(),
            Unary::Power(n) if n % 2 == 0 => self.abs().map_monotone(apply),
            Unary::Square => self.abs().map_monotone(|a| a * a),
            Unary::Neg => Self::new(-self.high, -self.low),
            Unary::Sqrt | Unary::Log => self.where_positive(apply),
            Unary::Sin => self.wave(f64::sin, FRAC_PI_2),
            Unary::Cos => self.wave(f64::cos, 0.0),
            Unary::Tan if self.holds(FRAC_PI_2, PI) => Self::ALL,
            Unary::Abs => self.abs(),
            Unary::Power(_) | Unary::Tan | Unary::Tanh | Unary::Atan | Unary::Exp | Unary::Sign => {
                self.map_monotone(apply)
            }
        }
    }

    pub(super) fn binary(self, op: Binary, other: Self) -> Self {
        match op {
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            Binary::Add => Self::new(self.low + other.low, self.high + other.high),
            Binary::Sub => Self::new(self.low - other.high, self.high - other.low),
            Binary::Mul => self.times(other),
            Binary::Div => self.times(other.reciprocal()),
            Binary::Min => Self::new(self.low.min(other.low), self.high.min(other.high)),
            Binary::Max => Self::new(self.low.max(other.low), self.high.max(other.high)),
            Binary::Pow if other.low == other.high && other.low.fract() != 0.0 => {
                self.where_positive(|a| a.powf(other.low))
            }
            Binary::Pow if self.low >= 0.0 => self.unary(Unary::Log).times(other).unary(Unary::Exp),
            Binary::Pow => Self::ALL,
        }
    }
}
