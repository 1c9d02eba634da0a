//! The work on one box, in the order in which it is done: propagate, enclose, expand, fit multipliers, bound.

use super::branching::Branching;
use super::propagation::{Propagator, Sums};
use crate::certify::problem::enclosure::Enclosure;
use crate::certify::problem::function::Defined;
use crate::certify::problem::node::Id;
use crate::certify::problem::{Constraint, Problem, stated};
use crate::certify::relax::lagrangian::{Cut, Expansion, Lagrangian};
use crate::interval::Interval;

/// Working memory for one problem. The `rows` that its steps take are the problem's constraints, which a search may
/// have narrowed for this box.
pub(in crate::certify) struct Bounder<'a> {
    problem: &'a Problem,
    /// The whole region after its first shrinking, against which widths are compared.
    first: Vec<Interval>,
    sums: Sums,
    pub propagator: Propagator,
    pub lagrangian: Lagrangian,
    /// The formulas over the box, and at its centre.
    pub whole: Enclosure<'a>,
    pub here: Enclosure<'a>,
    pub centre: Vec<f64>,
    /// The box less its centre.
    pub steps: Vec<Interval>,
    pub has_values_at_centre: bool,
}

/// Whether the mean-value theorem holds for `node` between the centre and any point of the box that has a value.
fn is_expandable(whole: &Enclosure, here: &Enclosure, node: Id) -> bool {
    whole.defined[node] != Defined::Unknown && here.sure_range(node).is_some()
}

impl<'a> Bounder<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            first: Vec::new(),
            sums: Sums::default(),
            propagator: Propagator::default(),
            lagrangian: Lagrangian::default(),
            whole: Enclosure::new(problem),
            here: Enclosure::new(problem),
            centre: Vec::new(),
            steps: Vec::new(),
            has_values_at_centre: false,
        }
    }

    /// Encloses the formulas and their gradients; `None` if one has no value in the box.
    pub fn enclose(&mut self, region: &[Interval]) -> Option<()> {
        if self.first.is_empty() {
            self.first = region.to_vec();
        }
        self.whole.over(region)?;
        self.whole.differentiate();
        Some(())
    }

    /// Picks the centre of the box, and evaluates the formulas there.
    pub fn expand(&mut self, region: &[Interval]) {
        self.centre = self.centre(region);
        let steps = region.iter().zip(&self.centre);
        self.steps.clear();
        self.steps
            .extend(steps.map(|(&range, &centre)| range - Interval::point(centre)));
        self.has_values_at_centre = self.here.at(&self.centre).is_some();
    }

    pub fn fit(&mut self, rows: &[Constraint], cuts: &[Cut]) {
        let expansion = Expansion {
            values: &self.here,
            slopes: &self.whole,
            centre: &self.centre,
            steps: &self.steps,
            rows,
            cuts,
        };
        let usable =
            |node| self.has_values_at_centre && is_expandable(&self.whole, &self.here, node);
        self.lagrangian.fit(self.problem, expansion, usable);
    }

    /// Where the linear programme puts the lowest cost.
    pub fn solution(&self) -> Vec<f64> {
        let steps = self.centre.iter().zip(&self.lagrangian.programme.solution);
        steps.map(|(centre, step)| centre + step).collect()
    }

    /// The value of `node` at that place, to first order.
    pub fn at_solution(&self, node: Id) -> Option<f64> {
        let steps = &self.lagrangian.programme.solution;
        let rise: f64 = self
            .whole
            .gradient(node)
            .map(|(k, slope)| slope.middle() * steps[k])
            .sum();
        let value = self.here.sure_range(node)?;
        Some(value.middle() + rise)
    }

    pub fn branching<'b>(&'b self, rows: &[Constraint], region: &'b [Interval]) -> Branching<'b> {
        let mut branching = Branching::new(region, &self.first);
        let counted = self
            .lagrangian
            .weights
            .iter()
            .copied()
            .filter(|&(node, _)| node != self.problem.cost);
        branching.add_errors(
            self.problem,
            &self.whole,
            counted.chain([(self.problem.cost, 1.0)]),
        );
        for row in stated(rows) {
            let is_undecided = !self.whole.ranges[row.node].is_within(row.allowed);
            let seems_broken = || {
                self.at_solution(row.node)
                    .is_none_or(|value| !row.allowed.contains(value))
            };
            if self.whole.defined[row.node] != Defined::Everywhere
                || (is_undecided && seems_broken())
            {
                branching.add_errors(self.problem, &self.whole, [(row.node, 1.0)].into_iter());
            }
        }
        if !self.problem.wholes.is_empty() {
            branching.add_fractions(&self.problem.wholes, &self.solution());
        }
        branching
    }

    /// Shrinks the box by the mean-value forms of the Lagrangian, the rows and the cuts, and bounds its cost from below.
    /// `None` if it holds no feasible point that costs less than `cutoff`.
    pub fn bound(
        &mut self,
        rows: &[Constraint],
        cuts: &[Cut],
        region: &mut [Interval],
        cutoff: f64,
    ) -> Option<f64> {
        let lagrangian = &self.lagrangian;
        let mut form = MeanValueForm {
            sums: &mut self.sums,
            centre: &self.centre,
            steps: &self.steps,
            region,
        };
        let limit = if lagrangian.has_cost { cutoff } else { 0.0 };
        let slopes = lagrangian.gradient.iter().copied().enumerate();
        let lowest = form
            .shrink(lagrangian.at_centre, slopes, Interval::at_most(limit))?
            .low;
        for row in stated(rows).filter(|row| !self.problem.is_affine[row.node]) {
            if self.has_values_at_centre && is_expandable(&self.whole, &self.here, row.node) {
                form.shrink(
                    self.here.ranges[row.node],
                    self.whole.gradient(row.node),
                    row.allowed,
                )?;
            }
        }
        for cut in cuts {
            form.shrink(
                cut.at_centre,
                cut.slopes.iter().copied(),
                Interval::at_most(0.0),
            )?;
        }
        Some(if lagrangian.has_cost {
            lowest
        } else {
            f64::NEG_INFINITY
        })
    }

    /// Where moving a variable one way raises no cost and breaks no constraint, only that face of the box matters.
    pub fn flatten_where_monotone(&self, region: &mut [Interval]) {
        let mut may_move = vec![[true; 2]; region.len()];
        let cost = (self.problem.cost, true, false);
        let limits = stated(&self.problem.constraints).map(|row| {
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
