//! The leader's move played by hand: freely, or as a challenge with the landscape hidden.

use crate::game::Game;
use crate::run::{Answering, SharedGame, Task, Wake};
use crate::solver::Reading;
use std::sync::Arc;

/// How many moves a challenge allows: enough to home in, and too few to map the landscape.
pub(crate) const MOST_TRIES: usize = 12;

#[derive(Default)]
pub(crate) struct Hand {
    /// The move, while the viewer is playing.
    pub x: Option<Vec<f64>>,
    /// The followers' answer to it.
    pub reading: Option<Arc<Reading>>,
    /// Whether the landscape and the swarm are hidden.
    pub is_blind: bool,
    /// Whether the swarms are left out, as before a lesson has introduced them.
    pub is_alone: bool,
    /// The moves played so, with what each paid.
    pub tries: Vec<Arc<Reading>>,
    /// Whether the viewer has moved it from where it was put.
    has_moved: bool,
    answering: Task<Answering>,
}

/// The leader's move in the middle of every range.
pub(crate) fn middle(game: &Game) -> Vec<f64> {
    let extents = game.extents(game.leader().variables.clone());
    extents.iter().map(|extent| extent.at(0.5)).collect()
}

impl Hand {
    pub fn is_on(&self) -> bool {
        self.x.is_some()
    }

    pub(super) fn error(&self) -> Option<&String> {
        self.answering.error.as_ref()
    }

    pub(super) fn move_to(&mut self, x: Vec<f64>) {
        self.x = Some(x);
        self.has_moved = true;
    }

    /// Asks what the move pays. In a challenge each answer is a try, so a drag asks only where it ends.
    pub(super) fn ask(&mut self, game: &SharedGame, wake: &Wake, is_pressing: bool) {
        if self.is_blind && (is_pressing || !self.has_moved) {
            return;
        }
        self.reading = self.x.clone().and_then(|x| {
            let game = game.clone();
            self.answering.request(Answering { game, x }, wake)
        });
        if let Some(reading) = &self.reading
            && self.is_blind
            && !self.tries.contains(reading)
        {
            self.tries.push(reading.clone());
            self.is_blind = self.tries.len() < MOST_TRIES;
        }
    }

    /// For when the game has changed. The move itself stays.
    pub(super) fn forget_answers(&mut self) {
        self.answering = Task::default();
        self.tries.clear();
        self.is_blind = false;
    }

    #[cfg(test)]
    pub(super) fn is_idle(&self) -> bool {
        !self.is_on() || self.answering.is_idle()
    }
}
