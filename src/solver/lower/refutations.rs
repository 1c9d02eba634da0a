//! What a run has learned from proofs that failed: which followers its searches miss, and the moves that they missed.

use super::reply::{LocalSearch, Reply};
use crate::certify::{Answer, Certifier};
use crate::game::Game;
use crate::solver::budgets::proof as budget;
use crate::solver::compiled::Compiled;
use crate::solver::executor::Executor;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug)]
pub(crate) struct Refutations {
    game: Game,
    certifier: Arc<OnceLock<Certifier>>,
    followers: BTreeMap<usize, Missed>,
}

#[derive(Clone, Debug, Default)]
struct Missed {
    /// The latest last.
    moves: Vec<Vec<f64>>,
    /// Whether its best reply takes so few boxes to prove that every particle can afford them.
    is_quickly_proved: bool,
}

impl Refutations {
    pub fn new(game: &Game) -> Self {
        Self {
            game: game.clone(),
            certifier: Arc::default(),
            followers: BTreeMap::new(),
        }
    }

    fn certifier(&self) -> &Certifier {
        self.certifier.get_or_init(|| Certifier::new(&self.game))
    }

    /// Tries to prove `point` for each of the `suspects`, and learns from each refutation. True if there was one.
    pub fn audit(
        &mut self,
        compiled: &Compiled,
        point: &[f64],
        suspects: &[usize],
        mut executor: &Executor,
    ) -> bool {
        if suspects.is_empty() {
            return false;
        }
        let costs = compiled.follower_costs(point);
        let asked = suspects
            .iter()
            .map(|&index| (index, costs[index].tolerance()));
        let answers = self.certifier().judge(
            point,
            &asked.collect::<Vec<_>>(),
            budget::AUDIT,
            &mut executor,
        );
        let mut is_refuted = false;
        for (&index, answer) in suspects.iter().zip(answers) {
            if let Answer::Refuted { better, .. } = answer {
                self.learn(compiled, point, index, better);
                is_refuted = true;
            }
        }
        is_refuted
    }

    /// Takes in that at `point` a follower would rather make the move `better`.
    pub fn learn(&mut self, compiled: &Compiled, point: &[f64], index: usize, better: Vec<f64>) {
        let (follower, mut moved) = (
            &compiled.followers[index],
            compiled.blank_point(compiled.x(point)),
        );
        moved[..self.game.variables().len()].copy_from_slice(compiled.variables(point));
        moved[follower.variables.clone()].copy_from_slice(&better);
        let asked = [(index, compiled.follower_costs(&moved)[index].tolerance())];
        let answers = self
            .certifier()
            .judge(&moved, &asked, budget::PARTICLE, &mut ());
        let missed = self.followers.entry(index).or_default();
        missed.is_quickly_proved = answers == [Answer::Proved];
        missed.moves.push(better);
        missed
            .moves
            .drain(..missed.moves.len().saturating_sub(budget::KEPT_MOVES));
    }

    /// For a follower that has been refuted, adds to `replies` where its missed moves lead, and then whatever
    /// refutes the best of them.
    pub(super) fn extend(
        &self,
        (compiled, local): (&Compiled, &mut LocalSearch),
        index: usize,
        point: &[f64],
        (is_thorough, mut executor): (bool, &Executor),
        replies: &mut Vec<Reply>,
    ) {
        let Some(missed) = self.followers.get(&index) else {
            return;
        };
        for start in &missed.moves {
            let found = local.descend(start, false);
            local.collect(replies, found);
        }
        let Some(best) = replies
            .first()
            .filter(|_| is_thorough || missed.is_quickly_proved)
        else {
            return;
        };
        let mut point = point.to_vec();
        best.install(local.follower, &mut point);
        let asked = [(index, compiled.follower_costs(&point)[index].tolerance())];
        let boxes = if is_thorough {
            budget::CONFIRMATION
        } else {
            budget::PARTICLE
        };
        if let [Answer::Refuted { better, .. }] =
            &self.certifier().judge(&point, &asked, boxes, &mut executor)[..]
        {
            for found in [local.descend(better, true), local.assess(better.clone())] {
                local.collect(replies, found);
            }
        }
    }
}
