//! The trend: the bowl that best fits points that were drawn uniformly. Under many small hills, its bottom is near the best of them.
//!
//! It is a quadratic response surface by least squares, XᵀX β = Xᵀf. The Bayesian information criterion,
//! N ln(residual) + k ln N for N samples and k terms, decides whether it has products of two variables.

use crate::numeric::{cholesky, cholesky_solve, dot};
use crate::optimiser::Extent;

/// With more variables the trend has no products of two, which no run has the samples to fit.
const MOST_CROSSED: usize = 12;
/// With more still, it would cost more than the evaluations that it saves.
const MOST_VARIABLES: usize = 100;
/// A fit needs this many samples for each of its terms.
const SAMPLES_PER_TERM: usize = 2;

/// A least-squares quadratic in coordinates that run from −1 to 1 across the variables that can move, kept as its normal equations.
/// Its terms are 1, each coordinate, each square, and then each product of two.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trend {
    dimensions: usize,
    terms: usize,
    samples: usize,
    products: Vec<f64>,
    moments: Vec<f64>,
    squares: f64,
    /// Costs are measured from the first, so that a large common offset does not cancel.
    origin: f64,
}

impl Trend {
    pub fn new(space: &[Extent]) -> Self {
        let dimensions = space.iter().filter(|extent| extent.width() > 0.0).count();
        let crosses = if dimensions <= MOST_CROSSED {
            dimensions * dimensions.saturating_sub(1) / 2
        } else {
            0
        };
        let terms = 1 + 2 * dimensions + crosses;
        Self {
            dimensions,
            terms,
            products: vec![0.0; terms * terms],
            moments: vec![0.0; terms],
            ..Self::default()
        }
    }

    /// Whether uniform draws from `space` can show one.
    pub fn suits(space: &[Extent]) -> bool {
        space.len() <= MOST_VARIABLES && !space.iter().any(Extent::is_vast)
    }

    pub fn terms(&self) -> usize {
        self.terms
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.dimensions).flat_map(|i| (0..i).map(move |j| (i, j)))
    }

    pub fn add(&mut self, space: &[Extent], position: impl Iterator<Item = f64>, cost: f64) {
        let free = position
            .zip(space)
            .filter(|(_, extent)| extent.width() > 0.0);
        let at: Vec<f64> = free
            .map(|(at, extent)| 2.0 * (at - extent.from) / extent.width() - 1.0)
            .collect();
        if self.samples == 0 {
            self.origin = cost;
        }
        let squares = at.iter().map(|a| a * a);
        let crosses = self.pairs().map(|(i, j)| at[i] * at[j]);
        let terms: Vec<f64> = [1.0]
            .into_iter()
            .chain(at.iter().copied())
            .chain(squares)
            .chain(crosses)
            .take(self.terms)
            .collect();
        let cost = cost - self.origin;
        for (i, (row, term)) in self
            .products
            .chunks_exact_mut(self.terms)
            .zip(&terms)
            .enumerate()
        {
            row.iter_mut()
                .zip(&terms[..=i])
                .for_each(|(sum, other)| *sum += term * other);
            self.moments[i] += term * cost;
        }
        self.squares += cost * cost;
        self.samples += 1;
    }

    /// The coefficients of the first `terms`, and the fit's Bayesian information criterion: the lower, the better.
    fn fit(&self, terms: usize) -> Option<(Vec<f64>, f64)> {
        let mut factor: Vec<f64> = self
            .products
            .chunks_exact(self.terms)
            .take(terms)
            .flat_map(|row| &row[..terms])
            .copied()
            .collect();
        let mut coefficients = self.moments[..terms].to_vec();
        let samples = self.samples as f64;
        (self.samples >= SAMPLES_PER_TERM * terms && cholesky(&mut factor, terms, 0.0))
            .then(|| cholesky_solve(&factor, &mut coefficients))?;
        let residual = (self.squares - dot(&coefficients, &self.moments[..terms]))
            .max(f64::EPSILON * self.squares);
        Some((
            coefficients,
            samples * residual.ln() + terms as f64 * samples.ln(),
        ))
    }

    /// The bowl's lowest point, if it is a bowl.
    pub fn bottom(&self, space: &[Extent]) -> Option<Vec<f64>> {
        let n = self.dimensions;
        let (coefficients, _) = [1 + 2 * n, self.terms]
            .into_iter()
            .filter_map(|terms| self.fit(terms))
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut hessian = vec![0.0; n * n];
        (0..n).for_each(|d| hessian[d * (n + 1)] = 2.0 * coefficients[1 + n + d]);
        self.pairs()
            .zip(&coefficients[1 + 2 * n..])
            .for_each(|((i, j), cross)| hessian[i * n + j] = *cross);
        let mut bottom: Vec<f64> = coefficients[1..=n].iter().map(|slope| -slope).collect();
        cholesky(&mut hessian, n, 0.0).then(|| cholesky_solve(&hessian, &mut bottom))?;
        let mut bottom = bottom.into_iter();
        let place = |extent: &Extent| {
            if extent.width() > 0.0 {
                Some(extent.at(0.5 + 0.5 * bottom.next()?))
            } else {
                Some(extent.from)
            }
        };
        space.iter().map(place).collect()
    }
}
