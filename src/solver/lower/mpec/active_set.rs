//! An active-set method for the MPEC, known as piecewise SQP (Luo, Pang and Ralph, 1996, chapter 6).
//!
//! It solves the branch that holds the start, then pivots: it changes the case of a complementarity that meets two,
//! where the multipliers promise a gain, and solves that branch. A KKT point need not be a best response, so a step
//! counts only once every follower confirms it.

use super::branch::{Activity, Branch, BranchProblem, Cut};
use super::objective::Objective;
use super::slacks::Slacks;
use crate::formula::Scratch;
use crate::numeric::{Sqp, Status, largest};
use crate::solver::budgets::{
    DENSE_GAME, DIRECT_SEARCH_VARIABLES, LARGEST_DENSE_GAME, active_set as budget,
};
use crate::solver::compiled::{Compiled, Complementarity, Margin, Point, Role};
use crate::solver::criteria::ROUNDING_ERRORS;
use crate::solver::lower::nash::Nash;
use crate::solver::lower::plan::Plan;
use crate::solver::lower::reply::Deviation;
use crate::solver::lower::response::Response;
use crate::solver::tolerances::{UNMOVED, active_set::*};

pub(crate) struct LocalOptimum {
    pub response: Response,
    /// False if the derivatives gave out, so that a search without them may still gain.
    pub is_converged: bool,
    pub(super) value: f64,
    activities: Vec<Activity>,
    pivots: Vec<Pivot>,
}

/// A change of one complementarity's case.
#[derive(Clone, Copy)]
struct Pivot {
    index: usize,
    activity: Activity,
}

/// A branch to try next.
struct Neighbour {
    activities: Vec<Activity>,
    /// Whether the multipliers promise a gain on it.
    is_promising: bool,
}

/// The optimum of one branch.
struct Solved {
    value: f64,
    status: Status,
    /// Those that promise a gain.
    pivots: Vec<Pivot>,
}

#[derive(Debug, Default)]
pub(crate) struct ActiveSetBuffers {
    pub evaluations: u64,
    sqp: Sqp,
    /// For the point itself, and for a cut's other basin.
    scratch: [Scratch; 2],
}

pub(crate) struct ActiveSet<'a> {
    pub(super) compiled: &'a Compiled,
    pub(super) nash: Nash<'a>,
    buffers: &'a mut ActiveSetBuffers,
    /// Those that the present search has made.
    cuts: Vec<Cut>,
}

impl<'a> ActiveSet<'a> {
    pub fn new(compiled: &'a Compiled, nash: Nash<'a>, buffers: &'a mut ActiveSetBuffers) -> Self {
        Self {
            compiled,
            nash,
            buffers,
            cuts: Vec::new(),
        }
    }

    /// The best confirmed point that a local search from `start` reaches. `start` need not be feasible.
    pub fn minimise(
        &mut self,
        start: &Point,
        objective: Objective,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        if !self.is_affordable(start) {
            return None;
        }
        let start = self.prepared(start);
        let best = self.minimise_on_piece(&start, objective, plan)?;
        Some(self.cross_jumps(best, start.target(), objective, plan))
    }

