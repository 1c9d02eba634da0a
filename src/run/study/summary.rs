//! What many runs say about a setting. A payoff that failed the check never counts as a success.

use super::batch::{Batch, Trial};
use super::statistics::{quantile, signed_rank_test, wilson_interval};
use crate::game::Game;
#[cfg(feature = "gui")]
use crate::run::Yardstick;
use crate::solver::{LEADERS_GAP, Proof, SolverOutcome, weights};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// A payoff within this share of the best known counts as reaching it.
const CLOSE: f64 = 1e-4;

/// The yardstick of success: the best checked payoff known for a game.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Target {
    pub value: f64,
    /// Whether the bound on the leader shows that nothing beats it by more than 0.1%.
    pub is_proved: bool,
    sign: f64,
    /// What a shortfall is a share of: the value, or where that is near zero, how much payoffs vary.
    scale: f64,
    /// The shortfall that still counts as reaching it.
    close: f64,
}

/// How one run's swarm did alone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Finish {
    /// Its best, unless that is a payoff which no checked point gives.
    pub value: Option<f64>,
    /// The leader's evaluations until it reached the target, if it did.
    pub evaluations: Option<u64>,
}

impl Target {
    /// The best of `checked` payoffs, if there are any.
    pub fn new(game: &Game, checked: impl Iterator<Item = f64>) -> Option<Self> {
        let sign = game.leader().sign;
        let value = checked.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))?;
        let variation = 1.0 / weights(game, &[game.leader().cost], 0..game.variables().len())[0];
        Some(Self {
            value,
            is_proved: false,
            sign,
            scale: value.abs().max((0.01 * variation).min(1.0)),
            close: CLOSE,
        })
    }

    /// The target of Watch's sentence, which is reached within 0.1%.
    #[cfg(feature = "gui")]
    pub fn of_yardstick(yardstick: Yardstick) -> Self {
        Self {
            value: yardstick.value,
            is_proved: yardstick.is_proved,
            sign: yardstick.sign,
            scale: (yardstick.tolerance / LEADERS_GAP).max(f64::MIN_POSITIVE),
            close: LEADERS_GAP,
        }
    }

    /// Itself, or the best of `checked` payoffs if that is clearly better.
    #[cfg(feature = "gui")]
    pub fn raised_to(self, checked: impl Iterator<Item = f64>) -> Self {
        let beats = |value: &f64| self.sign * (self.value - value) > self.close * self.scale;
        let best = checked
            .filter(beats)
            .min_by(|a, b| (self.sign * a).total_cmp(&(self.sign * b)));
        best.map_or(self, |value| Self {
            value,
            is_proved: false,
            ..self
        })
    }

    /// The best that these runs of `game` have found, their bounds' searches included.
    pub fn of_outcomes<'a>(
        game: &Game,
        outcomes: impl Iterator<Item = &'a SolverOutcome> + Clone,
    ) -> Option<Self> {
        let mut target = Self::new(
            game,
            outcomes.clone().filter_map(SolverOutcome::best_known_value),
        )?;
        let is_near =
            |bound: f64| target.sign * (target.value - bound) <= LEADERS_GAP * target.scale;
        target.is_proved = outcomes.into_iter().any(|outcome| {
            outcome.leader_proof == Some(Proof::Proved) || outcome.leader_bound.is_some_and(is_near)
        });
        Some(target)
    }

    pub fn yardstick(&self) -> &'static str {
        if self.is_proved {
            "proved optimum"
        } else {
            "best found"
        }
    }

    /// For each cell, the best that `batch` has found for that cell's game.
    pub fn of_cells(batch: &Batch) -> Vec<Option<Self>> {
        let cells = &batch.study().cells;
        // Names and constants sort most cells; games that share both are told apart in full.
        let mut groups: HashMap<(&str, Vec<u64>), Vec<Vec<usize>>> = HashMap::new();
        for (index, cell) in cells.iter().enumerate() {
            let constants = cell
                .game
                .game
                .spec()
                .constants
                .iter()
                .map(|(_, value)| value.to_bits())
                .collect();
            let namesakes = groups
                .entry((cell.game.game.name(), constants))
                .or_default();
            match namesakes
                .iter_mut()
                .find(|alike| cells[alike[0]].game == cell.game)
            {
                Some(alike) => alike.push(index),
                None => namesakes.push(vec![index]),
            }
        }
        let mut targets = vec![None; cells.len()];
        for alike in groups.values().flatten() {
            let trials: Vec<&Trial> = alike.iter().flat_map(|&cell| batch.trials(cell)).collect();
            let target = Self::of_outcomes(
                &cells[alike[0]].game.game,
                trials.iter().map(|trial| &trial.outcome),
            );
            alike.iter().for_each(|&cell| targets[cell] = target);
        }
        targets
    }

    fn shortfall(&self, payoff: f64) -> f64 {
        (self.sign * (payoff - self.value) / self.scale).max(0.0)
    }

    pub fn is_reached_by(&self, payoff: f64) -> bool {
        self.shortfall(payoff) <= self.close
    }

    /// Whether the run ended in a checked equilibrium at the target.
    pub fn is_met_by(&self, trial: &Trial) -> bool {
        trial
            .outcome
            .checked_value()
            .is_some_and(|value| self.is_reached_by(value))
    }

    /// Whether it did so only because the bound's search found what its method had missed.
    pub fn is_met_by_bound(&self, trial: &Trial) -> bool {
        let outcome = &trial.outcome;
        outcome.found_by_bound
            && self.is_met_by(trial)
            && !outcome
                .polished_value
                .is_some_and(|value| self.is_reached_by(value))
    }

    /// The swarm's own best. `None` if the run's point failed the check, or if no checked point gives that payoff.
    fn swarm_value(&self, trial: &Trial) -> Option<f64> {
        let (checked, swarm) = trial
            .outcome
            .checked_value()
            .zip(trial.outcome.swarm_value)?;
        (self.sign * (checked - swarm) <= self.close * self.scale).then_some(swarm)
    }

    /// How far the swarm alone fell short; infinite if its value does not count.
    pub fn swarm_shortfall(&self, trial: &Trial) -> f64 {
        self.swarm_value(trial)
            .map_or(f64::INFINITY, |value| self.shortfall(value))
    }

    /// The leader's evaluations until the swarm alone reached the target, if it did.
    pub fn evaluations_to_reach(&self, trial: &Trial) -> Option<u64> {
        // An earlier visit was to a point that the proof went on to refute.
        let gain = trial
            .gains
            .iter()
            .rev()
            .take_while(|gain| self.is_reached_by(gain.best))
            .last()?;
        (self.swarm_shortfall(trial) <= self.close).then_some(gain.evaluations.leader)
    }

    pub fn finish(&self, trial: &Trial) -> Finish {
        Finish {
            value: self.swarm_value(trial),
            evaluations: self.evaluations_to_reach(trial),
        }
    }

    /// When it got there. A target that has been raised since undoes that.
    pub fn arrival(&self, finish: Finish) -> Option<u64> {
        finish
            .evaluations
            .filter(|_| finish.value.is_some_and(|value| self.is_reached_by(value)))
    }

    /// How near and how soon, for ranking, where less is better. Those that got there tie in the first, and
    /// one that never did comes last in the second.
    pub(super) fn standing(&self, finish: Finish) -> [f64; 2] {
        const FARTHEST: f64 = 1e9;
        const NEVER: f64 = 1e15;
        let shortfall = finish.value.map_or(FARTHEST, |value| self.shortfall(value));
        [
            shortfall.clamp(self.close, FARTHEST),
            self.arrival(finish).map_or(NEVER, |count| count as f64),
        ]
    }

    /// Tests `pairs` of runs, by how near and by how soon their swarms got. Each answer is a p-value, and whether the
    /// second of a pair did better.
    pub(super) fn test(&self, pairs: impl Iterator<Item = (Finish, Finish)>) -> [(f64, bool); 2] {
        let standings: Vec<_> = pairs
            .map(|(a, b)| (self.standing(a), self.standing(b)))
            .collect();
        [0, 1].map(|measure| {
            let differences = standings.iter().map(|(a, b)| a[measure] - b[measure]);
            signed_rank_test(&differences.collect::<Vec<_>>())
        })
    }

    /// As `test`, of two settings seed by seed.
    pub fn compare(&self, first: &[&Trial], second: &[&Trial]) -> [(f64, bool); 2] {
        let pair = |a: &&Trial| {
            let b = second.iter().find(|b| b.outcome.seed == a.outcome.seed)?;
            Some((self.finish(a), self.finish(b)))
        };
        self.test(first.iter().filter_map(pair))
    }
}

