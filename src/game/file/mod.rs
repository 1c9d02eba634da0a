//! A game's file: its encodings, its RON, its comments, and where in it a fault lies.

mod comments;
mod decode;
mod escapes;
mod locate;
mod read;
mod refusals;
mod shape;
mod source;
mod write;

pub(crate) use decode::decode;
pub(super) use locate::{doubtful_list, locate, vanishing_number};
#[cfg(not(target_family = "wasm"))]
pub(crate) use read::read_piped;
pub(crate) use read::read_text;
pub(super) use read::readings;
#[cfg(feature = "gui")]
pub(crate) use read::with_latex_escaped;
#[cfg(feature = "gui")]
pub(crate) use shape::SettingsFile;
