//! The columns in which a lesson is read, and written.

pub(crate) mod form;
pub(crate) mod panel;
