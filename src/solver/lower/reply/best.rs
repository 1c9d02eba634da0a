//! Each follower's best response to a point, by the searches that a plan calls for.

use super::local::{LocalSearch, Reply, ReplyBuffers};
use super::stages::Replying;
use super::swarm::run_swarm;
use crate::numeric::Score;
use crate::optimiser::{Optimiser, Swarm};
use crate::solver::compiled::{AggregateBuffers, Compiled, Point};
use crate::solver::executor::Executor;
use crate::solver::frame::Evaluations;
use crate::solver::infeasibility::Infeasibility;
use crate::solver::lower::plan::Plan;
use crate::solver::lower::response::Failure;
use crate::solver::origin::Origin;
use crate::solver::replay::{Descent, Finder, LocalMethod, Replay};
use crate::solver::tolerances::{SAME_OPTIMUM, UNMOVED, reply::DEVIATION_TIES};

/// A follower, and the move it would rather make.
pub(crate) struct Deviation {
    pub follower: usize,
    pub reply: Reply,
}

#[derive(Debug, Default)]
pub(crate) struct ResponseBuffers {
    replies: Vec<ReplyBuffers>,
    aggregates: AggregateBuffers,
    swarm: Swarm,
}

impl ResponseBuffers {
    pub fn take_evaluations(&mut self) -> Evaluations {
        self.replies
            .iter_mut()
            .map(|buffers| std::mem::take(&mut buffers.evaluations))
            .sum()
    }
}

pub(crate) struct BestResponses<'a> {
    compiled: &'a Compiled,
    buffers: &'a mut ResponseBuffers,
}

impl<'a> BestResponses<'a> {
    pub fn new(compiled: &'a Compiled, buffers: &'a mut ResponseBuffers) -> Self {
        buffers
            .replies
            .resize_with(compiled.followers.len(), ReplyBuffers::default);
        Self { compiled, buffers }
    }

