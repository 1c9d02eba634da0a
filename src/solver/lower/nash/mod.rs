//! Nash equilibria of one group of followers, at one x.

mod equilibria;
mod lattice;
mod newton;
pub(super) mod stages;
mod starts;

pub(super) use equilibria::{Equilibrium, Nash, NashBuffers};
