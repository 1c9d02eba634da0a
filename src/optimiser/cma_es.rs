//! The covariance matrix adaptation evolution strategy (CMA-ES), with negative weights ("active CMA").
//!
//! Source: N. Hansen, "The CMA Evolution Strategy: A Tutorial", arXiv:1604.00772 (2016). A generation draws λ points
//! x = m + σ y with y ~ N(0, C), and ranks them. With weights w_i by rank, and ȳ = Σ w_i y_i over the positive ones:
//!
//! ```text
//! m   ← m + σ ȳ
//! p_σ ← (1 − c_σ) p_σ + √(c_σ (2 − c_σ) μ_eff) L⁻¹ ȳ
//! p_c ← (1 − c_c) p_c + √(c_c (2 − c_c) μ_eff) ȳ
//! C   ← (1 − c_1 − c_μ Σ w_i) C + c_1 p_c p_cᵀ + c_μ Σ w_i y_i y_iᵀ
//! σ   ← σ exp(min(1, c_σ / (2 d_σ) · (‖p_σ‖² / n − 1)))
//! ```
//!
//! It departs from the tutorial in taking the Cholesky factor L for C^½, in the squared form of σ's update, and in
//! never stalling p_c. Points are drawn and told one at a time, so that a generation can be spread over the
//! iterations of a swarm. Each coordinate is measured in its variable's span.

use super::{Ellipsoid, Extent};
use crate::numeric::{Score, Stream, cholesky, dot};

/// c_1 and c_μ are this multiple of the tutorial's cautious rates, as a run has few points to spend.
const HASTE: f64 = 2.0;
/// A run has converged when a generation's costs differ by this share of a gain that counts,
const CONVERGED: f64 = 0.15;
/// or its steps leave this range of spans, beyond which rounding rules.
const REACHES: std::ops::Range<f64> = 1e-12..1e12;
/// It cannot be outrun until it has had time to settle.
const SETTLING_GENERATIONS: usize = 8;
/// With more variables, n² numbers in every frame would outweigh the points themselves.
const MOST_DRAWN: usize = 30;

/// The generations without a gain after which a run is given up. Learning C gains nothing for a while.
fn patience(dimensions: usize) -> usize {
    25 + 2 * dimensions
}

/// The tutorial's λ = 4 + 3 ln n, before it is rounded down.
pub(super) fn usual_lambda(dimensions: usize) -> f64 {
    4.0 + 3.0 * (dimensions.max(1) as f64).ln()
}

/// The strategy parameters, under the tutorial's names.
#[derive(Clone, Debug, Default)]
struct Rates {
    /// w_i for each rank: positive for the better half, which pulls, and negative for the rest, which pushes.
    weights: Vec<f64>,
    /// The number of points that the positive weights amount to.
    mu_eff: f64,
    c_sigma: f64,
    d_sigma: f64,
    c_c: f64,
    c_1: f64,
    c_mu: f64,
}

