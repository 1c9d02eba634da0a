//! Semismooth Newton (Levenberg–Marquardt) on the Fischer–Burmeister form of a group's KKT conditions.
//!
//! With FB(a, b) = a + b − √(a² + b²), an unknown z in [l, u] and its formula F are complementary just where
//!
//! ```text
//! Φ = FB(z − l, −FB(u − z, −F)) = 0
//! ```
//!
//! Each step d minimises ‖J d + Φ‖² + μ ‖Φ‖ ‖d‖², where J is a generalised Jacobian of Φ and μ the damping. See
//! Facchinei and Pang, *Finite-Dimensional Variational Inequalities and Complementarity Problems*, chapter 9.

use crate::formula::Scratch;
use crate::numeric::{Bounds, Structured, dot, is_singular, largest};
use crate::solver::budgets::newton::*;
use crate::solver::compiled::{AggregateBuffers, Compiled, Differentiated, Input, Kkt, Role};
use crate::solver::tolerances::newton::*;

#[derive(Debug, Default)]
pub(super) struct NewtonBuffers {
    pub evaluations: u64,
    /// One for each follower.
    scratches: Vec<Scratch>,
    aggregates: AggregateBuffers,
    point: Vec<f64>,
    at: Vec<f64>,
    /// Each formula at the point last evaluated, and its rounding error.
    formulas: Vec<f64>,
    noises: Vec<f64>,
    scales: Vec<f64>,
    row_sizes: Vec<f64>,
    residuals: Vec<f64>,
    /// In the scaled unknowns. Each aggregate adds one to its rank.
    jacobian: Structured,
    step: Vec<f64>,
    trial: Vec<f64>,
}

pub(super) struct Newton<'a> {
    compiled: &'a Compiled,
    kkt: &'a Kkt,
    work: &'a mut NewtonBuffers,
}

/// A function of a room and a formula at one point, with its slope in each.
#[derive(Clone, Copy)]
struct Residual {
    value: f64,
    by_room: f64,
    by_formula: f64,
}

/// FB(room, formula), which is zero just when both are ≥ 0 and their product is 0.
fn fischer_burmeister(room: f64, formula: f64) -> Residual {
    if room > NO_BOUND {
        return Residual {
            value: formula,
            by_room: 0.0,
            by_formula: 1.0,
        };
    }
    let length = (room * room + formula * formula).sqrt();
    if length == 0.0 || length.is_nan() {
        return Residual {
            value: 0.0,
            by_room: SLOPE_AT_ORIGIN,
            by_formula: SLOPE_AT_ORIGIN,
        };
    }
    let sum = room + formula;
    Residual {
        // The first form is the same value, without the cancellation.
        value: if sum > 0.0 {
            2.0 * room * formula / (sum + length)
        } else {
            sum - length
        },
        by_room: 1.0 - room / length,
        by_formula: 1.0 - formula / length,
    }
}

/// Φ, for an unknown whose room above its low end is measured in `scale`.
fn residual(at: f64, bounds: Bounds, scale: f64, formula: f64) -> Residual {
    if bounds.is_fixed() {
        return Residual {
            value: 0.0,
            by_room: 1.0,
            by_formula: 0.0,
        };
    }
    let inner = fischer_burmeister((bounds.high - at) / scale, -formula);
    let outer = fischer_burmeister((at - bounds.low) / scale, -inner.value);
    Residual {
        value: outer.value,
        by_room: outer.by_room + outer.by_formula * inner.by_room,
        by_formula: outer.by_formula * inner.by_formula,
    }
}

impl<'a> Newton<'a> {
    pub fn at(
        compiled: &'a Compiled,
        group: usize,
        work: &'a mut NewtonBuffers,
        point: &[f64],
    ) -> Self {
        let kkt = &compiled.groups[group];
        work.scratches
            .resize_with(compiled.followers.len(), Scratch::default);
        work.point.clear();
        work.point.extend(point);
        work.at.clear();
        work.at
            .extend(kkt.complementarities.iter().map(|complementarity| {
                let at = point[complementarity.slot];
                complementarity.bounds_at(at).clamp(at)
            }));
        Self {
            compiled,
            kkt,
            work,
        }
    }

    /// Moves the group in `point`. True if it now meets the conditions.
    pub fn solve(mut self, point: &mut [f64]) -> bool {
        let mut damping = FIRST_DAMPING;
        let mut slow_steps = 0;
        let mut error = f64::INFINITY;
        for _ in 0..ITERATIONS {
            let merit = self.build();
            error = largest(&self.work.residuals);
            if error.is_nan() || error <= EXACT || slow_steps > MOST_SLOW_STEPS {
                break;
            }
            let Some(found) = self.improve(merit, &mut damping) else {
                break;
            };
            slow_steps += usize::from(found > SLOW * merit);
        }
        self.kkt.install(&self.work.at, point);
        error <= SOLVED
    }

