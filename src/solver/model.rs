//! A game compiled for the solver, and the working memory in which threads use it.

use super::conditions::{Conditions, Newton};
use super::joint::Joint;
use super::theta::Theta;
use crate::formula::{Expr, Scratch, Tape};
use crate::game::{Extent, Game};
use crate::numeric::{Linearisation, Problem, Score, Sqp, largest};
use crate::reply::{Responder, Searcher, weights};
use crate::swarm::Swarm;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Immutable, and shared by every thread and every run of one game.
#[derive(Debug)]
pub(crate) struct Model {
    pub game: Game,
    pub(super) responders: Vec<Responder>,
    /// The equilibrium conditions of each of the game's groups.
    pub(super) groups: Vec<Conditions>,
    pub(super) joint: Joint,
    /// Where the leader searches.
    pub(super) space: Vec<Extent>,
    /// What brings the leader's cost, then each of its conditions, near 1.
    pub(super) leader_weights: Vec<f64>,
    leader: Tape,
    /// The leader's conditions that name only its own variables, and which are equalities.
    fence: (Tape, Vec<bool>),
    thetas: OnceLock<Vec<Theta>>,
    idle: Mutex<Vec<Workspace>>,
}

/// One thread's buffers. No result depends on what they held before.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    pub searchers: Vec<Searcher>,
    pub groups: Vec<Scratch>,
    pub thetas: Vec<Scratch>,
    pub joint: [Scratch; 2],
    pub newton: Newton,
    pub swarm: Swarm,
    pub sqp: Sqp,
    pub results: Vec<f64>,
    /// Evaluations of followers' formulas that the searchers have not counted.
    pub evaluations: u64,
    leader: Scratch,
    fence: Scratch,
    last_user: Option<std::thread::ThreadId>,
}

impl Workspace {
    /// The followers' evaluations since the last call.
    pub fn take_evaluations(&mut self) -> u64 {
        let searched: u64 = self.searchers.iter_mut().map(|searcher| std::mem::take(&mut searcher.evaluations)).sum();
        searched + std::mem::take(&mut self.newton.evaluations) + std::mem::take(&mut self.evaluations)
    }
}

/// How one run uses the machine. Clones share the order to stop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Executor {
    pub parallel: bool,
    cancelled: Arc<AtomicBool>,
}

impl Executor {
    pub fn new(parallel: bool) -> Self {
        Self { parallel, ..Self::default() }
    }

    /// Makes all work end soon, with results that must be thrown away.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// `job` of each index, in order.
    pub(super) fn map<T: Send>(&self, count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
        if self.parallel && count > 1 {
            (0..count).into_par_iter().with_max_len(count.div_ceil(64)).map(job).collect()
        } else {
            (0..count).map(job).collect()
        }
    }
}

impl Model {
    pub fn new(game: &Game) -> Arc<Self> {
        let mut graph = game.graph().clone();
        let responders = Responder::all(game, &mut graph);
        let leader = game.leader();
        let leader_weights = weights(game, &leader.formulas(), 0..game.variables().len());
        let members = |group: &Vec<usize>| group.iter().map(|&follower| &responders[follower]).collect::<Vec<_>>();
        let groups: Vec<_> = game.groups().iter().map(|group| Conditions::new(&mut graph, &members(group))).collect();
        let joint = Joint::new(game, &mut graph, &responders, &groups, &leader_weights);
        let is_own = |expr: Expr| graph.variables_in(&[expr]).iter().all(|v| leader.variables.contains(v));
        let (fence, equalities): (Vec<Expr>, Vec<bool>) =
            leader.conditions.iter().filter(|c| is_own(c.expr)).map(|c| (c.expr, c.equality)).unzip();
        Arc::new(Self {
            game: game.clone(),
            space: game.extents(leader.variables.clone()).iter().map(Extent::capped).collect(),
            leader: Tape::new(&graph, &leader.formulas(), []),
            fence: (Tape::new(&graph, &fence, leader.variables.clone()), equalities),
            responders,
            groups,
            joint,
            leader_weights,
            thetas: OnceLock::new(),
            idle: Mutex::default(),
        })
    }

    /// The paper's fitness for each group, compiled when first needed.
    pub(crate) fn thetas(&self) -> &[Theta] {
        self.thetas.get_or_init(|| self.game.groups().iter().map(|group| Theta::new(&self.game, group)).collect())
    }

    pub(super) fn with_workspace<T>(&self, job: impl FnOnce(&mut Workspace) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let thread = std::thread::current().id();
        // A thread takes back its own buffers where it can, since they are still in its cache.
        let taken = {
            let mut idle = idle();
            let own = idle.iter().rposition(|workspace| workspace.last_user == Some(thread));
            own.or((idle.len() > 4).then_some(0)).map(|at| idle.swap_remove(at))
        };
        let mut workspace = taken.unwrap_or_else(|| Workspace {
            searchers: self.responders.iter().map(|_| Searcher::default()).collect(),
            groups: vec![Scratch::default(); self.groups.len()],
            thetas: vec![Scratch::default(); self.groups.len()],
            ..Workspace::default()
        });
        workspace.take_evaluations();
        let result = job(&mut workspace);
        workspace.last_user = Some(thread);
        idle().push(workspace);
        result
    }

