//! From a start to the nearest local optimum of one follower.

use super::Responder;
use crate::formula::{Scratch, Tape};
use crate::numeric::{
    Linearisation, Problem, Score, Sqp, Status, cholesky, is_pole, largest, scale_of, simplex_search,
};

const MOST_ITERATIONS: usize = 120;

/// A move, and what is known of it. Costs are in the responder's weighted units.
#[derive(Clone, Debug)]
pub(crate) struct Optimum {
    pub at: Vec<f64>,
    pub score: Score,
    /// Costs closer than this cannot be told apart.
    pub tie: f64,
    /// The cost's steepest slope.
    slope: f64,
    /// The multipliers of the conditions, then the sides of the kinks.
    pub duals: Vec<f64>,
    /// Whether the cost was still falling as the move left for infinity or neared a pole.
    pub ran_away: bool,
}

/// One thread's working memory for one follower's searches.
#[derive(Debug, Default)]
pub(crate) struct Searcher {
    pub evaluations: u64,
    pub(super) exact: Scratch,
    smooth: Scratch,
    point: Vec<f64>,
    sqp: Sqp,
    /// The cost and conditions of the last batch, one column each.
    pub results: Vec<f64>,
    violations: Vec<f64>,
    curvature: Vec<f64>,
}

/// The follower's problem with each kink held to one side.
struct Piece<'a> {
    responder: &'a Responder,
    tape: &'a Tape,
    scratch: &'a mut Scratch,
    sides: &'a [f64],
}

impl Piece<'_> {
    fn sign(&self, row: usize) -> f64 {
        row.checked_sub(1 + self.responder.equalities.len()).map_or(1.0, |kink| -self.sides[kink])
    }
}

impl Problem for Piece<'_> {
    fn bounds(&self, variable: usize) -> (f64, f64) {
        self.responder.bounds[variable]
    }

    fn row_count(&self) -> usize {
        self.tape.output_count()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.responder.equalities.get(row - 1) == Some(&true)
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        self.tape.evaluate(self.scratch, at);
        for (row, value) in values.iter_mut().enumerate() {
            *value = self.sign(row) * self.tape.value(self.scratch, row);
        }
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let tape = self.tape;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        for row in 0..tape.output_count() {
            out.copy(row, self.sign(row), tape, self.scratch, row);
        }
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        let (conditions, kinks) = weights.split_at(1 + self.responder.equalities.len());
        let signed =
            conditions.iter().copied().chain(kinks.iter().zip(self.sides).map(|(weight, side)| -weight * side));
        self.tape.hessian(self.scratch, signed.enumerate(), hessian);
    }

    fn is_linear(&self) -> bool {
        self.responder.has_linear_constraints && self.sides.is_empty()
    }
}

impl Responder {
    /// Fixes everyone else at `point` for the searches that follow.
    pub fn bind(&self, searcher: &mut Searcher, point: &[f64]) {
        self.exact.bind(&mut searcher.exact, point);
        if self.smooth.is_some() {
            searcher.point.clear();
            searcher.point.extend(point);
            searcher.point.resize(point.len().max(self.sides.end), 0.0);
        }
    }

    /// The follower's cost at `point`, in its own units.
    pub fn cost_at(&self, searcher: &mut Searcher, point: &[f64]) -> f64 {
        self.exact.evaluate_at(&mut searcher.exact, point);
        self.exact.value(&searcher.exact, 0) / self.weight
    }

