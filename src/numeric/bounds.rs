//! A variable's range, and what counts as a step of 1 in it.

use super::tolerances::RESTING;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
    /// The variable's scale near zero, where its value gives none.
    pub unit: f64,
}

impl Bounds {
    /// For a variable of about size 1.
    pub const fn new(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            unit: 1.0,
        }
    }

    /// The same variable, held at `value`.
    pub fn fixed(self, value: f64) -> Self {
        Self {
            low: value,
            high: value,
            ..self
        }
    }

    pub fn is_fixed(self) -> bool {
        self.low == self.high
    }

    #[inline]
    pub fn clamp(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// Whether `value` rests on the lower bound, and on the upper, to within what a local solver leaves.
    #[inline]
    pub fn rests(self, value: f64) -> [bool; 2] {
        let margin = RESTING * self.scale(value);
        [value <= self.low + margin, value >= self.high - margin]
    }

    /// The bound that `value` rests on, if a cost with this `slope` presses it there.
    #[inline]
    pub fn pressed(self, value: f64, slope: f64) -> Option<f64> {
        match self.rests(value) {
            [true, _] if slope > 0.0 => Some(self.low),
            [_, true] if slope < 0.0 => Some(self.high),
            _ => None,
        }
    }

    /// What counts as a step of 1 from `value`.
    #[inline]
    pub fn scale(self, value: f64) -> f64 {
        value.abs().max(self.unit).min(self.high - self.low)
    }
}
