//! The followers' swarms that answer one leader particle, and their replay.

use super::model::{Executor, Model, Workspace};
use crate::game::{Extent, Method, Settings};
use crate::numeric::{Key, Score};
use crate::reply::EQUALITY_SLACK;
use crate::swarm::{Swarm, Trace, inertia};
use serde::{Deserialize, Serialize};

/// A replay keeps its iterations until they fill this many bytes.
const REPLAY_BYTES: usize = 16_000_000;

/// With the point they answer, all that decides what the followers' swarms do.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub key: Key,
    pub settings: Settings,
    /// Whether the particle stood to become the best, which earns longer swarms.
    pub patient: bool,
}

impl Origin {
    /// A swarm that only has to find a basin gains little from being large, so under `Refined` it is no
    /// larger than the published one. That keeps an iteration's cost in step with M, and not with M².
    fn swarm_settings(&self) -> Settings {
        let (settings, published) = (self.settings, Settings::default());
        if self.patient || settings.method == Method::Paper {
            return settings;
        }
        let swarm_size = settings.swarm_size.min(published.swarm_size);
        Settings { swarm_size, newcomers: settings.newcomers.min(published.newcomers), ..settings }
    }
}

/// One follower's swarm, run again.
#[derive(Debug, Default)]
pub(crate) struct Replay {
    /// Its iterations; only the first of a very long run.
    pub traces: Vec<Trace>,
    /// The best so far at every iteration, in the payoff's own units or as F.
    pub bests: Vec<Score>,
    /// Where the follower's move starts among a particle's coordinates.
    pub offset: usize,
}

struct Flight<'a> {
    origin: &'a Origin,
    /// Which of the origin's streams it uses.
    stream: usize,
    space: &'a [Extent],
    executor: &'a Executor,
    replay: Option<&'a mut Replay>,
}

impl Flight<'_> {
    /// Runs `swarm` until T1, or until `is_done` says so of its best.
    fn run(
        mut self,
        swarm: &mut Swarm,
        mut score: impl FnMut(&[f64], &mut [Score]),
        mut is_done: impl FnMut(Score) -> bool,
    ) {
        let settings = &self.origin.swarm_settings();
        swarm.restart(self.space, self.origin.key.child(self.stream), self.replay.is_some());
        for iteration in 0..settings.follower_iterations {
            swarm.advance(settings, inertia(settings, iteration, settings.follower_iterations));
            score(&swarm.positions, &mut swarm.scores);
            swarm.rank();
            swarm.remember();
            if let Some(particle) = swarm.challenger() {
                swarm.promote(particle);
            }
            let is_last = is_done(swarm.best().1) || self.executor.is_cancelled();
            // The last selection cannot change the best, so it is made only for a watcher.
            if !is_last || self.replay.is_some() {
                swarm.select();
                swarm.recall();
            }
            if let Some(replay) = &mut self.replay {
                replay.bests.push(swarm.best().1);
                swarm.trace = swarm.trace.take().filter(|trace| iteration * trace.bytes() < REPLAY_BYTES);
                replay.traces.extend(swarm.trace.clone());
            }
            if is_last {
                break;
            }
        }
    }
}

impl Model {
    /// Refined: a swarm on one follower's own payoff, with its searcher bound. The best is left in `workspace.swarm`.
    ///
    /// It only has to find the basin, so it stops when it stalls, and soon if there is only one basin.
    pub(super) fn fly_on_payoff(
        &self,
        workspace: &mut Workspace,
        follower: usize,
        (origin, executor): (&Origin, &Executor),
        replay: Option<&mut Replay>,
    ) {
        let (responder, searcher) = (&self.responders[follower], &mut workspace.searchers[follower]);
        let (patience, most) = match (origin.patient, responder.is_convex(searcher)) {
            (true, _) => (8, usize::MAX),
            (false, false) => (2, usize::MAX),
            (false, true) => (2, 3),
        };
        let enough = origin.settings.precision * if origin.patient { 0.01 } else { 1.0 };
        let (mut mark, mut stalled, mut count) = (Score::UNDEFINED, 0, 0);
        let is_done = |best: Score| {
            let has_gained = best.beats_by(mark, enough) || best.violation < 0.5 * mark.violation;
            (mark, stalled) = if has_gained { (best, 0) } else { (mark, stalled + 1) };
            count += 1;
            stalled >= patience || count >= most
        };
        let score =
            |columns: &[f64], scores: &mut [Score]| responder.score_batch(searcher, columns, EQUALITY_SLACK, scores);
        Flight { origin, stream: follower, space: &responder.extents, executor, replay }.run(
            &mut workspace.swarm,
            score,
            is_done,
        );
    }

    /// Paper: a swarm on one group's F, until F < ε. Its best move is written into `point`.
    pub(super) fn fly_on_theta(
        &self,
        workspace: &mut Workspace,
        group: usize,
        point: &mut [f64],
        (origin, executor): (&Origin, &Executor),
        replay: Option<&mut Replay>,
    ) {
        let (theta, Workspace { thetas, results, swarm, evaluations, .. }) = (&self.thetas()[group], workspace);
        theta.tape.bind(&mut thetas[group], point);
        let score = |columns: &[f64], scores: &mut [Score]| {
            *evaluations += scores.len() as u64;
            theta.tape.evaluate_batch(&mut thetas[group], columns, scores.len(), results);
            scores.iter_mut().zip(&*results).for_each(|(score, &fitness)| *score = Score::new(0.0, fitness));
        };
        let is_done = |best: Score| best.is_feasible() && best.cost < origin.settings.precision;
        Flight { origin, stream: group, space: &theta.space, executor, replay }.run(swarm, score, is_done);
        theta.moves.iter().zip(swarm.best().0).for_each(|(&variable, at)| point[variable] = *at);
    }

    /// Runs again the swarm in which `follower` answered the leader at `variables`.
    pub fn replay(&self, follower: usize, variables: &[f64], origin: &Origin, executor: &Executor) -> Replay {
        let mut replay = Replay::default();
        self.with_workspace(|workspace| match origin.settings.method {
            Method::Refined => {
                let responder = &self.responders[follower];
                responder.bind(&mut workspace.searchers[follower], variables);
                self.fly_on_payoff(workspace, follower, (origin, executor), Some(&mut replay));
                let traced = replay.traces.iter_mut().flat_map(|trace| {
                    let recalled = trace.recalls.iter_mut().map(|recall| &mut recall.score);
                    trace.scores.iter_mut().chain(&mut trace.best_score).chain(recalled)
                });
                traced.chain(&mut replay.bests).for_each(|score| score.cost /= responder.weight);
            }
            Method::Paper => {
                let group = self.game.groups().iter().position(|group| group.contains(&follower)).unwrap_or(0);
                self.fly_on_theta(workspace, group, &mut variables.to_vec(), (origin, executor), Some(&mut replay));
                let first = self.game.followers()[follower].variables.start;
                replay.offset = self.thetas()[group].moves.iter().position(|&variable| variable == first).unwrap_or(0);
            }
        });
        replay
    }
}
