//! Nested immune particle swarms for single-leader multi-follower games (Liu and Jia, 2021).
//!
//! Load a [`Game`], step a [`Solver`] until it stops, and take its checked [`Outcome`]:
//!
//! ```
//! use ipso::{Game, Solver, Verdict};
//!
//! let game = Game::parse(
//!     r#"(
//!         format: 1,
//!         name: "Duopoly",
//!         leader: (variables: {"Q": (0, 12)}, objective: Maximize("Q*(12 - Q - q)")),
//!         followers: [(variables: {"q": (0, 12)}, objective: Maximize("q*(12 - Q - q)"))],
//!     )"#,
//! )?;
//! let mut solver = Solver::new(&game, game.settings(), 1)?;
//! while solver.step() {
//!     println!("iteration {}: {:?}", solver.iteration(), solver.best_value());
//! }
//! let outcome = solver.outcome();
//! assert_eq!(outcome.verdict, Verdict::Equilibrium);
//! assert!((outcome.solutions[0].variables["Q"] - 6.0).abs() < 1e-6);
//! # Ok::<(), ipso::GameError>(())
//! ```

// Much of what runs and figures offer is used only by the window, and some only by the command line.
#![cfg_attr(
    any(not(feature = "gui"), target_family = "wasm"),
    allow(dead_code, unused_imports)
)]

#[cfg(feature = "gui")]
mod app;
mod certify;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod export;
mod figure;
mod files;
mod formula;
mod game;
mod interval;
mod number;
mod numeric;
mod optimiser;
mod play;
#[doc(hidden)]
pub mod probe;
mod run;
mod solver;
#[cfg(test)]
mod testing;

#[cfg(all(feature = "gui", target_family = "wasm"))]
#[doc(hidden)]
pub use app::prepare as cli_main;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::main as cli_main;
pub use game::{Game, GameError, Method, Order, Settings};
pub use play::{Check, Minimum, Particle, Solver, check, minimise};
pub use solver::{AsWritten, Deviation, Evaluations, Outcome, Proof, Solution, Stop, Verdict};
