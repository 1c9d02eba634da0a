//! A flat, immutable program for some formulas, with what stays fixed hoisted out of the loop.

mod batch;
mod enclose;
mod gentle;
mod op;
mod schedule;
mod sensitivity;

use crate::formula::graph::{Expr, Graph, Node, choose};
use crate::interval::Interval;
use op::Op;
use schedule::{Program, Register, Schedule};
use std::collections::HashMap;
use std::sync::OnceLock;

/// Slots are laid out as: fixed values, the varying inputs, then the body that depends on them.
#[derive(Clone, Debug)]
pub(crate) struct Tape {
    ops: Vec<Op>,
    first_input: usize,
    first_body: usize,
    outputs: Vec<u32>,
    /// The fixed slots that the body or an output reads.
    shared: Vec<u32>,
    /// For each slot, a range that holds every input it depends on.
    reaches: Vec<[u32; 2]>,
    /// For each slot that holds a variable, how well that is known. Empty if none was given.
    accuracies: Vec<Option<Accuracy>>,
    schedule: OnceLock<Schedule>,
}

/// How well a variable is known. A fixed one near zero may be off by the last place of its `unit`. On a bound it is as
/// exact as the bound, and a whole number is exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub unit: f64,
    pub exact_at: [f64; 2],
    pub is_whole: bool,
}

/// How much of a scratch is up to date since the last `bind`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Freshness {
    #[default]
    Bound,
    Evaluated,
    Differentiated,
}

/// One thread's working memory for one [`Tape`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    values: Vec<f64>,
    magnitudes: Vec<f64>,
    partials: Vec<[f64; 2]>,
    tangents: Vec<f64>,
    adjoints: Vec<f64>,
    changes: Vec<f64>,
    ranges: Vec<Option<Interval>>,
    registers: Vec<Register>,
    /// Whether the registers hold the fixed values of the last `bind`.
    is_broadcast: bool,
    fixed_magnitudes_known: bool,
    freshness: Freshness,
}

fn reaches(ops: &[Op], first_input: usize) -> Vec<[u32; 2]> {
    let mut reaches = vec![[u32::MAX, 0]; ops.len()];
    for slot in first_input..ops.len() {
        let input = (slot - first_input) as u32;
        reaches[slot] = match ops[slot] {
            Op::Number(_) | Op::Load(_) => [input, input + 1],
            op => op.operands().fold([u32::MAX, 0], |[from, to], operand| {
                let [first, end] = reaches[operand as usize];
                [from.min(first), to.max(end)]
            }),
        };
    }
    reaches
}

impl Tape {
    /// Compiles `outputs` as functions of the `inputs` variables. Other variables are set by `bind`.
    pub fn new(graph: &Graph, outputs: &[Expr], inputs: impl IntoIterator<Item = usize>) -> Self {
        let inputs: Vec<usize> = inputs.into_iter().collect();
        let position: HashMap<usize, usize> =
            inputs.iter().enumerate().map(|(k, &v)| (v, k)).collect();
        let order = graph.reachable(outputs);
        let varying = graph.dependent(&order, |v| position.contains_key(&v));
        let (body, fixed): (Vec<Expr>, Vec<Expr>) =
            order.iter().partition(|expr| varying.contains(expr));

        let mut slots: HashMap<Expr, u32> = HashMap::with_capacity(order.len());
        let mut ops = Vec::with_capacity(order.len() + inputs.len());
        let emit = |expr: Expr, ops: &mut Vec<Op>, slots: &mut HashMap<Expr, u32>| {
            ops.push(match graph.node(expr) {
                Node::Number(bits) => Op::Number(f64::from_bits(bits)),
                Node::Variable(v) => Op::Load(v),
                Node::Unary(op, a) => Op::Unary(op, slots[&a]),
                Node::Binary(op, a, b) => Op::Binary(op, slots[&a], slots[&b]),
                Node::If(test, a, b) => Op::If(slots[&test], slots[&a], slots[&b]),
            });
            slots.insert(expr, ops.len() as u32 - 1);
        };
        for &expr in &fixed {
            emit(expr, &mut ops, &mut slots);
        }
        let first_input = ops.len();
        ops.extend(inputs.iter().map(|&v| Op::Load(v)));
        for &expr in &body {
            if let Node::Variable(v) = graph.node(expr) {
                slots.insert(expr, (first_input + position[&v]) as u32);
            } else {
                emit(expr, &mut ops, &mut slots);
            }
        }
        let read = body
            .iter()
            .flat_map(|&expr| graph.node(expr).operands())
            .chain(outputs.iter().copied());
        let mut shared: Vec<u32> = read
            .map(|expr| slots[&expr])
            .filter(|&s| (s as usize) < first_input)
            .collect();
        shared.sort_unstable();
        shared.dedup();
        let outputs = outputs.iter().map(|expr| slots[expr]).collect();
        let reaches = reaches(&ops, first_input);
        Self {
            ops,
            first_input,
            first_body: first_input + inputs.len(),
            outputs,
            shared,
            reaches,
            accuracies: Vec::new(),
            schedule: OnceLock::new(),
        }
    }

