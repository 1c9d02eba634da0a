//! A player's iso-payoff curve through the plane's point.

use super::{Chooser, Place};
use crate::run::terrain::{Slice, zero_line};

/// Ends closer than this share of the ranges are one point, reached from two cells.
const SAME_END: f64 = 1e-9;

impl Chooser<'_> {
    /// There is none where an axis is a whole number, as it would join points that do not exist.
    pub(super) fn level(&mut self) -> Vec<Vec<Place>> {
        if self.wholes.iter().any(Option::is_some) {
            return Vec::new();
        }
        let plane = self.plane;
        let lines = self.lines;
        let mut cost = |place: Place| {
            let score = (self.score)(place);
            if score.is_defined() {
                score.cost
            } else {
                f64::NAN
            }
        };
        let here = cost(plane.place(&plane.through));
        let places = (0..lines * lines).map(|cell| {
            [
                plane.along(0, cell % lines, lines),
                plane.along(1, cell / lines, lines),
            ]
        });
        let excesses: Vec<f64> = places.map(|place| cost(place) - here).collect();
        let slice = Slice::over([0, 1].map(|axis| (plane.axes[axis], plane.ranges[axis])));
        let tolerances = plane.ranges.map(|[from, to]| SAME_END * (to - from));
        joined(zero_line(&slice, lines, &excesses), tolerances)
    }
}

/// `segments` strung into lines wherever their ends meet.
fn joined(mut segments: Vec<[Place; 2]>, tolerances: [f64; 2]) -> Vec<Vec<Place>> {
    let meet =
        |a: Place, b: Place| (0..2).all(|axis| (a[axis] - b[axis]).abs() <= tolerances[axis]);
    let mut lines = Vec::new();
    while let Some(first) = segments.pop() {
        let mut line = first.to_vec();
        for _ in 0..2 {
            while let Some(&tip) = line.last()
                && let Some(next) = segments
                    .iter()
                    .position(|ends| ends.iter().any(|&end| meet(end, tip)))
            {
                let [a, b] = segments.swap_remove(next);
                line.push(if meet(a, tip) { b } else { a });
            }
            line.reverse();
        }
        lines.push(line);
    }
    lines
}
