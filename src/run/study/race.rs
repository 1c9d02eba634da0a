//! Runs set side by side at the same count of leader evaluations.

use super::summary::Target;
use crate::game::Method;
use crate::run::Run;
use crate::solver::SolverOutcome;

/// Where one run stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standing<'a> {
    /// Its place among the runs.
    pub lane: usize,
    /// The iteration under way, less the share of its evaluations that is still to come.
    pub position: f64,
    /// The swarm's best, of the iterations that are paid for in full.
    pub best: Option<f64>,
    /// Whether its followers' replies are confirmed. Otherwise its value may be impossible.
    pub is_trusted: bool,
    /// If it is level with the front-runner, the evaluations with which it got there.
    pub level_since: Option<u64>,
    /// Its result, once it has stopped.
    pub outcome: Option<&'a SolverOutcome>,
    /// The game's proved optimum, once any of the runs has stopped with one.
    pub optimum: Option<Target>,
}

impl Run {
    /// The leader's evaluations in the iterations so far.
    pub fn spent(&self) -> u64 {
        self.curve
            .last()
            .map_or(0, |progress| progress.evaluations.leader)
    }

    /// How many iterations `evaluations` pay for in full.
    pub fn paid_by(&self, evaluations: f64) -> usize {
        self.curve
            .partition_point(|progress| progress.evaluations.leader as f64 <= evaluations)
    }
}

impl<'a> Standing<'a> {
    fn new(lane: usize, run: &'a Run, evaluations: f64) -> Self {
        let paid = run.paid_by(evaluations);
        let last = paid.checked_sub(1).map(|last| run.curve[last]);
        let from = last.map_or(0.0, |last| last.evaluations.leader as f64);
        let share = run
            .curve
            .get(paid)
            .map(|next| (evaluations - from) / (next.evaluations.leader as f64 - from));
        let outcome = run.outcome.as_deref().filter(|_| paid == run.iterations());
        Self {
            lane,
            position: paid as f64 + share.unwrap_or(0.0),
            best: last.and_then(|last| last.best),
            is_trusted: outcome.map_or(run.recipe.settings.method != Method::Paper, |it| {
                it.checked_value().is_some()
            }),
            level_since: None,
            optimum: None,
            outcome,
        }
    }

    /// Runs of one game after `evaluations` each, the front-runner first. Those that are level with it are
    /// ranked by who got there first, and a value that is not trusted ranks behind all that are.
    pub fn ranking(runs: &[&'a Run], evaluations: f64) -> Vec<Self> {
        let mut ranking: Vec<Self> = (0..)
            .zip(runs)
            .map(|(lane, run)| Self::new(lane, run, evaluations))
            .collect();
        let Some(game) = runs.first().map(|run| run.game()) else {
            return ranking;
        };
        let outcomes = ranking.iter().filter_map(|standing| standing.outcome);
        let optimum = Target::of_outcomes(game, outcomes).filter(|target| target.is_proved);
        ranking
            .iter_mut()
            .for_each(|standing| standing.optimum = optimum);
        let trusted = ranking
            .iter()
            .filter(|standing| standing.is_trusted)
            .filter_map(|standing| standing.best);
        if let Some(front) = Target::new(game, trusted) {
            for standing in ranking.iter_mut().filter(|standing| standing.is_trusted) {
                let curve = &runs[standing.lane].curve[..standing.position as usize];
                let is_level =
                    |best: Option<f64>| best.is_some_and(|best| front.is_reached_by(best));
                let level = curve
                    .iter()
                    .rev()
                    .take_while(|progress| is_level(progress.best))
                    .last();
                standing.level_since = level.map(|progress| progress.evaluations.leader);
            }
        }
        let class = |standing: &Self| {
            (
                !standing.is_trusted,
                standing.level_since.unwrap_or(u64::MAX),
            )
        };
        let cost = |standing: &Self| {
            standing
                .best
                .map_or(f64::INFINITY, |best| game.leader().sign * best)
        };
        ranking.sort_by(|a, b| class(a).cmp(&class(b)).then(cost(a).total_cmp(&cost(b))));
        ranking
    }
}
