//! The paper's results, and five fresh runs of each of the three methods to set beside them.

use super::work::{Failure, Job};
use super::{Inside, Recipe, SharedGame};
use crate::game::{Game, Method, Settings};
use crate::solver::{Executor, Judgement, PROOF_BOXES, SolverOutcome, Verdict};
use ron::extensions::Extensions;
use serde::{Deserialize, Serialize};

pub(crate) const PAPER: &str = "L.-P. Liu and W.-S. Jia, Mathematics 9(5):454, 2021";
/// As many as the paper has of Example 1.
const SEEDS: u64 = 5;

#[derive(Deserialize)]
struct PublishedExample {
    preset: String,
    note: String,
    rows: Vec<Stated>,
}

/// A result as its source gives it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Stated {
    pub point: Vec<f64>,
    /// The leader's payoff, and the followers'.
    pub value: f64,
    pub followers: Vec<f64>,
    /// The leader's, and the mean of a follower's swarm.
    pub iterations: Option<(f64, f64)>,
    /// F = ‖Θ‖², where the followers' swarms minimise that.
    pub residual: Option<f64>,
}

/// A published row, or one of our runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Attempt {
    /// `None` for the paper.
    pub method: Option<Method>,
    /// The row's number, or the run's seed.
    pub number: u64,
    pub stated: Stated,
    /// What the formulas give the leader at the point.
    pub computed: f64,
    pub verdict: Verdict,
    /// Why it fails the check, if it does.
    pub objection: Option<String>,
    /// Off-line performance by iteration. The followers' is of their error, in answer to the leader's last best.
    pub leader_curve: Vec<Option<f64>>,
    pub followers_curve: Vec<Option<f64>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Example {
    pub preset: String,
    pub game: SharedGame,
    /// How the published rows are to be read.
    pub note: String,
    pub attempts: Vec<Attempt>,
}

/// The three examples, with as many runs as are done.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Reproduction {
    pub examples: Vec<Example>,
}

impl Attempt {
    fn published(game: &Game, number: u64, stated: Stated) -> Option<Self> {
        let judgement = Judgement::of(game, &stated.point, PROOF_BOXES, &mut ())?;
        Some(Self {
            method: None,
            number,
            stated,
            computed: judgement.solution.leader_value,
            verdict: judgement.verdict,
            objection: judgement.reason,
            leader_curve: Vec::new(),
            followers_curve: Vec::new(),
        })
    }

    fn of_run(recipe: &Recipe, executor: &Executor) -> Result<Self, Failure> {
        let mut leader_curve = Vec::new();
        let mut best = None;
        let outcome: SolverOutcome = recipe.solve(executor, |frame| {
            leader_curve.push(frame.progress.off_line);
            best = frame.best;
        })?;
        let (best, solution) = best
            .zip(outcome.solutions.first())
            .ok_or("A run found nothing.")?;
        let followers = 0..recipe.game.game.followers().len();
        let model = recipe.game.model();
        let inside = Inside::new(model, &best.variables, best.origin, followers, executor);
        let errors = inside.errors();
        Ok(Self {
            method: Some(outcome.method),
            number: outcome.seed,
            stated: Stated {
                point: solution.point(),
                value: solution.leader_value,
                followers: solution.follower_values.clone(),
                iterations: outcome
                    .follower_iterations
                    .map(|mean| (outcome.iterations as f64, mean)),
                residual: errors
                    .last()
                    .copied()
                    .flatten()
                    .filter(|_| inside.is_published()),
            },
            computed: solution.leader_value,
            verdict: outcome.verdict,
            objection: outcome.reason.clone(),
            leader_curve,
            followers_curve: inside.off_line_errors(),
        })
    }
}

impl Example {
    pub fn by(&self, method: Option<Method>) -> impl Iterator<Item = &Attempt> + Clone {
        self.attempts.iter().filter(move |it| it.method == method)
    }

    /// The most that any of our runs gets the leader at a point that passes the check.
    pub fn best(&self) -> Option<f64> {
        let is_checked = |it: &&Attempt| it.method.is_some() && it.verdict == Verdict::Equilibrium;
        let values = self
            .attempts
            .iter()
            .filter(is_checked)
            .map(|it| it.computed);
        let sign = self.game.game.leader().sign;
        values.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
    }
}

impl Reproduction {
    /// The paper's rows alone, each with the check's verdict.
    fn published() -> Result<Self, Failure> {
        let notation = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        let tables: Vec<PublishedExample> =
            notation.from_str(include_str!("../../assets/liu-jia-2021.ron"))?;
        let example = |PublishedExample { preset, note, rows }| {
            let game = Game::preset(&preset)?;
            let judged = |(number, row)| Attempt::published(&game, number, row);
            Some(Example {
                attempts: (1..).zip(rows).map(judged).collect::<Option<_>>()?,
                game: SharedGame::new(game),
                preset,
                note,
            })
        };
        let examples: Option<_> = tables.into_iter().map(example).collect();
        Ok(Self {
            examples: examples.ok_or("The published tables do not fit the presets.")?,
        })
    }

    /// How many of our runs are done, and how many there are to be.
    pub fn progress(&self) -> (usize, usize) {
        let attempts = self.examples.iter().flat_map(|example| &example.attempts);
        let done = attempts.filter(|it| it.method.is_some()).count();
        (
            done,
            self.examples.len() * Method::LADDER.len() * SEEDS as usize,
        )
    }
}

/// The job that makes a [`Reproduction`]. It answers after each run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reproducing;

impl Job for Reproducing {
    type Answer = Reproduction;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Reproduction),
    ) -> Result<(), Failure> {
        let mut executor = executor.clone();
        executor.parallel = true;
        let mut reproduction = Reproduction::published()?;
        answer(reproduction.clone());
        // The quickest first. They also give the best value, by which the other rows are described.
        for method in Method::LADDER.into_iter().rev() {
            for index in 0..reproduction.examples.len() {
                for seed in 1..=SEEDS {
                    let example = &mut reproduction.examples[index];
                    let recipe = Recipe::new(example.game.clone(), Settings::usual(method), seed);
                    example.attempts.push(Attempt::of_run(&recipe, &executor)?);
                    answer(reproduction.clone());
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_check_passes_only_the_published_rows_that_are_equilibria() {
        let examples = Reproduction::published().unwrap().examples;
        let passing = |example: &Example| -> Vec<u64> {
            let passes = |it: &&Attempt| it.verdict == Verdict::Equilibrium;
            example
                .attempts
                .iter()
                .filter(passes)
                .map(|it| it.number)
                .collect()
        };
        assert_eq!(passing(&examples[0]), [0u64; 0]);
        assert_eq!(passing(&examples[1]), [1]);
        let seventh = examples[1].attempts[6].objection.as_ref().unwrap();
        assert!(seventh.starts_with("Follower 2 gains 2.75"), "{seventh}");
        assert!((examples[2].attempts[3].computed - 9.593).abs() < 1e-3);
    }
}