    /// Whether a quadratic cost's Hessian is positive definite once `shift` of its size is added.
    pub(super) fn is_curved_up(&self, searcher: &mut Searcher, shift: f64) -> bool {
        let (n, Searcher { exact, curvature, .. }) = (self.variables.len(), searcher);
        curvature.clear();
        curvature.resize(n * n, 0.0);
        self.exact.evaluate(exact, &curvature[..n]);
        self.exact.differentiate(exact);
        self.exact.hessian(exact, std::iter::once((0, 1.0)), curvature);
        let shift = shift * (largest(curvature) + 1e-200);
        curvature.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal += shift);
        cholesky(curvature, n, 0.0)
    }

    /// The most by which two moves differ in any variable, as a share of its scale.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter()
            .zip(b)
            .zip(&self.bounds)
            .map(|((a, b), &bounds)| (a - b).abs() / scale_of(*a, bounds))
            .fold(0.0, f64::max)
    }

    pub fn is_same(&self, a: &[f64], b: &[f64], tolerance: f64) -> bool {
        self.distance(a, b) <= tolerance
    }

    /// Scores a move where it is. A condition counts as met within rounding, or a hair's distance.
    pub fn assess(&self, searcher: &mut Searcher, at: Vec<f64>) -> Optimum {
        let (tape, scratch) = (&self.exact, &mut searcher.exact);
        searcher.evaluations += 1;
        tape.evaluate(scratch, &at);
        tape.differentiate(scratch);
        let mut violation = 0.0;
        for (row, &equality) in (1..).zip(&self.equalities) {
            let value = tape.value(scratch, row);
            let excess = if equality { value.abs() } else { value };
            if !value.is_finite() {
                violation = f64::INFINITY;
            } else if excess > 16.0 * tape.noise(scratch, row) {
                let slopes = tape.gradient(scratch, row).iter().zip(&at).zip(&self.bounds);
                // A way back that a bound blocks counts for little, or the tip of a cusp could be overrun.
                let reach = |((slope, &at), &(low, high)): ((&f64, &f64), &(f64, f64))| {
                    let is_blocked = if slope * value > 0.0 { at <= low } else { at >= high };
                    (slope * scale_of(at, (low, high))).abs() * if is_blocked { 1e-3 } else { 1.0 }
                };
                let size = slopes.map(reach).fold(0.0, f64::max);
                violation += if excess > 2e-12 * size.min(1e3) { excess } else { 0.0 };
            }
        }
        let score = Score::new(violation, tape.value(scratch, 0));
        // Beside a pole the bound on rounding would excuse any difference.
        let tie = (100.0 * tape.noise(scratch, 0)).min(1e-4 * (1.0 + score.cost.abs())) + 1e-22;
        Optimum { at, score, tie, slope: largest(tape.gradient(scratch, 0)), duals: Vec::new(), ran_away: false }
    }

    /// The local optimum that `start` leads to. `persist` also searches without derivatives where they fail.
    pub fn descend(&self, searcher: &mut Searcher, start: &[f64], persist: bool) -> Optimum {
        let (mut found, status) = self.descend_smoothly(searcher, start);
        // Steps also shrink on the way in to a pole, but there the cost stays sensitive to them.
        if status == Status::Converged && found.score.is_feasible() && found.slope < 1e8 {
            return found;
        }
        let unmoved = self.assess(searcher, start.to_vec());
        if unmoved.score.beats(found.score) {
            found = Optimum { duals: found.duals, ..unmoved };
        }
        if persist && found.score.is_feasible() && !self.has_escaped(&found.at) {
            let mut at = found.at.clone();
            let steps: Vec<f64> =
                at.iter().zip(&self.bounds).map(|(&at, &bounds)| 0.01 * scale_of(at, bounds)).collect();
            simplex_search(&mut at, &steps, 150 * steps.len().min(12), |at| {
                at.iter_mut().zip(&self.bounds).for_each(|(at, &(low, high))| *at = at.max(low).min(high));
                self.strict_score(searcher, at, found.score)
            });
            let searched = self.assess(searcher, at);
            if searched.score.beats_by(found.score, 0.0) {
                found = Optimum { duals: found.duals, ..searched };
            }
        }
        let cost = |at: &[f64]| {
            self.exact.evaluate(&mut searcher.exact, at);
            self.exact.value(&searcher.exact, 0)
        };
        let scale = |axis: usize| scale_of(found.at[axis], self.bounds[axis]);
        let ran_away = found.score.is_feasible() && (self.has_escaped(&found.at) || is_pole(&found.at, scale, cost));
        Optimum { ran_away, ..found }
    }

    /// A score that allows no slack in the conditions, which a search would otherwise feed on.
    fn strict_score(&self, searcher: &mut Searcher, at: &[f64], start: Score) -> Score {
        let mut score = [Score::UNDEFINED];
        self.score_batch(searcher, at, 0.0, &mut score);
        if score[0].cost == start.cost { start } else { score[0] }
    }

    fn has_escaped(&self, at: &[f64]) -> bool {
        self.extents.iter().zip(at).any(|(extent, &at)| extent.has_escaped(at))
    }

    /// Scores moves given by column. An equality counts as met within `slack`.
    pub fn score_batch(&self, searcher: &mut Searcher, columns: &[f64], slack: f64, scores: &mut [Score]) {
        let count = scores.len();
        searcher.evaluations += count as u64;
        self.exact.evaluate_batch(&mut searcher.exact, columns, count, &mut searcher.results);
        let (costs, conditions) = searcher.results.split_at(count);
        let violations = &mut searcher.violations;
        violations.clear();
        // A product with zero is 0, or NaN for a value that is not finite.
        violations.extend(costs.iter().map(|cost| 0.0 * cost.abs()));
        for (values, &equality) in conditions.chunks_exact(count).zip(&self.equalities) {
            for (violation, &value) in violations.iter_mut().zip(values) {
                let excess = if equality { value.abs() - slack } else { value };
                *violation += if excess > 0.0 { excess } else { 0.0 } + 0.0 * value.abs();
            }
        }
        for (score, (&violation, &cost)) in scores.iter_mut().zip(violations.iter().zip(costs)) {
            *score = if violation < f64::MAX { Score { violation, cost } } else { Score::UNDEFINED };
        }
    }

    fn solve_piece(&self, searcher: &mut Searcher, start: &[f64], sides: &[f64]) -> (Optimum, Status) {
        let Searcher { exact, smooth, point, sqp, .. } = searcher;
        let (tape, scratch) = match &self.smooth {
            Some(tape) => {
                point[self.sides.clone()].copy_from_slice(sides);
                tape.bind(smooth, point);
                (tape, smooth)
            }
            None => (&self.exact, exact),
        };
        let mut at = start.to_vec();
        let status = sqp.solve(&mut Piece { responder: self, tape, scratch, sides }, &mut at, MOST_ITERATIONS);
        searcher.evaluations += std::mem::take(&mut searcher.sqp.evaluations);
        let finite = |dual: &f64| if dual.is_finite() { *dual } else { 0.0 };
        let duals = searcher.sqp.multipliers[1..].iter().map(finite).collect();
        (Optimum { duals, ..self.assess(searcher, at) }, status)
    }

    /// Solves the smooth piece that holds `start`, then crosses each kink it ends on while that helps.
    fn descend_smoothly(&self, searcher: &mut Searcher, start: &[f64]) -> (Optimum, Status) {
        if self.smooth.is_none() {
            return self.solve_piece(searcher, start, &[]);
        }
        let conditions = self.equalities.len();
        self.exact.evaluate(&mut searcher.exact, start);
        let side = |kink| if self.exact.value(&searcher.exact, 1 + conditions + kink) < 0.0 { -1.0 } else { 1.0 };
        let mut sides: Vec<f64> = (0..self.sides.len()).map(side).collect();
        let (mut best, mut status) = self.solve_piece(searcher, start, &sides);
        for _ in 0..4 + 2 * sides.len() {
            let is_feasible = best.score.is_feasible();
            let pressed: Vec<usize> =
                (0..sides.len()).filter(|k| !is_feasible || best.duals[conditions + k] > 0.0).collect();
            // Kinks that coincide can only be crossed together.
            let touching = self.touching_kinks(searcher, &best.at);
            let crossings =
                pressed.chunks(1).chain((touching.len() > 1 && !pressed.is_empty()).then_some(&touching[..]));
            let better = crossings.into_iter().find_map(|kinks| {
                let mut crossed = sides.clone();
                kinks.iter().for_each(|&kink| crossed[kink] *= -1.0);
                let (found, status) = self.solve_piece(searcher, &best.at, &crossed);
                found.score.beats_by(best.score, best.tie).then_some((found, status, crossed))
            });
            let Some(better) = better else { break };
            (best, status, sides) = better;
        }
        self.touching_kinks(searcher, &best.at).into_iter().for_each(|kink| sides[kink] = 0.0);
        best.duals[conditions..].copy_from_slice(&sides);
        (best, status)
    }

    fn touching_kinks(&self, searcher: &mut Searcher, at: &[f64]) -> Vec<usize> {
        let (tape, scratch, first) = (&self.exact, &mut searcher.exact, 1 + self.equalities.len());
        tape.evaluate(scratch, at);
        tape.differentiate(scratch);
        let reach = |row| 1e-11 * largest(tape.gradient(scratch, row)) + 16.0 * tape.noise(scratch, row);
        (0..self.sides.len()).filter(|kink| tape.value(scratch, first + kink).abs() <= reach(first + kink)).collect()
    }
}
