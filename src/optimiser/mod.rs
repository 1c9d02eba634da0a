//! The optimisers, and their settings. They see a box and a fitness, and no players.
//!
//! Each implements [`Optimiser`], describes itself in a [`Profile`], and has a line in `methods.rs`.

mod ask_tell;
mod cma_es;
mod cma_rival;
mod differential;
mod extent;
mod fitness;
mod genetic;
mod ipso;
mod methods;
mod population;
mod settings;
#[cfg(test)]
mod tests;
mod trace;
mod trend;

pub(crate) use ask_tell::{Batch, Optimiser, Scored, Signs, Turn, iterate};
pub(crate) use extent::{Extent, FARTHEST};
pub(crate) use fitness::{Fitness, Vetting};
pub(crate) use ipso::{Cloned, Swarm, selection_fitness};
pub use methods::Method;
pub(crate) use methods::{Generation, Profile, Replies, Restarting};
pub(crate) use settings::Setting;
pub use settings::Settings;
pub(crate) use trace::{Ellipsoid, Fate, Flight, Recall, Trace, off_line};
pub(crate) use trend::Trend;
