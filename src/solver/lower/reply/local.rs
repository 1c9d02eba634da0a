//! From a start to the nearest local optimum of one follower.
//!
//! Whole numbers are held, each jump at its level and each kink on its side. What is left is smooth, and SQP or the
//! simplex method solves it. `assess.rs` says when the result is feasible, and when two tie.

use super::push::{Push, Pushed};
use super::smooth::SmoothProblem;
use super::stages::{BISECTION, CROSSING_KINKS};
use super::steepness::Steepness;
use crate::formula::Scratch;
use crate::numeric::{Bounds, Score, Sqp, Status, is_pole};
use crate::solver::budgets::reply as budget;
use crate::solver::compiled::{Follower, Point, Stairs};
use crate::solver::criteria::ROUNDING_ERRORS;
use crate::solver::frame::Evaluations;
use crate::solver::tolerances::{SAME_OPTIMUM, reply::*};

/// A move, and what is known of it. Costs are in the follower's weighted units.
#[derive(Clone, Debug)]
pub(crate) struct Reply {
    pub at: Vec<f64>,
    pub score: Score,
    /// Costs closer than this cannot be told apart.
    pub tie: f64,
    /// The most that the cost changes along a variable's whole scale, to first order.
    pub(super) slope: f64,
    /// The multipliers of the conditions, then the sides of the kinks. Empty if it was only assessed.
    pub duals: Vec<f64>,
    /// Whether the cost was still falling as the move left for infinity or neared a pole.
    pub is_unbounded: bool,
}

impl Reply {
    /// Makes this the move of `follower` in `point`.
    pub fn install(&self, follower: &Follower, point: &mut Point) {
        point.move_of_mut(follower).copy_from_slice(&self.at);
        self.install_duals(follower, point);
    }

    pub fn install_duals(&self, follower: &Follower, point: &mut Point) {
        let duals = point.duals_of_mut(follower);
        duals.fill(0.0);
        duals[..self.duals.len()].copy_from_slice(&self.duals);
    }
}

/// One thread's working memory for one follower.
#[derive(Debug, Default)]
pub(crate) struct ReplyBuffers {
    pub evaluations: Evaluations,
    pub(super) exact: Scratch,
    smooth: Scratch,
    jumps: Scratch,
    point: Vec<f64>,
    /// Where the present descent may go, for a follower with whole numbers.
    bounds: Vec<Bounds>,
    sqp: Sqp,
    /// The cost and conditions of the last batch, one column each.
    results: Vec<f64>,
    violations: Vec<f64>,
    hessian: Vec<f64>,
}

/// One follower's problem, with everyone else held still.
pub(crate) struct LocalSearch<'a> {
    pub follower: &'a Follower,
    pub(super) buffers: &'a mut ReplyBuffers,
}

impl<'a> LocalSearch<'a> {
    pub fn at(follower: &'a Follower, buffers: &'a mut ReplyBuffers, point: &[f64]) -> Self {
        follower.exact.bind(&mut buffers.exact, point);
        if follower.smooth.is_some() {
            buffers.point.clear();
            buffers.point.extend(point);
            buffers
                .point
                .resize(point.len().max(follower.sides.end), 0.0);
        }
        Self { follower, buffers }
    }

