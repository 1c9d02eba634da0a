//! Sampling a slice, coarse first.

use super::boundary::zero_line;
use super::cells::{Cell, Lattice};
use super::grid::{Sample, grid, refined};
use super::profile::Profile;
use super::raster::Raster;
use super::slice::Slice;
use crate::game::{Extent, Game};
use crate::numeric::Score;
use crate::run::work::{Failure, Job};
use crate::run::{SharedGame, quantile};
use crate::solver::{Executor, Model, Projection};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use web_time::{Duration, Instant};

/// A map that took less is not shown, since a finer one follows before the eye would miss it.
const BLINK: Duration = Duration::from_millis(12);
/// After this long, finer samples are taken only along the edge of the feasible set.
const DEAR: Duration = Duration::from_millis(400);
/// After this long, no finer ones are taken.
const PATIENCE: Duration = Duration::from_secs(3);
const PROFILES_PATIENCE: u32 = 4;
/// Payoffs that differ by less than this share of their size differ by rounding.
const FLAT: f64 = 1e-12;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Terrain {
    /// With the ranges that were sampled.
    pub slice: Slice,
    /// Evenly spaced along the one axis; empty when there are two.
    pub curve: Vec<Sample>,
    pub raster: Option<Arc<Raster>>,
    /// In place of both, where an axis is a whole number of few values.
    pub cells: Vec<Cell>,
    /// The worst and the best payoff worth showing.
    pub span: [f64; 2],
    /// Short segments along which a constraint is just met.
    pub boundaries: Vec<[[f64; 2]; 2]>,
    pub has_infeasible: bool,
    /// Whether the hidden variables gave way to the constraints.
    pub is_projected: bool,
}

/// On the leader's slice, the variables that are not drawn move to meet the leader's own constraints, if any names
/// them. Held fast, they would turn ground infeasible on which particles with other hidden values stand.
fn hidden_projection(game: &Game, slice: &Slice) -> Option<Projection> {
    let hidden: Vec<usize> = slice.hidden.iter().map(|&(variable, _)| variable).collect();
    let space: Vec<Extent> = hidden.iter().map(|&v| game.variables()[v].extent).collect();
    Some(Projection::moving(game, hidden, &space)).filter(Projection::has_constraints)
}

impl Terrain {
    /// The leader's payoff with the followers' true replies, handed to `show` coarse first.
    pub fn of_leader(
        model: &Model,
        slice: &Slice,
        executor: &Executor,
        show: &mut dyn FnMut(Self),
    ) {
        let hidden = hidden_projection(&model.game, slice).filter(|_| !slice.is_strict);
        let is_projected = hidden.is_some();
        let axes = slice.axes.len();
        let mut profile = slice.is_profile.then(|| Profile::new(&model.game, slice));
        // A profile is surveyed once for the whole run, so it may take longer.
        let patience = if slice.is_profile {
            PROFILES_PATIENCE
        } else {
            1
        };
        let mut sample_at = |mut moves: Vec<Vec<f64>>| {
            if let Some(profile) = &mut profile {
                return model.answering(false, executor, |answer| {
                    let mut cost = |x: &mut [f64]| {
                        hidden.iter().for_each(|hidden| hidden.project(x));
                        Some(model.game.leader().sign * answer(x).payoff.ok()?)
                    };
                    let spots = moves.iter().take_while(|_| !executor.is_cancelled());
                    spots.map(|spot| profile.sample(spot, &mut cost)).collect()
                });
            }
            if let Some(hidden) = &hidden {
                moves.iter_mut().for_each(|point| hidden.project(point));
            }
            let payoffs = model
                .survey(&moves, executor)
                .into_iter()
                .map(|reading| reading.payoff);
            payoffs
                .map(|payoff| Sample {
                    payoff: payoff.unwrap_or(f64::NAN),
                    is_feasible: payoff.is_ok(),
                })
                .collect::<Vec<_>>()
        };
        if let Some(lattice) = Lattice::of(&model.game, slice) {
            let samples = sample_at(lattice.points());
            if !executor.is_cancelled() {
                show(Self {
                    is_projected,
                    ..Self::of_cells(&model.game, lattice, &samples)
                });
            }
            return;
        }
        let mut sample = |slice: &Slice, places: &[[f64; 2]]| {
            sample_at(
                places
                    .iter()
                    .map(|&fractions| slice.point(fractions))
                    .collect(),
            )
        };
        let mut side = if axes == 1 { 81 } else { 17 };
        let finest = if axes == 1 { 641 } else { 257 };
        let mut whole = |slice: &Slice, side| sample(slice, &grid(side, axes).collect::<Vec<_>>());
        let slice = slice.framed(&model.game, side, &mut whole);
        let started = Instant::now();
        let mut samples = whole(&slice, side);
        while !executor.is_cancelled() {
            if axes == 1 || side >= 65 || started.elapsed() > BLINK {
                show(Self {
                    is_projected,
                    ..Self::new(&model.game, &slice, side, &samples, Vec::new())
                });
            }
            if side >= finest || started.elapsed() > patience * PATIENCE {
                return;
            }
            let edges_only = started.elapsed() > patience * DEAR || (axes == 2 && side > 65);
            samples = refined(&samples, side, axes, edges_only, &mut |places| {
                sample(&slice, places)
            });
            side = 2 * side - 1;
        }
    }

