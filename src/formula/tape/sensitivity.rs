//! Automatic differentiation of a tape at one point, and a running bound on its rounding errors.
//!
//! For a slot v = f(a, b), forward mode gives the gradient ∇v = f_a ∇a + f_b ∇b. A reverse sweep then gives each
//! slot's adjoint v̄, and the Hessian is the sum over slots of v̄ · [∇a ∇b] f″ [∇a ∇b]ᵀ.

use super::op::Op;
use super::{Freshness, Scratch, Tape};
use crate::formula::function::{Domain, Function};
use crate::formula::graph::{Binary, Unary};

#[inline(always)]
fn unary_slope(op: Unary, a: f64, value: f64) -> f64 {
    match op {
        Unary::Neg => -1.0,
        Unary::Square => 2.0 * a,
        Unary::Power(n) => f64::from(n) * a.powi(n - 1),
        Unary::Sqrt => 0.5 / value,
        Unary::Abs => Function::SIGN.value(a),
        Unary::Call(function) => function.slope(a, value),
    }
}

fn unary_curvature(op: Unary, a: f64, value: f64, slope: f64) -> f64 {
    match op {
        Unary::Neg | Unary::Abs => 0.0,
        Unary::Square => 2.0,
        Unary::Power(n) => f64::from(n * (n - 1)) * a.powi(n - 2),
        Unary::Sqrt => -0.5 * slope / a,
        Unary::Call(function) => function.curvature(a, value),
    }
}

/// A slot's operands, and its derivative in each. One that it lacks has the slope 0.
#[derive(Clone, Copy, Default)]
struct Partials {
    operands: [usize; 2],
    slopes: [f64; 2],
}

#[inline(always)]
fn partials_of(op: Op, values: &[f64], value: f64) -> Partials {
    match op {
        Op::Number(_) | Op::Load(_) => Partials::default(),
        // These must not so much as read an operand that plays no part, whose derivatives may have no value.
        Op::Unary(Unary::Call(function), _) if function.staircase().is_some() => {
            Partials::default()
        }
        Op::If(test, a, b) => Partials {
            operands: [chosen(values, test, [a, b]) as usize; 2],
            slopes: [1.0, 0.0],
        },
        Op::Unary(op, a) => Partials {
            operands: [a as usize; 2],
            slopes: [unary_slope(op, values[a as usize], value), 0.0],
        },
        Op::Binary(op, a, b) => Partials {
            operands: [a as usize, b as usize],
            slopes: binary_slopes(op, values[a as usize], values[b as usize], value),
        },
    }
}

fn chosen(values: &[f64], test: u32, branches: [u32; 2]) -> u32 {
    branches[usize::from(values[test as usize] == 0.0)]
}

#[inline(always)]
fn binary_slopes(op: Binary, a: f64, b: f64, value: f64) -> [f64; 2] {
    match op {
        Binary::Add => [1.0, 1.0],
        Binary::Sub => [1.0, -1.0],
        Binary::Mul => [b, a],
        Binary::Div => [1.0 / b, -value / b],
        Binary::Pow => [
            b * a.powf(b - 1.0),
            if a > 0.0 { value * a.ln() } else { 0.0 },
        ],
        Binary::Min | Binary::Max if value == a => [1.0, 0.0],
        Binary::Min | Binary::Max => [0.0, 1.0],
    }
}

/// Running error analysis: m(v) = |v| + |f_a| m(a) + |f_b| m(b), in units of the machine's epsilon.
#[inline]
fn magnitude(op: Op, values: &[f64], magnitudes: &[f64], partials: Partials, value: f64) -> f64 {
    let Partials { operands, slopes } = partials;
    let carried =
        slopes[0].abs() * magnitudes[operands[0]] + slopes[1].abs() * magnitudes[operands[1]];
    // A whole result of exact operands is exact. So `1e15*(1 - z)` has no error at z = 1.
    if carried == 0.0 && value.fract() == 0.0 {
        return 0.0;
    }
    // Within rounding of a pole or a vertical tangent the bound is no longer first-order, and would excuse any error.
    let is_lost =
        |operand: usize| values[operand].abs() <= 4.0 * f64::EPSILON * magnitudes[operand];
    let is_singular = match op {
        Op::Unary(Unary::Sqrt | Unary::Power(..0), _) | Op::Binary(Binary::Pow, ..) => {
            is_lost(operands[0])
        }
        Op::Binary(Binary::Div, ..) => is_lost(operands[1]),
        Op::Unary(Unary::Call(function), _) => match function.domain() {
            Domain::All => false,
            Domain::Positive => is_lost(operands[0]),
            Domain::BetweenPoles(_) => 4.0 * f64::EPSILON * carried >= value.abs().max(1.0),
        },
        _ => false,
    };
    value.abs()
        + if carried.is_finite() && !is_singular {
            carried
        } else {
            0.0
        }
}

