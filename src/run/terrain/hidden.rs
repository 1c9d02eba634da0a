//! On the leader's slice, the variables that are not drawn move to meet the leader's own constraints. Held fast, they
//! would turn ground infeasible on which particles with other hidden values stand.

use super::slice::Slice;
use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game};

/// Each round may bring one more variable to its bound, and a curved constraint takes a few.
const MOST_ROUNDS: usize = 24;
/// A constraint is met within this many times its rounding error.
const ROUNDINGS: f64 = 16.0;

pub(super) struct HiddenVariables {
    tape: Tape,
    scratch: Scratch,
    equalities: Vec<bool>,
    hidden: Vec<(usize, Extent)>,
}

impl HiddenVariables {
    /// `None` unless some constraint names a hidden variable, and no follower's.
    pub fn new(game: &Game, slice: &Slice) -> Option<Self> {
        let hidden: Vec<_> = slice
            .hidden
            .iter()
            .map(|&(v, _)| (v, game.variables()[v].extent))
            .collect();
        let bearing = game.leader().conditions.iter().filter(|condition| {
            let named = game.graph().variables_in(&[condition.expr]);
            named.iter().all(|v| game.leader().variables.contains(v))
                && hidden.iter().any(|(v, _)| named.contains(v))
        });
        let (formulas, equalities): (Vec<_>, Vec<_>) =
            bearing.map(|c| (c.expr, c.equality)).unzip();
        let tape = || {
            Tape::new(
                game.graph(),
                &formulas,
                hidden.iter().map(|(variable, _)| *variable),
            )
        };
        let tape = (!formulas.is_empty()).then(tape)?;
        Some(Self {
            tape,
            scratch: Scratch::default(),
            equalities,
            hidden,
        })
    }

    /// Cyclic projections (Kaczmarz's method): for each broken constraint in turn, x ← x − g W∇g / (∇gᵀW∇g), where W
    /// holds the squared widths of the hidden variables' windows.
    pub fn project(&mut self, point: &mut [f64]) {
        let Self {
            tape,
            scratch,
            equalities,
            hidden,
        } = self;
        tape.bind(scratch, point);
        let mut values: Vec<f64> = hidden
            .iter()
            .map(|(variable, _)| point[*variable])
            .collect();
        for _ in 0..MOST_ROUNDS {
            let mut has_moved = false;
            for (condition, &is_equality) in equalities.iter().enumerate() {
                tape.evaluate(scratch, &values);
                tape.differentiate(scratch);
                let excess = tape.value(scratch, condition);
                if (if is_equality { excess.abs() } else { excess })
                    <= ROUNDINGS * tape.noise(scratch, condition)
                {
                    continue;
                }
                let slopes = tape.gradient(scratch, condition);
                // In shares of each window, and not through a bound.
                let heading = |((slope, value), (_, extent)): ((&f64, &f64), &(usize, Extent))| {
                    let is_stuck = *value
                        == if slope * excess > 0.0 {
                            extent.low
                        } else {
                            extent.high
                        };
                    if is_stuck {
                        0.0
                    } else {
                        slope * extent.width().powi(2)
                    }
                };
                let headings: Vec<f64> = slopes
                    .iter()
                    .zip(&values)
                    .zip(&*hidden)
                    .map(heading)
                    .collect();
                let length = excess
                    / headings
                        .iter()
                        .zip(slopes)
                        .map(|(heading, slope)| heading * slope)
                        .sum::<f64>();
                if !length.is_finite() {
                    return;
                }
                for ((value, heading), (_, extent)) in values.iter_mut().zip(headings).zip(&*hidden)
                {
                    *value = extent.clamp(*value - length * heading);
                }
                has_moved = true;
            }
            if !has_moved {
                break;
            }
        }
        hidden
            .iter()
            .zip(values)
            .for_each(|((variable, _), value)| point[*variable] = value);
    }
}
