//! The leader's search over whole numbers: clones step, flip and swap, and no point is solved twice.

use crate::game::Game;
use crate::numeric::Stream;
use crate::solver::budgets::lattice::{MUTATIONS, REMEMBERED};
use crate::solver::lower::{Lower, Response};
use std::collections::HashMap;
use std::sync::Arc;

/// A move as a key.
pub(super) type Site = Vec<u64>;

pub(super) fn site(x: &[f64]) -> Site {
    x.iter().map(|at| at.to_bits()).collect()
}

/// The leader's whole numbers that are free to move.
pub(in crate::solver) fn wholes(game: &Game) -> Vec<usize> {
    let is_free = |&index: &usize| {
        let variable = &game.variables()[index];
        variable.is_whole && variable.extent.low < variable.extent.high
    };
    game.leader().variables.clone().filter(is_free).collect()
}

/// The answers to the moves that a run has tried.
#[derive(Clone, Debug, Default)]
pub(super) struct Solved(HashMap<Site, Arc<Response>>);

impl Solved {
    pub fn get(&self, x: &[f64]) -> Option<&Arc<Response>> {
        self.0.get(&site(x))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn remember(&mut self, response: &Arc<Response>) {
        let site = site(response.point.x());
        if self.0.len() < REMEMBERED || self.0.contains_key(&site) {
            self.0.insert(site, response.clone());
        }
    }
}

/// One whole number steps up or down, which flips a yes-or-no choice. Half the time another steps the other way.
fn mutate(lower: &Lower, wholes: &[usize], x: &mut [f64], stream: &mut Stream) {
    let space = &lower.compiled.leader.space;
    let first = wholes[stream.below(wholes.len())];
    let mut step = if stream.uniform() < 0.5 { -1.0 } else { 1.0 };
    if space[first].clamp(x[first] + step) == x[first] {
        step = -step;
    }
    x[first] += step;
    let can_give_way =
        |&&other: &&usize| other != first && space[other].clamp(x[other] - step) != x[other];
    let others: Vec<&usize> = wholes.iter().filter(can_give_way).collect();
    if !others.is_empty() && stream.uniform() < 0.5 {
        x[*others[stream.below(others.len())]] -= step;
    }
}

/// Mutates `x` until it `is_new`, a few times at most.
pub(super) fn move_on(
    lower: &Lower,
    wholes: &[usize],
    x: &mut [f64],
    stream: &mut Stream,
    is_new: impl Fn(&[f64]) -> bool,
) {
    for _ in 0..MUTATIONS {
        if is_new(x) {
            return;
        }
        let parent = x.to_vec();
        mutate(lower, wholes, x, stream);
        lower.projection.repair(x, &parent, stream);
    }
}
