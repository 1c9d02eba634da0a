//! Draws figures in the window: flat ones with egui_plot, surfaces as meshes.

mod corner;
mod flat;
mod items;
mod legend;
mod paint;
mod pointer;
mod sheet;
mod sizing;
mod texture;
mod turntable;

pub(crate) use paint::{area, rect};
pub(crate) use sheet::Shown;
pub(crate) use sizing::{Canvas, Manner};
#[cfg(target_family = "wasm")]
pub(crate) use texture::Order;
