//! The smooth problem over (x, y, λ) that is left by one active set of the followers' conditions.

use super::reply::Reply;
use super::responses::BestResponses;
use crate::formula::Scratch;
use crate::numeric::{Bounds, Linearisation, Problem};
use crate::solver::compiled::{Compiled, Joint, Pair};
use crate::solver::tolerances::active_set::SAME_BASIN;

/// What is minimised, as weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub leader: f64,
    /// The followers' summed cost, and the spread of their costs.
    pub total: f64,
    pub gap: f64,
    /// From the x at which the search started.
    pub distance: f64,
    pub holds_x: bool,
    /// Also tries every active set that differs in one pair, not only those that promise a gain.
    pub is_exhaustive: bool,
}

impl Objective {
    pub const LEADER: Self = Self {
        leader: 1.0,
        total: 0.0,
        gap: 0.0,
        distance: 0.0,
        holds_x: false,
        is_exhaustive: false,
    };
    pub const NEAREST: Self = Self {
        leader: 0.0,
        distance: 1.0,
        ..Self::LEADER
    };

    fn weights(self) -> impl Iterator<Item = (usize, f64)> {
        let outputs = [Joint::LEADER, Joint::TOTAL, Joint::GAP, Joint::DISTANCE];
        outputs
            .into_iter()
            .zip([self.leader, self.total, self.gap, self.distance])
            .filter(|(_, weight)| *weight != 0.0)
    }

    /// Its value at the point last evaluated.
    pub(super) fn value(self, joint: &Joint, scratch: &Scratch) -> f64 {
        self.weights()
            .map(|(output, weight)| weight * joint.tape.value(scratch, output))
            .sum()
    }
}

/// Which of its three cases a pair is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    Low,
    Inside,
    High,
    /// Any of the three: only what they have in common is imposed.
    Open,
    /// The unknown moves and its formula is ignored.
    Relaxed,
}

impl Activity {
    /// The cases that a pair's range allows.
    pub fn cases(pair: &Pair) -> impl Iterator<Item = Self> + use<> {
        let Bounds { low, high, .. } = pair.bounds;
        let cases = [
            (Self::Inside, low < high),
            (Self::Low, low.is_finite()),
            (Self::High, high.is_finite() && low < high),
        ];
        cases
            .into_iter()
            .filter(|(_, is_allowed)| *is_allowed)
            .map(|(case, _)| case)
    }
}

/// Keeps a follower no worse off than in another basin, which is how an optimum on a jump is met exactly.
pub(crate) struct Cut {
    pub follower: usize,
    /// A move in that basin.
    pub basin: Vec<f64>,
}

/// `sign` times a tape output is `≤ 0`, or `= 0`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub output: usize,
    sign: f64,
    equality: bool,
}

pub(super) struct Piece<'a> {
    compiled: &'a Compiled,
    objective: Objective,
    pub rows: Vec<Row>,
    bounds: Vec<Bounds>,
    cuts: &'a [Cut],
    point: Vec<f64>,
    /// For the point itself, and for a cut's other basin.
    scratch: &'a mut [Scratch; 2],
    responses: BestResponses<'a>,
}