/// One contender's finished runs on one game.
pub(crate) struct Runs<'a> {
    pub game: &'a Game,
    pub contender: &'a str,
    pub target: Option<Target>,
    pub trials: Vec<&'a Trial>,
}

impl<'a> Runs<'a> {
    /// For each cell of `batch`.
    pub fn of(batch: &'a Batch) -> Vec<Self> {
        let runs = |(cell, target): (usize, _)| Self {
            game: &batch.study().cells[cell].game.game,
            contender: &batch.study().labels[cell].contender,
            target,
            trials: batch.trials(cell),
        };
        Target::of_cells(batch)
            .into_iter()
            .enumerate()
            .map(runs)
            .collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Summary {
    pub runs: usize,
    /// Runs that met the target after the final polish, and those whose swarm met it alone.
    pub polished: usize,
    pub by_swarm: usize,
    /// Runs that missed it after the polish, and were led to it by the bound's search.
    pub by_bound: usize,
    /// The median, over the runs whose swarm got there.
    pub evaluations: Option<f64>,
}

impl Summary {
    pub fn new(trials: &[&Trial], target: Option<Target>) -> Self {
        let mut evaluations: Vec<f64> = trials
            .iter()
            .filter_map(|trial| Some(target?.evaluations_to_reach(trial)? as f64))
            .collect();
        evaluations.sort_by(f64::total_cmp);
        let count = |test: fn(&Target, &Trial) -> bool| {
            trials
                .iter()
                .filter(|trial| target.is_some_and(|target| test(&target, trial)))
                .count()
        };
        let by_bound = count(Target::is_met_by_bound);
        Self {
            runs: trials.len(),
            polished: count(Target::is_met_by) - by_bound,
            by_bound,
            by_swarm: evaluations.len(),
            evaluations: (!evaluations.is_empty()).then(|| quantile(&evaluations, 0.5)),
        }
    }

    /// Runs that ended at the target, however they got there.
    pub fn successes(&self) -> usize {
        self.polished + self.by_bound
    }

    /// What follows the count of successes, if the method cannot claim them all.
    pub fn credit(&self) -> String {
        match self.by_bound {
            0 => String::new(),
            count => format!(", {count} by the bound"),
        }
    }

    /// The 95% interval for the share that `successes` are of the runs.
    pub fn interval(&self, successes: usize) -> [f64; 2] {
        wilson_interval(successes, self.runs)
    }

    /// As "27/30 (74–97%)".
    pub fn share(&self, successes: usize) -> String {
        let [low, high] = self.interval(successes).map(|share| 100.0 * share);
        format!("{successes}/{} ({low:.0}–{high:.0}%)", self.runs)
    }
}
