//! CMA-ES on its own, restarted with a doubling population (IPOP-CMA-ES; Auger and Hansen, 2005).
//!
//! One iteration is one generation. `cma_es.rs` has the equations; this file starts, stops and records them.

use super::cma_es::{CmaEs, usual_lambda};
use super::{
    Batch, Extent, Generation, Optimiser, Profile, Restarting, Scored, Setting, Signs, Trace, Turn,
};
use crate::numeric::{Key, Score, Stream};
use std::collections::VecDeque;

/// The first steps, in spans: a fifth of the box, as Hansen advises for a start anywhere in it.
const FIRST_SIGMA: f64 = 0.2;
/// A larger generation would hold the window up for seconds on a game with followers.
const MOST_DOUBLINGS: u32 = 7;
/// Recent costs that differ by this share of their size, or by this much if that is below 1, are level (pycma's TolFun).
const LEVEL: f64 = 1e-11;
/// Without a budget to spend, they are level at this share of a gain that counts. The polish does the rest.
const LEVEL_WITHOUT_BUDGET: f64 = 0.15;

pub(super) const PROFILE: Profile = Profile {
    start: |space, key| Box::new(Ipop::new(space, key)),
    help: "An evolution strategy that draws its points from an ellipse, learns that ellipse's shape, and restarts with twice as many.",
    // Its generations are a quarter of a swarm's size.
    usual: &[(Setting::LeaderIterations, 600.0)],
    replies: super::Replies::Exact,
    is_polished: true,
    restarting: Restarting::UntilConfirmed,
    // Each generation factors an n × n matrix.
    most_variables: 500,
    batch_size: |_| usual_lambda(1) as usize,
    settings: &[],
    foremost: [
        Setting::LeaderIterations,
        Setting::LeaderBudget,
        Setting::Precision,
    ],
    generation: Some(Generation {
        breeding: "Every child is drawn around one mean, from the normal distribution that the ellipse shows.",
        selection: "The mean moves to the better half, and the ellipse stretches along their steps.",
    }),
};

#[derive(Clone, Debug)]
struct Ipop {
    space: Vec<Extent>,
    stream: Stream,
    run: CmaEs,
    restarts: u32,
    best: Vec<f64>,
    best_score: Score,
    /// The best of each recent generation, oldest first.
    recent: VecDeque<Score>,
    /// The best of any generation, and the generations since.
    record: Score,
    stalled: usize,
    has_converged: bool,
    /// The generation that is being scored, by column.
    positions: Vec<f64>,
    scores: Vec<Score>,
    keys: Vec<f64>,
}

fn lambda(dimensions: usize, restarts: u32) -> usize {
    (usual_lambda(dimensions) as usize) << restarts.min(MOST_DOUBLINGS)
}

impl Ipop {
    fn new(space: &[Extent], key: Key) -> Self {
        Self::start(space.to_vec(), key.stream(), 0)
    }

    fn start(space: Vec<Extent>, mut stream: Stream, restarts: u32) -> Self {
        // As a swarm draws a particle: in a vast window, evenly or at any scale.
        let zoom = (2.0 * stream.uniform() - 1.0).max(0.0);
        let anywhere = |extent: &Extent| extent.zoomed(stream.uniform(), zoom);
        let mean: Vec<f64> = space.iter().map(anywhere).collect();
        Self {
            run: CmaEs::as_taught(&mean, &space, FIRST_SIGMA, lambda(space.len(), restarts)),
            space,
            stream,
            restarts,
            best: mean,
            best_score: Score::UNDEFINED,
            recent: VecDeque::new(),
            record: Score::UNDEFINED,
            stalled: 0,
            has_converged: false,
            positions: Vec::new(),
            scores: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// The tutorial's rules: the best costs of 10 + 30 n / λ generations and all of the last are level, nothing has
    /// gained for 100 + 100 n^1.5 / λ, or the steps are lost in rounding.
    fn judge(&mut self, first: Score, median: Score, least_gain: f64) {
        let n = self.space.len() as f64;
        let lambda = self.scores.len() as f64;
        let window = (10.0 + 30.0 * n / lambda) as usize;
        let patience = (100.0 + 100.0 * n.powf(1.5) / lambda) as usize;
        self.stalled += 1;
        if first.beats(self.record) {
            self.record = first;
            self.stalled = 0;
        }
        self.recent.push_back(first);
        if self.recent.len() > window {
            self.recent.pop_front();
        }
        let level = least_gain.max(LEVEL * first.cost.abs().max(1.0));
        let is_like_first =
            |score: &Score| !score.beats_by(first, level) && !first.beats_by(*score, level);
        let is_level =
            self.recent.len() == window && self.recent.iter().chain([&median]).all(is_like_first);
        self.has_converged = is_level || self.stalled > patience || self.run.is_lost_in_rounding();
    }
}

impl Optimiser for Ipop {
    fn ask(&mut self, _: Turn) -> Batch<'_> {
        let count = lambda(self.space.len(), self.restarts);
        self.positions.resize(count * self.space.len(), 0.0);
        for child in 0..count {
            let point = self.run.draw(&mut self.stream);
            for (d, extent) in self.space.iter().enumerate() {
                self.positions[d * count + child] = extent.clamp(point[d]);
            }
        }
        self.scores.resize(count, Score::UNDEFINED);
        self.keys.resize(count, 0.0);
        Batch {
            positions: &mut self.positions,
            scores: &mut self.scores,
            keys: &mut self.keys,
        }
    }

    fn tell(&mut self, turn: Turn, scored: Scored) -> Option<Trace> {
        let n = self.space.len();
        let count = self.scores.len();
        let rows = (0..count * n).map(|at| self.positions[at % n * count + at / n]);
        let mut trace = Trace::of_points(n, rows.collect(), &self.scores);
        trace.from = self.run.mean.repeat(count);
        trace.ellipsoid = Some(self.run.ellipsoid());
        if self.best_score.is_defined() {
            trace.pulled_to.clone_from(&self.best);
        }
        if let Some(elected) = scored.elected {
            self.best = trace.position(elected).to_vec();
            self.best_score = self.scores[elected];
        }

        let mut ranked: Vec<usize> = (0..count).collect();
        ranked.sort_by(|&a, &b| self.scores[a].order(self.scores[b]));
        for (&child, &weight) in ranked.iter().zip(self.run.weights()) {
            trace.kept[child] = weight > 0.0;
            trace.chances[child] = weight.max(0.0);
        }
        if n > 0 {
            for (child, &score) in self.scores.iter().enumerate() {
                self.run.note(trace.position(child).iter().copied(), score);
            }
            self.run.learn(0.0);
        }
        let least_gain = match turn.settings.leader_budget {
            0 => LEVEL_WITHOUT_BUDGET * scored.enough,
            _ => 0.0,
        };
        self.judge(
            self.scores[ranked[0]],
            self.scores[ranked[count / 2]],
            least_gain,
        );
        let rows = trace.positions.clone();
        Some(trace.ending_with(&rows, &self.space, self.best()))
    }

    fn best(&self) -> (&[f64], Score) {
        (&self.best, self.best_score)
    }

    fn restart(&mut self) {
        let space = std::mem::take(&mut self.space);
        *self = Self::start(space, self.stream.clone(), self.restarts.saturating_add(1));
    }

    fn signs(&self, _: f64) -> Signs {
        Signs {
            has_converged: Some(self.has_converged),
            ..Signs::default()
        }
    }

    fn next_count(&self, is_restarting: bool) -> Option<usize> {
        Some(lambda(
            self.space.len(),
            self.restarts.saturating_add(is_restarting.into()),
        ))
    }
}
