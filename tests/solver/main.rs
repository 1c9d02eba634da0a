//! Right answers, through the library's public interface.

mod integers;
mod markets;
mod models;
mod scales;
mod search;
mod units;

use ipso::{Game, Method, Outcome, Settings, Solver, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::path::PathBuf;

fn solve_with(game: &Game, settings: Settings, seed: u64) -> Outcome {
    let mut solver = Solver::new(game, settings, seed).unwrap();
    while solver.step() {}
    solver.outcome()
}

fn solve(game: &Game, seed: u64) -> Outcome {
    solve_with(game, game.settings(), seed)
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

fn games_folder() -> PathBuf {
    PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/games"))
}

fn test_game(name: &str) -> Game {
    Game::open(games_folder().join(name).with_extension("ron")).unwrap()
}

/// What is wrong with `outcome`, by the rules of an `expected.json` entry.
fn fault(outcome: &Outcome, expected: &Value) -> Option<String> {
    if expected.get("leader_value") == Some(&Value::Null) {
        return (outcome.verdict == Verdict::Equilibrium).then(|| "a false equilibrium".into());
    }
    let Some(solution) = outcome
        .solutions
        .first()
        .filter(|_| outcome.verdict == Verdict::Equilibrium)
    else {
        return outcome.reason.clone();
    };
    let is_near = |found: f64, right: f64| {
        (found - right).abs()
            <= expected["within"].as_f64().unwrap_or(1e-4)
                * right.abs().max(expected["unit"].as_f64().unwrap_or(1.0))
    };
    let best = expected["leader_value"].as_f64();
    let mut variables = expected["variables"].as_object().into_iter().flatten();
    let is_right = best.is_none_or(|best| is_near(solution.leader_value, best))
        && variables.all(|(name, at)| is_near(solution.variables[name], at.as_f64().unwrap()));
    let mut efficient = expected["efficient"].as_object().into_iter().flatten();
    let is_efficient = efficient
        .all(|(name, value)| (solution.variables[name] - value.as_f64().unwrap()).abs() < 1e-3);
    (!is_right || !is_efficient)
        .then(|| format!("{} at {:?}", solution.leader_value, solution.variables))
}

fn faults_in(folder: &str, seeds: &[u64]) -> Vec<String> {
    let listing = std::fs::read(games_folder().join(folder).join("expected.json")).unwrap();
    let listing: serde_json::Map<String, Value> = serde_json::from_slice(&listing).unwrap();
    assert!(!listing.is_empty());
    let runs = listing
        .iter()
        .flat_map(|(name, expected)| seeds.iter().map(move |&seed| (name, expected, seed)));
    let judged = |(name, expected, seed)| {
        Some(format!(
            "{name}, seed {seed}: {}",
            fault(
                &solve(&test_game(&format!("{folder}/{name}")), seed),
                expected
            )?
        ))
    };
    runs.filter_map(judged).collect()
}

#[test]
fn the_small_cases_are_all_right() {
    assert_eq!(faults_in("cases", &[1, 2]), [""; 0]);
}

#[test]
fn the_blackboard_games_and_others_that_jump_are_all_right() {
    assert_eq!(faults_in("blackboard", &[1, 2, 3]), [""; 0]);
    assert_eq!(faults_in("jumps", &[1]), [""; 0]);
}

#[test]
fn a_best_reply_beside_a_pole_stays_beside_it() {
    for objective in [r#"Maximize("atan(1/y)")"#, r#"Minimize("y + exp(-1/y)")"#] {
        let text = format!(
            r#"(format: 1, name: "", leader: (variables: {{"x": (0, 1)}}, objective: Maximize("x")),
                followers: [(variables: {{"y": (0, 1)}}, objective: {objective})])"#
        );
        let outcome = solve(&Game::parse(&text).unwrap(), 1);
        assert_eq!(outcome.verdict, Verdict::Equilibrium, "{objective}");
        let y = outcome.solutions[0].variables["y"];
        assert!(0.0 < y && y < 1e-6, "{y}");
    }
}

#[test]
fn games_with_no_leader_or_several_are_all_right() {
    assert_eq!(faults_in("timing", &[1, 2, 3]), [""; 0]);
}

#[test]
fn the_hard_cases_are_all_right() {
    assert_eq!(faults_in("hard", &[1, 2]), [""; 0]);
}

#[test]
fn the_presets_reach_their_closed_form_answers() {
    for (name, best) in [
        ("example1", 150.0),
        ("example2", 6600.0),
        ("example3", 9.564_445_335_8),
        ("market", 12.0),
        ("toll", 60.5),
        ("power", 37.125),
        ("rugged", 100.0),
    ] {
        for seed in 1..=3 {
            let outcome = solve(&Game::preset(name).unwrap(), seed);
            assert!(
                outcome.verdict == Verdict::Equilibrium
                    && (outcome.solutions[0].leader_value - best).abs() < 1e-9,
                "{outcome:?}"
            );
        }
    }
}

#[test]
fn example_2_gives_its_one_efficient_point_and_sets_its_ties_aside() {
    let outcome = solve(&Game::preset("example2").unwrap(), 1);
    let [efficient] = &outcome.solutions[..] else {
        panic!("{outcome:?}")
    };
    assert_eq!(
        efficient.variables.values().copied().collect::<Vec<_>>(),
        [7.0, 3.0, 12.0, 18.0, 0.0, 10.0, 30.0, 0.0]
    );
    assert_eq!(
        (
            efficient.followers_total,
            efficient.followers_gap,
            efficient.welfare
        ),
        (-54.0, 4.0, 6546.0)
    );
    assert!(outcome.set_aside.len() > 2);
    for tie in &outcome.set_aside {
        let t = tie.variables["y11"];
        assert!(
            (tie.leader_value - 6600.0).abs() < 1e-7
                && (tie.followers_total + 54.0 + 2.0 * t + 2.0 * t * t).abs() < 1e-3
        );
    }
}

#[test]
fn example_3_gives_all_twelve_points() {
    for seed in 1..=5 {
        let solutions = solve(&Game::preset("example3").unwrap(), seed).solutions;
        let rounded = |solution: &ipso::Solution| {
            solution
                .variables
                .values()
                .map(|value| value.round() as i32)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (
                solutions.len(),
                solutions
                    .iter()
                    .map(rounded)
                    .collect::<std::collections::HashSet<_>>()
                    .len()
            ),
            (12, 12)
        );
    }
}

#[test]
fn a_game_with_no_solution_says_which_kind_it_is() {
    for (name, words) in [
        ("cases/none-undefined", "looks undefined"),
        ("cases/none-infeasible", "looks infeasible"),
        ("cases/none-chase", "no pure equilibrium"),
        ("hard/none-no-move", "Follower 1 has no feasible move"),
        ("hard/none-leader-unbounded", "as x runs off to infinity"),
        ("hard/none-pole", "looks unbounded"),
        ("hard/none-follower-unbounded", "Follower 1 is unbounded"),
        ("hard/none-follower-pole", "Follower 1 is unbounded"),
    ] {
        let outcome = solve(&test_game(name), 1);
        assert!(
            outcome.verdict == Verdict::NoneFound && outcome.solutions.is_empty(),
            "{name}"
        );
        assert!(
            outcome.reason.as_ref().unwrap().contains(words),
            "{name}: {:?}",
            outcome.reason
        );
    }
}

#[test]
fn the_paper_method_is_not_called_right_when_it_is_wrong() {
    let mut settings = Settings::default();
    settings.method = Method::Paper;
    settings.leader_iterations = 15;
    for name in ["example1", "example2", "example3"] {
        let outcome = solve_with(&Game::preset(name).unwrap(), settings, 1);
        let solution = &outcome.solutions[0];
        assert!(outcome.verdict == Verdict::NotEquilibrium && outcome.reason.is_some());
        assert!(solution.violation > 1e-6 || solution.deviation.as_ref().unwrap().gain > 1e-6);
    }
}

/// The leader's profit at output `q` in a Cournot market where dear firms stay out.
fn market_profit(demand: f64, sorted_costs: &[f64], q: f64) -> f64 {
    let price_with = |active: usize| {
        (demand - q + sorted_costs[..active].iter().sum::<f64>()) / (active + 1) as f64
    };
    let active = (1..=sorted_costs.len())
        .rev()
        .find(|&active| price_with(active) >= sorted_costs[active - 1]);
    q * (price_with(active.unwrap_or(0)) - 1.0)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_markets_with_unequal_costs_are_solved(demand in 10.0..40.0, mut costs in prop::collection::vec(0.5..12.0, 1..8), unit in -6..=6) {
        costs.sort_by(f64::total_cmp);
        let price = format!("{demand} - Q{}", (0..costs.len()).map(|i| format!(" - q{i}")).collect::<String>());
        let firm = |(i, cost): (usize, &f64)| format!(r#"(variables: {{"q{i}": (0, inf)}}, objective: Maximize("1e{unit}*q{i}*({price} - {cost})")),"#);
        let firms: String = costs.iter().enumerate().map(firm).collect();
        let text = format!(r#"(format: 1, name: "", leader: (variables: {{"Q": (0, inf)}}, objective: Maximize("Q*({price} - 1)")), followers: [{firms}])"#);
        let best = (0..=200_000).map(|step| market_profit(demand, &costs, demand * f64::from(step) / 2e5)).fold(0.0, f64::max);
        let outcome = solve(&Game::parse(&text).unwrap(), 1);
        let solution = &outcome.solutions[0];
        assert_eq!(outcome.verdict, Verdict::Equilibrium);
        assert!((solution.leader_value - market_profit(demand, &costs, solution.variables["Q"])).abs() < 1e-8 * best);
        assert!(solution.leader_value > best * (1.0 - 1e-9));
    }
}

#[test]
fn no_game_depends_on_its_threads() {
    let pools = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    });
    let mut settings = Settings::default();
    settings.leader_iterations = 6;
    for entry in ["cases", "hard"]
        .iter()
        .flat_map(|folder| games_folder().join(folder).read_dir().unwrap())
    {
        let path = entry.unwrap().path();
        if path.ends_with("expected.json") {
            continue;
        }
        let [one, three] = pools.each_ref().map(|pool| {
            let mut outcome = pool.install(|| solve_with(&Game::open(&path).unwrap(), settings, 1));
            outcome.seconds = 0.0;
            outcome
        });
        assert_eq!(one, three);
    }
}

#[test]
fn jumps_on_edges_and_penalties_are_all_right() {
    assert_eq!(faults_in("edges", &[1, 2]), [""; 0]);
}

#[test]
fn the_textbook_games_are_all_right() {
    assert_eq!(faults_in("textbook", &[1]), [""; 0]);
}

#[test]
fn equal_firms_in_a_cartel_are_paid_alike() {
    let cournot = Game::preset("cournot")
        .unwrap()
        .with_constant("n", 20.0)
        .unwrap();
    let outcome = solve(&cournot.with_order(ipso::Order::Cooperative).unwrap(), 1);
    let answer = &outcome.solutions[0];
    assert!(
        answer.followers_gap < 1e-6 * answer.welfare,
        "{:?}",
        answer.follower_values
    );
}

#[test]
fn where_there_is_no_equilibrium_the_reason_says_what_the_replies_did() {
    let reason = |range: &str, first: &str, second: &str| {
        let text = format!(
            r#"(format: 4, name: "", players: [(variables: {{"a": {range}}}, objective: Maximize("{first}")),
                (variables: {{"b": {range}}}, objective: Maximize("{second}"))])"#
        );
        solve(&Game::parse(&text).unwrap(), 1).reason.unwrap()
    };
    assert!(reason("(0, 1)", "(a - b)^2", "-(a - b)^2").contains("go round"));
    assert!(
        reason(
            "(0, 9)",
            "if(a < b, a + 1, 0)",
            "if(b < a, b + 1, if(b == 9, 0.5, 0))"
        )
        .contains("undercutting each other near")
    );
}

#[test]
fn every_preset_with_one_leader_is_proved_and_a_lone_best_point_is_proved_efficient() {
    let presets = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap();
    for path in presets.map(|entry| entry.unwrap().path()) {
        if std::fs::read_to_string(&path)
            .unwrap()
            .contains("leader: (")
        {
            let outcome = solve(&Game::open(&path).unwrap(), 1);
            let proved = Some(ipso::Proof::Proved);
            assert_eq!(
                [outcome.proof, outcome.leader_proof],
                [proved; 2],
                "{path:?}"
            );
            assert!(!path.ends_with("duopoly.ron") || outcome.efficiency_proof == proved);
        }
    }
}
