use super::*;

fn keys(costs: &[f64]) -> Vec<f64> {
    costs.iter().map(|&cost| Score::new(0.0, cost).key()).collect()
}

fn chances(keys: &[f64]) -> Vec<f64> {
    let mut selection = Selection::default();
    selection.measure(keys);
    selection.chances()
}

/// The traces of a swarm on the bowl around (1, 1), under each of `settings` in turn.
fn traces(settings: impl IntoIterator<Item = Settings>) -> Vec<Trace> {
    let mut swarm = Swarm::default();
    swarm.restart(&[Extent::new(-5.0, 5.0); 2], Key::new(1), true);
    let iterate = |settings: Settings| {
        swarm.advance(&settings, settings.w_max);
        swarm.scores = (0..swarm.count())
            .map(|particle| Score::new(0.0, swarm.position(particle).map(|at| (at - 1.0).powi(2)).sum()))
            .collect();
        swarm.rank();
        swarm.remember();
        swarm.challenger().into_iter().for_each(|particle| swarm.promote(particle));
        swarm.select();
        swarm.recall();
        swarm.trace.clone().unwrap()
    };
    settings.into_iter().map(iterate).collect()
}

#[test]
fn inertia_falls_in_a_line_from_w_max_to_w_min() {
    let settings = Settings { w_max: 1.0, w_min: 0.5, ..Settings::default() };
    assert_eq!([0, 100, 200].map(|t| inertia(&settings, t, 200)), [1.0, 0.75, 0.5]);
}

#[test]
fn selection_probabilities_follow_the_papers_formula() {
    // ρ = (1 + 3, 1 + 2, 3 + 2)
    assert_eq!(chances(&keys(&[1.0, 2.0, 4.0])), [4.0 / 12.0, 3.0 / 12.0, 5.0 / 12.0]);
    assert_eq!(chances(&keys(&[7.0; 4])), [0.25; 4]);
}

#[test]
fn sorted_sums_agree_with_the_double_loop() {
    let costs: Vec<f64> = (0..200).map(|k| 1e6 + f64::from(k * k % 37)).collect();
    let rarity: Vec<f64> = costs.iter().map(|a| costs.iter().map(|b| (a - b).abs()).sum()).collect();
    let total: f64 = rarity.iter().sum();
    assert!(chances(&keys(&costs)).iter().zip(rarity).all(|(chance, rho)| (chance - rho / total).abs() < 1e-15));
}

#[test]
fn an_infeasible_particle_counts_as_the_worst_feasible_one() {
    let scores = [Score::new(0.0, 1.0), Score::new(0.0, 2.0), Score::new(1e9, 0.0), Score::UNDEFINED];
    assert_eq!(chances(&scores.map(Score::key)), chances(&keys(&[1.0, 2.0, 2.0, 2.0])));
    assert_eq!(chances(&[Score::UNDEFINED.key(); 2]), [0.5; 2]);
}

#[test]
fn the_roulette_keeps_each_particle_as_often_as_its_probability_says() {
    let (mut selection, mut stream, mut wins) = (Selection::default(), Key::new(1).stream(), [0.0f64; 3]);
    for _ in 0..60_000 {
        selection.choose(&keys(&[1.0, 2.0, 4.0]), 1, &mut stream);
        wins[selection.kept.iter().position(|kept| *kept).unwrap()] += 1.0 / 5000.0;
    }
    assert!(wins.iter().zip([4.0, 3.0, 5.0]).all(|(wins, expected)| (wins - expected).abs() < 0.08), "{wins:?}");
    assert!([1e-9f64, 0.3, 0.5, 0.999].iter().all(|&u| (selection::waiting_time(u) / -u.ln() - 1.0).abs() < 1e-5));
}

#[test]
fn off_line_performance_is_the_mean_of_the_best_so_far() {
    assert_eq!((1..).zip([8.0, 4.0, 3.0, 1.0]).fold(0.0, |mean, (count, best)| off_line(mean, count, best)), 4.0);
}

#[test]
fn a_move_is_the_papers_three_pulls_held_inside_the_bounds() {
    let pulls = Pulls { inertia: 0.5, c1: 2.0, c2: 1.0, best: 5.0, extent: Extent::new(0.0, 10.0) };
    // v = 0.5·2 + 2·0.25·(3 − 1) + 1·0.5·(5 − 1)
    assert_eq!(pulls.step(1.0, 2.0, 3.0, 0.25, 0.5), (5.0, 4.0));
    for trace in &traces([Settings::default(); 6])[1..] {
        for (particle, d) in (0..30).flat_map(|particle| [(particle, 0), (particle, 1)]) {
            let aim = trace.row(&trace.from, particle)[d] + trace.pulls(particle, d).iter().sum::<f64>();
            assert!((aim.clamp(-5.0, 5.0) - trace.position(particle)[d]).abs() < 1e-12);
        }
    }
}

#[test]
fn the_next_iteration_starts_from_the_kept_and_the_recalled() {
    for pair in traces([Settings::default(); 8]).windows(2) {
        let (trace, next) = (&pair[0], &pair[1]);
        assert_eq!((trace.count(), trace.kept.iter().filter(|kept| **kept).count()), (40, 30));
        assert_eq!(trace.recalls[0].position, trace.best);
        for (slot, particle) in trace.slots.iter().map(|&particle| particle as usize).enumerate() {
            let recall = trace.recalls.iter().find(|recall| recall.replaced == particle);
            assert!(trace.kept[particle] && recall.is_none_or(|recall| recall.score.beats(trace.scores[particle])));
            assert_eq!(next.row(&next.from, slot), recall.map_or(trace.position(particle), |recall| &recall.position));
        }
    }
}

#[test]
fn with_no_newcomers_it_is_plain_pso_and_still_converges() {
    let traces = traces([Settings { newcomers: 0, ..Settings::default() }; 60]);
    assert!(traces.iter().all(|trace| trace.recalls.is_empty() && !trace.kept.contains(&false)));
    assert!(traces[59].best_score.unwrap().cost < 1e-10);
}

#[test]
fn the_swarm_can_grow_and_shrink_between_iterations() {
    let traces = traces([(30, 10), (5, 90), (80, 0), (1, 1)].map(|(swarm_size, newcomers)| Settings {
        swarm_size,
        newcomers,
        ..Settings::default()
    }));
    assert_eq!(
        traces.iter().map(|trace| (trace.moved(), trace.count())).collect::<Vec<_>>(),
        [(0, 40), (5, 95), (5, 80), (1, 2)]
    );
    assert!(traces.iter().all(|trace| trace.is_consistent(2)));
}
