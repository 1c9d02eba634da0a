//! The evidence that the leader's payoff has no limit. A value that is merely far away is none.

use super::candidates::Candidates;
use crate::number::{significant, tuple};
use crate::numeric::is_pole;
use crate::optimiser::FARTHEST;
use crate::solver::budgets::unbounded::{RUNG, RUNGS};
use crate::solver::infeasibility::Infeasibility;
use crate::solver::lower::{Followers, Plan, Response};
use crate::solver::projection::Projection;
use crate::solver::tolerances::leader::UNDIMINISHED;

/// Why the game looks unbounded at `best`, if it does.
pub(in crate::solver) fn evidence(candidates: &Candidates, best: &Response) -> Option<String> {
    let how = candidates.aside(|followers, plan| {
        towards_infinity(followers, best, plan).or_else(|| towards_pole(followers, best, plan))
    })?;
    Some(format!(
        "The game looks unbounded: the leader keeps gaining {how}."
    ))
}

/// Follows the ray on which `best` has left its windows, a rung at a time. The gains must not die away.
fn towards_infinity(followers: &mut Followers, best: &Response, plan: Plan) -> Option<String> {
    let compiled = followers.compiled();
    let game = &compiled.game;
    let runaway = compiled.escaped(&best.point)?;
    let projection = Projection::new(game, &game.extents(game.leader().variables.clone()));
    let mut at_rung = |rung: i32| {
        let mut point = best.point.clone();
        for (at, variable) in point.variables_mut().iter_mut().zip(game.variables()) {
            if !(variable.extent.from..=variable.extent.to).contains(at) {
                *at = variable.extent.clamp(*at * RUNG.powi(rung));
            }
        }
        let mut x = point.x().to_vec();
        projection.project(&mut x);
        followers.respond(&x, &[&point], plan)
    };
    let mut ladder: Vec<Response> = [-2, -1].map(&mut at_rung).into();
    ladder.retain(|rung| rung.score.is_feasible());
    ladder.push(best.clone());
    for rung in 1..=RUNGS {
        if best.point[runaway].abs() * RUNG.powi(rung) >= FARTHEST {
            break;
        }
        let response = at_rung(rung);
        match response.infeasibility {
            None => ladder.push(response),
            Some(Infeasibility::LeaderBroken | Infeasibility::NoMove(_)) => return None,
            // The followers' searches or the arithmetic give out, which says nothing of the game.
            Some(_) => break,
        }
    }
    let last = &ladder[ladder.len().saturating_sub(3)..];
    let gains: Vec<f64> = last
        .windows(2)
        .map(|pair| pair[0].score.cost - pair[1].score.cost)
        .collect();
    let keeps_gaining = gains.last() > Some(&0.0)
        && last
            .windows(2)
            .all(|pair| pair[1].score.beats_by(pair[0].score, pair[0].tie))
        && gains
            .windows(2)
            .all(|pair| pair[1] >= UNDIMINISHED * pair[0]);
    let name = &game.variables()[runaway].name;
    let words = |rung: &Response| {
        let payoff = significant(game.leader().payoff(rung.score.cost), 4);
        format!(
            "{payoff} at {name} = {}",
            significant(rung.point[runaway], 2)
        )
    };
    let payoffs: Vec<String> = last.iter().map(words).collect();
    keeps_gaining.then(|| {
        format!(
            "as {name} runs off to infinity. It gets {}",
            payoffs.join(", then ")
        )
    })
}

/// A pole of the leader's own formula, or of a reply that has run off.
fn towards_pole(followers: &mut Followers, best: &Response, plan: Plan) -> Option<String> {
    let compiled = followers.compiled();
    let point = best.point.variables();
    let scale = |axis: usize| compiled.game.variables()[axis].bounds().scale(point[axis]);
    let mut scratch = Default::default();
    let answered = |x: &[f64]| {
        followers
            .respond(x, &[&best.point], plan)
            .score
            .feasible_cost()
            .unwrap_or(f64::NAN)
    };
    let is_at_pole = is_pole(point, scale, |at| compiled.leader.cost(&mut scratch, at))
        || (compiled.escaped(&best.point).is_some() && is_pole(best.point.x(), scale, answered));
    is_at_pole.then(|| {
        format!(
            "on the way to a pole at {}. It gains no less with each thousandfold step closer, and has reached {}",
            tuple(point, 5),
            significant(compiled.game.leader().payoff(best.score.cost), 4)
        )
    })
}
