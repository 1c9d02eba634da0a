use super::helpers::{cost, function, refusal, value_at};
use crate::game::player::Family;
use crate::game::{Game, PRESETS, Place};

const SAMPLE: &str = include_str!("../../../tests/formats/game-2.ron");

fn with(from: &str, to: &str) -> String {
    assert!(SAMPLE.contains(from));
    SAMPLE.replacen(from, to, 1)
}

/// With x_1 to x_4 at 2 to 5.
fn of_four(objective: &str) -> String {
    function(
        r#""n": 4, "c": [10, 20, 30], "w": [[1, 2], [3, 4]], "x_max": 7"#,
        &["x_i for i in 1..n"],
        objective,
    )
}

#[test]
fn the_sample_spells_out_to_its_names_bounds_and_players() {
    let game = Game::parse(SAMPLE).unwrap();
    let variables: Vec<_> = game
        .variables()
        .iter()
        .map(|variable| format!("{}≤{}", variable.name, variable.high))
        .collect();
    assert_eq!(
        variables.join(" "),
        "p_1≤10 p_2≤12 y_1_1≤20 y_1_2≤20 y_2_1≤20 y_2_2≤20 y_3_1≤30 y_3_2≤30"
    );
    assert_eq!(
        game.players()
            .iter()
            .map(|player| &*player.name)
            .collect::<Vec<_>>(),
        ["Seller", "Buyer 1", "Buyer 2", "Buyer 3"]
    );
    assert_eq!(
        game.families(),
        [Family {
            name: "Buyer".into(),
            followers: 0..3
        }]
    );
    assert_eq!(game.spec().constants.value_of("w_2_1"), Some(9.0));
    let answer = [5.5, 7.0, 4.5, 5.0, 3.5, 7.0, 5.5, 6.0];
    let values = game
        .players()
        .iter()
        .flat_map(|player| player.formulas())
        .map(|expr| value_at(game.graph(), expr, &answer));
    assert_eq!(
        values.collect::<Vec<_>>(),
        [-81.0, -1.5, 0.0, -86.5, 0.0, -86.5, 0.0, -86.5]
    );
}

#[test]
fn ranges_and_subscripts_mean_what_the_manual_says() {
    for (formula, expected) in [
        ("sum(j in 1..n, x_j)", 14.0),
        ("prod(j in 1..n if j != 2, x_j)", 40.0),
        ("sum(j in 1..n-1, x_{j+1} - x_j)", 3.0),
        ("sum(j in 3..2, x_9) + prod(j in 1..0, x_j)", 1.0),
        ("sum(i in 1..n, sum(j in 1..n if j < i, 1))", 6.0),
        ("sum(i in 1..n, sum(j in 1..n if i <= j, 1))", 10.0),
        ("sum(i in 1..n, sum(j in i+1..n, x_j))", 26.0),
        ("sum(i in 1..n, sum(j in 1..n if i + j == 5, x_i*j))", 30.0),
        ("sum(i in 1..2, j in 1..2, w_{i,j}*x_i)", 27.0),
        (
            "sum(i in 1..2, sum(j in 1..2, w_i_j + w_{ij} + w[i][j] + w[i,j]))",
            40.0,
        ),
        ("sum(k in -1..1, k^2) + sum(k in 1..0.1*30, k)", 8.0),
        ("sum(i in 1..2, sum(i in 1..3, c_i))", 120.0),
        ("x_max + x_{max} + x_n + x_{n-1} + x₁ + c[2]", 45.0),
        (
            r"2\sum_{j=1, j \ne 2}^{n} c_1 x_j + \prod_{j=1}^2 x_j",
            226.0,
        ),
    ] {
        assert_eq!(cost(&of_four(formula)), expected, "{formula}");
    }
}

#[test]
fn a_faulty_range_or_member_is_named_and_marked() {
    for (formula, cause, marked) in [
        (
            "sum(j in 1..n/8, x_j)",
            "end of a range must be a whole number, but this is 0.5",
            "n/8",
        ),
        (
            "x_5",
            "There is no `x_5`: its family has 4 members, from `x_1` to `x_4`.",
            "x_5",
        ),
        ("sum(j in 1..n, x_{j+1})", "Here j = 4.", "x_{j+1}"),
        (
            "sum(j in 1..n, c_j)",
            "There is no `c_4`: the list `c` has only 3 values.",
            "c_j",
        ),
        ("sum(j in 1..n, x_{j-2})", "cannot be negative", "j-2"),
        ("sum(j in 1..x_1, j)", "`x_1` is a variable", "x_1"),
        ("x_j", "`j` is no index here", "x_j"),
        ("2*c", "`c` needs a subscript", "c"),
        ("sum(x_1, x_2)", "needs a range", "sum"),
        (
            "sum(x_j for j in 1..n)",
            "needs a range, as in sum(j in 1..n, q_j)",
            "sum",
        ),
        ("sum(j in 1..1,000, j)", "or 1000", "1,000"),
        ("sum(j in 1..n if j, j)", "one comparison", "if j"),
        (
            "sum(i in 1..100000, sum(j in 1..100000, x_1))",
            "1e10 terms; the limit",
            "j in 1..100000",
        ),
        (
            "sum(i in 1..5000, sum(j in 1..5000, i*j*x_1))",
            "more than the limit",
            "j in 1..5000",
        ),
        ("sum(i in 1..1e300, i)", "past the limits", "1e300"),
    ] {
        let game = Game::parse_draft(&of_four(formula)).unwrap().0;
        let fault = Game::from_spec(game).unwrap_err().remove(0);
        assert!(
            fault.message.contains(cause),
            "{formula}: {}",
            fault.message
        );
        assert_eq!(
            (fault.place, &formula[fault.span.unwrap()]),
            (Place::Objective(0), marked)
        );
    }
}

