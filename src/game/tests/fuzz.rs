//! A fuzzer for game files that needs nothing but `cargo test`. Each case follows from its number alone.
//!
//! Even cases grow a formula with nested ranges and definitions, and compare the game's value with a direct evaluation. Odd cases damage
//! a valid file, which must then give a message or a game, and in either case be saved and opened as it was.

use super::helpers::{function, in_format_4, value_at};
use crate::formula::pretty;
use crate::game::{Game, PRESETS};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};
use std::time::{Duration, Instant};

const SAMPLES: [&str; 3] = [
    include_str!("../../../tests/formats/game-2.ron"),
    include_str!("../../../tests/formats/game-3.ron"),
    include_str!("../../../tests/formats/game-4.ron"),
];
const SCRAPS: &str = r#"sum(⊢prod(⊢j in 1..n, ⊢ for j in 1..n⊢ if j != i⊢ if j < ⊢..⊢ in ⊢i⊢j⊢n⊢_⊢_{⊢_i⊢_{i+1}⊢{⊢}⊢[⊢]⊢(⊢)⊢|⊢,⊢, ⊢^⊢-⊢/⊢*⊢<⊢=⊢0⊢1⊢2.5⊢999⊢99999⊢1e9⊢1e300⊢inf⊢1,500⊢x[2]⊢"⊢\⊢\\⊢\frac{⊢}{⊢\sqrt[⊢\sum_{j=1}^{n}⊢\prod_{⊢\left|⊢\right|⊢\left(⊢\right)⊢\log_⊢\ln ⊢\times ⊢\nu⊢\alpha_⊢\text{⊢\le ⊢pow(⊢min(⊢mod(⊢max(j in 1..n, ⊢_{s_i}⊢e^⊢√⊢∑⊢∈⊢²⊢₁⊢é⊢…⊢for: "k in 1..n",⊢if(⊢ > 0, ⊢==⊢floor(⊢⌈⊢\lfloor ⊢\Phi(⊢\begin{cases}⊢&⊢\end{cases}⊢demand⊢top⊢stock_⊢d_k⊢"top": "demand",⊢1e-400⊢//⊢r#""#;
/// The indices by depth, and the values of x_1, x_2, …
const INDICES: [&str; 3] = ["i", "j", "k"];
const POINT: [f64; 4] = [0.7, -1.3, 0.4, 1.9];

/// A formula's text, and its value for given indices.
type Grown = (String, Box<dyn Fn(&[i32]) -> f64>);

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

/// A whole number from 1 to 4.
fn whole(random: &mut Random, depth: usize) -> Grown {
    let index = random.random_range(0..depth.max(1));
    let number = random.random_range(1..=4);
    match random.random_range(0..if depth == 0 { 2 } else { 6 }) {
        0 => (number.to_string(), Box::new(move |_| f64::from(number))),
        1 => ("n".into(), Box::new(|_| 4.0)),
        2 => (
            format!("5 - {}", INDICES[index]),
            Box::new(move |at| f64::from(5 - at[index])),
        ),
        3 => (
            format!("mod({} - 2, n) + 1", INDICES[index]),
            Box::new(move |at| f64::from((at[index] - 2).rem_euclid(4) + 1)),
        ),
        _ => (
            INDICES[index].into(),
            Box::new(move |at| f64::from(at[index])),
        ),
    }
}

