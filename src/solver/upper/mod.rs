//! The upper level of `Refined`: the leader's swarm, its fitness, its restarts and its archive.

mod archive;
mod audit;
mod fitness;
mod lattice;
mod parts;
mod restarts;
mod search;

pub(super) use archive::Archive;
pub(super) use lattice::wholes;
pub(super) use search::Upper;
