//! What the window runs in: a desktop or a browser. Both offer the same functions.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
mod picker;

#[cfg(target_family = "wasm")]
pub(crate) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use {desktop::*, picker::Picker};

pub(crate) const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// What comes to the window from outside.
#[cfg_attr(
    not(target_family = "wasm"),
    expect(dead_code, reason = "only a page has an address bar, and speaks")
)]
pub(crate) enum Arrival {
    File(std::path::PathBuf),
    Link(String),
    News(String),
    Error(String),
}
