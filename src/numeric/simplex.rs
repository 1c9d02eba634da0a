//! The primal simplex method with bounded variables, in dictionary form (Chvátal, *Linear Programming*, chapter 8):
//!
//! ```text
//! minimise c·d   subject to   low ≤ d ≤ high,   low ≤ A d ≤ high
//! ```
//!
//! Each row's value is an unknown like the others. The dictionary gives the m basic unknowns in terms of the n
//! nonbasic ones. A nonbasic unknown may rest anywhere in its range, so the method starts at d = 0 and moves only
//! what it must. Phase 1 minimises the sum of the basic unknowns' violations, and phase 2 the cost.
//!
//! With a term ½ dᵀ H d added to the cost it is Beale's method (1959). A move may then end where its slope vanishes.
//! That slope is linear in d, so it becomes a new unknown with no bounds, and stays nonbasic for as long as it is of use.
//!
//! The caller scales the columns, and this scales the rows and the cost, to about 1.

use super::dense::{add_scaled, dot, largest};
use super::tolerances::simplex::*;
use multiversion::multiversion;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    Optimal,
    /// The step is then one that breaks the rows least.
    Infeasible,
    /// The programme is unbounded, or the method cycled.
    Unsolved,
}

#[derive(Clone, Copy, Debug)]
struct Unknown {
    low: f64,
    high: f64,
    value: f64,
}

impl Unknown {
    /// The slope of its violation: −1 below its range, 1 above it, and 0 inside.
    fn violation_slope(self) -> f64 {
        f64::from(self.value > self.high + FEASIBLE) - f64::from(self.value < self.low - FEASIBLE)
    }

    /// The end of its range at which it stops a move in `direction`. From outside, that is the nearer end.
    fn stop(self, direction: f64) -> f64 {
        let outside = self.violation_slope();
        if outside * direction > 0.0 {
            return direction * f64::INFINITY;
        }
        if (direction > 0.0) == (outside == 0.0) {
            self.high
        } else {
            self.low
        }
    }
}

/// A row whose unknown moves with the entering column: how fast, and how far the column may go before it stops.
#[derive(Debug)]
struct MovingRow {
    row: usize,
    rate: f64,
    room: f64,
}

#[derive(Debug, Default)]
pub(super) struct Simplex {
    /// The variables, then the rows, and then Beale's slopes.
    unknowns: Vec<Unknown>,
    /// The unknown of each row of the dictionary, and of each column.
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    dictionary: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The entries of H, as (row, column, value).
    curvatures: Vec<(usize, usize, f64)>,
    /// By how much the cost and each row were divided.
    cost_size: f64,
    row_sizes: Vec<f64>,
    /// The present phase's slope in each column.
    slopes: Vec<f64>,
    moving: Vec<MovingRow>,
    pivot_row: Vec<f64>,
    /// How each variable moves with the entering column, H times that, and so how each reduced cost changes.
    motion: Vec<f64>,
    pull: Vec<f64>,
    cost_changes: Vec<f64>,
}

impl Simplex {
    /// Begins a programme with no rows. Each range must hold zero.
    pub fn start(
        &mut self,
        ranges: impl Iterator<Item = [f64; 2]>,
        cost: impl Iterator<Item = f64>,
    ) {
        self.unknowns.clear();
        self.unknowns.extend(ranges.map(|[low, high]| Unknown {
            low,
            high,
            value: 0.0,
        }));
        self.nonbasic.clear();
        self.nonbasic.extend(0..self.unknowns.len());
        self.basic.clear();
        self.dictionary.clear();
        self.row_sizes.clear();
        self.reduced_costs.clear();
        self.reduced_costs.extend(cost);
        self.cost_size = normalise(&mut self.reduced_costs);
        self.curvatures.clear();
    }

