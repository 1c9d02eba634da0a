//! More work on a proof than a run spends by itself, and the record of one for drawing.

use super::work::{Failure, Job};
use super::{Recipe, Run, SharedGame};
use crate::certify::{Answer, Observer};
use crate::game::{Game, GameError, Play};
use crate::interval::Interval;
use crate::optimiser::Replies;
use crate::play::{complete, prove_leaders};
use crate::solver::{
    BoundStep, Bounding, Checker, Executor, Judgement, PROOF_BOXES, PolishStep, Proof,
    SolverOutcome, Verdict,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Progress is told this often, in boxes: some tens of times a second.
const BOXES_PER_REPORT: usize = 1000;
/// Later boxes are too small to see.
const MOST_BOXES_DRAWN: usize = 3000;

/// Tells `report` the boxes spent, until `executor` is cancelled.
pub(crate) struct Reporter<'a, F> {
    executor: &'a Executor,
    report: F,
    reported: usize,
}

impl<'a, F: FnMut(usize)> Reporter<'a, F> {
    pub fn new(executor: &'a Executor, report: F) -> Self {
        Self {
            executor,
            report,
            reported: 0,
        }
    }
}

impl<F: FnMut(usize)> Observer for Reporter<'_, F> {
    fn goes_on(&mut self, spent: usize) -> bool {
        if spent.abs_diff(self.reported) >= BOXES_PER_REPORT {
            self.reported = spent;
            (self.report)(spent);
        }
        !self.executor.is_cancelled()
    }
}

/// How a run ends, with both halves of its verdict.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ending {
    pub outcome: Arc<SolverOutcome>,
    pub polish: Vec<PolishStep>,
    pub bound: Vec<BoundStep>,
}

impl Ending {
    /// Of a run whose steps were not kept.
    pub fn of(outcome: Arc<SolverOutcome>) -> Self {
        Self {
            outcome,
            polish: Vec::new(),
            bound: Vec::new(),
        }
    }

    /// Adds the bound on the leader that every run gets.
    pub(super) fn bounded(
        recipe: &Recipe,
        mut outcome: SolverOutcome,
        mut polish: Vec<PolishStep>,
        executor: &Executor,
    ) -> Self {
        let bounding = Bounding::by_default(recipe.game.model(), executor);
        let bound = complete(&bounding, &mut outcome, &mut polish, &mut ());
        Self {
            outcome: Arc::new(outcome),
            polish,
            bound,
        }
    }
}

impl Recipe {
    /// Spends up to `boxes` on each half of the verdict that an `ending` of this recipe leaves open. If that refutes a
    /// follower's move, the solver goes on from the better one.
    pub fn prove_further(
        &self,
        ending: Ending,
        boxes: usize,
        executor: &Executor,
        report: impl FnMut(usize),
    ) -> Result<Ending, GameError> {
        let Ending {
            outcome,
            mut polish,
            mut bound,
        } = ending;
        let mut outcome = Arc::unwrap_or_clone(outcome);
        let observer = &mut Reporter::new(executor, report);
        if self.game.game.play() == Play::InTurns {
            prove_leaders(&self.game.game, &mut outcome, boxes, executor, observer);
            return Ok(Ending::of(Arc::new(outcome)));
        }
        let first = outcome
            .solutions
            .first()
            .filter(|_| outcome.proof == Some(Proof::Searched));
        if let Some(judgement) =
            first.and_then(|first| Judgement::of(&self.game.game, &first.point(), boxes, observer))
        {
            outcome.adopt(judgement);
            if outcome.verdict != Verdict::Equilibrium && outcome.method.replies() == Replies::Exact
            {
                // The solver is not kept, and the recipe brings it back to where it stopped.
                let redone = self.search(executor, drop)?.finish_proving(boxes, observer);
                outcome = redone.0;
                polish = redone.1;
            }
        }
        if outcome.leader_proof != Some(Proof::Proved) {
            let bounding = Bounding {
                boxes,
                ..Bounding::by_default(self.game.model(), executor)
            };
            bound = complete(&bounding, &mut outcome, &mut polish, observer);
        }
        Ok(Ending {
            outcome: Arc::new(outcome),
            polish,
            bound,
        })
    }
}

/// The job of [`Recipe::prove_further`].
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reproving {
    pub recipe: Recipe,
    pub ending: Ending,
    pub boxes: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum ProofNews {
    Spent(usize),
    Done(Ending),
}

impl Job for Reproving {
    type Answer = ProofNews;

    fn run(&self, executor: &Executor, answer: &mut dyn FnMut(ProofNews)) -> Result<(), Failure> {
        let report = |spent| answer(ProofNews::Spent(spent));
        let reproved =
            self.recipe
                .prove_further(self.ending.clone(), self.boxes, executor, report)?;
        answer(ProofNews::Done(reproved));
        Ok(())
    }
}

impl Run {
    /// `None` until it has an outcome.
    pub fn ending(&self) -> Option<Ending> {
        Some(Ending {
            outcome: self.outcome.clone()?,
            polish: self.polish.clone(),
            bound: self.bound.clone(),
        })
    }

    pub fn adopt(&mut self, ending: &Ending) {
        self.outcome = Some(ending.outcome.clone());
        self.polish.clone_from(&ending.polish);
        self.bound.clone_from(&ending.bound);
    }
}

/// How the proof goes for one follower at one point.
#[derive(Serialize, Deserialize)]
pub(crate) struct ProofRecord {
    pub follower: usize,
    /// Disjoint boxes of its moves, in the order in which they were ruled out.
    pub ruled_out: Vec<Vec<Interval>>,
    pub boxes: usize,
    pub answer: Answer,
}

struct Recorder<'a> {
    executor: &'a Executor,
    ruled_out: Vec<Vec<Interval>>,
    boxes: usize,
}

