//! Functions that are constant but for their jumps. Each value is a *level*, taken on one *tread* of arguments.

use crate::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Staircase {
    /// Each whole number k, from k + `start` to k + `start` + 1.
    Whole { start: f64 },
    /// −1, 0 or 1.
    Sign,
    /// 1 above zero, and otherwise 0.
    Positive,
}

impl Staircase {
    /// From its lowest level to its highest.
    pub fn levels(self) -> Interval {
        match self {
            Self::Whole { .. } => Interval::ALL,
            Self::Sign => Interval::UNIT,
            Self::Positive => Interval::new(0.0, 1.0),
        }
    }

    /// The arguments that give `level`, with both ends, whichever level those belong to.
    pub fn tread(self, level: f64) -> Interval {
        match self {
            Self::Whole { .. } if level.is_infinite() => {
                Interval::new(level.min(f64::MAX), level.max(f64::MIN))
            }
            Self::Whole { start } => Interval::point(level) + Interval::new(start, start + 1.0),
            _ if level > 0.0 => Interval::NONNEGATIVE,
            Self::Sign if level == 0.0 => Interval::ZERO,
            Self::Sign | Self::Positive => Interval::at_most(0.0),
        }
    }

    /// The jump at an `end` of a tread, which may have been rounded outward.
    pub fn edge(self, end: f64) -> f64 {
        match self {
            Self::Whole { start } => (end - start).round() + start,
            Self::Sign | Self::Positive => end,
        }
    }

    /// Whether a jump may lie in `x` or at one of its ends, where the function's range is `levels`.
    pub fn may_jump(self, x: Interval, levels: Interval) -> bool {
        // Beyond this a tread's ends are no floats, and are rounded outward.
        const EXACT: f64 = (1u64 << 51) as f64;
        let tread = self.tread(levels.low);
        let reaches = |end: f64| end.is_finite() && x.contains(end);
        !levels.is_point()
            || levels.magnitude() > EXACT
            || reaches(tread.low)
            || reaches(tread.high)
    }

    /// `x` without the members whose level is surely outside `levels`.
    pub fn preimage(self, x: Interval, levels: Interval) -> Option<Interval> {
        let whole = Interval::new(levels.low.ceil(), levels.high.floor());
        let levels = whole.meet(self.levels())?;
        x.meet(self.tread(levels.low).hull(self.tread(levels.high)))
    }
}
