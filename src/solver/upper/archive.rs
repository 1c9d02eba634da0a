//! A bounded sample of the places the leader's swarm has solved: warm starts now, niches later.

use crate::game::Extent;
use crate::numeric::{least_of, niches};
use crate::solver::budgets::{
    CANDIDATES_PER_NICHE,
    upper::{ARCHIVED as CAPACITY, RECENT_ENTRIES},
};
use crate::solver::lower::Response;
use crate::solver::tolerances::leader::SAME_PLACE;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Archive {
    responses: Vec<Arc<Response>>,
    /// Each response's x in `Extent::warped` coordinates, by column.
    places: Vec<f64>,
    space: Vec<Extent>,
}

impl Archive {
    pub fn new(space: &[Extent]) -> Self {
        Self {
            responses: Vec::new(),
            places: vec![0.0; CAPACITY * space.len()],
            space: space.to_vec(),
        }
    }

    pub fn responses(&self) -> &[Arc<Response>] {
        &self.responses
    }

    fn square_distance(&self, entry: usize, x: &[f64]) -> f64 {
        let place = self.places.iter().skip(entry).step_by(CAPACITY);
        x.iter()
            .zip(&self.space)
            .zip(place)
            .map(|((at, extent), known)| (extent.warped(*at) - known).powi(2))
            .sum()
    }

    /// Whether `new`, which beats `old`, seems to lie on another hill.
    ///
    /// This is the hill–valley test, with no new evaluation: a valley is an entry that is worse than `old` and lies
    /// between the two, in the ball whose diameter joins them.
    pub fn is_on_another_hill(&self, old: &Response, new: &Response) -> bool {
        let [from, to] = [old.point.x(), new.point.x()];
        let axes = self.space.iter().zip(from.iter().zip(to));
        let squares = axes.map(|(extent, (&a, &b))| (extent.warped(a) - extent.warped(b)).powi(2));
        let square_diameter: f64 = squares.sum();
        if square_diameter < SAME_PLACE * SAME_PLACE {
            return false;
        }
        let is_valley = |entry: usize| {
            self.square_distance(entry, from) + self.square_distance(entry, to) < square_diameter
                && old.score.beats(self.responses[entry].score)
        };
        !old.score.is_feasible() || (0..self.responses.len()).any(is_valley)
    }

    /// The entry nearest to `x`.
    pub fn nearest(&self, x: &[f64]) -> Option<usize> {
        let mut distances = [0.0; CAPACITY];
        let distances = &mut distances[..self.responses.len()];
        for ((column, extent), at) in self.places.chunks_exact(CAPACITY).zip(&self.space).zip(x) {
            let at = extent.warped(*at);
            distances
                .iter_mut()
                .zip(column)
                .for_each(|(sum, known)| *sum += (at - known).powi(2));
        }
        let least = least_of(distances, |distance| distance);
        distances.iter().position(|&distance| distance == least)
    }

    /// Takes in a batch of responses, each with the entry that was nearest to it before the batch.
    pub fn absorb<'a>(&mut self, batch: impl Iterator<Item = (&'a Arc<Response>, Option<usize>)>) {
        let mut added: Vec<usize> = Vec::new();
        for (response, nearest) in batch {
            let recent = added.iter().rev().take(RECENT_ENTRIES).copied();
            let neighbour = nearest.into_iter().chain(recent).find(|&entry| {
                self.square_distance(entry, response.point.x()) < SAME_PLACE * SAME_PLACE
            });
            let is_full = self.responses.len() == CAPACITY;
            let worst = || {
                (0..CAPACITY)
                    .max_by(|&a, &b| self.responses[a].score.order(self.responses[b].score))
            };
            let entry = match neighbour.or_else(|| is_full.then(worst).flatten()) {
                Some(entry) if response.score.beats(self.responses[entry].score) => entry,
                Some(_) => continue,
                None => {
                    self.responses.push(response.clone());
                    self.responses.len() - 1
                }
            };
            self.responses[entry] = response.clone();
            let place = self.places.iter_mut().skip(entry).step_by(CAPACITY);
            place
                .zip(&self.space)
                .zip(response.point.x())
                .for_each(|((known, extent), at)| *known = extent.warped(*at));
            added.extend(neighbour.is_none().then_some(entry));
        }
    }

    /// Up to `wanted` responses that probably lie in different basins.
    pub fn niches(&self, wanted: usize) -> Vec<Arc<Response>> {
        let mut ranked: Vec<usize> = (0..self.responses.len())
            .filter(|&entry| self.responses[entry].score.is_defined())
            .collect();
        ranked.sort_by(|&a, &b| self.responses[a].score.order(self.responses[b].score));
        ranked.truncate(CANDIDATES_PER_NICHE * wanted);
        let distance = |a: usize, b: usize| {
            self.square_distance(ranked[a], self.responses[ranked[b]].point.x())
                .sqrt()
        };
        niches(ranked.len(), wanted, distance)
            .into_iter()
            .map(|rank| self.responses[ranked[rank]].clone())
            .collect()
    }
}
