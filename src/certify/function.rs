//! The functions of one argument: their ranges, their derivatives, their inverses and where they are regular.

use super::interval::{Interval, either};
use std::f64::consts::{FRAC_PI_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Function {
    /// A whole power other than 0 and 1.
    Power(i32),
    /// A power that is surely not whole, and so has no value for a negative base.
    RealPower(Interval),
    Exp,
    Log,
    /// Apart from its factors, `x*log(x)` would have no lower bound near zero.
    XLogX,
    Sin,
    Cos,
    Tan,
    Tanh,
    Atan,
    Abs,
}

/// How much of a box a formula has a value on, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Defined {
    Everywhere,
    /// Between any two points with a value it has one, and is continuous.
    OnConvexPart,
    Unknown,
}

/// A cut stops short of where a wave is guessed to enter a range, so that rounding does not undo it.
const SHORT_OF_THE_GUESS: f64 = 0.9999;
const TWO: Interval = Interval::point(2.0);

fn whole(n: i32) -> Interval {
    Interval::point(f64::from(n))
}

/// The part on which the logarithm and real powers have derivatives. The caller has seen that there is one.
fn nonnegative(x: Interval) -> Interval {
    x.max(Interval::ZERO)
}

impl Function {
    /// `None` if it has no value anywhere in `x`. At a pole the range is unbounded, not empty, as it is in floats.
    #[inline]
    pub fn range(self, x: Interval) -> Option<Interval> {
        Some(match self {
            Self::Power(n) => x.powi(n),
            Self::RealPower(p) => x.powf(p)?,
            Self::Exp => x.exp(),
            Self::Log => x.log()?,
            Self::XLogX => x.x_log_x()?,
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Tanh => x.tanh(),
            Self::Atan => x.atan(),
            Self::Abs => x.abs(),
        })
    }

    /// `OnConvexPart` speaks of the argument: it carries over to the box only if the argument is affine.
    #[inline]
    pub fn defined(self, x: Interval) -> Defined {
        match self {
            Self::Power(..0) if x.low < 0.0 && x.high > 0.0 => Defined::Unknown,
            Self::Power(..0) if x.contains(0.0) => Defined::OnConvexPart,
            Self::RealPower(p) if x.low < 0.0 || (x.low == 0.0 && p.low < 0.0) => {
                Defined::OnConvexPart
            }
            Self::Log | Self::XLogX if x.low <= 0.0 => Defined::OnConvexPart,
            Self::Tan if x.may_hold_pole_of_tan() => Defined::Unknown,
            _ => Defined::Everywhere,
        }
    }

    /// The first derivative over `x`, where the function's range is `value`. At a kink, the hull of both sides'.
    #[inline]
    pub fn slope(self, x: Interval, value: Interval) -> Interval {
        match self {
            Self::Power(n) => whole(n) * x.powi(n - 1),
            Self::RealPower(p) => p * x.powf(p - Interval::ONE).unwrap_or(Interval::ALL),
            Self::Exp => value,
            Self::Log => nonnegative(x).reciprocal(),
            Self::XLogX => x.log().unwrap_or(Interval::ALL) + Interval::ONE,
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tan => Interval::ONE + value.square(),
            Self::Tanh => Interval::ONE - value.square(),
            Self::Atan => (Interval::ONE + x.square()).reciprocal(),
            Self::Abs if x.low >= 0.0 => Interval::ONE,
            Self::Abs if x.high <= 0.0 => -Interval::ONE,
            Self::Abs => Interval::new(-1.0, 1.0),
        }
    }

    /// The second derivative over `x`. A kink bends upward without bound.
    pub fn curvature(self, x: Interval, value: Interval) -> Interval {
        match self {
            Self::Power(n) => whole(n) * whole(n - 1) * x.powi(n - 2),
            Self::RealPower(p) => {
                p * (p - Interval::ONE) * x.powf(p - TWO).unwrap_or(Interval::ALL)
            }
            Self::Exp => value,
            Self::Log => -nonnegative(x).powi(-2),
            Self::XLogX => nonnegative(x).reciprocal(),
            Self::Sin | Self::Cos => -value,
            Self::Tan => TWO * value * self.slope(x, value),
            Self::Tanh => -TWO * value * self.slope(x, value),
            Self::Atan => -TWO * x * self.slope(x, value).square(),
            Self::Abs => Interval::NONNEGATIVE,
        }
    }

    /// `x` without members at which the function surely has no value in `value`.
    pub fn preimage(self, x: Interval, value: Interval) -> Option<Interval> {
        let root = |value: Interval, n: u32| value.powf(Interval::point(f64::from(n)).reciprocal());
        let signed = |above: Option<Interval>, below: Option<Interval>| {
            either(
                above.and_then(|size| x.meet(size)),
                below.and_then(|size| x.meet(-size)),
            )
        };
        match self {
            Self::Power(n) => {
                let value = if n < 0 { value.reciprocal() } else { value };
                let n = n.unsigned_abs();
                if n == 1 {
                    return x.meet(value);
                }
                let size = root(value, n);
                signed(
                    size,
                    if n.is_multiple_of(2) {
                        size
                    } else {
                        root(-value, n)
                    },
                )
            }
            Self::RealPower(p) => x.meet(value.powf(p.reciprocal())?),
            Self::Exp => x.meet(value.log()?),
            Self::Log => x.meet(value.exp()),
            Self::XLogX => x.meet(Interval::NONNEGATIVE),
            Self::Abs => signed(
                value.meet(Interval::NONNEGATIVE),
                value.meet(Interval::NONNEGATIVE),
            ),
            Self::Sin => self.trimmed(x, value, FRAC_PI_2),
            Self::Cos => self.trimmed(x, value, 0.0),
            Self::Tan | Self::Tanh | Self::Atan => Some(x),
        }
    }

    /// Cuts off each end of `x` up to where a wave first enters `value`. The place is guessed in plain floats, and
    /// the cut is made only if the wave's range over the piece confirms it.
    fn trimmed(self, x: Interval, value: Interval, crest: f64) -> Option<Interval> {
        let angles = [value.low, value.high].map(|height| libm::acos(height.clamp(-1.0, 1.0)));
        let cut = |end: f64, inward: f64| {
            let to = |angle: f64| (inward * (crest + angle - end)).rem_euclid(TAU);
            let distance = angles
                .iter()
                .flat_map(|&angle| [to(angle), to(-angle)])
                .fold(TAU, f64::min);
            let guess = x.clamp(end + inward * distance * SHORT_OF_THE_GUESS);
            let piece = Interval::point(end).hull(Interval::point(guess));
            if end.is_finite()
                && self
                    .range(piece)
                    .is_some_and(|range| range.meet(value).is_none())
            {
                guess
            } else {
                end
            }
        };
        x.meet(Interval::new(cut(x.low, 1.0), cut(x.high, -1.0)))
    }
}
