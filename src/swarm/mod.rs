//! One immune particle swarm. It knows nothing of games. `ipso.rs` is the algorithm; the rest serves it.

mod clones;
mod fitness;
mod ipso;
mod kernels;
mod memory;
mod particles;
mod selection;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use clones::Cloned;
pub(crate) use fitness::{Fitness, Vetting, elect};
pub(crate) use ipso::Swarm;
pub(crate) use selection::selection_fitness;
pub(crate) use trace::{Fate, Recall, Trace, diversity, off_line};
