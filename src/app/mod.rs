//! The window. Panels read the `Stage` and return `Action`s; none holds solver logic, or changes what another shows.

mod action;
mod canvas;
mod compare;
mod editor;
mod host;
mod lessons;
mod meanings;
mod paper;
mod perform;
mod picks;
mod playback;
mod shell;
mod stage;
mod state;
#[cfg(test)]
mod tests;
mod tuning;
mod watch;
mod widgets;
mod window;

pub(crate) use host::headless;
#[cfg(not(target_family = "wasm"))]
pub(crate) use host::launch;
#[cfg(target_family = "wasm")]
pub use host::prepare;
pub(crate) use lessons::{Lesson, is_lesson_file};
pub(crate) use shell::link::Link;
pub(crate) use shell::prefs::Source;
