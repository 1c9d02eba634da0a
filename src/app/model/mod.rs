//! What the window holds, apart from how it is drawn.

mod backup;
pub(crate) mod document;
pub(crate) mod import;
pub(crate) mod lesson;
pub(crate) mod link;
pub(crate) mod notice;
pub(crate) mod picks;
pub(crate) mod playback;
pub(crate) mod prefs;
pub(crate) mod tuning;
mod undo;
