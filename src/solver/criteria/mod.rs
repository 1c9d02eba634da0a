//! What feasible, tied and proved mean. The solver, the check and both proofs all ask here.
//!
//! A formula f at a point has three measures:
//!
//! ```text
//! v   its value
//! s   its scale: what a small move (about 1%) changes, with walls and jumps left out
//! r   its rounding: 16 times a running bound on the error, which is 0 where the arithmetic is exact
//! ```
//!
//! From them, with a cost's r limited to 1e-9·max(|v|, s) so that a wall cannot widen anything:
//!
//! ```text
//! tolerance   τ = max(1e-6·min(s, max(|v|, 1)), 1e-10·s) + r
//! gap         G = max(1e-3·max(|v|, min(s, 1)), 2e-10·s)
//!
//! feasible    g ≤ τ(g) for each constraint, and stepping back onto those that are broken changes no payoff by G
//! tied        two of the leader's costs differ by at most 3e-9·s + r
//! proved      a follower: bounds show that no move gains τ, where s counts only its own moves
//!             the leader: bounds show that no move gains G, and the exact point beside this one pays within G
//! ```
//!
//! The open side of a jump begins a margin away from it (`Stairs::snap`), so that rounding never buys a jump.

mod domain;
mod feasibility;
mod measure;
mod own_scale;
#[cfg(test)]
mod tests;

pub(super) use domain::{hairs, is_cornered, onto_multiple_roots};
pub(super) use feasibility::{Rows, step_back, step_back_holding, still_hold};
pub(super) use measure::{Measure, SmallMoves, compile, largest_rounding, measure};
pub(super) use own_scale::follower_tolerances;

/// By how much a constraint may be broken, and how much a follower may gain.
pub(super) const VERDICT: f64 = 1e-6;
/// The leader's move is proved if no other can gain this share.
pub(crate) const LEADERS_GAP: f64 = 1e-3;
/// A point that the solver has settled is this near to the exact one, as a share of a formula's scale. The verdict
/// is never stricter, and the solver allows its own points no more.
const ATTAINABLE: f64 = 1e-10;
/// The leader's costs tie within this share of their scale: what ten of the local solver's last steps would change.
pub(super) const TIE: f64 = 3e-9;
/// A bound on rounding covers one evaluation, and the point itself is some ulps off.
pub(super) const ROUNDING_ERRORS: f64 = 16.0;
/// Rounding excuses at most this share of a cost. Ordinary formulas need a ten-thousandth of it.
const LARGEST_ROUNDING: f64 = 1e-9;
/// The open side of a jump begins this many rounding errors from it: about 1e-11 of the argument, which is more than
/// the error of a reply and far less than a tolerance.
pub(super) const JUMP_MARGIN: f64 = 1e4;