impl<'a> Piece<'a> {
    pub fn new(
        compiled: &'a Compiled,
        (objective, activities, cuts): (Objective, &[Activity], &'a [Cut]),
        point: &[f64],
        scratch: &'a mut [Scratch; 2],
        responses: BestResponses<'a>,
    ) -> Self {
        let joint = &compiled.joint;
        joint.tape.bind(&mut scratch[1], point);
        joint.tape.evaluate_at(&mut scratch[0], point);
        joint.tape.differentiate(&mut scratch[0]);
        let ranges = joint.bounds(&compiled.leader.space, &scratch[0], &joint.unknowns(point));
        let (own, of_pairs) = ranges.split_at(joint.first_pair());
        let own = own.iter().copied().zip(point);
        let mut bounds: Vec<_> = own
            .map(|(bounds, &at)| {
                if objective.holds_x {
                    bounds.fixed(at)
                } else {
                    bounds
                }
            })
            .collect();
        let conditions = (Joint::FIRST_CONDITION..).zip(&compiled.game.leader().conditions);
        let mut rows: Vec<Row> = conditions
            .map(|(output, c)| Row {
                output,
                sign: 1.0,
                equality: c.equality,
            })
            .collect();
        for ((output, &range), activity) in
            (joint.first_pair_output..).zip(of_pairs).zip(activities)
        {
            let Bounds { low, high, .. } = range;
            // Whether the formula may be negative, and whether it may be positive.
            let (range, signs) = match activity {
                _ if range.is_fixed() => (range, (true, true)),
                Activity::Low => (range.fixed(low), (false, true)),
                Activity::High => (range.fixed(high), (true, false)),
                Activity::Inside => (range, (false, false)),
                Activity::Open => (range, (high.is_finite(), low.is_finite())),
                Activity::Relaxed => (range, (true, true)),
            };
            bounds.push(range);
            if signs != (true, true) {
                rows.push(Row {
                    output,
                    sign: if signs.1 { -1.0 } else { 1.0 },
                    equality: signs == (false, false),
                });
            }
        }
        let (has_gap, extreme) = (
            objective.gap != 0.0,
            Bounds::new(f64::NEG_INFINITY, f64::INFINITY),
        );
        bounds.extend([if has_gap { extreme } else { extreme.fixed(0.0) }; 2]);
        for first in (0..compiled.followers.len())
            .filter(|_| has_gap)
            .map(|follower| joint.follower_output(follower))
        {
            rows.extend([first + 2, first + 3].map(|output| Row {
                output,
                sign: 1.0,
                equality: false,
            }));
        }
        Self {
            compiled,
            objective,
            rows,
            bounds,
            cuts,
            point: point.to_vec(),
            scratch,
            responses,
        }
    }

    /// The best move in the cut's basin, unless that basin has gone or is the follower's own.
    fn alternative(&mut self, cut: &Cut, at: &[f64]) -> Option<Reply> {
        let follower = &self.compiled.followers[cut.follower];
        self.compiled.joint.store(at, &mut self.point);
        let found = self
            .responses
            .local(cut.follower, &self.point)
            .descend(&cut.basin, false);
        let is_own =
            follower.distance(&found.at, &self.point[follower.variables.clone()]) <= SAME_BASIN;
        (found.score.is_feasible() && !is_own).then_some(found)
    }

    /// The alternative's cost changes with the others' moves as its Lagrangian does (the envelope theorem).
    fn linearise_cut(&mut self, row: usize, cut: &Cut, at: &[f64], out: &mut Linearisation) {
        let (joint, follower) = (&self.compiled.joint, &self.compiled.followers[cut.follower]);
        let output = joint.follower_output(cut.follower);
        let Some(alternative) = self.alternative(cut, at) else {
            out.copy(row, 0.0, &joint.tape, &self.scratch[0], output);
            return;
        };
        out.copy(row, 1.0, &joint.tape, &self.scratch[0], output);
        out.values[row] -= alternative.score.cost;
        out.noise[row] *= 2.0;
        alternative.install(follower, &mut self.point);
        joint
            .tape
            .evaluate(&mut self.scratch[1], &joint.unknowns(&self.point));
        joint.tape.differentiate(&mut self.scratch[1]);
        let slopes = joint
            .tape
            .gradient(&self.scratch[1], output + 1)
            .iter()
            .zip(&joint.slots);
        for (entry, (slope, slot)) in out.gradients[row * at.len()..].iter_mut().zip(slopes) {
            if !follower.variables.contains(slot) && !follower.duals().contains(slot) {
                *entry -= slope;
            }
        }
    }
}

impl Problem for Piece<'_> {
    fn bounds(&self, variable: usize) -> Bounds {
        self.bounds[variable]
    }

    fn row_count(&self) -> usize {
        1 + self.rows.len() + self.cuts.len()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.rows.get(row - 1).is_some_and(|row| row.equality)
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        let joint = &self.compiled.joint;
        joint.tape.evaluate(&mut self.scratch[0], at);
        values[0] = self.objective.value(joint, &self.scratch[0]);
        for (value, row) in values[1..].iter_mut().zip(&self.rows) {
            *value = row.sign * joint.tape.value(&self.scratch[0], row.output);
        }
        for (value, cut) in values[1 + self.rows.len()..].iter_mut().zip(self.cuts) {
            let cost = joint
                .tape
                .value(&self.scratch[0], joint.follower_output(cut.follower));
            *value = self
                .alternative(cut, at)
                .map_or(0.0, |alternative| cost - alternative.score.cost);
        }
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let (joint, scratch) = (&self.compiled.joint, &mut self.scratch[0]);
        joint.tape.evaluate(scratch, at);
        joint.tape.differentiate(scratch);
        (out.values[0], out.noise[0]) = (self.objective.value(joint, scratch), 0.0);
        out.gradients[..at.len()].fill(0.0);
        for (output, weight) in self.objective.weights() {
            out.noise[0] += weight.abs() * joint.tape.noise(scratch, output);
            let slopes = joint.tape.gradient(scratch, output);
            out.gradients
                .iter_mut()
                .zip(slopes)
                .for_each(|(sum, slope)| *sum += weight * slope);
        }
        (1..)
            .zip(&self.rows)
            .for_each(|(index, row)| out.copy(index, row.sign, &joint.tape, scratch, row.output));
        for (row, cut) in (1 + self.rows.len()..).zip(self.cuts) {
            self.linearise_cut(row, cut, at, out);
        }
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        let rows = self
            .rows
            .iter()
            .zip(&weights[1..])
            .map(|(row, weight)| (row.output, row.sign * weight));
        self.compiled.joint.tape.hessian(
            &mut self.scratch[0],
            self.objective.weights().chain(rows),
            hessian,
        );
    }
}
