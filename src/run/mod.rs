//! A run as data, the work that computes it, and studies of many runs.

#[cfg(feature = "gui")]
mod audit;
#[cfg(feature = "gui")]
mod computation;
mod file;
#[cfg(feature = "gui")]
mod hand;
mod inside;
#[cfg(feature = "gui")]
mod live;
mod proving;
mod recipe;
mod shared_game;
mod study;
#[cfg(feature = "gui")]
mod task;
mod terrain;
#[cfg(test)]
mod tests;
pub(crate) mod work;

#[cfg(feature = "gui")]
pub(crate) use audit::{Audit, Auditing, Claim};
pub(crate) use file::is_run_file;
#[cfg(feature = "gui")]
pub(crate) use hand::Answering;
pub(crate) use inside::{FollowerView, Inside, LookInside};
#[cfg(feature = "gui")]
pub(crate) use live::Live;
pub(crate) use proving::{Ending, ProofRecord, Recording, Reporter};

pub(crate) use recipe::{Edit, Recipe};
pub(crate) use shared_game::SharedGame;
pub(crate) use study::*;
#[cfg(feature = "gui")]
pub(crate) use task::Task;
#[cfg(feature = "gui")]
pub(crate) use terrain::Framing;
pub(crate) use terrain::{Raster, Slice, Survey, Terrain};
#[cfg(all(feature = "gui", target_family = "wasm"))]
pub(crate) use {computation::Computation, proving::Reproving};

use crate::game::{Game, GameError};
use crate::solver::{BoundStep, Executor, Frame, Outcome, PolishStep, Progress};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Past this many bytes of frames, every other one is let go.
const HISTORY_BYTES: usize = 120_000_000;

/// So many are freed sooner than a thread could be started for it.
const FEW_FRAMES: usize = 100;

/// Tells whoever is watching that there is news.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// A run so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub recipe: Recipe,
    /// One for each iteration.
    pub curve: Vec<Progress>,
    pub outcome: Option<Arc<Outcome>>,
    /// What came between the last iteration and the outcome.
    pub polish: Vec<PolishStep>,
    /// How the bound on the leader closed in. Empty until it has been sought.
    pub bound: Vec<BoundStep>,
    /// Every iteration's, or of a very long run the first, the last and evenly spaced others.
    frames: Vec<Arc<Frame>>,
    stride: usize,
    bytes: usize,
}

impl Run {
    pub fn new(recipe: Recipe) -> Self {
        Self {
            recipe,
            curve: Vec::new(),
            outcome: None,
            polish: Vec::new(),
            bound: Vec::new(),
            frames: Vec::new(),
            stride: 1,
            bytes: 0,
        }
    }

    /// Computes a whole run.
    pub fn record(recipe: Recipe, executor: &Executor) -> Result<Self, GameError> {
        let mut run = Self::new(recipe.clone());
        let (outcome, polish) = recipe.search(executor, |frame| run.push(frame))?.finish();
        run.adopt(&Ending::bounded(&recipe, outcome, polish, executor));
        Ok(run)
    }

    pub fn game(&self) -> &Game {
        &self.recipe.game.game
    }

    pub fn iterations(&self) -> usize {
        self.curve.len()
    }

    pub fn frames(&self) -> &[Arc<Frame>] {
        &self.frames
    }

    /// The frame of `iteration`, or the nearest earlier one that is kept.
    pub fn frame(&self, iteration: usize) -> Option<&Arc<Frame>> {
        self.frames[..self
            .frames
            .partition_point(|frame| frame.iteration <= iteration)]
            .last()
    }

    fn push(&mut self, frame: Frame) {
        self.push_within(frame, HISTORY_BYTES);
    }

    fn push_within(&mut self, frame: Frame, most_bytes: usize) {
        let on_stride = |frame: &Frame, stride: usize| (frame.iteration - 1).is_multiple_of(stride);
        if let Some(passed) = self.frames.pop_if(|last| !on_stride(last, self.stride)) {
            self.bytes -= passed.bytes();
        }
        if self.bytes > most_bytes {
            self.stride *= 2;
            let stride = self.stride;
            self.retain(|frame| on_stride(frame, stride));
        }
        self.curve.push(frame.progress);
        self.bytes += frame.bytes();
        self.frames.push(Arc::new(frame));
    }

    fn retain(&mut self, keep: impl Fn(&Frame) -> bool) {
        let dropped: Vec<_> = self.frames.extract_if(.., |frame| !keep(frame)).collect();
        self.bytes = self.frames.iter().map(|frame| frame.bytes()).sum();
        if dropped.len() > FEW_FRAMES {
            work::discard(dropped);
        }
    }
}
