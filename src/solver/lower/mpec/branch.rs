//! One branch of the MPEC: the smooth problem over (x, y, λ) that is left when each complementarity between an
//! unknown z in [l, u] and its formula F is held to one of its cases.
//!
//! ```text
//! Low: z = l, F ≥ 0        Inside: l ≤ z ≤ u, F = 0        High: z = u, F ≤ 0
//! ```

use super::objective::Objective;
use crate::formula::Scratch;
use crate::numeric::{Bounds, Linearisation, Problem};
use crate::solver::compiled::{Compiled, Complementarity, Mpec, Point};
use crate::solver::lower::reply::{BestResponses, Reply};
use crate::solver::tolerances::active_set::SAME_BASIN;

/// Which of its three cases a complementarity is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Activity {
    Low,
    Inside,
    High,

    /// The unknown moves and its formula is ignored.
    Relaxed,
}

impl Activity {
    /// The cases that a complementarity's range allows.
    pub fn cases(complementarity: &Complementarity) -> impl Iterator<Item = Self> + use<> {
        let Bounds { low, high, .. } = complementarity.bounds;
        let cases = [
            (Self::Inside, low < high),
            (Self::Low, low.is_finite() && !complementarity.is_whole),
            (
                Self::High,
                high.is_finite() && low < high && !complementarity.is_whole,
            ),
        ];
        cases
            .into_iter()
            .filter(|(_, is_allowed)| *is_allowed)
            .map(|(case, _)| case)
    }

    /// What it leaves of the unknown's `range`.
    fn restrict(self, range: Bounds) -> Bounds {
        match self {
            Self::Low => range.fixed(range.low),
            Self::High => range.fixed(range.high),
            Self::Inside | Self::Relaxed => range,
        }
    }

    /// What it asks of the formula at `output`, whose unknown has `range`.
    fn row(self, output: usize, range: Bounds) -> Option<Row> {
        let at_least_zero = Row {
            sign: -1.0,
            ..Row::new(output, false)
        };
        match self {
            _ if range.is_fixed() => None,
            Self::Low => Some(at_least_zero),
            Self::High => Some(Row::new(output, false)),
            Self::Inside => Some(Row::new(output, true)),

            Self::Relaxed => None,
        }
    }
}

/// Keeps a follower no worse off than in another basin, which is how an optimum on a jump is met exactly.
#[derive(Clone)]
pub(crate) struct Cut {
    pub follower: usize,
    /// A move in that basin.
    pub basin: Vec<f64>,
}

/// Which branch, and what to minimise on it.
#[derive(Clone, Copy)]
pub(crate) struct Branch<'a> {
    pub objective: Objective,
    /// One for each complementarity.
    pub activities: &'a [Activity],
    pub cuts: &'a [Cut],
}

/// `sign` times a tape output is `≤ 0`, or `= 0`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub output: usize,
    sign: f64,
    equality: bool,
}

impl Row {
    fn new(output: usize, equality: bool) -> Self {
        Self {
            output,
            sign: 1.0,
            equality,
        }
    }
}

pub(super) struct BranchProblem<'a> {
    compiled: &'a Compiled,
    objective: Objective,
    pub rows: Vec<Row>,
    bounds: Vec<Bounds>,
    cuts: &'a [Cut],
    point: Point,
    /// For the point itself, and for a cut's other basin.
    scratch: &'a mut [Scratch; 2],
    responses: BestResponses<'a>,
}

impl<'a> BranchProblem<'a> {
    pub fn new(
        compiled: &'a Compiled,
        branch: Branch<'a>,
        point: &Point,
        scratch: &'a mut [Scratch; 2],
        responses: BestResponses<'a>,
    ) -> Self {
        let Branch {
            objective,
            activities,
            cuts,
        } = branch;
        let mpec = &compiled.mpec;
        mpec.tape.bind(&mut scratch[1], point);
        mpec.tape.evaluate_at(&mut scratch[0], point);
        mpec.tape.differentiate(&mut scratch[0]);
        let ranges = mpec.bounds(&compiled.leader.space, &scratch[0], &mpec.unknowns(point));
        let (own, of_complementarities) = ranges.split_at(mpec.first_complementarity());
        let mut bounds = own.to_vec();
        for (variable, &at) in point.x().iter().enumerate() {
            let is_recourse = compiled
                .recourse
                .as_ref()
                .is_some_and(|recourse| recourse.holds(variable));
            let declared = &compiled.game.variables()[variable];
            if declared.is_whole || (objective.holds_x && !is_recourse) {
                bounds[variable] = bounds[variable].fixed(declared.rounded(at));
            }
        }
        let conditions = (Mpec::FIRST_CONDITION..).zip(&compiled.game.leader().conditions);
        let mut rows: Vec<Row> = conditions
            .map(|(output, condition)| Row::new(output, condition.equality))
            .collect();
        let treads = Mpec::FIRST_CONDITION + rows.len()..mpec.first_complementarity_output;
        rows.extend(treads.map(|output| Row::new(output, false)));
        for ((output, &range), activity) in (mpec.first_complementarity_output..)
            .zip(of_complementarities)
            .zip(activities)
        {
            bounds.push(activity.restrict(range));
            rows.extend(activity.row(output, range));
        }
        let has_gap = objective.gap != 0.0;
        let extreme = Bounds::new(f64::NEG_INFINITY, f64::INFINITY);
        bounds.extend([if has_gap { extreme } else { extreme.fixed(0.0) }; 2]);
        for follower in (0..compiled.followers.len()).filter(|_| has_gap) {
            let outputs = mpec.follower_outputs(follower).gap_rows;
            rows.extend(outputs.map(|output| Row::new(output, false)));
        }
        Self {
            compiled,
            objective,
            rows,
            bounds,
            cuts,
            point: point.clone(),
            scratch,
            responses,
        }
    }

