//! The proof's functions of one argument: powers, kinks, and those of the table in `formula`.

use crate::formula::{self, Domain, Staircase};
use crate::interval::{Interval, either};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::certify) enum Function {
    /// A whole power other than 0 and 1.
    Power(i32),
    /// A power that is surely not whole, and so has no value for a negative base.
    RealPower(Interval),
    /// Apart from its factors, `x*log(x)` would have no lower bound near zero.
    XLogX,
    Abs,
    /// A step function, with the level that floats give it at the move on trial. Intervals cannot tell that level
    /// where the move is within rounding of a jump, as the best moves often are.
    Pinned(formula::Function, f64),
    Call(formula::Function),
    /// The derivative of a smooth function of the table, for the followers' first-order conditions.
    SlopeOf(formula::Function),
}

/// How much of a box a formula has a value on, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::certify) enum Defined {
    Everywhere,
    /// Between any two points with a value it has one, and is continuous.
    OnConvexPart,
    Unknown,
}

const TWO: Interval = Interval::point(2.0);

fn whole(n: i32) -> Interval {
    Interval::point(f64::from(n))
}

impl Function {
    pub const EXP: Self = Self::Call(formula::Function::EXP);
    pub const LOG: Self = Self::Call(formula::Function::LOG);

    /// Its steps, if it is constant but for its jumps.
    pub fn step(self) -> Option<Staircase> {
        match self {
            Self::Call(function) | Self::Pinned(function, _) => function.staircase(),
            _ => None,
        }
    }

    /// Whether it has no value at any negative argument.
    pub fn needs_nonnegative(self) -> bool {
        match self {
            Self::RealPower(_) | Self::XLogX => true,
            Self::Call(function) | Self::SlopeOf(function) => {
                matches!(function.domain(), Domain::Positive)
            }
            Self::Power(_) | Self::Abs | Self::Pinned(..) => false,
        }
    }

    /// `None` if it has no value anywhere in `x`. At a pole the range is unbounded, not empty, as it is in floats.
    #[inline]
    pub fn range(self, x: Interval) -> Option<Interval> {
        Some(match self {
            Self::Power(n) => x.powi(n),
            Self::RealPower(p) => x.powf(p)?,
            Self::XLogX => x.x_log_x()?,
            Self::Abs => x.abs(),
            Self::Pinned(function, _) => function.range(x)?,
            Self::Call(function) => function.range(x)?,
            Self::SlopeOf(function) => function.slope_range(x, function.range(x)?),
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
            Self::XLogX if x.low <= 0.0 => Defined::OnConvexPart,
            Self::Call(function) | Self::SlopeOf(function) => match function.domain() {
                Domain::Positive if x.low <= 0.0 => Defined::OnConvexPart,
                Domain::BetweenPoles(may_hold_pole) if may_hold_pole(x) => Defined::Unknown,
                _ => Defined::Everywhere,
            },
            _ => Defined::Everywhere,
        }
    }

    /// The first derivative over `x`, where the function's range is `value`. At a kink, the hull of both sides'.
    #[inline]
    pub fn slope(self, x: Interval, value: Interval) -> Interval {
        match self {
            Self::Power(n) => whole(n) * x.powi(n - 1),
            Self::RealPower(p) => p * x.powf(p - Interval::ONE).unwrap_or(Interval::ALL),
            Self::XLogX => x.log().unwrap_or(Interval::ALL) + Interval::ONE,
            Self::Abs if x.low >= 0.0 => Interval::ONE,
            Self::Abs if x.high <= 0.0 => -Interval::ONE,
            Self::Abs => Interval::UNIT,
            Self::Pinned(function, _) => function.slope_range(x, value),
            Self::Call(function) => function.slope_range(x, value),
            Self::SlopeOf(function) => function
                .range(x)
                .map_or(Interval::ALL, |value| function.curvature_range(x, value)),
        }
    }

    /// The second derivative over `x`. A kink bends upward without bound.
    pub fn curvature(self, x: Interval, value: Interval) -> Interval {
        match self {
            Self::Power(n) => whole(n) * whole(n - 1) * x.powi(n - 2),
            Self::RealPower(p) => {
                p * (p - Interval::ONE) * x.powf(p - TWO).unwrap_or(Interval::ALL)
            }
            Self::XLogX => x.max(Interval::ZERO).reciprocal(),
            Self::Abs => Interval::NONNEGATIVE,
            Self::SlopeOf(_) => Interval::ALL,
            Self::Pinned(function, _) => function.curvature_range(x, value),
            Self::Call(function) => function.curvature_range(x, value),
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
            Self::XLogX => x.meet(Interval::NONNEGATIVE),
            Self::Pinned(function, _) => function.preimage(x, value),
            Self::Call(function) => function.preimage(x, value),
            Self::SlopeOf(_) => Some(x),
            Self::Abs => signed(
                value.meet(Interval::NONNEGATIVE),
                value.meet(Interval::NONNEGATIVE),
            ),
        }
    }
}
