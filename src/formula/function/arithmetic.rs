//! A derivative is written once, and worked out in three arithmetics: floats, intervals and formulas.

use super::Function;
use crate::formula::graph::{Expr, Graph, Unary};
use crate::interval::Interval;
use std::cell::RefCell;
use std::ops::{Mul, Neg};

/// What a derivative may be written with, beside `-` and `*`. A number stands for the real that it is nearest to.
pub(super) trait Arithmetic: Copy + Neg<Output = Self> + Mul<Output = Self> {
    fn plus(self, number: f64) -> Self;
    fn times(self, number: f64) -> Self;
    fn square(self) -> Self;
    fn reciprocal(self) -> Self;
    /// `function` of this.
    fn then(self, function: Function) -> Self;
}

/// A derivative, from a function's argument and its value there.
pub(super) struct Derivative {
    pub float: fn(f64, f64) -> f64,
    pub interval: fn(Interval, Interval) -> Interval,
    pub formula: for<'a> fn(Symbolic<'a>, Symbolic<'a>) -> Symbolic<'a>,
}

/// Compiles one closure in each arithmetic.
macro_rules! derivative {
    ($rule:expr) => {
        Derivative {
            float: $rule,
            interval: $rule,
            formula: $rule,
        }
    };
}
pub(super) use derivative;

impl Derivative {
    /// Adds the derivative to `graph`, where the function of `argument` is the node `value`.
    pub fn build(&self, graph: &mut Graph, argument: Expr, value: Expr) -> Expr {
        let shared = RefCell::new(std::mem::take(graph));
        let symbolic = |expr| Symbolic {
            graph: &shared,
            expr,
        };
        let derivative = (self.formula)(symbolic(argument), symbolic(value)).expr;
        *graph = shared.into_inner();
        derivative
    }
}

impl Arithmetic for f64 {
    fn plus(self, number: f64) -> Self {
        self + number
    }

    fn times(self, number: f64) -> Self {
        self * number
    }

    fn square(self) -> Self {
        self * self
    }

    fn reciprocal(self) -> Self {
        1.0 / self
    }

    fn then(self, function: Function) -> Self {
        function.value(self)
    }
}

impl Arithmetic for Interval {
    fn plus(self, number: f64) -> Self {
        self + Self::written(number)
    }

    fn times(self, number: f64) -> Self {
        self * Self::written(number)
    }

    fn square(self) -> Self {
        Interval::square(self)
    }

    fn reciprocal(self) -> Self {
        Interval::reciprocal(self)
    }

    fn then(self, function: Function) -> Self {
        function.range(self).unwrap_or(Self::ALL)
    }
}

/// A node, with the graph that arithmetic on it adds to.
#[derive(Clone, Copy)]
pub(super) struct Symbolic<'a> {
    graph: &'a RefCell<Graph>,
    expr: Expr,
}

impl Symbolic<'_> {
    fn with(self, build: impl FnOnce(&mut Graph) -> Expr) -> Self {
        let expr = build(&mut self.graph.borrow_mut());
        Self { expr, ..self }
    }

    fn unary(self, op: Unary) -> Self {
        self.with(|graph| graph.unary(op, self.expr))
    }
}

impl Neg for Symbolic<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary(Unary::Neg)
    }
}

impl Mul for Symbolic<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.with(|graph| graph.mul(self.expr, other.expr))
    }
}

impl Arithmetic for Symbolic<'_> {
    fn plus(self, number: f64) -> Self {
        self.with(|graph| graph.plus(number, self.expr))
    }

    fn times(self, number: f64) -> Self {
        self.with(|graph| graph.times(number, self.expr))
    }

    fn square(self) -> Self {
        self.unary(Unary::Square)
    }

    fn reciprocal(self) -> Self {
        self.unary(Unary::Power(-1))
    }

    fn then(self, function: Function) -> Self {
        self.unary(Unary::Call(function))
    }
}