impl Rates {
    /// With `haste` times the tutorial's c_1 and c_μ.
    fn new(dimensions: usize, lambda: usize, haste: f64) -> Self {
        let n = dimensions as f64;
        let raw: Vec<f64> = (1..=lambda)
            .map(|rank| ((lambda + 1) as f64 / 2.0 / rank as f64).ln())
            .collect();
        // Σ |w|^power over the weights of one sign.
        let sum = |sign: f64, power: i32| -> f64 {
            raw.iter().map(|w| (sign * w).max(0.0).powi(power)).sum()
        };
        let mu_eff = sum(1.0, 1).powi(2) / sum(1.0, 2);
        let negative_mu_eff = sum(-1.0, 1).powi(2) / sum(-1.0, 2);
        let c_1 = (haste * 2.0 / ((n + 1.3).powi(2) + mu_eff)).min(0.5);
        let c_mu = (haste * 2.0 * (0.25 + mu_eff - 2.0 + 1.0 / mu_eff)
            / ((n + 2.0).powi(2) + mu_eff))
            .min(0.5 * (1.0 - c_1));
        // The least of the tutorial's three limits on the negative weights. The last keeps C definite.
        let negative_sum = (1.0 + c_1 / c_mu)
            .min(1.0 + 2.0 * negative_mu_eff / (mu_eff + 2.0))
            .min((1.0 - c_1 - c_mu) / (n * c_mu));
        let normalised = |&w: &f64| {
            if w > 0.0 {
                w / sum(1.0, 1)
            } else {
                negative_sum * w / sum(-1.0, 1)
            }
        };
        let c_sigma = (mu_eff + 2.0) / (n + mu_eff + 5.0);
        Self {
            weights: raw.iter().map(normalised).collect(),
            mu_eff,
            c_sigma,
            d_sigma: 1.0 + 2.0 * (((mu_eff - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + c_sigma,
            c_c: (4.0 + mu_eff / n) / (n + 4.0 + 2.0 * mu_eff / n),
            c_1,
            c_mu,
        }
    }

    /// p ← (1 − c) p + √(c (2 − c) μ_eff) `step`
    fn cumulate(&self, path: &mut [f64], c: f64, step: &[f64]) {
        let gain = (c * (2.0 - c) * self.mu_eff).sqrt();
        for (path, along) in path.iter_mut().zip(step) {
            *path = (1.0 - c) * *path + gain * along;
        }
    }
}

/// A point of the present generation.
#[derive(Clone, Debug)]
struct Sample {
    score: Score,
    /// y = (x − m) / σ
    step: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct CmaEs {
    /// m
    pub mean: Vec<f64>,
    /// The best of its points, and the generations since that last gained.
    pub best: Score,
    stalled: usize,
    /// Its generations since it started or was moved.
    age: usize,
    /// How far the last generation's median cost was above its best; infinite if that is not known.
    spread: f64,
    /// What a step of 1 is along each variable.
    spans: Vec<f64>,
    sigma: f64,
    /// The lower triangles of C and of L, where L Lᵀ = C.
    covariance: Vec<f64>,
    factor: Vec<f64>,
    /// The evolution paths p_σ and p_c.
    sigma_path: Vec<f64>,
    covariance_path: Vec<f64>,
    generation: Vec<Sample>,
    rates: Rates,
    /// The λ that it started with, and the factor on its rates.
    least_lambda: usize,
    haste: f64,
}

impl CmaEs {
    /// A run that knows nothing yet: round steps of `sigma` spans, and a `multiple` of the usual λ.
    pub fn new(mean: &[f64], space: &[Extent], sigma: f64, multiple: f64) -> Self {
        let lambda = (multiple * usual_lambda(mean.len())) as usize;
        Self::with_rates(mean, space, sigma, lambda, HASTE)
    }

    /// As `new`, with the tutorial's own rates and generations of `lambda`.
    pub fn as_taught(mean: &[f64], space: &[Extent], sigma: f64, lambda: usize) -> Self {
        Self::with_rates(mean, space, sigma, lambda, 1.0)
    }

    fn with_rates(mean: &[f64], space: &[Extent], sigma: f64, lambda: usize, haste: f64) -> Self {
        let n = mean.len();
        let identity: Vec<f64> = (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect();
        let mut run = Self {
            spans: (space.iter().zip(mean).map(|(extent, &at)| extent.span(at))).collect(),
            sigma,
            factor: identity.clone(),
            covariance: identity,
            rates: Rates::new(n, lambda, haste),
            least_lambda: lambda,
            haste,
            ..Self::default()
        };
        run.move_to(mean, Score::UNDEFINED, 0.0);
        run
    }

    /// Goes on from another place with the C that it has learned, and steps of at least `reach` spans.
    pub fn move_to(&mut self, mean: &[f64], score: Score, reach: f64) {
        self.mean = mean.to_vec();
        self.sigma *= (reach / self.reach()).max(1.0);
        self.best = score;
        self.stalled = 0;
        self.age = 0;
        self.spread = f64::INFINITY;
        self.sigma_path = vec![0.0; mean.len()];
        self.covariance_path = vec![0.0; mean.len()];
        self.generation.clear();
    }

    /// σ √(max C_ii): the usual length of a step along the variable in which it is longest, in spans.
    fn reach(&self) -> f64 {
        let variances = self.covariance.iter().step_by(self.mean.len() + 1);
        self.sigma * variances.copied().fold(0.0, f64::max).sqrt()
    }

    pub fn has_converged(&self, enough: f64) -> bool {
        self.spread <= CONVERGED * enough
            || self.stalled > patience(self.mean.len())
            || self.is_lost_in_rounding()
    }

    pub fn is_lost_in_rounding(&self) -> bool {
        !REACHES.contains(&self.reach())
    }

    /// w_i, best rank first.
    pub fn weights(&self) -> &[f64] {
        &self.rates.weights
    }

    /// What `draw` draws from.
    pub fn ellipsoid(&self) -> Ellipsoid {
        let n = self.mean.len();
        let entry = |at: usize| {
            let axis = at / n;
            let d = at % n;
            if axis <= d {
                self.sigma * self.spans[d] * self.factor[d * n + axis]
            } else {
                0.0
            }
        };
        let kept = if n <= MOST_DRAWN { n * n } else { 0 };
        Ellipsoid {
            mean: self.mean.clone(),
            axes: (0..kept).map(entry).collect(),
        }
    }

    /// Whether it is closing in on something short of `best` by so many of a generation's `spreads`.
    pub fn is_outrun_by(&self, best: Score, enough: f64, spreads: f64) -> bool {
        self.age >= SETTLING_GENERATIONS && best.beats_by(self.best, enough + spreads * self.spread)
    }

    /// x = m + σ L z, with z standard normal.
    pub fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let n = self.mean.len();
        let z: Vec<f64> = (0..n).map(|_| stream.normal()).collect();
        let y = |d: usize| dot(&self.factor[d * n..][..=d], &z[..=d]);
        (0..n)
            .map(|d| self.mean[d] + self.sigma * self.spans[d] * y(d))
            .collect()
    }

    /// Adds a point to the generation. It may have been repaired since it was drawn.
    pub fn note(&mut self, position: impl Iterator<Item = f64>, score: Score) {
        let step = position
            .enumerate()
            .map(|(d, at)| (at - self.mean[d]) / (self.sigma * self.spans[d]))
            .map(|along| if along.is_finite() { along } else { 0.0 })
            .collect();
        self.generation.push(Sample { score, step });
    }

    /// Takes the present generation's size for λ, if it is whole, so that none of its points is thinned out.
    pub fn widen_to_generation(&mut self) {
        let count = self.generation.len();
        if count >= self.least_lambda && count != self.rates.weights.len() {
            self.rates = Rates::new(self.mean.len(), count, self.haste);
        }
    }

    /// Learns from a generation once it is whole, and says whether that gained more than `enough`.
    pub fn learn(&mut self, enough: f64) -> Option<bool> {
        let lambda = self.rates.weights.len();
        let count = self.generation.len();
        if count < lambda {
            return None;
        }
        let mut generation = std::mem::take(&mut self.generation);
        generation.sort_by(|a, b| a.score.order(b.score));
        let first = generation[0].score;
        let has_gained = first.beats_by(self.best, enough) || first.violation < self.best.violation;
        if has_gained {
            self.best = first;
            self.stalled = 0;
        } else {
            self.stalled += 1;
        }
        let median = generation[count / 2].score.feasible_cost();
        self.spread = median.map_or(f64::INFINITY, |cost| cost - first.cost);
        // A generation that has outgrown λ is thinned evenly.
        let steps = (0..lambda)
            .map(|rank| std::mem::take(&mut generation[rank * (count - 1) / (lambda - 1)].step))
            .collect();
        self.update(steps);
        self.age += 1;
        Some(has_gained)
    }

    /// The five equations at the top, for `steps` that are ranked best first.
    fn update(&mut self, mut steps: Vec<Vec<f64>>) {
        let n = self.mean.len();
        let rates = &self.rates;
        let mut mean_step = vec![0.0; n];
        let mut weights = rates.weights.clone();
        for (step, weight) in steps.iter_mut().zip(&mut weights) {
            let length = self.shorten(step);
            if *weight > 0.0 {
                for (sum, along) in mean_step.iter_mut().zip(&*step) {
                    *sum += *weight * along;
                }
            } else {
                // A bad step pushes by its direction alone, or a long one would make C indefinite.
                *weight *= n as f64 / (length * length);
            }
        }
        for (d, along) in mean_step.iter().enumerate() {
            self.mean[d] += self.sigma * self.spans[d] * along;
        }
        let whitened = self.whitened(&mean_step);
        rates.cumulate(&mut self.sigma_path, rates.c_sigma, &whitened);
        rates.cumulate(&mut self.covariance_path, rates.c_c, &mean_step);
        // A path longer than a random walk's means that the steps are too short.
        let excess = dot(&self.sigma_path, &self.sigma_path) / n as f64 - 1.0;
        let growth = 0.5 * rates.c_sigma / rates.d_sigma * excess;
        self.sigma *= growth.min(1.0).exp();
        self.update_covariance(&steps, &weights);
    }

    /// C stays as it is if rounding would make it indefinite.
    fn update_covariance(&mut self, steps: &[Vec<f64>], weights: &[f64]) {
        let n = self.mean.len();
        let Rates { c_1, c_mu, .. } = self.rates;
        let path = &self.covariance_path;
        let kept = 1.0 - c_1 - c_mu * self.rates.weights.iter().sum::<f64>();
        let mut covariance = self.covariance.clone();
        for i in 0..n {
            for j in 0..=i {
                let terms = steps.iter().zip(weights).map(|(y, w)| w * y[i] * y[j]);
                let rank_mu: f64 = terms.sum();
                let entry = &mut covariance[i * n + j];
                *entry = kept * *entry + c_1 * path[i] * path[j] + c_mu * rank_mu;
            }
        }
        let mut factor = covariance.clone();
        if cholesky(&mut factor, n, 0.0) {
            self.covariance = covariance;
            self.factor = factor;
        }
    }

    /// A repaired point may lie far outside the distribution, and counts as if it lay at its edge, ‖L⁻¹y‖ = √n + 2.
    /// Returns the ‖L⁻¹y‖ that is left.
    fn shorten(&self, step: &mut [f64]) -> f64 {
        let z = self.whitened(step);
        let length = dot(&z, &z).sqrt().max(f64::MIN_POSITIVE.sqrt());
        let shortened = length.min((step.len() as f64).sqrt() + 2.0);
        for along in step {
            *along *= shortened / length;
        }
        shortened
    }

    /// L⁻¹ `step`
    fn whitened(&self, step: &[f64]) -> Vec<f64> {
        let n = step.len();
        let mut z = step.to_vec();
        for i in 0..n {
            z[i] = (z[i] - dot(&self.factor[i * n..][..i], &z[..i])) / self.factor[i * n + i];
        }
        z
    }
}
