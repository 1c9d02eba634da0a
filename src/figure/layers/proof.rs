//! A proof on a follower's landscape: the boxes of moves that it has ruled out.

use crate::certify::Answer;
use crate::figure::model::description::{Figure, Mark, Swatch};
use crate::figure::model::palette::Role;
use crate::interval::Interval;
use crate::number;
use crate::run::{ProofRecord, Slice};

/// A proof part of the way through.
#[derive(Clone, Copy)]
pub(crate) struct ProofView<'a> {
    pub record: &'a ProofRecord,
    /// From 0 to 1.
    pub progress: f64,
}

impl ProofView<'_> {
    /// The better move and its gain, once the proof has come to it.
    pub(crate) fn refutation(&self) -> Option<(Vec<f64>, f64)> {
        match &self.record.answer {
            Answer::Refuted { better, gain } if self.progress >= 1.0 => {
                Some((better.clone(), *gain))
            }
            _ => None,
        }
    }

    pub(crate) fn words(&self) -> String {
        let boxes = self.record.boxes;
        match self.record.answer {
            _ if self.progress < 1.0 => "Ruling out boxes…".into(),
            Answer::Proved if boxes == 1 => "Proved in one box".into(),
            Answer::Proved => format!("Proved in {boxes} boxes"),
            Answer::Refuted { .. } => format!("Refuted in {boxes} boxes"),
            Answer::Unknown { gap } if gap.is_finite() => {
                format!("Not proved, gap {}", number::significant(gap, 2))
            }
            Answer::Unknown { .. } => "Not proved".into(),
        }
    }

    /// Veils each box so far that `slice` passes through. `first` is the follower's first variable.
    pub(crate) fn draw(&self, figure: &mut Figure, slice: &Slice, first: usize) {
        let pieces = &self.record.ruled_out;
        // The first boxes are the largest, and are given the most time.
        let count = (self.progress.powi(2) * pieces.len() as f64).ceil() as usize;
        let is_cut = |piece: &&Vec<Interval>| {
            let is_inside = |held: usize| {
                (piece[held - first].low..=piece[held - first].high).contains(&slice.through[held])
            };
            slice.hidden.iter().all(|&(held, _)| is_inside(held))
        };
        for piece in pieces.iter().take(count).filter(is_cut) {
            let [x, y] = [(0, figure.x.range), (1, figure.y.range)].map(|(axis, shown)| {
                let Some((variable, _)) = slice.axes.get(axis) else {
                    return shown;
                };
                [
                    piece[variable - first].low.max(shown[0]),
                    piece[variable - first].high.min(shown[1]),
                ]
            });
            if x[0] < x[1] && y[0] != y[1] && (slice.axes.len() == 1 || y[0] < y[1]) {
                let outline = vec![
                    [x[0], y[0]],
                    [x[1], y[0]],
                    [x[1], y[1]],
                    [x[0], y[1]],
                    [x[0], y[0]],
                ];
                figure.marks.push(Mark::Patch {
                    x,
                    y,
                    ink: Role::Faint.faded(0.45),
                    tag: None,
                });
                figure
                    .marks
                    .push(Mark::line(outline, Role::Text.faded(0.6), 1.0));
            }
        }
        figure.explain(Swatch::Patch(Role::Faint), "ruled out");
    }
}
