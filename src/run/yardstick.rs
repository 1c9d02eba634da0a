//! The best that is known of a game, against which a swarm is judged. Where the run on show has no polish, `Refined`
//! computes it off screen.

use super::work::{Failure, Job};
use super::{Recipe, SharedGame};
use crate::game::{Game, Settings};
use crate::number;
use crate::solver::{Certainty, Executor, LEADERS_GAP, Proof, Solution, SolverOutcome};
use serde::{Deserialize, Serialize};

/// The job that solves a game as a file with no settings would have it solved.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solving(pub SharedGame);

impl Job for Solving {
    type Answer = SolverOutcome;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(SolverOutcome),
    ) -> Result<(), Failure> {
        answer(Recipe::new(self.0.clone(), Settings::default(), 1).solve(executor, drop)?);
        Ok(())
    }
}

const THE_SWARM: &str = "the swarm";
const REFINED: &str = "Refined";

/// The leader's best known payoff, and who found it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Yardstick {
    pub value: f64,
    /// Whether bounds show that no equilibrium pays 0.1% more.
    pub is_proved: bool,
    pub finder: &'static str,
    /// How near a payoff must come to have reached it.
    pub(super) tolerance: f64,
    pub(super) sign: f64,
}

impl Yardstick {
    /// From a run's `own` outcome, and that of [`Solving`] if there is one. `None` if neither has an equilibrium.
    pub fn of(
        game: &Game,
        own: Option<&SolverOutcome>,
        exact: Option<&SolverOutcome>,
    ) -> Option<Self> {
        let sign = game.leader().sign;
        let from = |outcome: &SolverOutcome, solution: &Solution, is_proved, finder| Self {
            value: solution.leader_value,
            is_proved,
            finder,
            tolerance: (outcome.leader_tolerance)
                .unwrap_or(LEADERS_GAP * solution.leader_value.abs()),
            sign,
        };
        let answer = |outcome: &SolverOutcome, finder| {
            outcome.checked_value()?;
            let is_proved = outcome.account(game).certainty() == Certainty::Proved;
            Some(from(outcome, outcome.solutions.first()?, is_proved, finder))
        };
        let of_run = own.and_then(|outcome| match outcome.method.is_polished() {
            true if outcome.found_by_bound => answer(outcome, "the bound's search"),
            true => answer(outcome, "the polish"),
            false => answer(outcome, THE_SWARM),
        });
        let of_bound = own.and_then(|outcome| {
            let is_proved =
                outcome.leader_proof == Some(Proof::Proved) && outcome.proof == Some(Proof::Proved);
            Some(from(
                outcome,
                outcome.best_known.as_ref()?,
                is_proved,
                "the bound's search",
            ))
        });
        let of_refined = exact.and_then(|outcome| answer(outcome, REFINED));
        // A swarm's replies are a hair off, so it may seem to beat the exact answer by a hair.
        let better = |best: Self, next: Self| {
            let margin = if best.finder == REFINED {
                best.tolerance
            } else {
                0.0
            };
            if sign * (best.value - next.value) > margin {
                next
            } else {
                best
            }
        };
        [of_refined, of_run, of_bound]
            .into_iter()
            .flatten()
            .reduce(better)
    }

    /// Whether `value` is as good, to within 0.1%.
    pub fn is_reached_by(&self, value: f64) -> bool {
        self.sign * (value - self.value) <= self.tolerance
    }

    /// Its value, with what rounding leaves of a zero dropped.
    pub fn figure(&self, digits: usize) -> String {
        let is_zero = self.value.abs() < LEADERS_GAP * self.tolerance;
        number::significant(if is_zero { 0.0 } else { self.value }, digits)
    }

    /// "Swarms reached 6597.7; the proved best is 6600, by Refined", with no full stop.
    pub fn beside(&self, who: &str, value: Option<f64>) -> String {
        const DIGITS: usize = 5;
        let what = if self.is_proved {
            "proved best"
        } else {
            "best known"
        };
        let best = self.figure(DIGITS);
        let reached = match value {
            Some(value) if value.abs() < self.tolerance => number::significant(value, 2),
            Some(value) => number::significant(value, DIGITS),
            None => "nothing feasible".into(),
        };
        match self.finder {
            _ if reached == best => format!("{who} reached {reached}, the {what}"),
            THE_SWARM => format!("{who} reached {best}, the {what}"),
            finder => format!("{who} reached {reached}; the {what} is {best}, by {finder}"),
        }
    }
}
