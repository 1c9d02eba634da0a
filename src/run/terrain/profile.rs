//! A profile: at each spot of the leader's map, the best payoff over the variables that the map does not show.
//!
//! Each spot gets a compass search (Kolda, Lewis and Torczon, 2003), from the best of its solved neighbours' values and,
//! where those are far off, of some random ones. It is a picture, and proves nothing.

use super::grid::Sample;
use super::slice::Slice;
use crate::game::Game;
use crate::numeric::{Key, Stream};

/// Solved spots that lend their hidden values.
const NEIGHBOURS: usize = 4;
/// With none within this share of the map, a spot also gets so many random starts for each hidden variable.
const FAR: f64 = 0.05;
const RANDOM_STARTS: usize = 8;
/// The compass's first step from such starts and from a neighbour's, and its last, as shares of a variable's window.
const FIRST_STEPS: [f64; 2] = [1.0 / 8.0, 1.0 / 64.0];
const LAST_STEP: f64 = 1.0 / 300.0;
/// It ends a search that runs off along an infinite range.
const MOST_POLLS: usize = 40;

/// Gives the leader's cost at a move, which it may first bring within the constraints.
pub(super) type Cost<'a> = &'a mut dyn FnMut(&mut [f64]) -> Option<f64>;

pub(super) struct Profile<'a> {
    game: &'a Game,
    slice: &'a Slice,
    /// The best move of each feasible spot so far.
    solved: Vec<Vec<f64>>,
    stream: Stream,
}

impl<'a> Profile<'a> {
    pub fn new(game: &'a Game, slice: &'a Slice) -> Self {
        Self {
            game,
            slice,
            solved: Vec::new(),
            stream: Key::new(0).stream(),
        }
    }

    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let along = |&(variable, [from, to]): &(usize, [f64; 2])| {
            (a[variable] - b[variable]).abs() / (to - from)
        };
        self.slice.axes.iter().map(along).fold(0.0, f64::max)
    }

    /// Moves to start from at `spot`, and whether a solved spot is near.
    fn starts(&mut self, spot: &[f64]) -> (Vec<Vec<f64>>, bool) {
        let mut near: Vec<_> = self
            .solved
            .iter()
            .map(|it| (self.distance(it, spot), it))
            .collect();
        if near.len() > NEIGHBOURS {
            near.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
            near.truncate(NEIGHBOURS);
        }
        let is_near = near.iter().any(|(distance, _)| *distance < FAR);
        let with_hidden = |value: &mut dyn FnMut(usize) -> f64| {
            let mut start = spot.to_vec();
            self.slice
                .hidden
                .iter()
                .for_each(|&(variable, _)| start[variable] = value(variable));
            start
        };
        let mut starts: Vec<_> = near
            .iter()
            .map(|(_, known)| with_hidden(&mut |it| known[it]))
            .collect();
        let random = if is_near {
            0
        } else {
            RANDOM_STARTS * self.slice.hidden.len()
        };
        for _ in 0..random {
            starts.push(with_hidden(&mut |it| {
                self.game.variables()[it].extent.at(self.stream.uniform())
            }));
        }
        (starts, is_near)
    }

    pub fn sample(&mut self, spot: &[f64], cost: Cost) -> Sample {
        let (starts, is_near) = self.starts(spot);
        let scored = starts
            .into_iter()
            .filter_map(|mut start| Some((cost(&mut start)?, start)));
        let Some((mut least, mut best)) = scored.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Sample {
                payoff: f64::NAN,
                is_feasible: false,
            };
        };
        let mut step = FIRST_STEPS[usize::from(is_near)];
        for _ in 0..MOST_POLLS {
            let moves = self
                .slice
                .hidden
                .iter()
                .flat_map(|&(it, width)| [(it, width), (it, -width)]);
            let mut polled = moves.filter_map(|(variable, width)| {
                let mut moved = best.clone();
                moved[variable] = self.game.variables()[variable]
                    .extent
                    .clamp(moved[variable] + step * width);
                (moved != best).then_some(())?;
                Some((cost(&mut moved)?, moved))
            });
            match polled.find(|(found, _)| *found < least) {
                Some(better) => (least, best) = better,
                None if step / 2.0 < LAST_STEP => break,
                None => step /= 2.0,
            }
        }
        self.solved.push(best);
        Sample {
            payoff: self.game.leader().payoff(least),
            is_feasible: true,
        }
    }
}
