//! The smooth pieces of formulas that jump: each step function is held at a level, which is a new variable.

use super::{Expr, Graph, Node, Unary};
use crate::formula::function::Function;
use crate::formula::function::Staircase;
use std::collections::HashMap;

/// Step functions, each with the variable that holds its level.
type Levels = HashMap<Expr, usize>;

impl Graph {
    /// A step function's steps and its argument.
    pub fn as_step(&self, expr: Expr) -> Option<(Staircase, Expr)> {
        match self.node(expr) {
            Node::Unary(Unary::Call(function), argument) => Some((function.staircase()?, argument)),
            _ => None,
        }
    }

    /// The function of a step.
    pub fn step_function(&self, step: Expr) -> Option<Function> {
        match self.node(step) {
            Node::Unary(Unary::Call(function), _) => Some(function),
            _ => None,
        }
    }

    /// The step functions in `roots` that a chosen variable moves, inner ones first. With none, `roots` are
    /// continuous in those variables wherever they have a value.
    pub fn jumps(&self, roots: &[Expr], chosen: impl Fn(usize) -> bool) -> Vec<Expr> {
        if !self.has_steps {
            return Vec::new();
        }
        let mut order = self.reachable(roots);
        let dependent = self.dependent(&order, chosen);
        order.retain(|expr| self.as_step(*expr).is_some() && dependent.contains(expr));
        order
    }

    /// `roots` with each step of `levels` replaced by its variable.
    pub fn with_levels(&mut self, roots: &[Expr], levels: &Levels) -> Vec<Expr> {
        let mut new: HashMap<Expr, Expr> = HashMap::new();
        for expr in self.reachable(roots) {
            let replaced = match levels.get(&expr) {
                Some(&variable) => self.variable(variable),
                None => self.rebuild(self.node(expr), |operand| new[&operand]),
            };
            new.insert(expr, replaced);
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// The reverse: `roots` with each variable of `steps` replaced by its step.
    pub fn with_steps(&mut self, roots: &[Expr], steps: &[(Expr, usize)]) -> Vec<Expr> {
        let mut new: HashMap<Expr, Expr> = HashMap::new();
        for &(step, variable) in steps {
            new.insert(self.variable(variable), step);
        }
        for expr in self.reachable(roots) {
            if !new.contains_key(&expr) {
                let rebuilt = self.rebuild(self.node(expr), |operand| new[&operand]);
                new.insert(expr, rebuilt);
            }
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// For each of `steps`, formulas that are `≤ 0` where its argument is on the tread of its level. One that is only
    /// in a branch of `roots` is free where that branch is not chosen.
    pub fn treads(&mut self, roots: &[Expr], steps: &[Expr], levels: &Levels) -> Vec<Vec<Expr>> {
        let guards = self.guards(roots, &self.reachable(roots));
        let slack = self.number(-1.0);
        let mut rows = Vec::new();
        let mut counts = Vec::new();
        for &step in steps {
            let mut own = self.tread(step, slack);
            if let Some(&guard) = guards.get(&step) {
                own.iter_mut()
                    .for_each(|row| *row = self.choose(guard, *row, slack));
            }
            counts.push(own.len());
            rows.extend(own);
        }
        let mut rows = self.with_levels(&rows, levels).into_iter();
        counts
            .into_iter()
            .map(|count| rows.by_ref().take(count).collect())
            .collect()
    }

    /// In terms of the step itself, which stands for its level. An end that a tread lacks has the row `slack`.
    fn tread(&mut self, step: Expr, slack: Expr) -> Vec<Expr> {
        let Some((staircase, argument)) = self.as_step(step) else {
            return Vec::new();
        };
        let negated = self.unary(Unary::Neg, argument);
        match staircase {
            Staircase::Whole { start } => {
                let low = self.plus(start, step);
                let high = self.plus(start + 1.0, step);
                vec![self.sub(low, argument), self.sub(argument, high)]
            }
            Staircase::Sign => {
                let is_above_lowest = self.plus(1.0, step);
                let is_below_highest = self.plus(-1.0, step);
                vec![
                    self.choose(is_above_lowest, negated, slack),
                    self.choose(is_below_highest, argument, slack),
                ]
            }
            Staircase::Positive => vec![self.choose(step, negated, argument)],
        }
    }
}
