//! A player's payoff over one or two of its variables, sampled for drawing.

use super::quantile;
use crate::game::{Extent, Game};
use crate::solver::{Executor, Model};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Which part of which player's payoff is drawn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slice {
    /// 0 is the leader.
    pub player: usize,
    /// One or two of the game's variables, each with its range.
    pub axes: Vec<(usize, [f64; 2])>,
    /// Where the other variables are held.
    pub through: Vec<f64>,
}

/// A square picture of a payoff, by rows from the bottom: 0 has no payoff, and 255 is the best for the player.
#[derive(Debug, PartialEq)]
pub(crate) struct Raster {
    pub side: usize,
    pub levels: Vec<u8>,
    pub feasible: Vec<bool>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    /// NaN where there is none.
    pub payoff: f64,
    pub is_feasible: bool,
}

#[derive(Debug)]
pub(crate) struct Terrain {
    pub slice: Slice,
    /// Evenly spaced along the one axis; empty when there are two.
    pub curve: Vec<Sample>,
    pub raster: Option<Arc<Raster>>,
    /// The worst and the best payoff worth showing.
    pub span: [f64; 2],
    /// Short segments along which a constraint is just met.
    pub boundaries: Vec<[[f64; 2]; 2]>,
}

/// The window, doubled until it holds `focus`, then narrowed `zoom` times around it in steps that seldom change.
fn view_range(extent: &Extent, focus: f64, zoom: i32) -> [f64; 2] {
    let (mut from, mut to) = (extent.from, extent.to);
    if from >= to {
        return [from - 0.5 * from.abs().max(1.0), to + 0.5 * to.abs().max(1.0)];
    }
    let focus = extent.clamp(focus);
    while focus > to || focus < from {
        (from, to) = if focus > to { (from, 2.0 * to - from) } else { (2.0 * from - to, to) };
    }
    let width = (to - from) / 2f64.powi(zoom);
    let start = from + ((focus - from) / width * 4.0).round() * width / 4.0 - width / 2.0;
    let start = start.min(to - width).max(from);
    if start + width > start { [start, start + width] } else { [from, to] }
}

impl Slice {
    /// The slice through `point` along `chosen`, or along the player's first variables that can move.
    /// `None` for a leader with no variable.
    pub fn new(game: &Game, player: usize, point: &[f64], chosen: Option<[usize; 2]>, zoom: i32) -> Option<Self> {
        let own = game.players()[player].variables.clone();
        let mut axes: Vec<usize> = own.clone().filter(|&v| game.variables()[v].extent.width() > 0.0).take(2).collect();
        if let Some(pair) = chosen.filter(|pair| pair.iter().all(|v| own.contains(v))) {
            axes = pair.to_vec();
        } else if axes.is_empty() {
            axes.push(own.clone().next()?);
        }
        let mut through = point.to_vec();
        // What the picture does not depend on is left out, so that equal pictures have equal slices.
        through.truncate(if player == 0 { own.end } else { usize::MAX });
        axes.iter().for_each(|&axis| through[axis] = 0.0);
        let axes = axes.into_iter().map(|v| (v, view_range(&game.variables()[v].extent, point[v], zoom))).collect();
        Some(Self { player, axes, through })
    }

    fn along(&self, axis: usize, fraction: f64) -> f64 {
        let [from, to] = self.axes[axis].1;
        from + fraction * (to - from)
    }

    fn point(&self, fractions: [f64; 2]) -> Vec<f64> {
        let mut point = self.through.clone();
        self.axes
            .iter()
            .enumerate()
            .for_each(|(axis, (variable, _))| point[*variable] = self.along(axis, fractions[axis]));
        point
    }
}

/// The places of a grid of `side` points a side, as fractions, by rows.
fn grid(side: usize, axes: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..side.pow(axes as u32))
        .map(move |index| [index % side, index / side].map(|step| step as f64 / (side - 1) as f64))
}

