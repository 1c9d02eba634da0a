//! Functions that are constant but for their jumps. Each value is a *level*, taken on one *tread* of arguments.

use crate::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Staircase {
    /// −1, 0 or 1.
    Sign,
}

impl Staircase {
    /// The arguments that give `level`, with both ends, whichever level those belong to.
    pub fn tread(self, level: f64) -> Interval {
        match self {
            Self::Sign if level < 0.0 => Interval::at_most(0.0),
            Self::Sign if level > 0.0 => Interval::NONNEGATIVE,
            Self::Sign => Interval::ZERO,
        }
    }

    /// Whether a jump may lie in `x` or at one of its ends, where the function's range is `levels`.
    pub fn may_jump(self, x: Interval, levels: Interval) -> bool {
        let tread = self.tread(levels.low);
        let reaches = |end: f64| end.is_finite() && x.contains(end);
        !levels.is_point() || reaches(tread.low) || reaches(tread.high)
    }

    /// `x` without the members whose level is surely outside `levels`.
    pub fn preimage(self, x: Interval, levels: Interval) -> Option<Interval> {
        let lowest = levels.low.ceil();
        let highest = levels.high.floor();
        (lowest <= highest).then_some(())?;
        x.meet(self.tread(lowest).hull(self.tread(highest)))
    }
}
