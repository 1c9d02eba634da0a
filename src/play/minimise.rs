//! Any of the optimisers on a closure, for a function that has no formula.

use crate::game::{GameError, Settings};
use crate::numeric::{Key, Score};
use crate::optimiser::{Extent, Fitness, Restarting, Turn, iterate};

/// The best point that [`minimise`] found. Nothing is proved of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// One coordinate for each pair of bounds.
    pub point: Vec<f64>,
    /// The function's value there.
    pub value: f64,
    /// How often the function was called.
    pub evaluations: usize,
}

/// Scores points by a closure, and keeps the best of all starts.
struct Simulated<F> {
    function: F,
    best: Minimum,
}

impl<F: FnMut(&[f64]) -> f64> Fitness for Simulated<F> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        for (particle, score) in scores.iter_mut().enumerate() {
            let point: Vec<f64> = positions
                .iter()
                .skip(particle)
                .step_by(count)
                .copied()
                .collect();
            let value = (self.function)(&point);
            *score = Score::new(0.0, value);
            self.best.evaluations += 1;
            if value.is_finite() && value < self.best.value {
                self.best.point = point;
                self.best.value = value;
            }
        }
    }
}

/// Minimises `function` within `bounds`, by the optimiser of `settings.method` and with no polish. It runs for
/// `leader_iterations`, or within `leader_budget` evaluations if that is set. Return NaN for a point that is infeasible.
///
/// Fails if a setting or a bound is out of range, or no point had a finite value.
///
/// ```
/// use ipso::{Method, Settings, minimise};
///
/// let settings = Settings::default().with_method(Method::Cmaes);
/// let bowl = |x: &[f64]| (x[0] - 1.0).powi(2) + (x[1] + 2.0).powi(2);
/// let found = minimise(bowl, &[(-5.0, 5.0); 2], settings, 1)?;
/// assert!(found.value < 1e-9 && (found.point[1] + 2.0).abs() < 1e-4);
/// # Ok::<(), ipso::GameError>(())
/// ```
pub fn minimise(
    function: impl FnMut(&[f64]) -> f64,
    bounds: &[(f64, f64)],
    settings: Settings,
    seed: u64,
) -> Result<Minimum, GameError> {
    settings
        .validate()
        .map_err(|error| GameError::new(error.to_string()))?;
    let profile = settings.method.profile();
    if bounds.is_empty() || bounds.len() > profile.most_variables {
        let most = profile.most_variables;
        return Err(GameError::new(format!(
            "This method takes from 1 to {most} variables."
        )));
    }
    let is_range =
        |&(low, high): &(f64, f64)| low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY;
    if let Some((low, high)) = bounds.iter().find(|it| !is_range(it)) {
        return Err(GameError::new(format!(
            "No number lies from {low} to {high}."
        )));
    }
    let space: Vec<Extent> = bounds
        .iter()
        .map(|&(low, high)| Extent::new(low, high))
        .collect();
    let mut optimiser = (profile.start)(&space, Key::new(seed));
    let best = Minimum {
        point: Vec::new(),
        value: f64::INFINITY,
        evaluations: 0,
    };
    let mut fitness = Simulated { function, best };
    let limit = settings.leader_limit();
    for index in 0..limit {
        let is_restarting = profile.restarting != Restarting::Never
            && optimiser.signs(0.0).has_converged == Some(true);
        let next = optimiser
            .next_count(is_restarting)
            .unwrap_or(settings.leader_count());
        if index > 0 && (1..fitness.best.evaluations + next).contains(&settings.leader_budget) {
            break;
        }
        if is_restarting {
            optimiser.restart();
        }
        let turn = Turn {
            settings: &settings,
            index,
            limit,
            is_watched: false,
        };
        iterate(&mut *optimiser, turn, &mut fitness);
    }
    let best = Some(fitness.best).filter(|best| best.value.is_finite());
    best.ok_or_else(|| {
        GameError::new("The function had no finite value at any point that was tried.")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Method;

    #[test]
    fn every_method_finds_a_bowl_within_its_budget_and_its_bounds() {
        for method in Method::ALL {
            let settings = Settings {
                leader_budget: 4000,
                ..Settings::default().with_method(method)
            };
            let bowl = |x: &[f64]| {
                assert!(x.iter().all(|at| at.abs() <= 5.0));
                if x[0] < 0.0 {
                    f64::NAN
                } else {
                    (x[0] - 1.0).powi(2) + x[1].powi(2)
                }
            };
            let found = minimise(bowl, &[(-5.0, 5.0); 2], settings, 1).unwrap();
            assert!(
                found.value < 1e-3 && found.evaluations <= 4000,
                "{method:?}: {found:?}"
            );
        }
    }

    #[test]
    fn bad_bounds_and_a_function_with_no_value_are_errors() {
        for bounds in [&[][..], &[(1.0, 0.0)], &[(f64::NAN, 1.0)]] {
            assert!(minimise(|x| x[0], bounds, Settings::default(), 1).is_err());
        }
        assert!(minimise(|_| f64::NAN, &[(0.0, 1.0)], Settings::default(), 1).is_err());
    }
}
