//! How the leader's bound closed in, for drawing.

use crate::certify::BestKnown;
use crate::game::Game;
use crate::interval::Interval;
use crate::solver::budgets::proof::LEADER as USUAL;
use serde::{Deserialize, Serialize};

/// Each step is this many times as far into the search as the last, which keeps about fifty.
const SPACING: f64 = 1.15;
/// A gap that ten times the boxes have shrunk to this share is closing.
const CLOSING: f64 = 0.5;
/// The open boxes of a step are merged down to this many.
const MOST_BOXES: usize = 200;
/// With more variables than this, the boxes' shadows cover any picture of two of them.
const MOST_VARIABLES: usize = 10;

/// Where the search for the bound stood. Payoffs are in the leader's own sense.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BoundStep {
    /// The boxes spent so far.
    pub boxes: usize,
    /// No equilibrium pays better than this. It never loosens.
    pub bound: Option<f64>,
    /// The best checked equilibrium so far.
    pub best: Option<f64>,
    /// Boxes of the leader's moves, which may overlap. No x outside them beats the best. An infinite end is the
    /// largest float. `None` where they are not kept.
    pub open: Option<Vec<Vec<Interval>>>,
}

pub(in crate::solver) struct History {
    sign: f64,
    /// The widths against which the leader's ranges are compared, if boxes are kept.
    widths: Option<Vec<f64>>,
    steps: Vec<BoundStep>,
}

impl History {
    pub fn new(game: &Game, keeps_boxes: bool) -> Self {
        let own = &game.variables()[game.leader().variables.clone()];
        let widths = own
            .iter()
            .map(|variable| variable.extent.width().max(f64::MIN_POSITIVE))
            .collect();
        Self {
            sign: game.leader().sign,
            widths: (keeps_boxes && (1..=MOST_VARIABLES).contains(&own.len())).then_some(widths),
            steps: Vec::new(),
        }
    }

    fn step(&self, boxes: usize, bound: f64, best: Option<&BestKnown>) -> BoundStep {
        let payoff = |cost: f64| cost.is_finite().then_some(self.sign * cost + 0.0);
        BoundStep {
            boxes,
            bound: payoff(bound),
            best: best.and_then(|best| payoff(best.cost)),
            open: None,
        }
    }

    /// Adds a step, if one is due. `bound` is on the leader's cost.
    pub fn sample(
        &mut self,
        boxes: usize,
        bound: f64,
        best: Option<&BestKnown>,
        open: &mut dyn Iterator<Item = &[Interval]>,
    ) {
        if self
            .steps
            .last()
            .is_some_and(|last| boxes as f64 <= SPACING * last.boxes as f64)
        {
            return;
        }
        let open = self.widths.as_ref().map(|widths| {
            let finite =
                |range: &Interval| Interval::new(range.low.max(f64::MIN), range.high.min(f64::MAX));
            let mut open: Vec<Vec<Interval>> = open
                .map(|region| region[..widths.len()].iter().map(finite).collect())
                .collect();
            merged(&mut open, widths, MOST_BOXES)
        });
        self.steps.push(BoundStep {
            open,
            ..self.step(boxes, bound, best)
        });
    }

    /// Whether the search, which ends at `bound` after so many `boxes` of its `budget`, had stopped closing in on `best`.
    pub fn is_stalled(&self, boxes: usize, budget: usize, bound: f64, best: &BestKnown) -> bool {
        let gap = best.cost - bound;
        let earlier = self.steps.iter().rfind(|step| step.boxes <= boxes / 10);
        let earlier_gap = earlier
            .and_then(|step| step.bound)
            .map_or(f64::INFINITY, |it| best.cost - self.sign * it);
        // Ten times the boxes would shrink the gap about as much as the last tenfold did.
        let is_closing = gap.is_finite() && gap <= CLOSING * earlier_gap;
        let has_run_out = boxes >= budget;
        let may_close = has_run_out && (is_closing || budget < USUAL);
        !may_close && !best.is_proved_by(bound)
    }

    /// The steps, and a last one for the final `bound`.
    pub fn ended(mut self, boxes: usize, bound: f64, best: Option<&BestKnown>) -> Vec<BoundStep> {
        // The cutoff is a resolution below the best, and a plain function's bound is rounded down from that.
        let is_closed = best.map_or(bound == f64::INFINITY, |best| {
            best.cost - bound <= 2.0 * best.resolution
        });
        let open = match self.steps.last() {
            _ if is_closed && self.widths.is_some() => Some(Vec::new()),
            last => last.and_then(|last| last.open.clone()),
        };
        self.steps.push(BoundStep {
            open,
            ..self.step(boxes, bound, best)
        });
        self.steps
    }
}

/// At most `most` boxes that cover `boxes`: those are halved along their widest spread, as in a k-d tree, and each
/// group is replaced by its hull.
fn merged(boxes: &mut [Vec<Interval>], widths: &[f64], most: usize) -> Vec<Vec<Interval>> {
    if boxes.len() <= most {
        return boxes.to_vec();
    }
    let hull_along = |axis: usize| {
        boxes
            .iter()
            .fold(boxes[0][axis], |hull, region| hull.hull(region[axis]))
    };
    let hull: Vec<Interval> = (0..widths.len()).map(hull_along).collect();
    if most == 1 {
        return vec![hull];
    }
    let spread = |axis: usize| hull[axis].width() / widths[axis];
    let axis = (0..widths.len())
        .max_by(|&a, &b| spread(a).total_cmp(&spread(b)))
        .unwrap_or(0);
    let half = boxes.len() / 2;
    boxes.select_nth_unstable_by(half, |a, b| a[axis].middle().total_cmp(&b[axis].middle()));
    let (lower, upper) = boxes.split_at_mut(half);
    let mut both = merged(lower, widths, most / 2);
    both.extend(merged(upper, widths, most - most / 2));
    both
}