    /// A follower's payoff with everyone else held still.
    pub fn of_follower(model: &Model, slice: &Slice) -> Self {
        let player = &model.game.players()[slice.player];
        let sample = |score: &Score| Sample {
            payoff: if score.is_defined() {
                player.payoff(score.cost)
            } else {
                f64::NAN
            },
            is_feasible: score.is_feasible(),
        };
        if let Some(lattice) = Lattice::of(&model.game, slice) {
            let points = lattice.points();
            let column = |variable| points.iter().map(move |point: &Vec<f64>| point[variable]);
            let columns: Vec<f64> = player.variables.clone().flat_map(column).collect();
            let (scores, _) = model.follower_scores(slice.player - 1, &slice.through, &columns);
            let samples: Vec<Sample> = scores.iter().map(sample).collect();
            return Self::of_cells(&model.game, lattice, &samples);
        }
        let survey = |slice: &Slice, side: usize| {
            let mut columns = Vec::new();
            for variable in player.variables.clone() {
                let axis = slice
                    .axes
                    .iter()
                    .position(|(plotted, _)| *plotted == variable);
                let value = |at: [f64; 2]| {
                    axis.map_or(slice.through[variable], |axis| slice.along(axis, at[axis]))
                };
                columns.extend(grid(side, slice.axes.len()).map(value));
            }
            let (scores, conditions) =
                model.follower_scores(slice.player - 1, &slice.through, &columns);
            (scores.iter().map(sample).collect::<Vec<_>>(), conditions)
        };
        let slice = slice.framed(&model.game, 65, &mut |slice, side| survey(slice, side).0);
        let side = if slice.axes.len() == 1 { 321 } else { 129 };
        let (samples, conditions) = survey(&slice, side);
        let lines = conditions
            .chunks_exact(samples.len())
            .take(24)
            .flat_map(|values| zero_line(&slice, side, values));
        Self::new(&model.game, &slice, side, &samples, lines.collect())
    }

    /// Level ground for a swarm to stand on until its terrain is surveyed, with an axis that holds `payoffs`.
    #[cfg(feature = "gui")]
    pub fn unsurveyed(game: &Game, slice: &Slice, payoffs: impl Iterator<Item = f64>) -> Self {
        let unknown = Self::new(
            game,
            slice,
            2,
            &[Sample {
                payoff: f64::NAN,
                is_feasible: true,
            }; 4],
            Vec::new(),
        );
        let span = payoffs.fold([f64::NAN; 2], |[low, high], payoff| {
            [low.min(payoff), high.max(payoff)]
        });
        Self {
            curve: Vec::new(),
            span,
            ..unknown
        }
    }

