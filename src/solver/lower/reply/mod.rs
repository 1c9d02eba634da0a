//! One follower's best response to everyone else: its swarm, local descent, and the global search built on that.

mod assess;
mod best;
mod bisection;
mod crossings;
mod global;
mod lattice;
mod local;
mod push;
mod smooth;
mod stages;
mod steepness;
mod swarm;

pub(super) use best::{BestResponses, Deviation, ResponseBuffers};
pub(crate) use global::search_globally;
pub(super) use lattice::count;
pub(crate) use local::{LocalSearch, Reply, ReplyBuffers};
pub(super) use push::Push;
pub(super) use smooth::SmoothProblem;
