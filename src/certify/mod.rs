//! Can a follower gain by moving? Proved, refuted with the better move, or unknown with the gap that is left.
//!
//! Every bound is rounded outward, and none of the solver's searches is used. `docs/proof.md` has the method.

mod problem;
mod relax;
mod reply;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use reply::{Answer, Certifier, Observer};
