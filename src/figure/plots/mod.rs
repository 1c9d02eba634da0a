//! One file for each plot, in a folder for its subject.

pub(super) mod compare;
pub(super) mod game;
pub(super) mod list;
pub(super) mod particles;
pub(super) mod progress;
