//! Branch and bound on the relaxation, the cell with the lowest bound first.
//!
//! A cell is divided by the first-order rule that its linear programme's solution breaks most. If it breaks none, that
//! solution looks like an equilibrium: the scout goes there, and the box is cut in two.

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
/// The scout's visits may cost this share of the search's own work. It is larger where a follower may have lesser
/// optima, since the replies that it brings are what rules them out.
const VISITING: f64 = 0.15;
const VISITING_DOUBTFUL: f64 = 0.5;

struct Open {
    cell: Cell,
    /// From the last visit to this cell or to one that held it.
    replies: Option<Rc<[f64]>>,
}

enum Division {
    ByCase(Choice),
    ByRange(Split),
    None,
}

/// What is known of a cell that is not ruled out.
struct Finding {
    bound: f64,
    division: Division,
    /// Where the linear programme puts the lowest cost.
    solution: Vec<f64>,
}

pub(super) struct Search<'a> {
    relaxation: &'a Relaxation,
    queue: Queue<Open>,
    bounder: Bounder<'a>,
    better_moves: Vec<BetterMove<'a>>,
    /// In entries, less what the parts count for themselves.
    work: usize,
    /// In boxes.
    visiting: f64,
}

impl<'a> Search<'a> {
    pub fn new(relaxation: &'a Relaxation) -> Self {
        let problem = &relaxation.problem;
        let cell = Cell {
            region: problem.region(),
            rows: problem.constraints.clone(),
        };
        let mut queue = Queue::new(
            cell.region.len() * size_of::<Interval>() + cell.rows.len() * size_of::<Constraint>(),
        );
        queue.push(
            f64::NEG_INFINITY,
            Open {
                cell,
                replies: None,
            },
        );
        Self {
            relaxation,
            queue,
            bounder: Bounder::new(problem),
            better_moves: relaxation.doubtful.iter().map(BetterMove::new).collect(),
            work: 0,
            visiting: 0.0,
        }
    }

    /// The bound when the search has closed, is near enough, or has spent `budget` boxes.
    pub fn run(mut self, budget: usize, scout: &mut dyn Scout) -> f64 {
        loop {
            let cutoff = scout
                .best()
                .map_or(f64::INFINITY, |best| best.cost - best.resolution);
            let bound = self.queue.bound().min(cutoff);
            let spent = (self.own_boxes() + self.visiting) as usize;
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

    fn step(&mut self, cutoff: f64, scout: &mut dyn Scout) {
        let Some((inherited, mut open)) = self.queue.pop() else {
            return;
        };
        self.work += ENTRIES_PER_CELL;
        let Some(finding) = self.examine(&mut open, cutoff) else {
            return;
        };
        let share = if self.better_moves.is_empty() {
            VISITING
        } else {
            VISITING_DOUBTFUL
        };
        if !matches!(finding.division, Division::ByCase(_))
            && self.visiting <= share * self.own_boxes()
        {
            let visit = scout.visit(&finding.solution[..self.relaxation.game_variables]);
            self.visiting += visit.boxes;
            open.replies = Some(visit.replies.into());
        }
        let bound = inherited.max(finding.bound);
        let cell = &mut open.cell;
        let other = match finding.division {
            Division::ByCase(choice) => choice.divide(cell),
            Division::ByRange(split) => split
                .halve(&mut cell.region, &self.bounder.lagrangian.gradient)
                .map(|region| Cell {
                    region,
                    rows: cell.rows.clone(),
                }),
            Division::None => return self.queue.set_aside(bound, open),
        };
        if let Some(cell) = other {
            self.queue.push(
                bound,
                Open {
                    cell,
                    replies: open.replies.clone(),
                },
            );
        }
        self.queue.push(bound, open);
    }

    /// Shrinks the cell by its constraints and its rules in turn, and gives its natural bound; `None` if it is empty.
    fn propagate(&mut self, cell: &mut Cell, cutoff: f64) -> Option<f64> {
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
                is_changed |= follower.deduce(cell, &self.bounder)?;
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
        let division = match choices.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, choice)) => Division::ByCase(choice),
            None => self
                .split(cell, &cuts, &uncompared)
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
        })
    }

    /// The range to cut. Beside the bounds' errors count those of the cuts that seem broken, the widths of the
    /// `uncompared` followers' variables, and the infinite ranges along which the Lagrangian falls.
    fn split(&self, cell: &Cell, cuts: &[Cut], uncompared: &[&[usize]]) -> Option<Split> {
        let Bounder {
            lagrangian, steps, ..
        } = &self.bounder;
        let mut branching = self.bounder.branching(&cell.rows, &cell.region);
        for cut in cuts {
            let rises = cut
                .slopes
                .iter()
                .map(|&(k, slope)| slope.middle() * lagrangian.programme.solution[k]);
            if cut.at_centre.middle() + rises.sum::<f64>() > 0.0 {
                branching.add_slopes(cut.slopes.iter().copied());
            }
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
