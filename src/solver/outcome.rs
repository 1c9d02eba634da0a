//! What a run found, as `ipso solve --json` prints it.

use super::budgets::proof as budget;
use super::check::{Checker, Report};
use super::executor::Executor;
use super::frame::Evaluations;
use super::path::PolishStep;
use super::proof::Proof;
use crate::certify::Observer;
use crate::game::{Game, Method, Settings};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What the independent check makes of a run's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// No constraint is broken, and no follower was found to gain by moving. [`Proof`] says how surely.
    Equilibrium,
    /// The solver ended on a point that fails the check.
    NotEquilibrium,
    /// The solver found no point to offer.
    NoneFound,
}

impl Verdict {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Equilibrium => "Equilibrium",
            Self::NotEquilibrium => "Not an equilibrium",
            Self::NoneFound => "No solution found",
        }
    }

    /// Its words, with those of the proof behind it.
    pub(crate) fn words_with(self, proof: Option<Proof>) -> String {
        proof.map_or(self.words().into(), |proof| {
            format!("{}: {}", self.words(), proof.words())
        })
    }

    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Equilibrium => "equilibrium",
            Self::NotEquilibrium => "not_equilibrium",
            Self::NoneFound => "none_found",
        }
    }
}

/// A move that a follower would rather make.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Deviation {
    /// The follower's index in `follower_values`.
    pub follower: usize,
    /// Its better move.
    pub variables: IndexMap<String, f64>,
    /// What it gains by that move.
    pub gain: f64,
}

/// One point, with what the game's formulas give there. Payoffs are in each player's own sense.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// Every variable, in the file's order.
    pub variables: IndexMap<String, f64>,
    /// The leader's payoff.
    pub leader_value: f64,
    /// Each follower's payoff.
    pub follower_values: Vec<f64>,
    /// What each follower could gain by moving alone.
    pub regrets: Vec<f64>,
    /// The most by which any bound or constraint is broken.
    pub violation: f64,
    /// The followers' payoffs added up; a maximiser's counts up and a minimiser's down.
    pub followers_total: f64,
    /// The best-off follower's payoff less the worst-off's, counted the same way.
    pub followers_gap: f64,
    /// `followers_total` plus the leader's payoff, counted the same way.
    pub welfare: f64,
    /// The follower who gains most by moving, if that fails the check.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deviation: Option<Deviation>,
}

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The game's name.
    pub game: String,
    /// The seed of all random numbers.
    pub seed: u64,
    /// The method in force at the end.
    pub method: Method,
    /// The settings in force at the end.
    pub settings: Settings,
    /// The game's constants.
    pub constants: IndexMap<String, f64>,
    /// The check's verdict.
    pub verdict: Verdict,
    /// What stands behind the verdict `Equilibrium`; `None` with any other.
    #[serde(default)]
    pub proof: Option<Proof>,
    /// How much each follower may gain at the first solution.
    #[serde(default)]
    pub tolerances: Vec<f64>,
    /// The most that each follower can gain there, by rigorous bounds; `None` where there is no bound.
    #[serde(default)]
    pub gaps: Vec<Option<f64>>,
    /// Why the verdict is not `Equilibrium`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The efficient set found; or the one point that failed the check; or nothing.
    pub solutions: Vec<Solution>,
    /// Some equilibria that pay the leader as much but are not efficient, best first.
    pub set_aside: Vec<Solution>,
    /// The leader's payoff at its swarm's best, before the final polish. Unchecked under `Paper`.
    pub swarm_value: Option<f64>,
    /// The leader's iterations.
    pub iterations: usize,
    /// What the run spent.
    pub evaluations: Evaluations,
    /// The time spent computing.
    pub seconds: f64,
}

impl Solution {
    /// Each of `points` at which the formulas have values, with what the check says of it.
    pub(super) fn checked(
        checker: &Checker,
        points: &[&[f64]],
        executor: &Executor,
    ) -> Vec<(Self, Report)> {
        let check = |index: usize| {
            (!executor.is_cancelled()).then(|| {
                Self::check(
                    checker,
                    points[index],
                    budget::OTHER_SOLUTIONS,
                    &mut &*executor,
                )
            })?
        };
        executor
            .map(points.len(), check)
            .into_iter()
            .flatten()
            .collect()
    }

