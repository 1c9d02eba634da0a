//! The tolerances of the solver's searches, each with its reason. What they are judged by is in `criteria`, counts are in
//! `budgets.rs`, and the inner constants of the general routines in `numeric/tolerances.rs`.
//!
//! None has a unit. A distance is a share of a variable's scale (`Bounds::scale`), and a difference in a formula is
//! a multiple of its rounding error, or a share of its scale, at the point in question.

/// A change below this share of a value may be only rounding.
pub(super) const REAL_CHANGE: f64 = 1e-13;
/// Two descents into one optimum agree to about the square root of the machine's precision.
pub(super) const SAME_OPTIMUM: f64 = 1e-7;
/// A move this short is the local solver's own error, with a hundredfold margin.
pub(super) const UNMOVED: f64 = 1e-9;
/// A Hessian is definite if it stays so with this share taken off, and semidefinite if only rounding need be added.
pub(super) const DEFINITE: f64 = 1e-8;
pub(super) const SEMIDEFINITE: f64 = 1e-14;

/// The method `Swarms`.
pub(super) mod swarms {
    /// A pull goes this share of the way further, so that rounding does not leave the particle outside.
    pub const PULL_MARGIN: f64 = 1e-14;
    /// While nothing is feasible, it is a gain if the violation's logarithm falls by this much.
    pub const NEARER: f64 = 0.1;
    /// A round of best replies that moves nobody further has settled. A swarm places a smooth optimum to about 1e-8.
    pub const SETTLED: f64 = 1e-6;
}

/// One follower's best response.
pub(super) mod reply {
    /// The local solver's last step: what such a move changes cannot be told apart.
    pub const TINY_MOVE: f64 = 1e-11;
    /// Two costs are found by different paths, each with its rounding.
    pub const TIE_ROUNDING_ERRORS: f64 = 100.0;
    /// A constraint holds if a move this short would meet it: a little less than the local solver's last step.
    pub const ON_CONSTRAINT: f64 = 2e-12;
    /// A way back that a bound blocks counts for this little, or the tip of a cusp could be overrun.
    pub const BLOCKED: f64 = 1e-3;
    /// A constraint's slope counts up to this multiple of its usual one, or a square root at zero would excuse anything.
    pub const STEEPEST_ROW: f64 = 1e3;
    /// A cost this many times steeper than usual may be at a pole, and is probed for one.
    pub const POLE_SLOPE: f64 = 1e8;
    /// Beside a slope this many times steeper, the local solvers lose digits that a tie needs.
    pub const DWARFING: f64 = 1e3;
    /// No sample meets an equality, so one that only has to suggest a start may miss by this share of its usual change.
    pub const EQUALITY_SLACK: f64 = 0.03;
    /// A descent that goes this far for no more than a tie has followed rounding. One into a flat optimum is shorter.
    pub const FAR_MOVE: f64 = 1e-2;
    /// A deviation must gain clearly more than a tie, or a point on a jump would be rejected from both sides.
    pub const DEVIATION_TIES: f64 = 10.0;
}

