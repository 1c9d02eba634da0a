use super::clones::Mutation;
use super::particles::Particles;
use super::selection::Selection;
use super::swarm::{Coordinate, Weights, inertia, moved};
use super::*;
use crate::numeric::{Key, Score};
use crate::optimiser::tests::watch;
use crate::optimiser::{Extent, Optimiser, Settings, Trace, off_line};

fn keys(costs: &[f64]) -> Vec<f64> {
    costs
        .iter()
        .map(|&cost| Score::new(0.0, cost).key())
        .collect()
}

fn chances(keys: &[f64]) -> Vec<f64> {
    let mut selection = Selection::default();
    selection.measure(keys);
    selection.chances()
}

/// The traces of a swarm on the bowl around (1, 1), under each of `settings` in turn.
fn traces(settings: impl IntoIterator<Item = Settings>) -> Vec<Trace> {
    let mut swarm = Swarm::new(&[Extent::new(-5.0, 5.0); 2], Key::new(1));
    let bowl = |at: &[f64]| at.iter().map(|at| (at - 1.0).powi(2)).sum();
    let iterate = |settings: Settings| watch(&mut swarm, &settings, bowl);
    settings.into_iter().map(iterate).collect()
}

#[test]
fn inertia_falls_in_a_line_from_w_max_to_w_min() {
    let settings = Settings {
        w_max: 1.0,
        w_min: 0.5,
        ..Settings::default()
    };
    assert_eq!(
        [0, 100, 200].map(|t| inertia(&settings, t, 200)),
        [1.0, 0.75, 0.5]
    );
}

#[test]
fn selection_probabilities_follow_the_papers_formula() {
    // ρ = (1 + 3, 1 + 2, 3 + 2)
    assert_eq!(
        chances(&keys(&[1.0, 2.0, 4.0])),
        [4.0 / 12.0, 3.0 / 12.0, 5.0 / 12.0]
    );
    assert_eq!(chances(&keys(&[7.0; 4])), [0.25; 4]);
}

#[test]
fn sorted_sums_agree_with_the_double_loop() {
    let costs: Vec<f64> = (0..200).map(|k| 1e6 + f64::from(k * k % 37)).collect();
    let rarity: Vec<f64> = costs
        .iter()
        .map(|a| costs.iter().map(|b| (a - b).abs()).sum())
        .collect();
    let total: f64 = rarity.iter().sum();
    assert!(
        chances(&keys(&costs))
            .iter()
            .zip(rarity)
            .all(|(chance, rho)| (chance - rho / total).abs() < 1e-15)
    );
}

#[test]
fn an_infeasible_particle_counts_as_the_worst_feasible_one() {
    let scores = [
        Score::new(0.0, 1.0),
        Score::new(0.0, 2.0),
        Score::new(1e9, 0.0),
        Score::UNDEFINED,
    ];
    assert_eq!(
        chances(&scores.map(Score::key)),
        chances(&keys(&[1.0, 2.0, 2.0, 2.0]))
    );
    assert_eq!(chances(&[Score::UNDEFINED.key(); 2]), [0.5; 2]);
}

#[test]
fn the_roulette_keeps_each_particle_as_often_as_its_probability_says() {
    let mut selection = Selection::default();
    let mut stream = Key::new(1).stream();
    let mut wins = [0.0f64; 3];
    for _ in 0..60_000 {
        selection.choose(&keys(&[1.0, 2.0, 4.0]), 1, &mut stream);
        wins[selection.kept.iter().position(|kept| *kept).unwrap()] += 1.0 / 5000.0;
    }
    assert!(
        wins.iter()
            .zip([4.0, 3.0, 5.0])
            .all(|(wins, expected)| (wins - expected).abs() < 0.08),
        "{wins:?}"
    );
}

#[test]
fn off_line_performance_is_the_mean_of_the_best_so_far() {
    assert_eq!(
        (1..)
            .zip([8.0, 4.0, 3.0, 1.0])
            .fold(0.0, |mean, (count, best)| off_line(mean, count, best)),
        4.0
    );
}

#[test]
fn a_move_is_the_papers_three_pulls_held_inside_the_bounds() {
    // v = 0.5·2 + 2·0.25·(3 − 1) + 1·0.5·(5 − 1)
    let weights = Weights {
        w: 0.5,
        c1: 2.0,
        c2: 1.0,
    };
    let at = Coordinate {
        x: 1.0,
        v: 2.0,
        pbest: 3.0,
        r1: 0.25,
        r2: 0.5,
    };
    assert_eq!(moved(weights, at, 5.0, &Extent::new(0.0, 10.0)), 5.0);
    for trace in &traces([Settings::default(); 6])[1..] {
        for (particle, d) in (0..30).flat_map(|particle| [(particle, 0), (particle, 1)]) {
            let aim =
                trace.row(&trace.from, particle)[d] + trace.pulls(particle, d).iter().sum::<f64>();
            assert!((aim.clamp(-5.0, 5.0) - trace.position(particle)[d]).abs() < 1e-12);
        }
    }
}

