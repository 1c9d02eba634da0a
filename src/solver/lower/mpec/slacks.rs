//! How near each complementarity is to each of its cases.

use super::branch::Activity;
use crate::formula::Scratch;
use crate::solver::compiled::{Compiled, Point};
use crate::solver::tolerances::active_set::{ACTIVE, LEANS_TO_BOUND};

/// The room below and above an unknown, and its formula's value, each as a share of its scale.
#[derive(Clone, Copy)]
pub(crate) struct Slacks {
    pub below: f64,
    pub above: f64,
    pub formula: f64,
    pub unknown_scale: f64,
    pub formula_scale: f64,
}

impl Slacks {
    /// Each complementarity's at `point`, where the MPEC's tape was last differentiated in `scratch`.
    pub fn all(compiled: &Compiled, scratch: &Scratch, point: &Point) -> Vec<Self> {
        let mpec = &compiled.mpec;
        let unknowns = mpec.unknowns(point);
        let bounds = mpec.bounds(&compiled.leader.space, scratch, &unknowns);
        let scales: Vec<f64> = bounds
            .iter()
            .zip(&unknowns)
            .map(|(bounds, at)| at.abs().max(bounds.unit))
            .collect();
        let slacks = |index: usize| {
            let output = mpec.first_complementarity_output + index;
            let at = unknowns[mpec.first_complementarity() + index];
            let range = bounds[mpec.first_complementarity() + index];
            let value = mpec.tape.value(scratch, output);
            let slopes = mpec.tape.gradient(scratch, output);
            let changes = slopes
                .iter()
                .zip(&scales)
                .map(|(slope, scale)| (slope * scale).abs());
            let formula_scale = changes
                .fold(value.abs().max(f64::MIN_POSITIVE), f64::max)
                .min(f64::MAX);
            let unknown_scale = range.scale(at).max(f64::MIN_POSITIVE);
            Self {
                below: (at - range.low) / unknown_scale,
                above: (range.high - at) / unknown_scale,
                formula: value / formula_scale,
                unknown_scale,
                formula_scale,
            }
        };
        (0..mpec.complementarities.len()).map(slacks).collect()
    }

    /// The nearest case.
    pub fn activity(self) -> Activity {
        if self.below <= self.formula + LEANS_TO_BOUND {
            Activity::Low
        } else if self.above <= LEANS_TO_BOUND - self.formula {
            Activity::High
        } else {
            Activity::Inside
        }
    }

    /// At the optimum of a branch that holds it to `activity`: the case that it also meets there, if the multipliers
    /// show that the objective falls in that one by more than `floor`.
    ///
    /// `multiplier` is that of the formula's row, and `slope` the Lagrangian's in the unknown. If no complementarity
    /// has such a case, the point is strongly stationary (Scheel and Scholtes, 2000).
    pub fn pivot(
        self,
        activity: Activity,
        multiplier: f64,
        slope: f64,
        floor: f64,
    ) -> Option<Activity> {
        let gain_as_formula_rises = multiplier * self.formula_scale;
        let gain_as_unknown_rises = -slope * self.unknown_scale;
        let is_formula_zero = self.formula.abs() <= ACTIVE;
        match activity {
            Activity::Inside if self.below <= ACTIVE && gain_as_formula_rises > floor => {
                Some(Activity::Low)
            }
            Activity::Inside if self.above <= ACTIVE && -gain_as_formula_rises > floor => {
                Some(Activity::High)
            }
            Activity::Low if is_formula_zero && gain_as_unknown_rises > floor => {
                Some(Activity::Inside)
            }
            Activity::High if is_formula_zero && -gain_as_unknown_rises > floor => {
                Some(Activity::Inside)
            }
            _ => None,
        }
    }
}
