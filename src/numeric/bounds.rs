//! A variable's range, and what counts as a step of 1 in it.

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

    /// What counts as a step of 1 from `value`.
    #[inline]
    pub fn scale(self, value: f64) -> f64 {
        value.abs().max(self.unit).min(self.high - self.low)
    }
}
