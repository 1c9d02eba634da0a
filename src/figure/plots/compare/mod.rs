//! Several runs side by side.

#[cfg(feature = "gui")]
pub(in crate::figure) mod measure;
pub(in crate::figure) mod published;
#[cfg(feature = "gui")]
pub(in crate::figure) mod race;
#[cfg(feature = "gui")]
pub(in crate::figure) mod studies;
