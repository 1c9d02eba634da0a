//! Running a tape over a box: a range that holds every value the formula takes there, up to rounding.

use super::op::Op;
use super::{Scratch, Tape};
use crate::formula::interval::Interval;

impl Tape {
    /// Encloses every output over the box `inputs`, with the other variables as last bound.
    pub fn enclose(&self, scratch: &mut Scratch, inputs: &[Interval]) {
        let intervals = &mut scratch.intervals;
        intervals.resize(self.ops.len(), Interval::ALL);
        for &slot in &self.shared {
            let value = scratch.values[slot as usize];
            intervals[slot as usize] = if value.is_nan() {
                Interval::EMPTY
            } else {
                Interval::new(value, value)
            };
        }
        intervals[self.first_input..self.first_body].copy_from_slice(inputs);
        for slot in self.first_body..self.ops.len() {
            intervals[slot] = match self.ops[slot] {
                Op::Number(_) | Op::Load(_) => continue,
                Op::Unary(op, a) => intervals[a as usize].unary(op),
                Op::Binary(op, a, b) => intervals[a as usize].binary(op, intervals[b as usize]),
            };
        }
    }

    /// An output's range, after `enclose`.
    pub fn enclosure(&self, scratch: &Scratch, output: usize) -> Interval {
        scratch.intervals[self.outputs[output] as usize]
    }
}
