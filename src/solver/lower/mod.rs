//! The lower level of `Refined`: x in, the followers' equilibrium out.
//!
//! `reply` is one follower's best response, `nash` an equilibrium among followers, `mpec` a move along
//! their equilibria, and `optimistic` the one that the leader likes best.

mod audit;
mod dynamics;
mod mpec;
mod nash;
mod optimistic;
mod parts;
mod plan;
mod recourse;
mod refutations;
mod relaxation;
mod reply;
mod response;

pub(super) use mpec::Objective;
pub(super) use nash::stages::RESTORATION;
pub(super) use optimistic::{Followers, Lower};
pub(super) use parts::Part;
pub(super) use plan::Plan;
pub(super) use refutations::Refutations;
pub(super) use reply::{LocalSearch, ReplyBuffers, search_globally};
pub(super) use response::Response;
