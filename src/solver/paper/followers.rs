//! Steps 2–11: for one x, a swarm over the followers' moves and multipliers that minimises F = ‖Θ‖².

use super::theta::Theta;
use crate::formula::Scratch;
use crate::game::Game;
use crate::numeric::Score;
use crate::optimiser::{Fitness, Optimiser, Swarm};
use crate::solver::executor::{Executor, Pool};
use crate::solver::frame::Evaluations;
use crate::solver::origin::Origin;
use crate::solver::replay::Replay;

/// Followers that do not name each other get a swarm each.
#[derive(Debug)]
pub(crate) struct Followers {
    game: Game,
    pub thetas: Vec<Theta>,
    pool: Pool<Buffers>,
}

#[derive(Debug, Default)]
struct Buffers {
    swarm: Swarm,
    scratches: Vec<Scratch>,
    results: Vec<f64>,
}

struct Residual<'a> {
    theta: &'a Theta,
    scratch: &'a mut Scratch,
    results: &'a mut Vec<f64>,
    precision: f64,
    executor: &'a Executor,
    evaluations: u64,
}

impl Fitness for Residual<'_> {
    /// Step 3.
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        self.evaluations += scores.len() as u64;
        self.theta
            .tape
            .evaluate_batch(self.scratch, positions, scores.len(), self.results);
        scores
            .iter_mut()
            .zip(&*self.results)
            .for_each(|(score, &fitness)| *score = Score::new(0.0, fitness));
    }

    /// Step 11, read as F < ε: one iteration that gains less than ε comes long before any answer.
    fn is_finished(&mut self, best: Score) -> bool {
        (best.is_feasible() && best.cost < self.precision) || self.executor.is_cancelled()
    }
}

impl Followers {
    pub fn new(game: &Game) -> Self {
        let thetas = game
            .groups()
            .iter()
            .map(|group| Theta::new(game, group))
            .collect();
        Self {
            game: game.clone(),
            thetas,
            pool: Pool::default(),
        }
    }

    /// (x, y*), where y* is each swarm's best taken at its word; and how often F was evaluated.
    pub fn respond(
        &self,
        x: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> (Vec<f64>, Evaluations) {
        let mut point = x.to_vec();
        point.resize(self.game.variables().len(), 0.0);
        let evaluations = (0..self.thetas.len())
            .map(|group| self.search(group, &mut point, origin, executor, None))
            .sum();
        (point, evaluations)
    }

    /// Runs again the swarm in which `follower` answered the leader at `point`.
    pub fn replay(
        &self,
        follower: usize,
        point: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> Replay {
        let group = self
            .game
            .groups()
            .iter()
            .position(|group| group.contains(&follower))
            .unwrap_or(0);
        let first = self.game.followers()[follower].variables.start;
        let offset = self.thetas[group]
            .moves
            .iter()
            .position(|&variable| variable == first)
            .unwrap_or(0);
        let mut replay = Replay {
            offset,
            ..Replay::default()
        };
        self.search(
            group,
            &mut point.to_vec(),
            origin,
            executor,
            Some(&mut replay),
        );
        replay
    }

    /// One group's swarm. Writes its best move into `point`.
    fn search(
        &self,
        group: usize,
        point: &mut [f64],
        origin: &Origin,
        executor: &Executor,
        replay: Option<&mut Replay>,
    ) -> Evaluations {
        self.pool.with(|buffers| {
            buffers
                .scratches
                .resize_with(self.thetas.len(), Scratch::default);
            let theta = &self.thetas[group];
            let scratch = &mut buffers.scratches[group];
            theta.tape.bind(scratch, point);
            let mut fitness = Residual {
                theta,
                scratch,
                results: &mut buffers.results,
                precision: origin.settings.precision,
                executor,
                evaluations: 0,
            };

            // Step 2, then steps 3–11 until they stop.
            let spent = origin.run_swarm(
                group,
                &mut buffers.swarm,
                &theta.space,
                &mut fitness,
                replay,
            );
            for (&variable, at) in theta.moves.iter().zip(buffers.swarm.best().0) {
                point[variable] = *at;
            }
            spent + Evaluations::of_followers(fitness.evaluations)
        })
    }
}
