//! The search for the leader's bound, played back on its landscape and its progress plot together.

use crate::app::stage::Stage;
use crate::figure::BoundView;
use crate::solver::Proof;
use eframe::egui::Ui;

/// How long it takes to play: so long for each step that was kept, up to a limit.
const SECONDS_PER_STEP: f64 = 0.3;
const MOST_SECONDS: f64 = 7.0;

#[derive(Default)]
pub(crate) struct BoundPlayer {
    pub is_on: bool,
    playing: Option<Playing>,
}

#[derive(Clone, Copy)]
struct Playing {
    /// The session's generation and the boxes spent, which tell one search from the next.
    search: (usize, usize),
    started: f64,
}

impl BoundPlayer {
    /// The search as far as it has played, if it is switched on and the playhead has reached the answer.
    pub(super) fn view<'a>(&mut self, ui: &Ui, stage: &'a Stage) -> Option<BoundView<'a>> {
        let before = self.playing.take();
        let outcome = stage.session.snapshot()?.outcome.filter(|_| self.is_on)?;
        let steps = &stage.session.run().bound[..];
        let search = (stage.session.generation, steps.last()?.boxes);
        let now = ui.input(|input| input.time);
        let started = before
            .filter(|before| before.search == search)
            .map_or(now, |before| before.started);
        let length = (SECONDS_PER_STEP * steps.len() as f64).min(MOST_SECONDS);
        let progress = ((now - started) / length).min(1.0);
        self.playing = Some(Playing { search, started });
        if progress < 1.0 {
            ui.ctx().request_repaint();
        }
        Some(BoundView {
            steps,
            progress,
            is_proved: outcome.leader_proof == Some(Proof::Proved),
        })
    }
}
