//! The validated game, its file, and its settings.

mod bounds;
mod build;
mod error;
mod file;
mod player;
mod presets;
mod settings;
mod spec;
mod strict;
#[cfg(test)]
mod tests;
mod validated;

pub(crate) use bounds::Extent;
pub use error::GameError;
pub(crate) use error::{Fault, Place};
#[cfg(feature = "gui")]
pub(crate) use file::SettingsFile;
pub(crate) use file::read_text;
pub(crate) use player::{Player, Variable};
pub(crate) use presets::{PRESETS, PresetGroup};
pub(crate) use settings::Setting;
pub use settings::{Method, Settings};
pub(crate) use spec::{Bound, Constants, GameSpec, Objective, PlayerSpec, Value, exact};
pub use validated::Game;
