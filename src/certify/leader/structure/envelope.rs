//! A step function below the cost of using each amount of a resource, for one part or for several together.

use crate::interval::Interval;

/// Any amount in `range` costs at least `cost`, unless a lower step holds it too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    pub range: Interval,
    pub cost: f64,
}

/// An amount that no step holds cannot be used.
#[derive(Clone, Debug)]
pub(super) struct Envelope(pub Vec<Step>);

/// a + b, rounded down.
pub(super) fn sum_below(a: f64, b: f64) -> f64 {
    match a.max(b) {
        f64::INFINITY => f64::INFINITY,
        _ => (a + b).next_down(),
    }
}

impl Envelope {
    /// Of no part at all.
    pub fn nothing() -> Self {
        Self(vec![Step {
            range: Interval::ZERO,
            cost: 0.0,
        }])
    }

    /// The lower envelope of `steps`, in order of their amounts, and merged down to `most`.
    pub fn of(mut steps: Vec<Step>, most: usize) -> Self {
        // A step with no width would have no gap between its ends to claim.
        let ends = |step: &Step| [step.range.low, step.range.high.next_up()];
        let mut cuts: Vec<f64> = steps.iter().flat_map(ends).map(|end| end + 0.0).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        steps.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
        // The cheapest step claims each gap between two cuts. `next` leads on to the first gap that is unclaimed.
        let mut costs = vec![f64::INFINITY; cuts.len()];
        let mut next: Vec<usize> = (0..=cuts.len()).collect();
        for step in &steps {
            let [mut gap, end] = ends(step).map(|end| cuts.partition_point(|cut| *cut < end));
            while gap < end {
                if next[gap] == gap {
                    costs[gap] = step.cost;
                }
                let after = next[gap].max(gap + 1);
                next[gap] = after.max(end);
                gap = after;
            }
        }
        let mut lowest: Vec<Step> = Vec::new();
        for (ends, &cost) in cuts
            .windows(2)
            .zip(&costs)
            .filter(|(_, cost)| **cost < f64::INFINITY)
        {
            match lowest.last_mut() {
                Some(last) if last.cost == cost && last.range.high == ends[0] => {
                    last.range.high = ends[1]
                }
                _ => lowest.push(Step {
                    range: Interval::new(ends[0], ends[1]),
                    cost,
                }),
            }
        }
        Self(coarsened(lowest, most))
    }

    pub fn least(&self) -> f64 {
        self.0
            .iter()
            .map(|step| step.cost)
            .fold(f64::INFINITY, f64::min)
    }

    /// Of both together, without the steps that `matters` turns down.
    pub fn plus(&self, other: &Self, most: usize, matters: impl Fn(&Step) -> bool) -> Self {
        let sum = |a: &Step, b: &Step| Step {
            range: a.range + b.range,
            cost: sum_below(a.cost, b.cost),
        };
        let sums = self
            .0
            .iter()
            .flat_map(|a| other.0.iter().map(move |b| sum(a, b)));
        Self::of(sums.filter(matters).collect(), most)
    }

    /// Every amount that it holds.
    pub fn hull(&self) -> Option<Interval> {
        Some(self.0.first()?.range.hull(self.0.last()?.range))
    }
}

/// Merges neighbours, the narrowest pairs first, until few enough are left.
fn coarsened(mut steps: Vec<Step>, most: usize) -> Vec<Step> {
    while steps.len() > most {
        let span = |a: &Step, b: &Step| b.range.high - a.range.low;
        let mut spans: Vec<f64> = steps
            .windows(2)
            .map(|pair| span(&pair[0], &pair[1]))
            .collect();
        let excess = (steps.len() - most).min(spans.len() / 2);
        let widest = *spans.select_nth_unstable_by(excess, f64::total_cmp).1;
        steps.dedup_by(|later, earlier| {
            let is_merged = span(earlier, later) <= widest;
            if is_merged {
                *earlier = Step {
                    range: earlier.range.hull(later.range),
                    cost: earlier.cost.min(later.cost),
                };
            }
            is_merged
        });
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn an_envelope_lies_below_each_of_its_steps(drawn in prop::collection::vec((0..4000, 0..30, -50..50), 1..500)) {
            let step = |&(from, width, cost): &(i32, i32, i32)| Step { range: Interval::new(from.into(), (from + width).into()), cost: cost.into() };
            let steps: Vec<Step> = drawn.iter().map(step).collect();
            let envelope = Envelope::of(steps.clone(), 100);
            prop_assert!(envelope.0.len() <= 100);
            for Step { range, cost } in steps {
                for amount in [range.low, range.middle(), range.high] {
                    prop_assert!(envelope.0.iter().any(|it| it.range.contains(amount) && it.cost <= cost));
                }
            }
        }
    }
}
