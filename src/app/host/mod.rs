//! What the window runs in: a desktop or a browser. Both offer the same functions.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
pub(crate) mod headless;
#[cfg(target_family = "wasm")]
mod jobs;
#[cfg(not(target_family = "wasm"))]
mod picker;

#[cfg(target_family = "wasm")]
pub use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use {desktop::*, picker::Picker};

pub(crate) const IS_BROWSER: bool = cfg!(target_family = "wasm");