    fn check(
        checker: &Checker,
        point: &[f64],
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> Option<(Self, Report)> {
        let report = checker.check(point, boxes, observer);
        Some((Self::new(&checker.game, point, &report)?, report))
    }

    /// `None` if a formula has no value at `point`.
    fn new(game: &Game, point: &[f64], report: &Report) -> Option<Self> {
        let named = |first: usize, values: &[f64]| {
            game.variables()[first..]
                .iter()
                .map(|variable| variable.name.clone())
                .zip(values.iter().copied())
                .collect()
        };
        let utilities: Vec<f64> = game
            .players()
            .iter()
            .zip(&report.payoffs)
            .map(|(player, payoff)| -player.sign * payoff)
            .collect();
        let followers = || utilities[1..].iter().copied();
        let solution = Self {
            variables: named(0, point),
            leader_value: report.payoffs[0],
            follower_values: report.payoffs[1..].to_vec(),
            regrets: report.regrets.clone(),
            violation: report.violation + 0.0,
            followers_total: followers().sum::<f64>() + 0.0,
            followers_gap: (followers().fold(f64::MIN, f64::max)
                - followers().fold(f64::MAX, f64::min))
            .max(0.0),
            welfare: utilities.iter().sum::<f64>() + 0.0,
            deviation: report
                .deviation
                .as_ref()
                .map(|(follower, better)| Deviation {
                    follower: *follower,
                    variables: named(game.followers()[*follower].variables.start, better),
                    gain: report.regrets[*follower],
                }),
        };
        [solution.violation, solution.welfare, solution.followers_gap]
            .iter()
            .all(|value| value.is_finite())
            .then_some(solution)
    }

    pub(crate) fn point(&self) -> Vec<f64> {
        self.variables.values().copied().collect()
    }
}

/// What a method makes of its swarm's best, once the check has spoken.
#[derive(Default)]
pub(super) struct Conclusion {
    /// The points offered, best first.
    pub checked: Vec<(Solution, Report)>,
    pub set_aside: Vec<Solution>,
    /// Why none is offered.
    pub reason: Option<String>,
    pub path: Vec<PolishStep>,
    pub evaluations: Evaluations,
}

impl Conclusion {
    /// Spends up to `boxes` on the proof of the first point that passes, and of the next if that one is refuted.
    pub fn prove(&mut self, checker: &Checker, boxes: usize, observer: &mut dyn Observer) {
        for checked in self
            .checked
            .iter_mut()
            .filter(|(_, report)| report.is_equilibrium())
        {
            if !checked.1.is_proved()
                && let Some(again) = Solution::check(checker, &checked.0.point(), boxes, observer)
            {
                *checked = again;
            }
            if checked.1.is_equilibrium() {
                return;
            }
        }
    }
}

/// The check's word on one point, in the terms of an [`Outcome`].
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub proof: Option<Proof>,
    pub tolerances: Vec<f64>,
    pub gaps: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub solution: Solution,
}

impl Judgement {
    /// Judges a point from anywhere, with up to `boxes` for the proof. `None` if a formula has no value there.
    pub fn of(
        game: &Game,
        point: &[f64],
        boxes: usize,
        observer: &mut dyn Observer,
    ) -> Option<Self> {
        let (solution, report) = Solution::check(&Checker::new(game), point, boxes, observer)?;
        Some(Self::new(game, solution, &report))
    }

    fn new(game: &Game, solution: Solution, report: &Report) -> Self {
        let passes = report.is_equilibrium();
        Self {
            verdict: if passes {
                Verdict::Equilibrium
            } else {
                Verdict::NotEquilibrium
            },
            proof: passes.then(|| {
                if report.is_proved() {
                    Proof::Proved
                } else {
                    Proof::Searched
                }
            }),
            // JSON has no infinity.
            tolerances: report
                .tolerances
                .iter()
                .map(|tolerance| tolerance.min(f64::MAX))
                .collect(),
            gaps: report
                .gaps
                .iter()
                .map(|&gap| gap.is_finite().then_some(gap))
                .collect(),
            reason: (!passes).then(|| report.objection(game)),
            solution,
        }
    }
}

impl Outcome {
    pub(super) fn conclude(&mut self, game: &Game, conclusion: Conclusion) {
        self.evaluations += conclusion.evaluations;
        let passed = || {
            conclusion
                .checked
                .iter()
                .filter(|(_, report)| report.is_equilibrium())
        };
        self.solutions = passed().map(|(solution, _)| solution.clone()).collect();
        self.set_aside = conclusion.set_aside;
        match passed().chain(&conclusion.checked).next() {
            Some((solution, report)) => self.adopt(Judgement::new(game, solution.clone(), report)),
            None => {
                self.verdict = Verdict::NoneFound;
                self.reason = conclusion.reason;
            }
        }
    }

    /// Takes `judgement` as the word on the first solution.
    pub(crate) fn adopt(&mut self, judgement: Judgement) {
        let Judgement {
            verdict,
            proof,
            tolerances,
            gaps,
            reason,
            solution,
        } = judgement;
        self.verdict = verdict;
        self.proof = proof;
        self.tolerances = tolerances;
        self.gaps = gaps;
        self.reason = reason;
        match self
            .solutions
            .first_mut()
            .filter(|_| verdict == Verdict::Equilibrium)
        {
            Some(first) => *first = solution,
            None => {
                self.solutions = vec![solution];
                self.set_aside.clear();
            }
        }
    }

    /// Why the verdict is what it is, in a few sentences.
    pub(crate) fn explanation(&self, game: &Game) -> String {
        let proved = self
            .proof
            .map(|proof| proof.explanation(game, &self.tolerances, &self.gaps));
        proved.or_else(|| self.reason.clone()).unwrap_or_default()
    }

    /// The leader's payoff, if the check passed.
    pub(crate) fn checked_value(&self) -> Option<f64> {
        self.solutions
            .first()
            .filter(|_| self.verdict == Verdict::Equilibrium)
            .map(|solution| solution.leader_value)
    }

    /// The efficient set, then what was set aside.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Solution> {
        self.solutions.iter().chain(&self.set_aside)
    }
}
