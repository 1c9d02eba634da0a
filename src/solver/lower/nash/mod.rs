//! Nash equilibria of one group of followers, at one x.

mod equilibria;
mod lattice;
mod mixtures;
mod newton;
pub(super) mod stages;
mod starts;
mod ties;

pub(super) use equilibria::{Equilibrium, Nash, NashBuffers};
