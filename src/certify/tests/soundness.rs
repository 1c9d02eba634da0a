//! A point from which a better move is known is never proved.

use super::lone::{FREE, evaluator, judge, lone};
use crate::certify::Answer;
use crate::testing::seeded;
use proptest::prelude::*;

/// Small, as a false proof would come quickly or not at all.
const BUDGET: usize = 600;
const GRID: usize = 24;

fn formula() -> impl Strategy<Value = String> {
    let leaves = vec![
        "y1",
        "y2",
        "y1",
        "y2",
        "(y1 + y2)",
        "(y1 - 2*y2)",
        "1",
        "2",
        "0.3",
        "-1.7",
        "pi",
    ];
    let of_one = vec![
        "(#)^2",
        "(#)^3",
        "(#)^-1",
        "(#)^-2",
        "(#)^1.5",
        "(#)^(1/3)",
        "sqrt(#)",
        "exp(#)",
        "log(#)",
        "sin(3*(#))",
        "cos(#)",
        "tan(#)",
        "tanh(#)",
        "atan(#)",
        "abs(#)",
        "(-#)",
        "(#*log(#))",
        "(2^(#))",
        "(#*#)",
        "(0*#)",
    ];
    let of_two = vec![
        "(# + @)",
        "(# + @)",
        "(# - @)",
        "(#*@)",
        "(#/@)",
        "min(#, @)",
        "max(#, @)",
        "((#)^(@))",
    ];
    prop::sample::select(leaves)
        .prop_map(String::from)
        .prop_recursive(4, 14, 2, move |inner| {
            let one = (prop::sample::select(of_one.clone()), inner.clone())
                .prop_map(|(form, a)| form.replace('#', &a));
            let two = (prop::sample::select(of_two.clone()), inner.clone(), inner);
            prop_oneof![
                one,
                two.prop_map(|(form, a, b)| form.replace('#', &a).replace('@', &b))
            ]
        })
}

