//! The nearest x that meets the leader's constraints on x alone.

use super::budgets::PROJECTION_ITERATIONS;
use super::compiled::compile;
use super::executor::Pool;
use crate::formula::{Expr, Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::{Bounds, Linearisation, Problem, Sqp};

#[derive(Debug)]
pub(crate) struct Projection {
    space: Vec<Extent>,
    /// What a squared step along each variable counts for.
    metric: Vec<f64>,
    tape: Tape,
    equalities: Vec<bool>,
    pool: Pool<(Sqp, Scratch)>,
}

impl Projection {
    pub fn new(game: &Game, space: &[Extent]) -> Self {
        let (graph, leader) = (game.graph(), game.leader());
        let is_own = |expr: Expr| {
            graph
                .variables_in(&[expr])
                .iter()
                .all(|v| leader.variables.contains(v))
        };
        let (rows, equalities): (Vec<Expr>, Vec<bool>) = leader
            .conditions
            .iter()
            .filter(|c| is_own(c.expr))
            .map(|c| (c.expr, c.equality))
            .unzip();
        let tape = compile(game, graph, &rows, leader.variables.clone());
        let metric = space
            .iter()
            .map(|extent| extent.span(0.0).max(extent.unit * f64::EPSILON).powi(-2))
            .collect();
        Self {
            space: space.to_vec(),
            metric,
            tape,
            equalities,
            pool: Pool::default(),
        }
    }

    pub fn project(&self, x: &mut [f64]) {
        x.iter_mut()
            .zip(&self.space)
            .for_each(|(at, extent)| *at = extent.clamp(*at));
        if self.equalities.is_empty() {
            return;
        }
        self.pool.with(|(sqp, scratch)| {
            self.tape.bind(scratch, &[]);
            self.tape.evaluate(scratch, x);
            let holds =
                |(row, equality): (usize, &bool)| !equality && self.tape.value(scratch, row) <= 0.0;
            if !self.equalities.iter().enumerate().all(holds) {
                sqp.solve(
                    &mut Nearest {
                        projection: self,
                        scratch,
                        target: x.to_vec(),
                    },
                    x,
                    PROJECTION_ITERATIONS,
                );
            }
        });
    }
}

struct Nearest<'a> {
    projection: &'a Projection,
    scratch: &'a mut Scratch,
    target: Vec<f64>,
}

impl Nearest<'_> {
    fn half_square_distance(&self, at: &[f64]) -> f64 {
        at.iter()
            .zip(&self.target)
            .zip(&self.projection.metric)
            .map(|((at, target), weight)| 0.5 * weight * (at - target).powi(2))
            .sum()
    }
}

impl Problem for Nearest<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.projection.space[variable].bounds()
    }

    fn row_count(&self) -> usize {
        1 + self.projection.equalities.len()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.projection.equalities[row - 1]
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        let tape = &self.projection.tape;
        tape.evaluate(self.scratch, at);
        values[0] = self.half_square_distance(at);
        values[1..]
            .iter_mut()
            .enumerate()
            .for_each(|(row, value)| *value = tape.value(self.scratch, row));
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let tape = &self.projection.tape;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        (out.values[0], out.noise[0]) = (self.half_square_distance(at), 0.0);
        for (d, weight) in self.projection.metric.iter().enumerate() {
            out.gradients[d] = weight * (at[d] - self.target[d]);
        }
        (0..tape.output_count()).for_each(|row| out.copy(row + 1, 1.0, tape, self.scratch, row));
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        self.projection.tape.hessian(
            self.scratch,
            weights[1..].iter().copied().enumerate(),
            hessian,
        );
        hessian
            .iter_mut()
            .step_by(self.target.len() + 1)
            .zip(&self.projection.metric)
            .for_each(|(diagonal, weight)| *diagonal += weight);
    }
}
