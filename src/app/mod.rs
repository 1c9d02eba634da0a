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
mod keys;
mod launch;
mod lectern;
mod lessons;
mod maths;
mod notice;
mod pace;
mod page_form;
mod panes;
mod perform;
mod picks;
mod pins;
mod playback;
mod prefs;
mod recovery;
mod replay;
mod session;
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

pub(crate) use launch::launch;
pub(crate) use prefs::Source;
