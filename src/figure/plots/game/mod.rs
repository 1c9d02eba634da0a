//! The game itself, whatever solves it.

pub(in crate::figure) mod diagram;
pub(in crate::figure) mod statics;
