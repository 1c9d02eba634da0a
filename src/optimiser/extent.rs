//! Where a variable can be, and where the search for it starts.

use crate::numeric::Bounds;

/// How far the starting window reaches along an infinite bound, in units.
const WINDOW: f64 = 100.0;
/// A range of more units than this may hide all that matters in a sliver of itself.
const VAST: f64 = 1e4;
/// A value this many windows beyond its own has run off, and the leader's swarm stops at this many.
const ESCAPED: f64 = 1e9;
const CAP: f64 = 1e30;
/// No search goes beyond this, so that squares and sums stay finite.
pub(crate) const FARTHEST: f64 = 1e100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    /// No feasible point lies outside `low..=high`.
    pub low: f64,
    pub high: f64,
    /// The finite window in which swarms start and plots are drawn.
    pub from: f64,
    pub to: f64,
    /// The variable's scale near zero, where its value gives none.
    pub unit: f64,
}

impl Extent {
    /// For a variable of ordinary size.
    pub fn new(low: f64, high: f64) -> Self {
        Self::with_unit(low, high, 1.0)
    }

    pub fn with_unit(low: f64, high: f64, unit: f64) -> Self {
        let [low, high] = [low.max(-FARTHEST).min(high), high.min(FARTHEST).max(low)];
        let anchor = 0f64.max(low).min(high);
        let reach = (WINDOW * unit).max(anchor.abs());
        let from = if low <= -FARTHEST {
            (anchor - reach).max(low)
        } else {
            low
        };
        let to = if high >= FARTHEST {
            (anchor + reach).min(high)
        } else {
            high
        };
        Self {
            low,
            high,
            from,
            to,
            unit,
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds {
            low: self.low,
            high: self.high,
            unit: self.unit,
        }
    }

    pub fn width(&self) -> f64 {
        self.to - self.from
    }

    /// The allowed value nearest to zero.
    pub fn anchor(&self) -> f64 {
        self.clamp(0.0)
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    pub fn is_open(&self) -> bool {
        self.low < self.from || self.to < self.high
    }

    pub fn is_vast(&self) -> bool {
        self.is_open() || self.width() > VAST * self.unit
    }

    /// The width of the stretch around `value` that matters: the window, or a part of a vast one.
    pub fn span(&self, value: f64) -> f64 {
        if self.is_vast() {
            (WINDOW * self.unit)
                .max(value.abs())
                .min(self.width().max(value.abs()))
        } else {
            self.width()
        }
    }

    /// A coordinate in which a step of 1 is about a span, for telling near from far.
    pub fn warped(&self, value: f64) -> f64 {
        let share = value / self.span(0.0).max(f64::MIN_POSITIVE);
        if self.width() == 0.0 {
            0.0
        } else if self.is_vast() {
            share.asinh()
        } else {
            share
        }
    }

    /// The same range, cut off where a value counts as infinite.
    pub fn capped(&self) -> Self {
        let far = CAP * self.width();
        Self {
            low: self.low.max(self.from - far),
            high: self.high.min(self.to + far),
            ..*self
        }
    }

    /// Whether `value` is so far along an infinite bound that it may be on its way to infinity.
    pub fn has_escaped(&self, value: f64) -> bool {
        let far = ESCAPED * self.width();
        value > self.to + far || value < self.from - far
    }

    /// Whether `value` is in the window, and not lost in a sliver of it beside the anchor.
    pub fn suits(&self, value: f64) -> bool {
        let distance = (value - self.anchor()).abs();
        (self.from..=self.to).contains(&value)
            && (distance == 0.0 || WINDOW * value.abs() >= self.unit)
    }

    /// The same range, with the unit and the window of a variable that is about as large as `value`.
    pub fn at_scale_of(&self, value: f64) -> Self {
        let low = if self.low < self.from {
            -FARTHEST
        } else {
            self.low
        };
        let high = if self.high > self.to {
            FARTHEST
        } else {
            self.high
        };
        let moved = Self::with_unit(low, high, (value.abs() / 10.0).max(1.0 / FARTHEST));
        Self {
            from: self.clamp(moved.from),
            to: self.clamp(moved.to),
            unit: moved.unit,
            ..*self
        }
    }

    /// The place `fraction` of the way across the window.
    pub fn at(&self, fraction: f64) -> f64 {
        self.clamp(self.from + fraction * self.width())
    }

    /// As `at`, but a vast window is first shrunk towards its anchor: not at all when `zoom` is 0,
    /// to a width of about one unit when it is 1. A negative `zoom` widens an open window.
    pub fn zoomed(&self, fraction: f64, zoom: f64) -> f64 {
        if zoom == 0.0 || !self.is_vast() || (zoom < 0.0 && !self.is_open()) {
            return self.at(fraction);
        }
        self.clamp(
            self.anchor()
                + (self.at(fraction) - self.anchor()) * (self.width() / self.unit).powf(-zoom),
        )
    }
}
