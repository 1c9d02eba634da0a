//! Running a tape over a box: the natural interval extension, which holds every value that a formula takes there.

use super::op::Op;
use super::{Scratch, Tape};
use crate::formula::graph::{Binary, Unary};
use crate::interval::{Interval, either};

fn unary_range(op: Unary, a: Interval) -> Option<Interval> {
    match op {
        Unary::Neg => Some(-a),
        Unary::Square => Some(a.square()),
        Unary::Power(n) => Some(a.powi(n)),
        Unary::Sqrt => a.powf(Interval::point(0.5)),
        Unary::Abs => Some(a.abs()),
        Unary::Call(function) => function.range(a),
    }
}

fn binary_range(op: Binary, a: Interval, b: Interval) -> Option<Interval> {
    match op {
        Binary::Add => Some(a + b),
        Binary::Sub => Some(a - b),
        Binary::Mul => Some(a * b),
        Binary::Div => Some(a * b.reciprocal()),
        Binary::Pow => a.pow(b),
        Binary::Min => Some(-(-a).max(-b)),
        Binary::Max => Some(a.max(b)),
    }
}

/// An infinite value stands for one that overflowed.
fn fixed_range(value: f64) -> Option<Interval> {
    let range = Interval::new(value.min(f64::MAX), value.max(f64::MIN));
    (!value.is_nan()).then_some(range)
}

impl Tape {
    /// Encloses every output over the box `inputs`, with the other variables as last bound.
    pub fn enclose(&self, scratch: &mut Scratch, inputs: &[Interval]) {
        let ranges = &mut scratch.ranges;
        ranges.resize(self.ops.len(), None);
        for &slot in &self.shared {
            ranges[slot as usize] = fixed_range(scratch.values[slot as usize]);
        }
        for (range, &input) in ranges[self.first_input..].iter_mut().zip(inputs) {
            *range = Some(input);
        }
        for slot in self.first_body..self.ops.len() {
            let of = |operand: u32| ranges[operand as usize];
            ranges[slot] = match self.ops[slot] {
                Op::Number(_) | Op::Load(_) => continue,
                Op::Unary(op, a) => of(a).and_then(|a| unary_range(op, a)),
                Op::Binary(op, a, b) => of(a).zip(of(b)).and_then(|(a, b)| binary_range(op, a, b)),
                Op::If(test, a, b) => of(test).and_then(|test| {
                    let first = of(a).filter(|_| test != Interval::ZERO);
                    either(first, of(b).filter(|_| test.contains(0.0)))
                }),
            };
        }
    }

    /// An output's range, after `enclose`; `None` if it has no value anywhere in the box.
    pub fn enclosure(&self, scratch: &Scratch, output: usize) -> Option<Interval> {
        scratch.ranges[self.outputs[output] as usize]
    }

    /// Whether an output is nowhere `= 0` in the box, or nowhere `≤ 0` if it is no equality.
    pub fn rules_out(&self, scratch: &Scratch, output: usize, is_equality: bool) -> bool {
        self.enclosure(scratch, output)
            .is_none_or(|range| range.low > 0.0 || (is_equality && range.high < 0.0))
    }
}