    /// Gives the cost the entries of H, which is symmetric.
    pub fn curve(&mut self, entries: impl Iterator<Item = (usize, usize, f64)>) {
        self.curvatures
            .extend(entries.filter(|entry| entry.2 != 0.0));
        let size = self.curvatures.iter().fold(
            self.cost_size * largest(&self.reduced_costs),
            |most, entry| most.max(entry.2.abs()),
        );
        if size.is_normal() {
            self.curvatures.iter_mut().for_each(|entry| entry.2 /= size);
            self.reduced_costs
                .iter_mut()
                .for_each(|cost| *cost *= self.cost_size / size);
            self.cost_size = size;
        }
    }

    pub fn add_row(&mut self, slopes: impl Iterator<Item = f64>, [low, high]: [f64; 2]) {
        let first = self.dictionary.len();
        self.dictionary.extend(slopes);
        let size = normalise(&mut self.dictionary[first..]);
        self.row_sizes.push(size);
        self.basic.push(self.unknowns.len());
        self.unknowns.push(Unknown {
            low: low / size,
            high: high / size,
            value: 0.0,
        });
    }

    pub fn solve(&mut self) -> Ending {
        let mut level_steps = 0;
        for _ in 0..most_steps(self.unknowns.len()) {
            let is_feasible = self.price();
            // Bland's rule is slow, and cannot cycle.
            let by_bland = level_steps > LEVEL_STEPS;
            let Some(column) = self.entering(by_bland) else {
                if is_feasible {
                    self.recompute();
                    return Ending::Optimal;
                }
                if !self.forgive_rounding() {
                    return Ending::Infeasible;
                }
                continue;
            };
            let Some(length) = self.step(column, by_bland, is_feasible) else {
                return Ending::Unsolved;
            };
            level_steps = if length > FEASIBLE {
                0
            } else {
                level_steps + 1
            };
        }
        Ending::Unsolved
    }

    pub fn value(&self, variable: usize) -> f64 {
        self.unknowns[variable].value
    }

