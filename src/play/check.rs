//! The verdict on a point from anywhere, for the library's callers.

use super::leaders::judge;
use crate::game::{Game, GameError};
use crate::solver::{Executor, PROOF_BOXES, Proof, Solution, Verdict};

/// What `ipso check` says of a point. The fields are as in [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Whether the point is feasible, and no follower wants to move.
    pub verdict: Verdict,
    /// What stands behind the followers' half.
    pub proof: Option<Proof>,
    /// Whether the leader could do no better.
    pub leader_proof: Option<Proof>,
    /// No equilibrium pays the leader better than this.
    pub leader_bound: Option<f64>,
    /// Why it is no equilibrium.
    pub reason: Option<String>,
    /// The point, with its payoffs and regrets.
    pub solution: Solution,
    /// An equilibrium that pays the leader more, if one turned up.
    pub best_known: Option<Solution>,
}

/// Checks `point`, which holds every variable of `game` in the file's order. Fails if it has another length, or a
/// formula has no value there.
///
/// ```
/// use ipso::{Game, Verdict, check};
///
/// let game = Game::preset("example1").unwrap();
/// assert_eq!(check(&game, &[7.5, 4.0, 5.0])?.verdict, Verdict::Equilibrium);
/// assert_eq!(check(&game, &[5.0, 4.0, 7.0])?.solution.regrets, [0.0, 4.0]);
/// # Ok::<(), ipso::GameError>(())
/// ```
pub fn check(game: &Game, point: &[f64]) -> Result<Check, GameError> {
    let count = game.variables().len();
    if point.len() != count || !point.iter().all(|at| at.is_finite()) {
        return Err(GameError::new(format!(
            "A point of this game is {count} finite numbers."
        )));
    }
    let judged = judge(game, point, PROOF_BOXES, &Executor::new(true), &mut ());
    let judged = judged.ok_or_else(|| GameError::new("A formula has no value at this point."))?;
    let judged = judged.as_written(game);
    Ok(Check {
        verdict: judged.verdict,
        proof: judged.proof,
        leader_proof: judged.leader_proof,
        leader_bound: judged.leader_bound,
        reason: judged.reason,
        solution: judged.solution,
        best_known: judged.best_known,
    })
}