    /// The best move in the cut's basin, unless that basin has gone or is the follower's own.
    fn alternative(&mut self, cut: &Cut, at: &[f64]) -> Option<Reply> {
        let follower = &self.compiled.followers[cut.follower];
        self.compiled.mpec.store(at, &mut self.point);
        let found = self
            .responses
            .local(cut.follower, &self.point)
            .descend(&cut.basin);
        let is_own = follower.distance(&found.at, self.point.move_of(follower)) <= SAME_BASIN;
        (found.score.is_feasible() && !is_own).then_some(found)
    }

    /// The alternative's cost changes with the others' moves as its Lagrangian does (the envelope theorem).
    fn linearise_cut(&mut self, row: usize, cut: &Cut, at: &[f64], out: &mut Linearisation) {
        let mpec = &self.compiled.mpec;
        let follower = &self.compiled.followers[cut.follower];
        let outputs = mpec.follower_outputs(cut.follower);
        let Some(alternative) = self.alternative(cut, at) else {
            out.copy(row, 0.0, &mpec.tape, &self.scratch[0], outputs.cost);
            return;
        };
        out.copy(row, 1.0, &mpec.tape, &self.scratch[0], outputs.cost);
        out.values[row] -= alternative.score.cost;
        out.noise[row] *= 2.0;
        alternative.install(follower, &mut self.point);
        if let Some(jumps) = &follower.jumps {
            // The other basin is on a piece of its own.
            let mut read = self.point.clone();
            self.compiled.read_levels(&mut read);
            let mut there = self.point.clone();
            jumps
                .steps
                .iter()
                .for_each(|&(_, slot)| there[slot] = read[slot]);
            mpec.tape.bind(&mut self.scratch[1], &there);
        }
        mpec.tape
            .evaluate(&mut self.scratch[1], &mpec.unknowns(&self.point));
        mpec.tape.differentiate(&mut self.scratch[1]);
        let slopes = mpec
            .tape
            .gradient(&self.scratch[1], outputs.lagrangian)
            .iter()
            .zip(&mpec.slots);
        for (entry, (slope, slot)) in out.gradients[row * at.len()..].iter_mut().zip(slopes) {
            if !follower.variables.contains(slot) && !follower.duals().contains(slot) {
                *entry -= slope;
            }
        }
    }
}

impl Problem for BranchProblem<'_> {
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
        let mpec = &self.compiled.mpec;
        mpec.tape.evaluate(&mut self.scratch[0], at);
        values[0] = self.objective.value(mpec, &self.scratch[0]);
        for (value, row) in values[1..].iter_mut().zip(&self.rows) {
            *value = row.sign * mpec.tape.value(&self.scratch[0], row.output);
        }
        for (value, cut) in values[1 + self.rows.len()..].iter_mut().zip(self.cuts) {
            let cost = mpec
                .tape
                .value(&self.scratch[0], mpec.follower_outputs(cut.follower).cost);
            *value = self
                .alternative(cut, at)
                .map_or(0.0, |alternative| cost - alternative.score.cost);
        }
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let mpec = &self.compiled.mpec;
        let scratch = &mut self.scratch[0];
        mpec.tape.evaluate(scratch, at);
        mpec.tape.differentiate(scratch);
        out.values[0] = self.objective.value(mpec, scratch);
        out.noise[0] = 0.0;
        out.gradients[..at.len()].fill(0.0);
        for (output, weight) in self.objective.weights() {
            out.noise[0] += weight.abs() * mpec.tape.noise(scratch, output);
            let slopes = mpec.tape.gradient(scratch, output);
            out.gradients
                .iter_mut()
                .zip(slopes)
                .for_each(|(sum, slope)| *sum += weight * slope);
        }
        (1..)
            .zip(&self.rows)
            .for_each(|(index, row)| out.copy(index, row.sign, &mpec.tape, scratch, row.output));
        for (row, cut) in (1 + self.rows.len()..).zip(self.cuts) {
            self.linearise_cut(row, cut, at, out);
        }
    }

    fn is_linear(&self) -> bool {
        self.compiled.mpec.is_polyhedral && self.cuts.is_empty() && self.objective.gap == 0.0
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        let rows = self
            .rows
            .iter()
            .zip(&weights[1..])
            .map(|(row, weight)| (row.output, row.sign * weight));
        self.compiled.mpec.tape.hessian(
            &mut self.scratch[0],
            self.objective.weights().chain(rows),
            hessian,
        );
    }
}
