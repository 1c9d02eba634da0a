//! Interval branch and bound (Moore–Skelboe): min f(y) subject to g(y) ≤ 0, h(y) = 0, with y in a box.
//!
//! Each step takes the open box with the lowest bound, shrinks it by propagation, bounds it by the better of the
//! natural enclosure and the Lagrangian's mean-value form, tries a point of it, and cuts what is left in two.

pub(super) mod bounder;
pub(super) mod branching;
pub(super) mod incumbent;
pub(super) mod propagation;
pub(super) mod queue;

use crate::certify::problem::Problem;
use crate::interval::Interval;
use bounder::Bounder;
use branching::Split;
use incumbent::Incumbent;
use queue::Queue;

/// A box of a larger problem counts once more against the budget for each this many entries in its gradients.
const ENTRIES_PER_BOX: usize = 400;
/// Updating an entry of the simplex tableau is about this many times cheaper than enclosing one of a gradient.
pub(super) const PIVOTS_PER_ENTRY: usize = 32;
/// Repairing a candidate costs several boxes' work, so after the first few boxes only one in this many does.
const REPAIR_EVERY: usize = 8;

pub(super) struct BoxSearch<'a> {
    problem: &'a Problem,
    pub queue: Queue<Vec<Interval>>,
    bounder: Bounder<'a>,
    examined: usize,
    /// What the steps have cost, in boxes.
    pub spent: usize,
}

impl<'a> BoxSearch<'a> {
    /// `bound` is known to hold all over the problem's region.
    pub fn new(problem: &'a Problem, bound: f64) -> Self {
        let mut queue = Queue::new(problem.dimension() * size_of::<Interval>());
        queue.push(bound, problem.region());
        Self {
            problem,
            queue,
            bounder: Bounder::new(problem),
            examined: 0,
            spent: 0,
        }
    }

    /// Examines one box, and shows `seen` that box and what is left of it.
    pub fn step(
        &mut self,
        incumbent: &mut Incumbent,
        seen: impl FnOnce(&[Interval], Option<&[Interval]>),
    ) {
        let Some((inherited, before)) = self.queue.pop() else {
            return;
        };
        let mut region = before.clone();
        self.bounder.lagrangian.programme.work = 0;
        let result = self.examine(&mut region, incumbent);
        self.examined += 1;
        let entries =
            self.problem.size() + self.bounder.lagrangian.programme.work / PIVOTS_PER_ENTRY;
        self.spent += 1 + entries / ENTRIES_PER_BOX;
        seen(&before, result.map(|_| &region[..]));
        let Some((own, split)) = result else {
            return;
        };
        let bound = inherited.max(own);
        let Some(split) = split else {
            return self.queue.set_aside(bound, region);
        };
        if let Some(other) = split.halve(&mut region, &self.bounder.lagrangian.gradient) {
            self.queue.push(bound, other);
        }
        self.queue.push(bound, region);
    }

    /// Shrinks the box. Gives its bound and where to cut it; `None` if it is ruled out.
    fn examine(
        &mut self,
        region: &mut [Interval],
        incumbent: &mut Incumbent,
    ) -> Option<(f64, Option<Split>)> {
        let problem = self.problem;
        let rows = &problem.constraints;
        let bounder = &mut self.bounder;
        let natural = bounder
            .propagator
            .shrink(problem, rows, region, incumbent.cutoff)?;
        bounder.enclose(region)?;
        bounder.flatten_where_monotone(region);
        bounder.expand(region);
        bounder.fit(rows, &[]);
        if bounder.has_values_at_centre && bounder.here.ranges[problem.cost].high < incumbent.cutoff
        {
            incumbent.consider(&bounder.centre, false);
        }
        if self.examined < REPAIR_EVERY || self.examined.is_multiple_of(REPAIR_EVERY) {
            incumbent.consider(&bounder.solution(), true);
        }
        let split = bounder.branching(rows, region).split(|_| true);
        let bound = natural.max(bounder.bound(rows, &[], region, incumbent.cutoff)?);
        (bound < incumbent.cutoff).then_some((bound, split))
    }
}
