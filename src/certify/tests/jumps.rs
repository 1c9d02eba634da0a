//! Formulas that jump, and numbers that floats cannot hold.

use super::lone::{BUDGET, FREE, evaluator, judge, lone};
use crate::certify::Answer;
use crate::testing::seeded;
use proptest::prelude::*;

fn answer(high: f64, cost: &str, y: f64) -> Answer {
    judge(&lone(&[(0.0, high)], cost, FREE), &[y], 1e-6, BUDGET)
}

#[test]
fn a_best_move_on_a_jump_is_proved() {
    for (cost, y) in [
        ("if(y1 > 0, 30, 0) - y1*(10 - y1)", 0.0),
        ("if(y1 > 0, 20, 0) - y1*(10 - y1)", 5.0),
        ("(y1 - 47)^2 + 20*ceil(y1/15)", 45.0),
        ("(y1 - 2)^2 - if(y1 >= 2.3, 1, 0)", 2.3),
        ("(y1 - 2)^2 - if(y1 == 2.5, 1, 0)", 2.5),
        ("(y1 - 4)^2 + 9*floor(y1/3)", 3f64.next_down()),
        ("if(y1 > 0, y1*log(y1) + 1, 0)", 0.0),
        ("if(y1 < 3, 1 - sqrt(3 - y1)/9, (y1 - 7)^2)", 7.0),
    ] {
        assert_eq!(answer(100.0, cost, y), Answer::Proved, "{cost}");
    }
}

#[test]
fn a_better_move_on_a_jump_is_found() {
    for (cost, y, better) in [
        ("if(y1 > 0, 30, 0) - y1*(10 - y1)", 5.0, 0.0),
        ("if(y1 > 0, 30, 0) - y1*(10 - y1)", 1e-300, 0.0),
        ("(y1 - 47)^2 + 20*ceil(y1/15)", 45f64.next_up(), 45.0),
        ("(y1 - 2)^2 - if(y1 == 2.5, 1, 0)", 2.0, 2.5),
        ("if(y1 > 5, log(y1 - 5)^2, (y1 - 1)^2 - 1)", 6.0, 1.0),
    ] {
        let answer = answer(100.0, cost, y);
        let is_found = matches!(&answer, Answer::Refuted { better: found, .. } if (found[0] - better).abs() < 1e-2);
        assert!(is_found, "{cost}: {answer:?}");
    }
}

#[test]
fn the_newsvendor_is_proved_on_an_infinite_range() {
    let cost =
        "30*y1 - 60*(y1 - 281*((y1 - 987)/281*normcdf((y1 - 987)/281) + normpdf((y1 - 987)/281)))";
    let game = lone(&[(0.0, f64::INFINITY)], cost, FREE);
    assert_eq!(judge(&game, &[987.0], 1e-3, BUDGET), Answer::Proved);
}

#[test]
fn a_decimal_that_floats_cannot_hold_is_not_taken_for_its_float() {
    for cost in [
        "-1e-400*1e300*1e300*y1",
        "(1 - 1.00000000000000000001)*1e30*y1",
    ] {
        assert_ne!(answer(1.0, cost, 0.0), Answer::Proved, "{cost}");
    }
    assert_eq!(
        answer(1.0, "(1 - 1.000000000000000000000)*1e30*y1", 0.0),
        Answer::Proved
    );
}

#[test]
fn the_solver_gives_no_value_where_the_proof_gives_none() {
    for cost in [
        "atan(1/y1)",
        "exp(-y1^-2)",
        "tanh(log(y1))",
        "min(1, y1^-0.5)",
        "1/(1/y1)",
        "2^log(y1)",
        "if(1/y1 > 0, 1, 2)",
    ] {
        let game = lone(&[(0.0, 1.0)], cost, FREE);
        assert!(evaluator(&game)(&[0.0])[0].is_nan(), "{cost}");
        assert!(evaluator(&game)(&[0.5])[0].is_finite(), "{cost}");
    }
    // An overflow is no pole.
    let logistic = lone(&[(0.0, 1e3)], "1/(1 + exp(y1))", FREE);
    assert_eq!(evaluator(&logistic)(&[1e3]), [0.0]);
}

proptest! {
    #![proptest_config(seeded(60))]

    /// The moves of a grid of quarters fall on the jumps exactly.
    #[test]
    fn no_move_on_a_grid_beats_a_proved_one(
        terms in prop::collection::vec((0..8usize, -3..4i32, 1..8i32), 1..4),
        centre in 0.0..4.0f64,
    ) {
        const FORMS: [&str; 8] = [
            "if(y1 > K/2, y2, 0)", "if(y1 + y2 <= K, 1, y1)", "if(y2 == K/2, 1, 0)", "floor(y1*K/4)",
            "ceil(y1/K + y2)", "round(y2 - K)", "sign(y1 - y2)", "if(y1 > K/2, sqrt(y1 - K/2), abs(y2 - 1))",
        ];
        let jumps = terms.iter().map(|&(form, weight, k)| format!(" + {weight}*{}", FORMS[form].replace('K', &k.to_string())));
        let cost = format!("(y1 - {centre})^2 + (y2 - 2)^2{}", jumps.collect::<String>());
        let game = lone(&[(0.0, 4.0); 2], &cost, FREE);
        let mut cost_at = evaluator(&game);
        let mut grid: Vec<(f64, [f64; 2])> = (0..17 * 17)
            .map(|k| [f64::from(k / 17) / 4.0, f64::from(k % 17) / 4.0])
            .map(|point| (cost_at(&point)[0], point))
            .collect();
        grid.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (here, point) in [grid[1], grid[3], grid[20]] {
            match judge(&game, &point, 0.05, 500) {
                Answer::Proved => prop_assert!(here - grid[0].0 <= 0.05, "{cost}"),
                Answer::Refuted { better, gain } => prop_assert!(here - cost_at(&better)[0] >= gain - 1e-9, "{cost}"),
                Answer::Unknown { gap } => prop_assert!(here - grid[0].0 <= gap, "{cost}"),
            }
        }
    }
}
