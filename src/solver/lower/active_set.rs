//! A local search along the followers' equilibria, from one active set of their conditions to the next.
//!
//! A KKT point need not be a best response, so a step counts only once every follower confirms it.

use super::nash::Nash;
use super::piece::{Activity, Cut, Objective, Piece};
use super::plan::Plan;
use super::response::Response;
use super::responses::Deviation;
use crate::formula::Scratch;
use crate::numeric::{Sqp, Status, largest};
use crate::solver::budgets::{
    DENSE_GAME, LARGEST_DENSE_GAME, SIMPLEX_VARIABLES, active_set as budget,
};
use crate::solver::compiled::{Compiled, Pair, Role};
use crate::solver::tolerances::{ROUNDING_ERRORS, UNMOVED, active_set::*};

pub(crate) struct LocalOptimum {
    pub response: Response,
    /// False if the derivatives gave out, so that a search without them may still gain.
    pub is_converged: bool,
    value: f64,
    activities: Vec<Activity>,
    pivots: Vec<Pivot>,
}

/// A change of one pair's case.
type Pivot = (usize, Activity);

/// The optimum of one piece.
pub(crate) struct Solved {
    pub value: f64,
    status: Status,
    /// Those that promise a gain.
    pivots: Vec<Pivot>,
}

/// A pair's room below and above its unknown, and its formula, each as a share of its scale.
pub(crate) struct Slacks {
    pub below: f64,
    pub above: f64,
    pub formula: f64,
    /// The two scales.
    unknown_scale: f64,
    formula_scale: f64,
}

#[derive(Debug, Default)]
pub(super) struct ActiveSetBuffers {
    pub evaluations: u64,
    sqp: Sqp,
    scratch: [Scratch; 2],
}

pub(crate) struct ActiveSet<'a> {
    compiled: &'a Compiled,
    nash: Nash<'a>,
    buffers: &'a mut ActiveSetBuffers,
}

impl<'a> ActiveSet<'a> {
    pub(super) fn new(
        compiled: &'a Compiled,
        nash: Nash<'a>,
        buffers: &'a mut ActiveSetBuffers,
    ) -> Self {
        Self {
            compiled,
            nash,
            buffers,
        }
    }

