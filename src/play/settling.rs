//! Local turns: each leader in turn takes a local search from where it stands, and Anderson's method extrapolates
//! from round to round. They find exactly what rounds of swarms would only approach.

use super::budgets::{LOCAL_PATIENCE, LOCAL_ROUNDS, MANY_LEADERS, SETTLED};
use super::leaders::seated;
use crate::game::{Game, Variable};
use crate::numeric::Anderson;
use crate::solver::{Evaluations, Executor};

#[derive(Default)]
pub(super) struct Settling {
    /// Where no leader has a local gain, with the followers' confirmed replies. `None` if that was not reached.
    pub point: Option<Vec<f64>>,
    /// Who moved, or `None` for an extrapolation, and the leaders' moves after it.
    pub path: Vec<(Option<usize>, Vec<f64>)>,
    pub evaluations: Evaluations,
}

/// The most by which a leader's variable differs between `a` and `b`, as a share of its scale.
pub(super) fn distance(game: &Game, a: &[f64], b: &[f64]) -> f64 {
    let share = |variable: usize| {
        let scale = game.variables()[variable].bounds().scale(a[variable]);
        (a[variable] - b[variable]).abs() / scale
    };
    // A fixed variable's share is NaN, which `max` passes over.
    game.leader()
        .variables
        .clone()
        .map(share)
        .fold(0.0, f64::max)
}

/// How the leaders reply in a round.
#[derive(Clone, Copy)]
struct Rounds {
    /// All to the same point (Jacobi), or each to the last (Gauss–Seidel).
    is_at_once: bool,
    damping: f64,
}

impl Settling {
    /// Where `leader` goes from `point`; `None` if it finds no move.
    fn turn(
        &mut self,
        game: &Game,
        leader: usize,
        point: &[f64],
        is_confirmed: bool,
        executor: &Executor,
    ) -> Option<Vec<f64>> {
        let (reading, spent) = seated(game, leader, point).descend(point, is_confirmed, executor);
        self.evaluations += spent;
        let moves = reading.variables[game.leader().variables.clone()].to_vec();
        self.path.push((Some(leader), moves));
        (reading.payoff.is_ok() && !executor.is_cancelled()).then_some(reading.variables)
    }

    fn seek(
        &mut self,
        game: &Game,
        mut point: Vec<f64>,
        rounds: Rounds,
        executor: &Executor,
    ) -> Option<Vec<f64>> {
        let own = game.leader().variables.clone();
        let scale = |(at, variable): (&f64, &Variable)| at.abs().max(variable.extent.unit);
        let scales: Vec<f64> = point[own.clone()]
            .iter()
            .zip(game.variables())
            .map(scale)
            .collect();
        let scaled = |point: &[f64]| -> Vec<f64> {
            point
                .iter()
                .zip(&scales)
                .map(|(at, scale)| at / scale)
                .collect()
        };
        let mut anderson = Anderson::new(rounds.damping);
        let mut least = f64::INFINITY;
        let mut fruitless = 0;
        for _ in 0..LOCAL_ROUNDS {
            let mut image = point.clone();
            for leader in 0..game.cast().leaders {
                let own = game.cast().players[leader].variables.clone();
                match rounds.is_at_once {
                    true => image[own.clone()]
                        .copy_from_slice(&self.turn(game, leader, &point, false, executor)?[own]),
                    false => image = self.turn(game, leader, &image, false, executor)?,
                }
            }
            let step = distance(game, &point, &image);
            if step <= SETTLED {
                return self.turn(game, 0, &image, true, executor);
            }
            fruitless += 1;
            if step < least / 2.0 {
                least = step;
                fruitless = 0;
            } else if fruitless > own.len() + LOCAL_PATIENCE {
                return None;
            }
            let next = anderson.next(&scaled(&point), &scaled(&image));
            point = image;
            for variable in own.clone() {
                let at = next[variable] * scales[variable];
                point[variable] = game.variables()[variable].extent.capped().clamp(at);
            }
            game.round_wholes(&mut point);
            self.path.push((None, point[own.clone()].to_vec()));
        }
        None
    }
}

pub(super) fn settle(game: &Game, from: &[f64], damping: f64, executor: &Executor) -> Settling {
    let mut settling = Settling::default();
    let leaders = game.cast().leaders;
    // Like leaders who reply at once all move alike, which Anderson's method extrapolates in a few rounds however many
    // they are. Each must take only its share of the step, or together they overshoot.
    let at_once = Rounds {
        is_at_once: true,
        damping: damping / leaders as f64,
    };
    let in_turn = Rounds {
        is_at_once: false,
        damping,
    };
    let mut attempts = (leaders >= MANY_LEADERS)
        .then_some(at_once)
        .into_iter()
        .chain([in_turn]);
    let point = attempts.find_map(|rounds| settling.seek(game, from.to_vec(), rounds, executor));
    settling.point = point;
    settling
}