#[test]
fn a_fault_in_a_family_is_found_in_its_file() {
    for (from, to, expected) in [
        (
            "\"n\": 3",
            "\"n\": 2.5",
            ":15:27: The end of a range must be a whole number",
        ),
        (
            "\"n\": 3",
            "\"n\": 1e7",
            ":15:19: This spells out to more than the limit of 2000 followers",
        ),
        (
            "[20, 20, 30]",
            "[20, 20]",
            ":17:55: There is no `cap_3`: the list `cap` has only 2 values.",
        ),
        (
            "(0, \"cap_i\")",
            "(\"0*n\", \"p_1\")",
            ":17:59: `p_1` is a variable",
        ),
        ("(0, \"cap_i\")", "(0, cap_i)", "a formula in quotes"),
        (
            "\"y_{i,j} for j in 1..2\"",
            "\"y\"",
            ":17:26: Each member of a family needs a name of its own. Write y_i.",
        ),
        (
            "\"i in 1..n\"",
            "\"i = 1..n\"",
            "Write a range as i in 1..n.",
        ),
        (
            "name: \"Seller\"",
            "for: \"k in 1..2\"",
            "There is one leader.",
        ),
        (
            "for j in 1..1\"",
            "for j in 1..5000\"",
            "limit of 4000 constraints",
        ),
        (
            "format: 2",
            "format: 1",
            ":3:13: A list of constants needs format 2.",
        ),
    ] {
        let message = format!(":{}", refusal(&with(from, to)));
        assert!(message.contains(expected), "{to}: {message}");
    }
}

#[test]
fn a_count_changes_who_plays_and_a_member_of_a_list_can_be_set() {
    let game = Game::parse(SAMPLE).unwrap();
    let fewer = game.with_constant("n", 2.0).unwrap();
    let capped = game.with_constant("cap_3", 4.0).unwrap();
    assert_eq!(
        (fewer.followers().len(), capped.variables()[7].high),
        (2, 4.0)
    );
    assert!(capped.has_shape_of(&game) && !fewer.has_shape_of(&game));
    assert!(capped.spec().to_text().contains("\"cap\": [20, 20, 4]"));
    assert!(game.is_count("n") && !game.is_count("cap_1"));
    assert!(
        game.with_constant("n", 4.0)
            .unwrap_err()
            .to_string()
            .starts_with("With n = 4: There is no `cap_4`")
    );
}

#[test]
fn saving_writes_the_lowest_format_that_holds_the_game() {
    for text in PRESETS.iter().map(|preset| preset.text).chain([SAMPLE]) {
        let game = Game::parse(text).unwrap();
        let saved = game.spec().to_text();
        assert_eq!(
            saved.contains("format: 1"),
            text.contains("format: 1"),
            "{saved}"
        );
        assert_eq!(Game::parse(&saved).unwrap().spec(), game.spec());
    }
    let flat = include_str!("../../../tests/formats/game-1.ron").replace("format: 1", "format: 2");
    assert!(
        Game::parse(&flat)
            .unwrap()
            .spec()
            .to_text()
            .contains("format: 1")
    );
}

#[test]
fn a_market_takes_room_in_proportion_to_its_firms() {
    let preset = Game::preset("oligopoly").unwrap().spec().to_text();
    for rivals in [
        "sum(j in 1..n, q_j)",
        "q_i - sum(j in 1..n if j != i, q_j)",
        "sum(j in 1..i, q_j)",
    ] {
        let text = preset.replace(
            "q_i*(a - X - sum(j in 1..n, q_j)",
            &format!("q_i*(a - X - {rivals}"),
        );
        for firms in [1, 2, 1000] {
            let game = Game::parse(&text)
                .unwrap()
                .with_constant("n", firms as f64)
                .unwrap();
            assert!(
                game.graph().len() < 20 + 12 * firms,
                "{rivals}: {}",
                game.graph().len()
            );
            assert_eq!(game.groups(), [(0..firms).collect::<Vec<_>>()]);
            assert_eq!(game.as_written().1.len(), firms + 1);
        }
    }
}

#[test]
fn the_plain_functions_are_zero_at_their_optima() {
    for (name, best) in [("rastrigin", 0.0), ("rosenbrock", 1.0), ("ackley", 0.0)] {
        let game = Game::preset(name).unwrap().with_constant("n", 7.0).unwrap();
        let value = |at: f64| value_at(game.graph(), game.leader().cost, &[at; 7]);
        assert!(
            game.followers().is_empty() && value(best).abs() < 1e-14 && value(best + 0.5) > 1.0,
            "{name}"
        );
    }
}
