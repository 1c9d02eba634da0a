//! A bounded sample of the places the leader's swarm has solved: warm starts now, niches later.

use super::respond::Answer;
use crate::game::Extent;
use crate::numeric::{least_of, niches};
use std::sync::Arc;

const CAPACITY: usize = 384;
/// Of two answers closer than this share of the window, only the better is kept.
const RADIUS: f64 = 0.015;

#[derive(Clone, Debug)]
pub(super) struct Archive {
    answers: Vec<Arc<Answer>>,
    /// Each answer's x as shares of the window, by column.
    places: Vec<f64>,
    inverse_widths: Vec<f64>,
}

impl Archive {
    pub fn new(space: &[Extent]) -> Self {
        let inverse_widths = space.iter().map(|extent| 1.0 / extent.width().max(1e-200)).collect();
        Self { answers: Vec::new(), places: vec![0.0; CAPACITY * space.len()], inverse_widths }
    }

    pub fn answers(&self) -> &[Arc<Answer>] {
        &self.answers
    }

    fn square_distance(&self, entry: usize, x: &[f64]) -> f64 {
        let place = self.places.iter().skip(entry).step_by(CAPACITY);
        x.iter().zip(&self.inverse_widths).zip(place).map(|((at, inverse), known)| (at * inverse - known).powi(2)).sum()
    }

    /// The entry nearest to `x`.
    pub fn nearest(&self, x: &[f64]) -> Option<usize> {
        let mut distances = [0.0; CAPACITY];
        let distances = &mut distances[..self.answers.len()];
        for ((column, inverse), at) in self.places.chunks_exact(CAPACITY).zip(&self.inverse_widths).zip(x) {
            distances.iter_mut().zip(column).for_each(|(sum, known)| *sum += (at * inverse - known).powi(2));
        }
        let least = least_of(distances, |distance| distance);
        distances.iter().position(|&distance| distance == least)
    }

    /// Takes in a batch of answers, each with the entry that was nearest to it before the batch.
    pub fn absorb<'a>(&mut self, batch: impl Iterator<Item = (&'a Arc<Answer>, Option<usize>)>) {
        let mut added: Vec<usize> = Vec::new();
        for (answer, nearest) in batch {
            let recent = added.iter().rev().take(32).copied();
            let neighbour = nearest
                .into_iter()
                .chain(recent)
                .find(|&entry| self.square_distance(entry, &answer.point) < RADIUS * RADIUS);
            let is_full = self.answers.len() == CAPACITY;
            let worst = || (0..CAPACITY).max_by(|&a, &b| self.answers[a].score.order(self.answers[b].score));
            let entry = match neighbour.or_else(|| is_full.then(worst).flatten()) {
                Some(entry) if answer.score.beats(self.answers[entry].score) => entry,
                Some(_) => continue,
                None => {
                    self.answers.push(answer.clone());
                    self.answers.len() - 1
                }
            };
            self.answers[entry] = answer.clone();
            let place = self.places.iter_mut().skip(entry).step_by(CAPACITY);
            place.zip(&self.inverse_widths).zip(&answer.point).for_each(|((known, inverse), at)| *known = at * inverse);
            added.extend(neighbour.is_none().then_some(entry));
        }
    }

    /// Up to `wanted` answers that probably lie in different basins.
    pub fn niches(&self, wanted: usize) -> Vec<Arc<Answer>> {
        let mut ranked: Vec<usize> =
            (0..self.answers.len()).filter(|&entry| self.answers[entry].score.is_defined()).collect();
        ranked.sort_by(|&a, &b| self.answers[a].score.order(self.answers[b].score));
        ranked.truncate(10 * wanted);
        let distance = |a: usize, b: usize| self.square_distance(ranked[a], &self.answers[ranked[b]].point).sqrt();
        niches(ranked.len(), wanted, distance).into_iter().map(|rank| self.answers[ranked[rank]].clone()).collect()
    }
}
