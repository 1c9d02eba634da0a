//! The value-function test (Mitsos, Lemonidis and Barton). If a follower's move y′ is feasible for every w in a box,
//! where w is what the others do, then each equilibrium in that box has
//!
//! h(w, y) = f(w, y) − f(w, y′) ≤ 0.
//!
//! The difference is expanded as one formula, so what w adds to both costs cancels. This is what rules out a
//! follower's lesser optima, which meet its first-order conditions.

use super::derivatives::names_any;
use super::relaxation::Follower;
use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::certify::relax::lagrangian::Cut;
use crate::interval::Interval;
use std::ops::Range;

/// A move in a corner is pushed off each of its constraints in turn, a few times.
const MOST_PUSHES: usize = 6;
/// A push goes this many times as far as the tangent plane asks, to allow for curvature.
const OVERSHOOT: f64 = 1.2;
/// And at least this share of the variable, or rounding would undo it.
const LEAST_PUSH: f64 = 1e-13;

/// One follower's cost and constraints, in the variables that they name.
pub(super) struct OwnProblem {
    pub problem: Problem,
    /// Each of its variables among the game's.
    pub variables: Vec<usize>,
    /// Those of its variables that the follower chooses.
    own: Range<usize>,
}

impl OwnProblem {
    /// Terms of the cost in the others' variables alone are left out.
    pub fn new(primal: &Problem, follower: &Follower) -> Option<Self> {
        let whole = [(Interval::ONE, follower.cost)];
        let terms = match &primal.nodes[follower.cost] {
            Node::Sum(_, terms) => &terms[..],
            _ => &whole,
        };
        let terms: Vec<(Interval, Id)> = terms
            .iter()
            .copied()
            .filter(|&(_, id)| names_any(primal, id, &follower.own))
            .collect();
        let rows = || follower.rows.iter().map(|&row| primal.constraints[row]);
        let roots: Vec<Id> = terms
            .iter()
            .map(|&(_, id)| id)
            .chain(rows().map(|row| row.node))
            .collect();
        let named = roots.iter().flat_map(|&root| primal.support(root)).copied();
        let mut variables: Vec<usize> = named.chain(follower.own.clone()).collect();
        variables.sort_unstable();
        variables.dedup();
        let mut builder = Builder::new(variables.len());
        let copies = builder.import(&primal.nodes, &roots, |id| {
            variables.binary_search(&id).ok().map(Leaf::Variable)
        });
        let copied_terms = terms
            .iter()
            .zip(&copies)
            .map(|(&(factor, _), &id)| (factor, id));
        let cost = builder.add(Node::Sum(Interval::ZERO, copied_terms.collect()));
        let constraints = rows()
            .zip(&copies[terms.len()..])
            .map(|(row, &node)| Constraint { node, ..row })
            .collect();
        let domain = variables.iter().map(|&k| primal.domain[k]).collect();
        let point = variables.iter().map(|&k| primal.point[k]).collect();
        let first = variables.partition_point(|&k| k < follower.own.start);
        Some(Self {
            problem: builder
                .finish(cost, constraints, domain, point)?
                .with_wholes(|k| primal.is_whole(variables[k])),
            variables,
            own: first..first + follower.own.len(),
        })
    }

    fn named<T: Copy>(&self, all: &[T]) -> Vec<T> {
        self.variables.iter().map(|&k| all[k]).collect()
    }
}

/// What a follower's other move shows of a box.
pub(super) enum Comparison {
    /// It beats every move in the box.
    RulesOut,
    Cut(Cut),
    /// The box is too wide for it to be surely feasible, or for the costs to be expanded.
    Nothing,
}

/// Working memory for one follower's test.
pub(super) struct BetterMove<'a> {
    pub follower: &'a OwnProblem,
    enclosure: Enclosure<'a>,
    /// The passes over its formulas so far.
    pub passes: usize,
}

impl<'a> BetterMove<'a> {
    pub fn new(follower: &'a OwnProblem) -> Self {
        Self {
            follower,
            enclosure: Enclosure::new(&follower.problem),
            passes: 0,
        }
    }