fn series(random: &mut Random, depth: usize, size: usize) -> Grown {
    type Test = fn(&f64, &f64) -> bool;
    let tests: [(&str, Test); 7] = [
        ("", |_, _| true),
        ("!=", f64::ne),
        ("==", f64::eq),
        ("<", f64::lt),
        ("<=", f64::le),
        (">", f64::gt),
        (">=", f64::ge),
    ];
    let from = whole(random, depth);
    let to = whole(random, depth);
    let (sign, test) = pick(random, &tests);
    let left = whole(random, depth + 1);
    let right = whole(random, depth + 1);
    let body = grow(random, depth + 1, size - 1);
    let name = pick(random, &["sum", "sum", "prod"]);
    let index = INDICES[depth];
    let filter = |word: &str| {
        if sign.is_empty() {
            String::new()
        } else {
            format!("{word} {} {sign} {}", left.0, right.0)
        }
    };
    let text = match random.random_bool(0.8) {
        true => format!(
            "{name}({index} in {}..{}{}, {})",
            from.0,
            to.0,
            filter(" if"),
            body.0
        ),
        false => format!(
            "(\\{name}_{{{index}={}{}}}^{{{}}} ({}))",
            from.0,
            filter(","),
            to.0,
            body.0
        ),
    };
    let value = move |at: &[i32]| {
        let inner = (from.1(at) as i32..=to.1(at) as i32).map(|value| [at, &[value]].concat());
        let terms = inner
            .filter(|at| test(&left.1(at), &right.1(at)))
            .map(|at| body.1(&at));
        if name == "sum" {
            terms.sum()
        } else {
            terms.product()
        }
    };
    (text, Box::new(value))
}

