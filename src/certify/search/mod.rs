//! Interval branch and bound (Moore–Skelboe): min f(y) subject to g(y) ≤ 0, h(y) = 0, with y in a box.
//!
//! Each step takes the open box with the lowest bound, shrinks it by propagation, bounds it by the better of the
//! natural enclosure and the Lagrangian's mean-value form, tries a point of it, and cuts what is left in two.

pub(super) mod branching;
pub(super) mod incumbent;
pub(super) mod propagation;

use crate::certify::problem::Problem;
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::problem::node::Id;
use crate::certify::relax::lagrangian::{Expansion, Lagrangian};
use crate::interval::Interval;
use branching::{Branching, cut};
use incumbent::Incumbent;
use propagation::{Propagator, Sums};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A box of a larger problem counts once more against the budget for each this many entries in its gradients.
const ENTRIES_PER_BOX: usize = 400;
/// Updating an entry of the simplex tableau is about this many times cheaper than enclosing one of a gradient.
const PIVOTS_PER_ENTRY: usize = 32;
/// Repairing a candidate costs several boxes' work, so after the first few boxes only one in this many does.
const REPAIR_EVERY: usize = 8;
/// A range that the bounds have shrunk to this share of itself is bounded again before it is cut.
const SHRUNK: f64 = 0.5;
/// Whatever the budget, a search stops when its open boxes fill this much memory.
const MOST_BYTES: usize = 200_000_000;

struct Open {
    bound: f64,
    /// Among equal bounds the latest goes first, which dives towards a move to try.
    serial: usize,
    region: Vec<Interval>,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .total_cmp(&self.bound)
            .then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Open {}

pub(in crate::certify) struct Search<'a> {
    problem: &'a Problem,
    open: BinaryHeap<Open>,
    /// The lowest bound of the boxes that were too small to cut.
    stuck: f64,
    serial: usize,
    examined: usize,
    /// The whole region after its first shrinking, against which widths are compared.
    first: Vec<Interval>,
    propagator: Propagator,
    sums: Sums,
    lagrangian: Lagrangian,
    whole: Enclosure<'a>,
    here: Enclosure<'a>,
    /// What the steps have cost, in boxes.
    pub spent: usize,
}

impl<'a> Search<'a> {
    /// `bound` is known to hold all over the problem's region.
    pub fn new(problem: &'a Problem, bound: f64) -> Self {
        Self {
            problem,
            open: BinaryHeap::from([Open {
                bound,
                serial: 0,
                region: problem.region(),
            }]),
            stuck: f64::INFINITY,
            serial: 0,
            examined: 0,
            first: Vec::new(),
            propagator: Propagator::default(),
            sums: Sums::default(),
            lagrangian: Lagrangian::default(),
            whole: Enclosure::new(problem),
            here: Enclosure::new(problem),
            spent: 0,
        }
    }

    /// No feasible move costs less than both this and the cutoff.
    pub fn bound(&self) -> f64 {
        self.open
            .peek()
            .map_or(self.stuck, |next| next.bound.min(self.stuck))
    }

    /// The boxes not yet examined, each with its bound.
    pub fn waiting(&self) -> impl Iterator<Item = (f64, &[Interval])> {
        self.open.iter().map(|open| (open.bound, &open.region[..]))
    }

    pub fn can_go_on(&self, cutoff: f64) -> bool {
        let bytes = self.open.len()
            * (size_of::<Open>() + self.problem.dimension() * size_of::<Interval>());
        bytes < MOST_BYTES && self.open.peek().is_some_and(|next| next.bound < cutoff)
    }

    /// Examines one box, and shows `seen` that box and what is left of it.
    pub fn step(
        &mut self,
        incumbent: &mut Incumbent,
        seen: impl FnOnce(&[Interval], Option<&[Interval]>),
    ) {
        let Some(Open {
            bound,
            region: before,
            ..
        }) = self.open.pop()
        else {
            return;
        };
        let mut region = before.clone();
        self.lagrangian.programme.work = 0;
        let result = self.examine(&mut region, incumbent);
        self.examined += 1;
        self.spent += 1
            + (self.problem.size() + self.lagrangian.programme.work / PIVOTS_PER_ENTRY)
                / ENTRIES_PER_BOX;
        seen(&before, result.map(|_| &region[..]));
        let Some((new_bound, choice)) = result else {
            return;
        };
        let bound = bound.max(new_bound);
        let Some((variable, width)) = choice else {
            return self.stuck = self.stuck.min(bound);
        };
        let range = region[variable];
        if let Some(value) = cut(range).filter(|_| range.width() >= SHRUNK * width) {
            let mut halves = [
                Interval::new(range.low, value),
                Interval::new(value, range.high),
            ];
            // The half that is pushed last is examined first, so it is the downhill one.
            if self.lagrangian.gradient[variable].middle() > 0.0 {
                halves.reverse();
            }
            let mut other = region.clone();
            other[variable] = halves[0];
            region[variable] = halves[1];
            self.push(bound, other);
        }
        self.push(bound, region);
    }

    fn push(&mut self, bound: f64, region: Vec<Interval>) {
        self.serial += 1;
        self.open.push(Open {
            bound,
            serial: self.serial,
            region,
        });
    }

