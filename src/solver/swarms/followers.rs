//! For one x, each follower's swarm on its own payoff. Followers who name each other reply in rounds (Gauss–Seidel).

use super::pull_back::{Constraints, PullBack};
use crate::formula::{Scratch, Tape};
use crate::game::{Extent, Game, Player, Settings};
use crate::numeric::Score;
use crate::optimiser::{Fitness, Optimiser, Swarm};
use crate::solver::budgets::swarms::{FURTHER_SWARMS, PATIENCE, most_rounds};
use crate::solver::executor::{Executor, Pool};
use crate::solver::frame::Evaluations;
use crate::solver::infeasibility::Infeasibility;
use crate::solver::origin::Origin;
use crate::solver::replay::Replay;
use crate::solver::stall::Stall;
use crate::solver::tolerances::swarms::{NEARER, SETTLED};

#[derive(Debug)]
pub(crate) struct Followers {
    game: Game,
    problems: Vec<Problem>,
    pool: Pool<Buffers>,
}

/// One follower's cost and constraints, as functions of its own variables.
#[derive(Debug)]
struct Problem {
    cost: Tape,
    constraints: Constraints,
    space: Vec<Extent>,
}

#[derive(Debug, Default)]
struct Buffers {
    swarm: Swarm,
    pull_back: PullBack,
    scratch: Scratch,
    costs: Vec<f64>,
}

/// The followers' answer to one x.
#[derive(Clone, Debug)]
pub(super) struct Answer {
    /// (x, y)
    pub point: Vec<f64>,
    /// Why it is no equilibrium of theirs, and by how much it misses.
    pub failure: Option<(Infeasibility, f64)>,
    pub spent: Evaluations,
}

/// The fitness of one follower's swarm: its own cost.
struct OwnCost<'a> {
    problem: &'a Problem,
    pull_back: &'a mut PullBack,
    scratch: &'a mut Scratch,
    costs: &'a mut Vec<f64>,
    settings: &'a Settings,
    executor: &'a Executor,
    first_cost: Option<f64>,
    /// Of the best cost, and of the least violation while there is none.
    stall: Stall,
    nearing: Stall,
    evaluations: u64,
}

impl Fitness for OwnCost<'_> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        let Problem {
            cost, constraints, ..
        } = self.problem;
        self.evaluations += count as u64;
        self.pull_back
            .apply(constraints, positions, count, self.settings.swarm_size);
        cost.evaluate_batch(self.scratch, positions, count, self.costs);
        let measured = self.pull_back.violations.iter().zip(&*self.costs);
        for (score, (&violation, &cost)) in scores.iter_mut().zip(measured) {
            *score = Score::new(violation, cost);
        }
    }

    /// It stops after a window of iterations that gain next to nothing: less than ε² of all that it has gained.
    fn is_finished(&mut self, best: Score) -> bool {
        let precision = self.settings.precision;
        let idle = if let Some(cost) = best.feasible_cost() {
            let gained = *self.first_cost.get_or_insert(cost) - cost;
            self.stall.note(Some(cost), precision.powi(2) * gained);
            self.stall.length
        } else {
            self.nearing.note(Some(libm::log(best.violation)), NEARER);
            self.nearing.length
        };
        (precision > 0.0 && idle >= PATIENCE) || self.executor.is_cancelled()
    }
}

/// One asking of the followers, as it goes.
struct Asking<'a> {
    followers: &'a Followers,
    origin: &'a Origin,
    executor: &'a Executor,
    answer: Answer,
    /// A follower, and the record of the swarm that found its present move.
    watched: Option<(usize, Replay)>,
}

impl Followers {
    pub fn new(game: &Game) -> Self {
        let problem = |player: &Player| Problem {
            cost: Tape::new(game.graph(), &[player.cost], player.variables.clone()),
            constraints: Constraints::new(game, &player.conditions, player.variables.clone()),
            space: game.extents(player.variables.clone()),
        };
        Self {
            game: game.clone(),
            problems: game.followers().iter().map(problem).collect(),
            pool: Pool::default(),
        }
    }

    pub(super) fn respond(&self, x: &[f64], origin: &Origin, executor: &Executor) -> Answer {
        self.ask(x, origin, executor, None).answer
    }

