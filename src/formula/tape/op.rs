//! One step of a tape.

use crate::formula::graph::{Binary, Unary};

/// Fills the slot of the same index from earlier slots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Number(f64),
    Load(usize),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
    /// A test and two branches.
    If(u32, u32, u32),
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = u32> {
        let operands = match self {
            Self::Number(_) | Self::Load(_) => [None; 3],
            Self::Unary(_, a) => [Some(a), None, None],
            Self::Binary(_, a, b) => [Some(a), Some(b), None],
            Self::If(test, a, b) => [Some(test), Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }
}
