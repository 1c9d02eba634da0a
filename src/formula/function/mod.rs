//! The functions that formulas can call. To add one, add its entry to the table.
//!
//! Powers, roots, `abs`, `min` and `max` are not here: they are operations of the graph, with rules of their own.

mod arithmetic;
mod staircase;
mod table;

use super::graph::{Expr, Graph};
use crate::interval::Interval;
pub(crate) use staircase::Staircase;
use std::fmt;
pub(crate) use table::Domain;
use table::{Entry, Shape, Smooth, TABLE};

/// An entry of the table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Function(u8);

impl Function {
    pub const SIN: Self = Self::named("sin");
    pub const COS: Self = Self::named("cos");
    pub const EXP: Self = Self::named("exp");
    pub const LOG: Self = Self::named("log");
    pub const SIGN: Self = Self::named("sign");
    pub const POSITIVE: Self = Self::named("is positive");
    pub const NEAREST_FLOAT: Self = Self::named("nearest float");

    /// For constants: a name that is not in the table stops the build.
    pub const fn named(name: &str) -> Self {
        let mut place = 0;
        while !TABLE[place].names[0].eq_ignore_ascii_case(name) {
            place += 1;
        }
        Self(place as u8)
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..TABLE.len() as u8).map(Self)
    }

    #[inline(always)]
    fn entry(self) -> &'static Entry {
        &TABLE[usize::from(self.0)]
    }

    #[inline(always)]
    fn smooth(self) -> Option<&'static Smooth> {
        match &self.entry().shape {
            Shape::Smooth(smooth) => Some(smooth),
            Shape::Steps(_) => None,
        }
    }

    pub fn names(self) -> &'static [&'static str] {
        self.entry().names
    }

    /// Its steps, if it is constant but for its jumps.
    #[inline(always)]
    pub fn staircase(self) -> Option<Staircase> {
        match self.entry().shape {
            Shape::Smooth(_) => None,
            Shape::Steps(staircase) => Some(staircase),
        }
    }

    pub fn domain(self) -> Domain {
        self.smooth().map_or(Domain::All, |smooth| smooth.domain)
    }

    #[inline(always)]
    pub fn value(self, x: f64) -> f64 {
        (self.entry().value)(x)
    }

    /// The derivative at `x`, where the function is `value`. A jump is taken as flat.
    #[inline(always)]
    pub fn slope(self, x: f64, value: f64) -> f64 {
        self.smooth()
            .map_or(0.0, |smooth| (smooth.slope.float)(x, value))
    }

    pub fn curvature(self, x: f64, value: f64) -> f64 {
        self.smooth()
            .map_or(0.0, |smooth| (smooth.curvature.float)(x, value))
    }

    /// As `slope`, as a formula.
    pub(super) fn slope_formula(self, graph: &mut Graph, x: Expr, value: Expr) -> Expr {
        match self.smooth() {
            Some(smooth) => smooth.slope.build(graph, x, value),
            None => graph.number(0.0),
        }
    }

    /// Holds every value over `x`; `None` if there is none.
    #[inline]
    pub fn range(self, x: Interval) -> Option<Interval> {
        (self.entry().range)(x)
    }

    /// Holds every derivative over `x`, where the function's range is `value`. A jump within `x` can have any.
    #[inline]
    pub fn slope_range(self, x: Interval, value: Interval) -> Interval {
        match &self.entry().shape {
            Shape::Smooth(smooth) => (smooth.slope.interval)(self.within_domain(x), value),
            Shape::Steps(_) if value.is_point() => Interval::ZERO,
            Shape::Steps(_) => Interval::ALL,
        }
    }

    /// As `slope_range`, for the second derivative.
    pub fn curvature_range(self, x: Interval, value: Interval) -> Interval {
        match self.smooth() {
            Some(smooth) => (smooth.curvature.interval)(self.within_domain(x), value),
            None => self.slope_range(x, value),
        }
    }

    /// `x` without members at which the function surely has no value in `value`.
    pub fn preimage(self, x: Interval, value: Interval) -> Option<Interval> {
        match &self.entry().shape {
            Shape::Smooth(smooth) => (smooth.preimage)(x, value),
            Shape::Steps(staircase) => staircase.preimage(x, value),
        }
    }

    fn within_domain(self, x: Interval) -> Interval {
        match self.domain() {
            Domain::Positive => x.max(Interval::ZERO),
            Domain::All | Domain::BetweenPoles(_) => x,
        }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names()[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_agrees_with_itself() {
        const STEP: f64 = 1e-6;
        for function in Function::all() {
            for x in [0.3, 1.1, 2.7] {
                let value = function.value(x);
                let around = Interval::new(x - STEP, x + STEP);
                let range = function.range(around).unwrap();
                let slope = |x| function.slope(x, function.value(x));
                let rise = function.value(x + STEP) - function.value(x - STEP);
                let bend = slope(x + STEP) - slope(x - STEP);
                let curvature = function.curvature(x, value);
                assert!(
                    (slope(x) - rise / (2.0 * STEP)).abs() < 1e-6,
                    "{function:?}"
                );
                assert!(
                    (curvature - bend / (2.0 * STEP)).abs() < 1e-6,
                    "{function:?}"
                );
                assert!(range.contains(value), "{function:?}");
                assert!(function.slope_range(around, range).contains(slope(x)));
                assert!(function.curvature_range(around, range).contains(curvature));
                assert!(function.preimage(around, range).unwrap().contains(x));
            }
        }
    }
}
