//! The answer does not depend on the units in which a game is written.

use super::{faults_in, seeded, solve};
use ipso::{Game, Verdict};
use proptest::prelude::*;

/// A game over x, y and z, each from 0 up to a bound that does not bind: each player's cost, and its conditions `≤ 0`.
struct Model {
    leader: (&'static str, &'static [&'static str]),
    followers: [(&'static str, &'static [&'static str]); 2],
    answer: [f64; 3],
}

const MODELS: [Model; 5] = [
    // Coupled firms, one at its capacity.
    Model {
        leader: ("-x*(12 - x - y - z)", &[]),
        followers: [
            ("-y*(12 - x - y - z)", &["y - 1"]),
            ("-z*(12 - x - y - z)", &[]),
        ],
        answer: [5.5, 1.0, 2.75],
    },
    // A cost that is vast at moves that nobody makes.
    Model {
        leader: ("exp(y - 2) - x + (z - 1)^2", &[]),
        followers: [("y^2/2 - x*y", &[]), ("(z - x/2)^2", &[])],
        answer: [2.0, 2.0, 1.0],
    },
    // A participation constraint, under exponential utility.
    Model {
        leader: ("x + z", &["exp(-3*y) - exp(-12)"]),
        followers: [("exp(y^2/2 - x*y)", &[]), ("(z - 1)^4", &[])],
        answer: [4.0, 4.0, 1.0],
    },
    // The leader's best is where a follower jumps between two wells.
    Model {
        leader: ("x - y + z", &[]),
        followers: [
            ("(y - 1)^2*(y - 7)^2/9 + (3 - x)*y", &[]),
            ("abs(z - 2)", &[]),
        ],
        answer: [3.0, 7.0, 2.0],
    },
    // The leader chooses among a follower's ties.
    Model {
        leader: ("(x - 4)^2 + (y - 3)^2 + z", &[]),
        followers: [("(x - 4)*y", &["y - 6"]), ("-z", &["z^2 - 4"])],
        answer: [4.0, 3.0, 2.0],
    },
];

/// How a game is rewritten: powers of ten for variables, objectives and constraints, a constant, and the bound.
#[derive(Clone, Debug)]
struct Rewriting {
    variables: [i32; 3],
    objectives: [i32; 3],
    constraints: i32,
    added: f64,
    bound: f64,
}

const PLAIN: Rewriting = Rewriting {
    variables: [0; 3],
    objectives: [0; 3],
    constraints: 0,
    added: 0.0,
    bound: 10.0,
};

fn check(model: &Model, how: &Rewriting) {
    let in_units = |formula: &str| {
        let hidden = formula.replace("exp", "E");
        let rescaled = |text: String, (name, power): (char, i32)| {
            text.replace(name, &format!("({name}/1e{power})"))
        };
        ['x', 'y', 'z']
            .into_iter()
            .zip(how.variables)
            .fold(hidden, rescaled)
            .replace('E', "exp")
    };
    let [leader, first, second] = [0, 1, 2].map(|index| {
        let (name, (cost, conditions)) =
            (["x", "y", "z"][index], [model.leader, model.followers[0], model.followers[1]][index]);
        let conditions: Vec<String> =
            conditions.iter().map(|row| format!("1e{}*({}) <= 0", how.constraints, in_units(row))).collect();
        let (bound, cost) = (
            how.bound * 10f64.powi(how.variables[index]),
            format!("1e{}*({} + {})", how.objectives[index], in_units(cost), how.added),
        );
        format!(
            r#"(variables: {{"{name}": (0, {bound:e})}}, objective: Minimize("{cost}"), subject_to: {conditions:?})"#
        )
    });
    let text =
        format!(r#"(format: 1, name: "", leader: {leader}, followers: [{first}, {second}])"#);
    let outcome = solve(&Game::parse(&text).unwrap(), 1);
    assert_eq!(
        outcome.verdict,
        Verdict::Equilibrium,
        "{text}: {:?}",
        outcome.reason
    );
    let found: Vec<f64> = outcome.solutions[0]
        .variables
        .values()
        .zip(how.variables)
        .map(|(at, power)| at / 10f64.powi(power))
        .collect();
    assert!(
        found
            .iter()
            .zip(model.answer)
            .all(|(found, known)| (found - known).abs() < 1e-4),
        "{text}: {found:?}"
    );
}

#[test]
fn textbook_models_with_large_and_small_numbers_are_all_right() {
    assert_eq!(faults_in("units", &[1, 2]), [""; 0]);
}

#[test]
fn a_bound_that_does_not_bind_may_be_a_million_times_wider() {
    for bound in [10.0, 1e4, 1e7] {
        MODELS
            .iter()
            .for_each(|model| check(model, &Rewriting { bound, ..PLAIN }));
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn objectives_and_constraints_may_be_rescaled(objectives in [-15..=15, -15..=15, -15..=15], constraints in -15..=15) {
        MODELS.iter().for_each(|model| check(model, &Rewriting { objectives, constraints, ..PLAIN }));
    }

    #[test]
    fn variables_may_be_rescaled(variables in [-9..=9, -9..=9, -9..=9]) {
        MODELS.iter().for_each(|model| check(model, &Rewriting { variables, ..PLAIN }));
    }

    #[test]
    fn a_constant_may_be_added_to_every_payoff(added in -1e6..1e6) {
        // The third model's follower loses its whole payoff to the rounding of such a constant.
        [0, 1, 3, 4].iter().for_each(|&model| check(&MODELS[model], &Rewriting { added, ..PLAIN }));
    }

    #[test]
    fn units_and_generous_bounds_may_come_together(variables in [-6..=6, -6..=6, -6..=6], objectives in [-12..=12, -12..=12, -12..=12], constraints in -12..=12) {
        MODELS.iter().for_each(|model| check(model, &Rewriting { variables, objectives, constraints, added: 0.0, bound: 1e7 }));
    }
}
