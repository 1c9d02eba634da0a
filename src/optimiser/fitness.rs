//! What an optimiser asks of the problem that it searches.

use crate::numeric::{Score, least_of};
use multiversion::multiversion;

/// What becomes of a particle that would be the new gbest.
pub(crate) enum Vetting {
    Accept,
    /// A closer look gave it this score, and the choice is made again.
    Rescore(Score),
    /// gbest stays as it is for this iteration.
    Decline,
}

pub(crate) trait Fitness {
    /// Scores every particle. Coordinate d of particle i is `positions[d * scores.len() + i]`, and may be
    /// changed to repair the particle.
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]);

    fn vet(&mut self, _particle: usize, _best: Score) -> Vetting {
        Vetting::Accept
    }

    /// The least gain on the present gbest that counts as progress.
    fn enough(&self) -> f64 {
        0.0
    }

    /// Whether the search may end at `best`. Asked once an iteration.
    fn is_finished(&mut self, _best: Score) -> bool {
        false
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
pub(super) fn keys_of(scores: &[Score], keys: &mut [f64]) {
    for (key, score) in keys.iter_mut().zip(scores) {
        *key = score.key();
    }
}

/// The best particle, if it beats `best` and passes its vetting. `keys` are the [`Score::key`]s of `scores`.
#[inline]
pub(super) fn elect(
    fitness: &mut impl Fitness,
    scores: &mut [Score],
    keys: &mut [f64],
    best: Score,
) -> Option<usize> {
    loop {
        let least = least_of(keys, |key| key);
        let particle = if least < best.key() {
            keys.iter().position(|&key| key == least)?
        } else {
            return None;
        };
        match fitness.vet(particle, best) {
            Vetting::Accept => return Some(particle),
            Vetting::Rescore(score) => {
                scores[particle] = score;
                keys[particle] = score.key();
            }
            Vetting::Decline => return None,
        }
    }
}
