//! One description of every plot. The window draws it with egui_plot, and the exports lay it out into
//! plain shapes, so a slide shows what the screen did.

mod layers;
mod model;
mod plots;
mod render;
#[cfg(test)]
mod tests;

#[cfg(feature = "gui")]
pub(crate) use layers::bound::BoundView;
#[cfg(feature = "gui")]
pub(crate) use layers::landscape::{Scenery, draw_ghost};
pub(crate) use layers::particles::{Moment, Phase, is_spotlit};
#[cfg(feature = "gui")]
pub(crate) use layers::proof::ProofView;
#[cfg(feature = "gui")]
pub(crate) use model::defined::Defined;
pub(crate) use model::description::{Axis, Camera, Figure, Mark, Marker, Place, Swatch};
#[cfg(feature = "gui")]
pub(crate) use model::description::{entry_of, legend_only};
#[cfg(feature = "gui")]
pub(crate) use model::indexed::{FEWEST_BARS, Indexed};
pub(crate) use model::palette::{Colour, Ink, Palette, Role};
#[cfg(feature = "gui")]
pub(crate) use plots::compare::measure::Measure;
pub(crate) use plots::compare::published::off_line_of_both;
#[cfg(feature = "gui")]
pub(crate) use plots::compare::race::{RaceView, Racer};
#[cfg(feature = "gui")]
pub(crate) use plots::compare::studies::{bands, sweep};
pub(crate) use plots::game::diagram::DiagramView;
pub(crate) use plots::game::statics::{Labels, statics};
pub(crate) use plots::list::{Group, Pane, PlotData, Reads};
#[cfg(feature = "gui")]
pub(crate) use plots::particles::bars::{MOST_CHARTS, reply_bars};
#[cfg(feature = "gui")]
pub(crate) use plots::particles::guesses::{guesses, mark_tries};
#[cfg(feature = "gui")]
pub(crate) use plots::particles::replies::replies;
pub(crate) use plots::particles::selection::selection;
pub(crate) use plots::particles::swarms::{final_point, leader_terrain};
pub(crate) use plots::particles::views::{FollowerPlot, LeaderView};
pub(crate) use plots::progress::curves::{Curves, Overlay, restarts};
#[cfg(feature = "gui")]
pub(crate) use plots::progress::error_and_gain::error_and_gain;
pub(crate) use plots::progress::follower_curves::follower_curves;
#[cfg(feature = "gui")]
pub(crate) use plots::progress::off_line::draw_band;
#[cfg(feature = "gui")]
pub(crate) use render::fonts::HEAVY_FONT;
pub(crate) use render::fonts::{FALLBACK_FONT, REGULAR_FONT, draws, system_font};
#[cfg(feature = "gui")]
pub(crate) use render::keys::{colour_scale, scale_width, swatch};
#[cfg(feature = "gui")]
pub(crate) use render::pen::Pen;
#[cfg(feature = "gui")]
pub(crate) use render::picture::Painting;
pub(crate) use render::poster::Poster;
#[cfg(feature = "gui")]
pub(crate) use render::shapes::tiles;
pub(crate) use render::shapes::{Align, Area, Shape, Style};
#[cfg(feature = "gui")]
pub(crate) use render::solid::Solid;
#[cfg(feature = "gui")]
pub(crate) use render::surface::Surface;
pub(crate) use render::ticks::Ticks;
#[cfg(test)]
pub(crate) use render::{layout::Scene, lettering::Obstacle, shapes::overlap};
