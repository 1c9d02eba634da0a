//! Payoffs whose best lies at an unknown order of magnitude, or at none.

use super::{faults_in, solve, test_game};
use ipso::{Game, Outcome, Verdict};

fn maximised(payoff: &str, constraint: &str) -> Outcome {
    let text = format!(
        r#"(format: 2, name: "",
            leader: (variables: {{"x": (0, inf)}}, objective: Maximize("{payoff}"), subject_to: [{constraint}]),
            followers: [(variables: {{"y": (0, 2)}}, objective: Minimize("(y - 1)^2"))])"#
    );
    solve(&Game::parse(&text).unwrap(), 1)
}

#[test]
fn optima_at_tiny_and_huge_magnitudes_are_found() {
    assert_eq!(faults_in("magnitudes", &[1]), [""; 0]);
}

#[test]
fn a_swarm_on_a_flat_payoff_looks_for_the_scale_itself() {
    for name in ["hidden-tiny", "hidden-huge", "hidden-pair"] {
        for seed in 1..=4 {
            let outcome = solve(&test_game(&format!("magnitudes/{name}")), seed);
            let found = outcome.swarm_value.unwrap();
            assert!(
                found > 0.8 * outcome.solutions[0].leader_value,
                "{name}, seed {seed}: {found}"
            );
            assert!(!outcome.found_by_bound, "{name}, seed {seed}");
        }
    }
}

#[test]
fn a_far_limit_or_a_level_payoff_is_not_called_unbounded() {
    for (payoff, constraint, best) in [
        ("log(1 + x)", r#""y*log(1 + x) <= 40""#, 40.0),
        ("min(log(1 + x), 35)", "", 35.0),
        ("y - (1 + x)^-0.25", "", 1.0),
    ] {
        let outcome = maximised(payoff, constraint);
        assert_eq!(
            outcome.verdict,
            Verdict::Equilibrium,
            "{payoff}: {:?}",
            outcome.reason
        );
        let value = outcome.solutions[0].leader_value;
        assert!((value / best - 1.0).abs() < 1e-3, "{payoff}: {value}");
    }
}

#[test]
fn having_no_solution_is_said_with_its_evidence() {
    for (payoff, constraint, words) in [
        ("1e-14*x + y", "", "x runs off to infinity. It gets "),
        ("log(log(2 + x))", "", "x runs off to infinity. It gets "),
        ("-x", r#""y >= 1.5""#, "looks infeasible: none of the "),
        ("-x", r#""y >= 1.5""#, "(the least miss is 0.5)"),
        ("-x", r#""y >= 1.00001""#, "No feasible point was found"),
    ] {
        let reason = maximised(payoff, constraint).reason.unwrap_or_default();
        assert!(reason.contains(words), "{payoff}, {constraint}: {reason}");
    }
}

#[test]
fn a_toll_that_nobody_pays_changes_neither_the_answer_nor_its_proof() {
    let game = test_game("traps/unused-road");
    for seed in 1..=30 {
        let outcome = solve(&game, seed);
        let answer = &outcome.solutions[0];
        assert!((answer.leader_value - 21_500.0).abs() < 1e-6, "{seed}");
        assert!(outcome.leader_bound.unwrap() < 21_522.0, "{seed}");
        assert!(answer.variables.values().all(|it| *it < 1e6), "{seed}");
    }
}
