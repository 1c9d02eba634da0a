//! A line of clones that learns the size and the shape of its steps: covariance matrix adaptation (CMA-ES).
//!
//! The update and its rates are those of Hansen's tutorial (2016), with a Cholesky factor for the square root.

use super::parameters::*;
use crate::game::Extent;
use crate::numeric::{Score, Stream, cholesky, dot};

#[derive(Clone, Debug, Default)]
struct Rates {
    /// For each rank: positive for the better half, which pulls, and negative for the rest, which pushes.
    weights: Vec<f64>,
    /// μ_eff, the number of clones that the positive weights amount to.
    mass: f64,
    size_path: f64,
    damping: f64,
    shape_path: f64,
    rank_one: f64,
    rank_mu: f64,
}

impl Rates {
    fn new(dimensions: usize, multiple: f64) -> Self {
        let n = dimensions as f64;
        let generation = (multiple * (4.0 + 3.0 * n.ln())) as usize;
        let raw: Vec<f64> = (1..=generation)
            .map(|rank| ((generation + 1) as f64 / 2.0 / rank as f64).ln())
            .collect();
        let sum = |sign: f64, power: i32| {
            raw.iter()
                .map(|w| (sign * w).max(0.0).powi(power))
                .sum::<f64>()
        };
        let [mass, negative_mass] = [1.0, -1.0].map(|sign| sum(sign, 1).powi(2) / sum(sign, 2));
        let rank_one = (HASTE * 2.0 / ((n + 1.3).powi(2) + mass)).min(0.5);
        let rank_mu = (HASTE * 2.0 * (0.25 + mass - 2.0 + 1.0 / mass) / ((n + 2.0).powi(2) + mass))
            .min(0.5 * (1.0 - rank_one));
        let push = (1.0 + rank_one / rank_mu)
            .min(1.0 + 2.0 * negative_mass / (mass + 2.0))
            .min((1.0 - rank_one - rank_mu) / (n * rank_mu));
        let size_path = (mass + 2.0) / (n + mass + 5.0);
        Self {
            weights: raw
                .iter()
                .map(|&w| {
                    if w > 0.0 {
                        w / sum(1.0, 1)
                    } else {
                        push * w / sum(-1.0, 1)
                    }
                })
                .collect(),
            mass,
            size_path,
            damping: 1.0 + size_path,
            shape_path: (4.0 + mass / n) / (n + 4.0 + 2.0 * mass / n),
            rank_one,
            rank_mu,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Lineage {
    /// The parent of the next clones: a weighted mean of the last generation's better half.
    pub centre: Vec<f64>,
    /// The best of its clones, and the generations since that last gained.
    pub best: Score,
    stalled: usize,
    /// Its generations since it started or was moved.
    age: usize,
    /// How far the last generation's middle cost was above its best; infinite if that is not known.
    spread: f64,
    /// What a step of 1 is along each variable.
    spans: Vec<f64>,
    /// σ
    size: f64,
    /// C, and the lower triangle L of L Lᵀ = C.
    shape: Vec<f64>,
    factor: Vec<f64>,
    size_path: Vec<f64>,
    shape_path: Vec<f64>,
    /// The clones of the present generation that have been scored, each as its step over σ.
    generation: Vec<(Score, Vec<f64>)>,
    rates: Rates,
}

impl Lineage {
    /// A lineage that knows nothing yet: round steps of `size` spans, and a multiple of the usual `generation`.
    pub fn new(centre: &[f64], space: &[Extent], size: f64, generation: f64) -> Self {
        let spans = space
            .iter()
            .zip(centre)
            .map(|(extent, &at)| extent.span(at))
            .collect();
        let n = centre.len();
        let shape: Vec<f64> = (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect();
        let mut lineage = Self {
            spans,
            size,
            factor: shape.clone(),
            shape,
            rates: Rates::new(n, generation),
            ..Self::default()
        };
        lineage.move_to(centre, Score::UNDEFINED, 0.0);
        lineage
    }

    /// Goes on from another place with the shape it has learned, and steps of at least `size` spans.
    pub fn move_to(&mut self, centre: &[f64], score: Score, size: f64) {
        self.centre = centre.to_vec();
        self.size *= (size / self.reach()).max(1.0);
        (self.best, self.stalled, self.spread) = (score, 0, f64::INFINITY);
        (self.size_path, self.shape_path) = (vec![0.0; centre.len()], vec![0.0; centre.len()]);
        self.generation.clear();
        self.age = 0;
    }

    /// The usual length of a step along the variable in which it is longest, in spans.
    fn reach(&self) -> f64 {
        self.size
            * self
                .shape
                .iter()
                .step_by(self.centre.len() + 1)
                .fold(0.0, |most: f64, c| most.max(*c))
                .sqrt()
    }

    pub fn has_converged(&self, enough: f64) -> bool {
        self.spread <= CONVERGED * enough
            || self.stalled > patience(self.centre.len())
            || !REACHES.contains(&self.reach())
    }

    /// Whether it is closing in on something well short of `best`.
    pub fn is_outrun_by(&self, best: Score, enough: f64) -> bool {
        self.age >= SETTLING_GENERATIONS && best.beats_by(self.best, enough + OUTRUN * self.spread)
    }

    pub fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let n = self.centre.len();
        let round: Vec<f64> = (0..n).map(|_| stream.normal()).collect();
        (0..n)
            .map(|d| {
                self.centre[d]
                    + self.size * self.spans[d] * dot(&self.factor[d * n..][..=d], &round[..=d])
            })
            .collect()
    }

    /// Takes note of a clone, which may have been repaired since it was drawn.
    pub fn note(&mut self, position: &[f64], score: Score) {
        self.generation.push((score, self.step_to(position)));
    }

    /// Learns from a generation once it is whole, and says whether that gained more than `enough`.
    pub fn learn(&mut self, enough: f64) -> Option<bool> {
        if self.generation.len() < self.rates.weights.len() {
            return None;
        }
        let mut generation = std::mem::take(&mut self.generation);
        generation.sort_by(|a, b| a.0.order(b.0));
        let (first, middle) = (generation[0].0, generation[generation.len() / 2].0);
        let has_gained = first.beats_by(self.best, enough) || first.violation < self.best.violation;
        (self.best, self.stalled) = if has_gained {
            (first, 0)
        } else {
            (self.best, self.stalled + 1)
        };
        self.spread = middle
            .feasible_cost()
            .map_or(f64::INFINITY, |cost| cost - first.cost);
        // A generation that has grown over several iterations is thinned evenly to the size that the rates are for.
        let (wanted, count) = (self.rates.weights.len(), generation.len());
        let steps: Vec<Vec<f64>> = (0..wanted)
            .map(|rank| std::mem::take(&mut generation[rank * (count - 1) / (wanted - 1)].1))
            .collect();
        self.adapt(steps);
        self.age += 1;
        Some(has_gained)
    }

    /// `steps` are ranked best first.
    fn adapt(&mut self, mut steps: Vec<Vec<f64>>) {
        let (n, rates) = (self.centre.len(), &self.rates);
        let (mut mean, mut weights) = (vec![0.0; n], rates.weights.clone());
        for (step, weight) in steps.iter_mut().zip(&mut weights) {
            let round = self.whitened(step);
            let length = dot(&round, &round).sqrt().max(f64::MIN_POSITIVE.sqrt());
            // A repaired clone may lie far outside the distribution, and counts as if it lay at its edge.
            let shortened = length.min((n as f64).sqrt() + 2.0);
            step.iter_mut()
                .for_each(|along| *along *= shortened / length);
            if *weight > 0.0 {
                mean.iter_mut()
                    .zip(&*step)
                    .for_each(|(sum, along)| *sum += *weight * along);
            } else {
                *weight *= n as f64 / (shortened * shortened);
            }
        }
        let accumulate = |path: &mut [f64], rate: f64, step: &[f64]| {
            let gain = (rate * (2.0 - rate) * rates.mass).sqrt();
            path.iter_mut()
                .zip(step)
                .for_each(|(path, along)| *path = (1.0 - rate) * *path + gain * along);
        };
        let round_mean = self.whitened(&mean);
        accumulate(&mut self.size_path, rates.size_path, &round_mean);
        accumulate(&mut self.shape_path, rates.shape_path, &mean);
        let kept = 1.0 - rates.rank_one - rates.rank_mu * rates.weights.iter().sum::<f64>();
        let mut shape = self.shape.clone();
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let of_steps: f64 = steps
                .iter()
                .zip(&weights)
                .map(|(step, weight)| weight * step[i] * step[j])
                .sum();
            shape[i * n + j] = kept * shape[i * n + j]
                + rates.rank_one * self.shape_path[i] * self.shape_path[j]
                + rates.rank_mu * of_steps;
        }
        let mut factor = shape.clone();
        if cholesky(&mut factor, n, 0.0) {
            (self.shape, self.factor) = (shape, factor);
        }
        (0..n).for_each(|d| self.centre[d] += self.size * self.spans[d] * mean[d]);
        // A path longer than a random walk's means that the steps are too short.
        let excess = dot(&self.size_path, &self.size_path) / n as f64 - 1.0;
        self.size *= (0.5 * rates.size_path / rates.damping * excess)
            .min(1.0)
            .exp();
    }

    fn step_to(&self, position: &[f64]) -> Vec<f64> {
        let along = |d: usize| (position[d] - self.centre[d]) / (self.size * self.spans[d]);
        (0..position.len())
            .map(|d| {
                Some(along(d))
                    .filter(|step| step.is_finite())
                    .unwrap_or(0.0)
            })
            .collect()
    }

    /// L⁻¹ `step`
    fn whitened(&self, step: &[f64]) -> Vec<f64> {
        let (n, mut round) = (step.len(), step.to_vec());
        for i in 0..n {
            round[i] =
                (round[i] - dot(&self.factor[i * n..][..i], &round[..i])) / self.factor[i * n + i];
        }
        round
    }
}
