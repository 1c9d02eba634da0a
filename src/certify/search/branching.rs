//! Where to cut a box. No choice made here can make a proof false, only slow.

use crate::certify::problem::Problem;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::problem::node::Id;

use crate::interval::Interval;

/// A little off the middle, where round numbers put optima and kinks that both halves would then have to settle.
const CUT: f64 = 0.48;
/// A slope that varies by less than this share of itself is constant but for rounding.
const CONSTANT_SLOPE: f64 = 1e-12;
/// The part that a range's relative width plays beside the bounds' errors, so that no variable is passed over for ever.
const FAIRNESS: f64 = 0.05;
/// Each cut of an infinite range lies this many times as far out as the last.
const OUTWARD: f64 = 4.0;
/// A range that the bounds have shrunk to this share of itself is bounded again before it is cut.
const SHRUNK: f64 = 0.5;

/// A linear programme's solution this near to a whole number is one, but for rounding.
const FRACTIONAL: f64 = 1e-7;

/// A value strictly inside `range`, if there is one.
fn cut(range: Interval) -> Option<f64> {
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

/// The variable to cut.
#[derive(Clone, Copy)]
pub(in crate::certify) struct Split {
    variable: usize,
    /// Of its range when it was chosen.
    width: f64,
}

impl Split {
    /// Leaves in `region` the half that is downhill by `gradient`, and gives the other. `None` if the range has shrunk
    /// so much that the box is better bounded again first.
    pub fn halve(self, region: &mut [Interval], gradient: &[Interval]) -> Option<Vec<Interval>> {
        let range = region[self.variable];
        let value = cut(range).filter(|_| range.width() >= SHRUNK * self.width)?;
        let mut halves = [
            Interval::new(range.low, value),
            Interval::new(value, range.high),
        ];
        if gradient[self.variable].middle() > 0.0 {
            halves.reverse();
        }
        let mut other = region.to_vec();
        other[self.variable] = halves[0];
        region[self.variable] = halves[1];
        Some(other)
    }
}

/// A vote on the variable to cut. Each linear bound that matters shares out one point, by what each variable adds to
/// its error: the width of the slope times the width of the range.
pub(in crate::certify) struct Branching<'a> {
    region: &'a [Interval],
    /// The first box of the search.
    first: &'a [Interval],
    scores: Vec<f64>,
}

impl<'a> Branching<'a> {
    pub fn new(region: &'a [Interval], first: &'a [Interval]) -> Self {
        Self {
            region,
            first,
            scores: vec![0.0; region.len()],
        }
    }

    /// The winner, where those that `deserve_a_turn` also score for being wide. `None` if no range can be cut.
    pub fn split(&self, deserve_a_turn: impl Fn(usize) -> bool) -> Option<Split> {
        let open = (0..self.region.len()).filter(|&k| cut(self.region[k]).is_some());
        let left = |k: usize| {
            if deserve_a_turn(k) {
                self.share_left(k)
            } else {
                0.0
            }
        };
        let widest = open.clone().map(left).fold(f64::MIN_POSITIVE, f64::max);
        let score = |k: usize| self.scores[k] + FAIRNESS * left(k) / widest;
        let variable = open.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        Some(Split {
            variable,
            width: self.region[variable].width(),
        })
    }

    fn share_left(&self, variable: usize) -> f64 {
        share_left(self.region[variable], self.first[variable])
    }

    /// The vote of a weighted sum of nodes.
    pub fn add_errors(
        &mut self,
        problem: &Problem,
        whole: &Enclosure,
        weights: impl Iterator<Item = (Id, f64)>,
    ) {
        let mut errors = vec![0.0; self.scores.len()];
        let mut is_bounded = true;
        for (node, weight) in weights.filter(|&(node, _)| !problem.is_affine[node]) {
            is_bounded &= whole.defined[node] != Defined::Unknown;
            for (k, slope) in whole.gradient(node) {
                errors[k] += self.error(k, slope, weight);
            }
        }
        self.share_out(errors, is_bounded);
    }

    /// The vote of the `wholes`, for the one whose value in `solution` is furthest from a whole number.
    pub fn add_fractions(&mut self, wholes: &[usize], solution: &[f64]) {
        let fraction = |k: usize| (solution[k] - solution[k].round()).abs();
        let open = wholes.iter().filter(|&&k| cut(self.region[k]).is_some());
        let furthest = open.max_by(|&&a, &&b| fraction(a).total_cmp(&fraction(b)));
        if let Some(&variable) = furthest.filter(|&&k| fraction(k) > FRACTIONAL) {
            self.scores[variable] += 1.0;
        }
    }

    /// The vote of one formula with these `slopes`.
    pub fn add_slopes(&mut self, slopes: impl Iterator<Item = (usize, Interval)>) {
        let mut errors = vec![0.0; self.scores.len()];
        for (k, slope) in slopes {
            errors[k] += self.error(k, slope, 1.0);
        }
        self.share_out(errors, true);
    }

    fn error(&self, variable: usize, slope: Interval, weight: f64) -> f64 {
        let varies = !slope.is_finite() || slope.width() > CONSTANT_SLOPE * slope.magnitude();
        let range = self.region[variable];
        if varies && cut(range).is_some() {
            weight.abs() * slope.width() * range.width()
        } else {
            0.0
        }
    }

    /// Where the errors have no bound, the variables that cause them share by their widths.
    fn share_out(&mut self, mut errors: Vec<f64>, is_bounded: bool) {
        if !is_bounded || !errors.iter().sum::<f64>().is_finite() {
            for (k, error) in errors
                .iter_mut()
                .enumerate()
                .filter(|(_, error)| **error != 0.0)
            {
                *error = self.share_left(k);
            }
        }
        let total: f64 = errors.iter().sum();
        if total > 0.0 {
            for (score, error) in self.scores.iter_mut().zip(errors) {
                *score += error / total;
            }
        }
    }
}
