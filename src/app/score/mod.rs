//! The score under the sliders, with the history and Suggest.

pub(crate) mod panel;
mod rows;
mod suggestion;
mod words;
