//! The nearest x that meets the leader's constraints on x alone. For a target t, SQP solves
//!
//! ```text
//! minimise ½ Σ ((x_i − t_i) / span_i)²   subject to   g(x) ≤ 0, h(x) = 0, and the bounds
//! ```
//!
//! Constraints that share no variable are met apart. That still spreads a correction over all of their variables, and `repair` holds most of them still.

use super::budgets::{FEW_CHANGES, MANY_VARIABLES, PROJECTION_ITERATIONS, lattice::REPAIR_STEPS};
use super::compiled::Recourse;
use super::criteria::compile;
use super::executor::Pool;
use crate::formula::{Condition, Expr, Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::{Bounds, Key, Linearisation, Problem, Sqp, Status, Stream, UnionFind};

#[derive(Debug)]
pub(crate) struct Projection {
    /// The leader's variables that may move, and where.
    moving: Vec<usize>,
    space: Vec<Extent>,
    /// Those of them that take only whole values.
    wholes: Vec<usize>,
    blocks: Vec<Block>,
}

/// Constraints that are linked by the variables that they name.
#[derive(Debug)]
struct Block {
    moving: Vec<usize>,
    space: Vec<Extent>,
    /// For each that moves.
    is_whole: Vec<bool>,
    /// What a squared step along each variable counts for.
    metric: Vec<f64>,
    tape: Tape,
    equalities: Vec<bool>,
    pool: Pool<(Sqp, Scratch)>,
}

impl Projection {
    /// One that moves all of the leader's variables, within `space`. What its recourse must meet is left to that.
    pub fn new(game: &Game, space: &[Extent]) -> Self {
        Self::moving(game, game.leader().variables.clone().collect(), space)
    }

    /// One that moves only some, each within its entry of `space`, to meet the constraints that name them.
    pub fn moving(game: &Game, moving: Vec<usize>, space: &[Extent]) -> Self {
        let recourse = Recourse::variables_of(game);
        let leader = game.leader();
        let is_own = |variable: &usize| {
            leader.variables.contains(variable) && recourse.binary_search(variable).is_err()
        };
        let mut links = UnionFind::new(moving.len());
        // Each constraint that a move can help, with the position of one variable that can make it.
        let mut bearing: Vec<(usize, Condition)> = Vec::new();
        for &condition in &leader.conditions {
            let named = game.graph().variables_in(&[condition.expr]);
            if named.iter().all(is_own) {
                let positions = named
                    .iter()
                    .filter_map(|variable| moving.iter().position(|other| other == variable));
                bearing.extend(
                    positions
                        .reduce(|a, b| links.union(a, b))
                        .map(|position| (position, condition)),
                );
            }
        }
        let block = |positions: Vec<usize>| {
            let own = bearing
                .iter()
                .filter(|(position, _)| positions.binary_search(position).is_ok());
            let conditions: Vec<Condition> = own.map(|&(_, condition)| condition).collect();
            let variables = positions.iter().map(|&position| moving[position]).collect();
            let extents = positions.iter().map(|&position| space[position]).collect();
            (!conditions.is_empty()).then(|| Block::new(game, &conditions, variables, extents))
        };
        let blocks = links.into_sets().into_iter().filter_map(block).collect();
        let is_whole = |variable: &usize| game.variables()[*variable].is_whole;
        Self {
            wholes: moving.iter().copied().filter(is_whole).collect(),
            moving,
            space: space.to_vec(),
            blocks,
        }
    }

    pub fn has_constraints(&self) -> bool {
        !self.blocks.is_empty()
    }

    pub fn project(&self, x: &mut [f64]) {
        self.clamp(x);
        for block in &self.blocks {
            block.project(x, &[]);
        }
    }

    /// As `project`, but if `x` is `parent` with a few variables changed, a few others absorb the change: one for each
    /// equality, or more if their bounds stop them. The rest keep what the parent had found.
    pub fn repair(&self, x: &mut [f64], parent: &[f64], stream: &mut Stream) {
        self.clamp(x);
        for block in &self.blocks {
            block.repair(x, parent, stream);
        }
    }

    fn clamp(&self, x: &mut [f64]) {
        for (&variable, extent) in self.moving.iter().zip(&self.space) {
            x[variable] = extent.clamp(x[variable]);
        }
        for &variable in &self.wholes {
            x[variable] = x[variable].round() + 0.0;
        }
    }
}

impl Block {
    fn new(game: &Game, conditions: &[Condition], moving: Vec<usize>, space: Vec<Extent>) -> Self {
        let rows: Vec<Expr> = conditions.iter().map(|condition| condition.expr).collect();
        let weight = |extent: &Extent| extent.span(0.0).max(extent.unit * f64::EPSILON).powi(-2);
        Self {
            tape: compile(game, game.graph(), &rows, moving.iter().copied()),
            is_whole: moving
                .iter()
                .map(|&it| game.variables()[it].is_whole)
                .collect(),
            metric: space.iter().map(weight).collect(),
            equalities: conditions
                .iter()
                .map(|condition| condition.equality)
                .collect(),
            moving,
            space,
            pool: Pool::default(),
        }
    }

    /// Whole numbers are held while the rest move, and are stepped only if that is not enough. Those that differ from
    /// `parent` are stepped last.
    fn project(&self, x: &mut [f64], parent: &[f64]) {
        let has_wholes = self.is_whole.contains(&true);
        let solve = |x: &mut [f64]| self.solve(x, |position| !self.is_whole[position]);
        if !solve(x) && has_wholes {
            self.step_wholes(x, parent);
            solve(x);
        }
    }

    /// Steps one whole number at a time, for as long as that lessens the violation. The order is random, and depends
    /// on `x` alone.
    fn step_wholes(&self, x: &mut [f64], parent: &[f64]) {
        let mut at: Vec<f64> = self.moving.iter().map(|&variable| x[variable]).collect();
        let key = at
            .iter()
            .fold(Key::new(0), |key, at| key.child(*at as i32 as usize));
        let mut stream = key.stream();
        let mut order: Vec<usize> = (0..at.len()).filter(|&it| self.is_whole[it]).collect();
        for last in (1..order.len()).rev() {
            order.swap(last, stream.below(last + 1));
        }
        order.sort_by_key(|&it| {
            parent
                .get(self.moving[it])
                .is_some_and(|old| *old != at[it])
        });
        self.pool.with(|(_, scratch)| {
            self.tape.bind(scratch, x);
            let mut violation = |at: &[f64]| -> f64 {
                self.tape.evaluate(scratch, at);
                let rows = self.equalities.iter().enumerate();
                let values = rows.map(|(row, equality)| (self.tape.value(scratch, row), equality));
                values
                    .map(|(it, equality)| if *equality { it.abs() } else { it.max(0.0) })
                    .sum()
            };
            let mut least = violation(&at);
            for &position in order.iter().cycle().take(REPAIR_STEPS * order.len()) {
                for mut step in [-1.0, 1.0] {
                    // A step that helps is doubled, so that a wide range takes few.
                    while least > 0.0 {
                        let before = at[position];
                        at[position] = self.space[position].clamp(before + step);
                        let now = violation(&at);
                        if now >= least || now.is_nan() {
                            at[position] = before;
                            break;
                        }
                        least = now;
                        step *= 2.0;
                    }
                }
            }
        });
        for (&variable, at) in self.moving.iter().zip(at) {
            x[variable] = at;
        }
    }

    fn repair(&self, x: &mut [f64], parent: &[f64], stream: &mut Stream) {
        if self.is_whole.contains(&true) {
            return self.project(x, parent);
        }
        let is_kept = |&position: &usize| x[self.moving[position]] == parent[self.moving[position]];
        let mut kept: Vec<usize> = (0..self.moving.len()).filter(is_kept).collect();
        if self.moving.len() >= MANY_VARIABLES && self.moving.len() - kept.len() <= FEW_CHANGES {
            for last in (1..kept.len()).rev() {
                kept.swap(last, stream.below(last + 1));
            }
            let mut count = self.equalities.iter().filter(|it| **it).count().max(1);
            while count < kept.len() {
                let mut tried = x.to_vec();
                if self.solve(&mut tried, |position| kept[..count].contains(&position)) {
                    return x.copy_from_slice(&tried);
                }
                count *= 2;
            }
        }
        self.solve(x, |_| true);
    }

    /// Moves those of `moving` whose positions are free, and says whether the constraints then hold.
    fn solve(&self, x: &mut [f64], is_free: impl Fn(usize) -> bool) -> bool {
        let mut moved: Vec<f64> = self.moving.iter().map(|&variable| x[variable]).collect();
        let is_met = self.pool.with(|(sqp, scratch)| {
            self.tape.bind(scratch, x);
            self.tape.evaluate(scratch, &moved);
            let holds =
                |(row, equality): (usize, &bool)| !equality && self.tape.value(scratch, row) <= 0.0;
            if self.equalities.iter().enumerate().all(holds) {
                return true;
            }
            if !(0..moved.len()).any(&is_free) {
                return false;
            }
            let bounds = |(position, extent): (usize, &Extent)| {
                if is_free(position) {
                    extent.bounds()
                } else {
                    extent.bounds().fixed(moved[position])
                }
            };
            let mut problem = Nearest {
                block: self,
                scratch,
                bounds: self.space.iter().enumerate().map(bounds).collect(),
                target: moved.clone(),
            };
            sqp.solve(&mut problem, &mut moved, PROJECTION_ITERATIONS) == Status::Converged
        });
        for (&variable, at) in self.moving.iter().zip(moved) {
            x[variable] = at;
        }
        is_met
    }
}

struct Nearest<'a> {
    block: &'a Block,
    scratch: &'a mut Scratch,
    bounds: Vec<Bounds>,
    target: Vec<f64>,
}