    /// Compares the moves in `region` with the follower's move in `replies`, or with one near it.
    pub fn compare(&mut self, region: &[Interval], centre: &[f64], replies: &[f64]) -> Comparison {
        let follower = self.follower;
        let cost = follower.problem.cost;
        let region = follower.named(region);
        let Some(moved) = self.feasible_move(&region, follower.named(replies)) else {
            return Comparison::Nothing;
        };
        let of_move = self.enclosure.ranges[cost];
        self.enclosure.differentiate();
        let slopes_of_move: Vec<(usize, Interval)> = self.enclosure.gradient(cost).collect();
        self.passes += 5;
        if self.enclosure.over(&region).is_none() || self.enclosure.ranges[cost].low > of_move.high
        {
            return Comparison::RulesOut;
        }
        if self.enclosure.defined[cost] == Defined::Unknown {
            return Comparison::Nothing;
        }
        self.enclosure.differentiate();
        let difference = |((k, slope), (_, of_move)): ((usize, Interval), (usize, Interval))| {
            (
                follower.variables[k],
                if follower.own.contains(&k) {
                    slope
                } else {
                    slope - of_move
                },
            )
        };
        let slopes = self
            .enclosure
            .gradient(cost)
            .zip(slopes_of_move)
            .map(difference)
            .collect();
        let mut centre: Vec<Interval> = follower
            .named(centre)
            .into_iter()
            .map(Interval::point)
            .collect();
        let at_centre = self.cost_over(&centre);
        centre[follower.own.clone()].copy_from_slice(&moved[follower.own.clone()]);
        match at_centre.zip(self.cost_over(&centre)) {
            Some((staying, moving)) => Comparison::Cut(Cut {
                at_centre: staying - moving,
                slopes,
            }),
            None => Comparison::Nothing,
        }
    }

    fn cost_over(&mut self, region: &[Interval]) -> Option<Interval> {
        self.enclosure.over(region)?;
        self.enclosure.sure_range(self.follower.problem.cost)
    }

    /// `region` with the follower at a move near its own in `point` that is feasible and has a cost all over it. The
    /// formulas are left enclosed there.
    fn feasible_move(&mut self, region: &[Interval], mut point: Vec<f64>) -> Option<Vec<Interval>> {
        let OwnProblem { problem, own, .. } = self.follower;
        let mut moved = region.to_vec();
        for _ in 0..MOST_PUSHES {
            for k in own.clone() {
                if problem.is_whole(k) {
                    point[k] = point[k].round();
                }
                moved[k] = within_bounds(point[k], problem.domain[k])?;
            }
            self.passes += 2;
            self.enclosure.over(&moved)?;
            if problem
                .constraints
                .iter()
                .any(|row| row.is_equality && !self.holds(row))
            {
                self.bracket_equalities(&mut moved, &mut point)?;
                self.enclosure.over(&moved)?;
            }
            match problem
                .constraints
                .iter()
                .find(|row| !row.is_equality && !self.holds(row))
            {
                None => return self.enclosure.sure_range(problem.cost).map(|_| moved),
                Some(row) => self.push(row.node, &mut point)?,
            }
        }
        None
    }

    /// Whether a constraint surely holds all over the last box.
    fn holds(&self, row: &Constraint) -> bool {
        self.enclosure.defined[row.node] == Defined::Everywhere
            && self.enclosure.ranges[row.node].is_within(row.allowed)
    }