    /// Each row that is held at an end of its range, with its multiplier: the Lagrangian is c·d + Σ multiplier · row.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let columns = self.nonbasic.iter().zip(&self.reduced_costs);
        columns.filter_map(|(unknown, cost)| {
            let row = unknown.checked_sub(self.nonbasic.len())?;
            Some((row, -cost * self.cost_size / self.row_sizes.get(row)?))
        })
    }

    fn is_slope(&self, unknown: usize) -> bool {
        unknown >= self.nonbasic.len() + self.row_sizes.len()
    }

    fn entry(&self, row: usize, column: usize) -> f64 {
        self.dictionary[row * self.nonbasic.len() + column]
    }

    /// Fills in the slopes: of the violations, or of the cost if there are none. True in that case.
    fn price(&mut self) -> bool {
        let n = self.nonbasic.len();
        self.slopes.clear();
        self.slopes.resize(n, 0.0);
        let mut is_feasible = true;
        for (row, &unknown) in self.basic.iter().enumerate() {
            let slope = self.unknowns[unknown].violation_slope();
            if slope != 0.0 {
                add_scaled(&mut self.slopes, slope, &self.dictionary[row * n..][..n]);
                is_feasible = false;
            }
        }
        if is_feasible {
            self.slopes.copy_from_slice(&self.reduced_costs);
        }
        is_feasible
    }

    /// The column to move: of those with room to go downhill, the steepest (Dantzig's rule) or the first (Bland's).
    /// One of Beale's slopes goes before either.
    fn entering(&self, by_bland: bool) -> Option<usize> {
        let downhill = (0..self.nonbasic.len()).filter(|&column| {
            let Unknown { low, high, value } = self.unknowns[self.nonbasic[column]];
            let slope = self.slopes[column];
            (slope < -LEVEL && value < high - FEASIBLE) || (slope > LEVEL && value > low + FEASIBLE)
        });
        let mut of_slopes = downhill
            .clone()
            .filter(|&column| self.is_slope(self.nonbasic[column]));
        if !self.curvatures.is_empty()
            && let Some(column) = of_slopes.next()
        {
            Some(column)
        } else if by_bland {
            downhill.min_by_key(|&column| self.nonbasic[column])
        } else {
            downhill.max_by(|&a, &b| self.slopes[a].abs().total_cmp(&self.slopes[b].abs()))
        }
    }

    /// Moves `column` downhill until it or a basic unknown meets an end of its range, or its slope vanishes.
    /// Returns how far it went; `None` if nothing stops it.
    ///
    /// The ratio test is Harris's: of the rows that stop it within the tolerance, the one with the largest pivot.
    fn step(&mut self, column: usize, by_bland: bool, is_feasible: bool) -> Option<f64> {
        let curvature = self.find_cost_changes(column);
        let direction = -self.slopes[column].signum();
        let entering = self.unknowns[self.nonbasic[column]];
        let own_room = (entering.stop(direction) - entering.value).abs();
        self.find_moving_rows(column, direction);
        let slack_room = |moving: &MovingRow| moving.room + 0.5 * FEASIBLE / moving.rate;
        let farthest = self
            .moving
            .iter()
            .map(slack_room)
            .fold(f64::INFINITY, f64::min);
        let stopping = self
            .moving
            .iter()
            .filter(|moving| farthest < own_room && moving.room <= farthest);
        let leaving = if by_bland {
            stopping.min_by_key(|moving| self.basic[moving.row])
        } else {
            stopping.max_by(|a, b| a.rate.total_cmp(&b.rate))
        };
        let to_end = leaving.map_or(own_room, |moving| moving.room.max(0.0));
        let leaving = leaving.map(|moving| moving.row);
        let to_level = if is_feasible && curvature > CANCELLED {
            self.slopes[column].abs() / curvature
        } else {
            f64::INFINITY
        };
        let length = to_end.min(to_level);
        if !length.is_finite() {
            return None;
        }
        for row in 0..self.basic.len() {
            self.unknowns[self.basic[row]].value += length * direction * self.entry(row, column);
        }
        self.unknowns[self.nonbasic[column]].value += length * direction;
        add_scaled(
            &mut self.reduced_costs,
            length * direction,
            &self.cost_changes,
        );
        if to_level < to_end {
            self.reduced_costs[column] = 0.0;
            let row = self.add_slope();
            self.pivot(row, column);
        } else if let Some(row) = leaving {
            self.pivot(row, column);
        }
        Some(length)
    }

    fn find_moving_rows(&mut self, column: usize, direction: f64) {
        self.moving.clear();
        for (row, &unknown) in self.basic.iter().enumerate() {
            let change = direction * self.entry(row, column);
            if change.abs() > SMALLEST_PIVOT {
                let unknown = self.unknowns[unknown];
                self.moving.push(MovingRow {
                    row,
                    rate: change.abs(),
                    room: (unknown.stop(change.signum()) - unknown.value) / change,
                });
            }
        }
    }

    /// Fills in Zᵀ H z, where each column of Z is how the variables move with that column, and z is `column`'s.
    /// Returns zᵀ H z.
    fn find_cost_changes(&mut self, column: usize) -> f64 {
        let n = self.nonbasic.len();
        self.cost_changes.clear();
        if self.curvatures.is_empty() {
            return 0.0;
        }
        for buffer in [&mut self.motion, &mut self.pull] {
            buffer.clear();
            buffer.resize(n, 0.0);
        }
        let variable_rows = self
            .basic
            .iter()
            .zip(self.dictionary.chunks_exact(n))
            .filter(|&(&unknown, _)| unknown < n);
        if let Some(own) = self.motion.get_mut(self.nonbasic[column]) {
            *own = 1.0;
        }
        for (&variable, row) in variable_rows.clone() {
            self.motion[variable] = row[column];
        }
        for &(row, other, value) in &self.curvatures {
            self.pull[row] += value * self.motion[other];
        }
        let own_pulls = self
            .nonbasic
            .iter()
            .map(|&unknown| self.pull.get(unknown).copied().unwrap_or(0.0));
        self.cost_changes.extend(own_pulls);
        for (&variable, row) in variable_rows.filter(|&(&variable, _)| self.pull[variable] != 0.0) {
            add_scaled(&mut self.cost_changes, self.pull[variable], row);
        }
        self.cost_changes[column]
    }

    /// Makes the entering column's slope a basic unknown, and returns its row.
    fn add_slope(&mut self) -> usize {
        normalise(&mut self.cost_changes);
        let columns = self.cost_changes.iter().zip(&self.nonbasic);
        let value = columns
            .map(|(entry, &unknown)| entry * self.unknowns[unknown].value)
            .sum();
        self.dictionary.extend(&self.cost_changes);
        self.basic.push(self.unknowns.len());
        self.unknowns.push(Unknown {
            low: f64::NEG_INFINITY,
            high: f64::INFINITY,
            value,
        });
        self.basic.len() - 1
    }

    /// Exchanges the unknowns of `row` and `column`, by Gauss–Jordan elimination.
    fn pivot(&mut self, row: usize, column: usize) {
        let n = self.nonbasic.len();
        let inverse = 1.0 / self.entry(row, column);
        let own = row * n..(row + 1) * n;
        self.pivot_row.clear();
        self.pivot_row.extend(
            self.dictionary[own.clone()]
                .iter()
                .map(|entry| -entry * inverse),
        );
        self.pivot_row[column] = inverse;
        eliminate(&mut self.dictionary, column, &self.pivot_row);
        eliminate(&mut self.reduced_costs, column, &self.pivot_row);
        self.dictionary[own].copy_from_slice(&self.pivot_row);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        if self.is_slope(self.basic[row]) {
            self.basic.swap_remove(row);
            let last = self.basic.len() * n;
            self.dictionary.copy_within(last.., row * n);
            self.dictionary.truncate(last);
        }
    }

    /// Where phase 1 has ended with only rounding left, widens the ranges to take that in. False if more is left.
    fn forgive_rounding(&mut self) -> bool {
        self.unknowns.iter_mut().all(|unknown| {
            let violation = (unknown.low - unknown.value).max(unknown.value - unknown.high);
            if violation > FEASIBLE && violation <= ROUNDING {
                unknown.low = unknown.low.min(unknown.value);
                unknown.high = unknown.high.max(unknown.value);
            }
            violation <= ROUNDING
        })
    }

    /// Puts the nonbasic unknowns exactly on the ends that they rest on, and works out the basic ones afresh.
    fn recompute(&mut self) {
        self.pivot_row.clear();
        for &unknown in &self.nonbasic {
            let Unknown { low, high, value } = &mut self.unknowns[unknown];
            let end = [*low, *high]
                .into_iter()
                .find(|end| (end - *value).abs() <= 2.0 * FEASIBLE);
            *value = end.unwrap_or(*value);
            self.pivot_row.push(*value);
        }
        let n = self.nonbasic.len();
        for (row, &unknown) in self.basic.iter().enumerate() {
            self.unknowns[unknown].value = dot(&self.dictionary[row * n..][..n], &self.pivot_row);
        }
    }
}

/// Substitutes `pivot_row` for the unknown of `column` in each of the `rows`.
#[multiversion(targets("x86_64+avx+avx2"))]
fn eliminate(rows: &mut [f64], column: usize, pivot_row: &[f64]) {
    for row in rows.chunks_exact_mut(pivot_row.len()) {
        let factor = std::mem::take(&mut row[column]);
        if factor.abs() > CANCELLED {
            add_scaled(row, factor, pivot_row);
        }
    }
}

/// Divides `entries` by the largest of them, which it returns.
fn normalise(entries: &mut [f64]) -> f64 {
    let size = Some(largest(entries))
        .filter(|size| size.is_normal())
        .unwrap_or(1.0);
    entries.iter_mut().for_each(|entry| *entry /= size);
    size
}