    /// Evaluates every formula at `work.point`. Their rounding errors stay as last linearised.
    fn evaluate(&mut self) {
        let aggregates = &self.compiled.aggregates;
        let work = &mut *self.work;
        work.evaluations += self.kkt.blocks.len() as u64;
        if !aggregates.slots.is_empty() {
            let slots = aggregates.completed(&mut work.aggregates, &work.point)
                [aggregates.first_slot..]
                .to_vec();
            work.point[aggregates.first_slot..aggregates.end()].copy_from_slice(&slots);
        }
        work.formulas.resize(self.kkt.complementarities.len(), 0.0);
        work.noises.resize(self.kkt.complementarities.len(), 0.0);
        for block in &self.kkt.blocks {
            let scratch = &mut work.scratches[block.follower];
            block.tape.evaluate_at(scratch, &work.point);
            block
                .complementarities
                .clone()
                .enumerate()
                .for_each(|(output, row)| work.formulas[row] = block.tape.value(scratch, output));
        }
    }

    /// Fills in the formulas' Jacobian, and what brings each unknown and each formula near 1.
    fn linearise(&mut self) {
        self.kkt.install(&self.work.at, &mut self.work.point);
        self.evaluate();
        let sum_scales = self.scale_unknowns();
        self.fill_rows(&sum_scales);
    }

    /// Differentiates each block, and fills in the unknowns' scales and the aggregates' slopes.
    /// Returns how much one follower's step can change each aggregate.
    fn scale_unknowns(&mut self) -> Vec<f64> {
        let kkt = self.kkt;
        let NewtonBuffers {
            scratches,
            at,
            scales,
            jacobian,
            ..
        } = &mut *self.work;
        let rank = self.compiled.aggregates.sums.len();
        jacobian.reset(at.len(), rank);
        scales.clear();
        let mut sum_scales = vec![0f64; rank];
        for block in &kkt.blocks {
            let scratch = &mut scratches[block.follower];
            let own = block.complementarities.clone();
            block.tape.differentiate(scratch);
            let complementarities = &kkt.complementarities[own.clone()];
            let at = &at[own.clone()];
            let differentiated = Differentiated {
                complementarities,
                unknowns: at,
                tape: &block.tape,
                scratch,
                first_output: 0,
                first_input: 0,
            };
            scales.extend(
                complementarities
                    .iter()
                    .enumerate()
                    .map(|(index, complementarity)| match complementarity.role {
                        // A multiplier has no range, so its scale is the size at which it would balance the cost's slope.
                        Role::Multiplier => {
                            at[index].abs().max(differentiated.multiplier_unit(index))
                        }
                        Role::Move | Role::Side => complementarity.bounds.scale(at[index]),
                    }),
            );
            for (output, &sum) in (own.len()..).zip(&block.sums) {
                for (column, slope) in own.clone().zip(block.tape.gradient(scratch, output)) {
                    jacobian.right.push((sum, column, slope * scales[column]));
                    sum_scales[sum] = sum_scales[sum].max((slope * scales[column]).abs());
                }
            }
        }
        sum_scales
    }

    /// Fills in each formula's slopes, its size and its rounding error.
    fn fill_rows(&mut self, sum_scales: &[f64]) {
        let kkt = self.kkt;
        let NewtonBuffers {
            scratches,
            formulas,
            noises,
            scales,
            row_sizes,
            jacobian,
            ..
        } = &mut *self.work;
        row_sizes.clear();
        let mut own_slopes = Vec::new();
        for (block, (output, row)) in kkt.blocks.iter().flat_map(|block| {
            block
                .complementarities
                .clone()
                .enumerate()
                .map(move |row| (block, row))
        }) {
            let scratch = &scratches[block.follower];
            let own = block.complementarities.clone();
            let slopes = block.tape.gradient(scratch, output);
            // A row is divided by the most that it is, or changes over one scale of an unknown. FB then compares two
            // distances, whatever the units of the payoff.
            let mut size = formulas[row].abs().max(NO_SIZE);
            own_slopes.clear();
            own_slopes.extend(&slopes[..own.len()]);
            for (&input, &slope) in block
                .inputs
                .iter()
                .zip(slopes)
                .filter(|(_, slope)| **slope != 0.0)
            {
                match input {
                    Input::Unknown(column) => {
                        size = size.max((slope * scales[column]).abs());
                        jacobian.sparse.extend((!own.contains(&column)).then_some((
                            row,
                            column,
                            slope * scales[column],
                        )));
                    }
                    Input::Others(sum) => {
                        size = size.max((slope * sum_scales[sum]).abs());
                        jacobian.left.push((row, sum, slope));
                        // The low rank holds the whole sum, so the follower's own term comes off again.
                        let term = block
                            .sums
                            .iter()
                            .position(|&own| own == sum)
                            .map_or(&[][..], |term| {
                                block.tape.gradient(scratch, own.len() + term)
                            });
                        own_slopes
                            .iter_mut()
                            .zip(term)
                            .for_each(|(own, term): (&mut f64, _)| *own -= slope * term);
                    }
                }
            }
            jacobian.sparse.extend(
                own.zip(&own_slopes)
                    .filter(|(column, slope)| **slope != 0.0 || *column == row)
                    .map(|(column, slope)| (row, column, slope * scales[column])),
            );
            noises[row] = block.tape.noise(scratch, output);
            row_sizes.push(size);
        }
    }