impl Observer for Recorder<'_> {
    fn goes_on(&mut self, spent: usize) -> bool {
        self.boxes = spent;
        !self.executor.is_cancelled()
    }

    fn examined(&mut self, _: usize, whole: &[Interval], left: Option<&[Interval]>) {
        if self.ruled_out.len() >= MOST_BOXES_DRAWN {
            return;
        }
        let mut rest = whole.to_vec();
        let Some(left) = left else {
            return self.ruled_out.push(rest);
        };
        for (axis, &kept) in left.iter().enumerate() {
            let Interval { low, high } = rest[axis];
            for side in [
                Interval {
                    low,
                    high: kept.low,
                },
                Interval {
                    low: kept.high,
                    high,
                },
            ] {
                rest[axis] = side;
                self.ruled_out
                    .extend((side.low < side.high).then(|| rest.clone()));
            }
            rest[axis] = kept;
        }
    }
}

impl ProofRecord {
    /// Runs the proof for each of `followers` at `point`, as the verdict would.
    pub fn all(game: &Game, point: &[f64], followers: &[usize], executor: &Executor) -> Vec<Self> {
        let checker = Checker::new(game);
        let tolerances = checker.measure(point).tolerances;
        let record = |&follower: &usize| {
            let mut recorder = Recorder {
                executor,
                ruled_out: Vec::new(),
                boxes: 0,
            };
            let asked = [(follower, tolerances[follower])];
            let answer = checker
                .certifier
                .judge(point, &asked, PROOF_BOXES, &mut recorder)
                .pop()?;
            Some(Self {
                follower,
                ruled_out: recorder.ruled_out,
                boxes: recorder.boxes + 1,
                answer,
            })
        };
        followers.iter().filter_map(record).collect()
    }
}

/// The job of [`ProofRecord::all`].
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Recording {
    pub game: SharedGame,
    pub point: Vec<f64>,
    pub followers: Vec<usize>,
}

impl Job for Recording {
    type Answer = Vec<ProofRecord>;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<(), Failure> {
        answer(ProofRecord::all(
            &self.game.game,
            &self.point,
            &self.followers,
            executor,
        ));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solved(game: Game) -> (Recipe, SolverOutcome) {
        let recipe = Recipe::new(SharedGame::new(game.clone()), game.settings(), 1);
        let outcome = recipe.solve(&Executor::new(true), drop).unwrap();
        (recipe, outcome)
    }

    fn game(leader: &str, follower: &str) -> Game {
        Game::parse(&format!(
            r#"(format: 2, name: "", constants: {{"v": [50, 14, 18, 21, 19, 50, 53, 39],
            "w": [5, 7, 13, 15, 20, 16, 11, 8]}}, leader: ({leader}), followers: [({follower})])"#
        ))
        .unwrap()
    }

    #[test]
    fn a_toll_on_a_knapsack_is_right_and_proved() {
        let (_, outcome) = solved(game(
            r#"variables: {"t": (0, 60)}, objective: Maximize("t*y_1")"#,
            r#"variables: {"y_j for j in 1..8": (0, 1)}, objective: Maximize("sum(j in 1..8, v_j*y_j) - t*y_1"),
               subject_to: ["sum(j in 1..8, w_j*y_j) <= 42", "y_j*(1 - y_j) = 0 for j in 1..8"]"#,
        ));
        assert!(
            (outcome.checked_value().unwrap() - 36.0).abs() < 1e-4
                && outcome.proof == Some(Proof::Proved)
        );
    }

    #[test]
    fn a_needle_is_found_though_the_swarms_first_answer_is_a_true_equilibrium() {
        // The follower takes the needle only for x < 0.7. Without it the leader would rest at x = 1.
        let (_, outcome) = solved(game(
            r#"variables: {"x": (0, 1)}, objective: Maximize("x*(1 + y)")"#,
            r#"variables: {"y": (0, 10)}, objective: Minimize("y/10 - (1.4 - x)*exp(-((y - 7)/1e-6)^2)")"#,
        ));
        assert!(
            (outcome.checked_value().unwrap() - 5.6).abs() < 1e-3,
            "{:?}",
            outcome.checked_value()
        );
    }

    #[test]
    fn a_further_proof_that_refutes_ends_on_the_right_answer_unless_it_is_cancelled() {
        let (recipe, right) = solved(Game::preset("needle").unwrap());
        let mut wrong = SolverOutcome {
            proof: Some(Proof::Searched),
            ..right.clone()
        };
        wrong.solutions[0].variables["u"] = 2.4;
        let executor = Executor::new(true);
        let reproved = recipe
            .prove_further(Ending::of(wrong.into()), PROOF_BOXES, &executor, drop)
            .unwrap();
        assert_eq!(
            (&reproved.outcome.solutions, reproved.outcome.proof),
            (&right.solutions, Some(Proof::Proved))
        );

        executor.cancel();
        let open = SolverOutcome {
            proof: Some(Proof::Searched),
            ..right
        };
        assert_eq!(
            recipe
                .prove_further(
                    Ending::of(open.clone().into()),
                    PROOF_BOXES,
                    &executor,
                    drop
                )
                .unwrap()
                .outcome
                .proof,
            open.proof
        );
    }
}
