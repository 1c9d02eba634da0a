//! From a figure to shapes and pixels.

pub(super) mod fonts;
pub(super) mod keys;
pub(super) mod layout;
pub(super) mod lettering;
mod markers;
pub(super) mod pen;
pub(super) mod picture;
pub(super) mod poster;
pub(super) mod shapes;
pub(super) mod solid;
pub(super) mod surface;
pub(super) mod ticks;
