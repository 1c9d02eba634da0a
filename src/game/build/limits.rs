//! How large a game may be, once it is spelled out.

use crate::game::error::{Fault, Place};

/// The most that a game may have of something, and what that is called.
pub(super) type Limit = (usize, &'static str);

pub(super) const FOLLOWERS: Limit = (2_000, "followers");
pub(super) const VARIABLES: Limit = (4_000, "variables");
pub(super) const CONSTRAINTS: Limit = (4_000, "constraints");
pub(super) const CONSTANTS: Limit = (100_000, "constants");
/// An operation that several formulas share counts once.
pub(super) const OPERATIONS: Limit = (500_000, "distinct operations in its formulas");
/// This is what the derivatives' working memory, and all the followers' own tapes together, grow with.
pub(super) const WORK: Limit = (
    64_000_000,
    "distinct operations × (variables + constraints)",
);
/// In characters.
pub(super) const LONGEST_NAME: usize = 64;

pub(super) fn within(count: usize, (most, things): Limit) -> Result<(), Vec<Fault>> {
    if count <= most {
        return Ok(());
    }
    Err(vec![Fault::new(
        Place::Whole,
        format!("The game has {count} {things}; the limit is {most}."),
    )])
}
