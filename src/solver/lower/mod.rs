//! The lower level of `Refined`: x in, the followers' equilibrium out.
//!
//! `reply` is one follower's best response, `nash` an equilibrium among followers, `active_set` a move along
//! their equilibria, and `optimistic` the one that the leader likes best.

mod active_set;
mod audit;
mod nash;
mod newton;
mod optimistic;
mod piece;
mod plan;
mod refutations;
mod reply;
mod response;
mod responses;

pub(super) use active_set::ActiveSet;
pub(super) use optimistic::{Followers, Lower};
pub(super) use piece::{Activity, Objective};
pub(super) use plan::Plan;
pub(super) use refutations::Refutations;
pub(super) use reply::{LocalSearch, ReplyBuffers, search_globally};
pub(super) use response::Response;
