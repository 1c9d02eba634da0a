//! Both halves of the verdict, after searches that are good, useless or left unpolished.

use super::{Bounding, Certainty, Judgement, Proof};
use crate::game::{Game, Method, Settings};
use crate::play::Solver;
use crate::solver::path::Search;
use crate::solver::{Executor, Model, SolverOutcome};
use crate::testing::seeded;
use proptest::prelude::*;

/// One particle, for one iteration.
fn useless(game: &Game, method: Method, seed: u64) -> Solver {
    let settings = Settings {
        method,
        swarm_size: 1,
        newcomers: 0,
        leader_iterations: 1,
        ..game.settings()
    };
    let mut solver = Solver::new(game, settings, seed).unwrap();
    while solver.step() {}
    solver
}

fn preset(name: &str) -> Game {
    Game::preset(name).unwrap()
}

fn judged(game: &Game, point: &[f64]) -> Judgement {
    let mut judgement = Judgement::of(game, point, 1000, &mut ()).unwrap();
    judgement.bound_leader(
        &Bounding::by_default(&Model::new(game), &Executor::new(false)),
        &mut (),
    );
    judgement
}

#[test]
fn a_method_without_a_polish_is_called_stuck_and_its_answer_stands() {
    let game = preset("rastrigin");
    let outcome = useless(&game, Method::Paper, 1).bounded_outcome();
    assert_eq!(outcome.checked_value(), outcome.swarm_value);
    assert!(
        outcome.best_known.as_ref().unwrap().leader_value.abs() < 1e-9 && !outcome.found_by_bound
    );
    let account = outcome.account(&game);
    assert_eq!(account.certainty(), Certainty::Stuck);
    assert!(
        account
            .headline()
            .starts_with("Stuck: 0 is possible, the swarm found ")
    );
}

#[test]
fn a_better_point_becomes_the_answer_under_its_own_name() {
    let game = preset("rugged");
    let (mut outcome, mut polish) = useless(&game, Method::Refined, 1).finish();
    let before: SolverOutcome = outcome.clone();
    let own_steps = polish.len();
    let history = Bounding::by_default(&Model::new(&game), &Executor::new(false)).complete(
        &mut outcome,
        &mut polish,
        &mut (),
    );
    assert!(
        before.checked_value().unwrap() < 99.0
            && (outcome.checked_value().unwrap() - 100.0).abs() < 1e-6
    );
    assert_eq!(outcome.account(&game).certainty(), Certainty::Proved);
    assert_eq!(outcome.swarm_value, before.swarm_value);
    assert_eq!(outcome.polished_value, before.checked_value());
    assert!(outcome.miss().unwrap().starts_with("The swarm missed it"));
    assert_eq!(polish[own_steps].search, Search::Bound);
    let bounds: Vec<f64> = history.iter().filter_map(|step| step.bound).collect();
    assert!(bounds.is_sorted_by(|a, b| a + 1e-9 >= *b));
    assert!((bounds.last().unwrap() - outcome.leader_bound.unwrap()).abs() < 1e-9);
}

#[test]
fn a_checked_point_is_proved_stuck_or_left_open() {
    let game = preset("example1");
    assert_eq!(
        judged(&game, &[7.5, 4.0, 5.0]).account(&game).headline(),
        "Equilibrium: proved"
    );
    assert_eq!(
        judged(&game, &[5.0, 4.0, 5.0]).account(&game).headline(),
        "Stuck: 150 is possible, this point gives 100"
    );
    let wrong = judged(&game, &[7.5, 6.0, 5.0]);
    assert!(wrong.leader_proof.is_none() && (150.0..150.2).contains(&wrong.leader_bound.unwrap()));

    let open = Judgement {
        leader_bound: Some(171.234),
        leader_proof: Some(Proof::Searched),
        ..judged(&game, &[7.5, 4.0, 5.0])
    };
    assert_eq!(
        open.account(&game).headline(),
        "Best found; followers proved"
    );
    assert_eq!(
        open.account(&game).gap().unwrap(),
        "up to 171.3 is not ruled out"
    );
}

#[test]
fn every_preset_of_one_or_two_leader_variables_is_proved_after_a_useless_search() {
    for name in [
        "ackley",
        "example1",
        "himmelblau",
        "market",
        "needle",
        "oligopoly",
        "power",
        "rosenbrock",
        "toll",
    ] {
        let outcome = useless(&preset(name), Method::Refined, 2).outcome();
        assert_eq!(outcome.leader_proof, Some(Proof::Proved), "{name}");
    }
}

#[test]
fn example_2_is_proved_and_a_poor_point_of_example_3_beaten() {
    let second = judged(
        &preset("example2"),
        &[7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0],
    );
    assert!(second.leader_proof == Some(Proof::Proved) && second.leader_bound.unwrap() >= 6600.0);
    let third = judged(&preset("example3"), &[0.0; 9]);
    assert!(third.leader_bound.unwrap() >= 9.564445 && third.best_known.is_some());
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_planted_narrow_optimum_is_found_and_proved_after_a_useless_search(
        place in [-4.0..4.0, -4.0..4.0f64],
        narrowness in 2..7,
        has_follower in any::<bool>(),
        seed in 0..100u64,
    ) {
        let [a, b] = place;
        let cost = format!("(x^2 + y^2)/40 - 2*exp(-((x - ({a}))^2 + (y - ({b}))^2)*1e{})", 2 * narrowness);
        let text = if has_follower {
            format!(r#"leader: (variables: {{"x": (-5, 5), "t": (-5, 5)}}, objective: Minimize("{cost}")),
                followers: [(variables: {{"y": (-9, 9)}}, objective: Minimize("(y - t)^2"))]"#)
        } else {
            format!(r#"leader: (variables: {{"x": (-5, 5), "y": (-5, 5)}}, objective: Minimize("{cost}"))"#)
        };
        let game = Game::parse(&format!(r#"(format: 2, name: "", {text})"#)).unwrap();
        let outcome = useless(&game, Method::Refined, seed).outcome();
        let planted = (a * a + b * b) / 40.0 - 2.0;
        prop_assert!(outcome.leader_bound.unwrap() <= planted);
        prop_assert!((outcome.checked_value().unwrap() - planted).abs() < 2e-3);
        prop_assert_eq!(outcome.leader_proof, Some(Proof::Proved));
    }
}
