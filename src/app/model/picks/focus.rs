//! The particle, or the row of the result, that the viewer is looking at.

use super::walk::Level;
use crate::app::model::playback::Playback;
use crate::app::model::playback::session::{Session, Snapshot};
use crate::solver::Solution;

/// A particle and a row are never chosen together.
#[derive(Default)]
pub(crate) struct Focus {
    /// The row of the efficient set that is picked out.
    pub row: Option<usize>,
    /// The leader particle that is looked inside, and its iteration.
    pub particle: Option<(usize, usize)>,
    /// The particle under the pointer.
    pub hovered: Option<(Level, usize)>,
}

impl Focus {
    /// The solution in the chosen row.
    pub fn solution<'a>(&self, snapshot: &Snapshot<'a>) -> Option<&'a Solution> {
        snapshot.outcome?.rows().nth(self.row?)
    }

    pub(super) fn hovered_at(&self, level: Level) -> Option<usize> {
        let (at, particle) = self.hovered?;
        (at == level).then_some(particle)
    }

    /// A particle belongs to one iteration, so the playhead rests there.
    pub(super) fn choose_particle(&mut self, particle: Option<usize>, session: &mut Session) {
        let iteration = session.snapshot().map_or(1, |now| match now.outcome {
            Some(_) => session.playback.iteration(),
            None => now.frame.iteration,
        });
        self.particle = particle.map(|particle| (particle, iteration));
        self.row = None;
        if particle.is_some() {
            session.playback.seek(iteration);
        }
    }

    pub(super) fn choose_row(&mut self, row: Option<usize>) {
        self.row = row;
        self.particle = None;
    }

    pub(super) fn clear(&mut self) {
        self.choose_row(None);
    }

    /// Lets go of the particle once the playhead leaves its iteration.
    pub(super) fn follow(&mut self, playback: Playback) {
        self.particle
            .take_if(|(_, iteration)| *iteration != playback.iteration() || playback.is_playing());
    }

    /// False if nothing was chosen.
    pub(super) fn close_one(&mut self) -> bool {
        self.particle.take().is_some() || self.row.take().is_some()
    }
}
