//! The constants of the general routines. Each routine scales its problem first, so none assumes a unit.
//! Those that decide anything about a game are in `solver/tolerances.rs` and `solver/budgets.rs`.

/// A pivot this small beside its diagonal entry is only rounding.
pub(super) const CANCELLED_PIVOT: f64 = 1e-15;
/// A point this many times the usual distance from every better one probably heads a basin.
pub(super) const ISOLATED: f64 = 1.5;
/// A variable this near a bound, as a share of its scale, rests on it: a hundred of a local solver's last steps.
pub(super) const RESTING: f64 = 1e-9;

pub(super) mod sqp {
    /// Newton's method converges quadratically, so a step this short is followed by one below rounding.
    pub const STEP_TOLERANCE: f64 = 1e-11;
    /// A shorter step changes no digit.
    pub const ROUNDING: f64 = 1e-15;
    /// The gain of a shorter step, its square, is lost in the objective's rounding.
    pub const UNJUDGED_STEP: f64 = 1e-7;
    /// The distance from a row at which a search that can go no further has still converged.
    pub const FEASIBLE: f64 = 1e-11;
    /// The damping starts light, falls fast while steps succeed, and stays between bounds that keep the model solvable.
    pub const FIRST_DAMPING: f64 = 1e-2;
    pub const DAMPING_DECAY: f64 = 0.03;
    pub const LEAST_DAMPING: f64 = 1e-9;
    pub const MOST_DAMPING: f64 = 1e4;
    /// After backtracking below this share of a step, the next one is damped.
    pub const TRUSTED_LENGTH: f64 = 0.1;
    /// Steps that shrink by less than this ratio, and gain nothing, are rounding error. A few show it.
    pub const IDLE_RATIO: f64 = 0.95;
    pub const MOST_IDLE_STEPS: usize = 3;
    /// Rows that stay inconsistent for this many steps count as infeasible.
    pub const MOST_RELAXED_STEPS: usize = 12;
    /// A point that has grown by this factor has left for infinity.
    pub const ESCAPED: f64 = 1e16;
    /// How far inside a bound the derivatives are taken when they are infinite on it.
    pub const NUDGE: f64 = 1e-9;
}

pub(super) mod line_search {
    /// The share of the promised gain that a step must bring: the textbook value.
    pub const ARMIJO: f64 = 1e-4;
    pub const BACKTRACKING: f64 = 0.3;
    /// Backtracking ends here, just above the step at which the search has converged.
    pub const SHORTEST_STEP: f64 = 1e-10;
    pub const MOST_TRIALS: u64 = 40;
    /// A damped step stays within a trust radius, which grows while steps succeed.
    pub const FIRST_RADIUS: f64 = 4.0;
    pub const RADIUS_GROWTH: f64 = 4.0;
    pub const LARGEST_RADIUS: f64 = 1e4;
    /// Even Newton's step is cut to this, so that formulas do not overflow.
    pub const LONGEST_STEP: f64 = 1e6;
    /// The merit function is exact only if a row's price exceeds its multiplier.
    pub const PRICE_MARGIN: f64 = 1.5;
    /// A row with no multiplier yet is priced at this share of the objective's slope.
    pub const LEAST_PRICE: f64 = 0.01;
    /// A price falls to no less than this share of itself in a step, or steps could cycle.
    pub const PRICE_MEMORY: f64 = 0.3;
    pub const SECOND_ORDER_CORRECTIONS: usize = 2;
    /// Steps are summed as a geometric series only if they are this parallel (cos²), at a ratio this steady.
    pub const PARALLEL: f64 = 0.999;
    pub const STEADY: f64 = 0.01;
    /// Below these ratios the steps converge fast enough, and above them the sum is unreliable.
    pub const EXTRAPOLATED_RATIOS: std::ops::Range<f64> = 0.3..0.97;
}

pub(super) mod model {
    /// A size whose reciprocal is still safe to use.
    pub const UNDERFLOW: f64 = 1e-280;
    /// A row, or the objective, whose slope is within this many rounding errors does not depend on the variables.
    pub const FLAT_ROW: f64 = 4.0;
    pub const FLAT_OBJECTIVE: f64 = 8.0;
    /// A row that no variable affects holds if it is broken by no more than this many rounding errors.
    pub const CONSTANT_ROW: f64 = 1e3;
    /// A row whose slope is this share of its slack cannot be reached in a step.
    pub const UNREACHABLE: f64 = 1e-30;
    /// Distances from a row that are rounding: some tens of ulps, and a few.
    pub const ON_ROW: f64 = 1e-14;
    pub const EXACTLY_ON_ROW: f64 = 1e-15;
    /// What rounding leaves of a gradient that the active rows balance.
    pub const BALANCED: f64 = 3e-14;
    /// Inconsistent rows are asked for this share of their violation instead, down to the least share.
    pub const RELAXATION: f64 = 0.15;
    pub const LEAST_SHARE: f64 = 0.03;
    /// With a pivot below this share of the slope, Newton's step would be too long to trust.
    pub const LEAST_PIVOT: f64 = 1e-7;
    /// The shift that makes the Hessian definite starts above rounding, and grows fast while it is small.
    pub const LEAST_SHIFT: f64 = 1e-14;
    pub const SMALL_SHIFT: f64 = 1e-3;
    pub const SHIFT_GROWTH: [f64; 2] = [30.0, 4.0];
    pub const MOST_SHIFTS: usize = 30;
    /// A shifted Hessian must be definite by this share of the shift, and not barely.
    pub const SHIFTED_PIVOT: f64 = 0.25;
    /// The curvature added across active rows, as a multiple of the Hessian's own: enough to outweigh it.
    pub const STIFFNESS: f64 = 100.0;
}

