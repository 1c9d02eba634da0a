//! The followers' KKT conditions as one complementarity problem, and Newton's method on it.
//!
//! Each unknown z has a range and a formula F: F = 0 inside the range, F ≥ 0 at its low end and
//! F ≤ 0 at its high end. A move pairs with its Lagrangian's slope, a multiplier with its
//! constraint's slack, and a kink's side with its switch.

use crate::formula::{Expr, Graph, Scratch, Tape};
use crate::numeric::{cholesky, cholesky_solve, dot, is_singular, largest, scale_of};
use crate::reply::Responder;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    /// The unknown's place in a point.
    pub slot: usize,
    pub bounds: (f64, f64),
    pub formula: Expr,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Move,
    Multiplier,
    Side,
}

impl Pair {
    pub fn side(graph: &mut Graph, slot: usize, switch: Expr) -> Self {
        Self { slot, bounds: (-1.0, 1.0), formula: graph.times(-1.0, switch), role: Role::Side }
    }
}

#[derive(Debug)]
pub(super) struct Conditions {
    pub pairs: Vec<Pair>,
    /// Each member's cost plus its multipliers times its conditions.
    pub lagrangians: Vec<Expr>,
    tape: Tape,
}

/// Working memory for [`Conditions`].
#[derive(Debug, Default)]
pub(super) struct Newton {
    pub evaluations: u64,
    at: Vec<f64>,
    scales: Vec<f64>,
    row_sizes: Vec<f64>,
    residuals: Vec<f64>,
    /// Stored by column, so that the normal equations are dot products.
    jacobian: Vec<f64>,
    normal: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
}

/// FB(a, b) = a + b − √(a² + b²), with its two slopes. It is zero just when a, b ≥ 0 and ab = 0.
fn fischer_burmeister(a: f64, b: f64) -> (f64, f64, f64) {
    if a > 1e100 {
        return (b, 0.0, 1.0);
    }
    let length = (a * a + b * b).sqrt();
    match (length > 0.0, a + b > 0.0) {
        (false, _) => (0.0, 0.3, 0.3),
        // The same value, without the cancellation.
        (true, true) => (2.0 * a * b / (a + b + length), 1.0 - a / length, 1.0 - b / length),
        (true, false) => (a + b - length, 1.0 - a / length, 1.0 - b / length),
    }
}

/// A pair's residual, with its slopes in the scaled unknown and in the scaled formula.
fn residual(at: f64, (low, high): (f64, f64), scale: f64, formula: f64) -> (f64, f64, f64) {
    if low == high {
        return (0.0, 1.0, 0.0);
    }
    let (inner, inner_by_room, inner_by_formula) = fischer_burmeister((high - at) / scale, -formula);
    let (outer, by_room, by_inner) = fischer_burmeister((at - low) / scale, -inner);
    (outer, by_room + by_inner * inner_by_room, by_inner * inner_by_formula)
}

impl Conditions {
    pub fn new(graph: &mut Graph, members: &[&Responder]) -> Self {
        let (mut pairs, mut lagrangians) = (Vec::new(), Vec::new());
        for member in members {
            let mut lagrangian = member.smooth_rows[0];
            for ((slot, &row), &equality) in
                member.multipliers.clone().zip(&member.smooth_rows[1..]).zip(&member.equalities)
            {
                let multiplier = graph.variable(slot);
                let term = graph.mul(multiplier, row);
                lagrangian = graph.add(lagrangian, term);
                let bounds = (if equality { f64::NEG_INFINITY } else { 0.0 }, f64::INFINITY);
                pairs.push(Pair { slot, bounds, formula: graph.times(-1.0, row), role: Role::Multiplier });
            }
            let slopes = graph.gradient(lagrangian, member.variables.clone());
            for ((slot, formula), &bounds) in member.variables.clone().zip(slopes).zip(&member.bounds) {
                pairs.push(Pair { slot, bounds, formula, role: Role::Move });
            }
            pairs.extend(
                member.sides.clone().zip(&member.switches).map(|(slot, &switch)| Pair::side(graph, slot, switch)),
            );
            lagrangians.push(lagrangian);
        }
        let formulas: Vec<Expr> = pairs.iter().map(|pair| pair.formula).collect();
        Self { tape: Tape::new(graph, &formulas, pairs.iter().map(|pair| pair.slot)), pairs, lagrangians }
    }

    fn load(&self, work: &mut Newton, scratch: &mut Scratch, point: &[f64]) {
        self.tape.bind(scratch, point);
        work.at.clear();
        work.at.extend(self.pairs.iter().map(|pair| point[pair.slot].max(pair.bounds.0).min(pair.bounds.1)));
    }

    /// Differentiates at `work.at`, and finds what brings each unknown and each formula near 1.
    fn linearise(&self, work: &mut Newton, scratch: &mut Scratch) {
        work.evaluations += self.lagrangians.len() as u64;
        self.tape.evaluate(scratch, &work.at);
        self.tape.differentiate(scratch);
        work.scales.clear();
        work.scales.extend(self.pairs.iter().zip(&work.at).map(|(pair, &at)| scale_of(at, pair.bounds)));
        work.row_sizes.clear();
        for row in 0..self.pairs.len() {
            let slopes =
                self.tape.gradient(scratch, row).iter().zip(&work.scales).map(|(slope, scale)| (slope * scale).abs());
            work.row_sizes.push(slopes.fold(self.tape.value(scratch, row).abs().max(1e-200), f64::max));
        }
    }