#[test]
fn the_next_iteration_starts_from_the_kept_and_the_recalled() {
    for pair in traces([Settings::default(); 8]).windows(2) {
        let trace = &pair[0];
        let next = &pair[1];
        assert_eq!(
            (
                trace.count(),
                trace.kept.iter().filter(|kept| **kept).count()
            ),
            (40, 30)
        );
        assert_eq!(trace.recalls[0].position, trace.best);
        for (slot, particle) in trace
            .slots
            .iter()
            .map(|&particle| particle as usize)
            .enumerate()
        {
            let recall = trace
                .recalls
                .iter()
                .find(|recall| recall.replaced == particle);
            assert!(
                trace.kept[particle]
                    && recall.is_none_or(|recall| recall.score.beats(trace.scores[particle]))
            );
            assert_eq!(
                next.row(&next.from, slot),
                recall.map_or(trace.position(particle), |recall| &recall.position)
            );
        }
    }
}

#[test]
fn with_no_newcomers_it_is_plain_pso_and_still_converges() {
    let traces = traces(
        [Settings {
            newcomers: 0,
            ..Settings::default()
        }; 60],
    );
    assert!(
        traces
            .iter()
            .all(|trace| trace.recalls.is_empty() && !trace.kept.contains(&false))
    );
    assert!(traces[59].best_score.unwrap().cost < 1e-10);
}

#[test]
fn the_swarm_can_grow_and_shrink_between_iterations() {
    let traces = traces(
        [(30, 10), (5, 90), (80, 0), (1, 1)].map(|(swarm_size, newcomers)| Settings {
            swarm_size,
            newcomers,
            ..Settings::default()
        }),
    );
    assert_eq!(
        traces
            .iter()
            .map(|trace| (trace.moved(), trace.count()))
            .collect::<Vec<_>>(),
        [(0, 40), (5, 95), (5, 80), (1, 2)]
    );
    assert!(traces.iter().all(|trace| trace.is_consistent(2)));
}

mod kernels_agree_with_their_plain_forms {
    use super::*;

    /// Odd sizes, and both sides of each threshold.
    const COUNTS: [usize; 7] = [2, 7, 40, 41, 64, 65, 201];

    fn uniforms(count: usize, seed: u64) -> Vec<f64> {
        let mut stream = Key::new(seed).stream();
        (0..count).map(|_| stream.uniform()).collect()
    }

    fn particles(count: usize) -> Particles {
        let [positions, velocities, own_bests] = [1, 2, 3].map(|seed| uniforms(2 * count, seed));
        let [keys, own_keys] = [4, 5].map(|seed| uniforms(count, seed));
        let size = count - 1;
        let scores = vec![Score::UNDEFINED; count];
        Particles {
            dimensions: 2,
            size,
            count,
            moving: 2 * size / 3,
            positions,
            velocities,
            own_bests,
            scores,
            keys,
            own_keys,
        }
    }

    #[test]
    fn the_move() {
        for count in COUNTS {
            let mut fast = particles(count);
            let mut plain = fast.clone();
            let weights = Weights {
                w: 0.7,
                c1: 2.0,
                c2: 2.0,
            };
            let step = |at| moved(weights, at, 0.4, &Extent::new(0.0, 1.0));
            let mut draws = vec![0.0; 2 * fast.moving];
            kernels::move_along(&mut fast, 1, &mut Key::new(1).stream(), &mut draws, step);
            for (i, at) in (count..count + plain.moving).enumerate() {
                let x = plain.positions[at];
                plain.positions[at] = step(Coordinate {
                    x,
                    v: plain.velocities[at],
                    pbest: plain.own_bests[at],
                    r1: draws[i],
                    r2: draws[plain.moving + i],
                });
                plain.velocities[at] = plain.positions[at] - x;
            }
            assert_eq!(
                (fast.positions, fast.velocities),
                (plain.positions, plain.velocities)
            );
        }
        assert_eq!(
            [-1.0, 0.5, 2.0].map(|value| kernels::clamp(value, 0.0, 1.0)),
            [0.0, 0.5, 1.0]
        );
    }

    #[test]
    fn the_uniform_draw() {
        let before = particles(3001);
        let mut drawn = before.clone();
        let space = [Extent::new(2.0, 4.0), Extent::new(-9.0, -5.0)];
        kernels::draw_uniformly(
            &mut drawn,
            &space,
            &mut Key::new(1).stream(),
            &mut [0.0; 6002],
        );
        for (d, extent) in space.iter().enumerate() {
            let (old, new) = drawn.positions[d * 3001..][..3001].split_at(drawn.moving);
            assert_eq!(old, &before.positions[d * 3001..][..drawn.moving]);
            let below = |fraction| {
                new.iter().filter(|&&at| at < extent.at(fraction)).count() as f64 / new.len() as f64
            };
            assert!(
                [0.25, 0.5, 0.75]
                    .iter()
                    .all(|&fraction| (below(fraction) - fraction).abs() < 0.05)
            );
            assert_eq!([below(0.0), below(1.0)], [0.0, 1.0]);
        }
    }

