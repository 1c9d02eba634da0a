//! One description of every plot. The window draws it with egui_plot, and the exports lay it out into
//! plain shapes, so a slide shows what the screen did.

mod curves;
mod description;
mod fonts;
#[cfg(feature = "gui")]
mod guesses;
mod keys;
mod landscape;
mod layout;
mod markers;
mod palette;
mod parallel;
mod particles;
mod pen;
mod picture;
mod polish;
mod proof;
#[cfg(feature = "gui")]
mod race;
#[cfg(feature = "gui")]
mod reading;
#[cfg(feature = "gui")]
mod replies;
mod selection;
mod shapes;
mod solid;
#[cfg(feature = "gui")]
mod studies;
mod surface;
#[cfg(test)]
mod tests;
mod ticks;
mod trails;
mod views;
#[cfg(feature = "gui")]
mod windfall;
mod words;

pub(crate) use curves::{Curves, Overlay, follower_curves, restarts};
pub(crate) use description::{Axis, Camera, Figure, Mark, Marker, Place, Swatch};
#[cfg(feature = "gui")]
pub(crate) use description::{entry_of, legend_only};
pub(crate) use fonts::{FONTS, system_font};
#[cfg(feature = "gui")]
pub(crate) use guesses::{guesses, mark_tries};
#[cfg(feature = "gui")]
pub(crate) use keys::{colour_scale, scale_width, swatch};
#[cfg(feature = "gui")]
pub(crate) use landscape::Scenery;
pub(crate) use layout::Scene;
pub(crate) use palette::{Colour, Ink, Palette, Role};
pub(crate) use particles::{Moment, Phase};
#[cfg(feature = "gui")]
pub(crate) use pen::Pen;
#[cfg(feature = "gui")]
pub(crate) use picture::Painting;
#[cfg(feature = "gui")]
pub(crate) use proof::ProofView;
#[cfg(feature = "gui")]
pub(crate) use race::{RaceView, Racer};
#[cfg(feature = "gui")]
pub(crate) use replies::replies;
pub(crate) use selection::selection;
pub(crate) use shapes::{Align, Area, Shape, Style, tiles};
#[cfg(feature = "gui")]
pub(crate) use solid::Solid;
#[cfg(feature = "gui")]
pub(crate) use studies::{Measure, bands, sweep};
#[cfg(feature = "gui")]
pub(crate) use surface::Surface;
pub(crate) use ticks::Ticks;
pub(crate) use views::{FollowerPlot, LeaderView, follower_figure};
#[cfg(feature = "gui")]
pub(crate) use windfall::windfall;
