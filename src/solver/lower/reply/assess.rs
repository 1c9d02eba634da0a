//! One move of a follower: is it feasible, what does it cost, and what difference in cost counts?
//!
//! With D the variables' scales, and the rounding r of `criteria`:
//!
//! ```text
//! a constraint g holds if   g ≤ r(g)   or   g ≤ ON_CONSTRAINT · |D∇g|
//! costs tie within          TIE_ROUNDING_ERRORS · noise + TINY_MOVE · |D∇f|,   up to the largest rounding
//! ```
//!
//! Both are what the local solver's last step could change, and so far stricter than the verdict.

use super::local::{LocalSearch, Reply};
use super::steepness::Steepness;
use crate::numeric::Score;
use crate::solver::criteria::{ROUNDING_ERRORS, SmallMoves, largest_rounding};
use crate::solver::tolerances::reply::*;

impl LocalSearch<'_> {
    /// Scores a move where it is, or on the jump that it stands for.
    pub fn assess(&mut self, mut at: Vec<f64>) -> Reply {
        if let Some(mut stairs) = self.stairs() {
            stairs.snap(&mut at);
        }
        let follower = self.follower;
        let tape = &follower.exact;
        self.buffers.evaluations.followers += 1;
        tape.evaluate(&mut self.buffers.exact, &at);
        tape.differentiate(&mut self.buffers.exact);
        let violation = (1..=follower.equalities.len()).map(|row| self.violation(row, &at));
        let violation = violation.sum::<f64>() + 0.0;

        let scratch = &mut self.buffers.exact;
        let cost = tape.value(scratch, 0);
        let slope = Steepness::new(follower, tape.gradient(scratch, 0), &at).steepest();
        // Beside a pole the slope says nothing of the solver's error.
        let of_last_step = if slope < POLE_SLOPE {
            TINY_MOVE * slope
        } else {
            0.0
        };
        let noise = tape.noise(scratch, 0);
        let mut tie = TIE_ROUNDING_ERRORS * noise + of_last_step;
        // The scale costs a pass over the tape, and matters only to a tie that is large beside the cost.
        if tie > largest_rounding(cost, 0.0) {
            tape.sway(scratch, |slot, value| {
                SmallMoves(&follower.game).of(slot, value)
            });
            tie = tie.min(largest_rounding(cost, tape.gentle_change(scratch, 0)));
        }
        Reply {
            at,
            score: Score::new(violation, cost),
            tie,
            slope,
            duals: Vec::new(),
            is_unbounded: false,
        }
    }

    /// By how much `at`, where the tape was last differentiated, breaks the condition in `row`; 0 if it holds.
    fn violation(&self, row: usize, at: &[f64]) -> f64 {
        let tape = &self.follower.exact;
        let scratch = &self.buffers.exact;
        let value = tape.value(scratch, row);
        if !value.is_finite() {
            return f64::INFINITY;
        }
        let excess = if self.follower.equalities[row - 1] {
            value.abs()
        } else {
            value
        };
        if excess <= ROUNDING_ERRORS * tape.noise(scratch, row) {
            return 0.0;
        }
        // The way back may be blocked by a bound, and a whole number has no short way at all.
        let reach = |(axis, slope): (usize, &f64)| {
            let bounds = self.follower.bounds[axis];
            let is_blocked = if slope * value > 0.0 {
                at[axis] <= bounds.low
            } else {
                at[axis] >= bounds.high
            };
            match self.follower.wholes.binary_search(&axis) {
                Ok(_) => 0.0,
                Err(_) if is_blocked => BLOCKED * (slope * bounds.scale(at[axis])).abs(),
                Err(_) => (slope * bounds.scale(at[axis])).abs(),
            }
        };
        let reaches = tape.gradient(scratch, row).iter().enumerate().map(reach);
        let reach = reaches.fold(0.0, f64::max).min(STEEPEST_ROW);
        if excess > ON_CONSTRAINT * reach {
            excess
        } else {
            0.0
        }
    }
}
