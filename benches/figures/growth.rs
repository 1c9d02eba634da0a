//! How the time grows with the swarm and with the followers.

use crate::{in_turn, preset, seconds, solved};
use ipso::{Game, Settings, Solver};

fn game(count: usize, leader: &str, follower: impl Fn(usize, &str) -> String) -> Game {
    let total = (1..=count).map(|i| format!("y{i}")).collect::<Vec<_>>().join(" + ");
    let followers: String = (1..=count)
        .map(|i| format!(r#"(variables: {{"y{i}": (0, 13)}}, objective: Maximize("{}")),"#, follower(i, &total)))
        .collect();
    let leader = leader.replace("TOTAL", &total);
    let text = format!(
        r#"(format: 1, name: "", leader: (variables: {{"x": (0, 13)}}, objective: Maximize("{leader}")), followers: [{followers}])"#
    );
    Game::parse(&text).expect("a valid game")
}

fn iteration_seconds(game: &Game, swarm_size: usize) -> f64 {
    const ITERATIONS: usize = 12;
    let mut settings = Settings::default();
    (settings.swarm_size, settings.newcomers, settings.leader_iterations) = (swarm_size, swarm_size / 3, ITERATIONS);
    let mut solver = Solver::new(game, settings, 1).expect("legal settings");
    seconds(|| while solver.step() {}) / ITERATIONS as f64
}

pub fn growth() {
    let example = preset("example2");
    let (small, large) = in_turn(5, |_| iteration_seconds(&example, 30), |_| iteration_seconds(&example, 300));
    println!("  example2, an iteration with M = 300 / M = 30: {:.1}", large / small);

    let households = |count| game(count, "x*(TOTAL)", |i, _| format!("(10 + {i}/50 - x - y{i})*y{i}"));
    let (few, many) = (households(5), households(50));
    let (small, large) = in_turn(5, |_| iteration_seconds(&few, 30), |_| iteration_seconds(&many, 30));
    println!("  independent followers, an iteration with 50 / 5: {:.1}", large / small);
    let whole = |game: &Game, seed| seconds(|| drop(solved(game, Settings::default(), seed)));
    let (small, large) = in_turn(5, |seed| whole(&few, seed), |seed| whole(&many, seed));
    println!("  independent followers, a whole run with 50 / 5: {:.1}", large / small);

    let market = game(100, "x*(12 - x - (TOTAL))", |i, total| format!("y{i}*(12 - x - ({total}))"));
    let outcome = solved(&market, Settings::default(), 1);
    let error = outcome.solutions[0].leader_value / (36.0 / 101.0) - 1.0;
    println!("  a coupled market of 100: {:?} in {:.2} s, off by {error:.0e}", outcome.verdict, outcome.seconds);
}
