//! Linear formulas with interval coefficients, and a safe bound on a linear programme made of them.

use super::linear_programme::LinearProgramme;
use crate::certify::problem::Constraint;
use crate::certify::problem::node::Id;
use crate::interval::Interval;
use std::ops::{Add, Sub};

#[derive(Clone)]
pub(in crate::certify) struct Affine {
    pub constant: Interval,
    pub slopes: Vec<Interval>,
}

/// `formula ≤ 0`, or `= 0`.
pub(in crate::certify) struct Row {
    pub formula: Affine,
    pub is_equality: bool,
}

impl Affine {
    /// `None` unless each term is one of the first `dimension` nodes, which are the variables, and all is finite.
    pub fn new(dimension: usize, constant: Interval, terms: &[(Interval, Id)]) -> Option<Self> {
        let mut slopes = vec![Interval::ZERO; dimension];
        for &(factor, id) in terms {
            *slopes.get_mut(id)? += factor;
        }
        let is_finite = constant.is_finite() && slopes.iter().all(|it| it.is_finite());
        is_finite.then_some(Self { constant, slopes })
    }

    fn add_multiple(&mut self, factor: Interval, other: &Self) {
        self.constant += factor * other.constant;
        for (slope, &added) in self.slopes.iter_mut().zip(&other.slopes) {
            if added != Interval::ZERO {
                *slope += factor * added;
            }
        }
    }

    fn over(&self, region: impl Iterator<Item = Interval>) -> Interval {
        let terms = self.slopes.iter().zip(region);
        terms.fold(self.constant, |sum, (&slope, range)| sum + slope * range)
    }

    fn middles(&self) -> impl Iterator<Item = (usize, f64)> {
        self.slopes.iter().map(|slope| slope.middle()).enumerate()
    }
}

impl Add for &Affine {
    type Output = Affine;

    fn add(self, other: Self) -> Affine {
        let mut sum = self.clone();
        sum.add_multiple(Interval::ONE, other);
        sum
    }
}

impl Sub for &Affine {
    type Output = Affine;

    fn sub(self, other: Self) -> Affine {
        let mut difference = self.clone();
        difference.add_multiple(-Interval::ONE, other);
        difference
    }
}

impl Row {
    /// `None` if rounding leaves it open.
    pub fn holds_at(&self, point: &[f64]) -> Option<bool> {
        let value = self
            .formula
            .over(point.iter().copied().map(Interval::point));
        let allowed = Constraint::as_written(self.is_equality);
        match value.meet(allowed) {
            None => Some(false),
            Some(_) => value.is_within(allowed).then_some(true),
        }
    }
}

/// A bound below `cost` on the points of the finite `region` that meet `rows`; ∞ if there are none.
///
/// The programme only suggests multipliers λ. The bound is the least of cost + Σ λ·row over the box, in intervals.
pub(in crate::certify) fn least(
    programme: &mut LinearProgramme,
    region: &[Interval],
    cost: &Affine,
    rows: &[&Row],
) -> f64 {
    programme.start(region.iter().copied(), cost.middles());
    for row in rows {
        let allowed = Constraint::as_written(row.is_equality)
            - Interval::point(row.formula.constant.middle());
        programme.add_row(row.formula.middles(), allowed);
    }
    let is_feasible = programme.solve();
    let mut penalty = Affine {
        constant: Interval::ZERO,
        slopes: vec![Interval::ZERO; region.len()],
    };
    for (row, &multiplier) in rows.iter().zip(&programme.multipliers) {
        if multiplier.is_finite() && (multiplier > 0.0 || (row.is_equality && multiplier < 0.0)) {
            penalty.add_multiple(Interval::point(multiplier), &row.formula);
        }
    }
    if !is_feasible && penalty.over(region.iter().copied()).low > 0.0 {
        return f64::INFINITY;
    }
    let lagrangian = if is_feasible {
        cost + &penalty
    } else {
        cost.clone()
    };
    lagrangian.over(region.iter().copied()).low
}
