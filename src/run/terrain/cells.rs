//! A slice along whole numbers, which has a cell for each of them and nothing in between.

use super::grid::Sample;
use super::slice::Slice;
use crate::game::Game;
use serde::{Deserialize, Serialize};

/// More values along an axis would be thinner than a line, and are drawn as any number is: on a curve, and on a map.
const MOST_VALUES: [f64; 2] = [400.0, 64.0];
/// Beside whole numbers, an axis of any number is cut into so many strips.
const STRIPS: usize = 64;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub sample: Sample,
}

pub(super) struct Lattice {
    /// With its ranges out to the cells' edges.
    pub slice: Slice,
    /// The edges of the cells along each axis. A curve has one row.
    edges: [Vec<[f64; 2]>; 2],
}

impl Lattice {
    /// `None` unless some axis of `slice` is a whole number of few values.
    pub fn of(game: &Game, slice: &Slice) -> Option<Self> {
        let mut lattice = Self {
            slice: slice.clone(),
            edges: [Vec::new(), vec![[0.0; 2]]],
        };
        let mut has_wholes = false;
        for (axis, (variable, range)) in lattice.slice.axes.iter_mut().enumerate() {
            let variable = &game.variables()[*variable];
            let [first, last] = range.map(|end| variable.rounded(end));
            let mut count = STRIPS;
            if variable.is_whole && last - first < MOST_VALUES[slice.axes.len() - 1] {
                has_wholes = true;
                count = (last - first) as usize + 1;
                *range = [first - 0.5, last + 0.5];
            }
            let edge = |step: usize| range[0] + (range[1] - range[0]) * step as f64 / count as f64;
            lattice.edges[axis] = (0..count)
                .map(|step| [edge(step), edge(step + 1)])
                .collect();
        }
        has_wholes.then_some(lattice)
    }

    fn places(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        let [across, up] = &self.edges;
        up.iter()
            .flat_map(move |&y| across.iter().map(move |&x| [x, y]))
    }

    /// The middle of each cell, as a point of the game.
    pub fn points(&self) -> Vec<Vec<f64>> {
        let point = |edges: [[f64; 2]; 2]| {
            let mut point = self.slice.through.clone();
            for ((variable, _), [low, high]) in self.slice.axes.iter().zip(edges) {
                point[*variable] = low.midpoint(high);
            }
            point
        };
        self.places().map(point).collect()
    }

    pub fn cells(&self, samples: &[Sample]) -> Vec<Cell> {
        let cell = |([x, y], &sample): ([[f64; 2]; 2], &Sample)| Cell { x, y, sample };
        self.places().zip(samples).map(cell).collect()
    }
}