    /// The best confirmed point that a local search from `start` reaches. `start` need not be feasible.
    pub fn minimise(
        &mut self,
        start: &[f64],
        objective: Objective,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        if !self.is_affordable(start) {
            return None;
        }
        let start = self.prepared(start);
        let first = self.activities_at(&start);
        let mut cuts = Vec::new();
        let mut best =
            self.minimise_on(&start, (objective, &first), &mut cuts, f64::INFINITY, plan);
        let mut tried = vec![first];
        let (mut pivots_left, mut level_steps) = (
            budget::pivots(self.compiled.joint.size(), objective.is_exhaustive),
            0,
        );
        'pivots: loop {
            let (from, to_beat) = best.as_ref().map_or((&start, f64::INFINITY), |best| {
                (&best.response.point, best.value)
            });
            let from = self.keeping_target(from, &start);
            let margin = best.as_ref().map_or(0.0, |best| {
                self.resolution(objective, &best.response, best.value)
            });
            for (activities, is_promising) in self.neighbours(best.as_ref(), &tried[0], objective) {
                if tried.contains(&activities) {
                    continue;
                }
                if pivots_left == 0 || plan.executor.is_cancelled() {
                    break 'pivots;
                }
                pivots_left -= 1;
                // At a degenerate corner the way down may start with a level step.
                let may_be_level = is_promising && level_steps < budget::LEVEL_STEPS;
                let bar = if may_be_level {
                    to_beat + margin
                } else {
                    to_beat - margin
                };
                let found = self.minimise_on(&from, (objective, &activities), &mut cuts, bar, plan);
                tried.push(activities);
                if let Some(found) = found {
                    level_steps = if found.value < to_beat - margin {
                        0
                    } else {
                        level_steps + 1
                    };
                    best = Some(found);
                    continue 'pivots;
                }
            }
            break;
        }
        best
    }

    /// Its algebra is dense, so in a large game it gives way to a direct search in x wherever that will do.
    fn is_affordable(&mut self, start: &[f64]) -> bool {
        let (size, leader) = (self.compiled.joint.size(), self.compiled.game.leader());
        let is_hard = leader.variables.len() > SIMPLEX_VARIABLES || !leader.conditions.is_empty();
        size <= DENSE_GAME
            || (size <= LARGEST_DENSE_GAME && (is_hard || self.nash.may_be_continuum(start)))
    }

    /// The least change in `objective` near `response` that is worth a step.
    fn resolution(&self, objective: Objective, response: &Response, value: f64) -> f64 {
        let of_leader =
            objective.leader * self.compiled.leader.weights[0] * STEP_TIES * response.tie;
        of_leader
            + WEIGHTED_RESOLUTION * (objective.total.abs() + objective.gap + objective.distance)
            + ROUNDING_ERRORS * f64::EPSILON * value.abs()
    }

    /// `start` with the leader's kinks on the sides they are on, and distance measured from its x.
    pub fn prepared(&self, start: &[f64]) -> Vec<f64> {
        let (mut point, mut scratch) = (start.to_vec(), Scratch::default());
        let (tape, slots) = &self.compiled.joint.switches;
        tape.evaluate_at(&mut scratch, start);
        tape.differentiate(&mut scratch);
        for (kink, &slot) in slots.iter().enumerate() {
            let switch = tape.value(&scratch, kink);
            point[slot] = if switch.abs() > KINK_ROUNDING_ERRORS * tape.noise(&scratch, kink) {
                switch.signum()
            } else {
                0.0
            };
        }
        let own = self.compiled.leader.space.len();
        point.copy_within(..own, self.compiled.joint.point_length - own);
        point
    }

    fn keeping_target(&self, from: &[f64], start: &[f64]) -> Vec<f64> {
        let split = self.compiled.joint.point_length - self.compiled.leader.space.len();
        [&from[..split], &start[split..]].concat()
    }

    /// Each pair's slacks at `point`, where the tape was last differentiated.
    pub fn slacks(&self, point: &[f64]) -> Vec<Slacks> {
        let (joint, scratch) = (&self.compiled.joint, &self.buffers.scratch[0]);
        let unknowns = joint.unknowns(point);
        let bounds = joint.bounds(&self.compiled.leader.space, scratch, &unknowns);
        let scales: Vec<f64> = bounds
            .iter()
            .zip(&unknowns)
            .map(|(bounds, at)| at.abs().max(bounds.unit))
            .collect();
        let of_pair = |index: usize| {
            let (output, unknown) = (joint.first_pair_output + index, joint.first_pair() + index);
            let (at, bounds, value) = (
                unknowns[unknown],
                bounds[unknown],
                joint.tape.value(scratch, output),
            );
            let changes = joint
                .tape
                .gradient(scratch, output)
                .iter()
                .zip(&scales)
                .map(|(slope, scale)| (slope * scale).abs());
            let formula_scale = changes
                .fold(value.abs().max(f64::MIN_POSITIVE), f64::max)
                .min(f64::MAX);
            let unknown_scale = bounds.scale(at).max(f64::MIN_POSITIVE);
            let (below, above) = (
                (at - bounds.low) / unknown_scale,
                (bounds.high - at) / unknown_scale,
            );
            Slacks {
                below,
                above,
                formula: value / formula_scale,
                unknown_scale,
                formula_scale,
            }
        };
        (0..joint.pairs.len()).map(of_pair).collect()
    }

    fn activities_at(&mut self, point: &[f64]) -> Vec<Activity> {
        let (tape, scratch) = (&self.compiled.joint.tape, &mut self.buffers.scratch[0]);
        tape.evaluate_at(scratch, point);
        tape.differentiate(scratch);
        let activity = |Slacks {
                            below,
                            above,
                            formula,
                            ..
                        }| match () {
            () if below <= formula + LEANS_TO_BOUND => Activity::Low,
            () if above <= LEANS_TO_BOUND - formula => Activity::High,
            () => Activity::Inside,
        };
        self.slacks(point).into_iter().map(activity).collect()
    }

    /// The active sets to try next, and whether the multipliers promise a gain in each.
    fn neighbours(
        &self,
        best: Option<&LocalOptimum>,
        first: &[Activity],
        objective: Objective,
    ) -> Vec<(Vec<Activity>, bool)> {
        let (activities, pivots) =
            best.map_or((first, &[][..]), |best| (&best.activities, &best.pivots));
        let pivoted = |pivots: &[Pivot]| {
            let mut activities = activities.to_vec();
            pivots
                .iter()
                .for_each(|&(index, activity)| activities[index] = activity);
            activities
        };
        let mut neighbours: Vec<_> = std::iter::once(pivots)
            .chain(pivots.chunks(1))
            .map(|pivots| (pivoted(pivots), true))
            .collect();
        for (index, pair) in self
            .compiled
            .joint
            .pairs
            .iter()
            .enumerate()
            .filter(|_| objective.is_exhaustive)
        {
            neighbours.extend(
                Activity::cases(pair).map(|activity| (pivoted(&[(index, activity)]), false)),
            );
        }
        neighbours
    }

    /// Solves one piece, cutting off what followers would deviate from. `None` unless it gets below `bar`.
    fn minimise_on(
        &mut self,
        from: &[f64],
        (objective, activities): (Objective, &[Activity]),
        cuts: &mut Vec<Cut>,
        bar: f64,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        let (compiled, mut point) = (self.compiled, from.to_vec());
        for _ in 0..budget::CUTTING_ROUNDS {
            let Solved {
                status,
                value,
                pivots,
            } = self.solve_piece(&mut point, (objective, activities, cuts))?;
            if value >= bar {
                return None;
            }
            let mut settled = point.clone();
            let deviations = self.nash.confirm(&mut settled, plan)?;
            if deviations.is_empty() {
                let measured = self.keeping_target(&self.prepared(&settled), from);
                compiled
                    .joint
                    .tape
                    .evaluate_at(&mut self.buffers.scratch[0], &measured);
                let reached = objective.value(&compiled.joint, &self.buffers.scratch[0]);
                // Where settling changed nothing, the piece's own multipliers are the ones to go on from.
                let (variables, count) =
                    (compiled.game.variables(), compiled.game.variables().len());
                if (0..count).all(|v| {
                    (settled[v] - point[v]).abs()
                        <= UNMOVED * point[v].abs().max(variables[v].extent.unit)
                }) {
                    settled[count..].copy_from_slice(&point[count..]);
                }
                let (response, activities) = (self.nash.scored(settled), activities.to_vec());
                let allowed = value + SETTLING_STEPS * self.resolution(objective, &response, value);
                let is_converged = status == Status::Converged && reached <= allowed;
                let is_gain = response.score.is_feasible() && reached < bar;
                return is_gain.then_some(LocalOptimum {
                    response,
                    is_converged,
                    value: reached,
                    activities,
                    pivots,
                });
            }
            let is_cut = |(follower, reply): &Deviation| {
                let distance =
                    |cut: &Cut| compiled.followers[*follower].distance(&cut.basin, &reply.at);
                cuts.iter()
                    .any(|cut| cut.follower == *follower && distance(cut) <= SAME_BASIN)
            };
            let new: Vec<Deviation> = deviations
                .into_iter()
                .filter(|deviation| !is_cut(deviation))
                .collect();
            if new.is_empty() || cuts.len() >= budget::CUTS.max(compiled.followers.len()) {
                return None;
            }
            cuts.extend(new.into_iter().map(|(follower, reply)| Cut {
                follower,
                basin: reply.at,
            }));
        }
        None
    }

    /// Moves `point` to the piece's optimum. `None` if the piece looks empty.
    pub fn solve_piece(
        &mut self,
        point: &mut [f64],
        choice: (Objective, &[Activity], &[Cut]),
    ) -> Option<Solved> {
        let (
            joint,
            ActiveSetBuffers {
                sqp,
                scratch,
                evaluations,
            },
        ) = (&self.compiled.joint, &mut *self.buffers);
        let mut piece = Piece::new(self.compiled, choice, point, scratch, self.nash.responses());
        let mut unknowns = joint.unknowns(point);
        let status = sqp.solve(
            &mut piece,
            &mut unknowns,
            budget::sqp_iterations(joint.size()),
        );
        *evaluations += std::mem::take(&mut sqp.evaluations) * self.compiled.followers.len() as u64;
        if matches!(status, Status::Infeasible | Status::Undefined) {
            return None;
        }
        let rows = piece.rows;
        joint.store(&unknowns, point);
        joint.tape.evaluate(&mut scratch[0], &unknowns);
        joint.tape.differentiate(&mut scratch[0]);
        let value = choice.0.value(joint, &scratch[0]);

        let (slacks, sqp) = (self.slacks(point), &self.buffers.sqp);
        let slopes = sqp.lagrangian_gradient();
        let changes = slacks
            .iter()
            .zip(&slopes[joint.first_pair()..])
            .map(|(slacks, slope)| slope * slacks.unknown_scale);
        let floor = PROMISING * largest(&changes.collect::<Vec<_>>()) + sqp.objective_noise();
        let pivot = |(output, &multiplier): (usize, &f64)| {
            let index = output.checked_sub(joint.first_pair_output)?;
            let Slacks {
                below,
                above,
                formula,
                unknown_scale,
                formula_scale,
            } = *slacks.get(index)?;
            let (slope, multiplier) = (
                slopes[joint.first_pair() + index] * unknown_scale,
                multiplier * formula_scale,
            );
            match choice.1[index] {
                Activity::Inside if below <= ACTIVE && multiplier > floor => {
                    Some((index, Activity::Low))
                }
                Activity::Inside if above <= ACTIVE && multiplier < -floor => {
                    Some((index, Activity::High))
                }
                Activity::Low if formula.abs() <= ACTIVE && slope < -floor => {
                    Some((index, Activity::Inside))
                }
                Activity::High if formula.abs() <= ACTIVE && slope > floor => {
                    Some((index, Activity::Inside))
                }
                _ => None,
            }
        };
        let pivots = rows
            .iter()
            .map(|row| row.output)
            .zip(&sqp.multipliers[1..])
            .filter_map(pivot)
            .collect();
        Some(Solved {
            status,
            value,
            pivots,
        })
    }

    /// The optimum from `start` if the followers only had to be feasible, not content: the high-point relaxation.
    pub fn relaxed(&mut self, start: &[f64], objective: Objective) -> Option<Vec<f64>> {
        let (pairs, mut point) = (&self.compiled.joint.pairs, self.prepared(start));
        let relax = |(pair, activity): (&Pair, Activity)| match pair.role {
            Role::Move => Activity::Relaxed,
            Role::Multiplier if pair.bounds.low.is_finite() => Activity::Low,
            Role::Multiplier => Activity::Inside,
            Role::Side if activity == Activity::Inside => Activity::High,
            Role::Side => activity,
        };
        let activities: Vec<Activity> = pairs
            .iter()
            .zip(self.activities_at(&point))
            .map(relax)
            .collect();
        self.solve_piece(&mut point, (objective, &activities, &[]))?;
        // A constraint that is active at this point probably binds in the equilibrium nearby.
        for (pair, slacks) in pairs
            .iter()
            .zip(self.slacks(&point))
            .filter(|(pair, _)| pair.role == Role::Multiplier)
        {
            point[pair.slot] = if slacks.formula <= ACTIVE {
                slacks.unknown_scale
            } else {
                0.0
            };
        }
        Some(point)
    }
}