    /// Runs again the swarm that found the move with which `follower` answered the leader at `point`.
    pub fn replay(
        &self,
        follower: usize,
        point: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> Replay {
        let x = &point[self.game.leader().variables.clone()];
        let watched = self.ask(x, origin, executor, Some(follower)).watched;
        watched.unwrap_or_default().1
    }

    fn ask<'a>(
        &'a self,
        x: &[f64],
        origin: &'a Origin,
        executor: &'a Executor,
        watched: Option<usize>,
    ) -> Asking<'a> {
        // Only followers who name each other see where the others start.
        let mut stream = origin.key.stream();
        let extents = self.problems.iter().flat_map(|problem| &problem.space);
        let mut point = x.to_vec();
        point.extend(extents.map(|extent| extent.zoomed(stream.uniform(), 1.0)));
        self.game.round_wholes(&mut point);
        let mut asking = Asking {
            followers: self,
            origin,
            executor,
            answer: Answer {
                point,
                failure: None,
                spent: Evaluations::default(),
            },
            watched: watched.map(|follower| (follower, Replay::default())),
        };
        self.pool.with(|buffers| {
            for group in self.game.groups() {
                let failure = asking.settle(group, buffers);
                asking.answer.failure = asking.answer.failure.or(failure);
            }
        });
        asking
    }
}

impl Asking<'_> {
    /// Rounds of best replies, until one moves nobody. A follower who is alone needs one round.
    fn settle(&mut self, group: &[usize], buffers: &mut Buffers) -> Option<(Infeasibility, f64)> {
        // Asked again, a follower first repeats the swarms that it has run, so that a replay needs only the origin.
        let mut swarms = 1;
        let mut longest = 0.0;
        for round in 0..most_rounds(group.len()) {
            let mut failure = None;
            longest = 0.0;
            for &follower in group {
                let (score, step) = self.reply(follower, swarms, round == 0, buffers);
                longest = step.max(longest);
                if !score.is_defined() {
                    failure = Some((Infeasibility::Undefined(follower), f64::MAX));
                } else if !score.is_feasible() {
                    failure = Some((Infeasibility::NoMove(follower), score.violation));
                }
            }
            if group.len() == 1 || longest <= SETTLED || self.executor.is_cancelled() {
                if !self.origin.patient || swarms == FURTHER_SWARMS {
                    return failure;
                }
                swarms = FURTHER_SWARMS;
            }
        }
        Some((Infeasibility::NoEquilibrium, longest))
    }

    /// Gives `follower` the best of its present move and those of so many `swarms`. Says what that scores, and how far
    /// it moved as a share of its variables' scales.
    fn reply(
        &mut self,
        follower: usize,
        swarms: usize,
        is_first: bool,
        buffers: &mut Buffers,
    ) -> (Score, f64) {
        let problem = &self.followers.problems[follower];
        let own = self.followers.game.followers()[follower].variables.clone();
        let Buffers {
            swarm,
            pull_back,
            scratch,
            costs,
        } = buffers;
        let Answer { point, spent, .. } = &mut self.answer;
        let mut best = None;
        let mut longest: f64 = 0.0;
        for _ in 0..swarms {
            problem.cost.bind(scratch, point);
            pull_back.start(&problem.constraints, point);
            let mut fitness = OwnCost {
                problem,
                pull_back,
                scratch,
                costs,
                settings: &self.origin.settings,
                executor: self.executor,
                first_cost: None,
                stall: Stall::default(),
                nearing: Stall::default(),
                evaluations: 0,
            };
            if best.is_none() && !is_first {
                let mut present = [Score::UNDEFINED];
                fitness.evaluate(&mut point[own.clone()], &mut present);
                fitness.pull_back.start(&problem.constraints, point);
                best = Some(present[0]);
            }
            let watched = self.watched.as_mut().filter(|(it, _)| *it == follower);
            let mut replay = watched.is_some().then(Replay::default);
            let index = spent.follower_swarms as usize;
            let space = &problem.space;
            *spent += (self.origin).run_swarm(index, swarm, space, &mut fitness, replay.as_mut());
            *spent += Evaluations::of_followers(fitness.evaluations);

            let (found, score) = swarm.best();
            if best.is_none_or(|best| score.beats(best)) {
                best = Some(score);
                for ((at, &found), extent) in point[own.clone()].iter_mut().zip(found).zip(space) {
                    longest = longest.max((found - *at).abs() / extent.bounds().scale(found));
                    *at = found;
                }
                if let Some(((_, kept), replay)) = watched.zip(replay) {
                    *kept = replay;
                }
            }
        }
        (best.unwrap_or_default(), longest)
    }
}
