//! The proof for the followers on show, run in the background and then played back.

use crate::figure::ProofView;
use crate::run::{Inside, ProofRecord, Recording, SharedGame, Task, Wake};
use eframe::egui::Ui;
use std::sync::Arc;

/// How long a proof takes to play: so long for each box, up to a limit.
const SECONDS_PER_PIECE: f64 = 0.12;
const MOST_SECONDS: f64 = 5.0;

#[derive(Default)]
pub(crate) struct ProofPlayer {
    pub is_on: bool,
    task: Task<Recording>,
    /// What is on show, and for how many seconds it has been.
    shown: Option<Arc<Vec<ProofRecord>>>,
    seconds: f64,
}

impl ProofPlayer {
    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        !self.is_on || (self.task.is_idle() && self.views().all(|view| view.progress >= 1.0))
    }

    /// Asks for the proofs at the point on show, and plays them on by a frame.
    pub(super) fn follow(&mut self, ui: &Ui, game: &SharedGame, inside: &Inside, wake: &Wake) {
        if !self.is_on {
            return *self = Self::default();
        }
        let followers = inside
            .followers
            .iter()
            .map(|view| view.terrain.slice.player - 1)
            .collect();
        let job = Recording {
            game: game.clone(),
            point: inside.variables.clone(),
            followers,
        };
        let latest = self.task.request(job.clone(), wake);
        // A proof speaks of its own point only.
        self.shown = latest.filter(|_| self.task.answered() == Some(&job));
        let elapsed = f64::from(ui.input(|input| input.stable_dt)).min(0.1);
        self.seconds = if self.shown.is_some() {
            self.seconds + elapsed
        } else {
            0.0
        };
        if self.views().any(|view| view.progress < 1.0) {
            ui.ctx().request_repaint();
        }
    }

    pub(super) fn views(&self) -> impl Iterator<Item = ProofView<'_>> {
        self.shown
            .iter()
            .flat_map(|shown| shown.iter())
            .map(|record| {
                let length =
                    (SECONDS_PER_PIECE * (1 + record.ruled_out.len()) as f64).min(MOST_SECONDS);
                ProofView {
                    record,
                    progress: (self.seconds / length).min(1.0),
                }
            })
    }
}
