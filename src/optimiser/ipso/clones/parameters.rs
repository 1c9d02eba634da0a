//! The constants of cloning, each with its reason. Lengths are shares of a variable's span.
//!
//! They were set on turned and shifted landscapes of 6 and 10 variables, and none is sensitive to a factor of 1.5.

/// The shares of the mutations, in the order of `Mutation::OF_CLONES`, while none is succeeding.
/// Learned steps need whole generations, and a redrawn variable hits seldom.
pub(super) const PRIOR_SHARES: [f64; 5] = [10.0, 5.0, 0.5, 0.3, 0.3];
/// Blends get this share until one has found a ridge, or this many have not.
pub(super) const SCOUTING_SHARE: f64 = 6.0;
pub(super) const SCOUTING_BLENDS: usize = 90;
/// The rate of success that any mutation is granted, so that none dies out.
pub(super) const LEAST_RATE: f64 = 0.01;
/// Failures that every record starts with, so that one lucky clone does not take the whole share.
pub(super) const PRIOR_TRIALS: f64 = 5.0;
/// Records fade over some thirty iterations, as the best mutation changes in the course of a search.
pub(super) const FADING: f64 = 0.97;
/// A learned clone steps from the mean of CMA-ES and not from gbest, so beating gbest counts for more;
/// and a generation that only beats its own run counts for a little.
pub(super) const LEARNED_SUCCESS: f64 = 3.0;
pub(super) const GENERATION_SUCCESS: f64 = 0.5;

/// How often one variable is redrawn, which reaches any basin, rather than stepped.
pub(super) const REDRAWN: f64 = 0.75;
/// A step in one or two variables is log-uniform between these: from the next small hill to the next large one.
pub(super) const STEPS: [f64; 2] = [0.015, 0.3];
/// A blend keeps clear of both its ends, where a ridge could not show.
pub(super) const BLEND: [f64; 2] = [0.1, 0.9];
/// A ridge must stand this many gains that count above both ends, or the followers' errors would pass for one.
pub(super) const RIDGE_HEIGHT: f64 = 300.0;
/// The usual factors of differential evolution.
pub(super) const DIFFERENCE: [f64; 2] = [0.5, 1.0];

/// A magnitude is sought this many powers of ten to either side of the unit, with about four draws to each.
pub(super) const DECADES: f64 = 18.0;
pub(super) const MAGNITUDE_DRAWS: usize = 150;
/// The share of the clones that seek it. The others go on with the variables that are not in doubt.
pub(super) const MAGNITUDE_SHARE: f64 = 0.6;

/// The first run of CMA-ES starts with the longest of these steps, which see the trend through any ripples.
pub(super) const STEPS_FROM_BEST: [f64; 2] = [0.02, 0.2];
/// One that starts at the trend's bottom must stay in the basin that it is given.
pub(super) const STEPS_FROM_TREND: [f64; 2] = [0.005, 0.01];
/// Generations, as multiples of the tutorial's: larger ones follow a sharp ridge, and smaller ones try a basin sooner.
pub(super) const GENERATION_FROM_BEST: f64 = 1.25;
pub(super) const GENERATION_FROM_TREND: f64 = 1.0;
/// One that has converged, and is moved to a better cell, needs at least these steps to get going.
pub(super) const REVIVED_STEP: f64 = 0.003;
/// One new run in this many starts at gbest although there is a trend, which may mislead.
pub(super) const RUNS_PER_RETURN: usize = 3;

/// A run is given up when gbest leads it by this many of a generation's spreads.
pub(super) const OUTRUN: f64 = 3.0;

// The rest of CMA-ES's constants hold only on a budget.

/// A swarm that is going to gather has done so after this many iterations.
pub(super) const SWARMING_ITERATIONS: usize = 40;
/// A run goes on for this share of a gain that counts, unless that is lost in this share of the cost.
pub(super) const THOROUGH_GAIN: f64 = 1e-10;
pub(super) const ROUNDING: f64 = 1e-13;
/// A large generation sees the trend under the hills, and trails gbest for long on its way down.
pub(super) const THOROUGH_OUTRUN: f64 = 10.0;
/// Every other run has long steps, and a generation this much larger than the last such run's, up to so many times.
pub(super) const LARGE_STEP: f64 = 0.2;
pub(super) const GENERATION_GROWTH: f64 = 4.0;
pub(super) const MOST_LARGE_RUNS: i32 = 2;

/// With more variables, a covariance would cost more than the evaluations that it saves.
pub(super) const MOST_LEARNED: usize = 100;
