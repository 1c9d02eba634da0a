//! The best feasible move found so far, and the cost that a box must beat to matter.

use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::{Constraint, Problem};
use crate::certify::relax::linear_programme::LinearProgramme;
use crate::interval::Interval;

/// A move is feasible if no constraint is surely broken within this share of each variable. No float lies exactly
/// on most equalities.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A gain must survive this many such roundings, as several constraints may each allow one.
const DOUBT: f64 = 16.0;
/// Newton's method needs about five steps from a point that is at all near.
const MOST_REPAIRS: usize = 10;
/// A repair may move this many times as far as its worst constraint alone asks for.
const REPAIR_REACH: f64 = 1e4;
/// A step that cancels a variable to this share of itself was aimed at zero.
const CANCELLED: f64 = 1e-12;
/// No move goes beyond this or nearer to zero than its inverse, so that its squares neither overflow nor vanish.
const FARTHEST: f64 = 1e100;

pub(in crate::certify) struct Incumbent<'a> {
    problem: &'a Problem,
    enclosure: Enclosure<'a>,
    nearby: Enclosure<'a>,
    programme: LinearProgramme,
    /// Of the move on trial.
    cost: Interval,
    /// By how much a move must beat the best to replace it.
    margin: f64,
    /// Only moves that cost less are of interest.
    pub cutoff: f64,
    /// A move that beats the one on trial by the margin, and an upper bound on its cost.
    pub best: Option<(Vec<f64>, f64)>,
}

impl<'a> Incumbent<'a> {
    pub fn new(problem: &'a Problem, cost: Interval, margin: f64) -> Self {
        let cutoff = (Interval::point(cost.high) - Interval::point(margin)).high;
        let enclosure = Enclosure::new(problem);
        let nearby = Enclosure::new(problem);
        Self {
            problem,
            enclosure,
            nearby,
            programme: LinearProgramme::default(),
            cost,
            margin,
            cutoff,
            best: None,
        }
    }

    /// The most that any move gains on the one on trial, if none costs less than both `bound` and the cutoff.
    pub fn gap(&self, bound: f64) -> f64 {
        let costs = Interval::new(bound.min(self.cutoff), f64::INFINITY);
        (self.cost - costs).high.max(0.0)
    }

    /// Tries a move, of which any variables past the problem's own are ignored. One that is cheap enough but not
    /// feasible is first moved onto the constraints, if `may_repair`.
    pub fn consider(&mut self, candidate: &[f64], may_repair: bool) -> Option<()> {
        let ordinary = |y: f64| {
            if y.abs() < 1.0 / FARTHEST {
                0.0
            } else {
                y.clamp(-FARTHEST, FARTHEST)
            }
        };
        let allowed = |(&y, bounds): (&f64, &Interval)| bounds.clamp(ordinary(y));
        let mut point: Vec<f64> = candidate
            .iter()
            .zip(&self.problem.domain)
            .map(allowed)
            .collect();
        for &variable in &self.problem.wholes {
            point[variable] = point[variable].round();
        }
        for _ in 0..=if may_repair { MOST_REPAIRS } else { 0 } {
            self.enclosure.at(&point)?;
            // The solver could not use a move at which floats overflow on the way.
            let mut ranges = self.enclosure.ranges.iter().zip(&self.problem.is_optional);
            ranges
                .all(|(range, &is_optional)| range.is_finite() || is_optional)
                .then_some(())?;
            let cost = self
                .enclosure
                .sure_range(self.problem.cost)
                .filter(|cost| cost.high < self.cutoff)?;
            if self.problem.constraints.is_empty() || self.is_feasible(&point, cost)? {
                self.cutoff = (cost.high - self.margin).max(f64::MIN);
                self.best = Some((point, cost.high));
                return Some(());
            }
            if may_repair {
                self.repair(&mut point)?;
            }
        }
        None
    }

