//! A payoff over two variables, ready to be painted at any size.

use super::grid::Sample;
use crate::run::quantile;
use serde::{Deserialize, Serialize};

/// Gaps are cut off here, so that a pole does not ripple through its neighbours when they are interpolated.
const WIDEST_GAP: f32 = 2.0;
/// The colour scale is stretched until the median sample has at most this level, which leaves most colours to the top.
const MEDIAN_LEVEL: f32 = 0.35;
/// It is stretched further, while the median keeps some colour, until the best twentieth reaches down to this level.
const ELITE_LEVEL: f32 = 0.72;
const LEAST_MEDIAN_LEVEL: f32 = 0.15;
/// How many cells past the last payoff the ground is carried on, for a cubic and a surface's coarser cells to lean on.
const APRON: usize = 6;

/// A square grid, by rows from the bottom.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Raster {
    pub side: usize,
    /// What it spans, across and up.
    pub ranges: [[f64; 2]; 2],
    /// The worst and the best payoff worth showing.
    pub span: [f64; 2],
    /// How far each payoff falls short of the best, as a share of the span. NaN where there is none.
    pub gaps: Vec<f32>,
    /// Above a half where feasible. It is softened, so that its half-way line is a smooth edge.
    pub footing: Vec<f32>,
    /// Whether infeasible places have payoffs too.
    pub is_known_outside: bool,
    /// How much the colour scale magnifies small gaps.
    stretch: f32,
}

fn neighbours(index: usize, side: usize) -> impl Iterator<Item = usize> {
    let near = move |at: usize| [at.saturating_sub(1), at, (at + 1).min(side - 1)];
    near(index / side)
        .into_iter()
        .flat_map(move |row| near(index % side).map(|column| row * side + column))
}

/// Carries `gaps` one cell on into where there are none, along their slope.
fn extend(gaps: &mut [f32], side: usize) {
    let known = gaps.to_vec();
    for (index, gap) in gaps.iter_mut().enumerate().filter(|(_, gap)| gap.is_nan()) {
        let onward = |near: usize| {
            let far = neighbours(near, side)
                .find(|far| far + index == 2 * near)
                .map_or(f32::NAN, |far| known[far]);
            if far.is_nan() {
                known[near]
            } else {
                2.0 * known[near] - far
            }
        };
        let guesses = neighbours(index, side)
            .filter(|&near| !known[near].is_nan())
            .map(onward);
        let (sum, count) =
            guesses.fold((0.0, 0.0), |(sum, count), guess| (sum + guess, count + 1.0));
        *gap = (sum / count).clamp(-WIDEST_GAP, WIDEST_GAP);
    }
}

impl Raster {
    pub(super) fn new(
        side: usize,
        ranges: [[f64; 2]; 2],
        span: [f64; 2],
        samples: &[Sample],
    ) -> Self {
        let gap = |sample: &Sample| match sample.payoff.is_finite() {
            true if span[0] == span[1] => 0.25,
            true => (((span[1] - sample.payoff) / (span[1] - span[0])) as f32)
                .clamp(-WIDEST_GAP, WIDEST_GAP),
            false => f32::NAN,
        };
        let mut gaps: Vec<f32> = samples.iter().map(gap).collect();
        let feasible = samples
            .iter()
            .filter(|sample| sample.is_feasible)
            .step_by(samples.len() / 4000 + 1);
        let mut sorted: Vec<f64> = feasible.map(|sample| f64::from(gap(sample))).collect();
        sorted.sort_by(f64::total_cmp);
        let least_for = |share: f64, wanted: f32| {
            let mut stretches = (4..=80u8).map(|quarter| (f32::from(quarter) / 4.0).exp2());
            stretches.find(|&stretch| level(quantile(&sorted, share) as f32, stretch) <= wanted)
        };
        let for_elite = least_for(0.05, ELITE_LEVEL)
            .unwrap_or(0.0)
            .min(least_for(0.5, LEAST_MEDIAN_LEVEL).unwrap_or(f32::MAX));
        let stretch = least_for(0.5, MEDIAN_LEVEL).unwrap_or(2.0).max(for_elite);
        (0..APRON).for_each(|_| extend(&mut gaps, side));
        let footing = |(index, sample): (usize, &Sample)| {
            let share = neighbours(index, side)
                .filter(|&near| samples[near].is_feasible)
                .count() as f32
                / 9.0;
            if sample.is_feasible {
                share.max(0.55)
            } else {
                share.min(0.45)
            }
        };
        let is_known_outside = samples
            .iter()
            .any(|sample| !sample.is_feasible && sample.payoff.is_finite());
        let footing = samples.iter().enumerate().map(footing).collect();
        Self {
            side,
            ranges,
            span,
            gaps,
            footing,
            is_known_outside,
            stretch,
        }
    }

    /// Where a gap lies on the colour scale: 0 is the worst and 1 the best.
    pub fn level(&self, gap: f32) -> f32 {
        level(gap, self.stretch)
    }

    /// The payoff at a level of the colour scale.
    pub fn payoff_of(&self, level: f32) -> f64 {
        self.payoff(((1.0 - level) * self.stretch.ln_1p()).exp_m1() / self.stretch)
    }

    pub fn payoff(&self, gap: f32) -> f64 {
        self.span[1] + f64::from(gap) * (self.span[0] - self.span[1])
    }

    /// A place as shares of the ranges.
    pub fn shares(&self, place: [f64; 2]) -> [f32; 2] {
        [0, 1].map(|axis| {
            ((place[axis] - self.ranges[axis][0]) / (self.ranges[axis][1] - self.ranges[axis][0]))
                as f32
        })
    }

    /// `values`, the gaps or the footing, between their samples.
    pub fn between(&self, values: &[f32], shares: [f32; 2]) -> f32 {
        let last = (self.side - 1) as f32;
        let [(column, right), (row, up)] = shares.map(|share| {
            let at = (share * last).clamp(0.0, last);
            let cell = (at as usize).min(self.side - 2);
            (cell, at - cell as f32)
        });
        let along = |start: usize| values[start] + right * (values[start + 1] - values[start]);
        let low = along(row * self.side + column);
        let high = along((row + 1) * self.side + column);
        low + up * (high - low)
    }

    /// The payoff at a feasible place inside the ranges, unless it is off the scale.
    #[cfg(feature = "gui")]
    pub fn payoff_at(&self, place: [f64; 2]) -> Option<f64> {
        let gap = self.between(&self.gaps, self.shares(place));
        (self.footing_at(place)? > 0.5 && gap < WIDEST_GAP).then(|| self.payoff(gap))
    }

    /// `None` outside the ranges.
    pub fn footing_at(&self, place: [f64; 2]) -> Option<f32> {
        let shares = self.shares(place);
        shares
            .iter()
            .all(|share| (0.0..=1.0).contains(share))
            .then(|| self.between(&self.footing, shares))
    }
}

/// An infeasible place can beat the best, and its level is then above 1.
fn level(gap: f32, stretch: f32) -> f32 {
    1.0 - ((1.0 + stretch * gap.abs()).ln() / (1.0 + stretch).ln()).copysign(gap)
}
