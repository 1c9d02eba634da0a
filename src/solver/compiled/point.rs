//! Everything that the solver knows of one place in a game.

use super::follower::Follower;
use std::ops::{Deref, DerefMut};

/// Each value has a numbered slot, by which tapes read it. In order, the slots hold:
///
/// 1. the leader's move x, and then each follower's move: together the game's variables;
/// 2. the aggregates;
/// 3. each follower's levels of its jumps, its multipliers, and the sides of its kinks;
/// 4. the levels of the other jumps and their treads' margins, the sides of the leader's kinks, and the highest and lowest of the followers' costs;
/// 5. the target, an x from which a search measures distance.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Point {
    slots: Vec<f64>,
    leader_count: usize,
    variable_count: usize,
}

impl Point {
    /// A point of `slot_count` slots, which are zero but for the variables.
    pub(super) fn new(x: &[f64], replies: impl Iterator<Item = f64>, slot_count: usize) -> Self {
        let mut slots = Vec::with_capacity(slot_count);
        slots.extend(x);
        slots.extend(replies);
        let variable_count = slots.len();
        slots.resize(slot_count, 0.0);
        Self {
            slots,
            leader_count: x.len(),
            variable_count,
        }
    }

    /// The leader's move.
    pub fn x(&self) -> &[f64] {
        &self.slots[..self.leader_count]
    }

    pub fn set_x(&mut self, x: &[f64]) {
        self.slots[..self.leader_count].copy_from_slice(x);
    }

    /// All followers' moves.
    pub fn replies(&self) -> &[f64] {
        &self.slots[self.leader_count..self.variable_count]
    }

    /// Every player's move, in the game's order.
    pub fn variables(&self) -> &[f64] {
        &self.slots[..self.variable_count]
    }

    pub fn variables_mut(&mut self) -> &mut [f64] {
        &mut self.slots[..self.variable_count]
    }

    pub fn move_of(&self, follower: &Follower) -> &[f64] {
        &self.slots[follower.variables.clone()]
    }

    pub fn move_of_mut(&mut self, follower: &Follower) -> &mut [f64] {
        &mut self.slots[follower.variables.clone()]
    }

    /// A follower's multipliers, and then the sides of its kinks.
    pub fn duals_of_mut(&mut self, follower: &Follower) -> &mut [f64] {
        &mut self.slots[follower.duals()]
    }

    pub fn target(&self) -> &[f64] {
        &self.slots[self.slots.len() - self.leader_count..]
    }

    pub fn set_target(&mut self, x: &[f64]) {
        let first = self.slots.len() - self.leader_count;
        self.slots[first..].copy_from_slice(x);
    }
}

impl Deref for Point {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.slots
    }
}

impl DerefMut for Point {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.slots
    }
}
