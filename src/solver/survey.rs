//! The game as seen from chosen points, for landscapes and for playing the leader by hand.

use super::model::{Executor, Model};
use super::respond::{Infeasibility, Plan};
use crate::numeric::{Key, Score};
use crate::reply::Effort;

/// The followers' answer to a chosen x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub variables: Vec<f64>,
    /// The leader's payoff, or why this x is not open to it.
    pub payoff: Result<f64, Infeasibility>,
}

impl Model {
    /// Answers each of `moves`, starting each from the last. A few are confirmed; many get a glance.
    pub fn survey(&self, moves: &[Vec<f64>], executor: &Executor) -> Vec<Reading> {
        let effort = if moves.len() == 1 { Effort::CONFIRM } else { Effort::GLANCE };
        let mut last: Option<Vec<f64>> = None;
        self.with_workspace(|workspace| {
            let read = |(index, x): (usize, &Vec<f64>)| {
                let plan = Plan { origin: None, effort: Some(effort), key: Key::new(index as u64), executor };
                let answer = self.respond(workspace, x, last.as_deref().as_slice(), plan);
                let variables = answer.point[..self.game.variables().len()].to_vec();
                last = Some(answer.point);
                Reading {
                    variables,
                    payoff: answer.trouble.map_or(Ok(self.game.leader().payoff(answer.score.cost)), Err),
                }
            };
            moves.iter().take_while(|_| !executor.is_cancelled()).enumerate().map(read).collect()
        })
    }

    /// A follower's scores, in its own cost, for moves given by column, with the others at `variables`.
    /// With them come the values of its conditions, one column each.
    pub fn follower_scores(&self, follower: usize, variables: &[f64], columns: &[f64]) -> (Vec<Score>, Vec<f64>) {
        let responder = &self.responders[follower];
        let mut scores = vec![Score::UNDEFINED; columns.len() / responder.variables.len()];
        let conditions = self.with_workspace(|workspace| {
            let searcher = &mut workspace.searchers[follower];
            responder.bind(searcher, variables);
            // An equality has no area to shade, so it is only drawn as a line.
            responder.score_batch(searcher, columns, f64::MAX, &mut scores);
            searcher.results[scores.len()..][..responder.equalities.len() * scores.len()].to_vec()
        });
        scores.iter_mut().for_each(|score| score.cost /= responder.weight);
        (scores, conditions)
    }

    /// Whether a follower's move in `variables` meets its constraints.
    pub fn is_feasible_for(&self, follower: usize, variables: &[f64]) -> bool {
        let responder = &self.responders[follower];
        self.with_workspace(|workspace| {
            let searcher = &mut workspace.searchers[follower];
            responder.bind(searcher, variables);
            responder.assess(searcher, variables[responder.variables.clone()].to_vec()).score.is_feasible()
        })
    }

    /// Each follower's payoff at `variables`.
    pub fn follower_payoffs(&self, variables: &[f64]) -> Vec<f64> {
        self.with_workspace(|workspace| {
            let followers = self.game.followers().iter().zip(&self.responders).zip(&mut workspace.searchers);
            followers
                .map(|((player, responder), searcher)| player.payoff(responder.cost_at(searcher, variables)))
                .collect()
        })
    }
}
