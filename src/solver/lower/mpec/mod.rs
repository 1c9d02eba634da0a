//! Moving the leader and the followers at once, so that the followers' KKT conditions keep holding.

mod active_set;
mod branch;
mod crossings;
mod objective;
mod patches;
mod slacks;

pub(crate) use active_set::{ActiveSet, ActiveSetBuffers};

pub(crate) use objective::Objective;
