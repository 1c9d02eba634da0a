//! Doing what was asked for: the one place where the state changes.

mod authoring;
mod capture;
mod files;
mod perform;
mod sharing;
pub(crate) mod state;
mod teach;
