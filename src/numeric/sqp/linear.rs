//! Sequential linear programming with whole steps: the quick way where a problem is linear in all that can move.
//!
//! A point that solves its own linearisation meets the KKT conditions, whatever the problem.

use super::problem::{Linearisation, Problem};
use super::{Sqp, Status};
use crate::numeric::simplex::{Ending, Simplex};
use crate::numeric::tolerances::model::{CONSTANT_ROW, FLAT_ROW};
use crate::numeric::tolerances::simplex::{FEASIBLE, MOST_PROGRAMMES};

#[derive(Debug, Default)]
pub(super) struct Programme {
    simplex: Simplex,
    /// The variables that can move, and their scales.
    free: Vec<usize>,
    scales: Vec<f64>,
    /// The problem's row for each of the programme's.
    rows: Vec<usize>,
    /// Every row's slopes in the free variables, as the programme had them.
    slopes: Vec<f64>,
    trial: Vec<f64>,
}

impl Sqp {
    /// As `solve`, trying the simplex method first.
    pub fn solve_linear_first(
        &mut self,
        problem: &mut impl Problem,
        at: &mut [f64],
        most_iterations: usize,
    ) -> Status {
        let status = self.solve_linear(problem, at);
        status.unwrap_or_else(|| self.solve(problem, at, most_iterations))
    }

    /// By the simplex method alone. `None`, with `at` where it was, if the linearisations do not settle.
    pub fn solve_linear(&mut self, problem: &mut impl Problem, at: &mut [f64]) -> Option<Status> {
        let mut programme = std::mem::take(&mut self.programme);
        let status = self.solve_programmes(&mut programme, problem, at);
        self.programme = programme;
        status
    }

    fn solve_programmes(
        &mut self,
        programme: &mut Programme,
        problem: &mut impl Problem,
        at: &mut [f64],
    ) -> Option<Status> {
        self.prepare(problem, at);
        programme.free.clear();
        programme
            .free
            .extend((0..at.len()).filter(|&variable| !problem.bounds(variable).is_fixed()));
        programme.trial.clear();
        programme.trial.extend(&*at);
        self.linearise(problem, at).then_some(())?;
        for _ in 0..MOST_PROGRAMMES {
            let ending = if programme.build(problem, &self.here) {
                programme.simplex.solve()
            } else {
                return problem.is_linear().then_some(Status::Infeasible);
            };
            if ending == Ending::Unsolved || (ending == Ending::Infeasible && !problem.is_linear())
            {
                return None;
            }
            let has_moved = programme.take_step(problem);
            if ending == Ending::Infeasible {
                at.copy_from_slice(&programme.trial);
                return Some(Status::Infeasible);
            }
            self.linearise(problem, &programme.trial).then_some(())?;
            if !has_moved || (problem.is_linear() && programme.has_slopes_of(&self.here)) {
                for (row, multiplier) in programme.simplex.multipliers() {
                    self.multipliers[programme.rows[row]] = multiplier;
                }
                at.copy_from_slice(&programme.trial);
                return Some(Status::Converged);
            }
        }
        None
    }
}

impl Programme {
    /// Poses the linearisation at `trial`. False if a row is broken and no variable affects it.
    fn build(&mut self, problem: &impl Problem, here: &Linearisation) -> bool {
        let Self {
            simplex,
            free,
            scales,
            rows,
            slopes,
            trial,
        } = self;
        scales.clear();
        scales.extend(
            free.iter()
                .map(|&variable| problem.bounds(variable).scale(trial[variable])),
        );
        slopes.clear();
        for gradient in here.gradients.chunks_exact(trial.len().max(1)) {
            slopes.extend(free.iter().map(|&variable| gradient[variable]));
        }
        let scaled = |row: usize| {
            let own = &slopes[row * free.len()..][..free.len()];
            own.iter()
                .zip(scales.iter())
                .map(|(slope, scale)| slope * scale)
        };
        let ranges = free.iter().zip(scales.iter()).map(|(&variable, scale)| {
            let bounds = problem.bounds(variable);
            [bounds.low, bounds.high].map(|end| (end - trial[variable]) / scale)
        });
        simplex.start(ranges, scaled(0));
        rows.clear();
        for row in 1..problem.row_count() {
            let value = here.significant_value(row);
            let is_equality = problem.is_equality(row);
            if scaled(row).any(|slope| slope.abs() > FLAT_ROW * here.noise[row]) {
                let least = if is_equality {
                    -value
                } else {
                    f64::NEG_INFINITY
                };
                simplex.add_row(scaled(row), [least, -value]);
                rows.push(row);
            } else if here.excess(problem, row)
                > CONSTANT_ROW * here.noise_with_inputs(problem, row, trial)
            {
                return false;
            }
        }
        true
    }

    /// Moves `trial` by the programme's solution. False if that is no move.
    fn take_step(&mut self, problem: &impl Problem) -> bool {
        let mut has_moved = false;
        for (position, (&variable, scale)) in self.free.iter().zip(&self.scales).enumerate() {
            let step = self.simplex.value(position);
            let bounds = problem.bounds(variable);
            let moved = bounds.clamp(self.trial[variable] + step * scale);
            // What cancels to within rounding of a bound is on it.
            let is_near = |end: &f64| (end - moved).abs() <= FEASIBLE * scale * step.abs().max(1.0);
            self.trial[variable] = [bounds.low, bounds.high]
                .into_iter()
                .find(is_near)
                .unwrap_or(moved);
            has_moved |= step.abs() > FEASIBLE;
        }
        has_moved
    }

    /// Whether the objective has the slopes `here` that it had in the programme.
    fn has_slopes_of(&self, here: &Linearisation) -> bool {
        let mut columns = self.free.iter().zip(&self.slopes);
        columns.all(|(&variable, &slope)| here.gradients[variable] == slope)
    }
}
