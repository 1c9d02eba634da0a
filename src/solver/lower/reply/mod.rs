//! One follower's best response to everyone else: its swarm, local descent, and the global search built on that.

mod global;
mod local;
mod piece;
mod swarm;

pub(crate) use global::search_globally;
pub(crate) use local::{LocalSearch, Reply, ReplyBuffers};
pub(super) use swarm::run_swarm;
