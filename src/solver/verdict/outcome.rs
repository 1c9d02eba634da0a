//! What a run found, as `ipso solve --json` prints it.

use super::account::{Account, telling_digits};
use super::check::{Checker, Report};
use super::judgement::Judgement;
use super::proof::Proof;
use crate::certify::Observer;
use crate::game::{Game, Method, Order, Player, Settings};
use crate::number;
use crate::solver::budgets::proof as budget;
use crate::solver::executor::Executor;
use crate::solver::frame::Evaluations;
use crate::solver::path::PolishStep;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use std::marker::PhantomData;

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
    /// The leader's payoff: of several the first one's, and 0 if there is none.
    pub leader_value: f64,
    /// Each leader's payoff.
    #[serde(default)]
    pub leader_values: Vec<f64>,
    /// The most that each leader was found to gain by moving alone.
    #[serde(default)]
    pub leader_regrets: Vec<f64>,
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
    /// `followers_total` plus the leaders' payoffs, counted the same way. It leaves out anyone who is no player.
    pub welfare: f64,
    /// Each of the game's definitions, in the file's order; `None` where it has no finite value.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub definitions: IndexMap<String, Option<f64>>,
    /// The follower who gains most by moving, if that fails the check.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deviation: Option<Deviation>,
}

/// Marks an [`Outcome`] whose players are those of the game's file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AsWritten;

/// Marks one whose players are the solver's: always one leader and its followers, arranged by the order of play.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct AsArranged;

/// What the solver gives, and the window and a saved run hold. Only `as_written` makes an [`Outcome`] of it.
pub(crate) type SolverOutcome = Outcome<AsArranged>;

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
#[non_exhaustive]
pub struct Outcome<Players = AsWritten> {
    #[serde(skip)]
    pub(crate) players: PhantomData<Players>,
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
    /// The order in which the game was played.
    #[serde(default)]
    pub order: Order,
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
    /// No move with the followers in equilibrium pays the leader better than this, by rigorous bounds; `None` if they give no limit.
    #[serde(default)]
    pub leader_bound: Option<f64>,
    /// Whether that bound is within 0.1% of the first solution. `None` unless the verdict is `Equilibrium`.
    #[serde(default)]
    pub leader_proof: Option<Proof>,
    /// Whether that bound had stopped closing in when its budget ran out, so that more boxes are unlikely to help.
    #[serde(default)]
    pub is_bound_stalled: bool,
    /// Whether no equilibrium that ties for the leader gives the followers a total that is 0.1% better. `None` where
    /// no efficient set is sought.
    #[serde(default)]
    pub efficiency_proof: Option<Proof>,
    /// What 0.1% is at the first solution, in the leader's payoff.
    #[serde(default)]
    pub leader_tolerance: Option<f64>,
    /// A checked equilibrium that the bound's search found and that beats the answer, where the answer stands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<Solution>,
    /// Whether the swarm and the polish missed the answer, and the bound's search found it.
    #[serde(default)]
    pub found_by_bound: bool,
    /// Why the verdict is not `Equilibrium`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The leaders' moves, turn by turn, where their turns went round in a cycle.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cycle: Vec<Vec<f64>>,
    /// The efficient set found; or the one point that failed the check; or nothing.
    pub solutions: Vec<Solution>,
    /// Some equilibria that pay the leader as much but are not efficient, best first.
    pub set_aside: Vec<Solution>,
    /// The leader's payoff at its swarm's best, before the final polish. Unchecked under `Paper`.
    pub swarm_value: Option<f64>,
    /// The leader's checked payoff after the polish, before the bound's search.
    #[serde(default)]
    pub polished_value: Option<f64>,
    /// The leader's iterations.
    pub iterations: usize,
    /// The mean number of iterations of a follower's swarm; `None` if none ran.
    #[serde(default)]
    pub follower_iterations: Option<f64>,
    /// What the run spent.
    pub evaluations: Evaluations,
    /// The time spent computing.
    pub seconds: f64,
}

