//! Whole numbers, against plain enumeration.

use super::*;
use ipso::Proof;

/// A point: the leader's two variables, then one for each of two followers, or both of one follower's.
type Point = [i32; 4];
const NAMES: [&str; 4] = ["x1", "x2", "y1", "y2"];
const LARGEST: i32 = 3;

/// A linear part, and a product of two variables.
#[derive(Clone, Debug)]
struct Form([i32; 4], i32, [usize; 2]);

impl Form {
    fn at(&self, point: Point) -> i32 {
        let linear: i32 = self.0.iter().zip(point).map(|(a, v)| a * v).sum();
        linear + self.1 * point[self.2[0]] * point[self.2[1]]
    }

    fn text(&self) -> String {
        let terms = self
            .0
            .iter()
            .zip(NAMES)
            .map(|(a, name)| format!("({a})*{name} + "));
        let [a, b] = self.2.map(|index| NAMES[index]);
        format!("{}({})*{a}*{b}", terms.collect::<String>(), self.1)
    }
}

fn form() -> impl Strategy<Value = Form> {
    (
        [-5..=5, -5..=5, -5..=5, -5..=5],
        -3..=3,
        [0..4usize, 2..4usize],
    )
        .prop_map(|(a, b, c)| Form(a, b, c))
}

fn points() -> impl Iterator<Item = Point> + Clone {
    let base = LARGEST + 1;
    (0..base.pow(4)).map(move |index| [0, 1, 2, 3].map(|place| index / base.pow(place) % base))
}

fn player(own: &[usize], cost: &Form, limit: Option<(&Form, i32)>) -> String {
    let names: Vec<String> = own.iter().map(|&it| format!("\"{}\"", NAMES[it])).collect();
    let ranges: Vec<String> = names
        .iter()
        .map(|name| format!("{name}: (0, {LARGEST})"))
        .collect();
    let limit = limit.map_or(String::new(), |(form, most)| {
        format!("\"{} <= {most}\"", form.text())
    });
    format!(
        "(variables: {{{}}}, integers: [{}], objective: Minimize(\"{}\"), subject_to: [{limit}])",
        ranges.join(", "),
        names.join(", "),
        cost.text()
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn small_games_agree_with_enumeration(
        costs in [form(), form(), form()],
        limit in form(),
        most in -4..12,
        is_one_follower: bool,
    ) {
        let owners: &[&[usize]] = if is_one_follower { &[&[2, 3]] } else { &[&[2], &[3]] };
        let followers = owners.iter().zip(&costs[1..]);
        let written: Vec<String> = followers.clone().map(|(own, cost)| player(own, cost, Some((&limit, most)))).collect();
        let text = format!("(format: 3, name: \"\", leader: {}, followers: [{}])", player(&[0, 1], &costs[0], None), written.join(", "));
        let feasible = points().filter(|&point| limit.at(point) <= most);
        let is_equilibrium = |&point: &Point| followers.clone().all(|(own, cost)| {
            let is_reachable = |other: &Point| (0..4).all(|it| own.contains(&it) || other[it] == point[it]);
            feasible.clone().filter(is_reachable).all(|other| cost.at(other) >= cost.at(point))
        });
        let best = feasible.clone().filter(is_equilibrium).map(|point| costs[0].at(point)).min();

        let outcome = solve(&Game::parse(&text).unwrap(), 1);
        let found = outcome.solutions.first().filter(|_| outcome.verdict == Verdict::Equilibrium);
        prop_assert_eq!(found.map(|it| it.leader_value), best.map(f64::from), "{}", text);
        if let Some(best) = best {
            prop_assert_eq!(outcome.proof, Some(Proof::Proved));
            prop_assert!(outcome.leader_bound.is_some_and(|bound| bound <= f64::from(best)), "{}", text);
            prop_assert!(found.unwrap().variables.values().all(|value| value.fract() == 0.0));
        }
    }
}

#[test]
fn the_games_in_whole_numbers_are_all_right() {
    assert_eq!(faults_in("integers", &[1, 2]), [""; 0]);
}

#[test]
fn a_follower_with_too_many_moves_to_enumerate_is_still_exact() {
    // Dynamic programming gives the follower's optimum for each number of items that the leader takes away.
    let worth: Vec<usize> = (1..=20).map(|item| 11 + item * 37 % 53).collect();
    let weight: Vec<usize> = (1..=20).map(|item| 7 + item * 29 % 41).collect();
    let packed = |room: usize| {
        let mut best = vec![0; room + 1];
        for (worth, &weight) in worth.iter().zip(&weight) {
            for left in (weight..=room).rev() {
                best[left] = best[left].max(best[left - weight] + worth);
            }
        }
        best[room]
    };
    let best = (0..=6)
        .map(|x| packed(200 - 20 * x) + 5 * x * x)
        .min()
        .unwrap();
    let text = format!(
        r#"(format: 3, name: "", constants: {{"v": {worth:?}, "w": {weight:?}}},
        leader: (variables: {{"x": (0, 6)}}, integers: ["x"], objective: Minimize("sum(j in 1..20, v_j*y_j) + 5*x^2")),
        followers: [(variables: {{"y_j for j in 1..20": (0, 1)}}, integers: ["y_j for j in 1..20"],
            objective: Maximize("sum(j in 1..20, v_j*y_j)"), subject_to: ["sum(j in 1..20, w_j*y_j) <= 200 - 20*x"])])"#
    );
    let outcome = solve(&Game::parse(&text).unwrap(), 1);
    assert_eq!(outcome.solutions[0].leader_value, best as f64);
    assert_eq!(outcome.proof, Some(Proof::Proved));
}

#[test]
fn paper_says_why_it_cannot_play_whole_numbers() {
    let game = Game::preset("tugs").unwrap();
    let mut settings = game.settings();
    settings.method = Method::Paper;
    let refusal = Solver::new(&game, settings, 1).unwrap_err();
    assert!(refusal.to_string().contains("first-order conditions"));
    assert_eq!(solve(&game, 1).solutions[0].leader_value, 22.0);
}

#[test]
fn a_huge_whole_number_is_exact_and_an_endless_one_is_no_reply() {
    let huge = r#"(format: 3, name: "", leader: (variables: {"x": (-1e9, 1e9), "z": (0, 1)}, integers: ["x"],
        objective: Minimize("(x - 123456789.4)^2 + (z - 0.3)^2")))"#;
    let found = &solve(&Game::parse(huge).unwrap(), 1).solutions[0].variables;
    assert!(
        found["x"] == 123_456_789.0 && (found["z"] - 0.3).abs() < 1e-3,
        "{found:?}"
    );
    let endless = r#"(format: 3, name: "", leader: (variables: {"x": (0, 5)}, objective: Maximize("x")),
        followers: [(variables: {"y": (0, inf)}, integers: ["y"], objective: Maximize("x + y"))])"#;
    let outcome = solve(&Game::parse(endless).unwrap(), 1);
    assert!(outcome.reason.unwrap().contains("unbounded"));
}
