//! Running a tape over a whole swarm: one opcode match per batch, then a plain vectorised loop.

use super::schedule::{Kernel, LANES, POINTS_A_PASS, Register, Step, WIDTH};
use super::{Scratch, Tape};
use crate::formula::function::Function;
use crate::formula::graph::{Binary, Unary, choose};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

#[inline(always)]
fn apply(registers: &mut [Register], step: &Step, width: usize, f: impl Fn(f64, f64, f64) -> f64) {
    let out = step.out as usize;
    let [a, b, c] = step.operands.map(|operand| operand as usize);
    // One test for all four, so that the loop has none.
    if out.max(a).max(b).max(c) >= registers.len() {
        return;
    }
    for part in 0..width {
        let a = registers[a].0[part];
        let b = registers[b].0[part];
        let c = registers[c].0[part];
        let mut result = [0.0; LANES];
        for lane in 0..LANES {
            result[lane] = f(a[lane], b[lane], c[lane]);
        }
        registers[out].0[part] = result;
    }
}

// No fused multiply-add: every processor must round alike.
#[multiversion::multiversion(targets("x86_64+avx+avx2"))]
fn run(steps: &[Step], registers: &mut [Register], count: usize) {
    // A width known at compile time lets the loops unroll.
    if count > LANES {
        run_steps(steps, registers, WIDTH)
    } else {
        run_steps(steps, registers, 1)
    }
}

#[inline(always)]
fn run_steps(steps: &[Step], registers: &mut [Register], width: usize) {
    for step in steps {
        match step.kernel {
            Kernel::AddProduct => apply(registers, step, width, |a, b, c| a + b * c),
            Kernel::SubtractProduct => apply(registers, step, width, |a, b, c| a - b * c),
            Kernel::Binary(Binary::Add) => apply(registers, step, width, |a, b, _| a + b),
            Kernel::Binary(Binary::Sub) => apply(registers, step, width, |a, b, _| a - b),
            Kernel::Binary(Binary::Mul) => apply(registers, step, width, |a, b, _| a * b),
            Kernel::Binary(Binary::Div) => {
                apply(registers, step, width, |a, b, _| Binary::Div.apply(a, b))
            }
            Kernel::Unary(Unary::Neg) => apply(registers, step, width, |a, _, _| -a),
            Kernel::Unary(Unary::Square) => apply(registers, step, width, |a, _, _| a * a),
            Kernel::Unary(Unary::Sqrt) => apply(registers, step, width, |a, _, _| a.sqrt()),
            Kernel::Unary(Unary::Abs) => apply(registers, step, width, |a, _, _| a.abs()),
            Kernel::Unary(Unary::Power(3)) => apply(registers, step, width, |a, _, _| a * a * a),
            Kernel::Unary(Unary::Power(4)) => {
                apply(registers, step, width, |a, _, _| (a * a) * (a * a))
            }
            Kernel::Unary(Unary::Call(function @ (Function::SIN | Function::COS)))
                if is_moderate(&registers[step.operands[0] as usize].0[..width]) =>
            {
                apply(registers, step, width, |a, _, _| {
                    wave(a, u64::from(function == Function::COS))
                });
            }
            _ => call(registers, step, width),
        }
    }
}

#[inline(never)]
fn call(registers: &mut [Register], step: &Step, width: usize) {
    match step.kernel {
        Kernel::Unary(op) => apply(registers, step, width, |a, _, _| op.apply(a)),
        Kernel::Binary(op) => apply(registers, step, width, |a, b, _| op.apply(a, b)),
        Kernel::If => apply(registers, step, width, choose),
        Kernel::AddProduct | Kernel::SubtractProduct => {}
    }
}

#[inline(always)]
fn is_moderate(angles: &[[f64; LANES]]) -> bool {
    angles
        .as_flattened()
        .iter()
        .fold(true, |all, angle| all & (angle.abs() < 1e5))
}

/// sin(angle + quarters · π/2), good to a unit or two in the last place and free of branches, so it vectorises.
#[inline(always)]
fn wave(angle: f64, quarters: u64) -> f64 {
    // Adding this rounds to a whole number, which then sits in the low bits.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    // π/2 in three parts, so that multiples of the first two are exact.
    const HEAD: f64 = f64::from_bits(FRAC_PI_2.to_bits() & !0xff_ffff);
    const PARTS: [f64; 3] = [HEAD, FRAC_PI_2 - HEAD, 6.123_233_995_736_766e-17];
    let shifted = angle * FRAC_2_PI + ROUNDER;
    let turns = shifted - ROUNDER;
    let quadrant = shifted.to_bits().wrapping_add(quarters);
    let rest = angle - turns * PARTS[0] - turns * PARTS[1] - turns * PARTS[2];
    // Taylor's series for the sine and the cosine, nested: 1 − r²/(k(k+1)) · (1 − …).
    let square = rest * rest;
    let is_cosine = quadrant & 1 == 1;
    let mut sine = 1.0;
    let mut cosine = 1.0;
    for k in [16.0, 14.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        sine = 1.0 - square * (1.0 / (k * (k + 1.0))) * sine;
        cosine = 1.0 - square * (1.0 / (k * (k - 1.0))) * cosine;
    }
    let value = if is_cosine { cosine } else { rest * sine };
    f64::from_bits(value.to_bits() ^ ((quadrant & 2) << 62))
}

impl Tape {
    /// Evaluates `count` points, with the other variables as last bound.
    ///
    /// Input k of point i is `columns[k * count + i]`, and output k goes to `results[k * count + i]`.
    pub fn evaluate_batch(
        &self,
        scratch: &mut Scratch,
        columns: &[f64],
        count: usize,
        results: &mut Vec<f64>,
    ) {
        let schedule = self.schedule();
        let registers = &mut scratch.registers;
        results.resize(self.outputs.len() * count, 0.0);
        if !std::mem::replace(&mut scratch.is_broadcast, true) {
            registers.resize(schedule.register_count, Register::default());
            for (register, &slot) in registers.iter_mut().zip(&self.shared) {
                register.0 = [[scratch.values[slot as usize]; LANES]; WIDTH];
            }
        }
        for start in (0..count).step_by(POINTS_A_PASS) {
            let taken = POINTS_A_PASS.min(count - start);
            for (register, column) in registers[self.shared.len()..]
                .iter_mut()
                .zip(columns.chunks_exact(count))
            {
                let lanes = register.0.as_flattened_mut();
                if taken == POINTS_A_PASS {
                    lanes.copy_from_slice(&column[start..start + POINTS_A_PASS]);
                } else {
                    // Spare lanes are cleared, since what they held could steer the choice of a kernel.
                    lanes[..taken].copy_from_slice(&column[start..]);
                    lanes[taken..].fill(0.0);
                }
            }
            run(&schedule.steps, registers, taken);
            for (&register, column) in schedule.outputs.iter().zip(results.chunks_exact_mut(count))
            {
                column[start..start + taken]
                    .copy_from_slice(&registers[register as usize].0.as_flattened()[..taken]);
            }
        }
    }
}
