//! Where the particles are, and what they choose.

pub(in crate::figure) mod bars;
#[cfg(feature = "gui")]
mod choices;
#[cfg(feature = "gui")]
pub(in crate::figure) mod guesses;
pub(in crate::figure) mod parallel;
pub(in crate::figure) mod replies;
pub(in crate::figure) mod selection;
pub(in crate::figure) mod stability;
#[cfg(feature = "gui")]
mod swarm_bars;
pub(in crate::figure) mod swarms;
pub(in crate::figure) mod views;
