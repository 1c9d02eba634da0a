//! One game as the solver holds it, and what a watcher may ask of it: landscapes, payoffs and replays.

use super::budgets::{Effort, proof};
use super::compiled::Recourse;
use super::executor::Executor;
use super::frame::Evaluations;
use super::infeasibility::Infeasibility;
use super::lower::Followers;
use super::lower::{Lower, Plan, Refutations, Response};
use super::origin::Origin;
use super::paper;
use super::refine::descend;
use super::replay::Replay;
use super::swarms;
use crate::game::{Game, Method};
use crate::numeric::{Key, Score};
use crate::optimiser::Replies;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

/// Shared by every thread and every run of one game. Each part is compiled when first needed.
#[derive(Debug)]
pub(crate) struct Model {
    pub game: Game,
    paper: OnceLock<paper::Followers>,
    swarms: OnceLock<swarms::Followers>,
    lower: OnceLock<Lower>,
    /// For landscapes only. A run learns its own, so that it does not depend on what was drawn.
    surveyed: OnceLock<Refutations>,
    recourse_credit: OnceLock<Option<String>>,
}

/// The followers' answer to a chosen x.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub variables: Vec<f64>,
    /// The leader's payoff, or why this x is not open to it.
    pub payoff: Result<f64, Infeasibility>,
}

fn effort(is_confirmed: bool) -> Effort {
    if is_confirmed {
        Effort::Confirm
    } else {
        Effort::Quick
    }
}

impl Model {
    pub fn new(game: &Game) -> Arc<Self> {
        Arc::new(Self {
            game: game.clone(),
            paper: OnceLock::new(),
            swarms: OnceLock::new(),
            lower: OnceLock::new(),
            surveyed: OnceLock::new(),
            recourse_credit: OnceLock::new(),
        })
    }

    /// Names the leader's variables that `method` leaves to a local search, if there are any.
    pub fn recourse_credit(&self, method: Method) -> Option<&str> {
        let credit = self
            .recourse_credit
            .get_or_init(|| Recourse::credit(&self.game));
        credit
            .as_deref()
            .filter(|_| method.replies() == Replies::Exact)
    }

    pub fn paper(&self) -> &paper::Followers {
        self.paper.get_or_init(|| paper::Followers::new(&self.game))
    }

    pub(super) fn swarms(&self) -> &swarms::Followers {
        self.swarms
            .get_or_init(|| swarms::Followers::new(&self.game))
    }

    pub(super) fn lower(&self) -> &Lower {
        self.lower.get_or_init(|| Lower::new(&self.game))
    }

    fn audit_landscape(&self) -> Refutations {
        let lower = self.lower();
        let executor = &Executor::new(false);
        let mut refutations = Refutations::new(&self.game);
        for share in proof::LANDSCAPE_AUDITS {
            let x: Vec<f64> = lower
                .compiled
                .leader
                .space
                .iter()
                .map(|extent| extent.at(share))
                .collect();
            lower.probe(&lower.compiled.blank_point(&x), &mut refutations, executor);
        }
        refutations
    }

    /// Answers each of `moves`, starting each from the last. One is confirmed; many get a quick search.
    pub fn survey(&self, moves: &[Vec<f64>], executor: &Executor) -> Vec<Reading> {
        self.answering(moves.len() == 1, executor, |answer| {
            let moves = moves.iter().take_while(|_| !executor.is_cancelled());
            moves.map(|x| answer(x)).collect()
        })
    }

    /// Lets `work` have the leader's moves answered, each starting from the last.
    pub fn answering<T>(
        &self,
        is_confirmed: bool,
        executor: &Executor,
        work: impl FnOnce(&mut dyn FnMut(&[f64]) -> Reading) -> T,
    ) -> T {
        let refutations = self.surveyed.get_or_init(|| self.audit_landscape());
        let mut last = None;
        let mut count = 0;
        let (result, _) = self.lower().with(|followers| {
            work(&mut |x| {
                let plan = Plan {
                    origin: None,
                    effort: effort(is_confirmed),
                    refutations,
                    key: Key::new(count),
                    executor,
                };
                count += 1;
                let response = followers.respond(x, last.as_ref().as_slice(), plan);
                let reading = self.reading(&response);
                last = Some(response.point);
                reading
            })
        });
        result
    }

