//! Orders of play and several leaders, against the textbook's answers.

use super::{Solver, TurnKind, judge};
use crate::game::{Game, Method, Order, Settings};
use crate::solver::{Executor, Outcome, Proof, Verdict};

fn solved(game: &Game, settings: Settings) -> Outcome {
    let mut solver = Solver::new(game, settings, 1).unwrap();
    while solver.step() {}
    solver.outcome()
}

fn preset(name: &str) -> Game {
    Game::preset(name).unwrap()
}

fn two_leaders(first: &str, second: &str) -> Game {
    Game::parse(&format!(
        r#"(format: 3, name: "", leaders: [
            (variables: {{"a": (0, 10)}}, objective: Minimize("{first}")),
            (variables: {{"b": (0, 10)}}, objective: Minimize("{second}"))],
            followers: [(variables: {{"y": (0, 10)}}, objective: Minimize("(y - a)^2"))])"#
    ))
    .unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * b.abs().max(1.0);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?}, not {expected:?}"
    );
}

#[test]
fn the_duopoly_has_the_textbooks_three_outcomes_and_the_leader_keeps_its_field() {
    for (order, outputs, payoffs, regret) in [
        (Order::Sequential, [45.0, 22.5], [1012.5, 506.25], 0.0),
        (Order::Simultaneous, [30.0, 30.0], [900.0, 900.0], 0.0),
        (Order::Cooperative, [22.5, 22.5], [1012.5, 1012.5], 126.5625),
    ] {
        let game = preset("duopoly").with_order(order).unwrap();
        let outcome = solved(&game, game.settings());
        let first = &outcome.solutions[0];
        assert_near(&first.point(), &outputs);
        assert_near(&[first.leader_value, first.follower_values[0]], &payoffs);
        assert_near(&[first.leader_regrets[0], first.regrets[0]], &[regret; 2]);
        assert_eq!(first.leader_values, [first.leader_value]);
        assert_eq!((outcome.order, outcome.proof), (order, Some(Proof::Proved)));
        assert_eq!(Game::parse(&game.spec().to_text()).unwrap().order(), order);
    }
}

#[test]
fn with_no_leader_its_value_is_zero_and_it_has_no_proof() {
    let game = preset("cournot").with_constant("n", 4.0).unwrap();
    let outcome = solved(&game, game.settings());
    let first = &outcome.solutions[0];
    assert_near(&first.point(), &[18.0; 4]);
    assert!(first.leader_value == 0.0 && first.leader_values.is_empty());
    assert_eq!((outcome.solutions.len(), outcome.leader_proof), (1, None));
}

#[test]
fn two_makers_reach_their_equilibrium_and_every_leader_is_proved() {
    let outcome = solved(&preset("makers"), Settings::default());
    let first = &outcome.solutions[0];
    assert_near(&first.point(), &[43.75, 43.75, 71.875, 71.875]);
    assert_near(&first.leader_values, &[569.53125; 2]);
    assert_eq!(outcome.leader_proof, Some(Proof::Proved));
}

#[test]
fn replies_that_spiral_outwards_are_still_settled() {
    let game = two_leaders("(y - 15 + 2*b)^2", "(b - 1.5*y + 2.5)^2");
    let outcome = solved(&game, game.settings());
    assert_near(&outcome.solutions[0].point(), &[5.0; 3]);
}

#[test]
fn a_local_equilibrium_is_left_for_a_well_that_only_the_bound_finds() {
    let needle = "(a - b)^2/100 - exp(-((a - 8.7654321)/1e-5)^2)";
    let game = two_leaders(needle, "(b - 2)^2");
    let mut solver = Solver::new(&game, game.settings(), 1).unwrap();
    let turns = std::iter::from_fn(|| solver.advance()).flat_map(|iteration| iteration.turns);
    let kinds: Vec<TurnKind> = turns.map(|turn| turn.kind).collect();
    let outcome = solver.outcome();
    assert!(kinds.contains(&TurnKind::Bound));
    // Its swarm misses the well in every turn, so the leader must stay where the bound has put it.
    assert_near(&outcome.solutions[0].point(), &[8.7654321, 2.0, 8.7654321]);
}

#[test]
fn a_cycle_is_shown_and_nothing_is_claimed() {
    let outcome = solved(&preset("chase"), Settings::default());
    assert!(outcome.verdict == Verdict::NoneFound && outcome.solutions.is_empty());
    let corner = |moves: &Vec<f64>| moves.iter().map(|at| at.round() as u8).collect::<Vec<_>>();
    let mut corners: Vec<_> = outcome.cycle.iter().map(corner).collect();
    corners.sort();
    assert_eq!(corners, [[0, 0], [0, 1], [1, 0], [1, 1]]);
    assert!(outcome.reason.unwrap().contains("neither"));
}

#[test]
fn the_check_names_a_leader_who_would_move() {
    let game = preset("makers");
    let judged = |point: &[f64]| judge(&game, point, 3000, &Executor::new(false), &mut ()).unwrap();
    let right = judged(&[43.75, 43.75, 71.875, 71.875]);
    assert_eq!(right.leader_proof, Some(Proof::Proved));
    let wrong = judged(&[43.75, 30.0, 71.875, 65.0]);
    assert_eq!(wrong.verdict, Verdict::NotEquilibrium);
    assert!(wrong.reason.unwrap().starts_with("Maker 1 gains 3.78"));
}

#[test]
fn paper_says_that_it_does_not_play_several_leaders() {
    let settings = Settings {
        method: Method::Paper,
        ..Settings::default()
    };
    let refusal = Solver::new(&preset("makers"), settings, 1).unwrap_err();
    assert!(refusal.to_string().contains("several leaders"));
}

#[test]
fn a_corner_where_the_payoffs_are_undefined_does_not_hide_a_contests_equilibrium() {
    let text = r#"(format: 3, name: "", followers: [(for: "i in 1..3", variables: {"e_i": (0, inf)},
        objective: Maximize("100*e_i/(e_1 + e_2 + e_3) - e_i"))])"#;
    let outcome = solved(&Game::parse(text).unwrap(), Settings::default());
    assert_eq!(outcome.verdict, Verdict::Equilibrium);
    assert_near(&outcome.solutions[0].point(), &[200.0 / 9.0; 3]);
}
