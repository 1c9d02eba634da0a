//! Branch and bound on the relaxation, the cell with the lowest bound first.
//!
//! A cell is divided by the first-order rule that its linear programme's solution breaks most. If it breaks none, or
//! the box is too wide for the linear bound to mean much, the scout may go there, and the box is cut in two.

use super::better_move::{BetterMove, Comparison};
use super::conditions::{Cell, Choice};
use super::relaxation::Relaxation;
use super::{Scout, is_settled};
use crate::certify::problem::Constraint;
use crate::certify::relax::lagrangian::Cut;
use crate::certify::search::PIVOTS_PER_ENTRY;
use crate::certify::search::bounder::Bounder;
use crate::certify::search::branching::Split;
use crate::certify::search::queue::Queue;
use crate::interval::Interval;
use std::rc::Rc;

/// Work is counted in entries of a gradient or a sum passed over. So many take as long as a follower's box.
const ENTRIES_PER_BOX: f64 = 400.0;
/// What any cell costs, and the passes over the formulas that bounding it takes beside propagation.
const ENTRIES_PER_CELL: usize = 100;
const PASSES_PER_BOUND: usize = 4;
/// Each case that is deduced can narrow the box and so decide another.
const MOST_DEDUCTIONS: usize = 4;
/// The scout's visits may cost this share of the search's own work.
const VISITING: f64 = 0.15;
/// Where the error of a cell's bound is below the first share of its gap, cutting it gains little. Above the second, no
/// case would close the gap.
const ACCURATE: f64 = 0.25;
const MOSTLY_ERROR: f64 = 1.0;
/// A solution that lies on a cut has not been refuted by it, so it must be past it by this share of the box.
const CLEARLY_BROKEN: f64 = 0.05;

#[derive(Clone)]
pub(super) struct Open {
    pub cell: Cell,
    /// From the last visit to this cell or to one that held it.
    pub replies: Option<Rc<[f64]>>,
}

#[derive(Clone, Copy)]
pub(super) enum Division {
    ByCase(Choice),
    ByRange(Split),

    None,
}

/// What is known of a cell that is not ruled out.
#[derive(Clone)]
pub(super) struct Finding {
    pub bound: f64,
    pub division: Division,
    /// Where the linear programme puts the lowest cost.
    pub solution: Vec<f64>,
    /// Whether a follower's other move already beats that solution.
    is_refuted: bool,
    /// The error of the cost's linear bound, as a share of the gap that is left to the cutoff.
    error: f64,
    /// How far the cost may be from its bound in the cell.
    pub looseness: f64,
}

pub(super) struct CellSearch<'a> {
    relaxation: &'a Relaxation,
    queue: Queue<Open>,
    bounder: Bounder<'a>,
    better_moves: Vec<BetterMove<'a>>,
    /// In entries, less what the parts count for themselves.
    work: usize,
    /// In boxes.
    visiting: f64,
    /// The best so far.
    bound: f64,
}

impl<'a> CellSearch<'a> {
    /// With no cell yet.
    pub fn new(relaxation: &'a Relaxation) -> Self {
        let problem = &relaxation.problem;
        let queue = Queue::new(
            problem.dimension() * size_of::<Interval>()
                + problem.constraints.len() * size_of::<Constraint>(),
        );
        Self {
            relaxation,
            queue,
            bounder: Bounder::new(problem),
            better_moves: relaxation.doubtful.iter().map(BetterMove::new).collect(),
            work: 0,
            visiting: 0.0,
            bound: f64::NEG_INFINITY,
        }
    }

    /// The cell that holds every equilibrium.
    pub fn root(&self) -> Open {
        let problem = &self.relaxation.problem;
        let cell = Cell {
            region: problem.region(),
            rows: problem.constraints.clone(),
        };
        Open {
            cell,
            replies: None,
        }
    }

    pub fn add(&mut self, open: Open) {
        self.queue.push(f64::NEG_INFINITY, open);
    }

    /// In boxes.
    pub fn spent(&self) -> usize {
        (self.own_boxes() + self.visiting) as usize
    }

    /// Takes in a bound that was found in another way.
    pub fn raise(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
    }

    /// The range of the formula in `row` over the cell that was last inspected.
    pub fn range_of(&self, row: &Constraint) -> Interval {
        self.bounder.propagator.range(row.node)
    }