    /// Shrinks the box. Gives its bound, and the variable to cut with the width it had; `None` if it is ruled out.
    fn examine(
        &mut self,
        region: &mut [Interval],
        incumbent: &mut Incumbent,
    ) -> Option<(f64, Option<(usize, f64)>)> {
        let problem = self.problem;
        let natural = self.propagator.shrink(problem, region, incumbent.cutoff)?;
        if self.first.is_empty() {
            self.first = region.to_vec();
        }
        self.whole.over(region)?;
        self.whole.differentiate();
        self.flatten_where_monotone(region);

        let centre = self.centre(region);
        let steps: Vec<Interval> = region
            .iter()
            .zip(&centre)
            .map(|(&range, &c)| range - Interval::point(c))
            .collect();
        let has_values = self.here.at(&centre).is_some();
        let whole = &self.whole;
        let here = &self.here;
        let usable = |node: Id| {
            has_values && whole.defined[node] != Defined::Unknown && here.sure_range(node).is_some()
        };
        self.lagrangian.fit(
            problem,
            Expansion {
                values: here,
                slopes: whole,
                centre: &centre,
                steps: &steps,
            },
            usable,
        );
        let lagrangian = &self.lagrangian;

        let may_repair = self.examined < REPAIR_EVERY || self.examined.is_multiple_of(REPAIR_EVERY);
        if has_values && here.ranges[problem.cost].high < incumbent.cutoff {
            incumbent.consider(&centre, false);
        }
        if may_repair {
            let solution: Vec<f64> = centre
                .iter()
                .zip(&lagrangian.programme.solution)
                .map(|(c, step)| c + step)
                .collect();
            incumbent.consider(&solution, true);
        }

        let choice = Branching {
            problem,
            region,
            first: &self.first,
            whole,
            here,
            lagrangian,
        }
        .variable();
        let choice = choice.map(|variable| (variable, region[variable].width()));
        let mut form = MeanValueForm {
            sums: &mut self.sums,
            centre: &centre,
            steps: &steps,
            region,
        };
        let limit = if lagrangian.has_cost {
            incumbent.cutoff
        } else {
            0.0
        };
        let slopes = lagrangian.gradient.iter().copied().enumerate();
        let lowest = form
            .shrink(lagrangian.at_centre, slopes, Interval::at_most(limit))?
            .low;
        for row in problem
            .stated()
            .filter(|row| !problem.is_affine[row.node] && usable(row.node))
        {
            form.shrink(here.ranges[row.node], whole.gradient(row.node), row.allowed)?;
        }
        let bound = if lagrangian.has_cost {
            natural.max(lowest)
        } else {
            natural
        };
        (bound < incumbent.cutoff).then_some((bound, choice))
    }

    /// Where moving a variable one way raises no cost and breaks no constraint, only that face of the box matters.
    fn flatten_where_monotone(&self, region: &mut [Interval]) {
        let mut may_move = vec![[true; 2]; region.len()];
        let cost = (self.problem.cost, true, false);
        let limits = self.problem.stated().map(|row| {
            let range = self.whole.ranges[row.node];
            (
                row.node,
                range.high > row.allowed.high,
                range.low < row.allowed.low,
            )
        });
        for (node, must_not_rise, must_not_fall) in limits.chain([cost]) {
            let is_harmless = |change: Interval| {
                self.whole.defined[node] == Defined::Everywhere
                    && (!must_not_rise || change.high <= 0.0)
                    && (!must_not_fall || change.low >= 0.0)
            };
            for (variable, slope) in self.whole.gradient(node) {
                may_move[variable][0] &= is_harmless(-slope);
                may_move[variable][1] &= is_harmless(slope);
            }
        }
        for (range, [down, up]) in region.iter_mut().zip(may_move) {
            if down && range.low.is_finite() {
                range.high = range.low;
            } else if up && range.high.is_finite() {
                range.low = range.high;
            }
        }
    }

    /// The middle, or the end from which a slope that is unbounded one way can only raise the cost.
    fn centre(&self, region: &[Interval]) -> Vec<f64> {
        let mut centre: Vec<f64> = region.iter().map(|range| range.middle()).collect();
        for (variable, slope) in self.whole.gradient(self.problem.cost) {
            let end = match (slope.low.is_finite(), slope.high.is_finite()) {
                (true, false) => region[variable].low,
                (false, true) => region[variable].high,
                _ => continue,
            };
            if end.is_finite() {
                centre[variable] = end;
            }
        }
        centre
    }
}

/// A formula over a box lies in its value at the centre plus its slopes times the steps.
struct MeanValueForm<'a> {
    sums: &'a mut Sums,
    centre: &'a [f64],
    steps: &'a [Interval],
    region: &'a mut [Interval],
}

impl MeanValueForm<'_> {
    /// Shrinks the box to where the formula may be `allowed`, and gives the formula's range.
    fn shrink(
        &mut self,
        at_centre: Interval,
        slopes: impl Iterator<Item = (usize, Interval)>,
        allowed: Interval,
    ) -> Option<Interval> {
        let slopes: Vec<(usize, Interval)> = slopes.collect();
        let range = self.sums.add_up(
            at_centre,
            slopes
                .iter()
                .map(|&(variable, slope)| slope * self.steps[variable]),
        );
        for (place, change) in self.sums.narrowed(range.meet(allowed)?) {
            let (variable, slope) = slopes[place];
            let step = self.steps[variable].solving(slope, change)?;
            self.region[variable] =
                self.region[variable].meet(step + Interval::point(self.centre[variable]))?;
        }
        Some(range)
    }
}
