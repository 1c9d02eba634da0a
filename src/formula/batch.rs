//! Running a tape over a whole swarm: one opcode match per batch, then a plain vectorised loop.

use super::graph::{Binary, Unary};
use super::tape::{Op, Scratch, Tape};

const LANES: usize = 8;
/// Longer batches go in several passes, so that the slots stay in the first-level cache.
const MOST_POINTS_A_PASS: usize = 5 * LANES;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes([f64; LANES]);

#[inline(always)]
fn combine(out: &mut [Lanes], a: &[Lanes], b: &[Lanes], f: impl Fn(f64, f64) -> f64) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        let (a, b) = (a.0, b.0);
        let mut result = [0.0; LANES];
        for lane in 0..LANES {
            result[lane] = f(a[lane], b[lane]);
        }
        out.0 = result;
    }
}

// No fused multiply-add: every processor must round alike.
#[multiversion::multiversion(targets("x86_64+avx+avx2+avx512f", "x86_64+avx+avx2"))]
fn run_body(ops: &[Op], first: usize, lanes: &mut [Lanes], width: usize) {
    const FULL: usize = MOST_POINTS_A_PASS / LANES;
    // A width known at compile time lets the loops unroll.
    if width == FULL { run_ops(ops, first, lanes, FULL) } else { run_ops(ops, first, lanes, width) }
}

#[inline(always)]
fn run_ops(ops: &[Op], first: usize, lanes: &mut [Lanes], width: usize) {
    for (slot, op) in ops.iter().enumerate().skip(first) {
        let (earlier, out) = lanes.split_at_mut(slot * width);
        let out = &mut out[..width];
        let read = |slot: u32| &earlier[slot as usize * width..][..width];
        match *op {
            Op::Number(_) | Op::Load(_) => {}
            Op::Unary(op, a) => match (op, read(a)) {
                (Unary::Neg, a) => combine(out, a, a, |a, _| -a),
                (Unary::Square, a) => combine(out, a, a, |a, _| a * a),
                (Unary::Sqrt, a) => combine(out, a, a, |a, _| a.sqrt()),
                (Unary::Abs, a) => combine(out, a, a, |a, _| a.abs()),
                (Unary::Power(3), a) => combine(out, a, a, |a, _| a * a * a),
                (Unary::Power(4), a) => combine(out, a, a, |a, _| (a * a) * (a * a)),
                (_, a) => call_unary(out, a, op),
            },
            Op::Binary(op, a, b) => match op {
                Binary::Add => combine(out, read(a), read(b), |a, b| a + b),
                Binary::Sub => combine(out, read(a), read(b), |a, b| a - b),
                Binary::Mul => combine(out, read(a), read(b), |a, b| a * b),
                Binary::Div => combine(out, read(a), read(b), |a, b| a / b),
                _ => call_binary(out, read(a), read(b), op),
            },
        }
    }
}

#[inline(never)]
fn call_unary(out: &mut [Lanes], a: &[Lanes], op: Unary) {
    combine(out, a, a, |a, _| op.apply(a));
}

#[inline(never)]
fn call_binary(out: &mut [Lanes], a: &[Lanes], b: &[Lanes], op: Binary) {
    combine(out, a, b, |a, b| op.apply(a, b));
}

impl Tape {
    /// Evaluates `count` points, with the other variables as last bound.
    ///
    /// Input k of point i is `columns[k * count + i]`, and output k goes to `results[k * count + i]`.
    pub fn evaluate_batch(&self, scratch: &mut Scratch, columns: &[f64], count: usize, results: &mut Vec<f64>) {
        results.resize(self.outputs.len() * count, 0.0);
        let width = count.min(MOST_POINTS_A_PASS).div_ceil(LANES);
        let lanes = &mut scratch.lanes;
        if scratch.broadcast_width != width {
            lanes.resize(self.ops.len() * width, Lanes::default());
            for &slot in &self.shared {
                lanes[slot as usize * width..][..width].fill(Lanes([scratch.values[slot as usize]; LANES]));
            }
            scratch.broadcast_width = width;
        }
        for start in (0..count).step_by(MOST_POINTS_A_PASS) {
            let taken = MOST_POINTS_A_PASS.min(count - start);
            for input in 0..self.input_count() {
                let (whole, rest) = columns[input * count + start..][..taken].as_chunks::<LANES>();
                let slot = &mut lanes[(self.first_input + input) * width..][..width];
                slot.iter_mut().zip(whole).for_each(|(lanes, chunk)| lanes.0 = *chunk);
                if !rest.is_empty() {
                    slot[whole.len()].0[..rest.len()].copy_from_slice(rest);
                }
            }
            run_body(&self.ops, self.first_body, lanes, width);
            for (output, &slot) in self.outputs.iter().enumerate() {
                let (whole, rest) = results[output * count + start..][..taken].as_chunks_mut::<LANES>();
                let slot = &lanes[slot as usize * width..][..width];
                whole.iter_mut().zip(slot).for_each(|(chunk, lanes)| *chunk = lanes.0);
                if !rest.is_empty() {
                    rest.copy_from_slice(&slot[whole.len()].0[..rest.len()]);
                }
            }
        }
    }
}