    /// Its jumps, if it has any.
    pub fn stairs(&mut self) -> Option<Stairs<'_>> {
        let jumps = self.follower.jumps.as_ref()?;
        Some(jumps.at(
            &mut self.buffers.jumps,
            &self.buffers.point,
            &self.follower.bounds,
        ))
    }

    /// The local optimum that `start` leads to.
    /// It stays on the side of every jump that `start` is on, and holds its whole numbers, rounded.
    pub fn descend(&mut self, start: &[f64]) -> Reply {
        let follower = self.follower;
        if !follower.has_wholes() {
            return self.descend_within_bounds(start);
        }
        let mut start = start.to_vec();
        follower.round(&mut start);
        let mut found = if follower.is_discrete() {
            self.assess(start)
        } else {
            self.buffers.bounds.clone_from(&follower.bounds);
            for &own in &follower.wholes {
                self.buffers.bounds[own] = follower.bounds[own].fixed(start[own]);
            }
            self.descend_within_bounds(&start)
        };
        // Landing on a piece may have moved one by a hair.
        follower.round(&mut found.at);
        let has_escaped = |&own: &usize| follower.extents[own].has_escaped(found.at[own]);
        found.is_unbounded |= found.score.is_feasible() && follower.wholes.iter().any(has_escaped);
        found
    }

    /// The local optimum within `bounds` if its whole numbers could take any value, and whether that was reached.
    pub(super) fn relax(&mut self, start: &[f64], bounds: &[Bounds]) -> (Reply, bool) {
        self.buffers.bounds = bounds.to_vec();
        let start: Vec<f64> = start
            .iter()
            .zip(bounds)
            .map(|(&at, it)| it.clamp(at))
            .collect();
        let (found, status) = self.descend_smoothly(&start);
        (
            found,
            matches!(status, Status::Converged | Status::Infeasible),
        )
    }

    fn descend_within_bounds(&mut self, start: &[f64]) -> Reply {
        let follower = self.follower;
        let (mut found, status) = self.descend_smoothly(start);
        // Steps also shrink on the way in to a pole, but there the cost stays sensitive to them.
        if status == Status::Converged && found.score.is_feasible() && found.slope < POLE_SLOPE {
            return found;
        }
        // A descent that has failed may have ended somewhere worse.
        let unmoved = self.assess(start.to_vec());
        if unmoved.score.beats(found.score) {
            found = Reply {
                duals: found.duals,
                ..unmoved
            };
        }
        let has_escaped = |at: &[f64]| {
            follower
                .extents
                .iter()
                .zip(at)
                .any(|(extent, &at)| extent.has_escaped(at))
        };
        let scale = |axis: usize| match follower.wholes.contains(&axis) {
            true => 0.0,
            false => follower.bounds[axis].scale(found.at[axis]),
        };
        let is_unbounded = found.score.is_feasible()
            && (has_escaped(&found.at) || is_pole(&found.at, scale, |at| self.cost(at)));
        Reply {
            is_unbounded,
            ..found
        }
    }

    /// As `descend`, but a follower who is indifferent between `start` and where that leads stays at `start`.
    pub fn descend_unless_indifferent(&mut self, start: &[f64]) -> Reply {
        let found = self.descend(start);
        let is_rounded = self
            .follower
            .wholes
            .iter()
            .any(|&own| start[own] != found.at[own]);
        if is_rounded || self.follower.distance(start, &found.at) <= FAR_MOVE || found.is_unbounded
        {
            return found;
        }
        let unmoved = self.assess(start.to_vec());
        let tie = found.tie.max(unmoved.tie);
        if !unmoved.score.is_feasible() || found.score.beats_by(unmoved.score, tie) {
            return found;
        }
        Reply {
            at: unmoved.at,
            score: unmoved.score,
            tie,
            ..found
        }
    }

    /// Solves the smooth problem that holds `start`, then crosses each kink it ends on while that helps.
    fn descend_smoothly(&mut self, start: &[f64]) -> (Reply, Status) {
        let follower = self.follower;
        if follower.is_bisected
            && let Some(found) = BISECTION.run(|| self.bisect(start[0]))
        {
            let has_escaped = follower.extents[0].has_escaped(found.at[0]);
            return (
                found,
                if has_escaped {
                    Status::Stalled
                } else {
                    Status::Converged
                },
            );
        }
        if follower.smooth.is_none() {
            return self.solve_smooth(start, &[]);
        }
        if let Some(jumps) = &follower.jumps {
            let ReplyBuffers {
                jumps: scratch,
                point,
                ..
            } = &mut *self.buffers;
            jumps
                .at(scratch, point, &follower.bounds)
                .record(start, point);
        }
        let conditions = follower.multipliers.len();
        let mut sides = self.sides_at(start);
        let (mut best, mut status) = self.solve_smooth(start, &sides);
        for _ in 0..budget::kink_crossings(sides.len()) {
            let is_feasible = best.score.is_feasible();
            // A kink with a positive multiplier holds the cost up, so its other side may be lower.
            let binding: Vec<usize> = (0..sides.len())
                .filter(|k| !is_feasible || best.duals[conditions + k] > 0.0)
                .collect();
            // All at once is usually right, and saves a descent for each. Kinks that coincide can only be crossed together.
            let active = self.active_kinks(&best.at);
            let together = (binding.len() > 1).then_some(&binding[..]);
            let mut crossings = together
                .into_iter()
                .chain(binding.chunks(1))
                .chain((active.len() > 1 && !binding.is_empty()).then_some(&active[..]));
            let mut cross = |kinks: &[usize]| {
                let mut crossed = sides.clone();
                kinks.iter().for_each(|&kink| crossed[kink] *= -1.0);
                let (found, status) = self.solve_smooth(&best.at, &crossed);
                found
                    .score
                    .beats_by(best.score, best.tie)
                    .then_some((found, status, crossed))
            };
            let better = CROSSING_KINKS.run(|| crossings.find_map(&mut cross));
            let Some((found, its_status, crossed)) = better.flatten() else {
                break;
            };
            best = found;
            status = its_status;
            sides = crossed;
        }
        // The side 0 tells Newton's method that the move is on the kink.
        self.active_kinks(&best.at)
            .into_iter()
            .for_each(|kink| sides[kink] = 0.0);
        best.duals[conditions..].copy_from_slice(&sides);
        (best, status)
    }

    /// The side of each kink that `at` is on.
    fn sides_at(&mut self, at: &[f64]) -> Vec<f64> {
        let tape = &self.follower.exact;
        let scratch = &mut self.buffers.exact;
        tape.evaluate(scratch, at);
        let switches = 1 + self.follower.equalities.len()..tape.output_count();
        switches
            .map(|switch| {
                if tape.value(scratch, switch) < 0.0 {
                    -1.0
                } else {
                    1.0
                }
            })
            .collect()
    }

    /// The simplex method for a linear follower, and else SQP from `start` with each kink held to its side.
    fn solve_smooth(&mut self, start: &[f64], sides: &[f64]) -> (Reply, Status) {
        let follower = self.follower;
        let ReplyBuffers {
            exact,
            smooth,
            jumps,
            point,
            bounds,
            sqp,
            evaluations,
            ..
        } = &mut *self.buffers;
        let (tape, scratch) = match &follower.smooth {
            Some(tape) => {
                point[follower.sides.clone()].copy_from_slice(sides);
                tape.bind(smooth, point);
                (tape, smooth)
            }
            None => (&follower.exact, exact),
        };
        let mut at = start.to_vec();
        let mut problem = SmoothProblem::of(follower, tape, scratch, sides);
        if follower.has_wholes() {
            problem.bounds = bounds;
        }
        let status = problem.minimise(follower, sqp, &mut at);
        evaluations.followers += std::mem::take(&mut sqp.evaluations);
        if let Some(of_follower) = &follower.jumps {
            of_follower
                .at(jumps, point, &follower.bounds)
                .land(&mut at, point);
        }
        let duals = sqp.multipliers[1..]
            .iter()
            .map(|&dual| if dual.is_finite() { dual } else { 0.0 })
            .collect();
        let found = self.assess(at);
        (Reply { duals, ..found }, status)
    }

    /// For a linear follower, the vertex that it would choose if it were paid well to move as `push` says.
    pub fn pushed(&mut self, start: &[f64], push: Push) -> Option<Reply> {
        let ReplyBuffers {
            exact,
            sqp,
            evaluations,
            ..
        } = &mut *self.buffers;
        let problem = SmoothProblem::of(self.follower, &self.follower.exact, exact, &[]);
        let mut at = start.to_vec();
        let status = sqp.solve_by_simplex(&mut Pushed::new(problem, push, start), 1, &mut at);
        evaluations.followers += std::mem::take(&mut sqp.evaluations);
        (status == Some(Status::Converged)).then(|| Reply {
            duals: vec![0.0; self.follower.duals().len()],
            ..self.assess(at)
        })
    }

    fn active_kinks(&mut self, at: &[f64]) -> Vec<usize> {
        let follower = self.follower;
        let scratch = &mut self.buffers.exact;
        let tape = &follower.exact;
        let first = 1 + follower.equalities.len();
        tape.evaluate(scratch, at);
        tape.differentiate(scratch);
        let reach = |row| {
            let slope = Steepness::new(follower, tape.gradient(scratch, row), at).steepest();
            TINY_MOVE * slope + ROUNDING_ERRORS * tape.noise(scratch, row)
        };
        (0..follower.sides.len())
            .filter(|kink| tape.value(scratch, first + kink).abs() <= reach(first + kink))
            .collect()
    }

    /// Adds `found` to `replies`, which stay distinct and ranked best first.
    pub fn collect(&self, replies: &mut Vec<Reply>, found: Reply) {
        if let Some(same) = replies
            .iter()
            .position(|known| self.follower.distance(&known.at, &found.at) <= SAME_OPTIMUM)
        {
            if !found.score.beats_by(replies[same].score, replies[same].tie) {
                return;
            }
            replies.remove(same);
        }
        replies.insert(
            replies.partition_point(|known| !found.score.beats(known.score)),
            found,
        );
    }

    pub fn count(&mut self, spent: Evaluations) {
        self.buffers.evaluations += spent;
    }

    /// Whether every local optimum is a global one.
    pub fn is_convex(&mut self) -> bool {
        !self.follower.has_wholes() && self.has_convex_relaxation()
    }

    pub(super) fn has_convex_relaxation(&mut self) -> bool {
        self.follower
            .is_convex(&mut self.buffers.exact, &mut self.buffers.hessian)
    }

    /// The slopes of the weighted cost at a move.
    pub fn slopes(&mut self, at: &[f64]) -> Vec<f64> {
        self.cost(at);
        self.follower.exact.differentiate(&mut self.buffers.exact);
        self.follower
            .exact
            .gradient(&self.buffers.exact, 0)
            .to_vec()
    }

    /// The weighted cost of a move.
    pub fn cost(&mut self, at: &[f64]) -> f64 {
        self.follower.exact.evaluate(&mut self.buffers.exact, at);
        self.follower.exact.value(&self.buffers.exact, 0)
    }

    /// Scores moves given by column, and returns their conditions' values, one column each.
    /// An equality counts as met within `slack`.
    pub fn score_batch(&mut self, columns: &[f64], slack: f64, scores: &mut [Score]) -> &[f64] {
        let count = scores.len();
        let ReplyBuffers {
            evaluations,
            exact,
            results,
            violations,
            ..
        } = &mut *self.buffers;
        evaluations.followers += count as u64;
        self.follower
            .exact
            .evaluate_batch(exact, columns, count, results);
        let (costs, conditions) = results.split_at(count);
        violations.clear();
        // A product with zero is 0, or NaN for a value that is not finite.
        violations.extend(costs.iter().map(|cost| 0.0 * cost.abs()));
        for (values, &equality) in conditions
            .chunks_exact(count)
            .zip(&self.follower.equalities)
        {
            for (violation, &value) in violations.iter_mut().zip(values) {
                let excess = if equality { value.abs() - slack } else { value };
                *violation += if excess > 0.0 { excess } else { 0.0 } + 0.0 * value.abs();
            }
        }
        for (score, (&violation, &cost)) in scores.iter_mut().zip(violations.iter().zip(costs)) {
            *score = if violation < f64::MAX {
                Score { violation, cost }
            } else {
                Score::UNDEFINED
            };
        }
        &conditions[..self.follower.equalities.len() * count]
    }
}
