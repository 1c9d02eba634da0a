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
/// Passes over the tied points in search of the evenest split. With linear shares each pass gains a digit or more.
pub(super) const SHARING_PASSES: usize = 20;
/// Totals closer than this share of the sum of the payoffs' sizes are a tie.
pub(super) const SAME_TOTAL: f64 = 1e-9;
