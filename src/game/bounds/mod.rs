//! Each variable's extent: its unit, and the bounds that the constraints imply.

mod tighten;
mod units;

pub(super) use tighten::tighten;