impl Solution {
    /// Each of `points` at which the formulas have values, with what the check says of it.
    pub(in crate::solver) fn checked(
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

    pub(super) fn check(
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
        let mut solution = Self {
            variables: named(0, point),
            leader_value: report.payoffs[0],
            leader_values: Vec::new(),
            leader_regrets: Vec::new(),
            follower_values: report.payoffs[1..].to_vec(),
            regrets: report.regrets.clone(),
            violation: report.violation + 0.0,
            followers_total: 0.0,
            followers_gap: 0.0,
            welfare: 0.0,
            definitions: game
                .definitions()
                .iter()
                .map(|definition| definition.name.clone())
                .zip(game.definition_values(point))
                .collect(),
            deviation: report
                .deviation
                .as_ref()
                .map(|(follower, better)| Deviation {
                    follower: *follower,
                    variables: named(game.followers()[*follower].variables.start, better),
                    gain: report.regrets[*follower],
                }),
        };
        solution.add_up(game.players(), &report.payoffs, 1);
        [solution.violation, solution.welfare, solution.followers_gap]
            .iter()
            .all(|value| value.is_finite())
            .then_some(solution)
    }

    /// Sets the totals and the gap from the `payoffs` of `players`, of whom so many are `leaders`.
    pub(crate) fn add_up(&mut self, players: &[Player], payoffs: &[f64], leaders: usize) {
        let utilities = players.iter().zip(payoffs);
        let utilities = utilities.map(|(player, payoff)| -player.sign * payoff);
        let followers = utilities.clone().skip(leaders);
        let highest = followers.clone().fold(f64::MIN, f64::max);
        let lowest = followers.clone().fold(f64::MAX, f64::min);
        // Adding zero turns −0 into 0.
        self.followers_total = followers.sum::<f64>() + 0.0;
        self.followers_gap = (highest - lowest).max(0.0);
        self.welfare = utilities.sum::<f64>() + 0.0;
    }

    pub(crate) fn point(&self) -> Vec<f64> {
        self.variables.values().copied().collect()
    }
}

/// What a method makes of its swarm's best, once the check has spoken.
#[derive(Default)]
pub(in crate::solver) struct Conclusion {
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

impl SolverOutcome {
    /// Of a run that has found nothing.
    pub(crate) fn blank(game: &Game, settings: Settings, seed: u64) -> Self {
        Self {
            players: PhantomData,
            game: game.name().to_owned(),
            seed,
            method: settings.method,
            settings,
            constants: game.spec().constants.iter().cloned().collect(),
            order: game.order_in_effect(),
            verdict: Verdict::NoneFound,
            proof: None,
            tolerances: Vec::new(),
            gaps: Vec::new(),
            leader_bound: None,
            leader_proof: None,
            is_bound_stalled: false,
            efficiency_proof: None,
            leader_tolerance: None,
            best_known: None,
            found_by_bound: false,
            polished_value: None,
            reason: None,
            cycle: Vec::new(),
            solutions: Vec::new(),
            set_aside: Vec::new(),
            swarm_value: None,
            iterations: 0,
            follower_iterations: None,
            evaluations: Evaluations::default(),
            seconds: 0.0,
        }
    }

    pub(in crate::solver) fn conclude(&mut self, game: &Game, conclusion: Conclusion) {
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
            leader_tolerance,
            ..
        } = judgement;
        self.leader_tolerance = Some(leader_tolerance);
        self.verdict = verdict;
        self.proof = proof;
        self.tolerances = tolerances;
        self.gaps = gaps;
        self.reason = reason;
        self.leader_proof = self
            .leader_proof
            .filter(|_| verdict == Verdict::Equilibrium);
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

    /// The verdict in words.
    pub(crate) fn account<'a>(&'a self, game: &'a Game) -> Account<'a> {
        Account {
            game,
            verdict: self.verdict,
            proof: self.proof,
            tolerances: &self.tolerances,
            gaps: &self.gaps,
            reason: self.reason.as_deref(),
            solution: self.solutions.first(),
            leader_bound: self.leader_bound,
            leader_proof: self.leader_proof,
            best_known: self.best_known.as_ref(),
            is_bound_stalled: self.is_bound_stalled,
            source: "the swarm found",
        }
    }

    /// What its list of solutions may be called.
    pub(crate) fn efficient_set_title(&self) -> &'static str {
        match self.efficiency_proof {
            Some(Proof::Proved) => "Efficient set, proved",
            _ => "The most efficient found",
        }
    }

    /// What its method was bound to miss, if anything.
    pub(crate) fn expectation(&self) -> Option<&'static str> {
        if self.order == Order::Cooperative
            && !self.method.is_polished()
            && self.checked_value().is_some()
        {
            return Some(
                "Other splits may reach the same total. This is where the swarm ended; Refined seeks the evenest.",
            );
        }
        let has_deviation = self
            .solutions
            .first()
            .is_some_and(|it| it.deviation.is_some());
        (self.method == Method::Paper && has_deviation).then_some(
            "That is to be expected of Paper: its followers' swarms stop short of their best replies, and the \
             leader's swarm seeks out the errors that favour it. The method Swarms mends that.",
        )
    }

    /// Says so, if the swarm missed the answer.
    pub(crate) fn miss(&self) -> Option<String> {
        let value = self.checked_value().filter(|_| self.found_by_bound)?;
        let reached = self
            .polished_value
            .map_or("found no equilibrium".into(), |own| {
                format!(
                    "was stuck at {}",
                    number::significant(own, telling_digits(own, value))
                )
            });
        Some(format!(
            "The swarm missed it: it {reached}, and the bound's search found this."
        ))
    }

    /// The best checked payoff that the run knows of.
    pub(crate) fn best_known_value(&self) -> Option<f64> {
        let better = self.best_known.as_ref().map(|better| better.leader_value);
        better.or(self.checked_value())
    }
}

impl<Players> Outcome<Players> {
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
