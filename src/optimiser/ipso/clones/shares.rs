//! Each mutation's share of the clones follows its recent rate of success.

use super::mutation::Mutation;
use super::parameters::{FADING, LEAST_RATE, PRIOR_SHARES, PRIOR_TRIALS, SCOUTING_SHARE};
use crate::numeric::Stream;

const KINDS: usize = Mutation::OF_CLONES.len();

#[derive(Clone, Debug, Default)]
pub(super) struct Shares {
    successes: [f64; KINDS],
    trials: [f64; KINDS],
}

impl Shares {
    /// `is_scouting` favours blends, which show whether there is more than one basin.
    pub fn choose(&self, is_scouting: bool, stream: &mut Stream) -> Mutation {
        let share = |mutation: &Mutation| {
            let kind = *mutation as usize;
            let prior = if is_scouting && *mutation == Mutation::Blend {
                SCOUTING_SHARE
            } else {
                PRIOR_SHARES[kind]
            };
            prior * (LEAST_RATE + self.successes[kind] / (self.trials[kind] + PRIOR_TRIALS))
        };
        let mut left = stream.uniform() * Mutation::OF_CLONES.iter().map(share).sum::<f64>();
        let is_hit = |mutation: &Mutation| {
            left -= share(mutation);
            left < 0.0
        };
        Mutation::OF_CLONES
            .into_iter()
            .find(is_hit)
            .unwrap_or(Mutation::Learned)
    }

    pub fn record(&mut self, mutation: Mutation, trials: f64, successes: f64) {
        self.trials[mutation as usize] += trials;
        self.successes[mutation as usize] += successes;
    }

    pub fn fade(&mut self) {
        self.successes
            .iter_mut()
            .chain(&mut self.trials)
            .for_each(|count| *count *= FADING);
    }
}
