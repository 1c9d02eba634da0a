//! The ask-and-tell interface: an optimiser is asked for points, and then told their scores.

use super::fitness::{Fitness, elect, keys_of};
use super::{Extent, Settings, Trace};
use crate::numeric::Score;
use std::fmt::Debug;

/// One iteration's place in a search.
#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub settings: &'a Settings,
    /// t, counted from 0.
    pub index: usize,
    /// T, the most iterations that the search may take.
    pub limit: usize,
    /// Whether a [`Trace`] is wanted.
    pub is_watched: bool,
}

/// The points that an optimiser wants scored, in its own memory, with room for their scores.
pub(crate) struct Batch<'a> {
    /// Coordinate d of point i is at `d * scores.len() + i`. Scoring may repair a point.
    pub positions: &'a mut [f64],
    pub scores: &'a mut [Score],
    /// The [`Score::key`] of each score.
    pub keys: &'a mut [f64],
}

/// What an optimiser is told once its batch holds the scores.
#[derive(Clone, Copy)]
pub(crate) struct Scored {
    /// The point that is the new best. One that only scores better may have failed its vetting.
    pub elected: Option<usize>,
    /// The least gain that counts as progress.
    pub enough: f64,
    pub is_last: bool,
}

/// What an optimiser knows of its search, for the rules that stop and restart it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signs {
    /// Whether its best is refined as far as counts, so that only a leap could gain.
    pub is_mature: bool,
    pub has_several_basins: bool,
    /// Whether it is getting on, though its best may stand still: its other points are catching up, or it is still
    /// looking for a variable's magnitude.
    pub is_busy: bool,
    /// Whether this start is over, for one that has a stopping rule of its own.
    pub has_converged: Option<bool>,
}

pub(crate) trait Optimiser: Boxed + Debug + Send + Sync {
    /// The points to score in this iteration.
    fn ask(&mut self, turn: Turn) -> Batch<'_>;

    /// Learns from the batch's scores. A watched turn must return its trace.
    fn tell(&mut self, turn: Turn, scored: Scored) -> Option<Trace>;

    /// The best point of the present start, and its score.
    fn best(&self) -> (&[f64], Score);

    /// Forgets its points and its best. What it has learned of the landscape may stay.
    fn restart(&mut self);

    /// A gain counts if it is more than `enough`.
    fn signs(&self, _enough: f64) -> Signs {
        Signs::default()
    }

    /// How many points it will ask for next, with a restart before that or without, if the settings do not say.
    fn next_count(&self, _is_restarting: bool) -> Option<usize> {
        None
    }

    /// Its box, if it has moved a window to the magnitude that it found.
    fn rescaled_space(&self) -> Option<&[Extent]> {
        None
    }
}

/// Lets a run be copied, whichever optimiser it holds.
pub(crate) trait Boxed {
    fn boxed(&self) -> Box<dyn Optimiser>;
}

impl<T: Optimiser + Clone + 'static> Boxed for T {
    fn boxed(&self) -> Box<dyn Optimiser> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Optimiser> {
    fn clone(&self) -> Self {
        self.as_ref().boxed()
    }
}

pub(crate) struct Iterated {
    pub is_last: bool,
    pub trace: Option<Trace>,
}

/// One iteration of any optimiser: ask, score, elect the new best, and tell.
#[inline]
pub(crate) fn iterate(
    optimiser: &mut (impl Optimiser + ?Sized),
    turn: Turn,
    fitness: &mut impl Fitness,
) -> Iterated {
    let old_best = optimiser.best().1;
    let batch = optimiser.ask(turn);
    fitness.evaluate(batch.positions, batch.scores);
    keys_of(batch.scores, batch.keys);
    let elected = elect(fitness, batch.scores, batch.keys, old_best);
    let best = elected.map_or(old_best, |point| batch.scores[point]);
    let is_last = fitness.is_finished(best) || turn.index + 1 >= turn.limit;
    let scored = Scored {
        elected,
        enough: fitness.enough(),
        is_last,
    };
    let trace = optimiser.tell(turn, scored);
    Iterated { is_last, trace }
}
