//! The nesting: a leader's swarm in which every particle gets the followers' answer to its own x.
//!
//! `paper` is the published method, whole, and `swarms` the method of that name. `Refined` is `lower`, `upper` and `refine`.

mod budgets;
mod compiled;
mod criteria;
mod driver;
mod ending;
mod executor;
mod frame;
mod infeasibility;
mod lower;
mod model;
mod origin;
mod paper;
mod path;
mod projection;
mod refine;
mod refusal;
mod replay;
mod stage;
mod stall;
mod swarms;
#[cfg(test)]
mod tests;
mod tolerances;
mod upper;
mod verdict;

pub(crate) use budgets::proof::VERDICT as PROOF_BOXES;
pub(crate) use compiled::weights;
pub(crate) use criteria::LEADERS_GAP;
pub(crate) use driver::Nested;
pub(crate) use executor::Executor;
pub use frame::Evaluations;
pub(crate) use frame::{Frame, Progress};
pub(crate) use model::{Model, Reading};
pub(crate) use origin::Origin;
pub(crate) use path::{PolishStep, Search};
pub(crate) use projection::Projection;
pub(crate) use refusal::refusal;
pub(crate) use replay::{Descent, Finder, LocalMethod, Replay};

pub use stall::Stop;
pub use verdict::Proof;
pub(crate) use verdict::check::Checker;
pub(crate) use verdict::outcome::SolverOutcome;
pub use verdict::outcome::{AsWritten, Deviation, Outcome, Solution, Verdict};
pub(crate) use verdict::{Account, BoundStep, Bounding, Certainty, Judgement};
