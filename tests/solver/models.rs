//! Applied models: tariffs, security games, shared limits, and optima too thin for a particle to hit.

use super::{faults_in, solve};
use ipso::{Game, Proof};

#[test]
fn the_applied_models_are_all_right() {
    assert_eq!(faults_in("models", &[1]), [""; 0]);
}

#[test]
fn the_traps_are_all_right() {
    assert_eq!(faults_in("traps", &[1, 2, 3]), [""; 0]);
}

#[test]
fn the_tariff_and_the_guards_reach_their_optima() {
    for (name, best) in [
        ("tariff", 380.439_248_251_748),
        ("guards", 3.842_041_924_379),
    ] {
        let outcome = solve(&Game::preset(name).unwrap(), 1);
        assert_eq!(outcome.proof, Some(Proof::Proved), "{name}");
        let value = outcome.solutions[0].leader_value;
        assert!((value - best).abs() < 1e-7 * best, "{name}: {value}");
    }
}

#[test]
fn hours_that_do_not_interact_each_get_their_monopoly_price() {
    let text = r#"(format: 2, name: "",
        leader: (variables: {"p_t for t in 1..60": (0, 100)}, objective: Maximize("sum(t in 1..60, (p_t - 1)*q_t)")),
        followers: [(variables: {"q_t for t in 1..60": (0, inf)}, objective: Maximize("sum(t in 1..60, (t + 2 - p_t)*q_t - q_t^2/2)"))])"#;
    let outcome = solve(&Game::parse(text).unwrap(), 1);
    for hour in 1..=60 {
        let price = outcome.solutions[0].variables[&format!("p_{hour}")];
        assert!(
            (price - f64::from(hour + 3) / 2.0).abs() < 1e-6,
            "{hour}: {price}"
        );
    }
}

#[test]
fn the_leader_finds_whom_to_leave_out_of_a_shared_limit() {
    let game = Game::parse(include_str!("../games/models/shared-capacity.ron")).unwrap();
    // These swarms end with four followers served. The optimum serves three others.
    for seed in [12_253, 12_259, 12_265] {
        let value = solve(&game, seed).solutions[0].leader_value;
        assert!((value - 0.400_381_692).abs() < 1e-6, "{seed}: {value}");
    }
}