    /// Lets the bound on rounding allow for each variable's `accuracy`.
    pub fn with_accuracies(self, accuracy: impl Fn(usize) -> Option<Accuracy>) -> Self {
        let of_slot = |op: &Op| match op {
            Op::Load(variable) => accuracy(*variable),
            _ => None,
        };
        Self {
            accuracies: self.ops[..self.first_body].iter().map(of_slot).collect(),
            ..self
        }
    }

    /// Made when the first batch is run, as many tapes never see one.
    fn schedule(&self) -> &Schedule {
        let Self {
            ops,
            first_input,
            first_body,
            outputs,
            shared,
            ..
        } = self;
        let first_input = *first_input;
        let first_body = *first_body;
        self.schedule.get_or_init(|| {
            Schedule::new(&Program {
                ops,
                first_input,
                first_body,
                outputs,
                shared,
            })
        })
    }

    pub fn input_count(&self) -> usize {
        self.first_body - self.first_input
    }

    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// A measure of what one evaluation costs.
    pub fn length(&self) -> usize {
        self.ops.len()
    }

    /// The same for an evaluation that follows a `bind`.
    pub fn varying_length(&self) -> usize {
        self.ops.len() - self.first_body
    }

    /// Computes, once, everything that does not depend on the inputs.
    pub fn bind(&self, scratch: &mut Scratch, point: &[f64]) {
        scratch.values.resize(self.ops.len(), 0.0);
        scratch.is_broadcast = false;
        scratch.fixed_magnitudes_known = false;
        scratch.freshness = Freshness::Bound;
        self.run(&mut scratch.values, 0..self.first_input, point);
    }

    /// Evaluates at `inputs`, with the other variables as last bound.
    pub fn evaluate(&self, scratch: &mut Scratch, inputs: &[f64]) {
        // A search often asks again about the point it has just accepted.
        let mut is_new = scratch.freshness == Freshness::Bound;
        for (value, input) in scratch.values[self.first_input..self.first_body]
            .iter_mut()
            .zip(inputs)
        {
            is_new |= std::mem::replace(value, *input).to_bits() != input.to_bits();
        }
        if is_new {
            self.run(&mut scratch.values, self.first_body..self.ops.len(), &[]);
            scratch.freshness = Freshness::Evaluated;
        }
    }

    /// Binds and evaluates, taking every variable from `point`.
    pub fn evaluate_at(&self, scratch: &mut Scratch, point: &[f64]) {
        self.bind(scratch, point);
        self.run(&mut scratch.values, self.first_input..self.ops.len(), point);
        scratch.freshness = Freshness::Evaluated;
    }

    #[inline]
    pub fn value(&self, scratch: &Scratch, output: usize) -> f64 {
        scratch.values[self.outputs[output] as usize]
    }

    #[inline]
    fn run(&self, values: &mut [f64], slots: std::ops::Range<usize>, point: &[f64]) {
        for (slot, op) in slots.clone().zip(&self.ops[slots]) {
            values[slot] = match *op {
                Op::Number(value) => value,
                Op::Load(variable) => point[variable],
                Op::Unary(op, a) => op.apply(values[a as usize]),
                Op::Binary(op, a, b) => op.apply(values[a as usize], values[b as usize]),
                Op::If(test, a, b) => choose(
                    values[test as usize],
                    values[a as usize],
                    values[b as usize],
                ),
            };
        }
    }
}