#[inline(always)]
fn narrow_tangent<const N: usize>(tangents: &mut [f64], [row, a, b]: [usize; 3], slopes: [f64; 2]) {
    let (rows, _) = tangents.as_chunks_mut::<N>();
    let a = rows[a];
    let b = rows[b];
    rows[row] = std::array::from_fn(|input| slopes[0] * a[input] + slopes[1] * b[input]);
}

/// matrix += factor · left ⊗ right
#[inline]
fn add_outer(matrix: &mut [f64], factor: f64, left: &[f64], right: &[f64]) {
    for (row, &l) in matrix.chunks_exact_mut(right.len()).zip(left) {
        if l != 0.0 {
            row.iter_mut()
                .zip(right)
                .for_each(|(entry, r)| *entry += factor * l * r);
        }
    }
}

impl Tape {
    /// Where a slot's gradient is kept. All fixed slots share row 0, which is zero.
    #[inline]
    fn row(&self, slot: usize) -> std::ops::Range<usize> {
        let start = (slot + 1).saturating_sub(self.first_input) * self.input_count();
        start..start + self.input_count()
    }

    /// Computes gradients and magnitudes at the point last evaluated.
    pub fn differentiate(&self, scratch: &mut Scratch) {
        if std::mem::replace(&mut scratch.freshness, Freshness::Differentiated)
            == Freshness::Differentiated
        {
            return;
        }
        let Scratch {
            values,
            magnitudes,
            partials,
            tangents,
            ..
        } = scratch;
        if magnitudes.is_empty() {
            *magnitudes = vec![0.0; self.ops.len()];
            *partials = vec![[0.0; 2]; self.ops.len()];
            *tangents = vec![0.0; self.row(self.ops.len()).start];
            for input in 0..self.input_count() {
                tangents[self.row(self.first_input + input)][input] = 1.0;
            }
        }
        let first = if std::mem::replace(&mut scratch.fixed_magnitudes_known, true) {
            self.first_input
        } else {
            0
        };
        for slot in first..self.first_body {
            magnitudes[slot] = match self.ops[slot] {
                Op::Load(_) => self.loaded_magnitude(slot, values[slot]),
                op => {
                    let local = partials_of(op, values, values[slot]);
                    magnitude(op, values, magnitudes, local, values[slot])
                }
            };
        }
        // Most followers have one or two variables, and a width known at compile time needs no loop.
        match self.input_count() {
            1 => self.sweep(scratch, narrow_tangent::<1>),
            2 => self.sweep(scratch, narrow_tangent::<2>),
            3 => self.sweep(scratch, narrow_tangent::<3>),
            4 => self.sweep(scratch, narrow_tangent::<4>),
            n => self.sweep(scratch, |tangents, [row, a, b], slopes| {
                let [from, to] =
                    self.reaches[row + self.first_input - 1].map(|input| input as usize);
                let (earlier, own) = tangents.split_at_mut(row * n);
                let pairs = earlier[a * n..][from..to]
                    .iter()
                    .zip(&earlier[b * n..][from..to]);
                own[from..to]
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(entry, (a, b))| *entry = slopes[0] * a + slopes[1] * b);
            }),
        }
    }

    /// The magnitude of the variable in `slot`.
    #[inline]
    fn loaded_magnitude(&self, slot: usize, value: f64) -> f64 {
        match self.accuracies.get(slot) {
            Some(Some(known)) if known.is_whole || known.exact_at.contains(&value) => {
                if value.fract() == 0.0 {
                    0.0
                } else {
                    value.abs()
                }
            }
            Some(Some(known)) if slot < self.first_input => value.abs().max(known.unit),
            _ => value.abs(),
        }
    }

    /// `combine` makes a slot's row of tangents from its two operands' rows.
    #[inline(always)]
    fn sweep(&self, scratch: &mut Scratch, combine: impl Fn(&mut [f64], [usize; 3], [f64; 2])) {
        let count = self.ops.len();
        let values = &scratch.values[..count];
        let magnitudes = &mut scratch.magnitudes[..count];
        let partials = &mut scratch.partials[..count];
        let tangents = &mut scratch.tangents[..];
        for slot in self.first_body..count {
            let local = partials_of(self.ops[slot], values, values[slot]);
            let Partials { operands, slopes } = local;
            magnitudes[slot] = magnitude(self.ops[slot], values, magnitudes, local, values[slot]);
            let rows = [slot, operands[0], operands[1]]
                .map(|slot| (slot + 1).saturating_sub(self.first_input));
            // An infinite slope in a fixed operand must not reach the gradient as ∞ · 0.
            let slopes = [
                if rows[1] > 0 { slopes[0] } else { 0.0 },
                if rows[2] > 0 { slopes[1] } else { 0.0 },
            ];
            partials[slot] = slopes;
            combine(tangents, rows, slopes);
        }
    }

    /// An output's gradient in the inputs, after `differentiate`.
    #[inline]
    pub fn gradient<'a>(&self, scratch: &'a Scratch, output: usize) -> &'a [f64] {
        &scratch.tangents[self.row(self.outputs[output] as usize)]
    }

    /// An output's slope in each variable that it names, fixed or not, by one reverse sweep.
    pub fn slopes(&self, scratch: &mut Scratch, output: usize) -> Vec<(usize, f64)> {
        let Scratch {
            values, adjoints, ..
        } = scratch;
        let last = self.outputs[output] as usize;
        adjoints.clear();
        adjoints.resize(last + 1, 0.0);
        adjoints[last] = 1.0;
        let mut slopes = Vec::new();
        for slot in (0..=last).rev() {
            let adjoint = adjoints[slot];
            match self.ops[slot] {
                _ if adjoint == 0.0 => {}
                Op::Load(variable) => slopes.push((variable, adjoint)),
                op => {
                    let local = partials_of(op, values, values[slot]);
                    for (operand, slope) in local.operands.into_iter().zip(local.slopes) {
                        adjoints[operand] += if slope == 0.0 { 0.0 } else { adjoint * slope };
                    }
                }
            }
        }
        slopes
    }

    /// How far rounding may have moved an output, after `differentiate`.
    #[inline]
    pub fn noise(&self, scratch: &Scratch, output: usize) -> f64 {
        f64::EPSILON * scratch.magnitudes[self.outputs[output] as usize]
    }

    /// The Hessian of Σ weight · output, after `differentiate`.
    pub fn hessian(
        &self,
        scratch: &mut Scratch,
        weights: impl Iterator<Item = (usize, f64)>,
        hessian: &mut [f64],
    ) {
        let Scratch {
            values,
            partials,
            tangents,
            adjoints,
            ..
        } = scratch;
        hessian.fill(0.0);
        adjoints.clear();
        adjoints.resize(self.ops.len(), 0.0);
        for (output, weight) in weights {
            adjoints[self.outputs[output] as usize] += weight;
        }
        for slot in (self.first_body..self.ops.len()).rev() {
            let adjoint = adjoints[slot];
            let value = values[slot];
            let slopes = partials[slot];
            let operands = match self.ops[slot] {
                _ if adjoint == 0.0 => continue,
                Op::Number(_) | Op::Load(_) => continue,
                Op::Unary(_, a) => [a, a],
                Op::Binary(_, a, b) => [a, b],
                Op::If(test, a, b) => [chosen(values, test, [a, b]); 2],
            };
            let [a, b] = operands.map(|operand| operand as usize);
            let [aa, ab, bb] = match self.ops[slot] {
                Op::Unary(op, _) => [unary_curvature(op, values[a], value, slopes[0]), 0.0, 0.0],
                Op::Binary(op, ..) => binary_curvature(op, values[a], values[b], value),
                _ => [0.0; 3],
            };
            adjoints[a] += adjoint * slopes[0];
            adjoints[b] += adjoint * slopes[1];
            for (curvature, left, right) in [(aa, a, a), (ab, a, b), (ab, b, a), (bb, b, b)] {
                if curvature != 0.0 && left.min(right) >= self.first_input {
                    add_outer(
                        hessian,
                        adjoint * curvature,
                        &tangents[self.row(left)],
                        &tangents[self.row(right)],
                    );
                }
            }
        }
    }
}

fn binary_curvature(op: Binary, a: f64, b: f64, value: f64) -> [f64; 3] {
    match op {
        Binary::Add | Binary::Sub | Binary::Min | Binary::Max => [0.0; 3],
        Binary::Mul => [0.0, 1.0, 0.0],
        Binary::Div => [0.0, -1.0 / (b * b), 2.0 * value / (b * b)],
        Binary::Pow => {
            let log = if a > 0.0 { a.ln() } else { 0.0 };
            [
                b * (b - 1.0) * a.powf(b - 2.0),
                a.powf(b - 1.0) * (1.0 + b * log),
                value * log * log,
            ]
        }
    }
}
