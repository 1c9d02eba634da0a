//! Can a follower gain by moving? Proved, refuted with the better move, or unknown with the gap that is left.
//!
//! Every bound is rounded outward, and none of the solver's searches is used. `docs/proof.md` has the method.

mod blocks;
mod branching;
mod builder;
mod certifier;
mod convexity;
mod curvature;
mod elementary;
mod enclosure;
mod formulas;
mod function;
mod incumbent;
mod interval;
mod lagrangian;
mod lifting;
mod node;
mod polynomials;
mod problem;
mod propagation;
mod search;
mod simplex;
#[cfg(test)]
mod tests;
mod unwrapping;

pub(crate) use certifier::{Answer, Certifier, Observer};
pub(crate) use interval::Interval;
