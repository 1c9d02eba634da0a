//! The validated game and its file.

mod bounds;
mod build;
pub(crate) mod data;
mod error;
mod file;
mod player;
mod presets;
mod spec;
mod strict;
#[cfg(test)]
mod tests;
mod timing;
mod validated;

pub(crate) use crate::optimiser::{Extent, Setting};
pub use crate::optimiser::{Method, Settings};
pub(crate) use build::{Play, Seat, SubGame};
#[cfg(feature = "gui")]
pub(crate) use error::Define;
pub use error::GameError;
pub(crate) use error::{Fault, Place};
#[cfg(not(target_family = "wasm"))]
pub(crate) use file::read_piped;
pub(crate) use file::read_text;
#[cfg(feature = "gui")]
pub(crate) use file::{SettingsFile, decode, with_latex_escaped};
pub(crate) use player::{Player, Variable};
pub(crate) use presets::{FIRST_PRESET, PRESETS, Preset, PresetGroup};
pub use spec::Order;
pub(crate) use spec::{Bound, Constants, GameSpec, Objective, PlayerSpec, Value, exact};
pub use validated::Game;