    /// A formula at the point last evaluated, scaled, and zero when it is only rounding.
    fn formula(&self, work: &Newton, scratch: &Scratch, row: usize) -> f64 {
        let value = self.tape.value(scratch, row);
        if value.abs() <= self.tape.noise(scratch, row) { 0.0 } else { value / work.row_sizes[row] }
    }

    /// Levenberg–Marquardt on the Fischer–Burmeister residuals. True if `point` now meets the conditions.
    pub fn solve(&self, work: &mut Newton, scratch: &mut Scratch, point: &mut [f64]) -> bool {
        self.load(work, scratch, point);
        let (mut damping, mut slow) = (1e-4, 0);
        let mut error = f64::INFINITY;
        for _ in 0..80 {
            let merit = self.build(work, scratch);
            error = largest(&work.residuals);
            if error.is_nan() || error <= 1e-14 || slow > 4 {
                break;
            }
            let Some(found) = self.improve(work, scratch, merit, &mut damping) else { break };
            slow += usize::from(found > 0.8 * merit);
        }
        self.pairs.iter().zip(&work.at).for_each(|(pair, at)| point[pair.slot] = *at);
        error <= 1e-11
    }

    /// Fills the residuals and their Jacobian, and returns their sum of squares.
    fn build(&self, work: &mut Newton, scratch: &mut Scratch) -> f64 {
        let n = self.pairs.len();
        self.linearise(work, scratch);
        work.residuals.resize(n, 0.0);
        work.jacobian.resize(n * n, 0.0);
        for (row, pair) in self.pairs.iter().enumerate() {
            let (value, by_unknown, by_formula) =
                residual(work.at[row], pair.bounds, work.scales[row], self.formula(work, scratch, row));
            work.residuals[row] = value;
            let factor = by_formula / work.row_sizes[row];
            for (column, (slope, scale)) in self.tape.gradient(scratch, row).iter().zip(&work.scales).enumerate() {
                work.jacobian[column * n + row] = factor * slope * scale;
            }
            work.jacobian[row * n + row] += by_unknown;
        }
        dot(&work.residuals, &work.residuals)
    }

    /// Takes one step that lowers `merit`, damping it as much as that needs, and returns the new merit.
    fn improve(&self, work: &mut Newton, scratch: &mut Scratch, merit: f64, damping: &mut f64) -> Option<f64> {
        let n = self.pairs.len();
        work.normal.resize(n * n, 0.0);
        for _ in 0..3 {
            let columns = || work.jacobian.chunks_exact(n);
            for (i, column) in columns().enumerate() {
                columns().take(i + 1).enumerate().for_each(|(j, other)| work.normal[i * n + j] = dot(column, other));
                work.normal[i * n + i] += *damping * merit.sqrt() + 1e-13;
            }
            work.step.clear();
            work.step.extend(columns().map(|column| -dot(column, &work.residuals)));
            if cholesky(&mut work.normal, n, 0.0) {
                cholesky_solve(&work.normal, &mut work.step);
                let mut lengths = [1.0, 0.3].into_iter();
                if let Some(found) =
                    lengths.find_map(|length| Some(self.try_step(work, scratch, length)).filter(|m| *m < merit))
                {
                    std::mem::swap(&mut work.at, &mut work.trial);
                    *damping = (*damping * 0.1).max(1e-6);
                    return Some(found);
                }
            }
            *damping *= 300.0;
        }
        None
    }

    fn try_step(&self, work: &mut Newton, scratch: &mut Scratch, length: f64) -> f64 {
        work.trial.clear();
        for (index, pair) in self.pairs.iter().enumerate() {
            let moved = work.at[index] + length * work.step[index] * work.scales[index];
            work.trial.push(moved.max(pair.bounds.0).min(pair.bounds.1));
        }
        work.evaluations += self.lagrangians.len() as u64;
        self.tape.evaluate(scratch, &work.trial);
        let square = |(row, pair): (usize, &Pair)| {
            residual(work.trial[row], pair.bounds, work.scales[row], self.formula(work, scratch, row)).0.powi(2)
        };
        self.pairs.iter().enumerate().map(square).sum()
    }

    /// Whether the solution at `point` may be one of a continuum, among which the leader chooses.
    pub fn may_be_continuum(&self, work: &mut Newton, scratch: &mut Scratch, point: &[f64]) -> bool {
        self.load(work, scratch, point);
        self.linearise(work, scratch);
        let is_loose = |&row: &usize| {
            let (pair, at) = (self.pairs[row], work.at[row]);
            let is_inside = (at - pair.bounds.0).min(pair.bounds.1 - at) > 1e-10 * work.scales[row];
            let is_unpressed = self.tape.value(scratch, row).abs() <= 1e-12 && pair.bounds.0 < pair.bounds.1;
            is_inside || (pair.role == Role::Move && is_unpressed)
        };
        let loose: Vec<usize> = (0..self.pairs.len()).filter(is_loose).collect();
        work.normal.clear();
        for &row in &loose {
            let (slopes, size) = (self.tape.gradient(scratch, row), work.row_sizes[row].max(1e-4));
            work.normal.extend(loose.iter().map(|&column| slopes[column] * work.scales[column] / size));
        }
        is_singular(&mut work.normal, loose.len(), 1e-9)
    }
}