fn grow(random: &mut Random, depth: usize, size: usize) -> Grown {
    type Form = (&'static str, fn(f64, f64) -> f64);
    const FORMS: [Form; 11] = [
        ("A + B", |a, b| a + b),
        ("A - B", |a, b| a - b),
        // The odd numbers keep a sum that is added up in another order off the jumps.
        (
            "if(A > 0.0123, B, 2)",
            |a, b| if a > 0.0123 { b } else { 2.0 },
        ),
        (
            r"\begin{cases} 1 & -0.987 < A \le 1.0123 \\ B & \text{else} \end{cases}",
            |a, b| if -0.987 < a && a <= 1.0123 { 1.0 } else { b },
        ),
        (
            r"\lfloor atan(A) + 0.0123 \rfloor + sign(B - 0.0123)",
            |a, b| (a.atan() + 0.0123).floor() + (b - 0.0123).signum(),
        ),
        (r"erf(A) + \Phi(B)", |a, b| {
            libm::erf(a) + 0.5 + 0.5 * libm::erf(b / 2f64.sqrt())
        }),
        ("A \\cdot B", |a, b| a * b),
        ("\\frac{A}{2 + pow(B, 2)}", |a, b| a / (2.0 + b * b)),
        ("|A - |B||", |a, b| (a - b.abs()).abs()),
        ("tanh(A)atan(B)", |a, b| a.tanh() * b.atan()),
        ("min(A, log2(1 + B^{2}))", |a, b| {
            a.min((1.0 + b * b).log2())
        }),
    ];
    if size == 0 {
        let (subscript, value) = whole(random, depth);
        let text = pick(random, &["x_{@}", "x[@]", "(@)"]);
        let is_member = text.starts_with('x');
        return (
            text.replace('@', &subscript),
            Box::new(move |at| {
                if is_member {
                    POINT[value(at) as usize - 1]
                } else {
                    value(at)
                }
            }),
        );
    }
    if depth < INDICES.len() && random.random_bool(0.6) {
        return series(random, depth, size);
    }
    let (form, apply) = pick(random, &FORMS);
    let a = grow(random, depth, size - 1);
    let b = grow(random, depth, size / 2);
    (
        form.replace('A', &format!("({})", a.0))
            .replace('B', &format!("({})", b.0)),
        Box::new(move |at| apply(a.1(at), b.1(at))),
    )
}

/// The objective is a grown family's sum, plus a grown formula that is doubled and halved again many times over.
fn grown_file(random: &mut Random) -> (String, f64) {
    let size = random.random_range(1..=5);
    let (formula, value) = grow(random, 0, size);
    let (member, member_value) = grow(random, 1, size / 2);
    let steps = pick(random, &[0, 1, 2, 70]);
    let mut definitions = [
        format!(r#""d_0": {formula:?}"#),
        format!(r#""d_k for k in 1..{steps}": "(d_{{k-1}} + d_{{k-1}})/2""#),
        format!(r#""m_i for i in 1..n": {member:?}"#),
        format!(r#""whole": "d_{steps} + sum(i in 1..n, m_i)""#),
    ];
    definitions.rotate_left(random.random_range(0..4));
    let plain = function(r#""n": 4"#, &["x_i for i in 1..n"], "whole");
    let members: f64 = (1..=4).map(|i| member_value(&[i])).sum();
    (
        in_format_4(&plain, &definitions.join(", ")),
        value(&[]) + members,
    )
}

fn damaged_file(random: &mut Random) -> String {
    let scraps: Vec<&str> = SCRAPS.split('⊢').collect();
    let mut text = match random.random_range(0..3) {
        0 => pick(random, &SAMPLES).to_owned(),
        1 => PRESETS[random.random_range(0..PRESETS.len())]
            .text
            .to_owned(),
        _ => grown_file(random).0,
    };
    for _ in 0..random.random_range(1..=3) {
        let from = text.find("constants").unwrap_or(0);
        let at = text.floor_char_boundary(random.random_range(from..=text.len()));
        let end = text.floor_char_boundary(at + pick(random, &[0, 0, 1, 1, 2, 8]));
        text.replace_range(
            at..end,
            &pick(random, &scraps).repeat(pick(random, &[0, 1, 1, 1, 1, 1, 2, 300])),
        );
    }
    text
}

fn check_value(text: &str, expected: f64) {
    let game = Game::parse(text).unwrap_or_else(|error| panic!("{error}"));
    let (verbatim, players) = game.as_written();
    for value in [
        value_at(game.graph(), game.leader().cost, &POINT),
        value_at(&verbatim, players[0].cost, &POINT),
    ] {
        assert!(
            !expected.is_finite() || (value - expected).abs() <= 1e-7 * (1.0 + expected.abs()),
            "{value}, not {expected}"
        );
    }
}

/// Closes a grown file's definitions into a circle, which must be named.
fn check_circle(text: &str) {
    let circular = text.replace(r#""d_0": ""#, r#""d_0": "whole + "#);
    assert!(Game::parse(&circular).is_err_and(|error| error.to_string().contains("in a circle")));
}

/// Says whether `text` is a valid game.
fn check_survival(text: &str) -> bool {
    let Ok((spec, game)) =
        Game::parse_draft(text).map_err(|error| assert!(error.to_string().len() > 10))
    else {
        return false;
    };
    spec.texts().for_each(|text| drop(pretty(text, |_| false)));
    let (reopened, again) =
        Game::parse_draft(&spec.to_text_over(text)).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(
        (reopened.to_text(), again.is_ok()),
        (spec.to_text(), game.is_ok())
    );
    match &game {
        Ok(game) => assert_eq!(game.as_written().1.len(), game.players().len()),
        Err(error) => assert!(error.to_string().len() > 10),
    }
    game.is_ok()
}

/// Says whether the case's file is a valid game.
fn run_case(number: u64) -> bool {
    let random = &mut Random::seed_from_u64(number);
    let (text, value) = if number.is_multiple_of(2) {
        grown_file(random)
    } else {
        (damaged_file(random), f64::NAN)
    };
    let check = || {
        if number.is_multiple_of(2) {
            check_value(&text, value);
            check_circle(&text);
        }
        check_survival(&text)
    };
    std::panic::catch_unwind(check).unwrap_or_else(|_| panic!("case {number} fails:\n{text}"))
}

#[test]
fn the_first_cases_pass_and_some_damaged_files_are_still_games() {
    let valid = (0..2_000).filter(|&number| run_case(number)).count();
    assert!((1_020..1_900).contains(&valid), "{valid}");
}

#[test]
#[ignore = "runs for FUZZ_SECONDS, ten minutes by default, from case FUZZ_FROM"]
fn for_a_long_time() {
    let setting = |name: &str, default: u64| {
        std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
    };
    let first = setting("FUZZ_FROM", 0);
    let end = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS", 600));
    let mut count = 0;
    let mut valid = 0;
    let mut slowest = (Duration::ZERO, first);
    for number in (first..).take_while(|_| Instant::now() < end) {
        let start = Instant::now();
        valid += u64::from(run_case(number));
        count += 1;
        slowest = slowest.max((start.elapsed(), number));
    }
    println!(
        "{count} cases from {first}, {valid} of them valid games; the slowest was case {}, {:?}",
        slowest.1, slowest.0
    );
}
