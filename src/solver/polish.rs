//! From what the leader's swarm found to the exact optima: climbs from its best, its niches and random starts.

use super::archive::Archive;
use super::joint::Aim;
use super::model::{Model, Workspace};
use super::outcome::Evaluations;
use super::respond::{Answer, Plan};
use crate::numeric::{scale_of, simplex_search};
use crate::reply::{Effort, Responder, Searcher};
use std::sync::Arc;

/// Points closer than this share of their scale are one point.
const DISTINCT: f64 = 3e-4;

/// The confirmed, distinct points found so far, the leader's best first.
pub(super) struct Polish<'a> {
    pub model: &'a Model,
    pub plan: Plan<'a>,
    pub pool: Vec<Answer>,
    pub evaluations: Evaluations,
}

impl<'a> Polish<'a> {
    pub fn new(model: &'a Model, plan: Plan<'a>) -> Self {
        Self { model, plan, pool: Vec::new(), evaluations: Evaluations::default() }
    }

    /// Runs `job` for each index, each with random numbers of its own, and gathers what they find.
    pub fn each<T: Send, I: IntoIterator<Item = T> + Send>(
        &mut self,
        count: usize,
        job: impl Fn(&mut Workspace, usize, Plan) -> I + Sync + Send,
    ) -> Vec<T> {
        let (model, plan) = (self.model, self.plan);
        self.plan.key = plan.key.child(count);
        let results = plan.executor.map(count, |index| {
            let plan = Plan { key: plan.key.child(index), ..plan };
            model.with_workspace(|workspace| {
                ((!plan.executor.is_cancelled()).then(|| job(workspace, index, plan)), workspace.take_evaluations())
            })
        });
        self.evaluations.leader += count as u64;
        self.evaluations.followers += results.iter().map(|(_, evaluations)| evaluations).sum::<u64>();
        results.into_iter().filter_map(|(found, _)| found).flatten().collect()
    }

    /// How many starts of each kind the game's size affords.
    pub fn breadth(&self) -> usize {
        (400_000 / self.model.joint.size().pow(3)).clamp(2, (8 + 4 * self.model.space.len()).clamp(12, 32))
    }

    pub fn is_same(&self, a: &Answer, b: &Answer) -> bool {
        let mut variables = self.model.game.variables().iter().zip(a.point.iter().zip(&b.point));
        variables.all(|(variable, (a, b))| (a - b).abs() <= DISTINCT * scale_of(*a, (variable.low, variable.high)))
    }

    /// Whether `answer` is as good for the leader as the best in the pool, give or take `ties` ties.
    pub fn contends(&self, answer: &Answer, ties: f64) -> bool {
        let is_beaten =
            |best: &Answer| best.score.beats_by(answer.score, ties * self.model.leader_tie(best.score.cost));
        answer.score.is_feasible() && !self.pool.first().is_some_and(is_beaten)
    }

    pub fn add(&mut self, answer: Answer) {
        if !answer.score.is_feasible() {
            return;
        }
        if let Some(same) = self.pool.iter().position(|known| self.is_same(known, &answer)) {
            if !answer.score.beats_by(self.pool[same].score, 1e-3 * self.model.leader_tie(answer.score.cost)) {
                return;
            }
            self.pool.remove(same);
        }
        self.pool.insert(self.pool.partition_point(|known| !answer.score.beats(known.score)), answer);
    }

    /// Confirms those of `found` that could be the best, a few at a time, and adds what they turn out to be.
    pub fn admit(&mut self, mut found: Vec<Answer>) {
        found.sort_by(|a, b| a.score.order(b.score));
        let mut seen: Vec<Answer> = Vec::new();
        for answer in found {
            let is_new = |known: &Answer| {
                !self.is_same(known, &answer)
                    || answer.score.beats_by(known.score, 0.01 * self.model.leader_tie(known.score.cost))
            };
            if seen.iter().chain(&self.pool).all(is_new) {
                seen.push(answer);
            }
        }
        let model = self.model;
        for batch in seen.chunks(4) {
            let batch: Vec<&Answer> = batch.iter().filter(|answer| self.contends(answer, 1.0)).collect();
            let confirmed = self.each(batch.len(), |workspace, index, plan| {
                let point = &batch[index].point;
                [model.respond(workspace, model.x(point), &[point], plan)]
            });
            confirmed.into_iter().for_each(|answer| self.add(answer));
        }
    }