    /// After the enclosure at `point`, to which it adds the gradients. `None` if a constraint may have no value, or
    /// if the move may owe its gain to the rounding that it is allowed.
    fn is_feasible(&mut self, point: &[f64], cost: Interval) -> Option<bool> {
        self.enclosure.differentiate();
        let slopes = self
            .enclosure
            .gradient(self.problem.cost)
            .filter(|(_, slope)| slope.is_finite());
        let noise: f64 = slopes
            .map(|(variable, slope)| ROUNDING * point[variable].abs() * slope.magnitude())
            .sum();
        (cost.high + DOUBT * noise < self.cutoff).then_some(())?;
        let is_met = |row: &Constraint| {
            let value = self.enclosure.sure_range(row.node);
            value.is_some_and(|value| value.is_within(Constraint::as_written(row.is_equality)))
        };
        let blurred = |share: f64| -> Vec<Interval> {
            let around = |(variable, &y): (usize, &f64)| match self.problem.is_whole(variable) {
                true => Interval::point(y),
                false => Interval::point(y) * Interval::new(1.0 - share, 1.0 + share),
            };
            point.iter().enumerate().map(around).collect()
        };
        // A move that is feasible only up to rounding stands for one beside it, which may be across a jump.
        if !self.problem.constraints.iter().all(is_met) {
            self.nearby.over(&blurred(DOUBT * ROUNDING))?;
            (self.nearby.ranges[self.problem.cost].high < self.cutoff).then_some(())?;
        }
        self.nearby.over(&blurred(ROUNDING))?;
        let mut is_feasible = true;
        for constraint in &self.problem.constraints {
            let value = self.enclosure.sure_range(constraint.node)?;
            let value = self.nearby.sure_range(constraint.node).unwrap_or(value);
            is_feasible &= value
                .meet(Constraint::as_written(constraint.is_equality))
                .is_some();
        }
        Some(is_feasible)
    }

    /// One Newton step t onto the constraints: min Σ |tₖ|/sizeₖ subject to g(y) + ∇g(y)·t ≤ 0 and the bounds.
    fn repair(&mut self, point: &mut [f64]) -> Option<()> {
        let Self {
            problem,
            enclosure,
            nearby,
            programme,
            ..
        } = self;
        let size = |k: usize| {
            Some(problem.domain[k].width())
                .filter(|w| w.is_finite())
                .unwrap_or(point[k].abs().max(1.0))
        };
        // The change that a constraint allows. One that is met up to rounding may stay as it is.
        let allowed = |constraint: &Constraint| {
            let written = Constraint::as_written(constraint.is_equality);
            let change = written - Interval::point(enclosure.ranges[constraint.node].middle());
            let is_met = nearby
                .sure_range(constraint.node)
                .is_some_and(|range| range.meet(written).is_some());
            if is_met {
                change.hull(Interval::ZERO)
            } else {
                change
            }
        };
        let miss = |constraint: &Constraint| {
            let pull: f64 = enclosure
                .gradient(constraint.node)
                .map(|(k, slope)| slope.magnitude() * size(k))
                .sum();
            allowed(constraint).clamp(0.0).abs() / pull
        };
        // The programme is scaled to the miss, so that its own tolerance shrinks from step to step.
        let reach =
            (REPAIR_REACH * problem.constraints.iter().map(miss).fold(0.0, f64::max)).min(1.0);
        // Each variable's step is a part upward less a part downward.
        let room = (0..point.len()).flat_map(|k| {
            [
                problem.domain[k].high - point[k],
                point[k] - problem.domain[k].low,
            ]
            .map(|room| {
                if problem.is_whole(k) {
                    0.0
                } else {
                    room.min(reach * size(k))
                }
            })
        });
        let lengths = (0..2 * point.len())
            .filter(|part| size(part / 2) > 0.0)
            .map(|part| (part, 1.0 / size(part / 2)));
        programme.start(room.map(|room| Interval::new(0.0, room)), lengths);
        for constraint in &problem.constraints {
            let slopes = enclosure
                .gradient(constraint.node)
                .map(|(k, slope)| (k, slope.middle()));
            programme.add_row(
                slopes.flat_map(|(k, slope)| [(2 * k, slope), (2 * k + 1, -slope)]),
                allowed(constraint),
            );
        }
        programme.solve().then_some(())?;
        for ((y, parts), bounds) in point
            .iter_mut()
            .zip(programme.solution.chunks(2))
            .zip(&problem.domain)
        {
            let moved = *y + parts[0] - parts[1];
            *y = bounds.clamp(if moved.abs() < CANCELLED * y.abs() {
                0.0
            } else {
                moved
            });
        }
        point.iter().all(|y| y.is_finite()).then_some(())
    }
}
