//! It is the swarm that finds the answer.

use super::{solve, solve_with};
use ipso::{Game, Settings, Solver, Stop};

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
        let (cloned, uniform) = (successes(Settings::default().cloning), successes(0.0));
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
    (
        settings.swarm_size,
        settings.newcomers,
        settings.leader_iterations,
    ) = (1, 0, 1);
    let highest = (1..=20).filter(|&seed| {
        solve_with(&preset("rugged"), settings, seed).solutions[0].leader_value > 99.99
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
