//! Results in the terms of the players as they were written.
//!
//! The solver always sees one leader and its followers. Played all at once, every player is its follower; played
//! together, its leader is the sum of all. What is shown or written out gives each player its own payoff again.

use super::budgets::SIDE_CHECK;
use crate::game::{Game, Order, Play};
use crate::solver::Outcome;
use crate::solver::{Judgement, Solution, SolverOutcome};
use std::marker::PhantomData;

/// One written player at one point.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub payoff: f64,
    /// What it could gain by moving alone, where the check asks that.
    pub regret: Option<f64>,
}

/// Each written player's standing at a solver's `solution`.
pub(crate) fn standings(game: &Game, solution: &Solution) -> Vec<Standing> {
    let payoffs = game.payoffs(&solution.point());
    let first = game.cast().first_follower(game.play());
    let standing = |(player, payoff): (usize, f64)| {
        let regret = match player.checked_sub(first) {
            Some(follower) => solution.regrets.get(follower),
            None => solution.leader_regrets.get(player),
        };
        let regret = regret.copied();
        Standing { payoff, regret }
    };
    payoffs.into_iter().enumerate().map(standing).collect()
}

/// A figure by which a solver's solutions are ranked, or described.
pub(crate) struct Column {
    pub name: &'static str,
    #[cfg_attr(not(feature = "gui"), expect(dead_code))]
    pub help: &'static str,
    pub value: fn(&Solution) -> f64,
}

/// The columns of the table of the efficient set.
pub(crate) fn efficiency_columns(game: &Game) -> Vec<Column> {
    let column = |name, help, value| Column { name, help, value };
    let total = column(
        "All players' total",
        "Every player's payoff added up; a cost counts down. Anyone who is no player, such as consumers, is left out",
        (|solution| solution.welfare) as fn(&Solution) -> f64,
    );
    let gap = |help| column("Gap", help, |solution| solution.followers_gap);
    match game.play() {
        Play::Together => vec![total],
        Play::AtOnce => vec![total, gap("Between the best-off and the worst-off player")],
        Play::Led | Play::InTurns => vec![
            column("Leader", "The leader's payoff or cost", |it| {
                it.leader_value
            }),
            column(
                "Followers' total",
                "The followers' payoffs added up; a cost counts down",
                |solution| solution.followers_total,
            ),
            gap("Between the best-off and the worst-off follower"),
            total,
        ],
    }
}

/// How many of the solver's followers are leaders as written.
fn leaders_among_followers(game: &Game) -> usize {
    let cast = game.cast();
    cast.leaders
        .saturating_sub(cast.first_follower(game.play()))
}

/// A solver's `solution`, with the written leaders' and followers' payoffs in their own fields.
pub(super) fn restate(game: &Game, solution: &Solution) -> Solution {
    let cast = game.cast();
    let mut restated = solution.clone();
    if game.play() == Play::Led {
        restated.leader_values = vec![solution.leader_value];
        restated.leader_regrets = vec![0.0];
        return restated;
    }
    let standings = standings(game, solution);
    let payoffs: Vec<f64> = standings.iter().map(|it| it.payoff).collect();
    let regrets = standings.iter().map(|it| it.regret.unwrap_or(0.0));
    restated.add_up(&cast.players, &payoffs, cast.leaders);
    restated.leader_values = payoffs;
    restated.follower_values = restated.leader_values.split_off(cast.leaders);
    restated.leader_value = restated.leader_values.first().copied().unwrap_or(0.0);
    restated.leader_regrets = regrets.collect();
    restated.regrets = restated.leader_regrets.split_off(cast.leaders);
    restated.deviation = restated.deviation.and_then(|mut deviation| {
        deviation.follower = deviation
            .follower
            .checked_sub(leaders_among_followers(game))?;
        Some(deviation)
    });
    restated
}

