//! It is the swarm that finds the answer.

use super::{faults_in, solve, solve_with, test_game};
use ipso::{Game, Method, Settings, Solver, Stop};

fn preset(name: &str) -> Game {
    Game::preset(name).unwrap()
}

/// A sum of `term` over six coordinates z, which are x shifted and then mirrored in a slanted plane. Its least is 0.
fn turned(term: &str) -> Game {
    let z = "(x_i - (i - 4)/1.5 - 2*i/91*sum(j in 1..6, j*(x_j - (j - 4)/1.5)))";
    let cost = format!("sum(i in 1..6, {})", term.replace('z', z));
    let leader =
        format!(r#"(variables: {{"x_i for i in 1..6": (-5, 5)}}, objective: Minimize("{cost}"))"#);
    Game::parse(&format!(r#"(format: 2, name: "", leader: {leader})"#)).unwrap()
}

#[test]
fn clones_find_the_optimum_of_turned_landscapes_where_uniform_newcomers_do_not() {
    let mut settings = Settings::default();
    settings.leader_iterations = 1000;
    for term in ["z^2 + 10 - 10*cos(2*pi*z)", "7^i*z^2", "i^2*abs(z)"] {
        let mut successes = |cloning| {
            settings.cloning = cloning;
            (1..=5)
                .filter(|&seed| {
                    solve_with(&turned(term), settings, seed)
                        .swarm_value
                        .unwrap()
                        < 0.05
                })
                .count()
        };
        let cloned = successes(Settings::default().cloning);
        let uniform = successes(0.0);
        assert!(
            cloned >= 4 && uniform <= 1,
            "{term}: {cloned} and {uniform}"
        );
    }
}

#[test]
fn the_swarm_alone_reaches_the_optimum_of_example_2() {
    let reached = (1..=30).filter(|&seed| {
        solve(&preset("example2"), seed).swarm_value.unwrap() >= 6600.0 * (1.0 - 1e-4)
    });
    assert!(reached.count() >= 27);
}

#[test]
fn with_one_particle_and_one_iteration_the_polish_ends_on_a_lesser_hill() {
    let mut settings = Settings::default();
    settings.swarm_size = 1;
    settings.newcomers = 0;
    settings.leader_iterations = 1;
    let highest = (1..=20).filter(|&seed| {
        solve_with(&preset("rugged"), settings, seed)
            .polished_value
            .unwrap()
            > 99.99
    });
    assert!(highest.count() <= 4);
}

#[test]
fn an_easy_game_ends_early() {
    let mut solver = Solver::new(&preset("market"), Settings::default(), 1).unwrap();
    while solver.step() {}
    assert!(solver.stop() == Some(Stop::Stalled) && solver.iteration() < 40);
}

#[test]
fn all_four_of_himmelblaus_optima_are_listed_exactly() {
    for seed in 1..=10 {
        let solutions = solve(&preset("himmelblau"), seed).solutions;
        assert!(
            solutions.len() == 4
                && solutions
                    .iter()
                    .all(|solution| solution.leader_value < 1e-20),
            "seed {seed}"
        );
    }
}

/// The bound would make up for a swarm that has got worse, so this counts what is found without it.
#[test]
fn most_search_games_are_solved_by_the_swarm_and_its_polish() {
    let kinds = [
        "far-well",
        "rastrigin",
        "turned-ackley",
        "turned-pairs",
        "turned-ridge",
        "valley",
    ];
    let names = kinds.map(|kind| [6, 10].map(|size| format!("search/{kind}-{size}")));
    let outcomes: Vec<_> = names
        .as_flattened()
        .iter()
        .map(|name| solve(&test_game(name), 1))
        .collect();
    let count =
        |is_right: fn(&ipso::Outcome) -> bool| outcomes.iter().filter(|it| is_right(it)).count();
    assert_eq!(
        count(|outcome| outcome.solutions[0].leader_value < 1.0001),
        12
    );
    assert!(count(|outcome| outcome.polished_value.unwrap() < 1.0001) >= 9);
    assert!(count(|outcome| outcome.swarm_value.unwrap() < 1.01) >= 4);
}

#[test]
fn the_needles_are_all_right() {
    assert_eq!(faults_in("needles", &[1]), [""; 0]);
}

#[test]
fn the_polish_descends_from_the_trend_to_a_basin_that_the_swarm_had_no_time_for() {
    let game = test_game("search/turned-pairs-6");
    let is_saved = |seed| {
        let outcome = solve(&game, seed);
        outcome.swarm_value.unwrap() > 3.0 && outcome.polished_value.unwrap() < 1.0001
    };
    assert!((1..=6).any(is_saved));
}

#[test]
fn rugged_costs_that_must_add_up_are_solved_to_half_a_percent() {
    assert_eq!(faults_in("dispatch", &[1]), [""; 0]);
}

#[test]
fn on_a_budget_the_swarm_follows_a_narrow_valley_as_far_as_cma_es_does() {
    // Its condition number is 10⁶.
    let valley = turned("1e6^((i - 1)/5)*z^2");
    for method in [Method::Refined, Method::Cmaes] {
        let mut settings = Settings::default().with_method(method);
        settings.leader_budget = 12_000;
        for seed in 1..=3 {
            let mut solver = Solver::new(&valley, settings, seed).unwrap();
            while solver.step() {}
            let value = solver.best_value().unwrap();
            assert!(value < 1e-8, "{method:?} {seed}: {value}");
        }
    }
}