impl Terrain {
    /// The leader's payoff with the followers' true replies, handed to `show` coarse first.
    pub fn of_leader(model: &Model, slice: &Slice, executor: &Executor, show: &mut dyn FnMut(Self)) {
        let sample = |places: &[[f64; 2]]| {
            let moves: Vec<Vec<f64>> = places.iter().map(|&fractions| slice.point(fractions)).collect();
            let payoffs = model.survey(&moves, executor).into_iter().map(|reading| reading.payoff);
            payoffs
                .map(|payoff| Sample { payoff: payoff.unwrap_or(f64::NAN), is_feasible: payoff.is_ok() })
                .collect::<Vec<_>>()
        };
        let started = Instant::now();
        let (mut side, finest) = if slice.axes.len() == 1 { (81, 641) } else { (17, 257) };
        let mut samples = sample(&grid(side, slice.axes.len()).collect::<Vec<_>>());
        while !executor.is_cancelled() {
            show(Self::new(&model.game, slice, side, &samples, Vec::new()));
            if side >= finest || started.elapsed() > Duration::from_secs(3) {
                return;
            }
            // A fine grid of dear samples is computed only along the edge of the feasible set.
            let is_dear = started.elapsed() > Duration::from_millis(if side < 65 { 400 } else { 60 });
            samples = refined(&samples, side, slice.axes.len(), is_dear || (side > 65 && finest == 257), &sample);
            side = 2 * side - 1;
        }
    }

    /// A follower's payoff with everyone else held still.
    pub fn of_follower(model: &Model, slice: &Slice) -> Self {
        let side = if slice.axes.len() == 1 { 321 } else { 161 };
        let player = &model.game.players()[slice.player];
        let mut columns = Vec::new();
        for variable in player.variables.clone() {
            let axis = slice.axes.iter().position(|(plotted, _)| *plotted == variable);
            let value =
                |fractions: [f64; 2]| axis.map_or(slice.through[variable], |axis| slice.along(axis, fractions[axis]));
            columns.extend(grid(side, slice.axes.len()).map(value));
        }
        let (scores, conditions) = model.follower_scores(slice.player - 1, &slice.through, &columns);
        let payoff =
            |score: &crate::numeric::Score| if score.is_defined() { player.payoff(score.cost) } else { f64::NAN };
        let samples: Vec<_> =
            scores.iter().map(|score| Sample { payoff: payoff(score), is_feasible: score.is_feasible() }).collect();
        let boundaries =
            conditions.chunks_exact(scores.len()).take(24).flat_map(|values| zero_line(slice, side, values)).collect();
        Self::new(&model.game, slice, side, &samples, boundaries)
    }

    fn new(game: &Game, slice: &Slice, side: usize, samples: &[Sample], boundaries: Vec<[[f64; 2]; 2]>) -> Self {
        let (sign, is_curve) = (game.players()[slice.player].sign, slice.axes.len() == 1);
        let shown = samples.iter().step_by(samples.len() / 4000 + 1).filter(|sample| sample.payoff.is_finite());
        let mut costs: Vec<f64> = shown.map(|sample| sign * sample.payoff).collect();
        costs.sort_by(f64::total_cmp);
        let (best, typical, worst) = (quantile(&costs, 0.0), quantile(&costs, 0.9), quantile(&costs, 1.0));
        // A pole on the bad side would flatten all the rest.
        let worst = if typical > best { worst.min(typical + 3.0 * (typical - best)) } else { worst };
        let level = |sample: &Sample| match sample.payoff.is_finite() {
            true if worst > best => {
                1 + (254.0 * ((worst - sign * sample.payoff) / (worst - best)).clamp(0.0, 1.0)) as u8
            }
            true => 160,
            false => 0,
        };
        Self {
            slice: slice.clone(),
            curve: if is_curve { samples.to_vec() } else { Vec::new() },
            raster: (!is_curve).then(|| {
                Arc::new(Raster {
                    side,
                    levels: samples.iter().map(level).collect(),
                    feasible: samples.iter().map(|sample| sample.is_feasible).collect(),
                })
            }),
            span: [sign * worst, sign * best],
            boundaries,
        }
    }

    /// The curve's height at `x`, where it has one.
    pub fn height(&self, x: f64) -> Option<f64> {
        let [from, to] = self.slice.axes[0].1;
        let place = (x - from) / (to - from) * self.curve.len().checked_sub(1)? as f64;
        let (left, right) = (self.curve.get(place as usize)?, self.curve.get(place.ceil() as usize)?);
        Some(left.payoff + place.fract() * (right.payoff - left.payoff)).filter(|height| height.is_finite())
    }
}

