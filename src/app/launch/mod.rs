//! Opening the window: on a desktop, in a page, or with no screen.

#[cfg(target_family = "wasm")]
pub(crate) mod browser;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod desktop;
pub(crate) mod headless;
#[cfg(target_family = "wasm")]
mod jobs;