    fn reading(&self, response: &Response) -> Reading {
        let payoff = self.game.leader().payoff(response.score.cost);
        Reading {
            variables: response.point.variables().to_vec(),
            payoff: response.infeasibility.map_or(Ok(payoff), Err),
        }
    }

    /// The leader's local search from `variables`, with the followers replying, and what it spent.
    pub fn descend(
        &self,
        variables: &[f64],
        is_confirmed: bool,
        executor: &Executor,
    ) -> (Reading, Evaluations) {
        let lower = self.lower();
        let start = lower.compiled.point_at(variables);
        let mut x = start.x().to_vec();
        lower.projection.project(&mut x);
        let plan = Plan {
            origin: None,
            effort: effort(is_confirmed),
            refutations: &Refutations::new(&self.game),
            key: Key::new(0),
            executor,
        };
        let ((reached, _), followers) = lower.with(|own| descend(own, &x, &start, plan));
        let spent = Evaluations::of_leader(1) + followers;
        (self.reading(&reached), spent)
    }

    /// The leader's score at `variables`, and the gain that is too small to count there.
    pub fn leaders_score(&self, variables: &[f64]) -> (Score, f64) {
        let leader = &self.lower().compiled.leader;
        let (score, cost) = leader.score(&mut Default::default(), variables, 0.0);
        (score, cost.tolerance())
    }

    /// A follower's scores, in its own cost, for moves given by column, with the others at `variables`.
    /// With them come the values of its conditions, one column each.
    pub fn follower_scores(
        &self,
        index: usize,
        variables: &[f64],
        columns: &[f64],
    ) -> (Vec<Score>, Vec<f64>) {
        let follower = &self.lower().compiled.followers[index];
        let mut scores = vec![Score::UNDEFINED; columns.len() / follower.variables.len()];
        // An equality has no area to shade, so it is only drawn as a line.
        let (conditions, _) = self.lower().with(|followers| {
            followers
                .nash()
                .responses()
                .local(index, variables)
                .score_batch(columns, f64::MAX, &mut scores)
                .to_vec()
        });
        let mut buffers = Default::default();
        let true_cost = follower.true_cost(
            self.lower()
                .compiled
                .aggregates
                .completed(&mut buffers, variables),
        );
        scores
            .iter_mut()
            .for_each(|score| score.cost = true_cost(score.cost));
        (scores, conditions)
    }

    /// Whether a follower's move in `variables` meets its constraints.
    pub fn is_feasible_for(&self, index: usize, variables: &[f64]) -> bool {
        self.lower()
            .with(|followers| followers.nash().responses().present(index, variables))
            .0
            .score
            .is_feasible()
    }

    /// Each follower's payoff at `variables`.
    pub fn follower_payoffs(&self, variables: &[f64]) -> Vec<f64> {
        let costs = self.lower().compiled.follower_costs(variables);
        self.game
            .followers()
            .iter()
            .zip(costs)
            .map(|(player, cost)| player.payoff(cost.value))
            .collect()
    }

    /// Runs again the swarm in which a follower answered the leader at `variables`.
    pub fn replay(
        &self,
        index: usize,
        variables: &[f64],
        origin: &Origin,
        executor: &Executor,
    ) -> Replay {
        match origin.settings.method.replies() {
            Replies::Published => self.paper().replay(index, variables, origin, executor),
            Replies::Swarmed => self.swarms().replay(index, variables, origin, executor),
            Replies::Exact => {
                let replay = |followers: &mut Followers| {
                    let mut nash = followers.nash();
                    nash.responses().replay(index, variables, origin, executor)
                };
                self.lower().with(replay).0
            }
        }
    }
}