    /// A point with the leader at `x` and the followers nowhere in particular.
    pub(super) fn blank_point(&self, x: &[f64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(self.joint.point_length);
        point.extend(x);
        point.extend(self.game.variables()[x.len()..].iter().map(|variable| variable.extent.zoomed(0.5, 1.0)));
        point.resize(self.joint.point_length, 0.0);
        point
    }

    pub(super) fn x<'a>(&self, point: &'a [f64]) -> &'a [f64] {
        &point[..self.space.len()]
    }

    /// The leader's cost at `point`, and a violation below 1 if its constraints are broken.
    /// An equality may be off by `slack`.
    pub(super) fn leader_score(&self, workspace: &mut Workspace, point: &[f64], slack: f64) -> Score {
        let scratch = &mut workspace.leader;
        self.leader.evaluate_at(scratch, point);
        let mut violation = 0.0;
        for (row, condition) in (1..).zip(&self.game.leader().conditions) {
            let (value, weight) = (self.leader.value(scratch, row), self.leader_weights[row]);
            let excess = if condition.equality { value.abs() - slack } else { value };
            if !value.is_finite() {
                return Score::UNDEFINED;
            }
            if excess > (1e-11 / weight).min(1e-7) && excess > 2e-15 * largest(&point[..self.game.variables().len()]) {
                violation += excess * weight;
            }
        }
        Score::new(violation / (1.0 + violation), self.leader.value(scratch, 0))
    }

    /// The difference below which two of the leader's costs are a tie.
    pub(super) fn leader_tie(&self, cost: f64) -> f64 {
        1e-12 * cost.abs() + 1e-10 / self.leader_weights[0]
    }

    /// Moves `x` to the nearest place that meets the constraints on x alone.
    pub(super) fn pull_back(&self, workspace: &mut Workspace, x: &mut [f64]) {
        x.iter_mut().zip(&self.space).for_each(|(at, extent)| *at = extent.clamp(*at));
        if !self.is_inside_fence(workspace, x) {
            let mut problem = Projection { model: self, scratch: &mut workspace.fence, target: x.to_vec() };
            workspace.sqp.solve(&mut problem, x, 30);
        }
    }

    fn is_inside_fence(&self, workspace: &mut Workspace, x: &[f64]) -> bool {
        let ((tape, equalities), scratch) = (&self.fence, &mut workspace.fence);
        tape.bind(scratch, &[]);
        tape.evaluate(scratch, x);
        (0..equalities.len()).all(|row| !equalities[row] && tape.value(scratch, row) <= 0.0)
    }
}

struct Projection<'a> {
    model: &'a Model,
    scratch: &'a mut Scratch,
    target: Vec<f64>,
}

impl Projection<'_> {
    fn half_square_distance(&self, at: &[f64]) -> f64 {
        at.iter().zip(&self.target).map(|(at, target)| 0.5 * (at - target).powi(2)).sum()
    }
}

impl Problem for Projection<'_> {
    fn bounds(&self, variable: usize) -> (f64, f64) {
        (self.model.space[variable].low, self.model.space[variable].high)
    }

    fn row_count(&self) -> usize {
        1 + self.model.fence.1.len()
    }

    fn is_equality(&self, row: usize) -> bool {
        self.model.fence.1[row - 1]
    }

    fn values(&mut self, at: &[f64], values: &mut [f64]) {
        let tape = &self.model.fence.0;
        tape.evaluate(self.scratch, at);
        values[0] = self.half_square_distance(at);
        values[1..].iter_mut().enumerate().for_each(|(row, value)| *value = tape.value(self.scratch, row));
    }

    fn linearise(&mut self, at: &[f64], out: &mut Linearisation) {
        let tape = &self.model.fence.0;
        tape.evaluate(self.scratch, at);
        tape.differentiate(self.scratch);
        (out.values[0], out.noise[0]) = (self.half_square_distance(at), 0.0);
        out.gradients
            .iter_mut()
            .zip(at.iter().zip(&self.target))
            .for_each(|(slope, (at, target))| *slope = at - target);
        (0..tape.output_count()).for_each(|row| out.copy(row + 1, 1.0, tape, self.scratch, row));
    }

    fn hessian(&mut self, weights: &[f64], hessian: &mut [f64]) {
        self.model.fence.0.hessian(self.scratch, weights[1..].iter().copied().enumerate(), hessian);
        hessian.iter_mut().step_by(self.target.len() + 1).for_each(|diagonal| *diagonal += 1.0);
    }
}
