//! The window. Panels read the `Stage` and return `Action`s; none holds solver logic, or changes what another shows.
//!
//! Each module uses only those in the groups above its own, and `tests/layers.rs` holds it to that.

// What the window runs in, and words that explain it.
mod host;
mod meanings;

// The state, which knows no widget and no action.
mod model;

// What can be asked for.
mod action;

// Drawing, and the pieces that panels share.
mod canvas;
mod stage;
mod widgets;

// The panels.
mod compare;
mod editor;
mod lessons;
mod paper;
mod score;
mod shell;
mod watch;

// Doing what was asked for.
mod control;

// One frame.
mod window;

// Opening the window.
mod launch;

#[cfg(test)]
mod tests;

#[cfg(target_family = "wasm")]
pub use launch::browser::prepare;
#[cfg(not(target_family = "wasm"))]
pub(crate) use launch::desktop::launch;
pub(crate) use launch::headless;
pub(crate) use model::lesson::{Lesson, is_lesson_file};
pub(crate) use model::link::Link;
pub(crate) use model::prefs::Source;