    /// Widens one of the follower's variables for each equality, until `moved` holds a move that meets them all for every
    /// w. By the Poincaré–Miranda theorem it does if each has opposite signs on the two faces of its own variable.
    fn bracket_equalities(&mut self, moved: &mut [Interval], point: &mut [f64]) -> Option<()> {
        let OwnProblem { problem, own, .. } = self.follower;
        self.enclosure.differentiate();
        let mut pivots: Vec<(Id, usize)> = Vec::new();
        for row in problem.constraints.iter().filter(|row| row.is_equality) {
            let room = |k: usize| {
                (point[k] - problem.domain[k].low)
                    .min(problem.domain[k].high - point[k])
                    .min(point[k].abs().max(1.0))
            };
            let is_free = |&(k, slope): &(usize, Interval)| {
                own.contains(&k)
                    && !problem.is_whole(k)
                    && !slope.contains(0.0)
                    && pivots.iter().all(|&(_, taken)| taken != k)
            };
            let pull = |&(k, slope): &(usize, Interval)| slope.abs().low * room(k);
            let (k, slope) = self
                .enclosure
                .gradient(row.node)
                .filter(is_free)
                .max_by(|a, b| pull(a).total_cmp(&pull(b)))?;
            // Interval Newton, widened on both sides.
            let step = -self.enclosure.sure_range(row.node)? * slope.reciprocal();
            let reach = OVERSHOOT * step.magnitude() + LEAST_PUSH * point[k].abs();
            point[k] += step.middle();
            moved[k] = within_bounds(point[k] - reach, problem.domain[k])?
                .hull(within_bounds(point[k] + reach, problem.domain[k])?);

            pivots.push((row.node, k));
        }
        self.passes += 2 + 2 * pivots.len();
        self.enclosure.over(moved)?;
        pivots
            .iter()
            .try_for_each(|&(node, _)| self.enclosure.sure_range(node).map(drop))?;
        pivots
            .iter()
            .all(|&(node, k)| self.changes_sign(node, moved, k) == Some(true))
            .then_some(())
    }

    /// Whether `node` has opposite signs on the two faces of `variable`. A face on a bound is that bound as written.
    fn changes_sign(&mut self, node: Id, region: &[Interval], variable: usize) -> Option<bool> {
        let mut face = region.to_vec();
        let mut on_face = |end: f64| {
            face[variable] = within_bounds(end, self.follower.problem.domain[variable])?;
            self.enclosure.over(&face)?;
            self.enclosure.sure_range(node)
        };
        let first = on_face(region[variable].low)?;
        let last = on_face(region[variable].high)?;
        Some((first.high <= 0.0 && last.low >= 0.0) || (first.low >= 0.0 && last.high <= 0.0))
    }

    /// Projects the move onto the tangent plane of a constraint at its worst: y ← y − max g · ∇g / |∇g|².
    fn push(&mut self, constraint: Id, point: &mut [f64]) -> Option<()> {
        let OwnProblem { problem, own, .. } = self.follower;
        let excess = self.enclosure.sure_range(constraint)?.high;
        self.enclosure.differentiate();
        let has_room = |&(k, slope): &(usize, f64)| {
            let bounds = problem.domain[k];
            own.contains(&k)
                && ((slope > 0.0 && point[k] > bounds.low)
                    || (slope < 0.0 && point[k] < bounds.high))
        };
        let slopes = self
            .enclosure
            .gradient(constraint)
            .map(|(k, slope)| (k, slope.middle()));
        let slopes: Vec<(usize, f64)> = slopes.filter(has_room).collect();
        let length =
            OVERSHOOT * excess / slopes.iter().map(|(_, slope)| slope * slope).sum::<f64>();
        for &(k, slope) in &slopes {
            let step = length * slope + (LEAST_PUSH * point[k]).copysign(slope);
            let whole_step = (step / OVERSHOOT).abs().round().max(1.0).copysign(step);
            let step = if problem.is_whole(k) {
                whole_step
            } else {
                step
            };
            point[k] = problem.domain[k].clamp(point[k] - step);
        }
        length.is_finite().then_some(())
    }
}

/// Holds a real number near `value` that is within the bounds as they were written.
fn within_bounds(value: f64, bounds: Interval) -> Option<Interval> {
    let lower = Interval::written(bounds.low);
    let upper = Interval::written(bounds.high);
    let held = match value {
        value if value <= lower.high => lower,
        value if value >= upper.low => upper,
        value => Interval::point(value),
    };
    (value.is_finite() && held.is_finite()).then_some(held)
}
