//! One file for each plot.

pub(super) mod bars;
#[cfg(feature = "gui")]
mod choices;
mod closing;
pub(super) mod curves;
pub(super) mod diagram;
mod diversity;
pub(super) mod error_and_gain;
pub(super) mod follower_curves;
#[cfg(feature = "gui")]
mod gap;
#[cfg(feature = "gui")]
pub(super) mod guesses;
pub(super) mod list;
#[cfg(feature = "gui")]
pub(super) mod measure;
pub(super) mod off_line;
pub(super) mod parallel;
pub(super) mod published;
#[cfg(feature = "gui")]
pub(super) mod race;
pub(super) mod replies;
pub(super) mod selection;
mod speed;
mod stability;
pub(super) mod statics;
#[cfg(feature = "gui")]
pub(super) mod studies;
#[cfg(feature = "gui")]
mod swarm_bars;
pub(super) mod swarms;
mod turns;
pub(super) mod views;
