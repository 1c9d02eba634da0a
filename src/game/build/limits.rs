//! How large a game may be, once it is spelled out.

use crate::formula::Limit;
use crate::game::error::{Fault, Place};

pub(super) const FOLLOWERS: Limit = Limit {
    most: 2_000,
    things: "followers",
};
/// Each has a whole search of its own in every round of turns.
pub(super) const LEADERS: Limit = Limit {
    most: 50,
    things: "leaders",
};
pub(super) const VARIABLES: Limit = Limit {
    most: 6_000,
    things: "variables",
};
pub(super) const CONSTRAINTS: Limit = Limit {
    most: 4_000,
    things: "constraints",
};
pub(super) const CONSTANTS: Limit = Limit {
    most: 100_000,
    things: "constants",
};
pub(super) const DEFINITIONS: Limit = Limit {
    most: 20_000,
    things: "definitions",
};
/// An operation that several formulas share counts once.
pub(super) const OPERATIONS: Limit = Limit {
    most: 500_000,
    things: "distinct operations in its formulas",
};
/// This is what the derivatives' working memory, and all the followers' own tapes together, grow with.
pub(super) const WORK: Limit = Limit {
    most: 64_000_000,
    things: "distinct operations × (variables + constraints)",
};
/// In characters.
pub(super) const LONGEST_NAME: usize = 64;

pub(super) fn within(count: usize, Limit { most, things }: Limit) -> Result<(), Vec<Fault>> {
    if count <= most {
        return Ok(());
    }
    Err(vec![Fault::new(
        Place::Whole,
        format!("The game has {count} {things}; the limit is {most}."),
    )])
}
