//! A bound shows that no equilibrium pays more than the answer. This asks whether one pays as much: an answer that
//! owes its payoff to rounding, or to a follower's tolerance, is not proved.

use super::Proof;
use crate::certify::{BestKnown, leaders_cost};
use crate::game::{Game, Player};
use crate::solver::Model;
use crate::solver::criteria::{compile, hairs};
use crate::solver::tolerances::REAL_CHANGE;

/// What `bound`, on the leader's cost, makes of `answer`.
pub(in crate::solver) fn proof_of(model: &Model, answer: &BestKnown, bound: f64) -> Proof {
    Proof::of(
        answer.is_proved_by(bound)
            && !hangs_by_a_hair(&model.game, &answer.point)
            && is_computed_well(model, answer)
            && survives_settling(model, answer),
    )
}

/// Whether a formula has a value at `point` only thanks to the last places of a variable that the leader cannot
/// choose freely: a follower's, or one that a constraint may hold.
fn hangs_by_a_hair(game: &Game, point: &[f64]) -> bool {
    let leader = game.leader();
    let formulas: Vec<_> = game.players().iter().flat_map(Player::formulas).collect();
    let tape = compile(game, game.graph(), &formulas, []);
    let is_free = |slot: &usize| leader.conditions.is_empty() && leader.variables.contains(slot);
    hairs(game, &tape, point)
        .iter()
        .any(|(slot, _)| !is_free(slot))
}

/// Whether its cost in real numbers is within the gap of that in floats.
fn is_computed_well(model: &Model, answer: &BestKnown) -> bool {
    let leader = &model.lower().compiled.leader;
    let (_, cost) = leader.score(&mut Default::default(), &answer.point, 0.0);
    !cost.is_walled()
        || leaders_cost(&model.game, &answer.point).high - answer.cost <= answer.tolerance
}

/// Whether the leader loses less than the gap when it steps back onto its constraints, each follower goes to its
/// exact local optimum, and the point onto any jump that it stands for.
fn survives_settling(model: &Model, answer: &BestKnown) -> bool {
    let compiled = &model.lower().compiled;
    let feasible = compiled.leader.stepped_back(&answer.point);
    let mut point = compiled.point_at(feasible.as_ref().unwrap_or(&answer.point));
    model.lower().with(|followers| {
        for (index, follower) in compiled.followers.iter().enumerate() {
            let mut settled = point.clone();
            followers.nash().responses().settle(index, &mut settled);
            // A shorter move is rounding, which is no nearer the truth.
            if follower.distance(settled.move_of(follower), point.move_of(follower)) > REAL_CHANGE {
                point = settled;
            }
        }
    });
    compiled.snap(&mut point);
    let loss = compiled.leader.cost(&mut Default::default(), &point) - answer.cost;
    loss <= answer.tolerance
}
