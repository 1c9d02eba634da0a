//! What a run has learned from proofs that failed: which followers its searches miss, and the moves that they missed.

use super::parts::Part;
use super::plan::Plan;
use super::reply::{LocalSearch, Reply};
use crate::certify::{Answer, Certifier};
use crate::game::Game;
use crate::solver::budgets::proof as budget;
use crate::solver::compiled::{Compiled, Point};
use crate::solver::executor::Executor;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug)]
pub(crate) struct Refutations {
    game: Game,
    certifier: Arc<OnceLock<Certifier>>,
    followers: BTreeMap<usize, Missed>,
}

/// What the searches have missed of one follower.
#[derive(Clone, Debug, Default)]
pub(crate) struct Missed {
    follower: usize,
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

        let asked = suspects
            .iter()
            .copied()
            .zip(compiled.tolerances(suspects, point));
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
        let follower = &compiled.followers[index];
        let mut moved = compiled.point_at(&point[..self.game.variables().len()]);
        moved.move_of_mut(follower).copy_from_slice(&better);
        let asked = [(index, compiled.tolerances(&[index], &moved)[0])];
        let answers = self
            .certifier()
            .judge(&moved, &asked, budget::PARTICLE, &mut ());
        let missed = self.followers.entry(index).or_default();
        missed.follower = index;
        missed.is_quickly_proved = answers == [Answer::Proved];
        missed.moves.push(better);
        missed
            .moves
            .drain(..missed.moves.len().saturating_sub(budget::KEPT_MOVES));
    }

    /// What it says of one `part` of the game.
    pub fn within<'a>(&self, part: &'a Part) -> Cow<'a, Self> {
        let mut within = Cow::Borrowed(&part.refutations);
        let sub_game = &part.sub_game;
        for (follower, &index) in sub_game.followers.iter().enumerate() {
            let Some(missed) = self.of(index) else {
                continue;
            };
            let first = self.game.followers()[index].variables.start;
            let own = &sub_game.variables[sub_game.game.followers()[follower].variables.clone()];
            let share =
                |whole: &Vec<f64>| own.iter().map(|variable| whole[variable - first]).collect();
            let moves = missed.moves.iter().map(share).collect();
            within.to_mut().followers.insert(
                follower,
                Missed {
                    follower,
                    moves,
                    ..*missed
                },
            );
        }
        within
    }

    /// `None` unless the follower has been refuted.
    pub(super) fn of(&self, follower: usize) -> Option<&Missed> {
        self.followers.get(&follower)
    }
}

impl Missed {
    /// Adds to `replies` where the missed moves lead.
    pub fn descend(&self, local: &mut LocalSearch, replies: &mut Vec<Reply>) {
        for start in &self.moves {
            let found = local.descend(start);
            local.collect(replies, found);
        }
    }

    /// A move that the proof shows to beat `best` at `point`, where `plan` can afford to ask.
    pub fn refute(
        &self,
        compiled: &Compiled,
        point: &Point,
        best: &Reply,
        mut plan: Plan,
    ) -> Option<Vec<f64>> {
        let boxes = if plan.is_thorough() {
            budget::CONFIRMATION
        } else {
            self.is_quickly_proved.then_some(budget::PARTICLE)?
        };
        let mut point = point.clone();
        best.install(&compiled.followers[self.follower], &mut point);
        let tolerance = compiled.tolerances(&[self.follower], &point)[0];
        let asked = [(self.follower, tolerance)];
        let certifier = plan.refutations.certifier();
        match certifier
            .judge(&point, &asked, boxes, &mut plan.executor)
            .pop()?
        {
            Answer::Refuted { better, .. } => Some(better),
            _ => None,
        }
    }
}
