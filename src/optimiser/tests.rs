use super::genetic::{crossed, mutated};
use super::*;
use crate::numeric::{Key, Score, median};
use std::f64::consts::TAU;

const RIVALS: [Method; 2] = [Method::Genetic, Method::Differential];

struct Function<F>(F);

impl<F: Fn(&[f64]) -> f64> Fitness for Function<F> {
    fn evaluate(&mut self, positions: &mut [f64], scores: &mut [Score]) {
        let count = scores.len();
        for (index, score) in scores.iter_mut().enumerate() {
            let at: Vec<f64> = positions
                .iter()
                .skip(index)
                .step_by(count)
                .copied()
                .collect();
            *score = Score::new(0.0, self.0(&at));
        }
    }
}

/// One iteration on `cost`, as the first of a hundred.
pub(super) fn watch(
    optimiser: &mut dyn Optimiser,
    settings: &Settings,
    cost: impl Fn(&[f64]) -> f64,
) -> Trace {
    let turn = Turn {
        settings,
        index: 0,
        limit: 100,
        is_watched: true,
    };
    iterate(optimiser, turn, &mut Function(cost)).trace.unwrap()
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn rastrigin(x: &[f64]) -> f64 {
    x.iter()
        .map(|x| 10.0 + x * x - 10.0 * (TAU * x).cos())
        .sum()
}

fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2)
        .map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2))
        .sum()
}

/// The median over 31 seeds of the generations until the cost in [−5, 5]ⁿ is below `goal`, or else 1000.
fn generations(method: Method, function: fn(&[f64]) -> f64, variables: usize, goal: f64) -> f64 {
    let settings = Settings {
        method,
        ..Settings::default()
    };
    let until_there = |seed: u64| {
        let space = vec![Extent::new(-5.0, 5.0); variables];
        let mut population = (method.profile().start)(&space, Key::new(seed));
        let is_there = |_: &u32| {
            watch(&mut *population, &settings, function)
                .best_score
                .unwrap()
                .cost
                < goal
        };
        f64::from((1..1000).find(is_there).unwrap_or(1000))
    };
    median((0..31).map(until_there)).unwrap()
}

#[test]
fn differential_evolution_is_as_quick_as_scipys() {
    // Medians over 201 seeds of scipy.optimize.differential_evolution(strategy="rand1bin", mutation=0.5,
    // recombination=0.9, updating="deferred"), from 30 uniform members.
    for (function, variables, scipy) in [
        (sphere as fn(&[f64]) -> f64, 5, 77.0),
        (rastrigin, 2, 60.0),
        (rosenbrock, 2, 44.0),
    ] {
        let ours = generations(Method::Differential, function, variables, 1e-6);
        assert!((ours / scipy - 1.0).abs() < 0.15, "{ours} against {scipy}");
    }
}

#[test]
fn the_genetic_algorithm_gets_through_rastrigins_hills() {
    // The nearest lesser minimum costs about 1.
    assert!(generations(Method::Genetic, rastrigin, 5, 0.1) < 200.0);
}

#[test]
fn crossover_and_mutation_follow_debs_distributions() {
    // Far from the bounds, the spread is (2u)^(1/(η+1)) up to u = ½, and (2 − 2u)^(−1/(η+1)) beyond.
    let wide = Extent::new(-1e9, 1e9);
    for (u, spread) in [(0.0625, 0.5), (0.5, 1.0), (0.9375, 2.0)] {
        let [low, high] = crossed([5.0, 3.0], &wide, 2.0, u);
        assert!(
            (low - 4.0 + spread).abs() < 1e-9 && (high - 4.0 - spread).abs() < 1e-9,
            "{u}"
        );
    }
    // The extreme draws reach the bounds exactly, and the middle one stays put.
    let unit = Extent::new(0.0, 1.0);
    for (u, expected) in [(0.0, 0.0), (0.5, 0.3), (1.0, 1.0)] {
        assert!((mutated(0.3, &unit, 2.0, u) - expected).abs() < 1e-12);
    }
    assert!((mutated(1.0, &unit, 2.0, 0.0625) - 0.5).abs() < 1e-12);
    assert!(
        crossed([0.2, 0.6], &unit, 2.0, 1.0)
            .iter()
            .zip([0.0, 1.0])
            .all(|(gene, end)| (gene - end).abs() < 1e-12)
    );
}

#[test]
fn any_size_keeps_its_bounds_its_best_and_a_consistent_trace() {
    let space = [
        Extent::new(1.0, 2.0),
        Extent::new(3.0, 3.0),
        Extent::new(0.0, f64::INFINITY),
    ];
    for method in RIVALS {
        let mut population = (method.profile().start)(&space, Key::new(1));
        let mut least = f64::INFINITY;
        for swarm_size in [1, 1, 2, 2, 3, 3, 12, 12, 12, 5, 5, 1] {
            let settings = Settings {
                method,
                swarm_size,
                ..Settings::default()
            };
            let trace = watch(&mut *population, &settings, sphere);
            assert!(trace.is_consistent(3) && trace.count() == swarm_size);
            assert!(
                trace
                    .positions
                    .iter()
                    .zip(space.iter().cycle())
                    .all(|(at, extent)| extent.clamp(*at) == *at)
            );
            assert_eq!(
                trace.recalls.len(),
                trace.kept.iter().filter(|is_kept| !**is_kept).count()
            );

            least = trace
                .scores
                .iter()
                .map(|score| score.cost)
                .fold(least, f64::min);
            let kept = trace
                .scores
                .iter()
                .zip(&trace.kept)
                .filter(|(_, is_kept)| **is_kept)
                .map(|(score, _)| *score);
            let mut members = kept.chain(trace.recalls.iter().map(|recall| recall.score));
            assert!(
                population.best().1.cost == least && members.any(|score| score.cost == least),
                "{method:?}"
            );
        }
    }
}

