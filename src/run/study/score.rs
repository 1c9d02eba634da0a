//! The score of one setting: how often its swarm gets there alone, and how soon, over the same seeds as any other.

use super::batch::{Batch, Depth, Trial};
use super::statistics::quantile;
use super::summary::{Finish, Target};
use super::{Study, StudyError};
use crate::run::{Recipe, Wake};
use serde::{Deserialize, Serialize};

/// 5%, shared between the tests of how near and how soon.
pub(super) const LEVEL: f64 = 0.025;

/// How each seed did, in the order of the seeds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scorecard(pub Vec<Finish>);

/// A difference between two settings that is beyond noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Difference {
    pub is_better: bool,
    /// Whether it is in how near the swarm ends, or only in how soon it gets there.
    pub is_in_nearness: bool,
    pub p: f64,
}

impl Scorecard {
    /// Enough for one setting that wins on all but two to be called better, and few enough to follow a slider.
    pub const SEEDS: usize = 12;

    /// Starts the seeds of `recipe`'s settings. They count from 1, whichever is on screen.
    pub fn start(
        recipe: &Recipe,
        target: Option<Target>,
        wake: &Wake,
    ) -> Result<Batch, StudyError> {
        let first = Recipe::new(recipe.game.clone(), recipe.settings, 1);
        let study = Study {
            depth: Depth::Swarm(target),
            ..Study::new(first, Vec::new(), Self::SEEDS)?
        };
        Ok(Batch::start(study, wake))
    }

    pub fn of(trials: &[&Trial], target: Target) -> Self {
        Self(trials.iter().map(|trial| target.finish(trial)).collect())
    }

    /// The evaluations of those that got there, from the fewest.
    fn arrivals(&self, target: Target) -> Vec<f64> {
        let arrivals = self.0.iter().filter_map(|&finish| target.arrival(finish));
        let mut arrivals: Vec<f64> = arrivals.map(|count| count as f64).collect();
        arrivals.sort_by(f64::total_cmp);
        arrivals
    }

    pub fn successes(&self, target: Target) -> usize {
        self.arrivals(target).len()
    }

    /// The median of the evaluations, over those that got there.
    pub fn evaluations(&self, target: Target) -> Option<f64> {
        let arrivals = self.arrivals(target);
        (!arrivals.is_empty()).then(|| quantile(&arrivals, 0.5))
    }

    /// The seed that came in the middle, by how near it ended.
    pub fn middle(&self, target: Target) -> Option<Finish> {
        let mut finishes = self.0.clone();
        finishes.sort_by(|a, b| target.standing(*a)[0].total_cmp(&target.standing(*b)[0]));
        finishes.get(finishes.len() / 2).copied()
    }

    /// More is better: how often, then how soon, then how near.
    pub fn merit(&self, target: Target) -> [f64; 3] {
        let shortfall = self
            .middle(target)
            .map_or(f64::MAX, |it| target.standing(it)[0]);
        [
            self.successes(target) as f64,
            -self.evaluations(target).unwrap_or(0.0),
            -shortfall,
        ]
    }

    /// How it differs from `other`, by Wilcoxon's signed-rank test of the seeds in pairs.
    pub fn against(&self, other: &Self, target: Target) -> Option<Difference> {
        let [near, soon] = target.test(other.0.iter().copied().zip(self.0.iter().copied()));
        // How near it ends comes first: sooner is no gain if it ends farther off.
        let is_in_nearness = near.0 < LEVEL;
        let (p, is_better) = if is_in_nearness { near } else { soon };
        (p < LEVEL).then_some(Difference {
            is_better,
            is_in_nearness,
            p,
        })
    }
}

