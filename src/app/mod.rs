//! The window. Panels read the `Stage` and return `Action`s; none holds solver logic, or changes what another shows.

mod action;
mod canvas;
mod caption;
mod card;
mod compare;
mod constants;
mod controls;
mod dialogs;
mod document;
mod draft;
mod editor;
pub(crate) mod headless;
mod host;
#[cfg(target_family = "wasm")]
mod jobs;
mod keys;
mod lectern;
mod lessons;
mod link;
mod maths;
mod notice;
mod pace;
mod page_form;
mod panes;
mod path_dialog;
mod perform;
mod picks;
mod pins;
mod playback;
mod prefs;
mod recovery;
mod replay;
mod session;
mod sharing;
mod sidebar;
mod stage;
mod state;
mod teach;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod top_bar;
mod transport;
mod walk;
mod watch;
mod widgets;
mod window;
mod writing;

#[cfg(not(target_family = "wasm"))]
pub(crate) use host::launch;
#[cfg(target_family = "wasm")]
pub use host::prepare;
pub(crate) use link::Link;
pub(crate) use prefs::Source;
