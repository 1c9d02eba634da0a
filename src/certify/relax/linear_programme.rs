//! The dual simplex method with bounded variables, on a dense tableau in plain floats:
//!
//! minimise cᵀt subject to lᵢ ≤ aᵢᵀt ≤ uᵢ for each row, with t in a finite box.
//!
//! It starts at the box's cheapest corner, which is dual feasible. Each pivot takes the row that is missed most out of
//! the basis, and the ratio test picks the column that mends it at the least cost.
//! It only suggests multipliers: any that it gives yield a valid bound.

use crate::interval::Interval;

/// A row counts as met when it is missed by this share of its largest coefficient times that variable's reach.
const FEASIBILITY: f64 = 1e-11;
/// Smaller pivots would spoil the tableau.
const SMALLEST_PIVOT: f64 = 1e-10;
/// A multiplier below this share of the largest is taken for rounding.
const NEGLIGIBLE: f64 = 1e-11;
/// The slope that `lean` gives, as a share of the largest multiplier: well above the tableau's rounding.
const LEANING: f64 = 1e-10;
/// The method may cycle on a degenerate problem. Its multipliers are of use at any step.
const PIVOTS_PER_UNKNOWN: usize = 3;

/// Minimises a linear cost over a finite box, with linear rows held in ranges.
#[derive(Default)]
pub(in crate::certify) struct LinearProgramme {
    /// Each basic unknown in terms of the others, row by row.
    tableau: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The variables' ranges and then the rows', each divided by its unit.
    ranges: Vec<Interval>,
    units: Vec<f64>,
    basic: Vec<usize>,
    /// Each unknown that is not basic, and the end of its range at which it rests.
    resting: Vec<(usize, f64)>,
    pivot_row: Vec<f64>,
    /// For each row: the Lagrangian is the cost plus these times the rows.
    pub multipliers: Vec<f64>,
    pub solution: Vec<f64>,
    /// Entries of the tableau updated by the last `solve`.
    pub work: usize,
}

impl LinearProgramme {
    pub fn start(
        &mut self,
        region: impl Iterator<Item = Interval>,
        cost: impl Iterator<Item = (usize, f64)>,
    ) {
        for list in [&mut self.tableau, &mut self.reduced_costs, &mut self.units] {
            list.clear();
        }
        self.ranges.clear();
        self.basic.clear();
        for range in region {
            self.push_unknown(range, range.magnitude());
        }
        self.reduced_costs.resize(self.ranges.len(), 0.0);
        cost.for_each(|(variable, slope)| {
            self.reduced_costs[variable] = slope * self.units[variable]
        });
        let end = |variable: usize| match (self.ranges[variable], self.reduced_costs[variable]) {
            (range, slope) if slope < 0.0 => (variable, range.high),
            (range, _) => (variable, range.low),
        };
        self.resting.clear();
        self.resting.extend((0..self.ranges.len()).map(end));
    }

    fn push_unknown(&mut self, range: Interval, unit: f64) {
        self.units.push(unit);
        self.ranges.push(if unit > 0.0 {
            Interval::new(range.low / unit, range.high / unit)
        } else {
            Interval::ZERO
        });
    }

    pub fn add_row(&mut self, slopes: impl Iterator<Item = (usize, f64)>, allowed: Interval) {
        let first = self.tableau.len();
        self.tableau.resize(first + self.resting.len(), 0.0);
        let row = &mut self.tableau[first..];
        slopes.for_each(|(variable, slope)| row[variable] = slope * self.units[variable]);
        let unit = row
            .iter()
            .fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
        row.iter_mut().for_each(|entry| *entry /= unit);
        self.basic.push(self.ranges.len());
        self.push_unknown(allowed, unit);
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.tableau[row * self.resting.len()..][..self.resting.len()]
    }

    fn value(&self, row: usize) -> f64 {
        self.row(row)
            .iter()
            .zip(&self.resting)
            .map(|(entry, (_, value))| entry * value)
            .sum()
    }

    /// Whether the rows can be met. If not, the multipliers show that without the cost.
    pub fn solve(&mut self) -> bool {
        self.work = self.tableau.len();
        for _ in 0..PIVOTS_PER_UNKNOWN * self.ranges.len() {
            let shortfall = |row: usize| {
                let value = self.value(row);
                (row, self.ranges[self.basic[row]].clamp(value) - value)
            };
            let worst = (0..self.basic.len())
                .map(shortfall)
                .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let Some((row, shortfall)) =
                worst.filter(|(_, shortfall)| shortfall.abs() > FEASIBILITY)
            else {
                break;
            };
            let direction = shortfall.signum();
            let Some(column) = self.entering(row, direction) else {
                let weights = self
                    .resting
                    .iter()
                    .zip(self.row(row))
                    .map(|(&(id, _), entry)| (id, direction * entry));
                self.report(weights.chain([(self.basic[row], -direction)]).collect());
                return false;
            };
            self.pivot(row, column, direction);
            self.work += self.tableau.len();
        }
        self.report(
            self.resting
                .iter()
                .zip(&self.reduced_costs)
                .map(|(&(id, _), cost)| (id, -cost))
                .collect(),
        );
        true
    }

