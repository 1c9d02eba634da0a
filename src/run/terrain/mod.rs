//! A player's payoff over one or two of its variables, sampled for drawing.

mod boundary;
mod cells;
mod grid;
mod profile;
mod raster;
mod slice;
mod survey;
#[cfg(test)]
mod tests;

pub(super) use boundary::zero_line;
pub(crate) use raster::Raster;
#[cfg(feature = "gui")]
pub(crate) use slice::Framing;
pub(crate) use slice::Slice;
pub(crate) use survey::{Survey, Terrain};
