//! Semismooth Newton (Levenberg–Marquardt) on the Fischer–Burmeister form of a group's KKT conditions.

use crate::formula::Scratch;
use crate::numeric::{Bounds, Structured, dot, is_singular, largest};
use crate::solver::budgets::newton::*;
use crate::solver::compiled::{AggregateBuffers, Compiled, Input, Kkt, Role, multiplier_unit};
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
    formulas: Vec<(f64, f64)>,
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

/// FB(a, b) = a + b − √(a² + b²), with its two slopes. It is zero just when a, b ≥ 0 and ab = 0.
fn fischer_burmeister(a: f64, b: f64) -> (f64, f64, f64) {
    if a > NO_BOUND {
        return (b, 0.0, 1.0);
    }
    let length = (a * a + b * b).sqrt();
    match (length > 0.0, a + b > 0.0) {
        (false, _) => (0.0, SLOPE_AT_ORIGIN, SLOPE_AT_ORIGIN),
        // The same value, without the cancellation.
        (true, true) => (
            2.0 * a * b / (a + b + length),
            1.0 - a / length,
            1.0 - b / length,
        ),
        (true, false) => (a + b - length, 1.0 - a / length, 1.0 - b / length),
    }
}

/// A pair's residual, with its slopes in the scaled unknown and in the scaled formula.
fn residual(at: f64, bounds: Bounds, scale: f64, formula: f64) -> (f64, f64, f64) {
    if bounds.is_fixed() {
        return (0.0, 1.0, 0.0);
    }
    let (inner, inner_by_room, inner_by_formula) =
        fischer_burmeister((bounds.high - at) / scale, -formula);
    let (outer, by_room, by_inner) = fischer_burmeister((at - bounds.low) / scale, -inner);
    (
        outer,
        by_room + by_inner * inner_by_room,
        by_inner * inner_by_formula,
    )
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
        work.at.extend(
            kkt.pairs
                .iter()
                .map(|pair| pair.bounds.clamp(point[pair.slot])),
        );
        Self {
            compiled,
            kkt,
            work,
        }
    }

    /// Moves the group in `point`. True if it now meets the conditions.
    pub fn solve(mut self, point: &mut [f64]) -> bool {
        let (mut damping, mut slow_steps, mut error) = (FIRST_DAMPING, 0, f64::INFINITY);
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
        let (aggregates, work) = (&self.compiled.aggregates, &mut *self.work);
        work.evaluations += self.kkt.blocks.len() as u64;
        if !aggregates.slots.is_empty() {
            let slots = aggregates.completed(&mut work.aggregates, &work.point)
                [aggregates.first_slot..]
                .to_vec();
            work.point[aggregates.first_slot..aggregates.end()].copy_from_slice(&slots);
        }
        work.formulas.resize(self.kkt.pairs.len(), (0.0, 0.0));
        for block in &self.kkt.blocks {
            let scratch = &mut work.scratches[block.follower];
            block.tape.evaluate_at(scratch, &work.point);
            block
                .pairs
                .clone()
                .enumerate()
                .for_each(|(output, row)| work.formulas[row].0 = block.tape.value(scratch, output));
        }
    }

    /// Fills in the formulas' Jacobian, and what brings each unknown and each formula near 1.
    fn linearise(&mut self) {
        self.kkt.install(&self.work.at, &mut self.work.point);
        self.evaluate();
        let (
            kkt,
            NewtonBuffers {
                scratches,
                at,
                formulas,
                scales,
                row_sizes,
                jacobian,
                ..
            },
        ) = (self.kkt, &mut *self.work);
        let rank = self.compiled.aggregates.sums.len();
        jacobian.reset(at.len(), rank);
        scales.clear();
        // How much one follower's step can change each aggregate.
        let mut sum_scales = vec![0f64; rank];
        for block in &kkt.blocks {
            let (scratch, own) = (&mut scratches[block.follower], block.pairs.clone());
            block.tape.differentiate(scratch);
            let (pairs, at) = (&kkt.pairs[own.clone()], &at[own.clone()]);
            scales.extend(
                pairs
                    .iter()
                    .enumerate()
                    .map(|(index, pair)| match pair.role {
                        Role::Multiplier => at[index].abs().max(multiplier_unit(
                            pairs,
                            index,
                            (&block.tape, scratch, [0, 0]),
                            at,
                        )),
                        Role::Move | Role::Side => pair.bounds.scale(at[index]),
                    }),
            );
            for (output, &sum) in (own.len()..).zip(&block.sums) {
                for (column, slope) in own.clone().zip(block.tape.gradient(scratch, output)) {
                    jacobian.right.push((sum, column, slope * scales[column]));
                    sum_scales[sum] = sum_scales[sum].max((slope * scales[column]).abs());
                }
            }
        }
        row_sizes.clear();
        let mut own_slopes = Vec::new();
        for (block, (output, row)) in kkt
            .blocks
            .iter()
            .flat_map(|block| block.pairs.clone().enumerate().map(move |row| (block, row)))
        {
            let (scratch, own) = (&scratches[block.follower], block.pairs.clone());
            let slopes = block.tape.gradient(scratch, output);
            let mut size = formulas[row].0.abs().max(NO_SIZE);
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
            formulas[row].1 = block.tape.noise(scratch, output);
            row_sizes.push(size);
        }
    }

    /// The residual of a pair whose unknown is `at`, and its slopes. A formula that is only rounding counts as zero.
    fn residual(&self, row: usize, at: f64) -> (f64, f64, f64) {
        let (value, noise) = self.work.formulas[row];
        let formula = if value.abs() <= noise {
            0.0
        } else {
            value / self.work.row_sizes[row]
        };
        residual(
            at,
            self.kkt.pairs[row].bounds,
            self.work.scales[row],
            formula,
        )
    }

    /// Fills the residuals and their Jacobian, and returns their sum of squares.
    fn build(&mut self) -> f64 {
        self.linearise();
        let rows: Vec<_> = (0..self.kkt.pairs.len())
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
            .for_each(|(row, _, slope)| *slope *= rows[*row].2 / row_sizes[*row]);
        for (row, column, slope) in &mut jacobian.sparse {
            let (_, by_unknown, by_formula) = rows[*row];
            *slope = *slope * by_formula / row_sizes[*row]
                + if row == column { by_unknown } else { 0.0 };
        }
        residuals.clear();
        residuals.extend(rows.iter().map(|row| row.0));
        dot(residuals, residuals)
    }

    /// Takes one step that lowers `merit`, damping it as much as that needs, and returns the new merit.
    fn improve(&mut self, merit: f64, damping: &mut f64) -> Option<f64> {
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
        for (index, pair) in kkt.pairs.iter().enumerate() {
            work.trial.push(
                pair.bounds
                    .clamp(work.at[index] + length * work.step[index] * work.scales[index]),
            );
        }
        kkt.install(&work.trial, &mut work.point);
        self.evaluate();
        self.work
            .trial
            .iter()
            .enumerate()
            .map(|(row, &at)| self.residual(row, at).0.powi(2))
            .sum()
    }

    /// Whether the solution here may be one of a continuum, among which the leader chooses.
    pub fn may_be_continuum(mut self) -> bool {
        self.linearise();
        let (Self { kkt, work, .. }, mut matrix) = (self, Vec::new());
        // A move's formula is a slope, and times its scale is a change in the weighted cost.
        let length = |row: usize| {
            if kkt.pairs[row].role == Role::Move {
                work.scales[row]
            } else {
                1.0
            }
        };
        let is_free = |&row: &usize| {
            let (pair, at, (value, noise)) = (kkt.pairs[row], work.at[row], work.formulas[row]);
            let is_inside =
                (at - pair.bounds.low).min(pair.bounds.high - at) > ON_BOUND * work.scales[row];
            let is_degenerate = value.abs()
                <= (FLAT / length(row)).max(FLAT_ROUNDING_ERRORS * noise)
                && !pair.bounds.is_fixed();
            is_inside || (pair.role == Role::Move && is_degenerate)
        };
        let free: Vec<usize> = (0..kkt.pairs.len()).filter(is_free).collect();
        let columns = work.jacobian.dense();
        for &row in &free {
            let size = work.row_sizes[row].max(VANISHING_ROW / length(row));
            matrix.extend(
                free.iter()
                    .map(|&column| columns[column * kkt.pairs.len() + row] / size),
            );
        }
        is_singular(&mut matrix, free.len(), SINGULAR)
    }
}
