//! A flat, immutable program for some formulas, with what stays fixed hoisted out of the loop.

use super::batch::Lanes;
use super::graph::{Binary, Expr, Graph, Node, Unary};
use super::interval::Interval;
use std::collections::HashMap;

/// Fills the slot of the same index from earlier slots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Number(f64),
    Load(usize),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
}

/// Slots are laid out as: fixed values, the varying inputs, then the body that depends on them.
#[derive(Clone, Debug)]
pub(crate) struct Tape {
    pub(super) ops: Vec<Op>,
    pub(super) first_input: usize,
    pub(super) first_body: usize,
    pub(super) outputs: Vec<u32>,
    /// The fixed slots that the body or an output reads.
    pub(super) shared: Vec<u32>,
}

/// One thread's working memory for one [`Tape`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(super) values: Vec<f64>,
    pub(super) magnitudes: Vec<f64>,
    pub(super) partials: Vec<[f64; 2]>,
    pub(super) tangents: Vec<f64>,
    pub(super) adjoints: Vec<f64>,
    pub(super) intervals: Vec<Interval>,
    pub(super) lanes: Vec<Lanes>,
    /// How many `Lanes` per slot already hold the fixed values; 0 after a new `bind`.
    pub(super) broadcast_width: usize,
    pub(super) fixed_magnitudes_known: bool,
}

impl Tape {
    /// Compiles `outputs` as functions of the `inputs` variables. Other variables are set by `bind`.
    pub fn new(graph: &Graph, outputs: &[Expr], inputs: impl IntoIterator<Item = usize>) -> Self {
        let inputs: Vec<usize> = inputs.into_iter().collect();
        let position: HashMap<usize, usize> = inputs.iter().enumerate().map(|(k, &v)| (v, k)).collect();
        let order = graph.reachable(outputs);
        let varying = graph.dependent(&order, |v| position.contains_key(&v));
        let (body, fixed): (Vec<Expr>, Vec<Expr>) = order.iter().partition(|expr| varying.contains(expr));

        let mut slots: HashMap<Expr, u32> = HashMap::with_capacity(order.len());
        let mut ops = Vec::with_capacity(order.len() + inputs.len());
        let emit = |expr: Expr, ops: &mut Vec<Op>, slots: &mut HashMap<Expr, u32>| {
            ops.push(match graph.node(expr) {
                Node::Number(bits) => Op::Number(f64::from_bits(bits)),
                Node::Variable(v) => Op::Load(v),
                Node::Unary(op, a) => Op::Unary(op, slots[&a]),
                Node::Binary(op, a, b) => Op::Binary(op, slots[&a], slots[&b]),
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
        let read = body.iter().flat_map(|&expr| graph.node(expr).operands()).chain(outputs.iter().copied());
        let mut shared: Vec<u32> = read.map(|expr| slots[&expr]).filter(|&s| (s as usize) < first_input).collect();
        shared.sort_unstable();
        shared.dedup();
        let outputs = outputs.iter().map(|expr| slots[expr]).collect();
        Self { ops, first_input, first_body: first_input + inputs.len(), outputs, shared }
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

    /// Computes, once, everything that does not depend on the inputs.
    pub fn bind(&self, scratch: &mut Scratch, point: &[f64]) {
        scratch.values.resize(self.ops.len(), 0.0);
        scratch.broadcast_width = 0;
        scratch.fixed_magnitudes_known = false;
        self.run(&mut scratch.values, 0..self.first_input, point);
    }

    /// Evaluates at `inputs`, with the other variables as last bound.
    pub fn evaluate(&self, scratch: &mut Scratch, inputs: &[f64]) {
        scratch.values[self.first_input..self.first_body].copy_from_slice(inputs);
        self.run(&mut scratch.values, self.first_body..self.ops.len(), &[]);
    }

    /// Binds and evaluates, taking every variable from `point`.
    pub fn evaluate_at(&self, scratch: &mut Scratch, point: &[f64]) {
        self.bind(scratch, point);
        self.run(&mut scratch.values, self.first_input..self.ops.len(), point);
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
            };
        }
    }
}