    /// One follower's problem, with the others at `point`.
    pub fn local(&mut self, index: usize, point: &[f64]) -> LocalSearch<'_> {
        self.local_and_swarm(index, point).0
    }

    fn local_and_swarm(&mut self, index: usize, point: &[f64]) -> (LocalSearch<'_>, &mut Swarm) {
        let ResponseBuffers {
            replies,
            aggregates,
            swarm,
        } = &mut *self.buffers;
        (
            LocalSearch::at(
                &self.compiled.followers[index],
                &mut replies[index],
                self.compiled.aggregates.completed(aggregates, point),
            ),
            swarm,
        )
    }

    /// The move that a follower has in `point`, scored.
    pub fn present(&mut self, index: usize, point: &[f64]) -> Reply {
        let at = point[self.compiled.followers[index].variables.clone()].to_vec();
        self.local(index, point).assess(at)
    }

    /// Moves a follower in `point` onto the piece that its levels there name, if it misses that by a hair.
    pub fn land(&mut self, index: usize, point: &mut Point) {
        let follower = &self.compiled.followers[index];
        if follower.jumps.is_none() {
            return;
        }
        let levels = point.clone();
        if let Some(mut stairs) = self.local(index, point).stairs() {
            stairs.land(point.move_of_mut(follower), &levels);
        }
    }

    /// Moves a follower in `point` to its nearest local optimum. One that is indifferent stays where it is.
    pub fn settle(&mut self, index: usize, point: &mut Point) -> Reply {
        let follower = &self.compiled.followers[index];
        let reply = self
            .local(index, point)
            .descend_unless_indifferent(point.move_of(follower));
        reply.install(follower, point);
        reply
    }

    /// A follower's local optima against the rest of `point`, best first.
    /// Moves in `warm` are tried first and win ties, but are never all that is tried.
    pub fn find(&mut self, index: usize, point: &Point, warm: &[&Point], plan: Plan) -> Vec<Reply> {
        let compiled = self.compiled;
        let (local, swarm) = self.local_and_swarm(index, point);
        let replying = Replying {
            compiled,
            index,
            point,
            warm,
            plan,
            local,
            swarm,
            replies: Vec::new(),
        };
        replying.run()
    }

    /// The best of the swarm that `plan` calls for, with the others at `point`.
    fn swarms_best(
        &mut self,
        index: usize,
        point: &Point,
        plan: Plan,
    ) -> Option<(Vec<f64>, Score)> {
        let (mut local, swarm) = self.local_and_swarm(index, point);
        run_swarm(&mut local, index, swarm, plan.origin?, plan.executor, None);
        Some((swarm.best().0.to_vec(), swarm.best().1))
    }

    pub fn move_to_swarms_best(&mut self, index: usize, point: &mut Point, plan: Plan) {
        if let Some((at, _)) = self.swarms_best(index, point, plan) {
            point
                .move_of_mut(&self.compiled.followers[index])
                .copy_from_slice(&at);
        }
    }

    /// The same, only if that beats the follower's move. True if it does.
    pub fn follow_swarm_if_better(&mut self, index: usize, point: &mut Point, plan: Plan) -> bool {
        let follower = &self.compiled.followers[index];
        let Some((at, score)) = self.swarms_best(index, point, plan) else {
            return false;
        };
        let present = self.local(index, point).cost(point.move_of(follower));
        let is_better = score.is_feasible() && score.cost < present;
        if is_better {
            point.move_of_mut(follower).copy_from_slice(&at);
        }
        is_better
    }

    /// The followers that may have a better move than any search finds, since their problems are not convex.
    pub fn suspects(&mut self, point: &[f64]) -> Vec<usize> {
        (0..self.compiled.followers.len())
            .filter(|&index| !self.local(index, point).is_convex())
            .collect()
    }

    /// The follower's best response to `point`, if it is better than the move it has there.
    pub fn deviation(
        &mut self,
        index: usize,
        point: &Point,
        plan: Plan,
    ) -> Result<Option<Deviation>, Failure> {
        let best = self.find(index, point, &[point], plan).into_iter().next();
        let now = self.present(index, point);
        // A search that finds nothing feasible is no objection to a move that is.
        let objects = |failure: &Failure| {
            !now.score.is_feasible() || failure.why == Infeasibility::Unbounded(index)
        };
        if let Some(failure) = Failure::of(index, best.as_ref()).filter(objects) {
            return Err(failure);
        }
        // Across a jump, or off a pole, even the smallest move counts.
        let follower = &self.compiled.followers[index];
        let is_moved = |best: &Reply| {
            follower.jumps.is_some()
                || !now.score.is_defined()
                || follower.distance(&best.at, &now.at) > UNMOVED
        };
        let is_better = |best: &Reply| {
            best.score
                .beats_by(now.score, DEVIATION_TIES * now.tie.max(best.tie))
                && is_moved(best)
        };
        Ok(best.filter(is_better).map(|reply| Deviation {
            follower: index,
            reply,
        }))
    }

    /// Runs again the swarm, and the descent from its best, in which a follower answered the leader at `point`.
    pub fn replay(
        &mut self,
        index: usize,
        point: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> Replay {
        let follower = &self.compiled.followers[index];
        let groups = self.compiled.game.groups();
        let is_coupled = groups
            .iter()
            .any(|group| group.len() > 1 && group.contains(&index));
        let mut replay = Replay::default();
        let (mut local, swarm) = self.local_and_swarm(index, point);
        run_swarm(
            &mut local,
            index,
            swarm,
            origin,
            executor,
            Some(&mut replay),
        );
        let (from, from_score) = swarm.best();
        let end = local.descend(from);
        let reply = local.assess(point[follower.variables.clone()].to_vec());
        let tie = DEVIATION_TIES * end.tie.max(reply.tie);
        let is_apart = follower.distance(&end.at, &reply.at) > SAME_OPTIMUM;
        let finder = if is_apart && end.score.beats_by(reply.score, tie) {
            Finder::Nothing
        } else if follower.has_wholes() {
            Finder::Lattice
        } else if is_coupled && (follower.jumps.is_some() || follower.may_mix()) {
            Finder::Joint
        } else if is_coupled {
            Finder::Newton
        } else if !is_apart {
            Finder::Descent
        } else if reply.score.beats_by(end.score, tie) {
            Finder::Multistart
        } else {
            Finder::ActiveSet
        };
        replay.descent = Some(Descent {
            method: LocalMethod::of(follower),
            from: from.to_vec(),
            from_score,
            to: end.at,
            to_score: end.score,
            finder,
        });
        let mut buffers = Default::default();
        replay
            .map_costs(follower.true_cost(self.compiled.aggregates.completed(&mut buffers, point)));
        replay
    }
}