    /// The same with every jump held at its level in `start`, which is prepared.
    pub(super) fn minimise_on_piece(
        &mut self,
        start: &Point,
        objective: Objective,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        self.cuts.clear();
        let first = self.activities_at(start);
        let mut best = self.minimise_on(start, objective, &first, f64::INFINITY, plan);
        let mut tried = vec![first];
        let most_pivots = budget::pivots(self.compiled.mpec.work(), objective.is_exhaustive);
        let mut level_steps = 0;
        'pivots: loop {
            let mut from = best
                .as_ref()
                .map_or(start, |best| &best.response.point)
                .clone();
            from.set_target(start.target());
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| best.value);
            let margin = best.as_ref().map_or(0.0, |best| {
                self.resolution(objective, &best.response, best.value)
            });
            for neighbour in self.neighbours(best.as_ref(), &tried[0], objective) {
                if tried.contains(&neighbour.activities) {
                    continue;
                }
                if tried.len() > most_pivots || plan.executor.is_cancelled() {
                    return best;
                }
                // At a degenerate corner the way down may start with a level step.
                let may_be_level = neighbour.is_promising && level_steps < budget::LEVEL_STEPS;
                let bar = if may_be_level {
                    to_beat + margin
                } else {
                    to_beat - margin
                };
                let found = self.minimise_on(&from, objective, &neighbour.activities, bar, plan);
                tried.push(neighbour.activities);
                if let Some(found) = found {
                    let has_gained = found.value < to_beat - margin;
                    level_steps = if has_gained { 0 } else { level_steps + 1 };
                    best = Some(found);
                    continue 'pivots;
                }
            }
            return best;
        }
    }

    /// Its algebra is dense, so in a large game it gives way to a direct search in x wherever that will do.
    pub(super) fn is_affordable(&mut self, start: &Point) -> bool {
        // Whole numbers are held, so with nothing else there is nothing to search.
        if self.compiled.game.variables().iter().all(|it| it.is_whole) {
            return false;
        }
        let size = self.compiled.mpec.size();
        let leader = self.compiled.game.leader();
        let is_hard =
            leader.variables.len() > DIRECT_SEARCH_VARIABLES || !leader.conditions.is_empty();
        size <= DENSE_GAME
            || (size <= LARGEST_DENSE_GAME && (is_hard || self.nash.may_be_continuum(start)))
    }

    /// The least change in `objective` near `response` that is worth a step.
    pub(super) fn resolution(&self, objective: Objective, response: &Response, value: f64) -> f64 {
        let of_leader =
            objective.leader * self.compiled.leader.weights[0] * STEP_TIES * response.tie;
        of_leader
            + WEIGHTED_RESOLUTION * (objective.total.abs() + objective.gap + objective.distance)
            + ROUNDING_ERRORS * f64::EPSILON * value.abs()
    }

    /// `start` with the leader's kinks on the sides they are on, every jump at its level, and its own x as the target.
    pub(super) fn prepared(&self, start: &Point) -> Point {
        let mut point = start.clone();
        self.compiled.game.round_wholes(point.variables_mut());
        let mut scratch = Scratch::default();
        let tape = &self.compiled.mpec.switches;
        tape.evaluate_at(&mut scratch, start);
        tape.differentiate(&mut scratch);
        for (kink, slot) in self.compiled.mpec.sides.clone().enumerate() {
            let switch = tape.value(&scratch, kink);
            let is_off_edge = switch.abs() > KINK_ROUNDING_ERRORS * tape.noise(&scratch, kink);
            point[slot] = if is_off_edge { switch.signum() } else { 0.0 };
        }
        self.compiled.read_levels(&mut point);
        point.set_target(start.x());
        point
    }

    /// Each complementarity's slacks at `point`, where a branch has just been solved.
    fn slacks(&self, point: &Point) -> Vec<Slacks> {
        Slacks::all(self.compiled, &self.buffers.scratch[0], point)
    }

    pub(super) fn slacks_at(&mut self, point: &Point) -> Vec<Slacks> {
        let tape = &self.compiled.mpec.tape;
        tape.evaluate_at(&mut self.buffers.scratch[0], point);
        tape.differentiate(&mut self.buffers.scratch[0]);
        self.slacks(point)
    }

    fn activities_at(&mut self, point: &Point) -> Vec<Activity> {
        self.slacks_at(point)
            .into_iter()
            .map(Slacks::activity)
            .collect()
    }

    /// All promising pivots at once, then each alone, and for an exhaustive search every single pivot.
    fn neighbours(
        &self,
        best: Option<&LocalOptimum>,
        first: &[Activity],
        objective: Objective,
    ) -> Vec<Neighbour> {
        let activities = best.map_or(first, |best| &best.activities);
        let promising = best.map_or(&[][..], |best| &best.pivots);
        let pivoted = |pivots: &[Pivot], is_promising: bool| {
            let mut activities = activities.to_vec();
            for pivot in pivots {
                activities[pivot.index] = pivot.activity;
            }
            Neighbour {
                activities,
                is_promising,
            }
        };
        let mut neighbours = vec![pivoted(promising, true)];
        neighbours.extend(promising.chunks(1).map(|pivot| pivoted(pivot, true)));
        if objective.is_exhaustive {
            for (index, complementarity) in self.compiled.mpec.complementarities.iter().enumerate()
            {
                let cases = Activity::cases(complementarity);
                neighbours
                    .extend(cases.map(|activity| pivoted(&[Pivot { index, activity }], false)));
            }
        }
        neighbours
    }

    /// Solves one branch, cutting off what followers would deviate from. `None` unless it gets below `bar`.
    pub(super) fn minimise_on(
        &mut self,
        from: &Point,
        objective: Objective,
        activities: &[Activity],
        bar: f64,
        plan: Plan,
    ) -> Option<LocalOptimum> {
        let mut point = from.clone();
        for _ in 0..budget::CUTTING_ROUNDS {
            let cuts = self.cuts.clone();
            let branch = Branch {
                objective,
                activities,
                cuts: &cuts,
            };
            let solved = self.solve_branch(&mut point, branch)?;
            if solved.value >= bar {
                return None;
            }
            self.step_inside(&mut point, branch);
            let mut settled = point.clone();
            let deviations = self.nash.confirm(&mut settled, plan)?;
            if !deviations.is_empty() {
                self.cut_off(deviations)?;
                continue;
            }
            let value = self.value_at(&settled, objective);
            // Where settling changed nothing, the branch's own multipliers are the ones to go on from.
            if self.is_unmoved(&point, &settled) {
                point.variables_mut().copy_from_slice(settled.variables());
                settled = point;
            }
            self.compiled.read_levels(&mut settled);
            let response = self.nash.scored(settled);
            let allowed =
                solved.value + SETTLING_STEPS * self.resolution(objective, &response, solved.value);
            let is_gain = response.score.is_feasible() && value < bar;
            return is_gain.then(|| LocalOptimum {
                response,
                is_converged: solved.status == Status::Converged && value <= allowed,
                value,
                activities: activities.to_vec(),
                pivots: solved.pivots,
            });
        }
        None
    }

    /// Takes `point`, where `branch` has just been solved, from the edges of its piece to where floats agree that it is
    /// on the piece.
    fn step_inside(&mut self, point: &mut Point, branch: Branch) {
        let mpec = &self.compiled.mpec;
        let is_on_edge = |margin: &&Margin| {
            mpec.tape.value(&self.buffers.scratch[0], margin.output) > -TREAD_MARGIN
        };
        let slots: Vec<usize> = mpec
            .margins
            .iter()
            .filter(is_on_edge)
            .map(|margin| margin.slot)
            .collect();
        if !slots.is_empty() {
            let mut inside = point.clone();
            slots.iter().for_each(|&slot| inside[slot] = TREAD_MARGIN);
            // A piece may have no inside, as where a follower stays out.
            if self.solve_branch(&mut inside, branch).is_some() {
                *point = inside;
            }
        }
        self.compiled.land(point);
    }

    fn value_at(&mut self, point: &Point, objective: Objective) -> f64 {
        let mut measured = self.prepared(point);
        measured.set_target(point.target());
        let mpec = &self.compiled.mpec;
        mpec.tape
            .evaluate_at(&mut self.buffers.scratch[0], &measured);
        objective.value(mpec, &self.buffers.scratch[0])
    }

    fn is_unmoved(&self, from: &Point, to: &Point) -> bool {
        let values = from.variables().iter().zip(to.variables());
        let mut variables = values.zip(self.compiled.game.variables());
        variables.all(|((from, to), variable)| {
            (to - from).abs() <= UNMOVED * from.abs().max(variable.extent.unit)
        })
    }

    /// Adds a cut for each deviation into a new basin. `None` if there is none, or there are too many already.
    fn cut_off(&mut self, mut deviations: Vec<Deviation>) -> Option<()> {
        let followers = &self.compiled.followers;
        deviations.retain(|Deviation { follower, reply }| {
            let mut own = self.cuts.iter().filter(|cut| cut.follower == *follower);
            !own.any(|cut| followers[*follower].distance(&cut.basin, &reply.at) <= SAME_BASIN)
        });
        if deviations.is_empty() || self.cuts.len() >= budget::CUTS.max(followers.len()) {
            return None;
        }
        let cut = |Deviation { follower, reply }| Cut {
            follower,
            basin: reply.at,
        };
        self.cuts.extend(deviations.into_iter().map(cut));
        Some(())
    }

    /// Moves `point` to a local optimum of `branch`, by the simplex method or SQP. `None` if the branch looks empty.
    fn solve_branch(&mut self, point: &mut Point, branch: Branch) -> Option<Solved> {
        let mpec = &self.compiled.mpec;
        let ActiveSetBuffers {
            sqp,
            scratch,
            evaluations,
        } = &mut *self.buffers;
        let mut problem =
            BranchProblem::new(self.compiled, branch, point, scratch, self.nash.responses());
        let mut unknowns = mpec.unknowns(point);
        let iterations = budget::sqp_iterations(mpec.size());
        let degree = if mpec.is_polyhedral { 2 } else { u32::MAX };
        let status = sqp.solve_of_degree(&mut problem, degree, &mut unknowns, iterations);
        *evaluations += std::mem::take(&mut sqp.evaluations) * self.compiled.followers.len() as u64;
        if matches!(status, Status::Infeasible | Status::Undefined) {
            return None;
        }
        let outputs: Vec<usize> = problem.rows.iter().map(|row| row.output).collect();
        mpec.store(&unknowns, point);
        mpec.tape.evaluate(&mut scratch[0], &unknowns);
        mpec.tape.differentiate(&mut scratch[0]);
        Some(Solved {
            status,
            value: branch.objective.value(mpec, &scratch[0]),
            pivots: self.promising_pivots(point, branch.activities, &outputs),
        })
    }

    /// What the multipliers say at the optimum just found, of a branch whose rows were the tape's `outputs`.
    fn promising_pivots(
        &self,
        point: &Point,
        activities: &[Activity],
        outputs: &[usize],
    ) -> Vec<Pivot> {
        let mpec = &self.compiled.mpec;
        let sqp = &self.buffers.sqp;
        let slacks = self.slacks(point);
        let slopes = &sqp.lagrangian_gradient()[mpec.first_complementarity()..];
        let changes = slacks
            .iter()
            .zip(slopes)
            .map(|(slacks, slope)| slope * slacks.unknown_scale);
        let floor = PROMISING * largest(&changes.collect::<Vec<_>>()) + sqp.objective_noise();
        let pivot = |(output, &multiplier): (&usize, &f64)| {
            let index = output.checked_sub(mpec.first_complementarity_output)?;
            let activity =
                slacks
                    .get(index)?
                    .pivot(activities[index], multiplier, slopes[index], floor)?;
            Some(Pivot { index, activity })
        };
        outputs
            .iter()
            .zip(&sqp.multipliers[1..])
            .filter_map(pivot)
            .collect()
    }

    /// The optimum from `start` if the followers only had to be feasible, not content: the high-point relaxation.
    pub fn relaxed(&mut self, start: &Point, objective: Objective) -> Option<Point> {
        let all = &self.compiled.mpec.complementarities;
        let mut point = self.prepared(start);
        let relax = |(complementarity, activity): (&Complementarity, Activity)| {
            match complementarity.role {
                Role::Move => Activity::Relaxed,
                Role::Multiplier if complementarity.bounds.low.is_finite() => Activity::Low,
                Role::Multiplier => Activity::Inside,
                Role::Side if activity == Activity::Inside => Activity::High,
                Role::Side => activity,
            }
        };
        let activities: Vec<Activity> = all
            .iter()
            .zip(self.activities_at(&point))
            .map(relax)
            .collect();
        self.solve_branch(
            &mut point,
            Branch {
                objective,
                activities: &activities,
                cuts: &[],
            },
        )?;
        // A constraint that is active at this point probably binds in the equilibrium nearby.
        for (complementarity, slacks) in all.iter().zip(self.slacks(&point)) {
            if complementarity.role == Role::Multiplier {
                point[complementarity.slot] = if slacks.formula <= ACTIVE {
                    slacks.unknown_scale
                } else {
                    0.0
                };
            }
        }
        Some(point)
    }
}
