//! The method as Liu and Jia publish it (section 4.3), with its faults on show. It uses nothing of `Refined`.
//!
//! | Steps | Where |
//! |---|---|
//! | 1: the parameters | `game::Settings`, whose defaults are the paper's |
//! | 2–11: the followers' swarms | `followers.rs`, on the fitness F = ‖Θ‖² of `theta.rs` |
//! | 12: their answer goes to the leader | `leader.rs` |
//! | 13–20: the leader's swarm | `leader.rs`, on the fitness ψ |
//! | 21: is it an equilibrium? | `leader.rs` |
//!
//! One iteration of either swarm is `optimiser/ipso/swarm.rs`.

mod followers;
mod leader;
mod theta;

pub(super) use followers::Followers;
pub(super) use leader::LeaderSwarm;
