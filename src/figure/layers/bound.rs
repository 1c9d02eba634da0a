//! The leader's bound on its landscape: the moves that it has shown cannot beat the best.

use crate::figure::model::description::{Figure, Mark, Swatch};
use crate::figure::model::palette::Role;
use crate::interval::Interval;
use crate::run::Slice;
use crate::solver::BoundStep;

/// A stretch of one axis.
type Side = [f64; 2];

/// The `steps` that have been played at a `progress` from 0 to 1.
pub(crate) fn played(steps: &[BoundStep], progress: f64) -> &[BoundStep] {
    &steps[..(progress * steps.len() as f64).ceil() as usize]
}

/// The search for the bound, part of the way through.
#[derive(Clone, Copy)]
pub(crate) struct BoundView<'a> {
    pub steps: &'a [BoundStep],
    /// From 0 to 1.
    pub progress: f64,
    /// Whether it ends near enough to the best to prove it.
    pub is_proved: bool,
}

impl BoundView<'_> {
    /// Whether there are boxes to draw.
    pub(crate) fn has_boxes(steps: &[BoundStep]) -> bool {
        steps.iter().any(|step| step.open.is_some())
    }

    /// Veils the ground of the leader's `figure` that no open box covers, whatever the variables that are not drawn.
    pub(crate) fn draw(&self, figure: &mut Figure, slice: &Slice) {
        let Some(step) = played(self.steps, self.progress).last() else {
            return;
        };
        let Some(open) = &step.open else {
            return;
        };
        let frame = figure.ranges();
        let shadow = |region: &Vec<Interval>| {
            [0, 1].map(|axis| match slice.axes.get(axis) {
                Some(&(variable, _)) => [region[variable].low, region[variable].high],
                None => frame[axis],
            })
        };
        let shadows: Vec<[Side; 2]> = open.iter().map(shadow).collect();
        let veil = uncovered(frame, &shadows)
            .into_iter()
            .map(|[x, y]| Mark::Patch {
                x,
                y,
                ink: Role::Bound.faded(0.42),
                tag: None,
            });
        // Over the ground, and under all that stands on it.
        let standing = figure
            .marks
            .iter()
            .position(|mark| matches!(mark, Mark::Dot { .. }));
        let at = standing.unwrap_or(figure.marks.len());
        figure.marks.splice(at..at, veil);
        figure.explain(Swatch::Patch(Role::Bound), "can do no better");
        let boxes = match step.boxes {
            0 | 1 => "1 box".into(),
            count => format!("{count} boxes"),
        };
        let words = match (self.progress < 1.0, open.is_empty()) {
            (true, _) => format!("Ruling out moves: {boxes}"),
            (false, true) => format!("Every better move is ruled out, in {boxes}"),
            (false, false) if self.is_proved => {
                format!("After {boxes}, no move can beat the best by 0.1%")
            }
            (false, false) => format!("After {boxes}, the clear ground is still open"),
        };
        figure.note = if figure.note.is_empty() {
            words
        } else {
            format!("{words} · {}", figure.note)
        };
    }
}

/// Rectangles that do not overlap, and make up the part of `frame` outside all `covers`. It is cut into upright slabs
/// at the covers' edges, and neighbours with the same gaps are joined.
fn uncovered(frame: [Side; 2], covers: &[[Side; 2]]) -> Vec<[Side; 2]> {
    let [[left, right], height] = frame;
    let edges = covers.iter().flat_map(|[x, _]| *x);
    let mut cuts: Vec<f64> = edges.filter(|x| left < *x && *x < right).collect();
    cuts.extend([left, right]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let mut pieces: Vec<[Side; 2]> = Vec::new();
    let mut growing: Vec<usize> = Vec::new();
    for slab in cuts.windows(2) {
        let crossing = covers
            .iter()
            .filter(|[x, _]| x[0] <= slab[0] && slab[1] <= x[1]);
        let before = std::mem::take(&mut growing);
        for gap in gaps(height, crossing.map(|[_, y]| *y).collect()) {
            let same = before
                .iter()
                .copied()
                .find(|&piece| pieces[piece][1] == gap);
            let piece = same.unwrap_or_else(|| {
                pieces.push([[slab[0]; 2], gap]);
                pieces.len() - 1
            });
            pieces[piece][0][1] = slab[1];
            growing.push(piece);
        }
    }
    pieces
}

/// The stretches of `whole` outside all `covers`.
fn gaps(whole: Side, mut covers: Vec<Side>) -> Vec<Side> {
    let [mut reached, end] = whole;
    covers.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut gaps = Vec::new();
    for [low, high] in covers.into_iter().chain([[end; 2]]) {
        if reached < low.min(end) {
            gaps.push([reached, low.min(end)]);
        }
        reached = reached.max(high);
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Key;

    #[test]
    fn every_place_is_veiled_once_unless_a_box_covers_it() {
        let mut stream = Key::new(1).stream();
        let mut side = || {
            let low = stream.between([-0.2, 1.1]);
            [low, low + 0.3 * stream.uniform()]
        };
        let covers: Vec<[Side; 2]> = (0..30).map(|_| [side(), side()]).collect();
        let veil = uncovered([[0.0, 1.0]; 2], &covers);
        for _ in 0..2000 {
            let place = [stream.uniform(), stream.uniform()];
            let holds = |sides: &&[Side; 2]| {
                (0..2).all(|axis| (sides[axis][0]..sides[axis][1]).contains(&place[axis]))
            };
            let is_covered = covers.iter().any(|cover| holds(&cover));
            assert_eq!(veil.iter().filter(holds).count(), usize::from(!is_covered));
        }
        assert_eq!(uncovered([[0.0, 1.0]; 2], &[]), [[[0.0, 1.0]; 2]]);
    }
}
