//! Rigorous bounds, with two uses. `reply`: can a follower gain by moving? `leader`: how much can any x pay the leader?
//!
//! Every bound is rounded outward, and none of the solver's searches is used. `docs/proof.md` says what is proved.

mod leader;
mod problem;
mod relax;
mod reply;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use leader::{BestKnown, Scout, Visit, bound_leader, bound_total, leaders_cost};
pub(crate) use reply::{Answer, Certifier, Observer};