pub(super) mod qp {
    /// A row is broken by more than this share of the step, or it is only rounding.
    pub const BROKEN: f64 = 1e-15;
    /// A row depends on the active ones if its free part, squared, is below this share of the whole.
    pub const DEPENDENT: f64 = 1e-23;
    /// By how much a dependent row may disagree with those it depends on.
    pub const INEQUALITY_MISMATCH: f64 = 1e-12;
    pub const EQUALITY_MISMATCH: f64 = 1e-10;
    /// While the point is off the equalities, they may also disagree by this share of the violation.
    pub const MISMATCH_SHARE: f64 = 0.1;
    /// A multiplier's rate of change below this share of the largest is rounding.
    pub const ZERO_DUAL: f64 = 1e-12;

    /// A row seldom enters twice, so this many entries mean that the method is cycling.
    pub fn most_additions(rows: usize) -> usize {
        10 + 4 * rows
    }
}

pub(super) mod primal_dual {
    /// From this many variables on, it is tried before the dual method.
    pub const LARGE: usize = 32;
    /// Each row that is no bound costs a solve in every guess, so with fewer variables a row it saves nothing.
    pub const VARIABLES_PER_ROW: usize = 4;
    /// It mostly ends within ten guesses, and otherwise cycles.
    pub const GUESSES: usize = 30;
    /// A row is broken by more than this share of the step, and an active one is met within this distance.
    pub const BROKEN: f64 = 1e-14;
    pub const MET: f64 = 1e-11;
    /// Keeps dependent rows solvable, and changes others by little enough for one more pass to mend.
    pub const REGULARISED: f64 = 1e-11;
}

pub(super) mod structured {
    /// Up to this size, or with one entry in this many filled, a factorisation is quicker than conjugate gradients.
    pub const ALWAYS_DENSE: usize = 20;
    pub const FILLED: usize = 4;
    /// Conjugate gradients stop when the squared error has fallen by this, or after this many steps: Newton's
    /// method mends an inexact step.
    pub const REDUCTION: f64 = 1e-22;
    pub const MOST_STEPS: usize = 300;
    /// Rows are scaled to about 1, and a column that only the low rank fills still needs a scale.
    pub const LEAST_DIAGONAL: f64 = 1e-4;
}

pub(super) mod nelder_mead {
    /// How far the vertices are spread at each start; a negative one is mirrored.
    pub const SIZES: [f64; 5] = [1.0, -0.1, 0.01, -1e-3, 1e-4];
    /// The vertices have collapsed at this share of their first spread, or when they are neighbouring floats.
    pub const COLLAPSED: f64 = 1e-14;
    pub const TWO_ULPS: f64 = 4e-16;
}

pub(super) mod pole {
    /// Where the cost is probed, as shares of a variable's scale. Any three in a row may show a pole, since a
    /// steep slope can hide it from afar.
    pub const DISTANCES: [f64; 4] = [1e-3, 1e-6, 1e-9, 1e-12];
    /// The first gain must be more than rounding.
    pub const REAL_GAIN: f64 = 1e-9;
    /// The weakest pole, a logarithm, gains the same at each step. These allow for the last step being cut short.
    pub const UNDIMINISHED: f64 = 0.9;
    pub const STILL_FALLING: f64 = 0.3;
}

pub(super) mod simplex {
    /// An unknown this near its range is in it: less than any constraint of a game may be broken by.
    pub const FEASIBLE: f64 = 5e-13;
    /// What many pivots may leave of a violation that is truly zero.
    pub const ROUNDING: f64 = 1e-10;
    /// A slope this small beside the largest is rounding, and the move that it belongs to a tie.
    pub const LEVEL: f64 = 1e-12;
    /// A smaller pivot would spoil the dictionary, and an entry below the second is what cancellation left.
    pub const SMALLEST_PIVOT: f64 = 1e-10;
    pub const CANCELLED: f64 = 1e-15;
    /// More steps in a row that go nowhere may be a cycle.
    pub const LEVEL_STEPS: usize = 200;
    /// A variable that ends this much smaller than it began has lost digits, and a second programme restores them.
    pub const SHRUNK: f64 = 1e-2;

    /// The method seldom takes more than twice as many steps as there are unknowns.
    pub fn most_steps(unknowns: usize) -> usize {
        LEVEL_STEPS + 10 * unknowns
    }
}