/// Newton's method on a group's conditions. Its residuals are distances.
pub(super) mod newton {
    /// It goes on until only rounding is left, and succeeds if it gets as near as the local solver does.
    pub const EXACT: f64 = 1e-14;
    pub const SOLVED: f64 = 1e-11;
    /// A step that leaves this share of the merit is slow: near a solution it would leave almost none.
    pub const SLOW: f64 = 0.8;
    /// The damping starts light, falls while steps succeed, and rises steeply since few are tried.
    pub const FIRST_DAMPING: f64 = 1e-4;
    pub const LEAST_DAMPING: f64 = 1e-6;
    pub const DAMPING_DECAY: f64 = 0.1;
    pub const DAMPING_GROWTH: f64 = 300.0;
    /// Keeps the normal equations definite on a continuum of solutions.
    pub const LEAST_SHIFT: f64 = 1e-13;
    /// Room beyond this is an infinite bound.
    pub const NO_BOUND: f64 = 1e100;
    /// The size of a row that is all zero, which only has to be safe to divide by.
    pub const NO_SIZE: f64 = 1e-200;
    /// FB has no derivative at the origin, and about 1 − 1/√2 is one of its generalised ones.
    pub const SLOPE_AT_ORIGIN: f64 = 0.3;
    /// An unknown this near a bound is on it.
    pub const ON_BOUND: f64 = 1e-10;
    /// A slope may be zero if it is this small beside the cost's usual change, or within this many rounding errors,
    /// and a row this small beside it may be vanishing. All err towards a continuum, which only costs a search.
    pub const FLAT: f64 = 1e-12;
    pub const FLAT_ROUNDING_ERRORS: f64 = 1e4;
    pub const VANISHING_ROW: f64 = 1e-4;
    /// With a pivot below this, the solution may not be isolated.
    pub const SINGULAR: f64 = 1e-9;
}

/// Sweeps of best responses.
pub(super) mod nash {
    /// A sweep that moves nobody by more than the local solver's last step has converged.
    pub const SETTLED: f64 = 1e-11;
    /// The two sides of a jump are looked at this far from it: past its margin, and well within a deviation.
    pub const ASIDE: f64 = 1e-11;
    /// Replies that gain by moving less than this are undercutting, and a cycle has closed when they are back this near.
    pub const CREEPING: f64 = 1e-7;
    pub const SAME_IN_CYCLE: f64 = 1e-9;
    /// Sweeps whose change has not shrunk to this share since the last review are cycling or diverging.
    pub const CONTRACTING: f64 = 0.8;
}

/// The search over (x, y, λ).
pub(super) mod active_set {
    /// How far inside its piece, in weighted units, the leader keeps a follower's reply that it wants on one side of a
    /// jump. The reply is worked out again many times, each with its own rounding.
    pub const TREAD_MARGIN: f64 = 1e-9;
    /// A bound or a condition this near is active. It is loose, since a needless pivot only costs time.
    pub const ACTIVE: f64 = 1e-8;
    /// Where a complementarity is degenerate to within rounding, it starts on its bound.
    pub const LEANS_TO_BOUND: f64 = 1e-12;
    /// Two descents that end this near, at slightly different x, are in one basin.
    pub const SAME_BASIN: f64 = 1e-6;
    /// A kink whose switch is within this many rounding errors, a last step's worth, is on its edge.
    pub const KINK_ROUNDING_ERRORS: f64 = 1e4;
    /// A multiplier promises a gain if it is more than rounding beside the largest.
    pub const PROMISING: f64 = 1e-13;
    /// A pivot must gain this share of the leader's tie, so that the search ends well inside it; or, in the
    /// other objectives, which are weighted to about 1, more than rounding.
    pub const STEP_TIES: f64 = 1e-3;
    pub const WEIGHTED_RESOLUTION: f64 = 1e-13;
    /// If settling the followers loses more than this many such gains, the branch's optimum was not theirs.
    pub const SETTLING_STEPS: f64 = 1e4;
}

