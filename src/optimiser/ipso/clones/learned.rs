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
}

impl Learned {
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
        let Some(run) = &mut self.run else {
            return;
        };
        let has_converged = run.has_converged(enough);
        if !has_converged && !run.is_outrun_by(parents.best_score, enough) {
            return;
        }
        if !parents.best_score.beats_by(run.best, enough) {
            self.matured = parents.best_score;
        } else if parents.best_score.beats_by(self.matured, enough) {
            let reach = if has_converged { REVIVED_STEP } else { 0.0 };
            return run.move_to(parents.best, parents.best_score, reach);
        }
        self.ended += 1;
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
