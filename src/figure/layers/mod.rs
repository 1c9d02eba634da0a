//! The parts that plots of a landscape are built from.

pub(super) mod bound;
mod descent;
mod guidance;
mod inset;
pub(super) mod landscape;
pub(super) mod particles;
pub(super) mod polish;
pub(super) mod proof;
pub(super) mod trails;
pub(super) mod words;
