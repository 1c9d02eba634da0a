//! x
mod check; mod files; mod formula; mod game; mod number; mod numeric; mod reply; mod solver; mod swarm;
pub use game::{Game, GameError, Method, Settings};
pub use solver::{Deviation, Evaluations, Outcome, Solution, Solver, Stop, Verdict};
