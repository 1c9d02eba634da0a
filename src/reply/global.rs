//! The global best-reply search: sample widely, descend from each basin, then hunt for narrow wells.

use super::{Optimum, Responder, Searcher};
use crate::numeric::{Score, Stream, niches};

/// How far an equality may be off in a sample that only has to suggest a start.
pub(crate) const EQUALITY_SLACK: f64 = 0.03;

/// How much a global search may spend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    samples: usize,
    descents: usize,
    boxes: usize,
}

impl Effort {
    pub const TOUCH: Self = Self { samples: 40, descents: 1, boxes: 0 };
    pub const GLANCE: Self = Self { samples: 80, descents: 2, boxes: 60 };
    pub const CONFIRM: Self = Self { samples: 320, descents: 5, boxes: 120 };
    pub const CHECK: Self = Self { samples: 4000, descents: 18, boxes: 1200 };
}

impl Responder {
    /// Adds `found` to `optima`, which stay distinct and ranked best first.
    pub fn collect(&self, optima: &mut Vec<Optimum>, found: Optimum) {
        if let Some(same) = optima.iter().position(|known| self.is_same(&known.at, &found.at, 1e-7)) {
            if !found.score.beats_by(optima[same].score, optima[same].tie) {
                return;
            }
            optima.remove(same);
        }
        let rank = optima.partition_point(|known| !found.score.beats(known.score));
        optima.insert(rank, found);
    }

    /// Adds to `optima` what a search of the follower's whole range finds.
    pub fn search(&self, searcher: &mut Searcher, effort: Effort, stream: &mut Stream, optima: &mut Vec<Optimum>) {
        let n = self.variables.len();
        let is_convex = self.is_convex(searcher);
        let effort = if is_convex { Effort { samples: effort.samples / 10, descents: 2, boxes: 0 } } else { effort };
        let columns = self.sample(effort.samples, stream);
        let mut scores = vec![Score::UNDEFINED; effort.samples];
        self.score_batch(searcher, &columns, EQUALITY_SLACK, &mut scores);

        let mut ranked: Vec<usize> = (0..effort.samples).filter(|&sample| scores[sample].is_defined()).collect();
        // Some starts ignore the ranking, which says little where the feasible set is thin.
        let unranked: Vec<usize> = ranked.iter().copied().take(effort.descents * n.min(6) / 8).collect();
        ranked.sort_unstable_by(|&a, &b| scores[a].order(scores[b]).then(a.cmp(&b)));
        ranked.truncate(10 * effort.descents);
        let at = |sample: usize| columns.iter().skip(sample).step_by(effort.samples).copied();
        let unit = |sample| at(sample).zip(&self.extents).map(|(at, extent)| at / extent.width().max(1e-300));
        let units: Vec<f64> = ranked.iter().flat_map(|&sample| unit(sample)).collect();
        let distance =
            |a: usize, b: usize| (0..n).map(|d| (units[a * n + d] - units[b * n + d]).powi(2)).sum::<f64>().sqrt();
        let starts = niches(ranked.len(), effort.descents, distance).into_iter().map(|rank| ranked[rank]);
        for (order, sample) in starts.chain(unranked).enumerate() {
            let found = self.descend(searcher, &at(sample).collect::<Vec<_>>(), order < effort.descents.div_ceil(3));
            self.collect(optima, found);
        }
        self.search_boxes(searcher, effort.boxes, optima);
    }

    /// Moves by column: spread over the window, on its faces, and at every scale of a vast range.
    fn sample(&self, count: usize, stream: &mut Stream) -> Vec<f64> {
        let mut columns = vec![0.0; count * self.variables.len()];
        stream.fill(&mut columns);
        for sample in 0..count {
            let zoom = match sample % 4 {
                1 => stream.uniform(),
                2 => 3.0 * stream.uniform() - 2.0,
                _ => 0.0,
            };
            for (d, extent) in self.extents.iter().enumerate() {
                let at = &mut columns[d * count + sample];
                *at = extent.zoomed(if sample % 8 == 7 { (3.0 * *at - 1.0).clamp(0.0, 1.0) } else { *at }, zoom);
            }
        }
        columns
    }
}