fn bounds() -> impl Strategy<Value = (f64, f64)> {
    let all = [
        (-3.0, 3.0),
        (0.0, 1.0),
        (0.0, 4.0),
        (-2.0, 0.0),
        (0.5, 2.0),
        (0.0, f64::INFINITY),
    ];
    prop::sample::select([&all[..], &[(f64::NEG_INFINITY, f64::INFINITY)]].concat())
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// The point is the best of a grid or one near it, and the tolerance is just short of a gain that is known.
    #[test]
    fn no_formula_hides_a_known_move(
        terms in prop::collection::vec(formula(), 1..3),
        limits in prop::collection::vec(formula(), 0..3),
        bounds in [bounds(), bounds()],
        rank in prop_oneof![1..4usize, 1..200usize],
    ) {
        let constraints: Vec<String> = limits.iter().map(|limit| format!("{limit} <= 1.1")).collect();
        let game = lone(&bounds, &terms.join(" + "), &constraints);
        let mut evaluate = evaluator(&game);
        // The grid is a little askew, so that floats and reals agree on where a formula has a value.
        let place = |k: usize, step: usize| {
            let low = bounds[k].0.max(-7.0);
            let high = bounds[k].1.min(7.0);
            low + (high - low) * (step as f64 + [0.0137, 0.0291][k]) / (GRID as f64 - 0.9)
        };
        let mut moves: Vec<(f64, [f64; 2])> = (0..GRID * GRID)
            .map(|cell| [place(0, cell / GRID), place(1, cell % GRID)])
            .map(|point| (evaluate(&point), point))
            .filter(|(values, _)| values[0].abs() < 1e6 && values[1..].iter().all(|&v| -1e6 < v && v < -1e-9))
            .map(|(values, point)| (values[0], point))
            .collect();
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(cost, point)) = moves.get(rank).filter(|(cost, _)| cost - moves[0].0 > 1e-6) else { return Ok(()) };
        let known = cost - moves[0].0;
        match judge(&game, &point, 0.99 * known, BUDGET) {
            Answer::Proved => prop_assert!(false, "{point:?} is beaten by {:?}", moves[0].1),
            Answer::Unknown { gap } => prop_assert!(gap >= 0.999 * known),
            // Beside a pole, or far out, floats are too coarse to judge the move.
            Answer::Refuted { better, gain } if gain > 1e6 || better.iter().any(|y| y.abs() > 1e3) => {}
            Answer::Refuted { better, gain } => {
                let values = evaluate(&better);
                let is_feasible = values[1..].iter().all(|&value| value < 1e-6);
                prop_assert!(is_feasible && cost - values[0] >= gain - 1e-6, "{better:?} gives {values:?}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_planted_well_is_never_proved_away_however_narrow(
        centre in prop::collection::vec(0.5..4.9f64, 1..=6),
        narrowness in 4..150,
        shape in 0..4usize,
        is_turned: bool,
        is_unbounded: bool,
        excess in -5..0,
    ) {
        let n = centre.len();
        let offset = |k: usize| format!("(y{} - {})", k % n + 1, centre[k % n]);
        let axis = |k: usize| if is_turned { format!("({} + 0.6*{})", offset(k), offset(k + 1)) } else { offset(k) };
        let distance = (0..n).map(|k| format!("{}^2", axis(k))).collect::<Vec<_>>().join(" + ");
        let scaled = format!("(1e{}*({distance}))", 2 * narrowness);
        let well = ["exp(-#)", "1/(1 + #)^2", "max(0, 1 - #)", "(1 - tanh(sqrt(#)))"][shape].replace('#', &scaled);
        let bowl = (1..=n).map(|k| format!("y{k}^2")).collect::<Vec<_>>().join(" + ");
        let depth = centre.iter().map(|y| y * y).sum::<f64>() + 10f64.powi(excess);
        let reach = if is_unbounded { f64::INFINITY } else { 5.0 };
        let game = lone(&vec![(-reach, reach); n], &format!("{bowl} - {depth}*{well}"), FREE);
        prop_assert_ne!(judge(&game, &vec![0.0; n], 1e-6, BUDGET), Answer::Proved);
    }

    #[test]
    fn a_knapsack_is_judged_as_enumeration_judges_it(items in prop::collection::vec((1..60u32, 1..25u32), 3..11)) {
        let total = |choice: usize, of: fn(&(u32, u32)) -> u32| -> u32 {
            items.iter().enumerate().filter(|(k, _)| choice >> k & 1 == 1).map(|(_, item)| of(item)).sum()
        };
        let sum = |of: fn(&(u32, u32)) -> u32| {
            items.iter().zip(1..).map(|(item, k)| format!("{}*y{k}", of(item))).collect::<Vec<_>>().join(" + ")
        };
        let capacity = total(usize::MAX, |item| item.1) / 2;
        let mut constraints: Vec<String> = (1..=items.len()).map(|k| format!("y{k}*(1 - y{k}) = 0")).collect();
        constraints.push(format!("{} <= {capacity}", sum(|item| item.1)));
        let game = lone(&vec![(0.0, 1.0); items.len()], &format!("-({})", sum(|item| item.0)), &constraints);
        let mut choices: Vec<usize> = (0..1 << items.len()).filter(|&c| total(c, |item| item.1) <= capacity).collect();
        choices.sort_by_key(|&choice| std::cmp::Reverse(total(choice, |item| item.0)));
        for &choice in choices.iter().take(3) {
            let point: Vec<f64> = (0..items.len()).map(|k| (choice >> k & 1) as f64).collect();
            let shortfall = f64::from(total(choices[0], |item| item.0) - total(choice, |item| item.0));
            match judge(&game, &point, 1e-6, 5000) {
                Answer::Proved => prop_assert_eq!(shortfall, 0.0),
                Answer::Refuted { gain, .. } => prop_assert!((gain - shortfall).abs() < 1e-9),
                unknown => prop_assert!(false, "{unknown:?}"),
            }
        }
    }

    /// A convex problem by its looks, but for one direction of slight negative curvature.
    #[test]
    fn a_shallow_saddle_is_not_taken_for_convex(slopes in prop::collection::vec(0.2..3.0f64, 1..5), depth in 1..9i32) {
        let n = slopes.len() + 1;
        let square = |(a, k): (&f64, usize)| format!("y{k}^2 - 2*{a}*y{k}*y{n} + {a}^2*y{n}^2");
        let valley = slopes.iter().zip(1..).map(square).collect::<Vec<_>>().join(" + ");
        let game = lone(&vec![(-3.0, 3.0); n], &format!("{valley} - 1e-{depth}*y{n}^2"), FREE);
        prop_assert_ne!(judge(&game, &vec![0.0; n], 0.9 * 10f64.powi(-depth), 200), Answer::Proved);
    }
}
