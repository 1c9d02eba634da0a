//! How one landscape is looked at: flat or as a surface, whole or close up.

use crate::app::canvas::Shown;
use crate::figure::{Camera, Scenery};
use crate::optimiser::Trace;
use crate::run::{SharedGame, Slice, Survey, Task, Terrain, Wake, quantile};
use std::sync::Arc;

/// The share of the swarm that following keeps in view. Selection favours strays, so some are always far off.
const FOLLOWED_SHARE: f64 = 0.6;
/// Following narrows the view to no less than this share of the landscape.
const CLOSEST: f64 = 1.0 / 2048.0;

type Ranges = [Option<[f64; 2]>; 2];

#[derive(Default)]
pub(super) struct LandscapeView {
    camera: Camera,
    /// Where the viewer has panned and zoomed to.
    visible: Ranges,
    /// Where following the swarm has led.
    followed: Ranges,
    /// The landscape sampled afresh for those ranges.
    pub close_up: Task<Survey>,
}

impl LandscapeView {
    fn ranges(&self) -> Ranges {
        [0, 1].map(|axis| self.visible[axis].or(self.followed[axis]))
    }

    /// How many times narrower than `whole` the view is.
    pub fn magnification(&self, whole: f64) -> f64 {
        self.ranges()[0].map_or(1.0, |[from, to]| (whole / (to - from)).max(1.0))
    }

    /// `slice` at the scale that it is looked at, if that is not its own.
    pub fn close_up(
        &mut self,
        game: &SharedGame,
        slice: &Slice,
        wake: &Wake,
    ) -> Option<Arc<Terrain>> {
        let [across, up] = self.ranges();
        let close_up =
            across.and_then(|across| slice.close_up(&game.game, [across, up.unwrap_or(across)]));
        let Some(close_up) = close_up else {
            self.close_up = Task::default();
            return None;
        };
        self.close_up.request(
            Survey {
                game: game.clone(),
                slice: close_up,
            },
            wake,
        )
    }

    pub fn scenery<'a>(&self, terrain: &'a Terrain, is_solid: bool) -> Scenery<'a> {
        Scenery {
            terrain,
            ranges: self.ranges(),
            camera: is_solid.then_some(self.camera),
        }
    }

    /// Takes in what the viewer did to the plot.
    pub fn heed(&mut self, shown: &Shown) {
        self.visible = shown.visible;
        self.camera = shown.camera.unwrap_or(self.camera);
    }

    /// Keeps the leader's best and most of its swarm in view on `whole`, moving only when they have left the
    /// middle or shrunk to a speck. With no `swarm`, lets go.
    pub fn follow(&mut self, whole: &Slice, swarm: Option<(&Trace, &[f64])>) {
        let Some((trace, best)) = swarm else {
            return self.followed = [None; 2];
        };
        let off = |particle: usize| {
            let along = |&(v, [from, to]): &(usize, [f64; 2])| {
                (trace.position(particle)[v] - best[v]).abs() / (to - from)
            };
            whole.axes.iter().map(along).fold(0.0, f64::max)
        };
        let mut distances: Vec<f64> = (0..trace.size()).map(off).collect();
        distances.sort_by(f64::total_cmp);
        let share = (4.0 * quantile(&distances, FOLLOWED_SHARE)).clamp(CLOSEST, 1.0);
        let around = |&(variable, [from, to]): &(usize, [f64; 2]), share: f64| {
            let width = share * (to - from);
            let start = (best[variable] - width / 2.0).min(to - width).max(from);
            [start, start + width]
        };
        let still_serves = whole
            .axes
            .iter()
            .zip(self.followed)
            .all(|(axis, followed)| {
                let [low, high] = around(axis, 0.6 * share);
                followed.is_some_and(|[from, to]| {
                    from <= low && high <= to && to - from < 6.0 * (high - low)
                })
            });
        if !still_serves {
            self.followed = [0, 1].map(|axis| {
                whole
                    .axes
                    .get(axis)
                    .filter(|_| share < 0.7)
                    .map(|axis| around(axis, share))
            });
        }
    }
}