    fn of_cells(game: &Game, lattice: Lattice, samples: &[Sample]) -> Self {
        Self {
            span: Self::span(game, &lattice.slice, samples),
            cells: lattice.cells(samples),
            slice: lattice.slice,
            curve: Vec::new(),
            raster: None,
            boundaries: Vec::new(),
            has_infeasible: samples.iter().any(|sample| !sample.is_feasible),
            is_projected: false,
        }
    }

    /// Whether it lies over two variables, so that a particle's height is not its payoff.
    pub fn is_map(&self) -> bool {
        self.slice.axes.len() == 2
    }

    fn span(game: &Game, slice: &Slice, samples: &[Sample]) -> [f64; 2] {
        let sign = game.players()[slice.player].sign;
        let is_curve = slice.axes.len() == 1;
        // A map spends its colours on what is feasible.
        let counts_all = is_curve || samples.iter().filter(|sample| sample.is_feasible).count() < 2;
        let shown = samples
            .iter()
            .filter(|sample| sample.payoff.is_finite() && (counts_all || sample.is_feasible));
        let mut costs: Vec<f64> = shown.map(|sample| sign * sample.payoff).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let best = quantile(&costs, 0.0);
        let typical = quantile(&costs, 0.9);
        let worst = quantile(&costs, 1.0);
        // A pole on the bad side would flatten all the rest.
        let worst = if typical > best {
            worst.min(typical + 3.0 * (typical - best))
        } else {
            worst
        };
        [
            sign * if worst - best > FLAT * best.abs() {
                worst
            } else {
                best
            },
            sign * best,
        ]
    }

    fn new(
        game: &Game,
        slice: &Slice,
        side: usize,
        samples: &[Sample],
        boundaries: Vec<[[f64; 2]; 2]>,
    ) -> Self {
        let is_curve = slice.axes.len() == 1;
        let span = Self::span(game, slice, samples);
        Self {
            slice: slice.clone(),
            curve: if is_curve {
                samples.to_vec()
            } else {
                Vec::new()
            },
            raster: (!is_curve).then(|| {
                Arc::new(Raster::new(
                    side,
                    [0, 1].map(|a| slice.axes[a].1),
                    span,
                    samples,
                ))
            }),
            cells: Vec::new(),
            span,
            boundaries,
            has_infeasible: samples.iter().any(|sample| !sample.is_feasible),
            is_projected: false,
        }
    }

    /// The curve's height at `x`, where it has one.
    pub fn height(&self, x: f64) -> Option<f64> {
        if let Some(cell) = self
            .cells
            .iter()
            .find(|cell| (cell.x[0]..cell.x[1]).contains(&x))
        {
            return Some(cell.sample.payoff).filter(|height| height.is_finite());
        }
        let [from, to] = self.slice.axes[0].1;
        let place = (x - from) / (to - from) * self.curve.len().checked_sub(1)? as f64;
        let left = self.curve.get(place as usize)?;
        let right = self.curve.get(place.ceil() as usize)?;
        Some(left.payoff + place.max(0.0).fract() * (right.payoff - left.payoff))
            .filter(|height| height.is_finite())
    }
}

/// The job that samples any player's slice.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Survey {
    pub game: SharedGame,
    pub slice: Slice,
}

impl Job for Survey {
    type Answer = Terrain;

    fn run(
        &self,
        executor: &Executor,
        answer: &mut dyn FnMut(Self::Answer),
    ) -> Result<(), Failure> {
        match self.slice.player {
            0 => Terrain::of_leader(self.game.model(), &self.slice, executor, answer),
            _ => answer(Terrain::of_follower(self.game.model(), &self.slice)),
        }
        Ok(())
    }
}
