//! Why an x is not open to the leader, and why none is.

use super::lower::Response;
use super::tolerances::leader::NEAR_MISS;
use crate::formula::{Scratch, Tape};
use crate::game::{Game, Play, Player};
use crate::number::{significant, tuple};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// In the order of how near the x came to being open. Followers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Infeasibility {
    Undefined(usize),
    NoMove(usize),
    NoEquilibrium,
    Unbounded(usize),
    LeaderUndefined,
    LeaderBroken,
}

impl Infeasibility {
    /// What is wrong at one x.
    pub(crate) fn words(self, game: &Game) -> String {
        let name = |follower: usize| &game.followers()[follower].name;
        match self {
            Self::Undefined(follower) => format!("a formula of {} is undefined", name(follower)),
            Self::NoMove(follower) => format!("{} has no feasible move", name(follower)),
            Self::Unbounded(follower) => {
                format!(
                    "the payoff of {} is unbounded, so it has no best reply",
                    name(follower)
                )
            }
            Self::NoEquilibrium if game.play() == Play::AtOnce => {
                "wherever the search went, one of the players gains by moving".into()
            }
            Self::NoEquilibrium => {
                "the followers have no pure equilibrium: one of them always gains by moving".into()
            }
            Self::LeaderUndefined => "a formula of the leader is undefined".into(),
            Self::LeaderBroken => {
                "the leader's constraints are broken once the followers have replied".into()
            }
        }
    }
}

/// Why no solution is offered, with the evidence: of the `tried` moves, `sample` holds those that came nearest.
pub(super) fn no_solution(game: &Game, sample: &[Arc<Response>], tried: u64) -> String {
    let failed = sample
        .iter()
        .filter_map(|response| Some((response.infeasibility?, response)));
    let nearest = failed.max_by(|a, b| a.0.cmp(&b.0).then(b.1.score.order(a.1.score)));
    let Some((why, nearest)) = nearest.filter(|_| !sample.iter().any(|it| it.score.is_feasible()))
    else {
        if game.play() == Play::AtOnce {
            return "No point was found at which the players' replies could be confirmed.".into();
        }
        return format!(
            "No equilibrium was found: at none of the {tried} moves that the leader tried could the followers' replies be confirmed."
        );
    };
    // The whole part of a violation only ranks the kinds of failure.
    let is_near_miss = nearest.score.violation.fract() < NEAR_MISS;
    let claim = match why {
        Infeasibility::Undefined(_) | Infeasibility::LeaderUndefined => "The game looks undefined",
        Infeasibility::NoMove(_) | Infeasibility::LeaderBroken if is_near_miss => {
            "No feasible point was found"
        }
        Infeasibility::NoMove(_) | Infeasibility::LeaderBroken => "The game looks infeasible",
        Infeasibility::Unbounded(_) => "The game looks unbounded",
        Infeasibility::NoEquilibrium => "No equilibrium was found",
    };
    let point = nearest.point.variables();
    let missed = |player| {
        format!(
            " (the least miss is {})",
            significant(largest_miss(game, player, point), 3)
        )
    };
    let detail = match why {
        Infeasibility::LeaderBroken => missed(game.leader()),
        Infeasibility::NoMove(follower) => missed(&game.followers()[follower]),
        Infeasibility::Unbounded(follower) => {
            let player = &game.followers()[follower];
            let payoff = significant(player.payoff(values(game, player, point)[0]), 4);
            format!(
                " (it gets {payoff} at {}, and is still gaining)",
                place(game, player, point)
            )
        }
        _ => String::new(),
    };
    let words = why.words(game);
    if game.leader().variables.is_empty() {
        return format!("{claim}: {words}{detail}.");
    }
    let x = place(game, game.leader(), point);
    format!(
        "{claim}: none of the {tried} moves that the leader tried is open to it. At the nearest, {x}, {words}{detail}."
    )
}

/// A player's cost at `point`, and then each of its conditions.
fn values(game: &Game, player: &Player, point: &[f64]) -> Vec<f64> {
    let tape = Tape::new(game.graph(), &player.formulas(), []);
    let mut scratch = Scratch::default();
    tape.evaluate_at(&mut scratch, point);
    (0..tape.output_count())
        .map(|row| tape.value(&scratch, row))
        .collect()
}

/// By how much the player's worst constraint is broken at `point`.
fn largest_miss(game: &Game, player: &Player, point: &[f64]) -> f64 {
    let rows = values(game, player, point)
        .into_iter()
        .skip(1)
        .zip(&player.conditions);
    rows.map(|(value, condition)| {
        if condition.equality {
            value.abs()
        } else {
            value
        }
    })
    .fold(0.0, f64::max)
}

/// A player's move, as "x = 2" or "(2, 5)".
fn place(game: &Game, player: &Player, point: &[f64]) -> String {
    match &point[player.variables.clone()] {
        [only] => format!(
            "{} = {}",
            game.variables()[player.variables.start].name,
            significant(*only, 4)
        ),
        several => tuple(several, 4),
    }
}
