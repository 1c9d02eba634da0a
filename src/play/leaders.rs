//! The leaders' half of the verdict, for one leader or for several.

use super::written::restate;
use crate::certify::Observer;
use crate::game::{Game, Play, Seat, Settings};
use crate::number;
use crate::solver::{
    Bounding, Executor, Judgement, Model, Nested, PROOF_BOXES, Proof, SolverOutcome, Verdict,
};
use std::sync::Arc;

/// The check's own seed, whatever found the point.
const SEED: u64 = 1;

/// A leader, and the point to which it would rather move.
type Better = (usize, Vec<f64>);

/// What a leader gets by moving from one point to another.
pub(super) struct Gain {
    pub amount: f64,
    /// Whether it is beyond the tolerance, or mends a broken constraint.
    pub counts: bool,
}

/// The game that `leader` faces with the others as in `point`.
pub(super) fn seated(game: &Game, leader: usize, point: &[f64]) -> Arc<Model> {
    let moves = point[game.leader().variables.clone()].to_vec();
    Model::new(&game.in_turn(Seat { leader, moves }))
}

pub(super) fn gain(model: &Model, from: &[f64], to: &[f64]) -> Gain {
    let (before, tolerance) = model.leaders_score(from);
    let (after, _) = model.leaders_score(to);
    let amount = (before.cost - after.cost).clamp(0.0, f64::MAX);
    Gain {
        amount,
        counts: amount > tolerance || !before.is_feasible(),
    }
}

/// Takes note that `leader` gains by moving to `better`, which ends the equilibrium.
fn refute(judgement: &mut Judgement, game: &Game, (leader, better): &Better, amount: f64) {
    let player = &game.cast().players[*leader];
    judgement.verdict = Verdict::NotEquilibrium;
    judgement.proof = None;
    judgement.leader_proof = None;
    judgement.solution.leader_regrets[*leader] = amount;
    judgement.reason = Some(format!(
        "{} gains {} by moving to {}.",
        player.name,
        number::significant(amount, 3),
        number::tuple(&better[player.variables.clone()], 5)
    ));
}

/// Checks the followers at `point`, and bounds each of several leaders against the others' moves, with so many
/// `boxes` for each of those. `regrets` are what searches have found already. `None` if a formula has no value there.
pub(super) fn judge_leaders(
    game: &Game,
    point: &[f64],
    regrets: &[f64],
    boxes: [usize; 2],
    executor: &Executor,
    observer: &mut dyn Observer,
) -> Option<(Judgement, Option<Better>)> {
    let mut judgement = Judgement::of(game, point, boxes[0], observer)?;
    judgement.solution.leader_regrets = regrets.to_vec();
    judgement.solution = restate(game, &judgement.solution);
    if !judgement.solution.welfare.is_finite() {
        return None;
    }
    if judgement.verdict != Verdict::Equilibrium {
        return Some((judgement, None));
    }
    let mut is_proved = true;
    for leader in 0..game.cast().leaders {
        let model = seated(game, leader, point);
        let bounding = Bounding {
            model: &model,
            boxes: boxes[1],
            executor,
            keeps_boxes: false,
        };
        let mut own = judgement.clone();
        own.bound_leader(&bounding, observer);
        is_proved &= own.leader_proof == Some(Proof::Proved);
        if let Some(better) = own.best_known {
            let better = (leader, better.point());
            let amount = gain(&model, point, &better.1).amount;
            refute(&mut judgement, game, &better, amount);
            return Some((judgement, Some(better)));
        }
    }
    judgement.leader_proof = Some(Proof::of(is_proved));
    Some((judgement, None))
}

/// The best reply that a swarm finds for the leader of `model`.
fn best_reply(model: &Arc<Model>, executor: &Executor) -> Option<Vec<f64>> {
    let mut swarm = Nested::new(model.clone(), Settings::default(), SEED, executor.clone()).ok()?;
    while swarm.advance().is_some() {}
    let (outcome, _) = swarm.finish(PROOF_BOXES, &mut &*executor);
    outcome.checked_value()?;
    Some(outcome.solutions[0].point())
}

/// Both halves of the verdict on a point from anywhere, in the terms of the solver's players. `None` if a formula has
/// no value there.
pub(crate) fn judge(
    game: &Game,
    point: &[f64],
    boxes: usize,
    executor: &Executor,
    observer: &mut dyn Observer,
) -> Option<Judgement> {
    if game.play() != Play::InTurns {
        let bounding = Bounding {
            model: &Model::new(game),
            boxes,
            executor,
            keeps_boxes: false,
        };
        let mut judgement = Judgement::of(game, point, boxes, observer)?;
        judgement.bound_leader(&bounding, observer);
        return Some(judgement);
    }
    let regrets = vec![0.0; game.cast().leaders];
    let (mut judgement, _) = judge_leaders(game, point, &regrets, [boxes; 2], executor, observer)?;
    // What the bounds leave open is searched, as it is for a follower.
    for leader in 0..regrets.len() {
        if judgement.leader_proof != Some(Proof::Searched) {
            break;
        }
        let model = seated(game, leader, point);
        let Some(reply) = best_reply(&model, executor) else {
            continue;
        };
        let gain = gain(&model, point, &reply);
        judgement.solution.leader_regrets[leader] = gain.amount;
        if gain.counts {
            refute(&mut judgement, game, &(leader, reply), gain.amount);
        }
    }
    Some(judgement)
}

/// Judges several leaders' equilibrium again, with up to `boxes` for each proof.
pub(crate) fn prove_leaders(
    game: &Game,
    outcome: &mut SolverOutcome,
    boxes: usize,
    executor: &Executor,
    observer: &mut dyn Observer,
) {
    let Some(first) = outcome.solutions.first() else {
        return;
    };
    let regrets = &first.leader_regrets;
    let judged = judge_leaders(
        game,
        &first.point(),
        regrets,
        [boxes; 2],
        executor,
        observer,
    );
    if let Some((judgement, _)) = judged.filter(|_| outcome.verdict == Verdict::Equilibrium) {
        outcome.leader_proof = judgement.leader_proof;
        outcome.adopt(judgement);
    }
}