    /// Fills the pool.
    pub fn search(&mut self, best: Option<&Arc<Answer>>, archive: &Archive) {
        let (model, breadth) = (self.model, self.breadth());
        let starts: Vec<Arc<Answer>> = best.cloned().into_iter().chain(archive.niches(breadth)).collect();
        let found = self.each(1 + starts.len() + breadth, |workspace, index, plan| {
            let plan = plan.with(Effort::GLANCE);
            match index.checked_sub(1).map(|index| starts.get(index)) {
                None => model
                    .leader_wells(plan)
                    .iter()
                    .flat_map(|start| model.climb_both_ways(workspace, start, true, plan))
                    .collect(),
                Some(Some(start)) => vec![model.improve(workspace, &start.point, plan)],
                Some(None) => model.climb_from_anywhere(workspace, index, plan),
            }
        });
        let mut unsettled: Vec<Answer> =
            found.iter().filter(|(_, settled)| !settled).map(|(answer, _)| answer.clone()).collect();
        let mut summits: Vec<f64> = found.iter().filter_map(|(answer, _)| answer.score.feasible_cost()).collect();
        summits.sort_by(f64::total_cmp);
        summits.dedup_by(|a, b| (*a - *b).abs() <= 1e4 * model.leader_tie(*b));
        self.admit(found.into_iter().map(|(answer, _)| answer).collect());

        unsettled.sort_by(|a, b| a.score.order(b.score));
        let mut distinct: Vec<Answer> = Vec::new();
        for answer in unsettled.into_iter().filter(|answer| answer.score.is_feasible()) {
            if distinct.len() < breadth.div_ceil(4) && !distinct.iter().any(|known| self.is_same(known, &answer)) {
                distinct.push(answer);
            }
        }
        let felt = self
            .each(distinct.len(), |workspace, index, plan| model.feel_around(workspace, &distinct[index], 40, plan));
        self.admit(felt);
        // The swarm's best is already confirmed, so nothing worse may be reported.
        let fallback = best.filter(|best| {
            self.pool.first().is_none_or(|first| best.score.beats_by(first.score, model.leader_tie(first.score.cost)))
        });
        self.admit(fallback.map(|best| Answer::clone(best)).into_iter().collect());
        let (mut rounds, hops) = (0, if summits.len() > 5 { breadth } else { 0 });
        while self.press_on(rounds == 0, hops) && rounds < 6 {
            rounds += 1;
        }
    }

    /// Searches harder around the best point, by branching if asked, and by `hops` climbs from
    /// places near it, as a rugged landscape calls for. True if that gained.
    fn press_on(&mut self, with_branching: bool, hops: usize) -> bool {
        let (model, best) = (self.model, self.pool.first().cloned());
        let found = self.each(3 + hops, |workspace, job, plan| match job {
            0 => {
                Some(model.climb(workspace, &best.as_ref()?.point, Aim { is_deep: true, ..Aim::LEADER }, plan)?.answer)
            }
            1 => model.feel_around(workspace, best.as_ref()?, 200, plan),
            2 => with_branching.then(|| model.branch(workspace, best.as_ref(), plan.with(Effort::GLANCE)))?,
            _ => {
                let (mut start, mut stream) = (best.as_ref()?.point.clone(), plan.key.stream());
                let reach = 0.3 * 0.2f64.powf(stream.uniform());
                for (at, extent) in start.iter_mut().zip(&model.space) {
                    *at = extent.clamp(*at + reach * extent.width() * (stream.uniform() - stream.uniform()));
                }
                Some(model.improve(workspace, &start, plan.with(Effort::TOUCH)).0)
            }
        });
        let is_gain = |answer: &Answer| {
            best.as_ref().is_none_or(|best| answer.score.beats_by(best.score, model.leader_tie(best.score.cost)))
        };
        self.admit(found.into_iter().filter(is_gain).collect());
        self.pool.first().is_some_and(is_gain)
    }
}

impl Model {
    /// The better of the true answer at `start`'s x and a climb from there, and whether that is a local optimum.
    fn improve(&self, workspace: &mut Workspace, start: &[f64], plan: Plan) -> (Answer, bool) {
        let here = self.respond(workspace, self.x(start), &[start], plan);
        match self.climb(workspace, &here.point, Aim::LEADER, plan) {
            Some(summit) if !here.score.beats_by(summit.answer.score, self.leader_tie(here.score.cost)) => {
                (summit.answer, summit.is_converged)
            }
            _ => (here, false),
        }
    }

