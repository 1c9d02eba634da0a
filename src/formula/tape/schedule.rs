//! A tape's body rewritten for batches: products merged into the sums that use them, and registers reused.

use super::op::Op;
use crate::formula::graph::{Binary, Unary};

pub(super) const LANES: usize = 8;
/// Longer batches go in several passes, so that the registers stay in the first-level cache.
pub(super) const WIDTH: usize = 5;
pub(super) const POINTS_A_PASS: usize = WIDTH * LANES;

/// One value for each point of a pass.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Register(pub [[f64; LANES]; WIDTH]);

/// The parts of a tape that a schedule is made from.
pub(super) struct Program<'a> {
    pub ops: &'a [Op],
    pub first_input: usize,
    pub first_body: usize,
    pub outputs: &'a [u32],
    pub shared: &'a [u32],
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Unary(Unary),
    Binary(Binary),
    /// a + b·c and a − b·c, rounded as the two operations would be.
    AddProduct,
    SubtractProduct,
    If,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub kernel: Kernel,
    pub out: u32,
    /// A kernel with fewer repeats one.
    pub operands: [u32; 3],
}

/// The first registers hold the tape's shared slots, and the next its inputs.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub steps: Vec<Step>,
    pub outputs: Vec<u32>,
    pub register_count: usize,
}

/// The body as steps between slots.
fn merged(tape: &Program) -> Vec<Step> {
    let mut uses = vec![0; tape.ops.len()];
    let operands = tape.ops[tape.first_body..]
        .iter()
        .flat_map(|op| op.operands());
    operands
        .chain(tape.outputs.iter().copied())
        .for_each(|slot| uses[slot as usize] += 1);
    let product_in = |slot: u32| match tape.ops[slot as usize] {
        _ if (slot as usize) < tape.first_body || uses[slot as usize] > 1 => None,
        Op::Binary(Binary::Mul, b, c) => Some([b, c]),
        Op::Unary(Unary::Square, b) => Some([b, b]),
        _ => None,
    };
    let mut steps = Vec::new();
    let mut is_merged = vec![false; tape.ops.len()];
    for (out, op) in (0..).zip(tape.ops).skip(tape.first_body) {
        let step = |kernel, operands| Step {
            kernel,
            out,
            operands,
        };
        let mut merge = |kernel, term: u32, product: u32| {
            let [b, c] = product_in(product)?;
            is_merged[product as usize] = true;
            Some(step(kernel, [term, b, c]))
        };
        let merged = match *op {
            Op::Binary(Binary::Add, a, b) => {
                merge(Kernel::AddProduct, a, b).or_else(|| merge(Kernel::AddProduct, b, a))
            }
            Op::Binary(Binary::Sub, a, b) => merge(Kernel::SubtractProduct, a, b),
            _ => None,
        };
        steps.push(merged.unwrap_or(match *op {
            Op::Unary(op, a) => step(Kernel::Unary(op), [a; 3]),
            Op::Binary(op, a, b) => step(Kernel::Binary(op), [a, b, b]),
            Op::If(test, a, b) => step(Kernel::If, [test, a, b]),
            Op::Number(_) | Op::Load(_) => continue,
        }));
    }
    steps.retain(|step| !is_merged[step.out as usize]);
    steps
}

impl Schedule {
    pub fn new(tape: &Program) -> Self {
        let mut steps = merged(tape);
        let mut last_use = vec![0; tape.ops.len()];
        for (index, step) in steps.iter().enumerate() {
            step.operands
                .iter()
                .for_each(|&slot| last_use[slot as usize] = index);
        }
        tape.outputs
            .iter()
            .chain(tape.shared)
            .for_each(|&slot| last_use[slot as usize] = usize::MAX);

        let mut registers = vec![0; tape.ops.len()];
        let loaded = tape
            .shared
            .iter()
            .map(|&slot| slot as usize)
            .chain(tape.first_input..tape.first_body);
        loaded
            .zip(0..)
            .for_each(|(slot, register)| registers[slot] = register);
        let mut register_count = tape.shared.len() + tape.first_body - tape.first_input;
        let mut free = Vec::new();
        for (index, step) in steps.iter_mut().enumerate() {
            for operand in &mut step.operands {
                let slot = std::mem::replace(operand, registers[*operand as usize]) as usize;
                if last_use[slot] == index {
                    last_use[slot] = usize::MAX;
                    free.push(*operand);
                }
            }
            registers[step.out as usize] = free.pop().unwrap_or_else(|| {
                register_count += 1;
                register_count as u32 - 1
            });
            step.out = registers[step.out as usize];
        }
        Self {
            steps,
            outputs: tape
                .outputs
                .iter()
                .map(|&slot| registers[slot as usize])
                .collect(),
            register_count,
        }
    }
}
