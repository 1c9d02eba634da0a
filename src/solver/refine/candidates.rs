//! The confirmed, distinct points that the refinement has found so far.

use crate::numeric::Score;
use crate::solver::budgets::refine as budget;
use crate::solver::compiled::Compiled;
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Followers, Lower, Plan, Response};
use crate::solver::path::{PolishStep, Search};
use crate::solver::projection::Projection;
use crate::solver::tolerances::leader::{DISTINCT, SHARPER_TIES, WORTH_CONFIRMING_TIES};

pub(in crate::solver) struct Candidates<'a> {
    pub lower: &'a Lower,
    pub compiled: &'a Compiled,
    pub projection: &'a Projection,
    plan: Plan<'a>,
    /// The leader's best first.
    pub ranked: Vec<Response>,
    pub evaluations: Evaluations,
    path: Vec<PolishStep>,
}

impl<'a> Candidates<'a> {
    pub fn new(lower: &'a Lower, plan: Plan<'a>) -> Self {
        Self {
            lower,
            compiled: &lower.compiled,
            projection: &lower.projection,
            plan,
            ranked: Vec::new(),
            evaluations: Evaluations::default(),
            path: Vec::new(),
        }
    }

    /// Runs `job` for each index, each with random numbers of its own, and gathers what they find.
    pub fn each<T: Send, I: IntoIterator<Item = T> + Send>(
        &mut self,
        count: usize,
        job: impl Fn(&mut Followers, usize, Plan) -> I + Sync + Send,
    ) -> Vec<T> {
        let lower = self.lower;
        let plan = self.plan;
        self.plan.key = plan.key.child(count);
        let results = plan.executor.map(count, |index| {
            let plan = Plan {
                key: plan.key.child(index),
                ..plan
            };
            lower.with(|followers| {
                (!plan.executor.is_cancelled()).then(|| job(followers, index, plan))
            })
        });
        self.evaluations += Evaluations::of_leader(count);
        self.evaluations += results.iter().map(|(_, spent)| *spent).sum();
        results
            .into_iter()
            .filter_map(|(found, _)| found)
            .flatten()
            .collect()
    }

    /// Runs a `job` that looks for nothing, and so is not counted.
    pub fn aside<T>(&self, job: impl FnOnce(&mut Followers, Plan) -> T) -> T {
        self.lower.with(|followers| job(followers, self.plan)).0
    }

    /// Runs `job` from each of `starts`, and puts on the path where it led.
    pub fn search_from(
        &mut self,
        search: Search,
        starts: &[&Response],
        job: impl Fn(&mut Followers, &Response, Plan) -> Option<Response> + Sync + Send,
    ) -> Vec<Response> {
        let found = self.each(starts.len(), |followers, index, plan| {
            Some((index, job(followers, starts[index], plan)?))
        });
        found
            .iter()
            .for_each(|(index, reached)| self.record(search, starts[*index], reached));
        found.into_iter().map(|(_, reached)| reached).collect()
    }

    pub fn record(&mut self, search: Search, from: &Response, to: &Response) {
        let value = to
            .score
            .feasible_cost()
            .map(|cost| self.compiled.game.leader().payoff(cost));
        let from = from.point.x().to_vec();
        let to = to.point.variables().to_vec();
        self.path.push(PolishStep {
            search,
            from,
            to,
            value,
            best: None,
        });
    }

    /// The path, with the best so far from the swarm's on. A payoff that no confirmation upheld does not count.
    pub fn into_path(mut self, of_swarm: Score) -> Vec<PolishStep> {
        let leader = self.compiled.game.leader();
        let upheld = self
            .ranked
            .first()
            .map_or(f64::INFINITY, |best| best.score.cost - best.tie);
        let mut least = of_swarm.feasible_cost();
        for step in &mut self.path {
            let cost = step
                .value
                .map(|value| leader.sign * value)
                .filter(|cost| *cost >= upheld);
            least = least.into_iter().chain(cost).reduce(f64::min);
            step.best = least.map(|cost| leader.payoff(cost));
        }
        self.path
    }

    /// The first `most` of `responses` that are different points.
    pub fn distinct<'b>(
        &self,
        responses: impl Iterator<Item = &'b Response>,
        most: usize,
    ) -> Vec<&'b Response> {
        let mut distinct: Vec<&Response> = Vec::new();
        for response in responses {
            if distinct.len() < most && !distinct.iter().any(|known| self.is_same(known, response))
            {
                distinct.push(response);
            }
        }
        distinct
    }

    /// How many starts the game's size affords.
    pub fn breadth(&self) -> usize {
        budget::breadth(
            self.compiled.mpec.size(),
            self.compiled.leader.free_variables(),
        )
    }

    fn is_same(&self, a: &Response, b: &Response) -> bool {
        let mut variables = self
            .compiled
            .game
            .variables()
            .iter()
            .zip(a.point.variables().iter().zip(b.point.variables()));
        variables.all(|(variable, (a, b))| match variable.is_whole {
            true => a == b,
            false => (a - b).abs() <= DISTINCT * variable.bounds().scale(*a),
        })
    }

    /// Whether `response` ties with the best so far, or beats it.
    pub fn contends(&self, response: &Response) -> bool {
        response.score.is_feasible()
            && !self
                .ranked
                .first()
                .is_some_and(|best| best.beats(response, 1.0))
    }

    /// Adds a confirmed point.
    pub fn add(&mut self, response: Response) {
        if !response.score.is_feasible() {
            return;
        }
        if let Some(same) = self
            .ranked
            .iter()
            .position(|known| self.is_same(known, &response))
        {
            if !response.beats(&self.ranked[same], SHARPER_TIES) {
                return;
            }
            self.ranked.remove(same);
        }
        self.ranked.insert(
            self.ranked
                .partition_point(|known| !response.score.beats(known.score)),
            response,
        );
    }

    /// Confirms those of `found` that could be the best, a few at a time, and adds what they turn out to be.
    pub fn confirm_and_add(&mut self, mut found: Vec<Response>) {
        found.sort_by(|a, b| a.score.order(b.score));
        let mut distinct: Vec<Response> = Vec::new();
        for response in found {
            let is_new = |known: &Response| {
                !self.is_same(known, &response) || response.beats(known, WORTH_CONFIRMING_TIES)
            };
            if distinct.iter().chain(&self.ranked).all(is_new) {
                distinct.push(response);
            }
        }
        for batch in distinct.chunks(budget::CONFIRMATIONS_AT_ONCE) {
            let batch: Vec<&Response> = batch
                .iter()
                .filter(|response| self.contends(response))
                .collect();
            let confirmed = self.each(batch.len(), |followers, index, plan| {
                let point = &batch[index].point;
                [followers.respond(point.x(), &[point], plan)]
            });
            confirmed
                .into_iter()
                .for_each(|response| self.add(response));
        }
    }
}
