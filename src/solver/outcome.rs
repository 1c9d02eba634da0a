//! What a run found, as the contract's JSON has it.

use super::check::{Checker, Report};
use super::executor::Executor;
use super::frame::Evaluations;
use super::path::PolishStep;
use crate::game::{Game, Method, Settings};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What the independent check makes of a run's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// No constraint is broken, and a global search found no follower who gains by moving.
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
    pub(super) fn checked(checker: &Checker, points: &[&[f64]], executor: &Executor) -> Vec<(Self, Report)> {
        let check = |index: usize| {
            let report = (!executor.is_cancelled()).then(|| checker.check(points[index]))?;
            Some((Self::new(&checker.game, points[index], &report)?, report))
        };
        executor.map(points.len(), check).into_iter().flatten().collect()
    }

    /// `None` if a formula has no value at `point`.
    fn new(game: &Game, point: &[f64], report: &Report) -> Option<Self> {
        let named = |first: usize, values: &[f64]| {
            game.variables()[first..].iter().map(|variable| variable.name.clone()).zip(values.iter().copied()).collect()
        };
        let utilities: Vec<f64> =
            game.players().iter().zip(&report.payoffs).map(|(player, payoff)| -player.sign * payoff).collect();
        let followers = || utilities[1..].iter().copied();
        let solution = Self {
            variables: named(0, point),
            leader_value: report.payoffs[0],
            follower_values: report.payoffs[1..].to_vec(),
            regrets: report.regrets.clone(),
            violation: report.violation + 0.0,
            followers_total: followers().sum::<f64>() + 0.0,
            followers_gap: (followers().fold(f64::MIN, f64::max) - followers().fold(f64::MAX, f64::min)).max(0.0),
            welfare: utilities.iter().sum::<f64>() + 0.0,
            deviation: report.deviation.as_ref().map(|(follower, better)| Deviation {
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

impl Outcome {
    pub(super) fn conclude(&mut self, game: &Game, conclusion: Conclusion) {
        self.evaluations += conclusion.evaluations;
        let passed = conclusion.checked.iter().filter(|(_, report)| report.is_equilibrium());
        self.solutions = passed.map(|(solution, _)| solution.clone()).collect();
        if !self.solutions.is_empty() {
            (self.verdict, self.set_aside) = (Verdict::Equilibrium, conclusion.set_aside);
        } else if let Some((solution, report)) = conclusion.checked.into_iter().next() {
            (self.verdict, self.reason) = (Verdict::NotEquilibrium, Some(report.objection(game)));
            self.solutions.push(solution);
        } else {
            (self.verdict, self.reason) = (Verdict::NoneFound, conclusion.reason);
        }
    }

    /// The leader's payoff, if the check passed.
    pub(crate) fn checked_value(&self) -> Option<f64> {
        self.solutions.first().filter(|_| self.verdict == Verdict::Equilibrium).map(|solution| solution.leader_value)
    }

    /// The efficient set, then what was set aside.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Solution> {
        self.solutions.iter().chain(&self.set_aside)
    }
}