/// The grid with a new point between each two. With `edges_only`, those away from an edge are averaged.
fn refined(
    coarse: &[Sample],
    side: usize,
    axes: usize,
    edges_only: bool,
    sample: &dyn Fn(&[[f64; 2]]) -> Vec<Sample>,
) -> Vec<Sample> {
    let fine_side = 2 * side - 1;
    let (mut fine, mut pending, mut places) = (Vec::new(), Vec::new(), Vec::new());
    for (index, fractions) in grid(fine_side, axes).enumerate() {
        let (column, row) = (index % fine_side, index / fine_side);
        let corner = |k: usize| coarse[(row + k / 2) / 2 * side + (column + k % 2) / 2];
        fine.push(Sample { payoff: (0..4).map(|k| corner(k).payoff / 4.0).sum(), ..corner(0) });
        let is_on_edge = (1..4).any(|k| corner(k).is_feasible != corner(0).is_feasible);
        if (column % 2, row % 2) != (0, 0) && (is_on_edge || !edges_only) {
            pending.push(index);
            places.push(fractions);
        }
    }
    pending.into_iter().zip(sample(&places)).for_each(|(index, sample)| fine[index] = sample);
    fine
}

/// Where `values` cross zero, by marching squares. On a curve, each crossing is a segment of no length.
fn zero_line(slice: &Slice, side: usize, values: &[f64]) -> Vec<[[f64; 2]; 2]> {
    let crossing = |from: usize, to: usize| {
        let share = values[from] / (values[from] - values[to]);
        let along = |axis: usize, a: usize, b: usize| {
            slice
                .axes
                .get(axis)
                .map_or(0.0, |_| slice.along(axis, (a as f64 + share * (b as f64 - a as f64)) / (side - 1) as f64))
        };
        let crosses = (values[from] > 0.0) != (values[to] > 0.0) && share.is_finite();
        crosses.then(|| [along(0, from % side, to % side), along(1, from / side, to / side)])
    };
    if slice.axes.len() == 1 {
        return (1..side).filter_map(|index| crossing(index - 1, index)).map(|at| [at, at]).collect();
    }
    let segment = |cell: usize| {
        let edges = [(0, 1), (1, side + 1), (side + 1, side), (side, 0)];
        let mut crossings = edges.into_iter().filter_map(|(from, to)| crossing(cell + from, cell + to));
        Some([crossings.next()?, crossings.next()?])
    };
    straightened(
        slice,
        side,
        (0..side * (side - 1)).filter(|cell| cell % side < side - 1).filter_map(segment).take(4000).collect(),
    )
}

/// Most constraints are straight, and then one segment draws what hundreds would.
fn straightened(slice: &Slice, side: usize, segments: Vec<[[f64; 2]; 2]>) -> Vec<[[f64; 2]; 2]> {
    let cells = |from: &[f64; 2], to: &[f64; 2]| {
        [0, 1]
            .map(|axis| (to[axis] - from[axis]) / (slice.along(axis, 1.0) - slice.along(axis, 0.0)) * (side - 1) as f64)
    };
    let span = |from: &[f64; 2], to: &[f64; 2]| cells(from, to).map(f64::abs).iter().sum::<f64>();
    let ends = segments.as_flattened();
    let farthest = |from: &[f64; 2]| ends.iter().max_by(|a, b| span(from, a).total_cmp(&span(from, b)));
    let Some((first, last)) = ends.first().and_then(farthest).and_then(|first| Some((first, farthest(first)?))) else {
        return segments;
    };
    let [run, rise] = cells(first, last);
    let is_straight = ends.iter().map(|at| cells(first, at)).all(|[x, y]| (x * rise - y * run).abs() < 1e-3);
    let is_unbroken = segments.iter().map(|[from, to]| span(from, to)).sum::<f64>() > span(first, last) - 1.0;
    if is_straight && is_unbroken { vec![[*first, *last]] } else { segments }
}