#[test]
fn every_method_asks_for_as_many_points_as_it_says_and_stores_its_trace_whole() {
    for method in Method::ALL {
        let settings = Settings {
            method,
            ..Settings::default()
        };
        let mut optimiser = (method.profile().start)(&[Extent::new(-5.0, 5.0); 3], Key::new(1));
        for _ in 0..3 {
            let trace = watch(&mut *optimiser, &settings, sphere);
            let own = optimiser.next_count(false);
            assert_eq!(trace.count(), own.unwrap_or(settings.leader_count()));
            assert_eq!(trace.is_bred(), method.is_rival());
            let json = serde_json::to_string(&trace).unwrap();
            assert_eq!(
                json.contains(r#""is_bred":true,"inertia":0.0"#),
                method.is_rival()
            );
            assert_eq!(serde_json::from_str::<Trace>(&json).unwrap(), trace);
            let packed = rmp_serde::to_vec_named(&trace).unwrap();
            assert_eq!(rmp_serde::from_slice::<Trace>(&packed).unwrap(), trace);
        }
    }
}

#[test]
fn cma_es_learns_a_turned_and_narrow_valley() {
    // Its condition number is 10⁶. Round steps would need millions of points.
    let valley = |x: &[f64]| {
        (x[0] + x[1] + x[2]).powi(2) + 1e6 * ((x[0] - x[1]).powi(2) + (x[1] - x[2]).powi(2))
    };
    let mut run = cma_es::CmaEs::new(&[3.0, 2.0, 4.0], &[Extent::new(-5.0, 5.0); 3], 0.2, 1.0);
    let mut stream = Key::new(1).stream();
    for _ in 0..1500 {
        let point = run.draw(&mut stream);
        let score = Score::new(0.0, valley(&point));
        run.note(point.into_iter(), score);
        run.learn(0.0);
    }
    assert!(run.best.cost < 1e-10, "{:?}", run.best);
}

/// A bowl with a condition number of 10⁶, mirrored in a slanted plane.
fn valley(x: &[f64]) -> f64 {
    let n = x.len() as f64;
    let shift = 2.0 * x.iter().sum::<f64>() / n;
    let term = |(i, x): (usize, &f64)| 1e6f64.powf(i as f64 / (n - 1.0)) * (x - shift).powi(2);
    x.iter().enumerate().map(term).sum()
}

#[test]
fn cma_es_is_as_quick_as_pycma() {
    // Medians over 31 seeds of the evaluations that pycma 4.6.0 needs to get below 1e-8, from a uniform start with
    // sigma0 = 2 and bounds = [-5, 5], doubling popsize at each restart.
    for (function, variables, pycma) in [
        (sphere as fn(&[f64]) -> f64, 5, 728.0),
        (rosenbrock, 5, 1792.0),
        (valley, 10, 4340.0),
    ] {
        let settings = Settings::usual(Method::Cmaes);
        let until_there = |seed: u64| {
            let space = vec![Extent::new(-5.0, 5.0); variables];
            let mut search = (Method::Cmaes.profile().start)(&space, Key::new(seed));
            let mut spent = 0;
            while search
                .best()
                .1
                .feasible_cost()
                .is_none_or(|cost| cost >= 1e-8)
                && spent < 50_000
            {
                if search.signs(0.0).has_converged == Some(true) {
                    search.restart();
                }
                spent += watch(&mut *search, &settings, function).count();
            }
            spent as f64
        };
        let ours = median((0..31).map(until_there)).unwrap();
        assert!((ours / pycma - 1.0).abs() < 0.15, "{ours} against {pycma}");
    }
}

#[test]
fn cma_es_doubles_its_generation_at_each_restart() {
    let settings = Settings::usual(Method::Cmaes);
    let mut search = (Method::Cmaes.profile().start)(&[Extent::new(-5.0, 5.0); 10], Key::new(1));
    for lambda in [10, 20, 40] {
        let trace = watch(&mut *search, &settings, sphere);
        assert!(trace.count() == lambda && trace.is_consistent(10));
        assert_eq!(search.next_count(true), Some(2 * lambda));
        search.restart();
    }
}

#[test]
fn a_step_on_a_ring_is_its_three_pulls_cut_to_the_speed_limit() {
    for method in [Method::Refined, Method::Paper, Method::Pso] {
        let settings = Settings {
            neighbours: 1,
            speed_limit: 0.05,
            ..Settings::usual(method)
        };
        let mut swarm = (method.profile().start)(&[Extent::new(-5.0, 5.0); 2], Key::new(1));
        watch(&mut *swarm, &settings, sphere);
        let trace = watch(&mut *swarm, &settings, sphere);
        assert!(trace.is_consistent(2) && trace.moved() == 30);
        for particle in 0..30 {
            let from = trace.row(&trace.from, particle)[0];
            let pulls: f64 = trace.pulls(particle, 0).iter().sum();
            let expected = (from + pulls.clamp(-0.5, 0.5)).clamp(-5.0, 5.0);
            assert!((trace.position(particle)[0] - expected).abs() < 1e-12);
        }
        let following_gbest = (0..30).filter(|&it| trace.followed(it) == trace.pulled_to);
        assert!(following_gbest.count() < 15);
    }
}

#[test]
fn a_method_brings_its_usual_values_and_keeps_those_that_were_moved() {
    let moved = Settings {
        c1: 1.0,
        ..Settings::default()
    };
    let textbook = moved.with_method(Method::Pso);
    assert_eq!(
        [textbook.w_max, textbook.w_min, textbook.c1, textbook.c2],
        [0.729, 0.729, 1.0, 1.494]
    );
    assert_eq!(textbook.with_method(Method::Refined), moved);
}
