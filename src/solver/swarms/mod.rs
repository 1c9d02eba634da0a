//! The method `Swarms`: the paper's immune swarm at both levels, with no derivative, clone, local search or polish.
//!
//! It differs from `solver/paper` in three ways, without any one of which it misses the paper's answers.
//!
//! | Change | Where |
//! |---|---|
//! | Each follower's swarm searches its own payoff, and not ‖Θ‖² | `followers.rs` |
//! | An infeasible particle is pulled back, at both levels | `pull_back.rs` |
//! | The followers are asked again before a particle becomes gbest | `leader.rs` |
//!
//! `efficiency.rs` ranks the leader's ties, and `limits.rs` says which games are left to `Refined`.
//! One iteration of either swarm is `optimiser/ipso/swarm.rs`.

mod efficiency;
mod followers;
mod leader;
mod limits;
mod pull_back;
#[cfg(test)]
mod tests;

pub(super) use followers::Followers;
pub(super) use leader::LeaderSwarm;
pub(super) use limits::objection;
