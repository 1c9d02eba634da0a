//! How long several leaders go on, and when their moves count as the same.

/// Each start damps its local turns by its own factor. Strong damping settles replies that overshoot one another.
pub(super) const DAMPING_BY_START: [f64; 3] = [1.0, 0.5, 0.25];
/// Rounds of swarms from one start. A cycle shows in three or four, and local turns do the slow converging.
pub(super) const ROUNDS: usize = 8;
/// The same where there are no local turns, and the swarms must do the converging.
pub(super) const ROUNDS_OF_SWARMS_ALONE: usize = 24;
/// Rounds of local turns in one attempt to settle.
pub(super) const LOCAL_ROUNDS: usize = 60;
/// Beyond one for each variable, so many local rounds may pass without halving the largest step.
pub(super) const LOCAL_PATIENCE: usize = 3;
/// A round whose largest step is this share of its variable's scale has settled. A local search resolves little more.
pub(super) const SETTLED: f64 = 1e-8;
/// Moves this near, as a share of their scale, are the same place in a cycle.
pub(super) const SAME_MOVES: f64 = 1e-5;
/// Boxes for a check whose proof is not reported.
pub(super) const SIDE_CHECK: usize = 200;
/// What the spread counts for in each descent towards the evenest split, as a share of the payoffs' sizes.
pub(super) const SPREAD_WEIGHTS: [f64; 3] = [1e-2, 1e-5, 0.0];
/// Splits whose deviations differ by less than this share of those sizes are as even. A descent resolves little more.
pub(super) const SAME_SPLIT: f64 = 1e-7;
/// Totals closer than this share of the sum of the payoffs' sizes are a tie.
pub(super) const SAME_TOTAL: f64 = 1e-9;
/// The two sides of a tie between leaders are looked at this share of their range from it, which a follower can tell.
pub(super) const ASIDE: f64 = 1e-9;
/// A payoff that changes by this share of itself between them jumps.
pub(super) const REAL_JUMP: f64 = 1e-4;
/// From this many on, replies in turn need more rounds than Anderson's method remembers.
pub(super) const MANY_LEADERS: usize = 8;