impl Nearest<'_> {
    fn half_square_distance(&self, at: &[f64]) -> f64 {
        at.iter()
            .zip(&self.target)
            .zip(&self.block.metric)
            .map(|((at, target), weight)| 0.5 * weight * (at - target).powi(2))
            .sum()
    }
}

impl Problem for Nearest<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.bounds[variable]
    }

    fn row_count(&self) -> usize {
        1 + self.block.equalities.len()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.block.equalities[row - 1]
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        let tape = &self.block.tape;
        tape.evaluate(self.scratch, at);
        values[0] = self.half_square_distance(at);
        values[1..]
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value = tape.value(self.scratch, row));
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let tape = &self.block.tape;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        out.values[0] = self.half_square_distance(at);
        out.noise[0] = 0.0;
        for (d, weight) in self.block.metric.iter().enumerate() {
            out.gradients[d] = weight * (at[d] - self.target[d]);
        }
        (0..tape.output_count()).for_each(|row| out.copy(row + 1, 1.0, tape, self.scratch, row));
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        self.block.tape.hessian(
            self.scratch,
            weights[1..].iter().copied().enumerate(),
            hessian,
        );
        hessian
            .iter_mut()
            .step_by(self.target.len() + 1)
            .zip(&self.block.metric)
            .for_each(|(diagonal, weight)| *diagonal += weight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Key;

    #[test]
    fn as_few_variables_absorb_a_change_as_its_bounds_allow() {
        let game = Game::parse(
            r#"(format: 2, name: "", leader: (variables: {"x_i for i in 1..8": (0, 10)},
                objective: Minimize("x_1"), subject_to: ["sum(i in 1..8, x_i) = 24"]))"#,
        )
        .unwrap();
        let projection = Projection::new(&game, &game.extents(0..8));
        let parent = [3.0; 8];
        for (first, absorbers) in [(5.0, 1), (8.0, 2), (10.0, 4)] {
            let mut x = parent;
            x[0] = first;
            projection.repair(&mut x, &parent, &mut Key::new(1).stream());
            assert_eq!(x[0], first);
            assert!((x.iter().sum::<f64>() - 24.0).abs() < 1e-12);
            assert_eq!(x[1..].iter().filter(|at| **at != 3.0).count(), absorbers);
        }
    }
}
