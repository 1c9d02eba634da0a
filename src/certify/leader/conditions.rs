//! A follower's first-order conditions as either–or rules, and what a box makes of them.
//!
//! Stationarity within bounds, complementary slackness and the slope at a kink all have one form: either a variable
//! is at an end of its range, or a formula has a given sign.

use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::node::Node;
use crate::certify::problem::{Constraint, Problem};
use crate::certify::search::bounder::Bounder;
use crate::certify::search::propagation::Propagator;
use crate::interval::Interval;

/// A rule is broken if both of its cases are missed by this share of their ranges. Less is the linear programme's
/// own error.
const BROKEN: f64 = 1e-7;
/// A range that keeps less than this share of its width may narrow others.
const WORTH_PROPAGATING: f64 = 0.8;
pub(super) const NONPOSITIVE: Interval = Interval::at_most(0.0);

/// A box, with the cases that have been chosen in it.
#[derive(Clone)]
pub(super) struct Cell {
    pub region: Vec<Interval>,
    /// The relaxation's constraints, narrowed by those cases.
    pub rows: Vec<Constraint>,
}

/// Either `variable` is at `end`, or the formula of `row` lies in `otherwise`.
#[derive(Clone, Copy)]
pub(super) struct Complementarity {
    pub variable: usize,
    /// Holds the real number that a bound stands for; `None` if the range has no end on that side.
    pub end: Option<Interval>,
    pub row: usize,
    pub otherwise: Interval,
}

/// Two cases that cover a cell.
#[derive(Clone, Copy)]
pub(super) enum Choice {
    Complementarity(Complementarity),
    /// The base of a fractional power, by its row, is positive or it is not.
    Edge(usize),
}

impl Choice {
    /// Leaves one case in `cell`, and gives the other unless it is empty.
    pub fn divide(self, cell: &mut Cell) -> Option<Cell> {
        let mut other = cell.clone();
        match self {
            Self::Complementarity(rule) => {
                rule.impose(cell);
                other.region[rule.variable] = other.region[rule.variable].meet(rule.end?)?;
            }
            Self::Edge(row) => {
                cell.rows[row].allowed = Interval::NONNEGATIVE;
                other.rows[row].allowed = NONPOSITIVE;
            }
        }
        Some(other)
    }
}

impl Complementarity {
    /// Both are half-lines from zero, or the whole line, so they meet.
    fn impose(&self, cell: &mut Cell) {
        let allowed = &mut cell.rows[self.row].allowed;
        *allowed = allowed.meet(self.otherwise).unwrap_or(Interval::ZERO);
    }

    fn is_decided(&self, cell: &Cell) -> bool {
        let is_at_end = self
            .end
            .is_some_and(|end| cell.region[self.variable].is_within(end));
        is_at_end || cell.rows[self.row].allowed.is_within(self.otherwise)
    }

    /// The variable's range in the second case, where it is a term of the formula: what the other terms leave for it.
    fn range_otherwise(
        &self,
        problem: &Problem,
        cell: &Cell,
        ranges: &Propagator,
    ) -> Option<Interval> {
        let range = cell.region[self.variable];
        let Node::Sum(mut others, ref terms) = problem.nodes[cell.rows[self.row].node] else {
            return Some(range);
        };
        let mut own = Interval::ZERO;
        for &(factor, id) in terms {
            if id == self.variable {
                own += factor;
            } else {
                others += factor * ranges.range(id);
            }
        }
        range.solving(own, self.otherwise - others)
    }

    /// By how much the linear programme's solution misses both cases: the product of the two shares.
    fn breach(&self, cell: &Cell, bounder: &Bounder, solution: &[f64]) -> Option<f64> {
        let share = |miss: f64, range: Interval| {
            miss / if range.is_finite() {
                range.width()
            } else {
                1.0 + miss
            }
        };
        let at = solution[self.variable];
        let of_variable = share((self.end?.clamp(at) - at).abs(), cell.region[self.variable]);
        let node = cell.rows[self.row].node;
        let of_formula = bounder.at_solution(node).map_or(1.0, |value| {
            share(
                (self.otherwise.clamp(value) - value).abs(),
                bounder.whole.ranges[node],
            )
        });
        (of_variable > BROKEN && of_formula > BROKEN).then_some(of_variable * of_formula)
    }
}

/// What every local optimum of one follower meets, away from its formulas' edges and jumps.
#[derive(Default)]
pub(super) struct Conditions {
    pub rules: Vec<Complementarity>,
    /// The rows of the bases of its fractional powers. Such a row allows anything until a [`Choice`] makes it
    /// `NONNEGATIVE`, which then stands for strictly positive.
    pub edges: Vec<usize>,
    /// The rows of its formulas, if they may jump.
    pub jumping: Vec<usize>,
}

impl Conditions {
    /// The rows of the edges that the cell may touch.
    fn touched_edges(&self, cell: &Cell, ranges: &Propagator) -> impl Iterator<Item = usize> {
        self.edges.iter().copied().filter(|&row| {
            let Constraint { node, allowed, .. } = cell.rows[row];
            allowed != Interval::NONNEGATIVE && ranges.range(node).low <= 0.0
        })
    }

    /// `whole` encloses the cell's box, if any follower's formulas may jump.
    fn hold_in(&self, cell: &Cell, ranges: &Propagator, whole: &Enclosure) -> bool {
        let may_jump = || {
            let touches = whole.touches_jump();
            self.jumping.iter().any(|&row| touches[cell.rows[row].node])
        };
        self.touched_edges(cell, ranges).next().is_none()
            && (self.jumping.is_empty() || !may_jump())
    }

    /// Imposes each case whose alternative the cell excludes, and otherwise narrows the variable to the hull of the two.
    /// Whether that changed much.
    pub fn deduce(&self, problem: &Problem, cell: &mut Cell, bounder: &Bounder) -> bool {
        let ranges = &bounder.propagator;
        if !self.hold_in(cell, ranges, &bounder.whole) {
            return false;
        }
        let mut is_changed = false;
        for rule in &self.rules {
            if rule.is_decided(cell) {
                continue;
            }
            let range = cell.region[rule.variable];
            let Some(at_end) = rule.end.and_then(|end| range.meet(end)) else {
                rule.impose(cell);
                is_changed = true;
                continue;
            };
            let formula = ranges.range(cell.rows[rule.row].node);
            let otherwise = formula
                .meet(rule.otherwise)
                .and_then(|_| rule.range_otherwise(problem, cell, ranges));
            let narrowed = otherwise.map_or(at_end, |other| other.hull(at_end));
            cell.region[rule.variable] = narrowed;
            is_changed |= narrowed.width() < WORTH_PROPAGATING * range.width();
        }
        is_changed
    }

    /// The choice that is most needed in the cell, with how much, up to 1.
    pub fn choice(
        &self,
        cell: &Cell,
        bounder: &Bounder,
        solution: &[f64],
    ) -> Option<(f64, Choice)> {
        if !self.hold_in(cell, &bounder.propagator, &bounder.whole) {
            let is_hopeless = self
                .edges
                .iter()
                .any(|&row| cell.rows[row].allowed == NONPOSITIVE);
            let edge = self
                .touched_edges(cell, &bounder.propagator)
                .next()
                .filter(|_| !is_hopeless)?;
            return Some((1.0, Choice::Edge(edge)));
        }
        let open = self.rules.iter().filter(|rule| !rule.is_decided(cell));
        open.filter_map(|rule| {
            Some((
                rule.breach(cell, bounder, solution)?,
                Choice::Complementarity(*rule),
            ))
        })
        .max_by(|a, b| a.0.total_cmp(&b.0))
    }
}
