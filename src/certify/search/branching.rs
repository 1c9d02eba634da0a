//! Where to cut a box. No choice made here can make a proof false, only slow.

use crate::certify::problem::Problem;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::problem::node::Id;
use crate::certify::relax::lagrangian::Lagrangian;
use crate::interval::Interval;

/// A little off the middle, where round numbers put optima and kinks that both halves would then have to settle.
const CUT: f64 = 0.48;
/// A slope that varies by less than this share of itself is constant but for rounding.
const CONSTANT_SLOPE: f64 = 1e-12;
/// The part that a range's relative width plays beside the bounds' errors, so that no variable is passed over for ever.
const FAIRNESS: f64 = 0.05;
/// Each cut of an infinite range lies this many times as far out as the last.
const OUTWARD: f64 = 4.0;

/// A value strictly inside `range`, if there is one.
pub(in crate::certify) fn cut(range: Interval) -> Option<f64> {
    let value = match (range.low.is_finite(), range.high.is_finite()) {
        (true, true) => (1.0 - CUT) * range.low + CUT * range.high,
        (true, false) => range.low + OUTWARD * range.low.abs().max(1.0),
        (false, true) => range.high - OUTWARD * range.high.abs().max(1.0),
        (false, false) => 0.0,
    };
    (range.low < value && value < range.high).then_some(value)
}

/// How much of `first` is left in `range`, from 0 to 1.
fn share_left(range: Interval, first: Interval) -> f64 {
    if range.width().is_infinite() {
        1.0 / (1.0 + range.middle().abs().ln_1p())
    } else if first.width().is_infinite() {
        range.width() / (range.width() + range.magnitude().max(1.0))
    } else {
        range.width() / first.width()
    }
}

/// What the branching rule looks at.
pub(in crate::certify) struct Branching<'a> {
    pub problem: &'a Problem,
    pub region: &'a [Interval],
    /// The first box of the search.
    pub first: &'a [Interval],
    pub whole: &'a Enclosure<'a>,
    pub here: &'a Enclosure<'a>,
    pub lagrangian: &'a Lagrangian,
}

impl Branching<'_> {
    /// The variable that adds most to the error of the linear bounds: of the Lagrangian, and of each constraint
    /// that the linear programme's solution seems to break. `None` if no range can be cut.
    pub fn variable(&self) -> Option<usize> {
        let mut scores = vec![0.0; self.region.len()];
        let counted = self
            .lagrangian
            .weights
            .iter()
            .copied()
            .filter(|&(node, _)| node != self.problem.cost);
        self.add_errors(&mut scores, counted.chain([(self.problem.cost, 1.0)]));
        for constraint in self.problem.stated() {
            let node = constraint.node;
            let step = &self.lagrangian.programme.solution;
            let rise: f64 = self
                .whole
                .gradient(node)
                .map(|(k, slope)| slope.middle() * step[k])
                .sum();
            let is_undecided = !self.whole.ranges[node].is_within(constraint.allowed);
            let seems_broken = self
                .here
                .sure_range(node)
                .is_none_or(|v| !constraint.allowed.contains(v.middle() + rise));
            if self.whole.defined[node] != Defined::Everywhere || (is_undecided && seems_broken) {
                self.add_errors(&mut scores, [(node, 1.0)].into_iter());
            }
        }
        let open = (0..self.region.len()).filter(|&k| cut(self.region[k]).is_some());
        let left = |k: usize| share_left(self.region[k], self.first[k]);
        let widest = open.clone().map(left).fold(f64::MIN_POSITIVE, f64::max);
        let score = |k: usize| scores[k] + FAIRNESS * left(k) / widest;
        open.max_by(|&a, &b| score(a).total_cmp(&score(b)))
    }

    /// Shares out one point among the variables, by how far each makes the slopes of a weighted sum vary.
    fn add_errors(&self, scores: &mut [f64], weights: impl Iterator<Item = (Id, f64)>) {
        let mut errors = vec![0.0; scores.len()];
        let mut is_bounded = true;
        for (node, weight) in weights.filter(|&(node, _)| !self.problem.is_affine[node]) {
            is_bounded &= self.whole.defined[node] != Defined::Unknown;
            for (k, slope) in self
                .whole
                .gradient(node)
                .filter(|&(k, _)| cut(self.region[k]).is_some())
            {
                if !slope.is_finite() || slope.width() > CONSTANT_SLOPE * slope.magnitude() {
                    errors[k] += weight.abs() * slope.width() * self.region[k].width();
                }
            }
        }
        if !is_bounded || !errors.iter().sum::<f64>().is_finite() {
            for (k, error) in errors
                .iter_mut()
                .enumerate()
                .filter(|(_, error)| **error != 0.0)
            {
                *error = share_left(self.region[k], self.first[k]);
            }
        }
        let total: f64 = errors.iter().sum();
        if total > 0.0 {
            scores
                .iter_mut()
                .zip(errors)
                .for_each(|(score, error)| *score += error / total);
        }
    }
}