    /// The residual of a complementarity whose unknown is `at`, and its slopes. A formula that is only rounding counts as zero.
    fn residual(&self, row: usize, at: f64) -> Residual {
        let value = self.work.formulas[row];
        let formula = if value.abs() <= self.work.noises[row] {
            0.0
        } else {
            value / self.work.row_sizes[row]
        };
        residual(
            at,
            self.kkt.complementarities[row].bounds_at(self.work.at[row]),
            self.work.scales[row],
            formula,
        )
    }

    /// Fills the residuals and their Jacobian, and returns their sum of squares.
    fn build(&mut self) -> f64 {
        self.linearise();
        let rows: Vec<_> = (0..self.kkt.complementarities.len())
            .map(|row| self.residual(row, self.work.at[row]))
            .collect();
        let NewtonBuffers {
            jacobian,
            row_sizes,
            residuals,
            ..
        } = &mut *self.work;
        jacobian
            .left
            .iter_mut()
            .for_each(|(row, _, slope)| *slope *= rows[*row].by_formula / row_sizes[*row]);
        for (row, column, slope) in &mut jacobian.sparse {
            let Residual {
                by_room,
                by_formula,
                ..
            } = rows[*row];
            *slope =
                *slope * by_formula / row_sizes[*row] + if row == column { by_room } else { 0.0 };
        }
        residuals.clear();
        residuals.extend(rows.iter().map(|row| row.value));
        dot(residuals, residuals)
    }

    /// Takes one step that lowers `merit`, damping it as much as that needs, and returns the new merit.
    fn improve(&mut self, merit: f64, damping: &mut f64) -> Option<f64> {
        // The shift μ‖Φ‖ vanishes with the residual, so the last steps are Newton's own and converge quadratically.
        // Far off it is large, and turns the step towards steepest descent.
        for _ in 0..DAMPINGS_TRIED {
            if self.work.jacobian.least_squares(
                &self.work.residuals,
                *damping * merit.sqrt() + LEAST_SHIFT,
                &mut self.work.step,
            ) && let Some(found) = STEP_LENGTHS
                .iter()
                .map(|&length| self.try_step(length))
                .find(|found| *found < merit)
            {
                std::mem::swap(&mut self.work.at, &mut self.work.trial);
                *damping = (*damping * DAMPING_DECAY).max(LEAST_DAMPING);
                return Some(found);
            }
            *damping *= DAMPING_GROWTH;
        }
        None
    }

    fn try_step(&mut self, length: f64) -> f64 {
        let Self { kkt, work, .. } = self;
        work.trial.clear();
        for (index, complementarity) in kkt.complementarities.iter().enumerate() {
            work.trial.push(
                complementarity
                    .bounds_at(work.at[index])
                    .clamp(work.at[index] + length * work.step[index] * work.scales[index]),
            );
        }
        kkt.install(&work.trial, &mut work.point);
        self.evaluate();
        self.work
            .trial
            .iter()
            .enumerate()
            .map(|(row, &at)| self.residual(row, at).value.powi(2))
            .sum()
    }

    /// Whether the solution here may be one of a continuum, among which the leader chooses.
    pub fn may_be_continuum(mut self) -> bool {
        self.linearise();
        let Self { kkt, work, .. } = self;
        let mut matrix = Vec::new();
        // A move's formula is a slope, and times its scale is a change in the weighted cost.
        let length = |row: usize| {
            if kkt.complementarities[row].role == Role::Move {
                work.scales[row]
            } else {
                1.0
            }
        };
        let is_free = |&row: &usize| {
            let complementarity = kkt.complementarities[row];
            let at = work.at[row];
            let value = work.formulas[row];
            let noise = work.noises[row];
            let is_inside = (at - complementarity.bounds.low).min(complementarity.bounds.high - at)
                > ON_BOUND * work.scales[row];
            let is_degenerate = value.abs()
                <= (FLAT / length(row)).max(FLAT_ROUNDING_ERRORS * noise)
                && !complementarity.bounds_at(at).is_fixed();
            is_inside || (complementarity.role == Role::Move && is_degenerate)
        };
        // The solution is isolated if the Jacobian in the unknowns that no bound holds is regular.
        let free: Vec<usize> = (0..kkt.complementarities.len()).filter(is_free).collect();
        let columns = work.jacobian.dense();
        for &row in &free {
            let size = work.row_sizes[row].max(VANISHING_ROW / length(row));
            matrix.extend(
                free.iter()
                    .map(|&column| columns[column * kkt.complementarities.len() + row] / size),
            );
        }
        is_singular(&mut matrix, free.len(), SINGULAR)
    }
}
