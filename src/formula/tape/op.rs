//! One step of a tape.

use crate::formula::graph::{Binary, Unary};

/// Fills the slot of the same index from earlier slots.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Number(f64),
    Load(usize),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
}
