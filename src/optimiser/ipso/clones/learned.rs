//! Learned steps: a run of CMA-ES whose points are some of the swarm's newcomers, and when it starts anew.

use super::cloner::Parents;
use super::parameters::*;
use crate::numeric::{Score, Stream};
use crate::optimiser::cma_es::CmaEs;

/// The runs of one start of the swarm.
#[derive(Clone, Debug, Default)]
pub(super) struct Learned {
    pub run: Option<CmaEs>,
    /// How many runs have ended.
    ended: usize,
    /// The best score on which a run has converged.
    pub matured: Score,
    /// Whether there is a budget to spend. Runs then close in as far as rounding allows, and some have large generations.
    pub is_thorough: bool,
    /// Whether the last generation bettered its run.
    pub has_gained: bool,
    /// How many runs of all starts have had large generations, and whether the present one has.
    large_runs: i32,
    is_large: bool,
}

impl Learned {
    pub fn restart(&mut self) {
        *self = Self {
            large_runs: self.large_runs,
            ..Self::default()
        };
    }

    /// The least gain for which a run goes on. In a narrow valley the payoff's scale is that of the walls, so `enough`
    /// may be more than all that is left to gain along the floor.
    fn least_gain(&self, parents: Parents, enough: f64) -> f64 {
        if !self.is_thorough {
            return enough;
        }
        let rounding = ROUNDING * parents.best_score.cost.abs();
        (THOROUGH_GAIN * enough).max(rounding).min(enough)
    }

    /// Learns from a generation once it is whole, and says whether it gained.
    pub fn learn(&mut self, parents: Parents, enough: f64) -> Option<bool> {
        let least_gain = self.least_gain(parents, enough);
        let run = self.run.as_mut()?;
        if self.is_thorough {
            run.widen_to_generation();
        }
        self.has_gained = run.learn(least_gain)?;
        Some(self.has_gained)
    }

    /// The present run. The first starts at gbest.
    pub fn started(&mut self, parents: Parents) -> &CmaEs {
        let [_, longest] = STEPS_FROM_BEST;
        self.run.get_or_insert_with(|| {
            CmaEs::new(parents.best, parents.space, longest, GENERATION_FROM_BEST)
        })
    }

    /// A run that has converged or been outrun goes on from gbest, if that is yet to be refined. Otherwise a new one
    /// looks for a better basin, mostly from `trend_bottom`.
    pub fn renew(
        &mut self,
        parents: Parents,
        enough: f64,
        trend_bottom: impl FnOnce() -> Option<Vec<f64>>,
        stream: &mut Stream,
    ) {
        let least_gain = self.least_gain(parents, enough);
        let Some(run) = &mut self.run else {
            return;
        };
        let has_converged = run.has_converged(least_gain);
        let spreads = if self.is_thorough {
            THOROUGH_OUTRUN
        } else {
            OUTRUN
        };
        if !has_converged && !run.is_outrun_by(parents.best_score, enough, spreads) {
            return;
        }
        if !parents.best_score.beats_by(run.best, enough) {
            self.matured = parents.best_score;
        } else if parents.best_score.beats_by(self.matured, enough) {
            let reach = if has_converged { REVIVED_STEP } else { 0.0 };
            return run.move_to(parents.best, parents.best_score, reach);
        }
        self.ended += 1;
        self.is_large = self.is_thorough && !self.is_large;
        if self.is_large {
            self.large_runs = MOST_LARGE_RUNS.min(self.large_runs + 1);
            let multiple = GENERATION_GROWTH.powi(self.large_runs);
            *run = CmaEs::new(parents.best, parents.space, LARGE_STEP, multiple);
            return;
        }
        let follows_trend = !self.ended.is_multiple_of(RUNS_PER_RETURN);
        *run = if let Some(bottom) = follows_trend.then(trend_bottom).flatten() {
            let sigma = stream.log_uniform(STEPS_FROM_TREND);
            CmaEs::new(&bottom, parents.space, sigma, GENERATION_FROM_TREND)
        } else {
            let sigma = stream.log_uniform(STEPS_FROM_BEST);
            CmaEs::new(parents.best, parents.space, sigma, GENERATION_FROM_BEST)
        };
    }
}