/// The leader's payoff. Those named `_TIES` are multiples of a tie.
pub(super) mod leader {
    /// A gain is progress if it is ε times this share of the payoff's scale: at the paper's ε, about the fifth digit.
    pub const PROGRESS: f64 = 0.1;
    /// A smaller share of such a gain is not worth a confirmation, and waits until it has grown.
    pub const WORTH_ELECTING: f64 = 0.1;
    /// Where the scale is in doubt, a gain of this share of the payoff itself is worth one.
    pub const PLAIN_GAIN: f64 = 0.01;
    /// Two starts that end within this share of the scale, unpolished, have found the same payoff.
    pub const SAME_PEAK: f64 = 0.01;
    /// Of two places closer than this share of the window, the archive keeps only the better.
    pub const SAME_PLACE: f64 = 0.015;
    /// Points closer than this are one point: a tie lets a smooth optimum drift by its square root.
    pub const DISTINCT: f64 = 3e-4;
    /// A confirmation that takes this much from a particle found another basin, not a few more digits.
    pub const OVERTURNED_TIES: f64 = 1e4;
    /// What a second visit to a known point must gain to be confirmed, and then to replace it.
    pub const WORTH_CONFIRMING_TIES: f64 = 0.01;
    pub const SHARPER_TIES: f64 = 1e-3;
    /// A payoff looks unbounded if each step outwards gains at least this share of the last. A logarithm's gains are equal.
    pub const UNDIMINISHED: f64 = 0.8;
    /// A constraint that is missed by less than this share of its usual change may well hold somewhere near.
    pub const NEAR_MISS: f64 = 1e-3;
    /// What a poll must gain to start a direct search, which is dear.
    pub const DIRECT_SEARCH_TIES: f64 = 10.0;
}

pub(super) mod efficient {
    /// Weights on the followers' (total, gap) for successive searches. Each list ends with none, so the point ends on
    /// the leader's exact tie and has moved only along it.
    pub const TOWARDS_TOTAL: &[(f64, f64)] = &[(1e-3, 0.0), (1e-6, 0.0), (0.0, 0.0)];
    pub const TOWARDS_GAP: &[(f64, f64)] = &[(1e-3, 1e-6), (1e-3, 0.0), (1e-6, 0.0), (0.0, 0.0)];
    /// To the far end of the ties, to show what efficiency buys.
    pub const AWAY_FROM_TOTAL: &[(f64, f64)] = &[(-1e-3, 0.0), (0.0, 0.0)];
    /// The followers' totals tie within this share of their scales. They are not stationary where the leader's cost is.
    pub const TOTAL_TIE: f64 = 3e-7;
    /// In listing the efficient set, coordinates within this many units are equal.
    pub const SAME_IN_ORDER: f64 = 1e-3;
    /// The gap is not stationary where the total is, so it is less exact by this factor.
    pub const GAP_TIES: f64 = 100.0;

    /// Formulas agree at a point and its image within this many rounding errors, as the image is itself rounded.
    pub const SYMMETRIC: f64 = 1e3;
    /// Leader's moves this near have the same replies.
    pub const SAME_X: f64 = 1e-6;
}

/// Short decimals in the answer.
pub(super) mod rounding {
    /// Few enough that a short decimal nearby is no coincidence.
    pub const DIGITS: i32 = 5;
    /// How far a variable may move: first the error of a smooth optimum, then that of a sharp one.
    pub const MOVES: [f64; 2] = [1e-7, 1e-12];
    /// What the followers' settling may put back.
    pub const LAST_PLACES: f64 = 4e-15;
    /// What the leader may lose by it.
    pub const LOST_TIES: f64 = 0.1;
}

pub(super) mod jumps {
    /// A point is put this many margins from a jump whose edge is not its own, so that it is clear by anyone's rounding.
    pub const CLEARANCE: f64 = 3.0;
    /// A point this near a tread, as a share of the variables' scales, was meant to be on it.
    pub const LANDING: f64 = 1e-7;
    /// How many rounding errors inside a tread a point is put, until floats agree that it is there.
    pub const INSETS: [f64; 7] = [0.0, 0.0, 1.0, 4.0, 32.0, 1e3, 1e5];
}

/// Whole numbers, in a follower's weighted units.
pub(super) mod lattice {
    /// What rounding can add to a constraint or a cost in a batch, with room to spare.
    pub const NEAR: f64 = 1e-9;
    /// A relaxation is solved about this well.
    pub const RELAXATION_ERROR: f64 = 1e-8;
    /// A relaxation that misses its constraints by more has no feasible point nearby.
    pub const PLAINLY_INFEASIBLE: f64 = 1e-6;
}
