//! Short decimals for the answer, as 7.5 for 7.499999999999, where that loses nothing.

use crate::game::Game;
use crate::solver::budgets::Effort;
use crate::solver::compiled::Point;
use crate::solver::lower::{Followers, Plan, Response};
use crate::solver::tolerances::rounding::*;

/// `value` as a short decimal, if one lies within `tolerance` of its scale.
fn short_decimal(value: f64, scale: f64, tolerance: f64) -> f64 {
    let decimals = DIGITS - 1 - scale.max(1e-100).log10().floor() as i32;
    let short: f64 = format!("{}e{}", (value * 10f64.powi(decimals)).round(), -decimals)
        .parse()
        .unwrap_or(value);
    if (short - value).abs() <= tolerance * scale {
        short + 0.0
    } else {
        value
    }
}

fn short_point(game: &Game, point: &Point, tolerance: f64) -> Point {
    let mut point = point.clone();
    let variables = point.variables_mut().iter_mut().zip(game.variables());
    for (at, variable) in variables.filter(|(_, variable)| !variable.is_whole) {
        let bounds = variable.bounds();
        *at = bounds.clamp(short_decimal(*at, bounds.scale(*at), tolerance));
    }
    point
}

pub(super) fn rounded(followers: &mut Followers, response: &Response, plan: Plan) -> Response {
    let compiled = followers.compiled();
    let game = &compiled.game;
    let mut nash = followers.nash();
    for tolerance in MOVES {
        let mut point = short_point(game, &response.point, tolerance);
        if point == response.point {
            break;
        }
        if nash
            .confirm(&mut point, plan.with(Effort::Quick))
            .is_some_and(|deviations| deviations.is_empty())
        {
            // Nobody confirms the last places, so they must not carry a reply across a jump or onto a pole.
            let shorter = short_point(game, &point, LAST_PLACES);
            let is_defined = |follower| {
                nash.responses()
                    .present(follower, &shorter)
                    .score
                    .is_defined()
            };
            let is_safe = (0..game.followers().len()).all(is_defined)
                && compiled.are_on_one_piece(&point, &shorter);
            let found = nash.scored(if is_safe { shorter } else { point });
            if found.score.is_feasible() && !response.beats(&found, LOST_TIES) {
                return found;
            }
        }
    }
    response.clone()
}
