//! How much a formula changes under a small move, if its walls are left out.
//!
//! A *wall* is a term that is about zero here and huge a step away, such as `1e12*max(0, g)` at g = 0, or `1e15*y` at
//! y = 0. Each slot's change γ is carried forward as an error bound would be, but a sum's is limited by its terms:
//!
//! ```text
//! γ(a ± b) = min( γ(a) + γ(b),  max(|a| + |b|, the lesser presence of a and b) ),   presence = max(|value|, γ)
//! ```
//!
//! So `45*x + 1e15*y` at y = 0 changes by no more than `45*x` is or changes. A jump adds nothing.

use super::op::Op;
use super::{Scratch, Tape};
use crate::formula::{Binary, Unary};

/// A slot's value and its gentle change.
#[derive(Clone, Copy)]
struct Moving {
    value: f64,
    change: f64,
}

impl Moving {
    fn presence(self) -> f64 {
        self.value.abs().max(self.change)
    }

    /// The larger change of `function`, which is `here` now, when this operand moves either way.
    fn moves(self, here: f64, function: impl Fn(f64) -> f64) -> f64 {
        if self.change == 0.0 {
            return 0.0;
        }
        let ends = [self.value - self.change, self.value + self.change];
        let changes = ends.into_iter().map(|end| (function(end) - here).abs());
        changes.filter(|it| it.is_finite()).fold(0.0, f64::max)
    }
}

/// An operand that is zero and stays so has no say.
fn lesser_presence(a: Moving, b: Moving) -> f64 {
    let presences = [a.presence(), b.presence()].into_iter();
    let least = presences.filter(|it| *it > 0.0).reduce(f64::min);
    least.unwrap_or(0.0)
}

fn binary_change(op: Binary, a: Moving, b: Moving, value: f64) -> f64 {
    match op {
        Binary::Add | Binary::Sub => {
            let size = a.value.abs() + b.value.abs();
            (a.change + b.change).min(size.max(lesser_presence(a, b)))
        }
        Binary::Min | Binary::Max => {
            let may_switch = (a.value - b.value).abs() <= a.change + b.change;
            let limit = value.abs().max(lesser_presence(a, b));
            match may_switch {
                true => a.change.max(b.change).min(limit),
                false if value == a.value => a.change,
                false => b.change,
            }
        }
        Binary::Mul => a.value.abs() * b.change + b.value.abs() * a.change + a.change * b.change,
        Binary::Div | Binary::Pow => {
            a.moves(value, |a| op.apply(a, b.value)) + b.moves(value, |b| op.apply(a.value, b))
        }
    }
}

impl Tape {
    /// Finds the gentle changes at the point last evaluated. `small_move` is given a variable and its value.
    pub fn sway(&self, scratch: &mut Scratch, small_move: impl Fn(usize, f64) -> f64) {
        let Scratch {
            values, changes, ..
        } = scratch;
        changes.clear();
        for (&op, &value) in self.ops.iter().zip(&*values) {
            let operand = |slot: u32| Moving {
                value: values[slot as usize],
                change: changes[slot as usize],
            };
            let change = match op {
                Op::Number(_) => 0.0,
                Op::Load(variable) => small_move(variable, value),
                Op::Unary(Unary::Call(function), _) if function.staircase().is_some() => 0.0,
                Op::Unary(op, a) => operand(a).moves(value, |a| op.apply(a)),
                Op::Binary(op, a, b) => binary_change(op, operand(a), operand(b), value),
                Op::If(test, a, _) if values[test as usize] != 0.0 => operand(a).change,
                Op::If(_, _, b) => operand(b).change,
            };
            changes.push(change);
        }
    }

    /// An output's gentle change, after `sway`.
    pub fn gentle_change(&self, scratch: &Scratch, output: usize) -> f64 {
        scratch.changes[self.outputs[output] as usize]
    }
}