    /// The column that moves `row` in `direction` at the least cost.
    fn entering(&self, row: usize, direction: f64) -> Option<usize> {
        let entries = self.row(row);
        let can_help = |&column: &usize| {
            let (id, value) = self.resting[column];
            let pull = direction * entries[column];
            (pull > SMALLEST_PIVOT && value < self.ranges[id].high)
                || (pull < -SMALLEST_PIVOT && value > self.ranges[id].low)
        };
        let price = |column: usize| (self.reduced_costs[column] / entries[column]).abs();
        let larger_pivot = |a: usize, b: usize| entries[b].abs().total_cmp(&entries[a].abs());
        (0..entries.len())
            .filter(can_help)
            .min_by(|&a, &b| price(a).total_cmp(&price(b)).then(larger_pivot(a, b)))
    }

    fn pivot(&mut self, row: usize, column: usize, direction: f64) {
        let columns = self.resting.len();
        let pivot = self.row(row)[column];
        let own = row * columns..(row + 1) * columns;
        self.pivot_row.clear();
        self.pivot_row
            .extend(self.tableau[own.clone()].iter().map(|entry| -entry / pivot));
        self.pivot_row[column] = 1.0 / pivot;
        for other in self
            .tableau
            .chunks_mut(columns)
            .chain([&mut self.reduced_costs[..]])
        {
            let factor = std::mem::take(&mut other[column]);
            if factor != 0.0 {
                other
                    .iter_mut()
                    .zip(&self.pivot_row)
                    .for_each(|(entry, part)| *entry += factor * part);
            }
        }
        self.tableau[own].copy_from_slice(&self.pivot_row);
        let leaving = std::mem::replace(&mut self.basic[row], self.resting[column].0);
        let range = self.ranges[leaving];
        self.resting[column] = (
            leaving,
            if direction > 0.0 {
                range.low
            } else {
                range.high
            },
        );
    }

    /// The largest multiplier, with each row in its own unit.
    fn largest_multiplier(&self) -> f64 {
        let rows = self
            .multipliers
            .iter()
            .zip(&self.units[self.resting.len()..]);
        rows.map(|(multiplier, unit)| (multiplier * unit).abs())
            .fold(0.0, f64::max)
    }

    pub fn drop_negligible_multipliers(&mut self) {
        let least = NEGLIGIBLE * self.largest_multiplier();
        let units = &self.units[self.resting.len()..];
        for (multiplier, unit) in self.multipliers.iter_mut().zip(units) {
            if (*multiplier * unit).abs() < least {
                *multiplier = 0.0;
            }
        }
    }

    /// Changes the multipliers so that the Lagrangian, which is level in each basic variable, rises a little towards the
    /// infinite end of its range in `steps`. A basic variable's row of the tableau is the change that does so.
    pub fn lean(&mut self, steps: &[Interval]) {
        let variables = self.resting.len();
        let slope = LEANING * self.largest_multiplier();
        for (row, &basic) in self.basic.iter().enumerate() {
            let direction = match steps
                .get(basic)
                .map(|step| [step.low.is_finite(), step.high.is_finite()])
            {
                Some([true, false]) => 1.0,
                Some([false, true]) => -1.0,
                _ => continue,
            };
            let entries = self.resting.iter().zip(&self.tableau[row * variables..]);
            for (&(id, _), entry) in entries.filter(|((id, _), _)| *id >= variables) {
                self.multipliers[id - variables] += direction * slope * entry / self.units[id];
            }
        }
    }

    fn report(&mut self, weights: Vec<(usize, f64)>) {
        let variables = self.resting.len();
        self.multipliers.clear();
        self.multipliers.resize(self.basic.len(), 0.0);
        for (id, weight) in weights.into_iter().filter(|&(id, _)| id >= variables) {
            self.multipliers[id - variables] = weight / self.units[id];
        }
        let mut solution = std::mem::take(&mut self.solution);
        solution.resize(variables, 0.0);
        let basics = (0..self.basic.len()).map(|row| (self.basic[row], self.value(row)));
        for (id, value) in self
            .resting
            .iter()
            .copied()
            .chain(basics)
            .filter(|&(id, _)| id < variables)
        {
            solution[id] = self.ranges[id].clamp(value) * self.units[id];
        }
        self.solution = solution;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(cost: [f64; 2], rows: &[([f64; 2], Interval)]) -> (bool, LinearProgramme) {
        let mut programme = LinearProgramme::default();
        programme.start(
            [Interval::new(0.0, 10.0); 2].into_iter(),
            cost.into_iter().enumerate(),
        );
        rows.iter().for_each(|(slopes, allowed)| {
            programme.add_row(slopes.iter().copied().enumerate(), *allowed)
        });
        (programme.solve(), programme)
    }

    #[test]
    fn it_finds_the_vertex_and_its_shadow_prices() {
        let rows = [([1.0, 0.0], 4.0), ([0.0, 2.0], 12.0), ([3.0, 2.0], 18.0)];
        let (is_feasible, programme) = solved(
            [-3.0, -5.0],
            &rows.map(|(row, most)| (row, Interval::at_most(most))),
        );
        assert!(is_feasible);
        for (found, known) in programme
            .solution
            .iter()
            .chain(&programme.multipliers)
            .zip([2.0, 6.0, 0.0, 1.5, 1.0])
        {
            assert!((found - known).abs() < 1e-12, "{found} is not {known}");
        }
    }

    #[test]
    fn rows_that_clash_get_multipliers_that_cancel() {
        let rows = [
            ([1.0, 1.0], Interval::at_most(3.0)),
            ([2.0, 2.0], Interval::point(8.0)),
        ];
        let (is_feasible, programme) = solved([1.0, 0.0], &rows);
        assert!(!is_feasible && programme.multipliers[0] > 0.0);
        assert!((programme.multipliers[0] + 2.0 * programme.multipliers[1]).abs() < 1e-12);
    }
}
