//! Leaders who undercut each other, as two sellers do for one buyer. Their turns never settle, and the equilibrium lies
//! where they tie and winning pays no more than losing.

use super::budgets::{ASIDE, REAL_JUMP};
use crate::game::Game;
use crate::number;
use crate::numeric::sign_changes;
use crate::solver::{Executor, Model};

/// The first such place, with each leader's first variable at one value, the rest as in `point`, and the followers'
/// replies. `None` if no leader's payoff jumps there.
pub(super) fn indifferent_tie(game: &Game, point: &[f64], executor: &Executor) -> Option<Vec<f64>> {
    let leaders = &game.cast().players[..game.cast().leaders];
    let firsts: Vec<usize> = leaders.iter().map(|it| it.variables.start).collect();
    let variables = || firsts.iter().map(|&first| &game.variables()[first]);
    let low = variables()
        .map(|it| it.extent.from)
        .fold(f64::MIN, f64::max);
    let high = variables().map(|it| it.extent.to).fold(f64::MAX, f64::min);
    (low < high && !variables().any(|it| it.is_whole)).then_some(())?;
    let step = ASIDE * (high - low);
    let tied = |at: f64| {
        let mut moves = point[game.leader().variables.clone()].to_vec();
        firsts.iter().for_each(|&first| moves[first] = at);
        moves
    };
    Model::new(game).answering(false, executor, |answer| {
        // The dearest leader is the last to be indifferent, and the one at whose cost undercutting ends.
        let mut roots = Vec::new();
        for (leader, &first) in firsts.iter().enumerate() {
            let mut jump = |at: f64| {
                let [below, above] = [-step, step].map(|step| {
                    let mut moves = tied(at);
                    moves[first] += step;
                    game.payoffs(&answer(&moves).variables)[leader]
                });
                (below - above, below.abs() + above.abs())
            };
            let (size, payoffs) = jump(low.midpoint(high));
            if size.abs() > REAL_JUMP * payoffs {
                roots.extend(sign_changes(low, high, |at| jump(at).0).first());
            }
        }
        let root: f64 = roots.into_iter().reduce(f64::max)?;
        // The root is a step off, and a cost is most likely a short decimal.
        let root = number::shortest_decimal(root, 2.0 * step);
        Some(answer(&tied(root)).variables)
    })
}
