//! How the search goes, over its iterations.

mod closing;
pub(in crate::figure) mod curves;
pub(in crate::figure) mod diversity;
pub(in crate::figure) mod error_and_gain;
pub(in crate::figure) mod follower_curves;
#[cfg(feature = "gui")]
pub(in crate::figure) mod gap;
pub(in crate::figure) mod off_line;
pub(in crate::figure) mod speed;
pub(in crate::figure) mod turns;
