//! The same problem in more variables: chosen nodes become variables, tied to their formulas by constraints.

use crate::certify::problem::builder::{Builder, Leaf};
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Function;
use crate::certify::problem::node::{Id, Node};
use crate::certify::problem::{Constraint, Problem};
use crate::interval::Interval;
use std::collections::HashMap;

/// With more affine forms than this, the larger boxes cost more than they save.
const MOST_FORMS: usize = 96;
/// A form depends on those before it when elimination leaves less than this share of it.
const DEPENDENT: f64 = 1e-6;

fn kinks(problem: &Problem) -> impl Iterator<Item = Id> {
    // A constraint would demand a value of a branch even where it is not chosen.
    let is_kink = |id: Id| {
        matches!(
            problem.nodes[id],
            Node::Max(..) | Node::Apply(Function::Abs, _)
        )
    };
    (0..problem.nodes.len()).filter(move |&id| is_kink(id) && !problem.is_optional[id])
}

/// Lifts each `abs`, `min` and `max`, which leaves a convex kink as smooth constraints. `None` if there is none.
pub(in crate::certify) fn with_kinks_lifted(problem: &Problem) -> Option<Problem> {
    lifted(problem, kinks(problem).collect())
}

/// Also lifts each affine form of several variables inside a nonlinear function. A search can then cut along a
/// valley that is turned against the axes. `None` if there is nothing to lift.
pub(in crate::certify) fn with_forms_lifted(problem: &Problem) -> Option<Problem> {
    let mut is_inside = vec![false; problem.nodes.len()];
    for (id, node) in problem.nodes.iter().enumerate().rev() {
        if is_inside[id] || !matches!(node, Node::Sum(..)) {
            node.operands()
                .for_each(|operand| is_inside[operand] = true);
        }
    }
    let is_form = |&id: &Id| {
        is_inside[id] && problem.is_affine[id] && problem.nodes[id].operands().count() > 1
    };
    let forms: Vec<Id> = (0..problem.nodes.len()).filter(is_form).collect();
    let forms = if forms.len() <= MOST_FORMS {
        forms
    } else {
        Vec::new()
    };
    lifted(problem, forms.into_iter().chain(kinks(problem)).collect())
}

fn lifted(problem: &Problem, chosen: Vec<Id>) -> Option<Problem> {
    if chosen.is_empty() {
        return None;
    }
    let first = problem.dimension();
    let variables: HashMap<Id, usize> = (0..first).chain(chosen.iter().copied()).zip(0..).collect();
    let mut builder = Builder::new(variables.len());
    let mut roots: Vec<Id> = problem
        .constraints
        .iter()
        .map(|constraint| constraint.node)
        .collect();
    roots.extend(
        chosen
            .iter()
            .flat_map(|&id| problem.nodes[id].operands())
            .chain([problem.cost]),
    );
    let copies = builder.import(&problem.nodes, &roots, |id| {
        variables.get(&id).copied().map(Leaf::Variable)
    });
    let copies: HashMap<Id, Id> = roots.into_iter().zip(copies).collect();

    let mut constraints: Vec<Constraint> = problem
        .constraints
        .iter()
        .map(|&old| Constraint {
            node: copies[&old.node],
            ..old
        })
        .collect();
    let mut enclosure = Enclosure::new(problem);
    enclosure.at(&problem.point)?;
    let point = problem
        .point
        .iter()
        .copied()
        .chain(chosen.iter().map(|&id| enclosure.ranges[id].middle()))
        .collect();
    enclosure.over(&problem.region())?;
    enclosure.differentiate();
    let domain = problem
        .domain
        .iter()
        .copied()
        .chain(chosen.iter().map(|&id| enclosure.ranges[id]))
        .collect();

    let mut elimination = Elimination::default();
    for (&id, variable) in chosen.iter().zip(first..) {
        let node = problem.nodes[id].renumbered(|operand| copies[&operand]);
        let sides = match node {
            Node::Max(a, b) => vec![a, b],
            Node::Apply(Function::Abs, a) => vec![a, builder.multiple(-Interval::ONE, a)],
            _ => Vec::new(),
        };
        constraints.extend(
            sides
                .into_iter()
                .map(|side| Constraint::new(builder.difference(side, variable), false)),
        );
        let formula = builder.add(node);
        let definition = builder.difference(formula, variable);
        constraints.push(Constraint::new(definition, true));
        if problem.is_affine[id] {
            let mut slopes = vec![0.0; first];
            enclosure
                .gradient(id)
                .for_each(|(variable, slope)| slopes[variable] = slope.middle());
            elimination.add(slopes, definition);
        }
    }
    for terms in elimination.finish() {
        let node = builder.add(Node::Sum(Interval::ZERO, terms));
        constraints.push(Constraint {
            is_redundant: true,
            ..Constraint::new(node, true)
        });
    }
    let lifted = builder.finish(copies[&problem.cost], constraints, domain, point)?;
    Some(lifted.with_wholes_of(problem))
}

/// Gauss–Jordan elimination on each run of independent forms, which gives the variables in terms of the forms.
/// Any combination of the definitions is a true constraint, so rounding here does no harm.
#[derive(Default)]
struct Elimination {
    rows: Vec<Row>,
    definitions: Vec<Id>,
    combinations: Vec<Vec<(Interval, Id)>>,
}

struct Row {
    pivot: usize,
    /// A slope in each variable, then the weight of each definition.
    entries: Vec<f64>,
}

impl Row {
    fn eliminate_from(&self, entries: &mut Vec<f64>) {
        let factor = entries[self.pivot] / self.entries[self.pivot];
        entries.resize(entries.len().max(self.entries.len()), 0.0);
        entries
            .iter_mut()
            .zip(&self.entries)
            .for_each(|(entry, own)| *entry -= factor * own);
    }
}

impl Elimination {
    fn add(&mut self, slopes: Vec<f64>, definition: Id) {
        let largest = |slopes: &[f64]| {
            (0..slopes.len()).max_by(|&a, &b| slopes[a].abs().total_cmp(&slopes[b].abs()))
        };
        let mut entries = slopes.clone();
        entries.resize(slopes.len() + self.rows.len(), 0.0);
        entries.push(1.0);
        self.rows
            .iter()
            .for_each(|row| row.eliminate_from(&mut entries));
        let Some((pivot, before)) = largest(&entries[..slopes.len()]).zip(largest(&slopes)) else {
            return;
        };
        if entries[pivot].abs() > DEPENDENT * slopes[before].abs() {
            let row = Row { pivot, entries };
            self.rows
                .iter_mut()
                .for_each(|earlier| row.eliminate_from(&mut earlier.entries));
            self.rows.push(row);
            self.definitions.push(definition);
        } else if !self.rows.is_empty() {
            self.end_run();
            self.add(slopes, definition);
        }
    }

    fn end_run(&mut self) {
        let definitions = std::mem::take(&mut self.definitions);
        for Row { entries, .. } in self.rows.drain(..) {
            let weights = &entries[entries.len() - definitions.len()..];
            if definitions.len() > 1 && weights.iter().all(|weight| weight.is_finite()) {
                let weights = weights.iter().copied().map(Interval::point);
                self.combinations
                    .push(weights.zip(definitions.iter().copied()).collect());
            }
        }
    }

    fn finish(mut self) -> Vec<Vec<(Interval, Id)>> {
        self.end_run();
        self.combinations
    }
}