/// Restates the solutions of one game.
struct Restating<'a> {
    game: &'a Game,
    /// Of cooperative play, the same game with each for itself: there a regret is what breaking the agreement pays.
    apart: Option<Game>,
}

impl<'a> Restating<'a> {
    fn new(game: &'a Game) -> Self {
        let is_together = game.play() == Play::Together;
        let apart = is_together.then(|| game.with_order(Order::Simultaneous).ok());
        Self {
            game,
            apart: apart.flatten(),
        }
    }

    fn restate(&self, solution: &mut Solution) {
        *solution = restate(self.game, solution);
        if let Some(apart) = &self.apart
            && let Some(judged) = Judgement::of(apart, &solution.point(), SIDE_CHECK, &mut ())
        {
            let tempted = restate(apart, &judged.solution);
            solution.leader_regrets = tempted.leader_regrets;
            solution.regrets = tempted.regrets;
        }
    }

    /// Restates an answer, and a point that is known to be `better`.
    fn restate_answer(&self, answer: &mut Solution, better: &mut Option<Solution>) {
        self.restate(answer);
        let Some(better) = better else { return };
        self.restate(better);
        if self.game.play() == Play::Led {
            answer.leader_regrets = vec![(better.leader_value - answer.leader_value).abs()];
        }
    }
}

impl SolverOutcome {
    /// As JSON, CSV and the library give it. A figure that is no leader's, such as a bound on the total, is left out.
    pub(crate) fn as_written(&self, game: &Game) -> Outcome {
        let restating = Restating::new(game);
        let own = self.clone();
        let mut written = Outcome {
            players: PhantomData,
            game: own.game,
            seed: own.seed,
            method: own.method,
            settings: own.settings,
            constants: own.constants,
            order: own.order,
            verdict: own.verdict,
            proof: own.proof,
            tolerances: own.tolerances,
            gaps: own.gaps,
            leader_bound: own.leader_bound,
            leader_proof: own.leader_proof,
            is_bound_stalled: own.is_bound_stalled,
            efficiency_proof: own.efficiency_proof,
            leader_tolerance: own.leader_tolerance,
            best_known: own.best_known,
            found_by_bound: own.found_by_bound,
            reason: own.reason,
            cycle: own.cycle,
            solutions: own.solutions,
            set_aside: own.set_aside,
            swarm_value: own.swarm_value,
            polished_value: own.polished_value,
            iterations: own.iterations,
            follower_iterations: own.follower_iterations,
            evaluations: own.evaluations,
            seconds: own.seconds,
        };
        let mut rows = written.solutions.iter_mut().chain(&mut written.set_aside);
        if let Some(first) = rows.next() {
            restating.restate_answer(first, &mut written.best_known);
        }
        rows.for_each(|solution| restating.restate(solution));
        if game.play() != Play::Led {
            let leaders = leaders_among_followers(game);
            written.tolerances = self.tolerances.iter().skip(leaders).copied().collect();
            written.gaps = self.gaps.iter().skip(leaders).copied().collect();
            written.leader_bound = None;
            written.leader_tolerance = None;
            written.swarm_value = None;
            written.polished_value = None;
        }
        if game.play() == Play::AtOnce {
            written.leader_proof = self.proof.filter(|_| game.cast().leaders > 0);
        }
        written
    }
}

impl Judgement {
    /// As [`Outcome::as_written`].
    pub fn as_written(&self, game: &Game) -> Self {
        let mut written = self.clone();
        Restating::new(game).restate_answer(&mut written.solution, &mut written.best_known);
        if game.play() != Play::Led {
            let leaders = leaders_among_followers(game);
            written.tolerances = self.tolerances.iter().skip(leaders).copied().collect();
            written.gaps = self.gaps.iter().skip(leaders).copied().collect();
            written.leader_bound = None;
        }
        if game.play() == Play::AtOnce {
            written.leader_proof = self.proof.filter(|_| game.cast().leaders > 0);
        }
        written
    }
}
