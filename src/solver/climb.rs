//! The leader's local finish: from one active set of the followers' conditions to the next.
//!
//! A KKT point need not be a best reply, so a step counts only once every follower confirms it.

use super::conditions::Role;
use super::coupled::Rival;
use super::joint::{Aim, Cut, Piece, State};
use super::model::{Model, Workspace};
use super::respond::{Answer, Plan};
use crate::formula::Scratch;
use crate::numeric::{Status, largest, scale_of};

/// How close, as a share of its scale, an unknown or a formula must be to count as touching.
const TOUCHING: f64 = 1e-8;
const MOST_CUTS: usize = 8;

pub(super) struct Summit {
    pub answer: Answer,
    /// False if the derivatives gave out, so that a search without them may still gain.
    pub is_converged: bool,
    objective: f64,
    states: Vec<State>,
    /// The changes of state that promise a gain.
    flips: Vec<(usize, State)>,
}

/// The optimum of one piece.
pub(super) struct Solved {
    pub objective: f64,
    status: Status,
    flips: Vec<(usize, State)>,
}

impl Model {
    /// The best confirmed point that a local search from `start` reaches. `start` need not be feasible.
    pub(super) fn climb(&self, workspace: &mut Workspace, start: &[f64], aim: Aim, plan: Plan) -> Option<Summit> {
        let start = self.prepared(start);
        let first = self.states_at(&mut workspace.joint[0], &start);
        let mut cuts = Vec::new();
        let mut best = self.ascend(workspace, &start, (aim, &first), &mut cuts, f64::INFINITY, plan);
        let mut tried = vec![first];
        let (mut budget, mut level_steps) = (self.pivot_budget(aim), 0);
        'pivots: loop {
            let (from, to_beat) =
                best.as_ref().map_or((&start, f64::INFINITY), |best| (&best.answer.point, best.objective));
            let from = self.keeping_target(from, &start);
            let margin = 1e-13 * (1.0 + to_beat.abs().min(1e300));
            for (states, is_promising) in self.neighbours(best.as_ref(), &tried[0], aim) {
                if tried.contains(&states) {
                    continue;
                }
                if budget == 0 || plan.executor.is_cancelled() {
                    break 'pivots;
                }
                budget -= 1;
                // At a degenerate corner the way down may start with a level step.
                let bar = if is_promising && level_steps < 3 { to_beat + margin } else { to_beat - margin };
                let found = self.ascend(workspace, &from, (aim, &states), &mut cuts, bar, plan);
                tried.push(states);
                if let Some(found) = found {
                    level_steps = if found.objective < to_beat - margin { 0 } else { level_steps + 1 };
                    best = Some(found);
                    continue 'pivots;
                }
            }
            break;
        }
        best
    }

    /// Each piece costs about the cube of the size.
    fn pivot_budget(&self, aim: Aim) -> usize {
        let affordable = 4_000_000 / self.joint.size().pow(3);
        affordable.clamp(4, if aim.is_deep { 80 } else { 24 })
    }

    /// `start` with the leader's kinks on the sides they are on, and distance measured from its x.
    pub(super) fn prepared(&self, start: &[f64]) -> Vec<f64> {
        let (mut point, mut scratch) = (start.to_vec(), Scratch::default());
        let (tape, slots) = &self.joint.switches;
        tape.evaluate_at(&mut scratch, start);
        for (kink, &slot) in slots.iter().enumerate() {
            let switch = tape.value(&scratch, kink);
            point[slot] = if switch.abs() > 1e-12 { switch.signum() } else { 0.0 };
        }
        point.copy_within(..self.space.len(), self.joint.point_length - self.space.len());
        point
    }

    fn keeping_target(&self, from: &[f64], start: &[f64]) -> Vec<f64> {
        let split = self.joint.point_length - self.space.len();
        [&from[..split], &start[split..]].concat()
    }

    /// A pair's room below and above its unknown, and its formula, each as a share of its scale.
    pub(super) fn measure(&self, scratch: &Scratch, unknowns: &[f64], index: usize) -> (f64, f64, f64) {
        let joint = &self.joint;
        let (output, bounds) = (joint.first_pair_output + index, joint.pairs[index].bounds);
        let at = unknowns[joint.first_pair() + index];
        let scale = scale_of(at, bounds).max(1e-300);
        let slopes = joint.tape.gradient(scratch, output).iter().zip(unknowns);
        let size = slopes.map(|(slope, at)| slope.abs() * at.abs().max(1.0)).fold(1e-6, f64::max);
        ((at - bounds.0) / scale, (bounds.1 - at) / scale, joint.tape.value(scratch, output) / size.min(1e12))
    }

    fn states_at(&self, scratch: &mut Scratch, point: &[f64]) -> Vec<State> {
        self.joint.tape.evaluate_at(scratch, point);
        self.joint.tape.differentiate(scratch);
        let unknowns = self.joint.unknowns(point);
        let state = |index| match self.measure(scratch, &unknowns, index) {
            (below, _, formula) if below <= formula + 1e-12 => State::Low,
            (_, above, formula) if above <= 1e-12 - formula => State::High,
            _ => State::Inside,
        };
        (0..self.joint.pairs.len()).map(state).collect()
    }

    /// The active sets to try next, and whether the multipliers promise a gain in each.
    fn neighbours(&self, best: Option<&Summit>, first: &[State], aim: Aim) -> Vec<(Vec<State>, bool)> {
        let (states, flips) = best.map_or((first, &[][..]), |best| (&best.states, &best.flips));
        let flipped = |flips: &[(usize, State)]| {
            let mut states = states.to_vec();
            flips.iter().for_each(|&(index, state)| states[index] = state);
            states
        };
        let mut neighbours: Vec<_> =
            std::iter::once(flips).chain(flips.chunks(1)).map(|flips| (flipped(flips), true)).collect();
        for (index, pair) in self.joint.pairs.iter().enumerate().filter(|_| aim.is_deep) {
            neighbours.extend(pair.states().map(|state| (flipped(&[(index, state)]), false)));
        }
        neighbours
    }

    /// Solves one piece, cutting off what followers would deviate from. `None` unless it gets below `bar`.
    fn ascend(
        &self,
        workspace: &mut Workspace,
        from: &[f64],
        (aim, states): (Aim, &[State]),
        cuts: &mut Vec<Cut>,
        bar: f64,
        plan: Plan,
    ) -> Option<Summit> {
        let mut point = from.to_vec();
        for _ in 0..4 {
            let Solved { status, objective, flips } = self.solve_piece(workspace, &mut point, (aim, states, cuts))?;
            if objective >= bar {
                return None;
            }
            let mut settled = point.clone();
            let rivals = self.confirm(workspace, &mut settled, plan)?;
            if rivals.is_empty() {
                let scratch = &mut workspace.joint[0];
                self.joint.tape.evaluate_at(scratch, &self.keeping_target(&self.prepared(&settled), from));
                let reached = self.joint.objective(scratch, aim);
                let is_converged = status == Status::Converged && reached <= objective + 1e-9 * (1.0 + objective.abs());
                // Where settling changed nothing, the piece's own multipliers are the ones to go on from.
                let is_unmoved = (0..self.game.variables().len())
                    .all(|v| (settled[v] - point[v]).abs() <= 1e-9 * point[v].abs().max(1.0));
                if is_unmoved {
                    let duals = self.game.variables().len();
                    settled[duals..].copy_from_slice(&point[duals..]);
                }
                let answer = self.answer(workspace, settled);
                let summit = Summit { answer, is_converged, objective: reached, states: states.to_vec(), flips };
                return (summit.answer.score.is_feasible() && reached < bar).then_some(summit);
            }
            let known = |cut: &Cut, (follower, rival): &Rival| {
                cut.follower == *follower && self.responders[*follower].is_same(&cut.rival, &rival.at, 1e-6)
            };
            let new: Vec<Rival> =
                rivals.into_iter().filter(|rival| !cuts.iter().any(|cut| known(cut, rival))).collect();
            if new.is_empty() || cuts.len() >= MOST_CUTS.max(self.responders.len()) {
                return None;
            }
            cuts.extend(new.into_iter().map(|(follower, rival)| Cut { follower, rival: rival.at }));
        }
        None
    }

    /// Moves `point` to the piece's optimum. `None` if the piece looks empty.
    pub(super) fn solve_piece(
        &self,
        workspace: &mut Workspace,
        point: &mut [f64],
        choice: (Aim, &[State], &[Cut]),
    ) -> Option<Solved> {
        let (joint, Workspace { sqp, joint: scratch, searchers, evaluations, .. }) = (&self.joint, workspace);
        let mut piece = Piece::new(self, choice, point, scratch, searchers);
        let mut unknowns = joint.unknowns(point);
        sqp.evaluations = 0;
        let status = sqp.solve(&mut piece, &mut unknowns, (30_000_000 / joint.size().pow(3)).clamp(20, 100));
        *evaluations += sqp.evaluations * self.responders.len() as u64;
        if matches!(status, Status::Infeasible | Status::Undefined) {
            return None;
        }
        let rows = piece.rows;
        joint.store(&unknowns, point);
        joint.tape.evaluate(&mut scratch[0], &unknowns);
        joint.tape.differentiate(&mut scratch[0]);

        let slopes = sqp.lagrangian_gradient();
        let floor = 1e-13 * largest(&slopes).max(1e-3);
        let mut flips = Vec::new();
        for (row, multiplier) in rows.iter().zip(&sqp.multipliers[1..]) {
            let Some(index) = row.output.checked_sub(joint.first_pair_output).filter(|&i| i < joint.pairs.len()) else {
                continue;
            };
            let (below, above, formula) = self.measure(&scratch[0], &unknowns, index);
            let slope = slopes[joint.first_pair() + index];
            match choice.1[index] {
                State::Inside if below <= TOUCHING && *multiplier > floor => flips.push((index, State::Low)),
                State::Inside if above <= TOUCHING && *multiplier < -floor => flips.push((index, State::High)),
                State::Low if formula.abs() <= TOUCHING && slope < -floor => flips.push((index, State::Inside)),
                State::High if formula.abs() <= TOUCHING && slope > floor => flips.push((index, State::Inside)),
                _ => {}
            }
        }
        Some(Solved { status, objective: joint.objective(&scratch[0], choice.0), flips })
    }

    /// Settles the followers where `point` has them, and lists who would then deviate.
    /// `None` if they cannot settle there.
    pub(super) fn confirm(&self, workspace: &mut Workspace, point: &mut [f64], plan: Plan) -> Option<Vec<Rival>> {
        let mut rivals = Vec::new();
        for (group, members) in self.game.groups().iter().enumerate() {
            if let &[follower] = &members[..] {
                let (responder, searcher) = (&self.responders[follower], &mut workspace.searchers[follower]);
                responder.bind(searcher, point);
                let settled = responder.descend(searcher, &point[responder.variables.clone()], true);
                self.adopt(follower, &settled, point);
            } else {
                self.converge(workspace, group, point, false).ok()?;
            }
            for &follower in members {
                rivals.extend(self.rival(workspace, follower, point, plan).ok()?);
            }
        }
        Some(rivals)
    }

    /// The optimum of `aim` from `start` if the followers only had to be feasible, not content.
    pub(super) fn relaxed(&self, workspace: &mut Workspace, start: &[f64], aim: Aim) -> Option<Vec<f64>> {
        let mut point = self.prepared(start);
        let states = self.states_at(&mut workspace.joint[0], &point);
        let relax = |(pair, state): (&super::conditions::Pair, State)| match pair.role {
            Role::Move => State::Unheeded,
            Role::Multiplier if pair.bounds.0.is_finite() => State::Low,
            Role::Multiplier => State::Inside,
            Role::Side if state == State::Inside => State::High,
            Role::Side => state,
        };
        let states: Vec<State> = self.joint.pairs.iter().zip(states).map(relax).collect();
        self.solve_piece(workspace, &mut point, (aim, &states, &[]))?;
        // A constraint that this point presses on probably binds in the equilibrium nearby.
        let unknowns = self.joint.unknowns(&point);
        for (index, pair) in self.joint.pairs.iter().enumerate().filter(|(_, pair)| pair.role == Role::Multiplier) {
            point[pair.slot] =
                if self.measure(&workspace.joint[0], &unknowns, index).2 <= TOUCHING { 0.5 } else { 0.0 };
        }
        Some(point)
    }
}
