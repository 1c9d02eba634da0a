//! One file for each plot.

pub(super) mod bars;
#[cfg(feature = "gui")]
mod choices;
mod closing;
pub(super) mod curves;
pub(super) mod diagram;
mod diversity;
#[cfg(feature = "gui")]
pub(super) mod error_and_gain;
mod follower_curves;
#[cfg(feature = "gui")]
pub(super) mod guesses;
pub(super) mod list;
#[cfg(feature = "gui")]
pub(super) mod measure;
pub(super) mod parallel;
pub(super) mod published;
#[cfg(feature = "gui")]
pub(super) mod race;
#[cfg(feature = "gui")]
pub(super) mod replies;
pub(super) mod selection;
mod speed;
#[cfg(feature = "gui")]
pub(super) mod stability;
pub(super) mod statics;
#[cfg(feature = "gui")]
pub(super) mod studies;
#[cfg(feature = "gui")]
mod swarm_bars;
mod turns;
pub(super) mod views;
