//! Draws figures in the window: flat ones with egui_plot, surfaces as meshes.

mod easel;
mod flat;
mod items;
mod legend;
mod paint;
mod pointer;
mod sheet;
mod texture;
mod turntable;

pub(super) use easel::{Canvas, Manner};
pub(super) use paint::{area, rect};
pub(super) use sheet::Shown;
#[cfg(target_family = "wasm")]
pub(super) use texture::Order;
