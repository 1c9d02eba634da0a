//! The confirmed, distinct points that the refinement has found so far.

use crate::solver::budgets::refine as budget;
use crate::solver::compiled::Compiled;
use crate::solver::frame::Evaluations;
use crate::solver::lower::{Followers, Lower, Plan, Response};
use crate::solver::projection::Projection;
use crate::solver::tolerances::leader::{DISTINCT, SHARPER_TIES, WORTH_CONFIRMING_TIES};

pub(super) struct Candidates<'a> {
    lower: &'a Lower,
    pub compiled: &'a Compiled,
    pub projection: &'a Projection,
    plan: Plan<'a>,
    /// The leader's best first.
    pub ranked: Vec<Response>,
    pub evaluations: Evaluations,
}

impl<'a> Candidates<'a> {
    pub fn new((lower, projection): &'a (Lower, Projection), plan: Plan<'a>) -> Self {
        Self {
            lower,
            compiled: &lower.compiled,
            projection,
            plan,
            ranked: Vec::new(),
            evaluations: Evaluations::default(),
        }
    }

    /// Runs `job` for each index, each with random numbers of its own, and gathers what they find.
    pub fn each<T: Send, I: IntoIterator<Item = T> + Send>(
        &mut self,
        count: usize,
        job: impl Fn(&mut Followers, usize, Plan) -> I + Sync + Send,
    ) -> Vec<T> {
        let (lower, plan) = (self.lower, self.plan);
        self.plan.key = plan.key.child(count);
        let results = plan.executor.map(count, |index| {
            let plan = Plan { key: plan.key.child(index), ..plan };
            lower.with(|followers| (!plan.executor.is_cancelled()).then(|| job(followers, index, plan)))
        });
        self.evaluations +=
            Evaluations { leader: count as u64, followers: results.iter().map(|(_, spent)| spent).sum() };
        results.into_iter().filter_map(|(found, _)| found).flatten().collect()
    }

    /// How many starts the game's size affords.
    pub fn breadth(&self) -> usize {
        budget::breadth(self.compiled.joint.size(), self.compiled.leader.space.len())
    }

    pub fn is_same(&self, a: &Response, b: &Response) -> bool {
        let mut variables = self.compiled.game.variables().iter().zip(a.point.iter().zip(&b.point));
        variables.all(|(variable, (a, b))| (a - b).abs() <= DISTINCT * variable.bounds().scale(*a))
    }

    /// Whether `response` ties with the best so far, or beats it.
    pub fn contends(&self, response: &Response) -> bool {
        response.score.is_feasible() && !self.ranked.first().is_some_and(|best| best.beats(response, 1.0))
    }

    /// Adds a confirmed point.
    pub fn add(&mut self, response: Response) {
        if !response.score.is_feasible() {
            return;
        }
        if let Some(same) = self.ranked.iter().position(|known| self.is_same(known, &response)) {
            if !response.beats(&self.ranked[same], SHARPER_TIES) {
                return;
            }
            self.ranked.remove(same);
        }
        self.ranked.insert(self.ranked.partition_point(|known| !response.score.beats(known.score)), response);
    }

    /// Confirms those of `found` that could be the best, a few at a time, and adds what they turn out to be.
    pub fn confirm_and_add(&mut self, mut found: Vec<Response>) {
        found.sort_by(|a, b| a.score.order(b.score));
        let mut distinct: Vec<Response> = Vec::new();
        for response in found {
            let is_new =
                |known: &Response| !self.is_same(known, &response) || response.beats(known, WORTH_CONFIRMING_TIES);
            if distinct.iter().chain(&self.ranked).all(is_new) {
                distinct.push(response);
            }
        }
        for batch in distinct.chunks(budget::CONFIRMATIONS_AT_ONCE) {
            let batch: Vec<&Response> = batch.iter().filter(|response| self.contends(response)).collect();
            let confirmed = self.each(batch.len(), |followers, index, plan| {
                let point = &batch[index].point;
                [followers.respond(followers.compiled().x(point), &[point], plan)]
            });
            confirmed.into_iter().for_each(|response| self.add(response));
        }
    }
}
