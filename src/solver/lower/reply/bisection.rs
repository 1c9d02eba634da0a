//! The descent of one variable under a sum of many kinks, such as a newsvendor's scenarios: bisection on the slope.

use super::local::{LocalSearch, Reply};
use crate::solver::budgets::reply::{BISECTIONS, FIRST_STRIDE};
use crate::solver::tolerances::REAL_CHANGE;

/// The cost at one move, or the constraint that it breaks.
#[derive(Clone, Copy)]
struct Tangent {
    at: f64,
    value: f64,
    slope: f64,
    is_of_cost: bool,
}

impl LocalSearch<'_> {
    fn tangent(&mut self, at: f64) -> Tangent {
        let tape = &self.follower.exact;
        let scratch = &mut self.buffers.exact;
        self.buffers.evaluations.followers += 1;
        tape.evaluate(scratch, &[at]);
        tape.differentiate(scratch);
        let broken =
            (1..=self.follower.equalities.len()).find(|&row| tape.value(scratch, row) > 0.0);
        let row = broken.unwrap_or(0);
        Tangent {
            at,
            value: tape.value(scratch, row),
            slope: tape.gradient(scratch, row)[0],
            is_of_cost: broken.is_none(),
        }
    }

    /// The local optimum that `start` leads to.
    pub(super) fn bisect(&mut self, start: f64) -> Reply {
        let bounds = self.follower.extents[0].bounds();
        // The cost falls from `near` towards `far`, and no longer falls at `far`.
        let mut near = self.tangent(bounds.clamp(start));
        let mut far: Option<Tangent> = None;
        let way = -near.slope.signum();
        let mut stride = FIRST_STRIDE * bounds.scale(near.at);
        for step in 0..BISECTIONS {
            let at = match far {
                None => bounds.clamp(near.at + way * stride),
                // Where the two tangents meet is the kink, once only one is left between them.
                Some(far) if step % 2 == 0 && near.is_of_cost && far.is_of_cost => {
                    let meeting = near.at
                        + (far.value - near.value - far.slope * (far.at - near.at))
                            / (near.slope - far.slope);
                    meeting.max(near.at.min(far.at)).min(near.at.max(far.at))
                }
                Some(far) => near.at.midpoint(far.at),
            };
            let is_halving = far.is_none() || step % 2 == 1;
            if near.slope == 0.0
                || at.is_nan()
                || (is_halving && (at == near.at || far.is_some_and(|it| it.at == at)))
            {
                break;
            }
            let here = self.tangent(at);
            let expected = near.value + near.slope * (at - near.at);
            let is_kink = !is_halving
                && here.is_of_cost
                && near.is_of_cost
                && far.is_some_and(|it| it.is_of_cost)
                && (here.value - expected).abs() <= REAL_CHANGE * expected.abs();
            if is_kink {
                return self.assess(vec![at]);
            }
            match here.slope * way < 0.0 {
                true => near = here,
                false => far = Some(here),
            }
            stride *= 2.0;
        }
        let end = far.filter(|far| far.is_of_cost && (!near.is_of_cost || far.value < near.value));
        self.assess(vec![end.unwrap_or(near).at])
    }
}
