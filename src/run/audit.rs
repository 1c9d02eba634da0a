//! What the leader's best particle claims, against what the followers' true replies would pay it.

use super::work::{Failure, Job};
use super::{Run, SharedGame};
use crate::solver::{Executor, Model};
use serde::{Deserialize, Serialize};

/// Only so many changes of the best are audited, the last ones: each costs a global search.
const MOST_CLAIMS: usize = 200;

/// A new best of the leader's swarm.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Claim {
    /// The iteration that found it.
    pub iteration: usize,
    /// The leader's move, and the replies that the followers' swarms gave.
    pub variables: Vec<f64>,
    pub payoff: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Audit {
    pub claim: Claim,
    /// The same move with the followers' true replies, and what it then pays the leader.
    pub variables: Vec<f64>,
    pub payoff: f64,
}

impl Claim {
    pub fn all_of(run: &Run) -> Vec<Self> {
        let mut claims: Vec<Self> = Vec::new();
        for frame in run.frames().iter().rev() {
            let Some((best, payoff)) = frame.best.as_ref().zip(frame.progress.best) else {
                break;
            };
            let is_full = claims.len() == MOST_CLAIMS;
            match claims
                .last_mut()
                .filter(|later| later.variables == best.variables)
            {
                Some(later) => later.iteration = frame.iteration,
                None if is_full => break,
                None => claims.push(Self {
                    iteration: frame.iteration,
                    variables: best.variables.clone(),
                    payoff,
                }),
            }
        }
        claims.reverse();
        claims
    }

    /// `None` if the move is not open to the leader at all.
    pub fn audit(&self, model: &Model, executor: &Executor) -> Option<Audit> {
        let x = self.variables[model.game.leader().variables.clone()].to_vec();
        let reading = model.survey(&[x], executor).pop()?;
        Some(Audit {
            claim: self.clone(),
            payoff: reading.payoff.ok()?,
            variables: reading.variables,
        })
    }
}

impl Audit {
    /// The variable that is furthest from its true reply, and by how much.
    pub fn worst(&self) -> (usize, f64) {
        let errors = self
            .claim
            .variables
            .iter()
            .zip(&self.variables)
            .map(|(claimed, real)| (claimed - real).abs());
        errors
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or_default()
    }
}

/// The job that audits claims.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Auditing {
    pub game: SharedGame,
    pub claims: Vec<Claim>,
}

impl Job for Auditing {
    type Answer = Vec<Audit>;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<(), Failure> {
        answer(
            self.claims
                .iter()
                .filter_map(|claim| claim.audit(self.game.model(), executor))
                .collect(),
        );
        Ok(())
    }
}
