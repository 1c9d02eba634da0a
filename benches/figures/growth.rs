//! How the time grows with the swarm, with the followers and with the size of one follower.

use crate::{in_turn, preset, seconds, solved};
use ipso::{Game, Settings, Solver, Verdict};

fn households(count: usize) -> Game {
    let text = format!(
        r#"(format: 2, name: "", constants: {{"n": {count}}},
            leader: (variables: {{"x": (0, 13)}}, objective: Maximize("x*sum(i in 1..n, y_i)")),
            followers: [(for: "i in 1..n", variables: {{"y_i": (0, 13)}}, objective: Maximize("(10 + i/50 - x - y_i)*y_i"))])"#
    );
    Game::parse(&text).expect("a valid game")
}

fn iteration_seconds(game: &Game, swarm_size: usize) -> f64 {
    const ITERATIONS: usize = 12;
    let mut settings = Settings::default();
    settings.swarm_size = swarm_size;
    settings.newcomers = swarm_size / 3;
    settings.leader_iterations = ITERATIONS;
    let mut solver = Solver::new(game, settings, 1).expect("legal settings");
    seconds(|| while solver.step() {}) / ITERATIONS as f64
}

pub fn growth() {
    let example = preset("example2");
    let (small, large) = in_turn(
        5,
        |_| iteration_seconds(&example, 30),
        |_| iteration_seconds(&example, 300),
    );
    println!(
        "  example2, an iteration with M = 300 / M = 30: {:.1}",
        large / small
    );

    let few = households(5);
    let many = households(50);
    let (small, large) = in_turn(
        5,
        |_| iteration_seconds(&few, 30),
        |_| iteration_seconds(&many, 30),
    );
    println!(
        "  independent followers, an iteration with 50 / 5: {:.1}",
        large / small
    );
    let whole = |game: &Game, seed| seconds(|| drop(solved(game, Settings::default(), seed)));
    let (small, large) = in_turn(5, |seed| whole(&few, seed), |seed| whole(&many, seed));
    println!(
        "  independent followers, a whole run with 50 / 5: {:.1}",
        large / small
    );
}

/// Games of one form at two sizes: a name, the file, and the two values of its constant `n`.
const SIZED: [(&str, &str, [f64; 2]); 4] = [
    (
        "unequal firms",
        include_str!("games/firms.ron"),
        [25.0, 250.0],
    ),
    (
        "the oligopoly",
        include_str!("../../presets/oligopoly.ron"),
        [100.0, 1000.0],
    ),
    (
        "a follower's variables",
        include_str!("games/periods.ron"),
        [50.0, 500.0],
    ),
    (
        "a follower's constraints",
        include_str!("games/polygon.ron"),
        [100.0, 1000.0],
    ),
];

/// Whole runs, the check included.
pub fn large_games() {
    for (name, text, sizes) in SIZED {
        let [small, large] = sizes.map(|n| {
            Game::parse(text)
                .and_then(|game| game.with_constant("n", n))
                .expect("a valid game")
        });
        let whole = |game: &Game, seed| {
            seconds(|| {
                assert_eq!(
                    solved(game, Settings::default(), seed).verdict,
                    Verdict::Equilibrium
                )
            })
        };
        let (small, large) = in_turn(3, |seed| whole(&small, seed), |seed| whole(&large, seed));
        println!(
            "  {name}, {} and {}: {small:.2} s and {large:.2} s, ratio {:.0}",
            sizes[0],
            sizes[1],
            large / small
        );
    }
}
