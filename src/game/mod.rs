//! The validated game, its file, and its settings.

mod bounds;
mod build;
mod comments;
mod constants;
mod declare;
mod decode;
mod error;
mod escapes;
mod file;
mod groups;
mod limits;
mod locate;
mod player;
mod presets;
mod read;
mod settings;
mod source;
mod spec;
mod strict;
#[cfg(test)]
mod tests;
mod tighten;
mod validated;
mod write;

pub(crate) use bounds::Extent;
pub(crate) use constants::{Constants, Value, exact};
pub use error::GameError;
pub(crate) use error::{Fault, Place};
#[cfg(feature = "gui")]
pub(crate) use file::SettingsFile;
pub(crate) use player::{Player, Variable};
pub(crate) use presets::{PRESETS, PresetGroup};
pub(crate) use read::read_text;
pub(crate) use settings::Setting;
pub use settings::{Method, Settings};
pub(crate) use spec::{Bound, GameSpec, Objective, PlayerSpec};
pub use validated::Game;
