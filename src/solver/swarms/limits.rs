//! The games that swarms alone cannot play, or would take minutes over. Both are known before the first iteration.

use crate::formula::{Condition, Tape};
use crate::game::{Game, Play, Settings};
use crate::solver::budgets::swarms::{LONGEST_RUN, estimate};

/// Why `game` is left to another method, if it is.
pub(crate) fn objection(game: &Game) -> Option<&'static str> {
    if has_continuous_equality(game) {
        Some("it has an equality constraint, which a moving particle never meets exactly")
    } else if work(game) > LONGEST_RUN {
        Some("it is so large that swarms alone would take minutes")
    } else {
        None
    }
}

fn has_continuous_equality(game: &Game) -> bool {
    let is_continuous = |condition: &Condition| {
        let named = game.graph().variables_in(&[condition.expr]);
        named.iter().any(|&it| !game.variables()[it].is_whole)
    };
    let conditions = game.players().iter().flat_map(|it| &it.conditions);
    conditions.filter(|it| it.equality).any(is_continuous)
}

/// Roughly the tape operations of a run. It takes the published settings, so that no slider can bring a refusal.
fn work(game: &Game) -> f64 {
    let particles = Settings::default().leader_count() as f64;
    let of_swarm = |&follower: &usize| {
        let player = &game.followers()[follower];
        let variables = player.variables.len();
        let tape = Tape::new(game.graph(), &player.formulas(), player.variables.clone());
        let of_particle = estimate::particle(variables, tape.varying_length());
        estimate::follower_iterations(variables) * particles * of_particle
    };
    let of_group = |group: &Vec<usize>| {
        estimate::rounds(group.len()) * group.iter().map(of_swarm).sum::<f64>()
    };
    let of_answer: f64 = game.groups().iter().map(of_group).sum();
    let turns = match game.play() {
        Play::InTurns => estimate::rounds(game.cast().leaders) * game.cast().leaders as f64,
        _ => 1.0,
    };
    turns * estimate::leader_iterations(game.leader().variables.len()) * particles * of_answer
}
