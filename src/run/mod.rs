//! A run as data, the work that computes it, and studies of many runs.

mod audit;
#[cfg(feature = "gui")]
mod computation;
mod diagram;
mod file;
#[cfg(feature = "gui")]
mod foresight;
#[cfg(feature = "gui")]
mod hand;
mod inside;
#[cfg(feature = "gui")]
mod live;
pub(crate) mod naming;
mod proving;
mod recipe;
mod reproduction;
mod shared_game;
mod statics;
mod study;
#[cfg(feature = "gui")]
mod task;
mod terrain;
#[cfg(test)]
mod tests;
pub(crate) mod work;
mod yardstick;

pub(crate) use audit::{Audit, Auditing, Claim};
pub(crate) use diagram::{Diagram, Plane, Side, Sketching};
pub(crate) use file::is_run_file;
#[cfg(feature = "gui")]
pub(crate) use foresight::Foreseeing;
#[cfg(feature = "gui")]
pub(crate) use hand::Answering;
pub(crate) use inside::{FollowerView, Inside, LookInside};
#[cfg(feature = "gui")]
pub(crate) use live::Live;
pub(crate) use proving::{Ending, ProofRecord, Recording, Reporter};

pub(crate) use recipe::{Edit, Recipe};
pub(crate) use reproduction::{Attempt, Example, PAPER, Reproducing, Reproduction};
pub(crate) use shared_game::SharedGame;
pub(crate) use statics::{OtherOrders, Quantity, Solved, Statics, StaticsRow, Varied};
pub(crate) use study::*;
#[cfg(feature = "gui")]
pub(crate) use task::Task;
#[cfg(feature = "gui")]
pub(crate) use terrain::Framing;
pub(crate) use terrain::{Raster, Slice, Survey, Terrain};
pub(crate) use yardstick::{Solving, Yardstick};
#[cfg(all(feature = "gui", target_family = "wasm"))]
pub(crate) use {computation::Computation, proving::Reproving};

use crate::game::{Game, GameError, Seat};
use crate::play::{Iteration, Turn};
use crate::solver::{BoundStep, Executor, Frame, PolishStep, Progress, SolverOutcome};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// Past this many bytes of frames, each new one takes the place of an old one.
const HISTORY_BYTES: usize = 120_000_000;

/// So many are freed sooner than a thread could be started for it.
#[cfg(feature = "gui")]
const FEW_FRAMES: usize = 100;

/// Tells whoever is watching that there is news.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// A run so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub recipe: Recipe,
    /// One for each iteration.
    pub curve: Vec<Progress>,
    pub outcome: Option<Arc<SolverOutcome>>,
    /// What came between the last iteration and the outcome.
    pub polish: Vec<PolishStep>,
    /// How the bound on the leader closed in. Empty until it has been sought.
    pub bound: Vec<BoundStep>,
    /// What moved several leaders, in order. Empty where there is one.
    pub turns: Vec<Turn>,
    /// The first iteration of each of their swarms, and the game that it faced.
    seats: Vec<(usize, SharedGame)>,
    /// Every iteration's, or of a very long run the first, the last and spaced others.
    frames: Vec<Arc<Frame>>,
    /// The iterations from one kept frame to the next, and how many of the oldest are known to be that far apart.
    stride: usize,
    thinned: usize,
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
            turns: Vec::new(),
            seats: Vec::new(),
            frames: Vec::new(),
            stride: 1,
            thinned: 0,
            bytes: 0,
        }
    }

    #[cfg(test)]
    pub fn record(recipe: Recipe, executor: &Executor) -> Result<Self, GameError> {
        Self::record_watched(recipe, executor, |_| {})
    }

    /// Computes a whole run, showing each frame to `watch`.
    pub fn record_watched(
        recipe: Recipe,
        executor: &Executor,
        mut watch: impl FnMut(&Frame),
    ) -> Result<Self, GameError> {
        let mut run = Self::new(recipe.clone());
        let solver = recipe.search(executor, |iteration| {
            watch(&iteration.frame);
            run.push(iteration);
        });
        let (outcome, polish) = solver?.finish();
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

    /// The game that the swarm of `iteration` faced. Among several leaders it is one turn's.
    pub fn game_at(&self, iteration: usize) -> &SharedGame {
        let seat = self.seats.iter().rfind(|(first, _)| *first <= iteration);
        seat.map_or(&self.recipe.game, |(_, game)| game)
    }

    /// Each of several leaders' swarms: whose it is, and its part of `curve`.
    pub fn swarms(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.seats.iter().filter_map(|(first, seated)| {
            Some((seated.game.seat()?.leader, self.stretch_at(*first)))
        })
    }

    /// The part of `curve` that belongs to the same leader's turn as `iteration`. With one leader, all of it.
    pub fn stretch_at(&self, iteration: usize) -> Range<usize> {
        let next = self.seats.partition_point(|(first, _)| *first <= iteration);
        let index = |(first, _): &(usize, SharedGame)| first - 1;
        let start = self.seats[..next].last().map_or(0, index);
        start..self.seats.get(next).map_or(self.curve.len(), index)
    }

    /// The best that the swarm of `iteration` has reached, as far as the run is known.
    pub fn final_best(&self, iteration: usize) -> Option<f64> {
        self.curve[self.stretch_at(iteration)].last()?.best
    }

    fn take_seat(&mut self, first: usize, seat: Seat) {
        let seated = SharedGame::new(self.game().in_turn(seat));
        self.seats.push((first, seated));
    }

    fn push(&mut self, Iteration { frame, seat, turns }: Iteration) {
        if let Some(seat) = seat {
            self.take_seat(frame.iteration, seat);
        }
        self.turns.extend(turns);
        self.push_within(frame, HISTORY_BYTES);
    }

    fn push_within(&mut self, frame: Frame, most_bytes: usize) {
        if let Some(passed) = self.frames.pop_if(|last| !is_on_stride(last, self.stride)) {
            self.bytes -= passed.bytes();
        }
        while self.bytes > most_bytes && self.frames.len() > 1 {
            self.thin();
        }
        self.curve.push(frame.progress);
        self.bytes += frame.bytes();
        // A copy has no spare capacity, and pins none of the pages that the worker reuses.
        self.frames.push(Arc::new(frame.clone()));
    }

    /// Lets go of the oldest frame that is off the stride, or doubles the stride if there is none.
    ///
    /// Freeing thousands at once would stall the window, and what another thread frees the allocator is slow to reuse.
    fn thin(&mut self) {
        let is_off = |index: &usize| !is_on_stride(&self.frames[*index], self.stride);
        match (self.thinned..self.frames.len()).find(is_off) {
            Some(index) => {
                self.bytes -= self.frames.remove(index).bytes();
                self.thinned = index;
            }
            None => {
                self.stride *= 2;
                self.thinned = 0;
            }
        }
    }

    fn count_bytes(&mut self) {
        self.bytes = self.frames.iter().map(|frame| frame.bytes()).sum();
    }

    #[cfg(feature = "gui")]
    fn forget_frames_after(&mut self, iteration: usize) {
        let kept = self
            .frames
            .partition_point(|frame| frame.iteration <= iteration);
        let dropped = self.frames.split_off(kept);
        self.count_bytes();
        if dropped.len() > FEW_FRAMES {
            work::discard(dropped);
        }
    }
}

fn is_on_stride(frame: &Frame, stride: usize) -> bool {
    (frame.iteration - 1).is_multiple_of(stride)
}
