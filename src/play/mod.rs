//! The order of play, above the one-leader solver: several leaders' turns, and results in the terms of the game as written.

mod budgets;
mod check;
#[cfg(test)]
pub(crate) mod generated;
mod leaders;
mod minimise;
mod particle;
mod settling;
mod sharing;
mod solver;
#[cfg(test)]
mod tests;
mod ties;
mod turns;
mod written;

pub use check::{Check, check};
pub(crate) use leaders::{judge, prove_leaders};
pub use minimise::{Minimum, minimise};
pub use particle::Particle;
pub use solver::Solver;
pub(crate) use solver::{Iteration, complete};
pub(crate) use turns::{Turn, TurnKind};
pub(crate) use written::{Standing, efficiency_columns, standings};
