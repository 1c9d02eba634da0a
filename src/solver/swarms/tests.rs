use crate::game::{Game, Method, Order, Settings};
use crate::run::{Recipe, Run, SharedGame};
use crate::solver::{Executor, SolverOutcome, Verdict, refusal};

fn recipe(game: &Game, seed: u64) -> Recipe {
    let settings = Settings::usual(Method::Swarms);
    Recipe::new(SharedGame::new(game.clone()), settings, seed)
}

fn solved(game: &Game, seed: u64) -> SolverOutcome {
    recipe(game, seed)
        .solve(&Executor::new(true), drop)
        .unwrap()
}

fn preset(name: &str) -> Game {
    Game::preset(name).unwrap()
}

fn game(leader: &str, follower: &str) -> Game {
    let text = format!(r#"(format: 3, name: "", leader: ({leader}), followers: [({follower})])"#);
    Game::parse(&text).unwrap()
}

fn is_near(value: f64, wanted: f64, share: f64) -> bool {
    (value - wanted).abs() <= share * wanted.abs()
}

#[test]
fn the_swarms_own_best_is_the_answer_to_the_papers_examples() {
    for (name, optimum) in [
        ("example1", 150.0),
        ("example2", 6600.0),
        ("example3", 9.564445),
    ] {
        for seed in 1..=3 {
            let outcome = solved(&preset(name), seed);
            let value = outcome.checked_value().unwrap();
            assert!(
                is_near(value, optimum, 1e-3),
                "{name}, seed {seed}: {value}"
            );
            assert_eq!(outcome.swarm_value, Some(value));
            assert!(!outcome.found_by_bound);
            assert!(outcome.follower_iterations.unwrap() > 20.0);
        }
    }
}

#[test]
fn followers_who_name_each_other_are_played_in_every_order() {
    let market = preset("market");
    for (order, outputs) in [
        (Order::Sequential, [6.0, 2.0, 2.0]),
        (Order::Simultaneous, [3.0; 3]),
    ] {
        let outcome = solved(&market.with_order(order).unwrap(), 1);
        assert_eq!(outcome.verdict, Verdict::Equilibrium);
        let mut pairs = outcome.solutions[0].point().into_iter().zip(outputs);
        assert!(
            pairs.all(|(at, wanted)| is_near(at, wanted, 1e-2)),
            "{order:?}"
        );
    }
    let together = solved(&market.with_order(Order::Cooperative).unwrap(), 1);
    assert!(is_near(together.checked_value().unwrap(), 36.0, 1e-4));
}

#[test]
fn several_leaders_are_moved_by_swarms_alone() {
    use crate::play::TurnKind;
    let run = Run::record(recipe(&preset("makers"), 1), &Executor::new(true)).unwrap();
    assert_eq!(run.outcome.unwrap().verdict, Verdict::Equilibrium);
    let mut kinds = run.turns.iter().map(|turn| turn.kind);
    assert!(kinds.all(|kind| matches!(kind, TurnKind::Start | TurnKind::Swarm)));
}

#[test]
fn among_the_leaders_ties_it_goes_to_the_efficient_end() {
    // Every x from 2 to 7 pays the leader 2, and the follower likes 7 best.
    let game = game(
        r#"variables: {"x": (0, 10)}, objective: Maximize("min(x, 2, 9 - x)")"#,
        r#"variables: {"y": (0, 20)}, objective: Maximize("x*y - y^2")"#,
    );
    for seed in 1..=5 {
        let x = solved(&game, seed).solutions[0].variables["x"];
        assert!(is_near(x, 7.0, 1e-2), "seed {seed}: {x}");
    }
}

#[test]
fn particles_are_pulled_onto_convex_and_concave_constraints() {
    for (cost, constraint, reply) in [
        ("-u - v", "u^2 + v^2 <= x^2", 0.5f64.sqrt()),
        (
            "(u - 0.1)^2 + (v - 0.1)^2",
            "u^2 + v^2 >= x^2",
            0.5f64.sqrt(),
        ),
        ("-u*v", "log(1 - u) + log(1 - v) >= -2*x*log(2)", 0.5),
    ] {
        let game = game(
            r#"variables: {"x": (1, 1)}, objective: Maximize("x")"#,
            &format!(
                r#"variables: {{"u": (0, 3), "v": (0, 3)}}, objective: Minimize("{cost}"), subject_to: ["{constraint}"]"#
            ),
        );
        let outcome = solved(&game, 1);
        assert_eq!(outcome.verdict, Verdict::Equilibrium, "{constraint}");
        assert!(is_near(outcome.solutions[0].variables["u"], reply, 1e-2));
    }
}

#[test]
fn a_replay_is_the_swarm_that_found_the_reply() {
    let executor = Executor::new(false);
    for name in ["example3", "market", "tugs"] {
        let mut recipe = recipe(&preset(name), 1);
        recipe.settings.leader_iterations = 2;
        let run = Run::record(recipe, &executor).unwrap();
        let frame = &run.frames()[1];
        for answered in [frame.particle(7), frame.best.clone().unwrap()] {
            for (index, follower) in run.game().followers().iter().enumerate() {
                let model = run.recipe.game.model();
                let replay = model.replay(index, &answered.variables, &answered.origin, &executor);
                let found = &replay.traces.last().unwrap().best;
                assert_eq!(found[..], answered.variables[follower.variables.clone()]);
                assert!(replay.descent.is_none());
            }
        }
    }
}

#[test]
fn the_three_sliders_reach_the_followers_swarms() {
    let followers_evaluations = |change: fn(&mut Settings)| {
        // The leader has no choice, so only the followers' swarms can differ.
        let mut recipe = recipe(&preset("cournot"), 1);
        change(&mut recipe.settings);
        let outcome = recipe.solve(&Executor::new(true), drop).unwrap();
        outcome.follower_iterations
    };
    let usual = followers_evaluations(|_| {});
    assert_ne!(usual, followers_evaluations(|it| it.w_max = 0.7));
    assert_ne!(usual, followers_evaluations(|it| it.c1 = 0.5));
    assert_ne!(usual, followers_evaluations(|it| it.newcomers = 0));
}

#[test]
fn a_game_that_it_cannot_play_is_refused_at_once_with_the_method_that_can() {
    let crowd = preset("oligopoly").with_constant("n", 100.0).unwrap();
    for (game, cause) in [(preset("guards"), "equality"), (crowd, "minutes")] {
        let message = refusal(&game, Method::Swarms).unwrap();
        assert!(message.contains(cause) && message.contains("Refined"));
        assert!(crate::Solver::new(&game, Settings::usual(Method::Swarms), 1).is_err());
        assert_eq!(refusal(&game, Method::Refined), None);
    }
}

#[test]
fn best_replies_that_cycle_are_not_called_a_game_without_equilibrium() {
    let game = Game::parse(
        r#"(format: 3, name: "", followers: [
            (variables: {"p": (0, 1)}, objective: Maximize("(2*p - 1)*(2*q - 1)")),
            (variables: {"q": (0, 1)}, objective: Minimize("(2*p - 1)*(2*q - 1)"))])"#,
    );
    let outcome = solved(&game.unwrap(), 1);
    assert_eq!(outcome.verdict, Verdict::NoneFound);
    assert!(outcome.reason.unwrap().contains("did not settle"));
}
