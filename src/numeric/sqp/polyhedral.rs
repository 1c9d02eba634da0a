//! A linear or quadratic objective under linear constraints, which one run of the simplex method solves exactly.

use super::problem::{Linearisation, Problem};
use super::{Sqp, Status};
use crate::numeric::simplex::{Ending, Simplex};
use crate::numeric::tolerances::model::{CONSTANT_ROW, FLAT_ROW};
use crate::numeric::tolerances::simplex::{FEASIBLE, SHRUNK};

#[derive(Debug, Default)]
pub(super) struct Programme {
    simplex: Simplex,
    /// The variables that can move, and their scales.
    free: Vec<usize>,
    scales: Vec<f64>,
    /// The problem's row for each of the programme's.
    rows: Vec<usize>,
    hessian: Vec<f64>,
    trial: Vec<f64>,
}

impl Sqp {
    /// As `solve`, where the objective is a polynomial of `degree`, or none if that is `u32::MAX`.
    /// The simplex method is tried first where it applies.
    pub fn solve_of_degree(
        &mut self,
        problem: &mut impl Problem,
        degree: u32,
        at: &mut [f64],
        most_iterations: usize,
    ) -> Status {
        let status = self.solve_by_simplex(problem, degree, at);
        status.unwrap_or_else(|| self.solve(problem, at, most_iterations))
    }

    /// `None`, with `at` where it was, if the method does not apply or the problem is unbounded.
    pub fn solve_by_simplex(
        &mut self,
        problem: &mut impl Problem,
        degree: u32,
        at: &mut [f64],
    ) -> Option<Status> {
        if degree > 2 || !problem.is_linear() {
            return None;
        }
        let mut programme = std::mem::take(&mut self.programme);
        self.prepare(problem, at);
        programme.trial.clear();
        programme.trial.extend(&*at);
        let mut status = self.solve_programme(&mut programme, problem, degree);
        if status == Some(Status::Converged) && programme.has_shrunk(problem) {
            status = self.solve_programme(&mut programme, problem, degree);
        }
        if status.is_some() {
            at.copy_from_slice(&programme.trial);
        }
        self.programme = programme;
        // The Lagrangian's gradient is asked for at the solution, and a linear one is the same everywhere.
        if degree == 2 && status == Some(Status::Converged) {
            self.linearise(problem, at);
        }
        status
    }

    fn solve_programme(
        &mut self,
        programme: &mut Programme,
        problem: &mut impl Problem,
        degree: u32,
    ) -> Option<Status> {
        self.linearise(problem, &programme.trial).then_some(())?;
        if !programme.build(problem, &self.here) {
            return Some(Status::Infeasible);
        }
        self.multipliers[1..].fill(0.0);
        if degree == 2 {
            programme.curve(problem, &self.multipliers);
        }
        let status = match programme.simplex.solve() {
            Ending::Optimal => Status::Converged,
            Ending::Infeasible => Status::Infeasible,
            Ending::Unsolved => return None,
        };
        programme.take_step(problem);
        for (row, multiplier) in programme
            .simplex
            .multipliers()
            .filter(|_| status == Status::Converged)
        {
            self.multipliers[programme.rows[row]] = multiplier;
        }
        Some(status)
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
            trial,
            ..
        } = self;
        free.clear();
        free.extend((0..trial.len()).filter(|&variable| !problem.bounds(variable).is_fixed()));
        scales.clear();
        scales.extend(
            free.iter()
                .map(|&variable| problem.bounds(variable).scale(trial[variable])),
        );
        let scaled = |row: usize| {
            let gradient = &here.gradients[row * trial.len()..][..trial.len()];
            free.iter()
                .zip(scales.iter())
                .map(|(&variable, scale)| gradient[variable] * scale)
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

    /// Adds the Hessian of Σ weight · row.
    fn curve(&mut self, problem: &mut impl Problem, weights: &[f64]) {
        let n = self.trial.len();
        self.hessian.resize(n * n, 0.0);
        problem.hessian(weights, &mut self.hessian);
        let columns = self.free.iter().zip(&self.scales).enumerate();
        self.simplex
            .curve(columns.clone().flat_map(|(i, (&first, first_scale))| {
                let row = &self.hessian[first * n..][..n];
                columns
                    .clone()
                    .map(move |(j, (&second, scale))| (i, j, row[second] * first_scale * scale))
            }));
    }

    /// Moves `trial` by the programme's solution.
    fn take_step(&mut self, problem: &impl Problem) {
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
        }
    }

    fn has_shrunk(&self, problem: &impl Problem) -> bool {
        let mut columns = self.free.iter().zip(&self.scales);
        columns.any(|(&variable, before)| {
            problem.bounds(variable).scale(self.trial[variable]) < SHRUNK * before
        })
    }
}