    /// The bound when the search has closed, is near enough, or has spent `budget` boxes.
    /// It can go on from there with a larger budget.
    pub fn run(&mut self, budget: usize, scout: &mut dyn Scout) -> f64 {
        loop {
            let cutoff = scout
                .best()
                .map_or(f64::INFINITY, |best| best.cost - best.resolution);
            self.raise(self.queue.bound().min(cutoff));
            let bound = self.bound;
            let spent = self.spent();
            let goes_on = scout.goes_on(spent);
            scout.bounded(
                bound,
                &mut self.queue.below(cutoff).map(|open| &open.cell.region[..]),
            );
            if !goes_on
                || spent >= budget
                || !self.queue.can_go_on(cutoff)
                || is_settled(scout, bound, spent)
            {
                return bound;
            }
            self.step(cutoff, scout);
        }
    }

    /// What the search has spent beside the visits.
    fn own_boxes(&self) -> f64 {
        let of_tests = self
            .better_moves
            .iter()
            .map(|test| test.passes * test.follower.problem.size());
        let of_propagation = self.bounder.propagator.rounds * self.relaxation.problem.size();
        (self.work + of_propagation + of_tests.sum::<usize>()) as f64 / ENTRIES_PER_BOX
    }

    /// Visits are rationed, but for a cell that only fresh replies can rule out: cutting it would make two such cells.
    fn is_worth_a_visit(&self, finding: &Finding) -> bool {
        let is_doubtful = !self.better_moves.is_empty();
        let is_open = matches!(finding.division, Division::ByRange(_) | Division::None)
            && !finding.is_refuted;
        is_open
            && (self.visiting <= VISITING * self.own_boxes()
                || (is_doubtful && finding.error < ACCURATE))
    }

    fn step(&mut self, cutoff: f64, scout: &mut dyn Scout) {
        let Some((inherited, mut open)) = self.queue.pop() else {
            return;
        };
        let Some(finding) = self.inspect(&mut open, cutoff, scout) else {
            return;
        };
        let bound = inherited.max(finding.bound);
        if matches!(finding.division, Division::None) {
            return self.queue.set_aside(bound, open);
        }
        if let Some(other) = self.divide(&mut open, finding.division) {
            self.queue.push(bound, other);
        }
        self.queue.push(bound, open);
    }

    /// Shrinks and bounds a cell, with a visit if it is worth one; `None` if it is ruled out.
    pub fn inspect(
        &mut self,
        open: &mut Open,
        cutoff: f64,
        scout: &mut dyn Scout,
    ) -> Option<Finding> {
        self.work += ENTRIES_PER_CELL;
        let finding = self.examine(open, cutoff)?;
        if !self.is_worth_a_visit(&finding) {
            return Some(finding);
        }
        let visit = scout.visit(&finding.solution[..self.relaxation.game_variables]);
        self.visiting += visit.boxes;
        open.replies = Some(visit.replies.into());
        if self.better_moves.is_empty() {
            return Some(finding);
        }
        // The new replies may shrink the cell, or rule it out.
        let again = self.examine(open, cutoff)?;
        Some(Finding {
            bound: finding.bound.max(again.bound),
            ..again
        })
    }

    /// Leaves one side of `division` in `open`, and gives the other if there is one.
    pub fn divide(&self, open: &mut Open, division: Division) -> Option<Open> {
        let cell = &mut open.cell;
        let cell = match division {
            Division::ByCase(choice) => choice.divide(cell)?,
            Division::ByRange(split) => Cell {
                region: split.halve(&mut cell.region, &self.bounder.lagrangian.gradient)?,
                rows: cell.rows.clone(),
            },
            Division::None => return None,
        };
        Some(Open {
            cell,
            replies: open.replies.clone(),
        })
    }

    /// Shrinks the cell by its constraints and its rules in turn, and gives its natural bound; `None` if it is empty.
    pub fn propagate(&mut self, cell: &mut Cell, cutoff: f64) -> Option<f64> {
        let Relaxation {
            problem,
            conditions,
            ..
        } = self.relaxation;
        let mut natural = f64::NEG_INFINITY;
        for _ in 0..MOST_DEDUCTIONS {
            natural =
                self.bounder
                    .propagator
                    .shrink(problem, &cell.rows, &mut cell.region, cutoff)?;
            if conditions
                .iter()
                .any(|follower| !follower.jumping.is_empty())
            {
                self.bounder.whole.over(&cell.region)?;
            }
            let mut is_changed = false;
            for follower in conditions {
                is_changed |= follower.deduce(problem, cell, &self.bounder);
            }
            if !is_changed {
                break;
            }
        }
        Some(natural)
    }