    #[test]
    fn the_keys() {
        let scores: Vec<Score> = uniforms(41, 1)
            .iter()
            .map(|u| Score::new((u - 0.5).max(0.0), 1.0 / u))
            .collect();
        let mut keys = [0.0; 41];
        crate::optimiser::fitness::keys_of(&scores, &mut keys);
        assert!(
            scores
                .iter()
                .zip(keys)
                .all(|(score, key)| score.key() == key)
        );
    }

    #[test]
    fn the_own_bests() {
        for count in COUNTS {
            let mut fast = particles(count);
            let mut plain = fast.clone();
            kernels::keep_own_bests(&mut fast, &mut vec![0.0; count]);
            for i in 0..plain.size {
                if i >= plain.moving || plain.keys[i] < plain.own_keys[i] {
                    plain.own_keys[i] = plain.keys[i];
                    [i, count + i]
                        .into_iter()
                        .for_each(|at| plain.own_bests[at] = plain.positions[at]);
                }
            }
            assert_eq!(
                (fast.own_bests, fast.own_keys),
                (plain.own_bests, plain.own_keys)
            );
        }
    }

    #[test]
    fn the_sums_of_differences() {
        for count in COUNTS {
            let values = uniforms(count, 1);
            let mut sums = vec![0.0; count];
            kernels::sums_of_differences(&values, &mut sums, &mut Vec::new());
            let plain = values
                .iter()
                .map(|a| values.iter().map(|b| (a - b).abs()).sum::<f64>());
            assert!(
                plain
                    .zip(sums)
                    .all(|(plain, fast)| (plain - fast).abs() < 1e-12)
            );
        }
    }

    #[test]
    fn the_waiting_times() {
        let draws = [1e-9f64, 0.3, 0.5, 0.999];
        let mut times = draws;
        kernels::waiting_times(&mut times, &[2.0; 4]);
        assert!(
            draws
                .iter()
                .zip(times)
                .all(|(draw, time)| (time / (-draw.ln() / 2.0) - 1.0).abs() < 1e-5)
        );
    }

    #[test]
    fn the_least_and_their_slots() {
        for count in COUNTS {
            let values = uniforms(count, 1);
            let size = (3 * count / 4).max(1);
            let mut kept = vec![true; count];
            kernels::mark_least(&values, size, &mut kept, &mut Vec::new());
            let rank = |value: &f64| values.iter().filter(|other| *other < value).count();
            assert_eq!(
                kept,
                values
                    .iter()
                    .map(|value| rank(value) < size)
                    .collect::<Vec<_>>()
            );

            let mut pairs = Vec::new();
            kernels::pair_vacancies(&kept, size, &mut pairs);
            let vacant = (0..size).filter(|&i| !kept[i]);
            let newcomers = (size..count).filter(|&i| kept[i]);
            assert_eq!(pairs, vacant.zip(newcomers).collect::<Vec<_>>());
        }
    }
}

#[test]
fn the_first_velocities_are_random_and_newcomers_start_at_rest() {
    let traces = traces([Settings::default(); 2]);
    let speeds = traces[0].slots.iter().enumerate().map(|(slot, &particle)| {
        (
            particle,
            traces[1].row(&traces[1].flight.as_ref().unwrap().velocities, slot)[0].abs(),
        )
    });
    assert!(
        speeds
            .into_iter()
            .all(|(particle, speed)| (speed > 0.0) == (particle < 30) && speed <= 5.0)
    );
}

#[test]
fn a_clone_differs_from_its_parent_as_its_mutation_says() {
    let traces = traces([Settings::default(); 12]);
    for (trace, clone) in traces
        .iter()
        .flat_map(|trace| trace.clones.iter().map(move |clone| (trace, clone)))
    {
        let changed = clone
            .parent
            .iter()
            .zip(trace.position(clone.particle))
            .filter(|(a, b)| a != b)
            .count();
        assert!(
            clone.particle >= 30
                && (clone.mutation == Mutation::Learned || clone.parent == trace.pulled_to)
        );
        match clone.mutation {
            Mutation::OneVariable => assert_eq!(changed, 1),
            Mutation::TwoVariables | Mutation::Learned => assert_eq!(changed, 2),
            _ => assert!(changed <= 2),
        }
    }
}

#[test]
fn blends_tell_many_basins_from_one() {
    let sees_several = |cost: fn(&[f64]) -> f64| {
        let mut swarm = Swarm::new(&[Extent::new(-5.0, 5.0); 2], Key::new(1));
        for _ in 0..15 {
            watch(&mut swarm, &Settings::default(), cost);
        }
        swarm.signs(0.0).has_several_basins
    };
    assert!(sees_several(|at| (3.0 * at[0]).cos() + at[1] * at[1]));
    assert!(!sees_several(|at| at[0].abs()
        + (at[0] - at[1]).exp()
        + at[1] * at[1]));
}