/// For each of so many `iterations`, the lower and upper quartile of the `trials`' off-line performance. A swarm that
/// has stopped keeps its best.
pub(crate) fn off_line_band(trials: &[&Trial], iterations: usize) -> Vec<Option<[f64; 2]>> {
    let curve = |trial: &&Trial| {
        let mut gains = trial.gains.iter().peekable();
        let mut best = None;
        let mut sum = 0.0;
        let mut count = 0.0;
        let mean_at = |iteration| {
            best = gains
                .next_if(|gain| gain.iteration == iteration)
                .map(|gain| gain.best)
                .or(best);
            sum += best?;
            count += 1.0;
            Some(sum / count)
        };
        (1..=iterations).map(mean_at).collect()
    };
    let curves: Vec<Vec<Option<f64>>> = trials.iter().map(curve).collect();
    let quartiles = |index: usize| {
        let mut means: Vec<f64> = curves.iter().filter_map(|curve| curve[index]).collect();
        means.sort_by(f64::total_cmp);
        (means.len() > 1).then(|| [0.25, 0.75].map(|fraction| quantile(&means, fraction)))
    };
    (0..iterations).map(quartiles).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Method, Settings};
    use crate::run::{Run, Yardstick};
    use crate::solver::Executor;
    use crate::testing::recipe;

    fn trials(base: &Recipe, seeds: std::ops::Range<u64>) -> Vec<Trial> {
        let run = |seed| {
            Trial::run(
                &Recipe {
                    seed,
                    ..base.clone()
                },
                Depth::Swarm(None),
                &Executor::new(false),
            )
            .unwrap()
        };
        seeds.map(run).collect()
    }

    fn target_of(game: &str) -> Target {
        let exact = recipe(game, Settings::default());
        let outcome = exact.solve(&Executor::new(false), drop).unwrap();
        Target::of_yardstick(Yardstick::of(&exact.game.game, None, Some(&outcome)).unwrap())
    }

    #[test]
    fn equal_settings_on_other_seeds_are_called_different_no_more_often_than_the_level() {
        // A small swarm gets there about half the time, so both tests have something to go wrong on.
        let settings = Settings {
            swarm_size: 12,
            ..Settings::usual(Method::Swarms)
        };
        let target = target_of("rastrigin");
        let trials = trials(
            &recipe("rastrigin", settings),
            1..1 + 80 * Scorecard::SEEDS as u64,
        );
        let card = |trials: &[Trial]| Scorecard::of(&Vec::from_iter(trials), target);
        let cards: Vec<_> = trials.chunks(Scorecard::SEEDS).map(card).collect();
        let successes: usize = cards.iter().map(|card| card.successes(target)).sum();
        assert!((100..860).contains(&successes), "{successes}");
        let pairs: Vec<_> = (0..cards.len())
            .flat_map(|a| (0..a).map(move |b| (a, b)))
            .collect();
        let differs = |(a, b): &&(usize, usize)| cards[*a].against(&cards[*b], target).is_some();
        let false_alarms = pairs.iter().filter(differs).count();
        println!("{false_alarms} of {}", pairs.len());
        assert!(
            false_alarms as f64 <= 2.0 * LEVEL * pairs.len() as f64,
            "{false_alarms}"
        );
    }

    #[test]
    fn a_swarm_that_never_settles_is_called_worse() {
        let usual = Settings::usual(Method::Swarms);
        let wild = Settings {
            w_max: 1.2,
            w_min: 1.0,
            c1: 4.0,
            ..usual
        };
        let target = target_of("himmelblau");
        let [usual, wild] = [usual, wild].map(|settings| {
            Scorecard::of(
                &Vec::from_iter(&trials(&recipe("himmelblau", settings), 1..13)),
                target,
            )
        });
        assert!(usual.against(&wild, target).is_some_and(|it| it.is_better));
        assert!(wild.against(&usual, target).is_some_and(|it| !it.is_better));
        assert!(usual.merit(target) > wild.merit(target));
    }

    #[test]
    fn the_band_of_one_seed_twice_is_its_own_off_line_curve() {
        let base = recipe("example1", Settings::default());
        let run = Run::record(base.clone(), &Executor::new(false)).unwrap();
        let trial = &trials(&base, base.seed..base.seed + 1)[0];
        for (band, progress) in off_line_band(&[trial, trial], run.iterations())
            .iter()
            .zip(&run.curve)
        {
            assert!((band.unwrap()[1] - progress.off_line.unwrap()).abs() < 1e-9);
        }
    }
}