    /// The deepest wells of the leader's own formula, which may be too narrow for its swarm to hit.
    fn leader_wells(&self, plan: Plan) -> Vec<Vec<f64>> {
        let game = &self.game;
        if game.variables().len() > 8 || game.graph().degree(game.leader().cost, |_| true) < u32::MAX {
            return Vec::new();
        }
        let (dictator, mut searcher, mut optima) = (Responder::dictator(game), Searcher::default(), Vec::new());
        dictator.bind(&mut searcher, &[]);
        dictator.search(&mut searcher, Effort::CHECK, &mut plan.key.stream(), &mut optima);
        let inside = |at: &[f64]| {
            at.iter().zip(game.variables()).map(|(&at, v)| v.extent.capped().clamp(at)).collect::<Vec<_>>()
        };
        optima.iter().take(4).map(|optimum| self.blank_point(&inside(&optimum.at))).collect()
    }

    /// Climbs from a random (x, y). This finds what no swarm lands on: thin sets, and replies that tie at one x only.
    fn climb_from_anywhere(&self, workspace: &mut Workspace, index: usize, plan: Plan) -> Vec<(Answer, bool)> {
        let mut stream = plan.key.stream();
        let zoom = stream.uniform();
        let mut start = self.blank_point(&[]);
        start.iter_mut().zip(self.game.variables()).for_each(|(at, v)| *at = v.extent.zoomed(stream.uniform(), zoom));
        let aim = if index.is_multiple_of(3) { Aim::LEADER } else { Aim::NEAREST };
        let start = self.relaxed(workspace, &start, aim).unwrap_or(start);
        self.climb_both_ways(workspace, &start, index.is_multiple_of(3), plan)
    }

    /// Climbs from the y of `start`; and if that fails or `always`, from the followers' true answer to its x.
    fn climb_both_ways(
        &self,
        workspace: &mut Workspace,
        start: &[f64],
        always: bool,
        plan: Plan,
    ) -> Vec<(Answer, bool)> {
        let direct = self.climb(workspace, start, Aim::LEADER, plan).map(|summit| (summit.answer, summit.is_converged));
        let answered = (always || direct.is_none()).then(|| self.improve(workspace, start, plan));
        direct.into_iter().chain(answered).collect()
    }

    /// A search over x without derivatives, if a small step along some axis shows that there is a gain.
    fn feel_around(
        &self,
        workspace: &mut Workspace,
        start: &Answer,
        steps_an_axis: usize,
        plan: Plan,
    ) -> Option<Answer> {
        let scales: Vec<f64> =
            self.space.iter().zip(&start.point).map(|(e, &at)| scale_of(at, (e.low, e.high))).collect();
        let mut best = start.clone();
        let mut visit = |x: &mut [f64], plan: Plan| {
            if plan.executor.is_cancelled() {
                return best.score;
            }
            self.pull_back(workspace, x);
            let answer = self.respond(workspace, x, &[&best.point], plan);
            let score = answer.score;
            if score.beats(best.score) {
                best = answer;
            }
            score
        };
        // Only the strictest plan pays for its full search at every step.
        let quick =
            if plan.effort == Some(Effort::CHECK) { plan.with(Effort::CONFIRM) } else { plan.with(Effort::TOUCH) };
        let bar = 10.0 * self.leader_tie(start.score.cost);
        let mut probes = [1e-2, -1e-2, 1e-5, -1e-5]
            .into_iter()
            .flat_map(|step| (0..scales.len().min(40)).map(move |axis| (step, axis)));
        let mut x = probes.find_map(|(step, axis)| {
            let mut x = self.x(&start.point).to_vec();
            x[axis] += step * scales[axis];
            visit(&mut x, quick).beats_by(start.score, bar).then_some(x)
        })?;
        let steps: Vec<f64> = scales.iter().map(|scale| 0.03 * scale).collect();
        let budget = (steps_an_axis * scales.len()).min(40_000 / self.joint.size()).max(60);
        simplex_search(&mut x, &steps, budget, |x| visit(x, quick));
        let summit = self.climb(workspace, &best.point, Aim::LEADER, plan).map(|summit| summit.answer);
        Some(summit.filter(|summit| !best.score.beats_by(summit.score, bar)).unwrap_or(best))
    }
}
