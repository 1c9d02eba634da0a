//! The immune particle swarm. `swarm.rs` is the algorithm; the rest serves it.

mod clones;
mod kernels;
mod memory;
pub(super) mod particles;
pub(super) mod selection;
mod swarm;
#[cfg(test)]
mod tests;

pub(crate) use clones::Cloned;
pub(crate) use selection::selection_fitness;
pub(crate) use swarm::Swarm;