    /// Shrinks the cell; `None` if it is ruled out.
    fn examine(&mut self, Open { cell, replies }: &mut Open, cutoff: f64) -> Option<Finding> {
        let natural = self.propagate(cell, cutoff)?;
        self.bounder.enclose(&cell.region)?;
        self.bounder.expand(&cell.region);
        let mut cuts = Vec::new();
        let mut uncompared = Vec::new();
        for test in &mut self.better_moves {
            let comparison = replies
                .as_ref()
                .map(|replies| test.compare(&cell.region, &self.bounder.centre, replies));
            match comparison {
                Some(Comparison::RulesOut) => return None,
                Some(Comparison::Cut(cut)) => cuts.push(cut),
                Some(Comparison::Nothing) | None => uncompared.push(&test.follower.variables[..]),
            }
        }
        self.bounder.fit(&cell.rows, &cuts);
        self.work += PASSES_PER_BOUND * self.relaxation.problem.size()
            + self.bounder.lagrangian.programme.work / PIVOTS_PER_ENTRY;
        let solution = self.bounder.solution();
        let choices = self
            .relaxation
            .conditions
            .iter()
            .filter_map(|follower| follower.choice(cell, &self.bounder, &solution));
        let choice = choices.max_by(|a, b| a.0.total_cmp(&b.0));
        let error = self.error(cutoff);
        let broken: Vec<&Cut> = cuts.iter().filter(|cut| self.seems_broken(cut)).collect();
        let division = match choice.filter(|_| error <= MOSTLY_ERROR || error.is_infinite()) {
            Some((_, choice)) => Division::ByCase(choice),
            None => self
                .split(cell, &broken, &uncompared)
                .map_or(Division::None, Division::ByRange),
        };
        let bound = natural.max(
            self.bounder
                .bound(&cell.rows, &cuts, &mut cell.region, cutoff)?,
        );

        (bound < cutoff).then_some(Finding {
            bound,
            division,
            solution,
            is_refuted: !broken.is_empty(),
            error,
            looseness: self.looseness(),
        })
    }

    fn looseness(&self) -> f64 {
        let Bounder {
            lagrangian, steps, ..
        } = &self.bounder;
        let slopes = lagrangian.gradient.iter().zip(steps);
        let errors = slopes
            .filter(|(_, step)| step.is_finite())
            .map(|(slope, step)| slope.width() * step.width() / 4.0);
        let error: f64 = errors.sum();
        let error = if lagrangian.has_cost && !error.is_nan() {
            error
        } else {
            f64::INFINITY
        };
        error.min(self.bounder.whole.ranges[self.relaxation.problem.cost].width())
    }

    /// The error of the cost's linear bound as a share of its gap to `cutoff`; infinite if there is no such bound.
    fn error(&self, cutoff: f64) -> f64 {
        let Bounder {
            whole,
            lagrangian,
            steps,
            ..
        } = &self.bounder;
        let cost = self.relaxation.problem.cost;
        let errors = whole
            .gradient(cost)
            .map(|(k, slope)| (slope - Interval::point(slope.middle())) * steps[k]);
        let error: f64 = errors.map(Interval::magnitude).sum();
        let linear = self
            .bounder
            .at_solution(cost)
            .filter(|_| lagrangian.has_cost && error.is_finite());
        linear.map_or(f64::INFINITY, |linear| {
            error / (cutoff - linear).max(f64::MIN_POSITIVE.sqrt())
        })
    }

    /// Whether the linear programme's solution meets `cut` only by the slopes' widths.
    fn seems_broken(&self, cut: &Cut) -> bool {
        let steps = &self.bounder.lagrangian.programme.solution;
        let rises = cut
            .slopes
            .iter()
            .map(|&(k, slope)| slope.middle() * steps[k]);
        let reach: f64 = cut
            .slopes
            .iter()
            .map(|&(k, slope)| slope.middle().abs() * self.bounder.steps[k].width())
            .sum();
        cut.at_centre.middle() + rises.sum::<f64>() > CLEARLY_BROKEN * reach
    }

    /// The range to cut. Beside the bounds' errors count those of the cuts that seem broken, the widths of the
    /// `uncompared` followers' variables, and the infinite ranges along which the Lagrangian falls.
    fn split(&self, cell: &Cell, broken: &[&Cut], uncompared: &[&[usize]]) -> Option<Split> {
        let Bounder {
            lagrangian, steps, ..
        } = &self.bounder;
        let mut branching = self.bounder.branching(&cell.rows, &cell.region);
        for cut in broken {
            branching.add_slopes(cut.slopes.iter().copied());
        }
        for variables in uncompared {
            branching.add_slopes(variables.iter().map(|&k| (k, Interval::ALL)));
        }
        branching.add_slopes(
            lagrangian
                .falling_without_end(steps)
                .map(|k| (k, Interval::ALL)),
        );
        branching.split(|variable| variable < self.relaxation.game_variables)
    }
}
