//! Many followers who share a sum.

use super::solve;
use ipso::{Game, Verdict};

/// The leader's payoff when it picks x, and each of 150 followers its q_i.
fn payoff(leader: &str, follower: &str) -> f64 {
    let game = Game::parse(&format!(
        r#"(format: 2, name: "", constants: {{"n": 150}}, leader: (variables: {{"x": (1, 100)}}, objective: Maximize("{leader}")),
            followers: [(for: "i in 1..n", variables: {{"q_i": (1e-4, 100)}}, objective: Maximize("{follower}"))])"#
    ));
    let outcome = solve(&game.unwrap(), 1);
    assert_eq!(outcome.verdict, Verdict::Equilibrium);
    outcome.solutions[0].leader_value
}

#[test]
fn a_cournot_market_gives_its_closed_form() {
    let found = payoff(
        "x*(90 - x - sum(j in 1..n, q_j))",
        "q_i*(90 - x - sum(j in 1..n, q_j))",
    );
    assert!(
        (found / (45.0 * 45.0 / 151.0) - 1.0).abs() < 1e-7,
        "{found}"
    );
}

#[test]
fn a_contest_whose_sum_is_of_powers_and_leaves_out_each_player_gives_its_closed_form() {
    // Efforts add up to x·r·(n − 1)/n.
    let found = payoff(
        "sum(j in 1..n, q_j) - x^2/100",
        "x*sqrt(q_i)/(sqrt(q_i) + sum(j in 1..n if j != i, sqrt(q_j))) - q_i",
    );
    assert!(
        (found / (25.0 * (0.5f64 * 149.0 / 150.0).powi(2)) - 1.0).abs() < 1e-7,
        "{found}"
    );
}
