//! The upper level of `Refined`: the leader's swarm, its fitness and its archive.

mod archive;
mod fitness;
mod search;

pub(super) use search::Upper;
